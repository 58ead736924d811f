/** Seeded damage to a type library, and what the readers must do with it. */
import { builtins } from '#builtins';
import { compileFile } from '../../src/compile';
import { defaultOptions, type Options } from '../../src/options';
import { Session } from '../../src/session';
import { decompileFile } from '../../src/typelib/decompile';

const EDGE_WORDS = [0, 1, -1, -2, 0x7fffffff, 0x80000000, 0xffff, 0xfffe, 0x64, 0x1d, 0x1a, 0x8000, 0x10000];

/** xorshift32: a number below `bound`. */
function generator(seed: number): (bound: number) => number {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}

export function mutate(original: Uint8Array, seed: number): Uint8Array {
  const below = generator(seed);
  if (below(8) === 0) return original.slice(0, below(original.length));
  const bytes = original.slice();
  const view = new DataView(bytes.buffer);
  for (let count = 1 + below(4); count > 0; count--) {
    const at = below(bytes.length - 4) & ~below(4);
    const kind = below(5);
    if (kind === 0) bytes[at] ^= 1 << below(8);
    else if (kind === 1) bytes[at] = below(256);
    else if (kind === 2) view.setInt32(at, EDGE_WORDS[below(EDGE_WORDS.length)], true);
    else if (kind === 3) view.setUint16(at, EDGE_WORDS[below(EDGE_WORDS.length)], true);
    // Another word of the file is often a valid offset, which makes loops.
    else view.setInt32(at, view.getInt32(below(bytes.length - 4) & ~3, true), true);
  }
  return bytes;
}

export type Outcome = 'refused' | 'printed' | 'compiled';

/**
 * Decompiles the bytes, compiles what that prints, and compiles a file that imports them and uses each of `names`. Only
 * a fault in midlc makes this throw.
 */
export function exercise(bytes: Uint8Array, names: readonly string[]): Outcome {
  const files = new Map([['x.tlb', bytes]]);
  const options: Options = { ...defaultOptions, emit: new Set(['header', 'tlb']) };
  const session = new Session({ readFile: (path) => files.get(path) }, options, builtins);
  const compiles = (name: string, text: string): boolean => {
    files.set(name, new TextEncoder().encode(text));
    return compileFile(session, name).ok;
  };
  const uses = names.map((name, i) => `typedef [public] ${name} *Use${i}; struct Holds${i} { ${name} *it; };`);
  compiles(
    'user.idl',
    `[uuid(00000000-0000-0000-0000-000000000001)] library User { importlib("x.tlb"); ${uses.join(' ')} }`,
  );
  const { text, diagnostics } = decompileFile(session, 'x.tlb');
  if (text !== undefined) return compiles('x2.idl', text) ? 'compiled' : 'printed';
  if (diagnostics.errorCount !== 1) throw new Error('a refusal must come with one error');
  return 'refused';
}
