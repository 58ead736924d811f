/** What no tool could have made and no IDL can say: the signs of a file that is damaged, though it can be read. */
import { limits } from '../../limits';
import {
  type Library,
  pointerSizeOf,
  referencesOf,
  type TypeDesc,
  type TypeInfo,
  TypeKind,
  type TypeRef,
} from '../library';
import { MAX_VTABLE_BYTES } from '../limits';

const MOST_ELEMENTS = 0x7fffffff;

export function damageIn(library: Library): string | undefined {
  for (const type of library.types) {
    const fault = faultOf(library, type);
    if (fault) return `'${type.name}' ${fault}`;
  }
  return undefined;
}

function faultOf({ types, sysKind }: Library, type: TypeInfo): string | undefined {
  const { kind, size, slots, implemented, vars, funcs, aliased } = type;
  const kindOf = (ref: TypeRef): TypeKind => (typeof ref === 'number' ? types[ref] : ref).kind;
  const isInterface = (ref: TypeRef): boolean => {
    const target = typeof ref === 'number' ? types[ref].aliased : undefined;
    const found = kindOf(target?.kind === 'user' ? target.ref : ref);
    return (
      found === TypeKind.Interface ||
      found === TypeKind.Dispatch ||
      (found === TypeKind.Alias && typeof ref !== 'number')
    );
  };
  if (slots * pointerSizeOf(sysKind) > MAX_VTABLE_BYTES) return 'has too long a vtable';
  if (!implemented.every(({ ref }) => isInterface(ref))) return 'implements what is no interface';
  if (referencesOf(type).some((ref) => kindOf(ref) === TypeKind.Module)) return 'takes a module for a type';
  if (kind === TypeKind.Enum && vars.some(({ value }) => typeof value?.value === 'string'))
    return 'has text for a value';
  const held = [...vars.map((it) => it.type), ...(aliased ? [aliased] : [])];
  const passed = funcs.flatMap((func) => [func.returns, ...func.params.map((param) => param.type)]);
  if ([...held, ...passed].some(hasHugeBound)) return 'has too long an array';
  const isLaidOut = kind !== TypeKind.Dispatch && kind !== TypeKind.Module;
  if (isLaidOut && held.some((desc) => elementsOf(desc) > Math.max(size, 1))) return 'is smaller than an array in it';
  let base = implemented.at(0)?.ref;
  for (let steps = 0; typeof base === 'number'; base = types[base].implemented.at(0)?.ref) {
    if (++steps > limits.chain) return 'has bases without end';
  }
  return undefined;
}

function elementsOf(desc: TypeDesc): number {
  return desc.kind === 'array' ? desc.bounds.reduce((all, { count }) => all * count, elementsOf(desc.element)) : 1;
}

function hasHugeBound(desc: TypeDesc): boolean {
  if (desc.kind === 'simple' || desc.kind === 'user') return false;
  return (
    (desc.kind === 'array' && desc.bounds.some(({ count }) => count > MOST_ELEMENTS)) || hasHugeBound(desc.element)
  );
}
