/** Other tools write libraries that break IDL's rules. What no attribute may say, the printer says by an override. */
import { attributeTable, On } from '../../model/attribute-table';
import { type FlagTable, TYPE_FLAGS, VAR_FLAGS } from '../flags';
import { isPut } from '../implied';
import { type Func, type Implemented, ImplFlag, InvokeKind, ParamFlag, type TypeDesc, TypeKind, Vt } from '../library';

function isSimple(type: TypeDesc, ...vts: Vt[]): boolean {
  return type.kind === 'simple' && vts.includes(type.vt);
}

/** The flags of `table` whose attributes may stand at `place`. */
function flagsAt(place: On, table: FlagTable): number {
  const rules = attributeTable();
  return Object.entries(table).reduce((all, [name, flag]) => {
    const rule = rules.get(name);
    return rule && (rule.on | rule.tolerated) & place ? all | flag : all;
  }, 0);
}

export function validTypeFlags(kind: TypeKind): number {
  const places: Partial<Record<TypeKind, On>> = {
    [TypeKind.Interface]: On.Interface,
    [TypeKind.Dispatch]: On.Dispinterface,
    [TypeKind.Coclass]: On.Coclass,
    [TypeKind.Module]: On.Module,
  };
  return flagsAt(places[kind] ?? On.Type, TYPE_FLAGS);
}

/** For a variable of a type of this kind. */
export function validVarFlags(kind: TypeKind): number {
  const places: Partial<Record<TypeKind, On>> = {
    [TypeKind.Enum]: On.Enumerator,
    [TypeKind.Dispatch]: On.Property,
    [TypeKind.Module]: On.Constant,
    [TypeKind.Union]: On.Arm,
  };
  return flagsAt(places[kind] ?? On.Field, VAR_FLAGS);
}

export function hasValidAccessor({ invoke, params, returns }: Func): boolean {
  return isPut(invoke)
    ? params.length > 0
    : invoke === InvokeKind.PropertyGet && !(params.length === 0 && isSimple(returns, Vt.Void));
}

/** Whether `[vararg]` finds its `SAFEARRAY(VARIANT)`. */
export function hasArgumentList({ invoke, params }: Func): boolean {
  const passed = params.filter(({ flags }) => (flags & (ParamFlag.Lcid | ParamFlag.Retval)) === 0);
  return passed.slice(isPut(invoke) ? -2 : -1).some(({ type }) => {
    const list = type.kind === 'pointer' ? type.element : type;
    return list.kind === 'safearray' && isSimple(list.element, Vt.Variant);
  });
}

export function validParamFlags(func: Func, index: number): number {
  const { invoke, params } = func;
  const { flags, type, defaultValue } = params[index];
  const last = params.length - 1;
  const isPointer = type.kind === 'pointer' || type.kind === 'safearray';
  const isResult =
    index === last && isPointer && !defaultValue && (flags & ~ParamFlag.In) === (ParamFlag.Out | ParamFlag.Retval);
  const endsOtherwise = isPut(invoke) || (last > index && (validParamFlags(func, last) & ParamFlag.Retval) !== 0);
  const isLocale =
    (index === last || (index === last - 1 && endsOtherwise)) && isSimple(type, Vt.I4, Vt.UI4, Vt.Int, Vt.UInt);
  return flags & ~(isResult ? 0 : ParamFlag.Retval) & ~(isLocale ? 0 : ParamFlag.Lcid);
}

/** With one default on each side at most, and `defaultvtable` only on a source. */
export function validImplFlags(implemented: readonly Implemented[]): number[] {
  const sidesWithDefault = new Set<number>();
  return implemented.map(({ flags }) => {
    const side = flags & ImplFlag.Source;
    const isSecond = sidesWithDefault.has(side);
    if (flags & ImplFlag.Default) sidesWithDefault.add(side);
    return flags & ~(isSecond ? ImplFlag.Default : 0) & ~(side ? 0 : ImplFlag.DefaultVtable);
  });
}
