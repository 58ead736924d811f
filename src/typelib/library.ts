/**
 * A type library as one plain value, free of either file format. It is built from the model, written, read, and
 * printed as IDL. Numbers and flags are Automation's own (`VARENUM`, `TYPEFLAGS`, ...).
 */

/** `VARENUM` */
export const enum Vt {
  Empty = 0,
  Null = 1,
  I2 = 2,
  I4 = 3,
  R4 = 4,
  R8 = 5,
  Currency = 6,
  Date = 7,
  Bstr = 8,
  Dispatch = 9,
  Error = 10,
  Bool = 11,
  Variant = 12,
  Unknown = 13,
  Decimal = 14,
  I1 = 16,
  UI1 = 17,
  UI2 = 18,
  UI4 = 19,
  I8 = 20,
  UI8 = 21,
  Int = 22,
  UInt = 23,
  Void = 24,
  Hresult = 25,
  Pointer = 26,
  SafeArray = 27,
  CArray = 28,
  UserDefined = 29,
  LpStr = 30,
  LpWStr = 31,
  IntPtr = 37,
  UIntPtr = 38,
  FileTime = 64,
}

/** `SYSKIND`. x64 and arm64 are both `Win64`. */
export const enum SysKind {
  Win16 = 0,
  Win32 = 1,
  Mac = 2,
  Win64 = 3,
}

/** `TYPEKIND`. A dual interface is an `Interface` with `TypeFlag.Dual`. */
export const enum TypeKind {
  Enum = 0,
  Record = 1,
  Module = 2,
  Interface = 3,
  Dispatch = 4,
  Coclass = 5,
  Alias = 6,
  Union = 7,
}

/** The `TYPEFLAGS` that follow from more than one attribute. `flags.ts` has them all. */
export const enum TypeFlag {
  AppObject = 0x1,
  CanCreate = 0x2,
  PredeclId = 0x8,
  Dual = 0x40,
  OleAutomation = 0x100,
  Dispatchable = 0x1000,
}

/** `IMPLTYPEFLAGS` */
export const enum ImplFlag {
  Default = 0x1,
  Source = 0x2,
  Restricted = 0x4,
  DefaultVtable = 0x8,
}

/** `PARAMFLAGS` */
export const enum ParamFlag {
  In = 0x1,
  Out = 0x2,
  Lcid = 0x4,
  Retval = 0x8,
  Optional = 0x10,
  HasDefault = 0x20,
  HasCustomData = 0x40,
}

/** `FUNCKIND` */
export const enum FuncKind {
  Virtual = 0,
  PureVirtual = 1,
  NonVirtual = 2,
  Static = 3,
  Dispatch = 4,
}

/** `INVOKEKIND` */
export const enum InvokeKind {
  Func = 1,
  PropertyGet = 2,
  PropertyPut = 4,
  PropertyPutRef = 8,
}

/** `CALLCONV` */
export const enum CallConv {
  Fastcall = 0,
  Cdecl = 1,
  Pascal = 2,
  Stdcall = 4,
}

/** `VARKIND` */
export const enum VarKind {
  PerInstance = 0,
  Static = 1,
  Const = 2,
  Dispatch = 3,
}

/** `Func.optionalCount` of a `[vararg]` function. */
export const VARARG = -1;
/** `Func.slot` of a dispinterface's function as it is built: its index, so that one `Func` can serve several types. */
export const SLOT_BY_INDEX = -1;

export const IID_IDISPATCH = '00020400-0000-0000-c000-000000000046';
export const LIBID_STDOLE = '00020430-0000-0000-c000-000000000046';

/** 64-bit integers, and currency in ten-thousandths, are `bigint`. `null` is the null `BSTR`. */
export interface Variant {
  readonly vt: Vt;
  readonly value: number | bigint | string | null;
}

export interface CustomDatum {
  readonly guid: string;
  readonly value: Variant;
}

export interface Described {
  helpString: string | undefined;
  helpContext: number;
  helpStringContext: number;
  custom: readonly CustomDatum[];
}

export interface ImportedLibrary {
  readonly file: string;
  readonly guid: string;
  readonly lcid: number;
  readonly sysKind: SysKind;
  readonly major: number;
  readonly minor: number;
}

/** A type of another library. The file does not hold its name. */
export interface ImportedType {
  readonly library: ImportedLibrary;
  /** Its GUID, or else its index there. */
  readonly key: string | number;
  /** `Dispatch` for a dual interface. */
  readonly kind: TypeKind;
}

/** A number is an index into `Library.types`. */
export type TypeRef = number | ImportedType;

export interface ArrayBound {
  readonly count: number;
  readonly lower: number;
}

export type TypeDesc =
  | { readonly kind: 'simple'; readonly vt: Vt }
  | { readonly kind: 'pointer' | 'safearray'; readonly element: TypeDesc }
  | { readonly kind: 'array'; readonly element: TypeDesc; readonly bounds: readonly ArrayBound[] }
  | { readonly kind: 'user'; readonly ref: TypeRef };

