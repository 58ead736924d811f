/** The standard definitions of `base/`, in the form that the build embeds. */
export interface Builtins {
  /** The text of each file, by its name in lower case. */
  readonly files: Readonly<Record<string, string>>;
  /** For each indexed file (the `.idl` ones and the headers that they import), itself and all that it imports, at any depth. */
  readonly closures: Readonly<Record<string, readonly string[]>>;
  /** JSON of a `BuiltinIndex`, sorted and one entry to a line, so that it can be searched without being parsed. */
  readonly index: string;
  /** The entries that differ on win32. */
  readonly win32Index: BuiltinIndex;
  /** JSON of the 32-bit words of each built-in type library, which is quick to unpack, by its name in lower case. */
  readonly libraries: Readonly<Record<string, string>>;
}

export type TextRange = readonly [start: number, length: number];

/** `Builtins` whose long texts are byte ranges of one file. */
export interface StoredBuiltins {
  readonly files: Readonly<Record<string, TextRange>>;
  readonly libraries: Readonly<Record<string, TextRange>>;
  readonly index: TextRange;
  /** Both are JSON. */
  readonly closures: TextRange;
  readonly win32Index: TextRange;
}

/** Where each name is declared: its file, the byte range of its statement, and any `#pragma pack`. A tag's key starts with a space. */
export type BuiltinIndex = Record<string, readonly [file: string, start: number, end: number, pack?: number]>;

/** Built-in files seem to lie in this folder. */
export const BUILTIN_DIR = '<built-in>';

/** Whether the text of a built-in file says, at the end of its first line, that its original has more. */
export function isPartial(text: string): boolean {
  return /^.*\(partial\)/.test(text);
}

export function tagKey(name: string): string {
  return ` ${name}`;
}

/** A binary search of `Builtins.index`. */
export function findEntry(index: string, key: string): BuiltinIndex[string] | undefined {
  let low = index.indexOf('\n');
  for (let high = index.lastIndexOf('\n'); low < high; ) {
    const start = index.lastIndexOf('\n', (low + high) >> 1);
    const keyEnd = index.indexOf('"', start + 2);
    const found = index.slice(start + 2, keyEnd);
    if (found === key) return JSON.parse(index.slice(keyEnd + 2, index.indexOf(']', keyEnd) + 1));
    if (found < key) low = index.indexOf('\n', keyEnd);
    else high = start;
  }
  return undefined;
}

/** The keys of `Builtins.index` that differ from a name at most in letter case. */
export function findSpellings(index: string, name: string): string[] {
  if (!/^\w+$/.test(name)) return [];
  return Array.from(index.matchAll(new RegExp(`\\n"(${name})"`, 'gi')), ([, key]) => key);
}
