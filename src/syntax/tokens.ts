/**
 * A token is an integer: the atom of its text, shifted over three flags. Atoms number the distinct texts of a run, so
 * there is at most one string for each, made when it is asked for. A token list holds token and position in turn.
 */
import { Buffer } from 'node:buffer';
import { MODIFIERS } from './modifiers';

export const enum Flag {
  Space = 1,
  LineStart = 2,
  /** Met inside its own expansion, and so never to be expanded. */
  Painted = 4,
}

export const FLAG_BITS = 3;

/** The atoms that every run has, in the order of `FIXED_TEXTS`. */
export const enum Tok {
  End,
  LeftParen,
  RightParen,
  LeftBracket,
  RightBracket,
  LeftBrace,
  RightBrace,
  Comma,
  Semicolon,
  Question,
  Tilde,
  Colon,
  Dot,
  Star,
  Slash,
  Percent,
  Plus,
  Minus,
  Ampersand,
  Caret,
  Bar,
  Not,
  Assign,
  Less,
  Greater,
  Hash,
  ShiftLeft,
  ShiftRight,
  LessEqual,
  GreaterEqual,
  Equal,
  NotEqual,
  And,
  Or,
  Arrow,
  Paste,
  Charize,
  Increment,
  Decrement,
  Range,
  Ellipsis,
  /** Methods that a macro has given before. No text scans as this. */
  Repeat,
  // Reserved words.
  Void,
  Char,
  Short,
  Int,
  Long,
  Float,
  Double,
  Signed,
  Unsigned,
  Int8,
  Int16,
  Int32,
  Int64,
  Int3264,
  Const,
  Volatile,
  Struct,
  Union,
  Enum,
  Typedef,
  Extern,
  Static,
  Sizeof,
  Case,
  Switch,
  // Words that also serve as names.
  Boolean,
  Byte,
  Small,
  Hyper,
  WcharT,
  HandleT,
  ErrorStatusT,
  SafeArray,
  Pipe,
  Interface,
  Dispinterface,
  Coclass,
  Module,
  Library,
  Import,
  ImportLib,
  Include,
  CppQuote,
  MidlPragma,
  DeclareGuid,
  Properties,
  Methods,
  Default,
  Alignof,
  Defined,
  VaArgs,
  Id,
  In,
  Out,
  Retval,
}

const FIXED_TEXTS = [
  '( ) [ ] { } , ; ? ~ : . * / % + - & ^ | ! = < > # << >> <= >= == != && || -> ## #@ ++ -- .. ... (repeat)',
  'void char short int long float double signed unsigned __int8 __int16 __int32 __int64 __int3264 const volatile',
  'struct union enum typedef extern static sizeof case switch',
  'boolean byte small hyper wchar_t handle_t error_status_t SAFEARRAY pipe interface dispinterface coclass module',
  'library import importlib include cpp_quote midl_pragma declare_guid properties methods default __alignof',
  'defined __VA_ARGS__ id in out retval',
];

export const enum Kind {
  Punctuator,
  Word,
  Number,
  String,
  Character,
  /** A stray byte, or a literal or comment without its end: harmless in text that `#if` skips. */
  Invalid,
}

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
  /** Atoms by their hash, with open addressing. */
  private slots = new Int32Array(1 << 12);
  private slotShift = 32 - 12;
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

/** How tightly a binary operator binds, from 1 for `||` up; 0 for any other token. */
export function precedence(atom: number): number {
  switch (atom) {
    case Tok.Star:
    case Tok.Slash:
    case Tok.Percent:
      return 10;
    case Tok.Plus:
    case Tok.Minus:
      return 9;
    case Tok.ShiftLeft:
    case Tok.ShiftRight:
      return 8;
    case Tok.Less:
    case Tok.Greater:
    case Tok.LessEqual:
    case Tok.GreaterEqual:
      return 7;
    case Tok.Equal:
    case Tok.NotEqual:
      return 6;
    case Tok.Ampersand:
      return 5;
    case Tok.Caret:
      return 4;
    case Tok.Bar:
      return 3;
    case Tok.And:
      return 2;
    case Tok.Or:
      return 1;
    default:
      return 0;
  }
}
