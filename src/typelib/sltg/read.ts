/** The container, the directory and the text of an SLTG file. `type-block.ts` reads each type. */

import { NULL_GUID } from '../../lexer/literals';
import { codePageOfLcid, decodeCodePage } from '../../source/code-pages';
import { type ByteReader, GUID_SIZE } from '../bytes';
import {
  type ImportedLibrary,
  type LibraryHeader,
  NO_CUSTOM_DATA,
  type OpenLibrary,
  SysKind,
  TypeFlag,
  type TypeInfo,
  TypeKind,
  type TypeRef,
  type TypeSummary,
} from '../library';
import {
  BlockEntry,
  DIRECTORY_BLOCK,
  DIRECTORY_MAGIC,
  FileHeader,
  HUFFMAN_BRANCH,
  HUFFMAN_BRANCH_SIZE,
  NAME_HASH_SIZE,
  NAME_PROLOGUE_MARK,
  NAME_PROLOGUE_SIZE,
  NEUTRAL_LOCALE,
  NONE,
  TYPE_HASH_SIZE,
} from './format';
import { type SltgContext, TypeBlock, typeFlagsAt } from './type-block';

/** A type's entry in the directory. */
interface TypeEntry {
  readonly block: string;
  readonly name: number;
  readonly helpString: number | undefined;
  readonly helpContext: number;
  readonly guid: string;
  readonly kind: TypeKind;
}

const LIBRARY_MONIKER =
  /^\*\\G\{([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})\}#([\da-f]+)\.([\da-f]+)#([\da-f]+)#([^#]*)/i;

export class SltgReader implements OpenLibrary, SltgContext {
  readonly header: LibraryHeader;
  readonly dispatch: TypeRef | undefined;
  readonly unread: string | undefined;
  readonly names: string[];
  private readonly summaries: TypeSummary[];
  private readonly types: TypeInfo[];
  private readonly libraries = new Map<number, ImportedLibrary>();
  private readonly codePage: number;
  private readonly nameTable: number;
  private readonly helpTree: number;
  private cursor = 0;

  constructor(readonly data: ByteReader) {
    const blocks = this.readBlocks();
    const blockAt = (name: string): number => blocks.get(name) ?? data.corrupt('a block is missing');
    const directory = blockAt(DIRECTORY_BLOCK);
    this.cursor = directory;
    if (this.word() !== DIRECTORY_MAGIC) data.corrupt('its directory has the wrong signature');
    this.word();
    const name = this.word();
    this.counted();
    const helpString = this.counted();
    const helpFile = this.counted();
    const helpContext = data.u32(this.take(4));
    const sysKind: SysKind = this.word();
    if (sysKind > SysKind.Mac) data.corrupt('it is for an unknown platform');
    const lcid = this.word();
    const isNeutral = (data.u32(this.take(4)) & NEUTRAL_LOCALE) !== 0;
    const [flags, major, minor] = [this.word(), this.word(), this.word()];
    const guid = data.guid(this.take(GUID_SIZE));
    this.take(TYPE_HASH_SIZE);
    const entries = Array.from({ length: this.word() }, () => this.readEntry());
    const nameTable = directory + data.u32(this.take(4));
    this.nameTable = nameTable + NAME_HASH_SIZE + (data.u16(nameTable) === NAME_PROLOGUE_MARK ? NAME_PROLOGUE_SIZE : 0);
    // The length of the longest help string, and that of the tree.
    this.take(2 + 4);
    this.helpTree = this.cursor;
    this.codePage = codePageOfLcid(lcid);
    this.header = {
      name: this.name(name),
      guid,
      lcid: isNeutral ? 0 : lcid,
      sysKind,
      major,
      minor,
      flags,
      helpFile: helpFile && this.decode(helpFile),
      helpStringDll: undefined,
      helpString: helpString && this.decode(helpString),
      helpContext,
      helpStringContext: 0,
      custom: NO_CUSTOM_DATA,
    };
    this.summaries = entries.map(({ kind, name, guid, block }) => {
      const isDual = kind === TypeKind.Dispatch && (typeFlagsAt(data, blockAt(block)) & TypeFlag.Dual) !== 0;
      const named = { name: this.name(name), guid: guid === NULL_GUID ? undefined : guid };
      return { kind: isDual ? TypeKind.Interface : kind, ...named, isDual };
    });
    this.names = this.summaries.map((summary) => summary.name);
    let dispatch: TypeRef | undefined;
    this.types = entries.map((entry, index) => {
      const type = new TypeBlock(this, blockAt(entry.block)).read(this.summaries[index]);
      type.helpString = entry.helpString === undefined ? undefined : this.helpString(entry.helpString);
      type.helpContext = entry.helpContext;
      // A dispinterface lists IDispatch first, and then any interface that it wraps.
      const first = type.kind === TypeKind.Dispatch ? type.implemented.shift() : undefined;
      dispatch ??= first?.ref;
      return type;
    });
    this.dispatch = dispatch;
    const hasEntries = this.types.some((type) => type.kind === TypeKind.Module && type.funcs.length > 0);
    const unread = [hasEntries && 'DLL names and entry points', helpFile && "members' help contexts"];
    this.unread = unread.filter((it) => it).join(' and ') || undefined;
  }