export interface Parameter {
  /** Empty if it has none, as the value of a property put. */
  name: string;
  readonly type: TypeDesc;
  flags: number;
  readonly defaultValue: Variant | undefined;
  readonly custom: readonly CustomDatum[];
}

export interface Func extends Described {
  readonly name: string;
  readonly id: number;
  readonly kind: FuncKind;
  readonly invoke: InvokeKind;
  convention: CallConv;
  flags: number;
  /** The vtable offset, in pointers, or `SLOT_BY_INDEX`. */
  slot: number;
  /** `cParamsOpt` */
  optionalCount: number;
  readonly returns: TypeDesc;
  readonly params: readonly Parameter[];
  /** A module function's name or ordinal in its DLL. */
  readonly entry: string | number | undefined;
}

export interface Var extends Described {
  readonly name: string;
  id: number;
  readonly kind: VarKind;
  flags: number;
  type: TypeDesc;
  /** Of a field. */
  offset: number;
  /** Of a constant. */
  readonly value: Variant | undefined;
}

export interface Implemented {
  readonly ref: TypeRef;
  flags: number;
  readonly custom: readonly CustomDatum[];
}

export interface TypeInfo extends Described {
  readonly kind: TypeKind;
  readonly name: string;
  guid: string | undefined;
  major: number;
  minor: number;
  flags: number;
  size: number;
  alignment: number;
  /** The most that a member may be aligned to. */
  pack: number;
  /** The size of the vtable, in pointers. */
  slots: number;
  /** How many of them are its base's. */
  inherited: number;
  /** How many interfaces stand above this one. */
  depth: number;
  readonly funcs: Func[];
  readonly vars: Var[];
  /** An interface's base, the interface that a dispinterface wraps, or a coclass's members. */
  readonly implemented: Implemented[];
  aliased: TypeDesc | undefined;
  dllName: string | undefined;
}

export interface LibraryHeader extends Described {
  readonly name: string;
  readonly guid: string;
  readonly lcid: number;
  readonly sysKind: SysKind;
  readonly major: number;
  readonly minor: number;
  readonly flags: number;
  readonly helpFile: string | undefined;
  readonly helpStringDll: string | undefined;
}

export interface Library extends LibraryHeader {
  /** The `IDispatch` that its dispinterfaces derive from. */
  readonly dispatch: TypeRef | undefined;
  readonly types: readonly TypeInfo[];
}

export interface TypeSummary {
  readonly kind: TypeKind;
  readonly name: string;
  readonly guid: string | undefined;
  readonly isDual: boolean;
}

/** A library whose types are read when asked for, so that `importlib` pays only for what a file uses. */
export interface OpenLibrary {
  readonly header: LibraryHeader;
  readonly dispatch: TypeRef | undefined;
  /** What the file may hold that its reader cannot make out. */
  readonly unread?: string | undefined;
  /** Of the types, by index. */
  readonly names: readonly string[];
  summaryAt(index: number): TypeSummary;
  typeAt(index: number): TypeInfo;
}

export function asOpenLibrary(library: Library): OpenLibrary {
  const { types, dispatch } = library;
  return {
    header: library,
    dispatch,
    names: types.map((type) => type.name),
    summaryAt: (index) => ({ ...types[index], isDual: (types[index].flags & TypeFlag.Dual) !== 0 }),
    typeAt: (index) => types[index],
  };
}

export const NO_CUSTOM_DATA: readonly CustomDatum[] = [];

const simpleTypes: TypeDesc[] = [];

export function simpleType(vt: Vt): TypeDesc {
  simpleTypes[vt] ??= { kind: 'simple', vt };
  return simpleTypes[vt];
}

export function newTypeInfo(kind: TypeKind, name: string): TypeInfo {
  return {
    kind,
    name,
    guid: undefined,
    major: 0,
    minor: 0,
    flags: 0,
    size: 0,
    alignment: 0,
    pack: 0,
    slots: 0,
    inherited: 0,
    depth: 0,
    funcs: [],
    vars: [],
    implemented: [],
    aliased: undefined,
    dllName: undefined,
    helpString: undefined,
    helpContext: 0,
    helpStringContext: 0,
    custom: NO_CUSTOM_DATA,
  };
}

export function pointerSizeOf(sysKind: SysKind): 4 | 8 {
  return sysKind === SysKind.Win64 ? 8 : 4;
}

/** The type that `desc` names under any pointers and arrays. */
export function innermostRef(desc: TypeDesc): TypeRef | undefined {
  let inner = desc;
  while (inner.kind !== 'simple' && inner.kind !== 'user') inner = inner.element;
  return inner.kind === 'user' ? inner.ref : undefined;
}

/** The types that `type` names, in the order in which midl.exe meets them. */
export function referencesOf(type: TypeInfo): TypeRef[] {
  const refs = type.implemented.map(({ ref }) => ref);
  const add = (desc: TypeDesc): void => {
    const ref = innermostRef(desc);
    if (ref !== undefined) refs.push(ref);
  };
  if (type.aliased) add(type.aliased);
  for (const variable of type.vars) add(variable.type);
  for (const func of type.funcs) {
    add(func.returns);
    for (const param of func.params) add(param.type);
  }
  return refs;
}
