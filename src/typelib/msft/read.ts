import { codePageOfLcid, decodeCodePage } from '../../source/code-pages';
import type { ByteReader } from '../bytes';
import {
  type ArrayBound,
  type CustomDatum,
  type Func,
  type ImportedLibrary,
  type ImportedType,
  type LibraryHeader,
  NO_CUSTOM_DATA,
  NULL_GUID,
  newTypeInfo,
  type OpenLibrary,
  type Parameter,
  ParamFlag,
  pointerSizeOf,
  SysKind,
  simpleType,
  type TypeDesc,
  TypeFlag,
  type TypeInfo,
  TypeKind,
  type TypeRef,
  type TypeSummary,
  type Var,
  type Variant,
  VarKind,
  Vt,
} from '../library';
import { MAX_TYPE_NESTING } from '../limits';
import { fixedSize, variantFromBits } from '../variants';
import {
  ArrayRecord,
  CustomRecord,
  DescriptorSize,
  DIRECTORY_ENTRY_SIZE,
  FileRecord,
  FuncBits,
  FuncOptional,
  FuncRecord,
  Header,
  HeaderFlag,
  IMPORT_BY_GUID,
  IMPORT_KIND_SHIFT,
  IMPORTED,
  ImplementedRecord,
  ImportRecord,
  InlineValue,
  KindBits,
  NameRecord,
  NONE,
  ParamRecord,
  Segment,
  TypeRecord,
  VarOptional,
  VarRecord,
  VT_MASK,
} from './format';

/** What each object that is made costs against the reader's allowance. */
const OBJECT_COST = 64;

export class MsftReader implements OpenLibrary {
  readonly header: LibraryHeader;
  readonly dispatch: TypeRef | undefined;
  readonly names: string[] = [];
  private readonly directory: number;
  private readonly typeCount: number;
  private readonly codePage: number;
  private readonly pointerSize: number;
  private readonly types: TypeInfo[] = [];
  /** By offset in the file. */
  private readonly texts = new Map<number, string>();
  private readonly files = new Map<number, ImportedLibrary>();
  private readonly imports = new Map<number, ImportedType>();

  constructor(private readonly data: ByteReader) {
    const flags = data.i32(Header.SysKindAndFlags);
    const hasHelpStringDll = (flags & HeaderFlag.HasHelpStringDll) !== 0;
    const sysKind: SysKind = flags & HeaderFlag.SysKindMask;
    if (sysKind > SysKind.Win64) data.corrupt('it is for an unknown platform');
    this.pointerSize = pointerSizeOf(sysKind);
    this.codePage = codePageOfLcid(data.u32(Header.TextLcid));
    this.typeCount = data.u32(Header.TypeCount);
    this.directory = Header.Size + (hasHelpStringDll ? 4 : 0) + 4 * this.typeCount;
    for (let segment = 0; segment <= Segment.CustomData; segment++) {
      const entry = this.directory + segment * DIRECTORY_ENTRY_SIZE;
      if (data.i32(entry + 4) !== 0) data.check(data.i32(entry), data.i32(entry + 4));
    }
    this.header = {
      name: this.name(data.i32(Header.Name)),
      guid: this.guid(data.i32(Header.Guid)) ?? NULL_GUID,
      lcid: data.u32(Header.Lcid),
      sysKind,
      major: data.u16(Header.LibraryVersion),
      minor: data.u16(Header.LibraryVersion + 2),
      flags: data.u16(Header.Flags),
      helpFile: this.string(data.i32(Header.HelpFile)),
      helpStringDll: hasHelpStringDll ? this.string(data.i32(Header.Size)) : undefined,
      helpString: this.string(data.i32(Header.HelpString)),
      helpContext: data.u32(Header.HelpContext),
      helpStringContext: data.u32(Header.HelpStringContext),
      custom: this.custom(data.i32(Header.CustomData)),
    };
    const dispatch = data.i32(Header.Dispatch);
    this.dispatch = dispatch === NONE ? undefined : this.ref(dispatch);
    for (let index = 0; index < this.typeCount; index++) {
      const at = this.at(Segment.Types, index * TypeRecord.Size, TypeRecord.Size);
      this.names.push(this.name(data.i32(at + TypeRecord.Name)));
    }
  }

