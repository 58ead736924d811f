/** The PE image around the metadata (II.25). It has one section, no code and no imports. */
import { aligned, ByteReader, ByteWriter, damaged, decodeText } from './bytes';
import { MetadataError } from './metadata';

/** "MZ" and "PE" */
const DOS_SIGNATURE = 0x5a4d;
const PE_SIGNATURE = 0x4550;
const PE_OFFSET_AT = 0x3c;
const PE32 = 0x10b;
const PE32_PLUS = 0x20b;
/** Where the data directories start in the optional header of each. */
const DIRECTORIES_AT = { [PE32]: 96, [PE32_PLUS]: 112 } as const;
const DIRECTORY_SIZE = 8;
const DIRECTORY_COUNT = 16;
const CLI_DIRECTORY = 14;
const CLI_HEADER_SIZE = 72;
const SECTION_HEADER_SIZE = 40;

/** Enough of the metadata to hold the start of its version. */
const ROOT_START = 64;

const MACHINE_I386 = 0x14c;
/** Executable, 32-bit, DLL. */
const IMAGE_CHARACTERISTICS = 0x2102;
/** Dynamic base, no execution of data, no structured exceptions. */
const DLL_CHARACTERISTICS = 0x0540;
const SUBSYSTEM_CONSOLE = 3;
const IMAGE_BASE = 0x400000;
const SECTION_ALIGNMENT = 0x1000;
const FILE_ALIGNMENT = 0x200;
const RESERVE = 0x100000;
const COMMIT = 0x1000;
/** Code, readable. */
const SECTION_CHARACTERISTICS = 0x40000020;
const IL_ONLY = 0x1;

/** The bytes that start at the metadata root. */
export function metadataOfImage(bytes: Uint8Array): Uint8Array {
  const at = (offset: number): ByteReader => new ByteReader(bytes, 'the PE image', offset);
  if (bytes.length < 2 || at(0).u16() !== DOS_SIGNATURE) damaged('it is not a PE image');
  const header = at(at(PE_OFFSET_AT).u32());
  if (header.u32() !== PE_SIGNATURE) damaged('it is not a PE image');
  header.skip(2); // machine
  const sectionCount = header.u16();
  header.skip(12); // time and symbols
  const optionalSize = header.u16();
  header.skip(2); // characteristics
  const optional = header.at;
  const magic = header.u16();
  if (magic !== PE32 && magic !== PE32_PLUS) damaged('the PE image is of an unknown kind');

  const directory = (entry: ByteReader): ByteReader => {
    const [address, size] = [entry.u32(), entry.u32()];
    if (address === 0) damaged('the PE image has no metadata');
    for (let i = 0; i < sectionCount; i++) {
      const section = at(optional + optionalSize + i * SECTION_HEADER_SIZE);
      section.skip(12); // name and virtual size
      const [start, rawSize, rawStart] = [section.u32(), section.u32(), section.u32()];
      if (address < start || address >= start + rawSize) continue;
      const offset = at(rawStart + address - start).skip(size);
      return new ByteReader(bytes, 'the CLI header', offset, offset + size);
    }
    return damaged('the metadata lies in no section of the PE image');
  };
  const cli = directory(at(optional + DIRECTORIES_AT[magic] + CLI_DIRECTORY * DIRECTORY_SIZE));
  cli.skip(8); // size and runtime version
  const root = directory(cli);
  return bytes.subarray(root.at, root.end);
}

/** Whether it is a PE image with the Windows Runtime's metadata. A .NET assembly may hold a type library instead. */
export function isMetadataImage(bytes: Uint8Array): boolean {
  try {
    const root = metadataOfImage(bytes);
    return decodeText(root, 0, Math.min(root.length, ROOT_START)).includes('WindowsRuntime');
  } catch (thrown) {
    if (thrown instanceof MetadataError) return false;
    throw thrown;
  }
}

export function imageOfMetadata(metadata: Uint8Array): Uint8Array {
  const size = CLI_HEADER_SIZE + metadata.length;
  const rawSize = aligned(size, FILE_ALIGNMENT);
  const out = new ByteWriter();
  out.u16(DOS_SIGNATURE).zeros(PE_OFFSET_AT - out.length);
  out.u32(out.length + 4).u32(PE_SIGNATURE);
  out.u16(MACHINE_I386).u16(1).zeros(12); // one section; no time, no symbols
  out.u16(DIRECTORIES_AT[PE32] + DIRECTORY_COUNT * DIRECTORY_SIZE).u16(IMAGE_CHARACTERISTICS);

  out.u16(PE32).u8(11).u8(0); // linker version
  out.u32(rawSize).zeros(12); // size of code; no data, no entry point
  out.u32(SECTION_ALIGNMENT).u32(0); // bases of code and data
  out.u32(IMAGE_BASE).u32(SECTION_ALIGNMENT).u32(FILE_ALIGNMENT);
  out.u16(6).u16(2).u32(0).u16(6).u16(2).u32(0); // versions: the system and the subsystem are Windows 8's
  out.u32(SECTION_ALIGNMENT + aligned(size, SECTION_ALIGNMENT));
  out.u32(FILE_ALIGNMENT).u32(0); // size of headers; checksum
  out.u16(SUBSYSTEM_CONSOLE).u16(DLL_CHARACTERISTICS);
  out.u32(RESERVE).u32(COMMIT).u32(RESERVE).u32(COMMIT).u32(0); // stack, heap and loader flags
  out.u32(DIRECTORY_COUNT).zeros(CLI_DIRECTORY * DIRECTORY_SIZE);
  out.u32(SECTION_ALIGNMENT).u32(CLI_HEADER_SIZE).zeros(DIRECTORY_SIZE);

  out.text('.text\0\0\0').u32(size).u32(SECTION_ALIGNMENT).u32(rawSize).u32(FILE_ALIGNMENT);
  out.zeros(12).u32(SECTION_CHARACTERISTICS).align(FILE_ALIGNMENT); // no relocations, no line numbers

  out.u32(CLI_HEADER_SIZE).u16(2).u16(5); // runtime version
  out
    .u32(SECTION_ALIGNMENT + CLI_HEADER_SIZE)
    .u32(metadata.length)
    .u32(IL_ONLY);
  out.zeros(FILE_ALIGNMENT + CLI_HEADER_SIZE - out.length);
  return out.bytes(metadata).align(FILE_ALIGNMENT).toBytes();
}