  summaryAt(index: number): TypeSummary {
    return this.summaries[index];
  }

  typeAt(index: number): TypeInfo {
    return this.types[index];
  }

  decode(bytes: Uint8Array): string {
    this.data.spend(bytes.length);
    return decodeCodePage(bytes, this.codePage);
  }

  name(offset: number): string {
    return this.decode(this.terminated(this.nameTable + offset));
  }

  helpString(start: number): string {
    const { data, helpTree } = this;
    const words: string[] = [];
    for (let bit = 0; ; ) {
      let node = helpTree;
      for (; data.u8(node) === HUFFMAN_BRANCH; bit++) {
        data.spend(1);
        const isOne = data.u8(start + (bit >> 3)) & (0x80 >> (bit & 7));
        node = isOne ? node + HUFFMAN_BRANCH_SIZE : helpTree + ((data.u8(node + 1) << 8) | data.u8(node + 2));
      }
      const word = this.terminated(node + 1);
      if (word.length === 0) return words.join(' ');
      data.spend(16);
      words.push(this.decode(word));
    }
  }

  importedLibrary(nameOffset: number): ImportedLibrary {
    let library = this.libraries.get(nameOffset);
    if (!library) {
      const match = LIBRARY_MONIKER.exec(this.name(nameOffset)) ?? this.data.corrupt('an import has a bad name');
      const [major, minor, lcid] = match.slice(2, 5).map((digits) => Number.parseInt(digits, 16) & 0xffff);
      // The path is that of the machine that made the library.
      const file = match[5].slice(match[5].search(/[^\\/]*(?:\\\d+)?$/));
      library = { file, guid: match[1].toLowerCase(), lcid, sysKind: this.header.sysKind, major, minor };
      this.libraries.set(nameOffset, library);
    }
    return library;
  }

  /** Where each block starts, by name. */
  private readBlocks(): Map<string, number> {
    const { data } = this;
    const count = data.u16(FileHeader.BlockCount) - 1;
    const index = FileHeader.Size + count * BlockEntry.Size;
    let start = index + data.u16(FileHeader.IndexSize) + data.u16(FileHeader.PaddingSize);
    const blocks = new Map<string, number>();
    for (let number = data.u16(FileHeader.FirstBlock), seen = 0; number !== 0; seen++) {
      if (number > count || seen === count) data.corrupt('its chain of blocks is broken');
      const entry = FileHeader.Size + (number - 1) * BlockEntry.Size;
      const length = data.u32(entry + BlockEntry.Length);
      blocks.set(blockName(this.terminated(index + data.u16(entry + BlockEntry.Name))), data.check(start, length));
      start += length;
      number = data.u16(entry + BlockEntry.Next);
    }
    return blocks;
  }

  private readEntry(): TypeEntry {
    const { data } = this;
    const block = blockName(this.counted() ?? data.corrupt('a type has no block'));
    this.counted();
    this.word();
    const name = this.word();
    const helpLength = this.word();
    const helpString = this.take(helpLength);
    this.word();
    const helpContext = data.u32(this.take(4));
    this.word();
    const guid = data.guid(this.take(GUID_SIZE));
    const kind: TypeKind = this.word();
    if (kind > TypeKind.Union) data.corrupt('a type is of an unknown kind');
    return { block, name, helpString: helpLength > 0 ? helpString : undefined, helpContext, guid, kind };
  }

  private terminated(start: number): Uint8Array {
    const end = this.data.bytes.indexOf(0, this.data.check(start, 1));
    const bytes = this.data.slice(start, end - start);
    this.data.spend(bytes.length);
    return bytes;
  }

  private take(size: number): number {
    const start = this.data.check(this.cursor, size);
    this.cursor += size;
    return start;
  }

  private word(): number {
    return this.data.u16(this.take(2));
  }

  private counted(): Uint8Array | undefined {
    const length = this.word();
    return length === NONE ? undefined : this.data.slice(this.take(length), length);
  }
}

function blockName(bytes: Uint8Array): string {
  return decodeCodePage(bytes, codePageOfLcid(0));
}
