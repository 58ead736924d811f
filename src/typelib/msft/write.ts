/** Writes a library as oleaut32 does for midl.exe, down to the order of the entries in each table. */
import {
  type Func,
  innermostRef,
  type Library,
  ParamFlag,
  pointerSizeOf,
  type TypeDesc,
  TypeFlag,
  type TypeInfo,
  TypeKind,
  type TypeRef,
  type Var,
  Vt,
} from '../library';
import { MAX_DESCENT } from '../limits';
import { SegmentBuffer } from './buffer';
import {
  ArrayRecord,
  DEFAULT_LCID,
  DescriptorSize,
  DIRECTORY_ENTRY_SIZE,
  DIRECTORY_MARK,
  FuncBits,
  FuncOptional,
  FuncRecord,
  GUID_BUCKETS,
  Header,
  HeaderFlag,
  ImplementedRecord,
  ImportRecord,
  KindBits,
  LAID_OUT,
  MSFT_MAGIC,
  MSFT_VERSION,
  NAME_BUCKETS,
  NameFlag,
  NONE,
  OWNER_LIBRARY,
  PassedAs,
  Segment,
  SIMPLE_TYPE,
  TypeRecord,
  VarOptional,
} from './format';
import { Tables } from './tables';

const FILE_ORDER = [
  Segment.Types,
  Segment.GuidBuckets,
  Segment.Guids,
  Segment.Implemented,
  Segment.ImportedTypes,
  Segment.ImportedFiles,
  Segment.NameBuckets,
  Segment.Names,
  Segment.Strings,
  Segment.TypeDescs,
  Segment.ArrayDescs,
  Segment.Values,
  Segment.CustomData,
];

/** A member's record, with what the arrays after the records hold for it. */
interface Member {
  readonly id: number;
  readonly name: number;
  readonly words: number[];
}

export function writeMsft(library: Library): Uint8Array {
  return new Writer(library).write();
}

class Writer {
  private readonly tables: Tables;
  private readonly pointerSize: number;
  /** By type, from the moment that it is begun. */
  private readonly members: Member[][] = [];
  /** Offsets in `Segment.TypeDescs`, by an entry's second word, for each of the three kinds that are shared. */
  private readonly typeDescs = { pointer: new Map(), safearray: new Map(), user: new Map<number, number>() };
  private descent = 0;

  constructor(private readonly library: Library) {
    this.tables = new Tables(library.lcid || DEFAULT_LCID);
    this.pointerSize = pointerSizeOf(library.sysKind);
    this.tables.segments[Segment.Types].reserve(library.types.length * TypeRecord.Size);
  }

  write(): Uint8Array {
    const { library, tables } = this;
    const file = new SegmentBuffer();
    const set = (field: Header, value: number): void => file.setI32(field, value);
    file.reserve(Header.Size);
    set(Header.Name, tables.name(library.name));
    set(Header.Guid, tables.guid(library.guid, OWNER_LIBRARY));
    set(Header.HelpString, tables.string(library.helpString));
    set(Header.HelpFile, tables.string(library.helpFile));
    if (library.helpStringDll !== undefined) file.words([tables.string(library.helpStringDll)]);
    set(Header.CustomData, tables.custom(library.custom));
    for (let index = 0; index < library.types.length; index++) this.writeType(index);
    set(Header.Dispatch, library.dispatch === undefined ? NONE : this.href(library.dispatch));
    set(Header.Magic, MSFT_MAGIC);
    set(Header.Version, MSFT_VERSION);
    set(Header.TextLcid, library.lcid || DEFAULT_LCID);
    set(Header.Lcid, library.lcid);
    const helpFile = library.helpFile === undefined ? 0 : HeaderFlag.HasHelpFile;
    const helpStringDll = library.helpStringDll === undefined ? 0 : HeaderFlag.HasHelpStringDll;
    set(Header.SysKindAndFlags, library.sysKind | HeaderFlag.Always | helpFile | helpStringDll);
    set(Header.LibraryVersion, library.major | (library.minor << 16));
    set(Header.Flags, library.flags);
    set(Header.TypeCount, library.types.length);
    set(Header.HelpStringContext, library.helpStringContext);
    set(Header.HelpContext, library.helpContext);
    set(Header.NameCount, tables.nameCount);
    set(Header.NameBytes, tables.nameBytes);
    set(Header.GuidBuckets, GUID_BUCKETS);
    set(Header.NameBuckets, NAME_BUCKETS);
    set(Header.ImportCount, tables.segments[Segment.ImportedTypes].length / ImportRecord.Size);
    file.words(library.types.map((_, index) => index * TypeRecord.Size));
    this.appendBody(file);
    return file.bytes.slice(0, file.length);
  }