  typeAt(index: number): TypeInfo {
    this.types[index] ??= this.readType(index);
    return this.types[index];
  }

  /** The place in the file of `size` bytes of a segment. */
  private at(segment: Segment, offset: number, size: number): number {
    const entry = this.directory + segment * DIRECTORY_ENTRY_SIZE;
    if (offset < 0 || offset + size > this.data.i32(entry + 4)) this.data.corrupt('an offset lies outside its table');
    return this.data.i32(entry) + offset;
  }

  private text(start: number, length: number): string {
    this.data.spend(length);
    let text = this.texts.get(start);
    if (text === undefined) {
      text = decodeCodePage(this.data.slice(start, length), this.codePage);
      this.texts.set(start, text);
    }
    return text;
  }

  private name(offset: number): string {
    const length = this.data.u8(this.at(Segment.Names, offset, NameRecord.Text) + NameRecord.Length);
    return this.text(this.at(Segment.Names, offset + NameRecord.Text, length), length);
  }

  private string(offset: number): string | undefined {
    if (offset < 0) return undefined;
    const length = this.data.u16(this.at(Segment.Strings, offset, 2));
    return this.text(this.at(Segment.Strings, offset + 2, length), length);
  }

  private guid(offset: number): string | undefined {
    const guid = offset < 0 ? NULL_GUID : this.data.guid(this.at(Segment.Guids, offset, 16));
    return guid === NULL_GUID ? undefined : guid;
  }

  private value(code: number): Variant {
    if (code < 0) {
      const vt: Vt = (code >> InlineValue.VtShift) & InlineValue.VtMask;
      const bits = code & InlineValue.BitsMask;
      if (vt === Vt.Bstr) return { vt, value: null };
      const isBig = vt === Vt.I8 || vt === Vt.UI8 || vt === Vt.Currency;
      return isBig ? { vt, value: BigInt(bits) } : variantFromBits(vt, bits);
    }
    const { data } = this;
    const vt: Vt = data.u16(this.at(Segment.Values, code, 2));
    const at = this.at(Segment.Values, code + 2, fixedSize(vt) ?? 4);
    switch (vt) {
      case Vt.Bstr: {
        const length = data.i32(at);
        return { vt, value: length < 0 ? null : this.text(this.at(Segment.Values, code + 6, length), length) };
      }
      case Vt.R8:
      case Vt.Date:
        return { vt, value: data.f64(at) };
      case Vt.I8:
      case Vt.Currency:
        return { vt, value: data.i64(at) };
      case Vt.UI8:
        return { vt, value: BigInt.asUintN(64, data.i64(at)) };
      default:
        if (vt > Vt.LpWStr || vt === Vt.Decimal) data.corrupt(`a constant has the unsupported type ${vt}`);
        return variantFromBits(vt, data.i32(at));
    }
  }

  /** The chain runs from the newest entry to the oldest. */
  private custom(first: number): readonly CustomDatum[] {
    if (first < 0) return NO_CUSTOM_DATA;
    const { data } = this;
    const list: CustomDatum[] = [];
    for (let offset = first; offset >= 0; ) {
      data.spend(2 * OBJECT_COST);
      const at = this.at(Segment.CustomData, offset, CustomRecord.Size);
      const guid = this.guid(data.i32(at + CustomRecord.Guid)) ?? NULL_GUID;
      list.push({ guid, value: this.value(data.i32(at + CustomRecord.Value)) });
      offset = data.i32(at + CustomRecord.Next);
    }
    return list.reverse();
  }

