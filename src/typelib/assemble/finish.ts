/** What can be worked out only once every type is there: layout, and which interfaces derive from `IDispatch`. */
import { typelibMessages } from '../../diagnostics/messages/typelib';
import { guidOf } from '../../model/attributes';
import { baseChain } from '../../model/interfaces';
import type { Extent } from '../../model/layout';
import { pointerSize } from '../../options';
import { layOut } from '../extents';
import { neededFirst } from '../graph';
import { IID_IDISPATCH, type TypeDesc, TypeFlag, type TypeInfo, type TypeRef, VarKind } from '../library';
import { type Overrides, sharedAlignment } from '../overrides';
import { overridesOf } from './annotations';
import { NOT_PLACED } from './members';
import type { TypeTable } from './type-table';

const MAX_INSTANCE_SIZE = 0x7fffffff;
const MAX_ALIGNMENT = 16;

export function finishTypes(table: TypeTable, dispatch: TypeRef | undefined, shared: Overrides): void {
  const { types, sources, program } = table;
  if (program.diagnostics.errorCount > 0) return;
  const extentOf = (ref: TypeRef): Extent =>
    typeof ref === 'number' ? { size: types[ref].size, align: types[ref].alignment } : table.externals.extentOf(ref);
  const seen = new Set<number>();
  for (const index of types.flatMap((_, root) => neededFirst(root, (it) => heldBy(types[it]), seen))) {
    const type = types[index];
    const source = sources[index];
    const overrides = source.kind === 'arms' ? {} : overridesOf(table, source);
    type.pack = Math.min(type.pack, MAX_ALIGNMENT);
    const { size, align, offsets } = layOut(type, type.pack, pointerSize(program.options.target), extentOf);
    if (size > MAX_INSTANCE_SIZE) {
      const what = `the size of '${type.name}'`;
      program.diagnostics.report(typelibMessages.tooLarge, source.pos, { what, limit: MAX_INSTANCE_SIZE });
    }
    type.size = overrides.size ?? size;
    type.alignment = Math.min(overrides.align ?? sharedAlignment(shared, type.kind) ?? align, MAX_ALIGNMENT);
    if (type.aliased && overrides.align !== undefined) type.pack = type.alignment;
    for (const [i, offset] of offsets.entries()) if (type.vars[i].offset === NOT_PLACED) type.vars[i].offset = offset;
    if (source.kind === 'interface' && source.base) {
      const root = baseChain(program, source).find((base) => base !== source && guidOf(base) === IID_IDISPATCH);
      // Beside an `IDispatch` of the library's own, oleaut32 does not know an imported one for what it is.
      const isShadowed = root && typeof dispatch === 'number' && sources[dispatch] !== root;
      if (root && !isShadowed) type.flags |= TypeFlag.Dispatchable;
    }
    type.flags = overrides.flags ?? type.flags;
  }
}

/** The library's own types that `type` holds by value. */
function heldBy({ aliased, vars }: TypeInfo): number[] {
  const held: number[] = [];
  const add = (desc: TypeDesc): void => {
    if (desc.kind === 'array') add(desc.element);
    else if (desc.kind === 'user' && typeof desc.ref === 'number') held.push(desc.ref);
  };
  if (aliased) add(aliased);
  for (const variable of vars) if (variable.kind === VarKind.PerInstance) add(variable.type);
  return held;
}