  private appendBody(file: SegmentBuffer): void {
    const directory = file.length;
    for (let segment = 0; segment < Segment.Count; segment++) file.words([NONE, 0, NONE, DIRECTORY_MARK]);
    const firstType = file.length;
    for (const segment of FILE_ORDER) {
      const { bytes, length } = this.tables.segments[segment];
      if (length === 0) continue;
      const entry = directory + segment * DIRECTORY_ENTRY_SIZE;
      file.setI32(entry, file.append(bytes.subarray(0, length)));
      file.setI32(entry + 4, length);
    }
    this.members.forEach((members, index) => {
      file.setI32(firstType + index * TypeRecord.Size + TypeRecord.Members, file.length);
      if (members.length === 0) return;
      const records = file.reserve(4) + 4;
      const offsets = members.map((member) => file.words(member.words) - records);
      file.setI32(records - 4, file.length - records);
      file.words(members.map((member) => member.id));
      file.words(members.map((member) => member.name));
      file.words(offsets);
    });
  }

  private href(ref: TypeRef): number {
    if (typeof ref !== 'number') return this.tables.importedType(ref);
    if (this.descent < MAX_DESCENT) this.writeType(ref);
    return ref * TypeRecord.Size;
  }

  private writeType(index: number): void {
    if (this.members[index]) return;
    this.members[index] = [];
    this.descent++;
    const { tables, library } = this;
    const type = library.types[index];
    const at = index * TypeRecord.Size;
    const records = tables.segments[Segment.Types];
    const set = (field: TypeRecord, value: number): void => records.setI32(at + field, value);
    const isDual = type.kind === TypeKind.Interface && (type.flags & TypeFlag.Dual) !== 0;
    const wraps = type.kind === TypeKind.Dispatch && type.implemented.length > 0;
    const kind = isDual || wraps ? TypeKind.Dispatch | KindBits.HasInterface : type.kind;
    const alignment = (type.pack << KindBits.PackShift) | (type.alignment << KindBits.AlignmentShift);
    set(TypeRecord.Kind, kind | KindBits.Always | alignment | (index << KindBits.IndexShift));
    set(TypeRecord.Name, tables.typeName(type.name, at));
    if (isDual && typeof library.dispatch === 'object') this.href(library.dispatch);
    set(TypeRecord.Guid, type.guid === undefined ? NONE : tables.guid(type.guid, at));
    if (type.kind === TypeKind.Dispatch && typeof library.dispatch === 'object') this.href(library.dispatch);
    const describe = (): void => {
      set(TypeRecord.HelpString, tables.string(type.helpString));
      set(TypeRecord.CustomData, tables.custom(type.custom));
    };
    if (type.kind !== TypeKind.Record) describe();
    set(TypeRecord.Detail, this.detail(type));
    this.members[index] = this.writeMembers(type, at);
    if (type.kind === TypeKind.Record) describe();
    set(TypeRecord.LayoutState, LAID_OUT);
    set(TypeRecord.MemberCounts, type.funcs.length | (type.vars.length << 16));
    set(TypeRecord.Flags, type.flags);
    set(TypeRecord.Version, type.major | (type.minor << 16));
    set(TypeRecord.HelpStringContext, type.helpStringContext);
    set(TypeRecord.HelpContext, type.helpContext);
    const implemented = type.kind === TypeKind.Dispatch ? 1 : type.implemented.length;
    set(TypeRecord.ImplementedAndVtable, implemented | ((type.slots * this.pointerSize) << 16));
    set(TypeRecord.InstanceSize, type.size);
    set(TypeRecord.Inherited, type.aliased ? descriptorSize(type.aliased) : type.depth | (type.inherited << 16));
    set(TypeRecord.Last, NONE);
    this.descent--;
  }

