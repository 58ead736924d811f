import type { ByteReader } from '../bytes';
import {
  type ArrayBound,
  type Func,
  FuncKind,
  type ImportedLibrary,
  type LibraryHeader,
  NO_CUSTOM_DATA,
  newTypeInfo,
  type Parameter,
  ParamFlag,
  SysKind,
  simpleType,
  type TypeDesc,
  TypeFlag,
  type TypeInfo,
  TypeKind,
  type TypeRef,
  type TypeSummary,
  VARARG,
  type Var,
  type Variant,
  VarKind,
  Vt,
} from '../library';
import { MAX_TYPE_NESTING } from '../limits';
import { fixedSize, variantFromBits } from '../variants';
import {
  FuncBits,
  FuncRecord,
  HAS_FLAGS,
  ImplementedRecord,
  MemberHeader,
  NONE,
  References,
  SafeArray,
  Tail,
  TYPE_IS_INLINE,
  TYPE_MAGIC,
  TypeHeader,
  TypeWord,
  VarBits,
  VarRecord,
} from './format';

/** What a type's block needs of the rest of the file. */
export interface SltgContext {
  readonly data: ByteReader;
  readonly header: LibraryHeader;
  readonly names: readonly string[];
  decode(bytes: Uint8Array): string;
  name(offset: number): string;
  helpString(start: number): string;
  importedLibrary(nameOffset: number): ImportedLibrary;
}

const DIRECTIONS = [ParamFlag.In, ParamFlag.Out, ParamFlag.In | ParamFlag.Out, 0];
const FUNCFLAG_RESTRICTED = 0x1;
const VARFLAG_READONLY = 0x1;
/** A library's name offset (`NONE` for this one) and a type's index. */
const TYPE_MONIKER = /^\*\\R([\da-f]{1,4})\*#([\da-f]{1,4})$/i;
const MEMBER_COST = 256;

export function typeFlagsAt(data: ByteReader, block: number): number {
  return data.u16(block + TypeHeader.FlagsAndKind) >> 3;
}

export class TypeBlock {
  private readonly data: ByteReader;
  private readonly refs: TypeRef[] = [];
  /** What the members' offsets count from. */
  private readonly base: number;
  /** After the type that was read last. */
  private cursor = 0;

  constructor(
    private readonly file: SltgContext,
    private readonly start: number,
  ) {
    this.data = file.data;
    if (this.data.u16(start) !== TYPE_MAGIC) this.data.corrupt('a type has the wrong signature');
    this.base = start + this.data.u32(start + TypeHeader.Members) + MemberHeader.Size;
  }

  read({ kind, name, guid }: TypeSummary): TypeInfo {
    const { data, start, base } = this;
    const references = data.i32(start + TypeHeader.References);
    if (references >= 0) this.readReferences(start + references);
    const tail = base + data.u32(base - MemberHeader.Size + MemberHeader.Length);
    const type = newTypeInfo(kind, name);
    type.guid = guid;
    type.major = data.u16(start + TypeHeader.Major);
    type.minor = data.u16(start + TypeHeader.Minor);
    type.flags = typeFlagsAt(data, start);
    // The format is older than this flag.
    if (kind === TypeKind.Dispatch || type.flags & TypeFlag.Dual) type.flags |= TypeFlag.Dispatchable;
    type.size = data.u16(tail + Tail.InstanceSize);
    type.alignment = data.u16(tail + Tail.Alignment);
    type.pack = type.alignment;
    type.slots = data.u16(tail + Tail.VtableSize) >> 2;
    if (kind === TypeKind.Alias) type.aliased = this.typeAt(tail + Tail.Aliased, data.u16(tail + Tail.AliasIsInline));
    for (const at of this.chain(tail + Tail.FirstImplemented, tail + Tail.ImplementedCount, ImplementedRecord.Next)) {
      const ref = this.ref(data.u16(at + ImplementedRecord.Reference));
      type.implemented.push({ ref, flags: data.u8(at + ImplementedRecord.Flags), custom: NO_CUSTOM_DATA });
    }
    for (const at of this.chain(tail + Tail.FirstFunc, tail + Tail.FuncCount, FuncRecord.Next)) {
      type.funcs.push(this.readFunc(at, kind));
    }
    for (const at of this.chain(tail + Tail.FirstVar, tail + Tail.VarCount, VarRecord.Next)) {
      type.vars.push(this.readVar(at, type.vars.at(-1)));
    }
    return type;
  }

