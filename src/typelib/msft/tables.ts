/** The shared tables of an MSFT file. Each method returns the offset or code of an entry, which it adds if need be. */
import { codePageOfLcid, encodeCodePage } from '../../source/code-pages';
import { GUID_SIZE, guidBytes } from '../bytes';
import { type CustomDatum, type ImportedLibrary, type ImportedType, type Variant, Vt } from '../library';
import { NameHasher } from '../name-hash';
import { bitsOfVariant, fixedSize } from '../variants';
import { SegmentBuffer } from './buffer';
import {
  GUID_BUCKETS,
  IMPORT_BY_GUID,
  IMPORT_KIND_SHIFT,
  IMPORTED,
  ImportRecord,
  InlineValue,
  MIN_STRING_RECORD,
  NAME_BUCKETS,
  NameFlag,
  NameRecord,
  NONE,
  OWNER_IMPORTED_FILE,
  Segment,
} from './format';

export class Tables {
  readonly segments = Array.from({ length: Segment.Count }, () => new SegmentBuffer());
  nameBytes = 0;
  private readonly names = new Map<string, number>();
  private readonly strings = new Map<string, number>();
  private readonly guids = new Map<string, number>();
  private readonly values = new Map<string, number>();
  private readonly files = new Map<string, number>();
  private readonly imports = new Map<string, number>();
  private readonly importsSeen = new Map<ImportedType, number>();
  private readonly codePage: number;
  private readonly hasher: NameHasher;

  constructor(lcid: number) {
    this.codePage = codePageOfLcid(lcid);
    this.hasher = new NameHasher(lcid);
    this.segments[Segment.GuidBuckets].words(new Array<number>(GUID_BUCKETS).fill(NONE));
    this.segments[Segment.NameBuckets].words(new Array<number>(NAME_BUCKETS).fill(NONE));
  }

  get nameCount(): number {
    return this.names.size;
  }

  name(text: string): number {
    return this.names.get(text) ?? this.addName(text);
  }

  private addName(text: string): number {
    const names = this.segments[Segment.Names];
    const offset = names.reserve(NameRecord.Text);
    const length = this.text(names, text);
    const hash = this.hasher.hash(names.bytes, offset + NameRecord.Text, names.length);
    names.pad();
    names.setI32(offset + NameRecord.Owner, NONE);
    names.setI32(offset + NameRecord.Next, this.link(Segment.NameBuckets, hash % NAME_BUCKETS, offset));
    names.bytes[offset + NameRecord.Length] = length;
    names.setU16(offset + NameRecord.Hash, hash);
    this.names.set(text, offset);
    this.nameBytes += length;
    return offset;
  }

  typeName(text: string, owner: number): number {
    const offset = this.name(text);
    const names = this.segments[Segment.Names];
    names.setI32(offset + NameRecord.Owner, owner);
    names.bytes[offset + NameRecord.Flags] = NameFlag.Type | NameFlag.Unique | NameFlag.Global;
    return offset;
  }

  /** `flags` are those that the name has if no other type uses it. */
  memberName(text: string, owner: number, flags: number): number {
    const offset = this.name(text);
    const names = this.segments[Segment.Names];
    const at = offset + NameRecord.Flags;
    const first = names.i32(offset + NameRecord.Owner);
    if (first === NONE || first === owner) {
      names.setI32(offset + NameRecord.Owner, owner);
      names.bytes[at] |= flags;
    } else names.bytes[at] = (names.bytes[at] | flags) & ~NameFlag.Unique;
    return offset;
  }

  string(text: string | undefined): number {
    if (text === undefined) return NONE;
    let offset = this.strings.get(text);
    if (offset !== undefined) return offset;
    const strings = this.segments[Segment.Strings];
    offset = strings.reserve(2);
    strings.setU16(offset, this.text(strings, text));
    strings.pad(offset + MIN_STRING_RECORD);
    this.strings.set(text, offset);
    return offset;
  }