  private detail(type: TypeInfo): number {
    if (type.aliased) return this.typeCode(type.aliased);
    if (type.kind === TypeKind.Module) return this.tables.string(type.dllName);
    if (type.kind !== TypeKind.Coclass) return type.implemented.length > 0 ? this.href(type.implemented[0].ref) : NONE;
    const records = this.tables.segments[Segment.Implemented];
    let first = NONE;
    let previous = NONE;
    for (const { ref, flags, custom } of type.implemented) {
      const offset = records.words([this.href(ref), flags, this.tables.custom(custom), NONE]);
      if (previous === NONE) first = offset;
      else records.setI32(previous + ImplementedRecord.Next, offset);
      previous = offset;
    }
    return first;
  }

  private writeMembers(type: TypeInfo, owner: number): Member[] {
    const isGlobal = type.kind === TypeKind.Enum || type.kind === TypeKind.Module;
    const isData = type.kind === TypeKind.Record || type.kind === TypeKind.Union;
    const nameFlags = isGlobal ? NameFlag.Unique | NameFlag.Global : isData ? NameFlag.Unique : 0;
    const vars = type.vars.map((variable, i) => this.writeVar(variable, type.funcs.length + i, owner, nameFlags));
    const next = sameIdRings(type.funcs);
    const funcs: Member[] = [];
    for (let i = 0; i < type.funcs.length; i++) funcs.push(this.writeFunc(type.funcs[i], i, next[i], owner, nameFlags));
    return vars.length === 0 ? funcs : funcs.concat(vars);
  }

  private writeVar(variable: Var, index: number, owner: number, nameFlags: number): Member {
    const { tables } = this;
    const { type, value, flags, kind } = variable;
    this.describeTarget(type);
    const size = DescriptorSize.VarDesc + descriptorSize(type) + (value ? DescriptorSize.Variant : 0);
    const words = [0, this.typeCode(type), flags, kind | (size << 16), value ? tables.value(value) : variable.offset];
    const name = tables.memberName(variable.name, owner, nameFlags);
    const optional = [variable.helpContext, tables.string(variable.helpString), NONE, tables.custom(variable.custom)];
    if (variable.helpStringContext) optional.push(variable.helpStringContext);
    else if (variable.custom.length === 0) {
      optional.length = variable.helpString !== undefined ? VarOptional.HelpString + 1 : variable.helpContext ? 1 : 0;
    }
    words.push(...optional);
    words[0] = (4 * words.length) | (index << 16);
    return { id: variable.id, name, words };
  }

  private writeFunc(func: Func, index: number, next: number, owner: number, nameFlags: number): Member {
    const { tables } = this;
    const { params, returns } = func;
    let size = DescriptorSize.FuncDesc + descriptorSize(returns);
    let bits = func.kind | (func.invoke << FuncBits.InvokeShift) | (func.convention << FuncBits.ConventionShift);
    let hidden = 0;
    this.describeTarget(returns);
    for (const param of params) {
      this.describeTarget(param.type);
      size += DescriptorSize.ElemDesc + descriptorSize(param.type);
      if (param.flags & (ParamFlag.Lcid | ParamFlag.Retval)) hidden++;
      if (param.custom.length > 0) bits |= FuncBits.HasCustomData;
      if (param.flags & ParamFlag.HasDefault) {
        size += DescriptorSize.ParamDescEx;
        bits |= FuncBits.HasDefaults;
      }
    }
    if (func.custom.length > 0) bits |= FuncBits.HasCustomData;
    if (typeof func.entry === 'number') bits |= FuncBits.EntryIsOrdinal;
    bits |= (Math.min(hidden, 2) << FuncBits.HiddenParamsShift) | (next << FuncBits.NextShift);
    const vtable = (func.slot * this.pointerSize) | (size << 16);
    const words = [0, this.typeCode(returns), func.flags, vtable, bits, params.length | (func.optionalCount << 16)];
    const name = tables.memberName(func.name, owner, nameFlags);
    this.pushOptional(words, func, (bits & FuncBits.HasCustomData) !== 0);
    if (bits & FuncBits.HasDefaults) {
      for (const { defaultValue } of params) words.push(defaultValue ? tables.value(defaultValue) : NONE);
    }
    for (const param of params) {
      words.push(this.typeCode(param.type), param.name ? tables.name(param.name) : NONE, param.flags);
    }
    words[FuncRecord.Length] = (4 * words.length) | (index << 16);
    return { id: func.id, name, words };
  }

