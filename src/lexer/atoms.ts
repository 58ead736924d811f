/** Atoms number the distinct texts of a run. There is at most one string for each, made when it is asked for. */
import { Buffer } from 'node:buffer';
import { MODIFIERS } from './modifiers';
import { FIXED_TEXTS, FLAG_BITS, Flag, Kind, Tok } from './tokens';

const SLOT_SPREAD = 0x9e3779b1;

/** Room that is never written to costs nothing, so these suit a large file. */
const FIRST_ATOMS = 1 << 15;
const FIRST_POOL = 1 << 20;

export class Atoms {
  /** From here on, no atom is a keyword or a modifier. */
  readonly firstPlain: number;
  /** The `Kind` of each. */
  kinds = new Uint8Array(FIRST_ATOMS);
  private readonly texts: (string | undefined)[] = [''];
  /** The bytes of all texts. */
  private pool = Buffer.allocUnsafeSlow(FIRST_POOL);
  /** For each atom, its hash and the end of its bytes in turn. */
  private entries = new Int32Array(2 * FIRST_ATOMS);
  /** Atoms by their hash, with open addressing. It grows at once, or the engine would take it for a constant. */
  private slots = new Int32Array(1 << 8);
  private slotShift = 32 - 8;
  private readonly keys = new Set<number>();
  private readonly shortText = new Uint8Array(32);

  constructor() {
    for (const text of FIXED_TEXTS.join(' ').split(' ')) {
      this.internText(text, this.texts.length < Tok.Void ? Kind.Punctuator : Kind.Word);
    }
    for (const word of MODIFIERS.keys()) this.internText(word, Kind.Word);
    this.firstPlain = this.texts.length;
  }

  text(atom: number): string {
    return this.texts[atom] ?? this.decode(atom);
  }

  /** The text as the engine's own copy, which it compares with a literal by address. Property keys are such copies. */
  key(atom: number): string {
    if (!this.keys.has(atom)) {
      this.keys.add(atom);
      this.texts[atom] = Object.keys({ [this.text(atom)]: 0 })[0];
    }
    return this.texts[atom] as string;
  }

  private decode(atom: number): string {
    const text = this.pool.toString('utf8', this.entries[2 * atom - 1], this.entries[2 * atom + 1]);
    this.texts[atom] = text;
    return text;
  }

  /** `text` is ASCII. */
  internText(text: string, kind: Kind): number {
    const bytes = text.length <= this.shortText.length ? this.shortText : new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const atom = this.internBytes(bytes, 0, text.length, kind);
    this.texts[atom] ??= text;
    return atom;
  }

  internBytes(bytes: Uint8Array, start: number, end: number, kind: Kind): number {
    let hash = 0;
    for (let i = start; i < end; i++) hash = ((hash << 5) - hash + bytes[i]) | 0;
    return this.intern(bytes, start, end, hash, kind);
  }

  /** `hash` is that of `internBytes`. */
  intern(bytes: Uint8Array, start: number, end: number, hash: number, kind: Kind): number {
    const { slots, pool, entries } = this;
    const mask = slots.length - 1;
    for (let slot = Math.imul(hash, SLOT_SPREAD) >>> this.slotShift; ; slot = (slot + 1) & mask) {
      const atom = slots[slot];
      if (atom === 0) return this.add(bytes, start, end, hash, kind, slot);
      if (entries[2 * atom] !== hash) continue;
      let at = entries[2 * atom - 1];
      if (entries[2 * atom + 1] - at !== end - start) continue;
      let i = start;
      while (i < end && pool[at] === bytes[i]) {
        at++;
        i++;
      }
      if (i === end) return atom;
    }
  }

  private add(bytes: Uint8Array, start: number, end: number, hash: number, kind: Kind, slot: number): number {
    const atom = this.texts.push(undefined) - 1;
    let at = this.entries[2 * atom - 1];
    if (atom === this.kinds.length || at + end - start > this.pool.length) this.makeRoom(atom, at + end - start);
    const { pool } = this;
    for (let i = start; i < end; i++) pool[at++] = bytes[i];
    this.kinds[atom] = kind;
    this.entries[2 * atom] = hash;
    this.entries[2 * atom + 1] = at;
    this.slots[slot] = atom;
    if (2 * atom > this.slots.length) this.spread();
    return atom;
  }

  private makeRoom(atom: number, poolEnd: number): void {
    if (poolEnd > this.pool.length) this.pool = moved(this.pool, Buffer.allocUnsafeSlow(4 * poolEnd));
    if (atom < this.kinds.length) return;
    this.entries = moved(this.entries, new Int32Array(2 * 4 * atom));
    this.kinds = moved(this.kinds, new Uint8Array(4 * atom));
  }

  private spread(): void {
    const { entries } = this;
    const slots = new Int32Array(this.slots.length * 4);
    const shift = this.slotShift - 2;
    for (let atom = this.texts.length - 1; atom > 0; atom--) {
      let slot = Math.imul(entries[2 * atom], SLOT_SPREAD) >>> shift;
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = atom;
    }
    this.slots = slots;
    this.slotShift = shift;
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

function moved<T extends Uint8Array | Int32Array>(from: T, to: T): T {
  to.set(from);
  return to;
}
