/** Pieces nested by their brackets, and cut into statements. It knows no more grammar than a layout needs. */
import { limits } from '../limits';
import type { Piece } from './pieces';

export interface Group {
  readonly kind: 'group';
  readonly open: Piece;
  readonly close: Piece;
  readonly nodes: readonly Node[];
}

export type Node = Piece | Group;

/** Why a file cannot be laid out, and where. */
export class Unsafe extends Error {
  constructor(
    reason: string,
    readonly offset: number,
  ) {
    super(reason);
  }
}

const CLOSERS: Readonly<Record<string, string | undefined>> = { '(': ')', '[': ']', '{': '}' };

export function nest(pieces: readonly Piece[]): Node[] {
  const stack: { open: Piece; outer: Node[] }[] = [];
  let nodes: Node[] = [];
  for (const piece of pieces) {
    const { kind, text, offset } = piece;
    if (kind === 'invalid') throw new Unsafe('this is no token of IDL', offset);
    if (kind === 'operator' && CLOSERS[text]) {
      if (stack.push({ open: piece, outer: nodes }) > limits.nesting)
        throw new Unsafe(`the nesting exceeds the limit of ${limits.nesting}`, offset);
      nodes = [];
    } else if (kind === 'operator' && ')]}'.includes(text)) {
      const top = stack.pop();
      if (!top || CLOSERS[top.open.text] !== text) throw new Unsafe(`this '${text}' closes nothing`, offset);
      top.outer.push({ kind: 'group', open: top.open, close: piece, nodes });
      nodes = top.outer;
    } else nodes.push(piece);
  }
  const [unclosed] = stack.slice(-1);
  if (unclosed) throw new Unsafe(`this '${unclosed.open.text}' is never closed`, unclosed.open.offset);
  return nodes;
}

/** A piece's text, or a group's opening bracket. */
export function textOf(node: Node | undefined): string {
  return node === undefined ? '' : node.kind === 'group' ? node.open.text : node.text;
}

export function firstOf(node: Node): Piece {
  return node.kind === 'group' ? node.open : node;
}

export function isCode(node: Node): boolean {
  return node.kind !== 'comment' && node.kind !== 'fixed';
}

const TAGS = ['struct', 'union', 'enum'];
const SELF_CONTAINED = ['cpp_quote', 'midl_pragma', 'importlib', 'declare_guid'];

/** Each starts with the comments and directives above it. With `','` they are the items of a list. */
export function statementsOf(nodes: readonly Node[], separator: ';' | ','): Node[][] {
  const code = nodes.filter(isCode);
  const statements: Node[][] = [[]];
  let start = 0;
  let at = 0;
  let angles = 0;
  for (const node of nodes) {
    statements[statements.length - 1].push(node);
    if (!isCode(node)) continue;
    const text = textOf(node);
    // The commas of `IMap<K, V>` separate nothing.
    if (text === '<' && code[at + 1]?.kind === 'word' && code[at - 1]?.kind === 'word') angles++;
    else if (text === '>' || text === '>>') angles = Math.max(0, angles - text.length);
    const ends =
      text === separator
        ? angles === 0 || separator === ';'
        : textOf(code[at + 1]) !== separator && endsBare(code, start, at, separator);
    at++;
    if (!ends) continue;
    statements.push([]);
    start = at;
  }
  return statements.filter((statement) => statement.length > 0);
}

/** Whether the statement from `start` ends at `at` without its separator. */
function endsBare(code: readonly Node[], start: number, at: number, separator: string): boolean {
  const [first, node, next] = [code[start], code[at], code[at + 1]];
  if (!next) return false;
  const isCall = at === start + 1 && first.kind === 'word' && textOf(node) === '(';
  // A macro on a line of its own may be whole statements.
  const isAlone = isCall || (at === start && first.kind === 'word' && first.isMacro && textOf(next) !== '(');
  if (isAlone && firstOf(next).breaks > 0 && next.kind !== 'operator' && textOf(next) !== '{') return true;
  if (separator === ',') return false;
  if (isCall && SELF_CONTAINED.includes(textOf(first))) return true;
  if (textOf(first) === 'midl_pragma') return textOf(node) === '(';
  if (textOf(node) === ':') return isSection(code.slice(start, at + 1));
  if (textOf(node) !== '{') return false;
  const head = code.slice(start, at).map(textOf);
  const hasDeclarator =
    textOf(next) === '*' || (next.kind === 'word' && [';', ',', '[', ':'].includes(textOf(code[at + 2])));
  return !head.includes('typedef') && !(hasDeclarator && head.some((word) => TAGS.includes(word)));
}

/** `properties:` or `methods:` */
export function isSection(code: readonly Node[]): boolean {
  return code.length === 2 && /^(?:properties|methods):$/.test(textOf(code[0]) + textOf(code[1]));
}
