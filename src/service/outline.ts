/** A file's declarations, nested as in its text. */

import type { Entity } from '../model/references';
import { isAcf } from '../source/paths';
import { innermost, type Statement, type TagDefinition, type Type } from '../syntax/tree';
import type { RuntimeSymbol } from '../winrt/symbols';
import { isPlaceholder } from '../winrt/syntax/tree';
import type { Analysis } from './analysis';
import { kindOf, type SymbolKind } from './symbols';
import { byteLength, comparePositions, isCode, type Range, type Text } from './text';

export interface OutlineItem {
  readonly name: string;
  readonly kind: SymbolKind;
  /** From its name to its end, with all its children. */
  readonly range: Range;
  readonly selectionRange: Range;
  readonly children: OutlineItem[];
}

interface Node {
  readonly name: string;
  readonly kind: SymbolKind;
  readonly pos: number;
  readonly children: readonly Node[];
}

/** A classic file's imports are not read for this. */
export function outlineOf(analysis: Analysis, path: string): OutlineItem[] {
  const { session } = analysis;
  const found = analysis.find(path);
  if (!found) return [];
  const codePage = session.codePageOf(found);
  let nodes: readonly Node[];
  if (isAcf(path)) {
    nodes = session.parseAcf(found, codePage).interfaces.map((iface) => ({
      ...iface,
      kind: 'interface',
      children: iface.methods.map((method) => ({ ...method, kind: 'method', children: [] })),
    }));
  } else {
    const { statements } = session.parse(found, codePage, false);
    const namespaces: readonly RuntimeSymbol[] =
      (statements.some(isPlaceholder) && analysis.runtime?.declarations()) || [];
    nodes = [...statements.flatMap(nodesOf), ...namespaces];
  }
  const itemsOf = ({ name, kind, pos, children }: Node): OutlineItem[] => {
    const spot = analysis.spotOf(session.sources.textPos(pos));
    const inner = children.flatMap(itemsOf);
    if (name === '' || spot?.text.file.path !== found.path) return inner;
    const { text, offset } = spot;
    const first = text.tokens[text.indexAt(offset)];
    const isSpelt = text.slice(offset, offset + byteLength(name)) === name;
    const selectionRange = text.rangeOf(offset, offset + (isSpelt ? byteLength(name) : first.text.length));
    const ends = [
      selectionRange.start,
      text.positionOf(endOf(text, offset)),
      selectionRange.end,
      ...inner.flatMap(({ range }) => [range.start, range.end]),
    ].sort(comparePositions);
    return [{ name, kind, range: { start: ends[0], end: ends[ends.length - 1] }, selectionRange, children: inner }];
  };
  return nodes.flatMap(itemsOf).sort((a, b) => comparePositions(a.range.start, b.range.start));
}

function node(entity: Entity, children: readonly Node[] = []): Node {
  return { name: entity.name, kind: kindOf(entity), pos: entity.pos, children };
}

function bodyIn(type: Type): TagDefinition | undefined {
  const specifier = innermost(type);
  return specifier.kind === 'tag' ? specifier.definition : undefined;
}

function membersOf(body: TagDefinition | undefined): Node[] {
  if (body?.kind === 'enum') return body.members.map((it) => node(it));
  return body?.fields.map((field) => node(field, membersOf(bodyIn(field.type)))) ?? [];
}

function nodesOf(statement: Statement): Node[] {
  switch (statement.kind) {
    case 'typedefs': {
      // A body is listed under the typedef's name, which is the one that people use.
      const body = bodyIn(statement.specifier);
      return statement.declarators.map((it, i) =>
        body && i === 0 ? { ...node(it, membersOf(body)), kind: body.kind } : node(it),
      );
    }
    case 'tagStatement': {
      const body = statement.type.definition;
      return !body ? [] : body.anonymous ? membersOf(body) : [node(body, membersOf(body))];
    }
    case 'interface':
    case 'module':
    case 'library':
      return [node(statement, statement.body.flatMap(nodesOf))];
    case 'dispinterface':
      return [
        node(statement, [
          ...statement.properties.map((it): Node => ({ ...node(it), kind: 'property' })),
          ...statement.methods.map((it) => node(it)),
        ]),
      ];
    case 'coclass':
    case 'method':
    case 'variable':
      return [node(statement)];
    default:
      return [];
  }
}

/** Of the declaration whose name is at `offset`: after its body, or before its semicolon or comma. */
function endOf(text: Text, offset: number): number {
  const { tokens } = text;
  let end = offset;
  for (let i = text.indexAt(offset), depth = 0; i < tokens.length; i++) {
    const token = tokens[i];
    if (!isCode(token)) continue;
    depth += '([{'.includes(token.text) ? 1 : ')]}'.includes(token.text) ? -1 : 0;
    if (depth < 0 || (depth === 0 && ',;'.includes(token.text))) break;
    end = token.offset + token.text.length;
    if (depth === 0 && token.text === '}') break;
  }
  return end;
}