  /** The optional words, up to the last that says anything. */
  private pushOptional(words: number[], func: Func, hasCustomData: boolean): void {
    const { tables } = this;
    const { entry, helpString, helpContext, helpStringContext } = func;
    let last = -1;
    if (hasCustomData) last = FuncOptional.CustomData;
    else if (helpStringContext) last = FuncOptional.HelpStringContext;
    else if (entry !== undefined) last = FuncOptional.Entry;
    else if (helpString !== undefined) last = FuncOptional.HelpString;
    else if (helpContext) last = FuncOptional.HelpContext;
    else return;
    const end = words.length + last + 1;
    words.push(helpContext, tables.string(helpString), typeof entry === 'number' ? entry : tables.string(entry));
    words.push(NONE, NONE, helpStringContext, tables.custom(func.custom));
    words.length = end;
    if (hasCustomData) for (const param of func.params) words.push(tables.custom(param.custom));
  }

  /** midl.exe describes every type that a member names before it adds the member. */
  private describeTarget(desc: TypeDesc): void {
    const ref = innermostRef(desc);
    if (ref !== undefined) this.href(ref);
  }

  private typeCode(desc: TypeDesc): number {
    if (desc.kind === 'simple') return SIMPLE_TYPE | (this.passedAs(desc) << 16) | desc.vt;
    const entries = this.tables.segments[Segment.TypeDescs];
    const detail = desc.kind === 'user' ? this.href(desc.ref) : this.typeCode(desc.element);
    if (desc.kind === 'array') {
      const rank = desc.bounds.length;
      const bounds = desc.bounds.flatMap(({ count, lower }) => [count, lower]);
      const arrays = this.tables.segments[Segment.ArrayDescs];
      const array = arrays.words([detail, rank | ((rank * ArrayRecord.BoundSize) << 16), ...bounds]);
      return entries.words([Vt.CArray | (PassedAs.Nothing << 16), array]);
    }
    const known = this.typeDescs[desc.kind];
    let offset = known.get(detail);
    if (offset === undefined) {
      const vt = desc.kind === 'user' ? Vt.UserDefined : desc.kind === 'pointer' ? Vt.Pointer : Vt.SafeArray;
      offset = entries.words([vt | (this.passedAs(desc) << 16), detail]);
      known.set(detail, offset);
    }
    return offset;
  }

  private passedAs(desc: TypeDesc): number {
    switch (desc.kind) {
      case 'simple':
        if (desc.vt === Vt.LpStr || desc.vt === Vt.LpWStr) return PassedAs.Nothing;
        return desc.vt === Vt.Int ? Vt.I4 : desc.vt === Vt.UInt ? Vt.UI4 : desc.vt === Vt.Void ? Vt.Empty : desc.vt;
      case 'user': {
        const { kind } = typeof desc.ref === 'number' ? this.library.types[desc.ref] : desc.ref;
        return kind === TypeKind.Enum ? Vt.I4 : PassedAs.Deferred;
      }
      case 'array':
        return PassedAs.Nothing;
      default: {
        const element = this.passedAs(desc.element);
        if (element >= PassedAs.Nothing) return element;
        const wrapper = desc.kind === 'pointer' ? PassedAs.ReferenceTo : PassedAs.ArrayOf;
        return element & (wrapper | PassedAs.ReferenceTo) ? PassedAs.Nothing : element | wrapper;
      }
    }
  }
}

/** What oleaut32 allocates for the type beyond its first `TYPEDESC`. */
export function descriptorSize(desc: TypeDesc): number {
  if (desc.kind === 'simple' || desc.kind === 'user') return 0;
  const bounds = desc.kind === 'array' ? desc.bounds.length * DescriptorSize.ArrayBound : 0;
  return (bounds ? DescriptorSize.ArrayDesc + bounds : DescriptorSize.TypeDesc) + descriptorSize(desc.element);
}

/** For each function, the next with the same id. The last leads back to the first. */
function sameIdRings(funcs: readonly Func[]): number[] {
  const lasts = new Map<number, number>();
  const next: number[] = [];
  for (let index = 0; index < funcs.length; index++) {
    const last = lasts.get(funcs[index].id);
    next.push(last === undefined ? index : next[last]);
    if (last !== undefined) next[last] = index;
    lasts.set(funcs[index].id, index);
  }
  return next;
}
