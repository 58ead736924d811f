/** Typedef names that the input uses before it defines them, as Microsoft's protocol IDL does. C needs them first. */
import { innermost, type NamedType, type TagType, type Type, type Typedef } from '../syntax/tree';
import type { Program } from './program';

export interface EarlyUse {
  readonly use: NamedType;
  readonly typedef: Typedef;
  /** The typedef's type without the body of its struct or union, where declaring that ahead is enough for C. */
  readonly ahead: Type | undefined;
}

const known = new WeakMap<Program, readonly EarlyUse[]>();

/** The first use of each such name, in source order. */
export function earlyUses(program: Program): readonly EarlyUse[] {
  let found = known.get(program);
  if (!found) {
    found = findEarlyUses(program);
    known.set(program, found);
  }
  return found;
}

function findEarlyUses(program: Program): EarlyUse[] {
  const { scope, sources, main } = program;
  const found: EarlyUse[] = [];
  let redefined: Set<string> | undefined;
  for (const use of scope.doubtfulUses(main)) {
    const typedef = scope.findType(use);
    if (typedef?.kind !== 'typedef' || typedef.home.file !== use.home.file || use.library !== undefined) continue;
    if (innermost(typedef.type) === use || sources.compare(use.pos, typedef.pos) >= 0) continue;
    const { name } = use;
    redefined ??= new Set(scope.redefinitionsIn(main).map(({ second }) => second.name));
    if (redefined.has(name) || scope.builtins.lookup(name) || scope.libraries.some((it) => it.lookup(name))) continue;
    const tag = innermost(typedef.type);
    const isLater = tag.kind === 'tag' && tag.keyword !== 'enum' && sources.compare(use.pos, tag.pos) < 0;
    const ahead = isLater ? withoutBody(typedef.type) : undefined;
    found.push({ use, typedef, ahead: ahead?.kind === 'tag' && isHeldEarly(program, name, ahead) ? undefined : ahead });
  }
  return found;
}

function withoutBody(type: Type): Type | undefined {
  if (type.kind === 'tag') return { ...type, definition: undefined };
  const target = type.kind === 'pointer' && withoutBody(type.target);
  return target ? { ...type, target } : undefined;
}

/** Whether a field or an array before `tag` needs the size of `name`. */
function isHeldEarly({ main, sources }: Program, name: string, tag: TagType): boolean {
  const holds = (type: Type): boolean =>
    type.kind === 'array'
      ? holds(type.element)
      : type.kind === 'named' && type.name === name && sources.compare(type.pos, tag.pos) < 0;
  return main.outline.some((item) =>
    item.kind === 'struct' || item.kind === 'union'
      ? item.fields.some(({ type }) => holds(type))
      : item.kind === 'typedef' && item.type.kind === 'array' && holds(item.type),
  );
}
