/** Writes a library as oleaut32 does for midl.exe, down to the order of the entries in each table. */
import { type Library, pointerSizeOf, TypeFlag, type TypeInfo, TypeKind, type TypeRef } from '../library';
import { SegmentBuffer } from './buffer';
import {
  DEFAULT_LCID,
  DIRECTORY_ENTRY_SIZE,
  DIRECTORY_MARK,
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
  NONE,
  OWNER_LIBRARY,
  Segment,
  TypeRecord,
} from './format';
import { MemberBlocks } from './member-block';
import { Tables } from './tables';
import { descriptorSize, TypeCodes } from './type-codes';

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

/**
 * A type's entries join the tables at the point where it is first named. Past this many types within one another, they
 * join later instead, which spares the stack and changes nothing that a reader sees.
 */
const MAX_DESCENT = 200;

export function writeMsft(library: Library): Uint8Array {
  return new Writer(library).write();
}

class Writer {
  private readonly tables: Tables;
  private readonly pointerSize: number;
  private readonly begun: Uint8Array;
  private readonly members: MemberBlocks;
  private readonly codes: TypeCodes;
  private descent = 0;

  constructor(private readonly library: Library) {
    this.tables = new Tables(library.lcid || DEFAULT_LCID);
    this.codes = new TypeCodes(library.types, this.tables, (ref) => this.href(ref));
    this.pointerSize = pointerSizeOf(library.sysKind);
    this.begun = new Uint8Array(library.types.length);
    this.members = new MemberBlocks(library.types, this.tables, this.codes, this.pointerSize);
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
    if (library.helpStringDll !== undefined) file.word(tables.string(library.helpStringDll));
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
    return file.bytes;
  }

  private appendBody(file: SegmentBuffer): void {
    const directory = file.length;
    for (let segment = 0; segment < Segment.Count; segment++) file.words([NONE, 0, NONE, DIRECTORY_MARK]);
    const firstType = file.length;
    const { bytes: blocks, starts } = this.members;
    file.resize(this.tables.segments.reduce((size, { length }) => size + length, file.length + blocks.length));
    for (const segment of FILE_ORDER) {
      const bytes = this.tables.segments[segment].contents();
      if (bytes.length === 0) continue;
      const entry = directory + segment * DIRECTORY_ENTRY_SIZE;
      file.setI32(entry, file.append(bytes));
      file.setI32(entry + 4, bytes.length);
    }
    const firstBlock = file.append(blocks);
    for (let index = 0; index < starts.length; index++) {
      file.setI32(firstType + index * TypeRecord.Size + TypeRecord.Members, firstBlock + starts[index]);
    }
  }

  private href(ref: TypeRef): number {
    if (typeof ref !== 'number') return this.tables.importedType(ref);
    if (this.descent < MAX_DESCENT) this.writeType(ref);
    return ref * TypeRecord.Size;
  }

  private writeType(index: number): void {
    if (this.begun[index]) return;
    this.begun[index] = 1;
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
    this.members.write(index, at);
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
    if (type.aliased) {
      this.codes.describeTarget(type.aliased);
      return this.codes.of(type.aliased);
    }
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
}