  private ref(href: number): TypeRef {
    if (href & IMPORTED) return this.importedType(href & ~3);
    const index = href / TypeRecord.Size;
    if (!Number.isInteger(index) || index < 0 || index >= this.typeCount) this.data.corrupt('it names a missing type');
    return index;
  }

  private importedType(offset: number): ImportedType {
    let type = this.imports.get(offset);
    if (!type) {
      const { data } = this;
      const at = this.at(Segment.ImportedTypes, offset, ImportRecord.Size);
      const flags = data.i32(at + ImportRecord.Flags);
      const key = data.i32(at + ImportRecord.Key);
      type = {
        library: this.importedFile(data.i32(at + ImportRecord.File)),
        key: flags & IMPORT_BY_GUID ? (this.guid(key) ?? NULL_GUID) : key >>> 0,
        kind: (flags >> IMPORT_KIND_SHIFT) & TypeKind.Union,
      };
      this.imports.set(offset, type);
    }
    return type;
  }

  private importedFile(offset: number): ImportedLibrary {
    let file = this.files.get(offset);
    if (!file) {
      const { data } = this;
      const at = this.at(Segment.ImportedFiles, offset, FileRecord.Name);
      const length = data.u16(at + FileRecord.NameLength) >> 2;
      file = {
        file: this.text(this.at(Segment.ImportedFiles, offset + FileRecord.Name, length), length),
        guid: this.guid(data.i32(at + FileRecord.Guid)) ?? NULL_GUID,
        lcid: data.u32(at + FileRecord.Lcid),
        sysKind: data.u16(at + FileRecord.NameLength) & SysKind.Win64,
        major: data.u16(at + FileRecord.Version),
        minor: data.u16(at + FileRecord.Version + 2),
      };
      this.files.set(offset, file);
    }
    return file;
  }

  private typeDesc(code: number, depth = 0): TypeDesc {
    if (code < 0) return simpleType(code & VT_MASK);
    const { data } = this;
    data.spend(OBJECT_COST);
    if (depth > MAX_TYPE_NESTING) data.corrupt('a type contains itself');
    const at = this.at(Segment.TypeDescs, code, 8);
    const vt: Vt = data.u16(at) & VT_MASK;
    const detail = data.i32(at + 4);
    switch (vt) {
      case Vt.Pointer:
        return { kind: 'pointer', element: this.typeDesc(detail, depth + 1) };
      case Vt.SafeArray:
        return { kind: 'safearray', element: this.typeDesc(detail, depth + 1) };
      case Vt.CArray:
        return this.arrayDesc(detail, depth);
      case Vt.UserDefined:
        return { kind: 'user', ref: this.ref(detail) };
      default:
        return simpleType(vt);
    }
  }

  private arrayDesc(offset: number, depth: number): TypeDesc {
    const { data } = this;
    const at = this.at(Segment.ArrayDescs, offset, ArrayRecord.Bounds);
    const rank = data.u16(at + ArrayRecord.Rank);
    if (rank === 0 || rank > MAX_TYPE_NESTING) data.corrupt(`an array has ${rank} dimensions`);
    data.spend(rank * OBJECT_COST);
    const bounds: ArrayBound[] = [];
    for (let i = 0; i < rank; i++) {
      const bound = at + ArrayRecord.Bounds + i * ArrayRecord.BoundSize;
      bounds.push({ count: data.u32(bound), lower: data.i32(bound + 4) });
    }
    return { kind: 'array', element: this.typeDesc(data.i32(at + ArrayRecord.Element), depth + 1), bounds };
  }

  summaryAt(index: number): TypeSummary {
    const { data } = this;
    const at = this.at(Segment.Types, index * TypeRecord.Size, TypeRecord.Size);
    const stored: TypeKind = data.i32(at + TypeRecord.Kind) & KindBits.Mask;
    if (stored > TypeKind.Union) data.corrupt('a type is of an unknown kind');
    const isDual = stored === TypeKind.Dispatch && (data.i32(at + TypeRecord.Flags) & TypeFlag.Dual) !== 0;
    return {
      kind: isDual ? TypeKind.Interface : stored,
      name: this.names[index],
      guid: this.guid(data.i32(at + TypeRecord.Guid)),
      isDual,
    };
  }

