/** Reads the NDR64 fragments out of a C file that midl.exe or midlc wrote, and compares procedures of two files. */

/** The numbers of a fragment in order, with the names of those that it points at, and the structs that hold them. */
interface Fragment {
  readonly structs: string;
  readonly values: readonly (bigint | string)[];
}

export interface Ndr64 {
  readonly fragments: ReadonlyMap<string, Fragment>;
  /** The fragment at each place of each interface's table. */
  readonly procedures: ReadonlyMap<string, string>;
}

const TYPEDEF = /typedef\s((?:(?!typedef).)*?)\s(__midl_frag\d+)_t;/gs;
const DEFINITION = /const __midl_frag\d+_t (__midl_frag\d+) =(.*?);\s*\n/gs;
const VALUE = /\/\*.*?\*\/|\(NDR64_\w+\)|(__midl_frag\d+)|(-?)(0x[\da-f]+|\d+)/gis;
const PLAIN_TYPE = /^(U?INT\d+|FORMAT(_CHAR|_UINT32)?)$/;

export function readNdr64(text: string): Ndr64 {
  const body = text.slice(text.lastIndexOf('ndr64types.h'));
  const structs = new Map<string, string>();
  for (const [, type, name] of body.matchAll(TYPEDEF)) {
    const names = Array.from(type.matchAll(/NDR64_(\w+)/g), (match) => match[1]);
    structs.set(name, names.filter((it) => !PLAIN_TYPE.test(it)).join(' '));
  }
  const fragments = new Map<string, Fragment>();
  for (const [, name, initializer] of body.matchAll(DEFINITION)) {
    const values = [...initializer.matchAll(VALUE)].flatMap<bigint | string>(
      ([, target, sign, digits]) => target ?? (digits ? BigInt.asUintN(64, BigInt(digits) * (sign ? -1n : 1n)) : []),
    );
    fragments.set(name, { structs: structs.get(name) ?? '', values });
  }
  const procedures = new Map<string, string>();
  for (const [, table, entries] of body.matchAll(/FormatInfoRef (\w+)_Ndr64ProcTable\[\] =\s*\{(.*?)\}/gs)) {
    for (const [index, entry] of entries.split(',').entries()) {
      const name = /__midl_frag\d+/.exec(entry)?.[0];
      if (name) procedures.set(`${table}[${index}]`, name);
    }
  }
  return { fragments, procedures };
}

/** The first difference between two fragments or all that they point at, whatever the fragments' numbers. */
export function fragmentDifference(ours: Ndr64, our: string, theirs: Ndr64, their: string): string | undefined {
  const pairs = new Set([`${our} ${their}`]);
  for (const pair of pairs) {
    const [a, b] = pair.split(' ').map((name, side) => [ours, theirs][side].fragments.get(name));
    if (!a || !b) return `${pair}: one is not defined`;
    if (a.structs !== b.structs) return `${pair}: ${a.structs} for ${b.structs}`;
    for (let i = 0; i < Math.max(a.values.length, b.values.length); i++) {
      const [x, y] = [a.values[i], b.values[i]];
      if (typeof x === 'string' && typeof y === 'string') pairs.add(`${x} ${y}`);
      else if (x !== y) return `${pair}: value ${i} of ${b.structs.split(' ')[0]} is ${x} for ${y}`;
    }
  }
  return undefined;
}