  /** The records of a linked list, given where its head and its length are. */
  private chain(headAt: number, countAt: number, nextField: number): number[] {
    const { data, base } = this;
    const count = data.u16(countAt);
    const records: number[] = [];
    for (let offset = data.u16(headAt); records.length < count; offset = data.u16(base + offset + nextField)) {
      if (offset === NONE) data.corrupt('a list of members ends early');
      data.spend(MEMBER_COST);
      records.push(base + offset);
    }
    return records;
  }

  private readReferences(table: number): void {
    const { data, file } = this;
    const size = data.u32(table + References.EntriesSize);
    let at = table + References.Entries + size + References.Gap;
    for (let i = 0; i < size / References.EntrySize; i++) {
      data.spend(MEMBER_COST);
      const length = data.u16(at);
      const match = TYPE_MONIKER.exec(file.decode(data.slice(at + 2, length))) ?? data.corrupt('a reference is bad');
      const library = Number.parseInt(match[1], 16);
      const index = Number.parseInt(match[2], 16);
      if (library === NONE && index >= file.names.length) data.corrupt('it names a missing type');
      // The format does not say what kind an imported type is.
      this.refs.push(
        library === NONE ? index : { library: file.importedLibrary(library), key: index, kind: TypeKind.Alias },
      );
      at += 2 + length;
    }
  }

  private ref(index: number): TypeRef {
    return this.refs[index] ?? this.data.corrupt('it names a missing type');
  }

  private word(): number {
    this.cursor += 2;
    return this.data.u16(this.cursor - 2);
  }

  /** Where the type is that stands at `at`, or whose offset does. */
  private locate(at: number, isInline: number): number {
    return isInline ? at : this.base + this.data.u16(at);
  }

  private typeAt(at: number, isInline: number): TypeDesc {
    this.cursor = this.locate(at, isInline);
    return this.nextType(0);
  }

  private nextType(depth: number): TypeDesc {
    if (depth > MAX_TYPE_NESTING) this.data.corrupt('a type is nested too deeply');
    this.data.spend(MEMBER_COST / 4);
    const word = this.word();
    const type = this.compound(word & TypeWord.VtMask, depth);
    return (word & TypeWord.PointerTo) === TypeWord.PointerTo ? { kind: 'pointer', element: type } : type;
  }

  private compound(vt: Vt, depth: number): TypeDesc {
    switch (vt) {
      case Vt.Pointer:
        return { kind: 'pointer', element: this.nextType(depth + 2) };
      case Vt.UserDefined:
        return { kind: 'user', ref: this.ref(this.word() >> 2) };
      case Vt.SafeArray:
        this.word();
        return { kind: 'safearray', element: this.nextType(depth + 2) };
      case Vt.CArray: {
        const bounds = this.bounds(this.base + this.word());
        return { kind: 'array', element: this.nextType(depth + 2), bounds };
      }
      default:
        return simpleType(vt);
    }
  }

  private bounds(at: number): ArrayBound[] {
    const { data } = this;
    const rank = data.u16(at + SafeArray.Rank);
    if (rank === 0 || rank > MAX_TYPE_NESTING) data.corrupt(`an array has ${rank} dimensions`);
    data.spend((rank * MEMBER_COST) / 4);
    return Array.from({ length: rank }, (_, i) => {
      const bound = at + SafeArray.Bounds + i * SafeArray.BoundSize;
      return { count: data.u32(bound), lower: data.i32(bound + 4) };
    });
  }

  private helpString(at: number): string | undefined {
    const offset = this.data.u16(at);
    return offset === NONE ? undefined : this.file.helpString(this.base + offset);
  }

