/**
 * The order of the printed statements. C wants each type after those that it needs, while the compiler numbers the
 * types as it first meets them, and other libraries may depend on those numbers.
 */
import { neededFirst } from '../graph';
import { innermostRef, type Library, referencesOf, type TypeDesc, TypeFlag, type TypeInfo, TypeKind } from '../library';
import { MAX_TYPE_NESTING } from '../limits';
import { tagKeyword } from './references';

export interface Step {
  /** A `forward` declaration only gives the type its number. */
  readonly kind: 'forward' | 'definition';
  readonly index: number;
}

export interface Plan {
  readonly steps: readonly Step[];
  /** For an alias, the struct, union or enum whose body stands in its typedef. */
  readonly bodies: ReadonlyMap<number, number>;
  /** False where the steps alone would number the types differently. */
  readonly keepsOrder: boolean;
}

export function planStatements({ types }: Library): Plan {
  const bodies = new Map<number, number>();
  for (const [index, alias] of types.entries()) {
    const ref = alias.aliased?.kind === 'user' ? alias.aliased.ref : undefined;
    if (ref === index + 1 && sharesAttributes(alias, types[ref])) bodies.set(index, ref);
  }
  const statementOf = (index: number): number => (bodies.has(index - 1) ? index - 1 : index);
  const needs = (index: number): number[] => needsOf(types, types[bodies.get(index) ?? index]).map(statementOf);
  const numbering = new Numbering(types);
  const printed = new Set<number>();
  const steps: Step[] = [];
  for (const [index, { kind }] of types.entries()) {
    const definitions = neededFirst(statementOf(index), needs, printed);
    const canForward =
      kind === TypeKind.Interface || kind === TypeKind.Dispatch || kind === TypeKind.Record || kind === TypeKind.Union;
    if (definitions.length > 1 && canForward && numbering.meet(index)) steps.push({ kind: 'forward', index });
    for (const definition of definitions) {
      numbering.meet(definition);
      steps.push({ kind: 'definition', index: definition });
    }
  }
  const isDual = (type: TypeInfo): boolean => (type.flags & TypeFlag.Dual) !== 0;
  // The compiler puts such a base first, which `Numbering` does not know.
  const hasPlainBase = (type: TypeInfo): boolean =>
    isDual(type) && type.implemented.some(({ ref }) => typeof ref === 'number' && !isDual(types[ref]));
  const keepsOrder = [...numbering.met].every((index, place) => index === place) && !types.some(hasPlainBase);
  return { steps: keepsOrder ? steps : steps.filter((step) => step.kind === 'definition'), bodies, keepsOrder };
}

/** Whether `typedef [attributes] struct Tag {...} Alias` gives these two. */
function sharesAttributes(alias: TypeInfo, tag: TypeInfo): boolean {
  const shared = [
    'flags',
    'major',
    'minor',
    'helpString',
    'helpContext',
    'helpStringContext',
    'size',
    'alignment',
  ] as const;
  const isPlain = tag.guid === undefined && alias.custom.length + tag.custom.length === 0;
  const areIdentifiers = /^[A-Z_]\w* [A-Z_]\w*$/i.test(`${alias.name} ${tag.name}`);
  const isDistinct = alias.name.toUpperCase() !== tag.name.toUpperCase();
  return (
    !!tagKeyword(tag.kind) && isPlain && areIdentifiers && isDistinct && shared.every((it) => alias[it] === tag[it])
  );
}

/** The types that must be defined before this one. Interfaces are declared ahead, and `struct S *` needs nothing. */
function needsOf(types: readonly TypeInfo[], type: TypeInfo): number[] {
  const needs: number[] = [];
  const isData = type.aliased !== undefined || tagKeyword(type.kind) !== undefined;
  const add = (desc: TypeDesc): void => {
    const ref = innermostRef(desc);
    if (typeof ref !== 'number') return;
    const { kind } = types[ref];
    if (kind === TypeKind.Alias || kind === TypeKind.Enum || (tagKeyword(kind) && !isData)) needs.push(ref);
    // What is held by value must be complete, under any aliases.
    let held: TypeDesc | undefined = type.aliased?.kind === 'user' ? undefined : desc;
    for (let steps = 0; held && steps < MAX_TYPE_NESTING; steps++) {
      if (held.kind === 'array') held = held.element;
      else if (held.kind !== 'user' || typeof held.ref !== 'number') break;
      else {
        if (tagKeyword(types[held.ref].kind)) needs.push(held.ref);
        held = types[held.ref].aliased;
      }
    }
  };
  const base = type.kind === TypeKind.Coclass ? undefined : type.implemented[0]?.ref;
  if (typeof base === 'number') needs.push(base);
  if (type.aliased) add(type.aliased);
  for (const variable of type.vars) add(variable.type);
  for (const func of type.funcs) {
    add(func.returns);
    for (const param of func.params) add(param.type);
  }
  return needs;
}

/** Numbers the types as the builder does: each where it is first named. */
class Numbering {
  readonly met = new Set<number>();

  constructor(private readonly types: readonly TypeInfo[]) {}

  /** A statement of the library block names the type. False if it has its number already. */
  meet(index: number): boolean {
    if (this.met.has(index)) return false;
    neededFirst(index, (it) => referencesOf(this.types[it]).filter((ref) => typeof ref === 'number'), this.met);
    return true;
  }
}