  private readType(index: number): TypeInfo {
    const { data } = this;
    const { kind, name, guid } = this.summaryAt(index);
    const at = this.at(Segment.Types, index * TypeRecord.Size, TypeRecord.Size);
    const type = newTypeInfo(kind, name);
    const bits = data.i32(at + TypeRecord.Kind);
    type.guid = guid;
    type.major = data.u16(at + TypeRecord.Version);
    type.minor = data.u16(at + TypeRecord.Version + 2);
    type.flags = data.u16(at + TypeRecord.Flags);
    type.size = data.u32(at + TypeRecord.InstanceSize);
    type.alignment = (bits >> KindBits.AlignmentShift) & KindBits.AlignmentMask;
    type.pack = (bits >> KindBits.PackShift) & KindBits.AlignmentMask;
    type.slots = Math.floor(data.u16(at + TypeRecord.ImplementedAndVtable + 2) / this.pointerSize);
    type.helpString = this.string(data.i32(at + TypeRecord.HelpString));
    type.helpContext = data.u32(at + TypeRecord.HelpContext);
    type.helpStringContext = data.u32(at + TypeRecord.HelpStringContext);
    type.custom = this.custom(data.i32(at + TypeRecord.CustomData));
    this.readDetail(type, at);
    this.readMembers(type, at);
    return type;
  }

  private readDetail(type: TypeInfo, at: number): void {
    const { data } = this;
    const detail = data.i32(at + TypeRecord.Detail);
    const count = data.u16(at + TypeRecord.ImplementedAndVtable);
    if (type.kind === TypeKind.Alias) type.aliased = this.typeDesc(detail);
    else if (type.kind === TypeKind.Module) type.dllName = this.string(detail);
    else if (type.kind === TypeKind.Coclass) {
      for (let offset = detail; type.implemented.length < count; ) {
        data.spend(OBJECT_COST);
        const record = this.at(Segment.Implemented, offset, ImplementedRecord.Size);
        type.implemented.push({
          ref: this.ref(data.i32(record + ImplementedRecord.Type)),
          flags: data.u16(record + ImplementedRecord.Flags),
          custom: this.custom(data.i32(record + ImplementedRecord.CustomData)),
        });
        offset = data.i32(record + ImplementedRecord.Next);
      }
    } else if ((type.kind === TypeKind.Interface || type.kind === TypeKind.Dispatch) && count > 0 && detail !== NONE) {
      type.implemented.push({ ref: this.ref(detail), flags: 0, custom: NO_CUSTOM_DATA });
      type.depth = data.u16(at + TypeRecord.Inherited);
      type.inherited = data.u16(at + TypeRecord.Inherited + 2);
    }
  }

  private readMembers(type: TypeInfo, at: number): void {
    const { data } = this;
    const funcCount = data.u16(at + TypeRecord.MemberCounts);
    const count = funcCount + data.u16(at + TypeRecord.MemberCounts + 2);
    if (count === 0) return;
    const block = data.i32(at + TypeRecord.Members);
    const records = block + 4;
    const ids = data.check(records + data.u32(block), 12 * count);
    let name = '';
    for (let i = 0; i < count; i++) {
      data.spend(2 * OBJECT_COST);
      const id = data.i32(ids + 4 * i);
      const nameOffset = data.i32(ids + 4 * (count + i));
      // Some writers name only the first accessor of a property.
      if (nameOffset !== NONE || i === 0) name = this.name(nameOffset);
      const record = records + data.u32(ids + 4 * (2 * count + i));
      if (i < funcCount) type.funcs.push(this.readFunc(record, name, id));
      else type.vars.push(this.readVar(record, name, id));
    }
  }