  /** A lookup finds one entry for a GUID, so a second owner gets an entry of its own only where it must. */
  guid(text: string, owner: number): number {
    const known = this.guids.get(text);
    const guids = this.segments[Segment.Guids];
    if (known !== undefined) {
      const isType = owner >= 0 && (owner & OWNER_IMPORTED_FILE) === 0;
      if (isType && guids.i32(known + GUID_SIZE) === NONE) guids.setI32(known + GUID_SIZE, owner);
      return known;
    }
    const bytes = guidBytes(text);
    let hash = 0;
    for (let i = 0; i < GUID_SIZE; i += 2) hash ^= bytes[i];
    const offset = guids.append(bytes);
    guids.words([owner, this.link(Segment.GuidBuckets, hash % GUID_BUCKETS, offset)]);
    this.guids.set(text, offset);
    return offset;
  }

  value({ vt, value }: Variant): number {
    const size = fixedSize(vt) ?? 4;
    const bits = typeof value === 'number' && size <= 4 ? bitsOfVariant(vt, value) : undefined;
    if (bits !== undefined && bits <= InlineValue.BitsMask)
      return InlineValue.Flag | (vt << InlineValue.VtShift) | bits;
    const key = `${vt} ${typeof value} ${Object.is(value, -0) ? '-0' : value}`;
    let offset = this.values.get(key);
    if (offset !== undefined) return offset;
    const values = this.segments[Segment.Values];
    offset = values.reserve(2 + Math.max(size, 4));
    values.setU16(offset, vt);
    if (typeof value === 'bigint') values.setI64(offset + 2, value);
    else if (typeof value === 'string') values.setI32(offset + 2, this.text(values, value));
    else if (value !== null && (vt === Vt.R8 || vt === Vt.Date)) values.setF64(offset + 2, value);
    else values.setI32(offset + 2, bits ?? NONE);
    values.pad();
    this.values.set(key, offset);
    return offset;
  }

  custom(list: readonly CustomDatum[]): number {
    let head = NONE;
    for (const { guid, value } of list) {
      head = this.segments[Segment.CustomData].words([this.guid(guid, NONE), this.value(value), head]);
    }
    return head;
  }

  /** Its `HREFTYPE`. */
  importedType(type: ImportedType): number {
    let href = this.importsSeen.get(type);
    if (href !== undefined) return href;
    const file = this.importedFile(type.library);
    const key = `${file} ${type.key}`;
    href = this.imports.get(key);
    if (href === undefined) {
      const imports = this.segments[Segment.ImportedTypes];
      href = imports.length + IMPORTED;
      const flags = (type.kind << IMPORT_KIND_SHIFT) | (imports.length / ImportRecord.Size);
      if (typeof type.key === 'number') imports.words([flags, file, type.key]);
      else imports.words([flags | IMPORT_BY_GUID, file, this.guid(type.key, href)]);
      this.imports.set(key, href);
    }
    this.importsSeen.set(type, href);
    return href;
  }

  private importedFile({ file, guid, lcid, sysKind, major, minor }: ImportedLibrary): number {
    const key = `${guid} ${lcid} ${major} ${minor}`;
    let offset = this.files.get(key);
    if (offset !== undefined) return offset;
    const files = this.segments[Segment.ImportedFiles];
    offset = files.words([this.guid(guid, files.length + OWNER_IMPORTED_FILE), lcid, major | (minor << 16)]);
    const length = files.reserve(2);
    files.setU16(length, (this.text(files, file) << 2) | sysKind);
    files.pad();
    this.files.set(key, offset);
    return offset;
  }

  /** Puts `offset` at the head of a bucket, and returns what was there. */
  private link(segment: Segment, bucket: number, offset: number): number {
    const buckets = this.segments[segment];
    const next = buckets.i32(4 * bucket);
    buckets.setI32(4 * bucket, offset);
    return next;
  }

  /** Appends the text, and returns its length in bytes. */
  private text(buffer: SegmentBuffer, text: string): number {
    const start = buffer.reserve(text.length);
    const { bytes } = buffer;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= 0x80) {
        buffer.length = start;
        buffer.append(encodeCodePage(text, this.codePage));
        break;
      }
      bytes[start + i] = code;
    }
    return buffer.length - start;
  }
}
