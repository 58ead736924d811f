import { NULL_GUID } from '../../lexer/literals';
import { codePageOfLcid, decodeCodePage } from '../../source/code-pages';
import type { ByteReader } from '../bytes';
import {
  type ArrayBound,
  type CustomDatum,
  type ImportedLibrary,
  type ImportedType,
  NO_CUSTOM_DATA,
  SysKind,
  simpleType,
  type TypeDesc,
  TypeKind,
  type TypeRef,
  type Variant,
  Vt,
} from '../library';
import { MAX_TYPE_NESTING } from '../limits';
import { fixedSize, variantFromBits } from '../variants';
import {
  ArrayRecord,
  CustomRecord,
  DIRECTORY_ENTRY_SIZE,
  FileRecord,
  Header,
  IMPORT_BY_GUID,
  IMPORT_KIND_SHIFT,
  IMPORTED,
  ImportRecord,
  InlineValue,
  NameRecord,
  Segment,
  TypeRecord,
  VT_MASK,
} from './format';

/** What each object that is made costs against the reader's allowance. */
export const OBJECT_COST = 64;

/** Reads entries of the shared tables of an MSFT file, by their offsets or codes. */
export class TableReader {
  readonly typeCount: number;
  private readonly directory: number;
  private readonly codePage: number;
  /** By offset in the file. */
  private readonly texts = new Map<number, string>();
  private readonly files = new Map<number, ImportedLibrary>();
  private readonly imports = new Map<number, ImportedType>();

  constructor(
    private readonly data: ByteReader,
    hasHelpStringDll: boolean,
  ) {
    this.codePage = codePageOfLcid(data.u32(Header.TextLcid));
    this.typeCount = data.u32(Header.TypeCount);
    this.directory = Header.Size + (hasHelpStringDll ? 4 : 0) + 4 * this.typeCount;
    for (let segment = 0; segment <= Segment.CustomData; segment++) {
      const entry = this.directory + segment * DIRECTORY_ENTRY_SIZE;
      if (data.i32(entry + 4) !== 0) data.check(data.i32(entry), data.i32(entry + 4));
    }
  }

  /** The place in the file of `size` bytes of a segment. */
  at(segment: Segment, offset: number, size: number): number {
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

  name(offset: number): string {
    const length = this.data.u8(this.at(Segment.Names, offset, NameRecord.Text) + NameRecord.Length);
    return this.text(this.at(Segment.Names, offset + NameRecord.Text, length), length);
  }

  string(offset: number): string | undefined {
    if (offset < 0) return undefined;
    const length = this.data.u16(this.at(Segment.Strings, offset, 2));
    return this.text(this.at(Segment.Strings, offset + 2, length), length);
  }

  guid(offset: number): string | undefined {
    const guid = offset < 0 ? NULL_GUID : this.data.guid(this.at(Segment.Guids, offset, 16));
    return guid === NULL_GUID ? undefined : guid;
  }

  value(code: number): Variant {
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
  custom(first: number): readonly CustomDatum[] {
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

  ref(href: number): TypeRef {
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

  typeDesc(code: number, depth = 0): TypeDesc {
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
}
