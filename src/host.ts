/** All that the compiler knows of the world. Paths use `/`, and relative ones start at the current folder. */
export interface Host {
  /** The bytes of a file, or `undefined` if there is no such file. May throw if there is one that cannot be read. */
  readFile(path: string): Uint8Array | undefined;
  /** The names in a folder, or `undefined` if there is none. Without it, names must match in letter case. */
  readDirectory?(path: string): readonly string[] | undefined;
  /** One name for all the paths of an existing file, so that it is imported once. By default, the path itself. */
  realPath?(path: string): string;
}
