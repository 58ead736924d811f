/** What a hover says of a declaration: its text, its comment, and the numbers that the compiler gives it. */
import { attempted } from '../diagnostics/diagnostic';
import { Comments } from '../emit/json/comments';
import { findAttr, hasAttr } from '../model/attributes';
import { dispidsOf } from '../model/dispids';
import { baseChain, isObject, localOf, methodNumbers, vtable } from '../model/interfaces';
import type { Program } from '../model/program';
import type { Entity } from '../model/references';
import type { RecordDefinition } from '../model/types';
import { type Dispinterface, type Field, type Interface, innermost, type Method } from '../syntax/tree';
import type { RuntimeSymbol } from '../winrt/symbols';
import type { Analysis } from './analysis';
import { Signatures } from './signatures';

/** All of it is plain text. */
export interface Description {
  readonly code: string;
  readonly facts: readonly string[];
  /** A record's fields, with their offsets and sizes, in columns. */
  readonly layout?: string | undefined;
  readonly comment?: string | undefined;
}

const MOST_FIELDS = 64;

export function describeEntity(analysis: Analysis, entity: Entity): Description {
  const program = analysis.program as Program;
  const signatures = new Signatures(program);
  const isListed = entity.kind === 'param' || entity.kind === 'enumerator';
  // The comment on `typedef struct {...} S` stands above the body.
  const specifier = entity.kind === 'typedef' ? innermost(entity.type) : undefined;
  const start = (specifier?.kind === 'tag' && specifier.definition) || entity;
  const comments = new Comments(program.sources);
  const help = findAttr(entity, 'helpstring')?.args[0];
  return {
    code: attempted(() => signatures.of(entity)) ?? entity.name,
    facts: attempted(() => factsOf(program, entity)) ?? [],
    layout: attempted(() => layoutOf(program, signatures, entity)),
    comment:
      comments.of(start.pos, isListed ? ',' : ';') ??
      comments.of(entity.pos, isListed ? ',' : ';') ??
      (help && attempted(() => program.constants.string(help))),
  };
}

export function describeRuntime(
  { session }: Analysis,
  { signature, iid, holder, slots, kind, pos }: RuntimeSymbol,
): Description {
  const facts = [...(slots ?? []).map((slot) => `slot ${slot}`), holder && `in ${holder}`, iid && `IID ${iid}`];
  return {
    code: signature,
    facts: facts.filter((fact): fact is string => Boolean(fact)),
    comment: new Comments(session.sources).of(pos, kind === 'enumerator' ? ',' : ';'),
  };
}

function factsOf(program: Program, entity: Entity): string[] {
  const { layout, constants, options } = program;
  const extent = ({ size, align }: { size: number; align: number }): string[] => [
    `size ${size}`,
    `alignment ${align} on ${options.target}`,
  ];
  switch (entity.kind) {
    case 'method':
      return methodFacts(program, entity);
    case 'interface':
      return isObject(entity) ? [`${vtable(program, entity).length} slots`] : [];
    case 'struct':
    case 'union':
      return extent(layout.record(entity));
    case 'typedef':
      return extent(layout.of(entity.type));
    case 'field':
      return fieldFacts(program, entity);
    case 'variable':
    case 'enumerator': {
      const { value } = constants.valueOf(entity);
      const hex = typeof value === 'bigint' && value > 9n ? ` (0x${value.toString(16)})` : '';
      return typeof value === 'string' ? [] : [`value ${value}${hex}`];
    }
    default:
      return [];
  }
}

function methodFacts(program: Program, method: Method): string[] {
  const { container } = method.home;
  if (container?.kind === 'dispinterface') return dispid(program, container, method);
  if (container?.kind !== 'interface') return [];
  const own = localOf(container, method) ?? method;
  const numbers = methodNumbers(program, container);
  const number = numbers.get(method) ?? numbers.get(own);
  const hasVtable = isObject(container) || container.home.library !== undefined;
  const isDispatched =
    hasAttr(own, 'id') ||
    baseChain(program, container)
      .slice(0, -1)
      .some(({ name }) => name === 'IDispatch');
  return [
    ...(number === undefined ? [] : [`${hasVtable ? 'slot' : 'opnum'} ${number}`]),
    ...(isDispatched ? dispid(program, container, own) : []),
  ];
}

function dispid(program: Program, container: Interface | Dispinterface, member: Method | Field): string[] {
  const id = dispidsOf(program, container).get(member);
  return id === undefined ? [] : [`dispid ${id}${id > 9 ? ` (0x${id.toString(16)})` : ''}`];
}

/** A field does not know what holds it, so the input's own records are searched. */
function fieldFacts(program: Program, field: Field): string[] {
  for (const holder of program.main.outline) {
    if (holder.kind === 'dispinterface' && holder.properties.includes(field)) return dispid(program, holder, field);
    if ((holder.kind !== 'struct' && holder.kind !== 'union') || !holder.fields.includes(field)) continue;
    const { offset, size } = program.layout.record(holder).fields[holder.fields.indexOf(field)];
    return [`offset ${offset}`, `size ${size} on ${program.options.target}`];
  }
  return [];
}

function layoutOf(program: Program, signatures: Signatures, entity: Entity): string | undefined {
  const { types, layout } = program;
  const record: RecordDefinition | undefined =
    entity.kind === 'struct' || entity.kind === 'union'
      ? entity
      : entity.kind === 'typedef'
        ? types.record(types.of(entity.type))
        : undefined;
  if (!record) return undefined;
  const { fields } = layout.record(record);
  const rows = fields.slice(0, MOST_FIELDS).map(({ field, offset, size, bits }) => {
    const width = bits ? ` : ${bits.width}, from bit ${bits.offset}` : '';
    return `${String(offset).padStart(6)} ${String(size).padStart(5)}  ${signatures.declare(field.type, field.name)}${width}`;
  });
  return ['offset  size', ...rows, ...(fields.length > MOST_FIELDS ? ['...'] : [])].join('\n');
}
