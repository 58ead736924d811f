/** What midl.exe and oleaut32 fill in where IDL is silent. The printer leaves out whatever these rules give back. */
import {
  IID_IDISPATCH,
  ImplFlag,
  type ImportedLibrary,
  InvokeKind,
  LIBID_STDOLE,
  type Parameter,
  ParamFlag,
  SysKind,
  TypeFlag,
  TypeKind,
  Vt,
} from './library';

/** midl.exe aligns a dispinterface to this on every target. */
export const DISPINTERFACE_PACK = 4;

export const STDOLE2: ImportedLibrary = {
  file: 'stdole2.tlb',
  guid: LIBID_STDOLE,
  lcid: 0,
  sysKind: SysKind.Win32,
  major: 2,
  minor: 0,
};
export const STDOLE2_DISPATCH = { library: STDOLE2, key: IID_IDISPATCH, kind: TypeKind.Interface } as const;

/** The typedefs that stand for a `VARENUM` of their own, however a file defines them. */
export const AUTOMATION_TYPES: ReadonlyMap<string, Vt> = new Map([
  ['BSTR', Vt.Bstr],
  ['VARIANT', Vt.Variant],
  ['VARIANT_BOOL', Vt.Bool],
  ['HRESULT', Vt.Hresult],
  ['SCODE', Vt.Error],
  ['DATE', Vt.Date],
  ['CURRENCY', Vt.Currency],
  ['CY', Vt.Currency],
  ['DECIMAL', Vt.Decimal],
  ['LPSTR', Vt.LpStr],
  ['LPWSTR', Vt.LpWStr],
]);

/** The `VARENUM` of a pointer to the interface of this name, if it has one of its own. */
export function interfacePointerVt(name: string): Vt | undefined {
  return name === 'IUnknown' ? Vt.Unknown : name === 'IDispatch' ? Vt.Dispatch : undefined;
}

export function isPut(invoke: InvokeKind): boolean {
  return invoke === InvokeKind.PropertyPut || invoke === InvokeKind.PropertyPutRef;
}

/** `cParamsOpt` counts only the optional `VARIANT`s without a default that end what a caller passes. */
export function impliedOptionalCount(params: readonly Parameter[], invoke: InvokeKind): number {
  let count = 0;
  for (let i = params.length - (isPut(invoke) ? 2 : 1); i >= 0; i--) {
    const { flags, type } = params[i];
    if (flags & (ParamFlag.Lcid | ParamFlag.Retval)) continue;
    const target = type.kind === 'pointer' ? type.element : type;
    const isVariant = target.kind === 'simple' && target.vt === Vt.Variant;
    if (!isVariant || (flags & (ParamFlag.Optional | ParamFlag.HasDefault)) !== ParamFlag.Optional) break;
    count++;
  }
  return count;
}

/** Adds the flags that follow from the others. `TypeFlag.Dispatchable` of an interface depends on its bases. */
export function impliedTypeFlags(kind: TypeKind, flags: number): number {
  const dual = flags & TypeFlag.Dual ? TypeFlag.OleAutomation : 0;
  const appObject = flags & TypeFlag.AppObject ? TypeFlag.PredeclId : 0;
  return flags | dual | appObject | (kind === TypeKind.Dispatch ? TypeFlag.Dispatchable : 0);
}

/** Where no incoming (or no source) interface of a coclass is the default, the first unrestricted one is. */
export function impliedImplFlags(declared: readonly number[]): number[] {
  const flags = [...declared];
  for (const side of [0, ImplFlag.Source]) {
    if (flags.some((it) => (it & (ImplFlag.Source | ImplFlag.Default)) === (side | ImplFlag.Default))) continue;
    const first = flags.findIndex((it) => (it & (ImplFlag.Source | ImplFlag.Restricted)) === side);
    if (first >= 0) flags[first] |= ImplFlag.Default;
  }
  return flags;
}

export type ValueUse = 'default' | 'constant';

/** The `VARIANT` type of a literal that has no declared type to go by, as in `custom`. */
export function literalVt(value: bigint | number | string): Vt {
  if (typeof value !== 'bigint') return typeof value === 'string' ? Vt.Bstr : Vt.R8;
  return value < -0x80000000n || value > 0xffffffffn ? (value >> 63n > 0n ? Vt.UI8 : Vt.I8) : Vt.I4;
}

/** The `VARIANT` type of a default value or a constant whose type, under any pointers and aliases, is `declared`. */
export function impliedValueVt(declared: Vt, use: ValueUse, value: bigint | number | string): Vt {
  switch (declared) {
    case Vt.LpStr:
    case Vt.LpWStr:
      return Vt.Bstr;
    case Vt.Int:
      return Vt.I4;
    case Vt.UI4:
      return use === 'constant' && typeof value === 'bigint' && value >> 31n === 0n ? Vt.I4 : Vt.UI4;
    case Vt.Hresult:
      return Vt.Error;
    case Vt.Variant:
    case Vt.Void:
    case Vt.Decimal:
    case Vt.UserDefined:
      return literalVt(value);
    default:
      return declared;
  }
}
