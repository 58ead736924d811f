/** Finds the TYPELIB resources of a PE file: a DLL, OCX, EXE or OLB, and most of the .tlb files that Windows ships. */
import type { ByteReader } from './bytes';

export const DOS_MAGIC = 0x5a4d;
const DOS_NEW_HEADER = 0x3c;
const PE_MAGIC = 0x4550;
const PE32_PLUS_MAGIC = 0x20b;

/** From the PE signature. */
const enum FileHeader {
  SectionCount = 6,
  OptionalHeaderSize = 20,
  Size = 24,
}

/** Where the optional header has the count of data directories, which they follow. */
const enum DirectoryCount {
  Pe32 = 92,
  Pe32Plus = 108,
}
const RESOURCE_DIRECTORY = 2;
const DATA_DIRECTORY_SIZE = 8;

const enum Section {
  VirtualAddress = 12,
  RawSize = 16,
  RawOffset = 20,
  Size = 40,
}

const enum ResourceTable {
  NamedCount = 12,
  NumberedCount = 14,
  Entries = 16,
  EntrySize = 8,
}

/** Set in an entry's first word where it is a name's offset, and in its second where it leads to another table. */
const INDIRECT = 0x80000000;
const RESOURCE_TYPE = 'TYPELIB';

interface Entry {
  readonly key: number;
  readonly target: number;
}

/** The readers of each library's bytes by resource number, in the file's order. */
export function typelibResources(data: ByteReader): Map<number, () => Uint8Array> {
  const header = data.u32(DOS_NEW_HEADER);
  const found = new Map<number, () => Uint8Array>();
  if (data.u32(header) !== PE_MAGIC) return found;
  const optional = header + FileHeader.Size;
  const count = optional + (data.u16(optional) === PE32_PLUS_MAGIC ? DirectoryCount.Pe32Plus : DirectoryCount.Pe32);
  const address =
    data.u32(count) > RESOURCE_DIRECTORY ? data.u32(count + 4 + RESOURCE_DIRECTORY * DATA_DIRECTORY_SIZE) : 0;
  if (address === 0) return found;

  const sections = optional + data.u16(header + FileHeader.OptionalHeaderSize);
  const fileOffset = (rva: number): number => {
    for (let i = 0; i < data.u16(header + FileHeader.SectionCount); i++) {
      const section = sections + i * Section.Size;
      const inside = rva - data.u32(section + Section.VirtualAddress);
      if (inside >= 0 && inside < data.u32(section + Section.RawSize)) {
        return data.u32(section + Section.RawOffset) + inside;
      }
    }
    return data.corrupt('a resource lies in no section');
  };
  const root = fileOffset(address);
  const entries = (offset: number): Entry[] => {
    const table = root + (offset & ~INDIRECT);
    const length = data.u16(table + ResourceTable.NamedCount) + data.u16(table + ResourceTable.NumberedCount);
    return Array.from({ length }, (_, i) => {
      const entry = table + ResourceTable.Entries + i * ResourceTable.EntrySize;
      return { key: data.i32(entry), target: data.i32(entry + 4) };
    });
  };
  const isTypelib = ({ key }: Entry): boolean => {
    const name = root + (key & ~INDIRECT);
    if (key >= 0 || data.u16(name) !== RESOURCE_TYPE.length) return false;
    return [...RESOURCE_TYPE].every((letter, i) => data.u16(name + 2 + 2 * i) === letter.charCodeAt(0));
  };

  // The levels are type, name and language.
  const type = entries(0).find(isTypelib);
  for (const { key, target } of type ? entries(type.target) : []) {
    if (key < 0) continue;
    found.set(key, () => {
      const language = entries(target)[0] ?? data.corrupt('a resource has no data');
      const leaf = root + language.target;
      return data.slice(fileOffset(data.u32(leaf)), data.u32(leaf + 4));
    });
  }
  return found;
}
