import { NULL_GUID } from '../../lexer/literals';
import type { ByteReader } from '../bytes';
import {
  type CustomDatum,
  type Func,
  type LibraryHeader,
  NO_CUSTOM_DATA,
  newTypeInfo,
  type OpenLibrary,
  type Parameter,
  ParamFlag,
  pointerSizeOf,
  SysKind,
  TypeFlag,
  type TypeInfo,
  TypeKind,
  type TypeRef,
  type TypeSummary,
  type Var,
  VarKind,
} from '../library';
import {
  DescriptorSize,
  FuncBits,
  FuncOptional,
  FuncRecord,
  Header,
  HeaderFlag,
  ImplementedRecord,
  KindBits,
  NONE,
  ParamRecord,
  Segment,
  TypeRecord,
  VarOptional,
  VarRecord,
} from './format';
import { OBJECT_COST, TableReader } from './table-reader';

export class MsftReader implements OpenLibrary {
  readonly header: LibraryHeader;
  readonly dispatch: TypeRef | undefined;
  readonly names: string[] = [];
  private readonly tables: TableReader;
  private readonly pointerSize: number;
  private readonly types: TypeInfo[] = [];

  constructor(private readonly data: ByteReader) {
    const flags = data.i32(Header.SysKindAndFlags);
    const hasHelpStringDll = (flags & HeaderFlag.HasHelpStringDll) !== 0;
    const sysKind: SysKind = flags & HeaderFlag.SysKindMask;
    if (sysKind > SysKind.Win64) data.corrupt('it is for an unknown platform');
    this.pointerSize = pointerSizeOf(sysKind);
    this.tables = new TableReader(data, hasHelpStringDll);
    this.header = {
      name: this.tables.name(data.i32(Header.Name)),
      guid: this.tables.guid(data.i32(Header.Guid)) ?? NULL_GUID,
      lcid: data.u32(Header.Lcid),
      sysKind,
      major: data.u16(Header.LibraryVersion),
      minor: data.u16(Header.LibraryVersion + 2),
      flags: data.u16(Header.Flags),
      helpFile: this.tables.string(data.i32(Header.HelpFile)),
      helpStringDll: hasHelpStringDll ? this.tables.string(data.i32(Header.Size)) : undefined,
      helpString: this.tables.string(data.i32(Header.HelpString)),
      helpContext: data.u32(Header.HelpContext),
      helpStringContext: data.u32(Header.HelpStringContext),
      custom: this.tables.custom(data.i32(Header.CustomData)),
    };
    const dispatch = data.i32(Header.Dispatch);
    this.dispatch = dispatch === NONE ? undefined : this.tables.ref(dispatch);
    for (let index = 0; index < this.tables.typeCount; index++) {
      const at = this.tables.at(Segment.Types, index * TypeRecord.Size, TypeRecord.Size);
      this.names.push(this.tables.name(data.i32(at + TypeRecord.Name)));
    }
  }

  typeAt(index: number): TypeInfo {
    this.types[index] ??= this.readType(index);
    return this.types[index];
  }

  summaryAt(index: number): TypeSummary {
    const { data } = this;
    const at = this.tables.at(Segment.Types, index * TypeRecord.Size, TypeRecord.Size);
    const stored: TypeKind = data.i32(at + TypeRecord.Kind) & KindBits.Mask;
    if (stored > TypeKind.Union) data.corrupt('a type is of an unknown kind');
    const isDual = stored === TypeKind.Dispatch && (data.i32(at + TypeRecord.Flags) & TypeFlag.Dual) !== 0;
    return {
      kind: isDual ? TypeKind.Interface : stored,
      name: this.names[index],
      guid: this.tables.guid(data.i32(at + TypeRecord.Guid)),
      isDual,
    };
  }

  private readType(index: number): TypeInfo {
    const { data } = this;
    const { kind, name, guid } = this.summaryAt(index);
    const at = this.tables.at(Segment.Types, index * TypeRecord.Size, TypeRecord.Size);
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
    type.helpString = this.tables.string(data.i32(at + TypeRecord.HelpString));
    type.helpContext = data.u32(at + TypeRecord.HelpContext);
    type.helpStringContext = data.u32(at + TypeRecord.HelpStringContext);
    type.custom = this.tables.custom(data.i32(at + TypeRecord.CustomData));
    this.readDetail(type, at);
    this.readMembers(type, at);
    return type;
  }

  private readDetail(type: TypeInfo, at: number): void {
    const { data } = this;
    const detail = data.i32(at + TypeRecord.Detail);
    const count = data.u16(at + TypeRecord.ImplementedAndVtable);
    if (type.kind === TypeKind.Alias) type.aliased = this.tables.typeDesc(detail);
    else if (type.kind === TypeKind.Module) type.dllName = this.tables.string(detail);
    else if (type.kind === TypeKind.Coclass) {
      for (let offset = detail; type.implemented.length < count; ) {
        data.spend(OBJECT_COST);
        const record = this.tables.at(Segment.Implemented, offset, ImplementedRecord.Size);
        type.implemented.push({
          ref: this.tables.ref(data.i32(record + ImplementedRecord.Type)),
          flags: data.u16(record + ImplementedRecord.Flags),
          custom: this.tables.custom(data.i32(record + ImplementedRecord.CustomData)),
        });
        offset = data.i32(record + ImplementedRecord.Next);
      }
    } else if ((type.kind === TypeKind.Interface || type.kind === TypeKind.Dispatch) && count > 0 && detail !== NONE) {
      type.implemented.push({ ref: this.tables.ref(detail), flags: 0, custom: NO_CUSTOM_DATA });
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
      if (nameOffset !== NONE || i === 0) name = this.tables.name(nameOffset);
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
      bits & FuncBits.HasCustomData ? this.tables.custom(optional(word, NONE)) : NO_CUSTOM_DATA;
    data.spend(count * (OBJECT_COST + DescriptorSize.ElemDesc));
    const params: Parameter[] = [];
    for (let i = 0; i < count; i++) {
      const record = firstParam + i * ParamRecord.Size;
      const flags = data.u16(record + ParamRecord.Flags);
      const nameOffset = data.i32(record + ParamRecord.Name);
      const value = flags & ParamFlag.HasDefault && defaults < firstParam ? data.i32(defaults + 4 * i) : NONE;
      params.push({
        name: nameOffset === NONE ? '' : this.tables.name(nameOffset),
        type: this.tables.typeDesc(data.i32(record + ParamRecord.Type)),
        flags,
        defaultValue: value === NONE ? undefined : this.tables.value(value),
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
      returns: this.tables.typeDesc(data.i32(at + FuncRecord.Returns)),
      params,
      entry: bits & FuncBits.EntryIsOrdinal ? entry & 0xffff : this.tables.string(entry),
      helpString: this.tables.string(optional(FuncOptional.HelpString, NONE)),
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
      type: this.tables.typeDesc(data.i32(at + VarRecord.Type)),
      offset: kind === VarKind.PerInstance ? offsetOrValue >>> 0 : 0,
      value: kind === VarKind.Const ? this.tables.value(offsetOrValue) : undefined,
      helpString: this.tables.string(optional(VarOptional.HelpString, NONE)),
      helpContext: optional(VarOptional.HelpContext, 0) >>> 0,
      helpStringContext: optional(VarOptional.HelpStringContext, 0) >>> 0,
      custom: this.tables.custom(optional(VarOptional.CustomData, NONE)),
    };
  }
}
