/** The attributes that stand for one flag each. The builder reads these tables one way, and the printer the other. */
import { ImplFlag, InvokeKind, ParamFlag, TypeFlag } from './library';

export type FlagTable = Readonly<Record<string, number>>;

export const LIBRARY_FLAGS: FlagTable = { restricted: 0x1, control: 0x2, hidden: 0x4 };

export const TYPE_FLAGS: FlagTable = {
  appobject: TypeFlag.AppObject,
  licensed: 0x4,
  predeclid: TypeFlag.PredeclId,
  hidden: 0x10,
  control: 0x20,
  dual: TypeFlag.Dual,
  nonextensible: 0x80,
  oleautomation: TypeFlag.OleAutomation,
  restricted: 0x200,
  aggregatable: 0x400,
  replaceable: 0x800,
  proxy: 0x4000,
};

export const FUNC_FLAGS: FlagTable = {
  restricted: 0x1,
  source: 0x2,
  bindable: 0x4,
  requestedit: 0x8,
  displaybind: 0x10,
  defaultbind: 0x20,
  hidden: 0x40,
  usesgetlasterror: 0x80,
  defaultcollelem: 0x100,
  uidefault: 0x200,
  nonbrowsable: 0x400,
  replaceable: 0x800,
  immediatebind: 0x1000,
};

export const VAR_FLAGS: FlagTable = {
  readonly: 0x1,
  source: 0x2,
  bindable: 0x4,
  requestedit: 0x8,
  displaybind: 0x10,
  defaultbind: 0x20,
  hidden: 0x40,
  restricted: 0x80,
  defaultcollelem: 0x100,
  uidefault: 0x200,
  nonbrowsable: 0x400,
  replaceable: 0x800,
  immediatebind: 0x1000,
};

export const PARAM_FLAGS: FlagTable = {
  in: ParamFlag.In,
  out: ParamFlag.Out,
  lcid: ParamFlag.Lcid,
  retval: ParamFlag.Retval,
  optional: ParamFlag.Optional,
};

export const IMPL_FLAGS: FlagTable = {
  default: ImplFlag.Default,
  source: ImplFlag.Source,
  restricted: ImplFlag.Restricted,
  defaultvtable: ImplFlag.DefaultVtable,
};

export const INVOKE_KINDS: FlagTable = {
  propget: InvokeKind.PropertyGet,
  propput: InvokeKind.PropertyPut,
  propputref: InvokeKind.PropertyPutRef,
};

export function flagsOf(attrs: readonly { readonly name: string }[], table: FlagTable): number {
  let flags = 0;
  // `|` also makes 0 of a name such as `constructor`.
  for (let i = 0; i < attrs.length; i++) flags |= table[attrs[i].name];
  return flags;
}

export function flagNames(flags: number, table: FlagTable): string[] {
  return flags === 0 ? [] : Object.keys(table).filter((name) => flags & table[name]);
}
