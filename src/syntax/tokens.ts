/**
 * A token is an integer: the atom of its text, shifted over three flags. Atoms number the distinct texts of a run, so
 * scanning makes a string only the first time it meets a word. A token list holds token and position in turn.
 */
import { latin1 } from '../source/code-pages';
import { utf8Text } from '../source/decode';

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
  '( ) [ ] { } , ; ? ~ : . * / % + - & ^ | ! = < > # << >> <= >= == != && || -> ## #@ ++ -- .. ...',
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

export function hashStep(hash: number, byte: number): number {
  return ((hash << 5) - hash + byte) | 0;
}

const SLOT_SPREAD = 0x9e3779b1;

/** Room that is never written to costs nothing, so these suit a large file. */
const FIRST_ATOMS = 1 << 15;
const FIRST_POOL = 1 << 20;

export class Atoms {
  readonly texts: string[] = [''];
  /** The `Kind` of each. */
  kinds = new Uint8Array(FIRST_ATOMS);
  /** Open addressing: a hash and its atom in turn. */
  private slots = new Int32Array(2 << 11);
  private slotShift = 32 - 11;
  /** The bytes of all texts. Those of atom `n` end at `ends[n]`. */
  private pool = new Uint8Array(FIRST_POOL);
  private ends = new Int32Array(FIRST_ATOMS);
  private readonly shortText = new Uint8Array(32);

  constructor() {
    for (const text of FIXED_TEXTS.join(' ').split(' ')) {
      this.internText(text, this.texts.length < Tok.Void ? Kind.Punctuator : Kind.Word);
    }
  }

  /** `text` is ASCII. */
  internText(text: string, kind: Kind): number {
    const bytes = text.length <= this.shortText.length ? this.shortText : new Uint8Array(text.length);
    let hash = 0;
    for (let i = 0; i < text.length; i++) {
      bytes[i] = text.charCodeAt(i);
      hash = hashStep(hash, bytes[i]);
    }
    return this.intern(bytes, 0, text.length, hash, kind, text);
  }

  internBytes(bytes: Uint8Array, start: number, end: number, kind: Kind): number {
    let hash = 0;
    for (let i = start; i < end; i++) hash = hashStep(hash, bytes[i]);
    return this.intern(bytes, start, end, hash, kind, undefined);
  }

  /** `hash` is `hashStep` over the bytes, and `text` is what they spell, if that is at hand. */
  intern(bytes: Uint8Array, start: number, end: number, hash: number, kind: Kind, text: string | undefined): number {
    const { slots, pool, ends } = this;
    const mask = slots.length - 1;
    for (let slot = (Math.imul(hash, SLOT_SPREAD) >>> this.slotShift) << 1; ; slot = (slot + 2) & mask) {
      const atom = slots[slot + 1];
      if (atom === 0) return this.add(bytes, start, end, hash, kind, slot, text);
      if (slots[slot] !== hash) continue;
      let at = ends[atom - 1];
      if (ends[atom] - at !== end - start) continue;
      let i = start;
      while (i < end && pool[at] === bytes[i]) {
        at++;
        i++;
      }
      if (i === end) return atom;
    }
  }

  private add(
    bytes: Uint8Array,
    start: number,
    end: number,
    hash: number,
    kind: Kind,
    slot: number,
    text: string | undefined,
  ): number {
    const atom = this.texts.length;
    let at = this.ends[atom - 1];
    if (at + end - start > this.pool.length) this.pool = moved(this.pool, new Uint8Array(4 * (at + end - start)));
    if (atom === this.ends.length) {
      this.ends = moved(this.ends, new Int32Array(4 * atom));
      this.kinds = moved(this.kinds, new Uint8Array(4 * atom));
    }
    const pool = this.pool;
    let bits = 0;
    for (let i = start; i < end; i++) {
      bits |= bytes[i];
      pool[at++] = bytes[i];
    }
    this.texts.push(text ?? (bits < 0x80 ? latin1(bytes.subarray(start, end)) : utf8Text(bytes.subarray(start, end))));
    this.kinds[atom] = kind;
    this.ends[atom] = at;
    this.slots[slot] = hash;
    this.slots[slot + 1] = atom;
    if (atom * 4 > this.slots.length) this.grow();
    return atom;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 4);
    this.slotShift -= 2;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i + 1] === 0) continue;
      let slot = (Math.imul(old[i], SLOT_SPREAD) >>> this.slotShift) << 1;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[i];
      slots[slot + 1] = old[i + 1];
    }
    this.slots = slots;
  }

  /** The tokens from `start` to `end` of a list, with one space wherever the source had any. */
  spell(list: Int32Array, start: number, end: number): string {
    let text = '';
    for (let i = start; i < end; i += 2) {
      if (i > start && list[i] & (Flag.Space | Flag.LineStart)) text += ' ';
      text += this.texts[list[i] >> FLAG_BITS];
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