  private readFunc(at: number, owner: TypeKind): Func {
    const { data } = this;
    const invoke = data.u8(at + FuncRecord.Invoke);
    const conventionAndCount = data.u8(at + FuncRecord.ConventionAndCount);
    const optionalBits = data.u8(at + FuncRecord.OptionalCount);
    const optional = (optionalBits >> 1) & FuncBits.OptionalMask;
    const optionalCount = optional === FuncBits.OptionalMask ? VARARG : optional;
    const params = this.readParams(this.base + data.u16(at + FuncRecord.Params), conventionAndCount >> 3);
    const passed = params.filter((param) => (param.flags & (ParamFlag.Lcid | ParamFlag.Retval)) === 0);
    if (optionalCount > 0) for (const param of passed.slice(-optionalCount)) param.flags |= ParamFlag.Optional;
    const flags = data.u8(at + FuncRecord.Kind) & HAS_FLAGS ? data.u16(at + FuncRecord.Flags) : 0;
    const isVirtual = owner === TypeKind.Interface;
    return {
      name: this.file.name(data.u16(at + FuncRecord.Name)),
      id: data.i32(at + FuncRecord.Id),
      kind: isVirtual ? FuncKind.PureVirtual : owner === TypeKind.Module ? FuncKind.Static : FuncKind.Dispatch,
      invoke: invoke >> 4,
      convention: conventionAndCount & 0x7,
      flags: flags | (invoke & FuncBits.Restricted ? FUNCFLAG_RESTRICTED : 0),
      slot: isVirtual ? data.u16(at + FuncRecord.VtableOffset) >> 2 : 0,
      optionalCount,
      returns: this.typeAt(at + FuncRecord.Returns, optionalBits & FuncBits.ReturnIsInline),
      params,
      entry: undefined,
      helpString: this.helpString(at + FuncRecord.HelpString),
      helpContext: 0,
      helpStringContext: 0,
      custom: NO_CUSTOM_DATA,
    };
  }

  private readParams(first: number, count: number): Parameter[] {
    const { data } = this;
    const params: Parameter[] = [];
    for (let at = first; params.length < count; ) {
      const name = data.u16(at);
      const isInline = name & TYPE_IS_INLINE;
      const word = data.u16(this.locate(at + 2, isInline));
      const hidden = (word & TypeWord.Lcid ? ParamFlag.Lcid : 0) | (word & TypeWord.Retval ? ParamFlag.Retval : 0);
      params.push({
        name: (name | TYPE_IS_INLINE) === NONE ? '' : this.file.name(name & ~TYPE_IS_INLINE),
        type: this.typeAt(at + 2, isInline),
        flags: DIRECTIONS[word >> TypeWord.DirectionShift] | hidden,
        defaultValue: undefined,
        custom: NO_CUSTOM_DATA,
      });
      at = isInline ? this.cursor : at + 4;
    }
    return params;
  }

  private readVar(at: number, previous: Var | undefined): Var {
    const { data } = this;
    const bits = data.u8(at + VarRecord.Bits);
    const name = data.u16(at + VarRecord.Name);
    const type = this.typeAt(at + VarRecord.Type, bits & VarBits.TypeIsInline);
    const stored = data.u16(at + VarRecord.OffsetOrValue);
    const kind =
      bits & VarBits.Dispatch ? VarKind.Dispatch : bits & VarBits.Const ? VarKind.Const : VarKind.PerInstance;
    const flags = data.u8(at + VarRecord.Kind) & HAS_FLAGS ? data.u16(at + VarRecord.Flags) : 0;
    return {
      name: previous && name === NONE - 1 ? previous.name : this.file.name(name),
      id: data.i32(at + VarRecord.Id),
      kind,
      flags: flags | (bits & VarBits.ReadOnly ? VARFLAG_READONLY : 0),
      type,
      offset: kind === VarKind.PerInstance ? stored : 0,
      value: kind === VarKind.Const ? this.constant(type, stored, bits & VarBits.ValueIsInline) : undefined,
      helpString: this.helpString(at + VarRecord.HelpString),
      helpContext: 0,
      helpStringContext: 0,
      custom: NO_CUSTOM_DATA,
    };
  }

  private constant(type: TypeDesc, stored: number, isInline: number): Variant {
    const { data, file } = this;
    const declared = type.kind === 'simple' ? type.vt : Vt.I4;
    const intIsShort = declared === Vt.Int && file.header.sysKind === SysKind.Win16;
    const vt = intIsShort ? Vt.I2 : declared === Vt.Int ? Vt.I4 : declared;
    if (isInline) return variantFromBits(fixedSize(vt) === 2 ? vt : Vt.I4, stored);
    const at = this.base + stored;
    switch (vt) {
      case Vt.Bstr:
      case Vt.LpStr:
      case Vt.LpWStr: {
        const length = data.u16(at);
        return { vt: Vt.Bstr, value: length === NONE ? null : file.decode(data.slice(at + 2, length)) };
      }
      case Vt.R8:
      case Vt.Date:
        return { vt, value: data.f64(at) };
      case Vt.Currency:
        return { vt, value: data.i64(at) };
      default:
        return variantFromBits((fixedSize(vt) ?? 8) <= 4 ? vt : Vt.I4, data.i32(at));
    }
  }
}