  private readFunc(at: number, name: string, id: number): Func {
    const { data } = this;
    const bits = data.i32(at + FuncRecord.Bits);
    const count = data.u16(at + FuncRecord.ParamCount);
    const firstParam = at + data.u16(at + FuncRecord.Length) - count * ParamRecord.Size;
    const defaults = bits & FuncBits.HasDefaults ? firstParam - 4 * count : firstParam;
    if (defaults < at + FuncRecord.Optional) data.corrupt(`the record of '${name}' is too short`);
    const optional = (word: number, absent: number): number => {
      const place = at + FuncRecord.Optional + 4 * word;
      return place + 4 <= defaults ? data.i32(place) : absent;
    };
    const custom = (word: number): readonly CustomDatum[] =>
      bits & FuncBits.HasCustomData ? this.custom(optional(word, NONE)) : NO_CUSTOM_DATA;
    data.spend(count * (OBJECT_COST + DescriptorSize.ElemDesc));
    const params: Parameter[] = [];
    for (let i = 0; i < count; i++) {
      const record = firstParam + i * ParamRecord.Size;
      const flags = data.u16(record + ParamRecord.Flags);
      const nameOffset = data.i32(record + ParamRecord.Name);
      const value = flags & ParamFlag.HasDefault && defaults < firstParam ? data.i32(defaults + 4 * i) : NONE;
      params.push({
        name: nameOffset === NONE ? '' : this.name(nameOffset),
        type: this.typeDesc(data.i32(record + ParamRecord.Type)),
        flags,
        defaultValue: value === NONE ? undefined : this.value(value),
        custom: custom(FuncOptional.ParamCustomData + i),
      });
    }
    const entry = optional(FuncOptional.Entry, NONE);
    return {
      name,
      id,
      kind: bits & FuncBits.KindMask,
      invoke: (bits >> FuncBits.InvokeShift) & FuncBits.InvokeMask,
      convention: (bits >> FuncBits.ConventionShift) & FuncBits.ConventionMask,
      flags: data.u16(at + FuncRecord.Flags),
      slot: Math.floor(data.u16(at + FuncRecord.VtableOffset) / this.pointerSize),
      optionalCount: (data.u16(at + FuncRecord.OptionalCount) << 16) >> 16,
      returns: this.typeDesc(data.i32(at + FuncRecord.Returns)),
      params,
      entry: bits & FuncBits.EntryIsOrdinal ? entry & 0xffff : this.string(entry),
      helpString: this.string(optional(FuncOptional.HelpString, NONE)),
      helpContext: optional(FuncOptional.HelpContext, 0) >>> 0,
      helpStringContext: optional(FuncOptional.HelpStringContext, 0) >>> 0,
      custom: custom(FuncOptional.CustomData),
    };
  }

  private readVar(at: number, name: string, id: number): Var {
    const { data } = this;
    const end = at + data.u16(at + VarRecord.Length);
    const optional = (word: number, absent: number): number => {
      const place = at + VarRecord.Optional + 4 * word;
      return place + 4 <= end ? data.i32(place) : absent;
    };
    const kind: VarKind = data.u16(at + VarRecord.Kind);
    const offsetOrValue = data.i32(at + VarRecord.OffsetOrValue);
    return {
      name,
      id,
      kind,
      flags: data.u16(at + VarRecord.Flags),
      type: this.typeDesc(data.i32(at + VarRecord.Type)),
      offset: kind === VarKind.PerInstance ? offsetOrValue >>> 0 : 0,
      value: kind === VarKind.Const ? this.value(offsetOrValue) : undefined,
      helpString: this.string(optional(VarOptional.HelpString, NONE)),
      helpContext: optional(VarOptional.HelpContext, 0) >>> 0,
      helpStringContext: optional(VarOptional.HelpStringContext, 0) >>> 0,
      custom: this.custom(optional(VarOptional.CustomData, NONE)),
    };
  }
}
