/** Atoms number the distinct texts of a run. There is at most one string for each, made when it is asked for. */
import type { Pos } from '../source/positions';
import type { Expansions, MacroStep } from '../source/source-map';
import { Kernel } from './kernel';
import { MODIFIERS } from './modifiers';
import { FLAG_BITS, Flag, Kind, PUNCTUATORS, WORDS } from './tokens';

const PAGE_BITS = 6;
const PAGE_MASK = (1 << PAGE_BITS) - 1;
const NO_TEXTS: (string | undefined)[] = Array(1 << PAGE_BITS).fill(undefined);

/** They also explain the positions within macros, whose names are atoms. */
export class Atoms implements Expansions {
  readonly kernel = new Kernel();
  /** From here on, no atom is a keyword or a modifier. */
  readonly firstPlain: number;
  /** In pages, since a run asks for few of its imports' atoms, and a map is several times slower. */
  private readonly texts: (string | undefined)[][] = [];
  private readonly keys = new Map<number, string>();

  constructor() {
    const { kernel } = this;
    kernel.exports.internWords(kernel.put(PUNCTUATORS), Kind.Punctuator);
    this.firstPlain = kernel.exports.internWords(kernel.put([...WORDS, ...MODIFIERS.keys()].join(' ')), Kind.Word);
  }

  /** The `Kind` of each, until the next is added. */
  get kinds(): Uint8Array {
    const { exports } = this.kernel;
    return new Uint8Array(exports.memory.buffer, exports.atomKinds() >>> 0);
  }

  text(atom: number): string {
    return this.texts[atom >> PAGE_BITS]?.[atom & PAGE_MASK] ?? this.decode(atom);
  }

  /** The text as the engine's own copy, which it compares with a literal by address. Property keys are such copies. */
  key(atom: number): string {
    let key = this.keys.get(atom);
    if (key === undefined) {
      key = Object.keys({ [this.text(atom)]: 0 })[0];
      this.keys.set(atom, key);
    }
    return key;
  }

  private decode(atom: number): string {
    const { exports, bytes } = this.kernel;
    const start = exports.atomStart(atom) >>> 0;
    const text = bytes.toString(undefined, start, start + exports.atomLength(atom));
    const { texts } = this;
    while (texts.length <= atom >> PAGE_BITS) texts.push(NO_TEXTS);
    if (texts[atom >> PAGE_BITS] === NO_TEXTS) texts[atom >> PAGE_BITS] = NO_TEXTS.slice();
    texts[atom >> PAGE_BITS][atom & PAGE_MASK] = text;
    return text;
  }

  internText(text: string, kind: Kind): number {
    return this.kernel.exports.internText(this.kernel.put(text), kind);
  }

  /** 0 if the text is no atom. */
  find(text: string): number {
    return this.kernel.exports.findText(this.kernel.put(text));
  }

  /** The texts that differ from an ASCII one at most in letter case. */
  spellings(text: string): string[] {
    const { kernel } = this;
    const alike = Array.from(kernel.integers(kernel.exports.atomsAlike(kernel.put(text))), (atom) => this.text(atom));
    return alike.filter((other) => other.toLowerCase() === text.toLowerCase());
  }

  /** Whether a token after a closing brace starts with `prefix`. */
  followsBrace(tokens: Int32Array, prefix: string): boolean {
    return this.kernel.exports.followsBrace(tokens.byteOffset, this.kernel.put(prefix)) === 1;
  }

  /** The tokens of a text, as it stands, whose first byte has the position `base`. They last until the next call. */
  scan(bytes: Uint8Array, base: Pos): Int32Array {
    const { kernel } = this;
    return kernel.integers(kernel.exports.scanText(kernel.put(bytes), base));
  }

  get expansionCount(): number {
    return this.kernel.exports.expansionCount();
  }

  callOf(pos: Pos): Pos {
    return this.kernel.exports.expansionCall(pos);
  }

  stepOf(pos: Pos): MacroStep {
    const { exports } = this.kernel;
    return { name: this.text(exports.expansionAtom(pos)), pos: exports.expansionOrigin(pos) };
  }

  /** The tokens from `start` to `end` of a list, with one space wherever the source had any. */
  spell(list: Int32Array, start: number, end: number): string {
    let text = '';
    for (let i = start; i < end; i += 2) {
      if (i > start && list[i] & (Flag.Space | Flag.LineStart)) text += ' ';
      text += this.text(list[i] >> FLAG_BITS);
    }
    return text;
  }
}
