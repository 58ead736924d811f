/** A `.res` file, which a linker takes as it is: a list of resources, each a header and its data. */

export interface Resource {
  readonly type: string;
  /** A number from 1 to 65535, or a name. */
  readonly name: number | string;
  readonly data: Uint8Array;
}

/** In place of a name, this word says that a number follows. */
const ORDINAL = 0xffff;
/** The sizes of the data and of the header. */
const HEAD_BYTES = 8;
/** The data's version, the memory flags, the language, a version and the characteristics, all of which may be zero. */
const TAIL_BYTES = 16;

export function isResourceFile(path: string | undefined): path is string {
  return path !== undefined && /\.res$/i.test(path);
}

function aligned(size: number): number {
  return (size + 3) & ~3;
}

/** Windows looks names up in upper case. */
function words(name: number | string): number[] {
  if (typeof name === 'number') return [ORDINAL, name];
  const upper = name.toUpperCase();
  return [...Array.from({ length: upper.length }, (_, i) => upper.charCodeAt(i)), 0];
}

export function writeResources(resources: readonly Resource[]): Uint8Array {
  // An empty resource comes first, to tell the file from a 16-bit one.
  const entries = [{ type: 0, name: 0, data: new Uint8Array(0) }, ...resources].map(({ type, name, data }) => {
    const names = [...words(type), ...words(name)];
    return { names, data, headerSize: aligned(HEAD_BYTES + 2 * names.length) + TAIL_BYTES };
  });
  const bytes = new Uint8Array(entries.reduce((sum, it) => sum + it.headerSize + aligned(it.data.length), 0));
  const view = new DataView(bytes.buffer);
  let at = 0;
  for (const { names, data, headerSize } of entries) {
    view.setUint32(at, data.length, true);
    view.setUint32(at + 4, headerSize, true);
    for (const [i, word] of names.entries()) view.setUint16(at + HEAD_BYTES + 2 * i, word, true);
    bytes.set(data, at + headerSize);
    at += headerSize + aligned(data.length);
  }
  return bytes;
}
