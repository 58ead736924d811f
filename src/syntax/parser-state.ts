/** The cursor over a file's tokens, and what the parse collects on its way. */

import { CompileError, type Diagnostics, fail, type WarningPragma } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import type { Atoms } from '../lexer/atoms';
import { FLAG_BITS, Flag, Kind, Tok } from '../lexer/tokens';
import { limits } from '../limits';
import type { Pragma, Preprocessed } from '../preprocess/preprocessor';
import type { Pos } from '../source/positions';
import { InventedNames } from './invented-names';
import { Packing } from './pragmas';
import type { Attribute, Home, Interface, Library, Module, NamedType, Outlined, Statement } from './tree';
import { NONE } from './tree';

/** Past this many errors in a file, more would only be noise. */
const MOST_ERRORS = 100;

/** What text pasted from a web page or a word processor brings along. */
const TYPESET: readonly (readonly [RegExp, string])[] = [
  [/^[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/, 'it looks like a blank or like nothing; type a plain space instead'],
  [/^[\u2018-\u201f]/, 'type a straight quote instead'],
  [/^[\u2010-\u2015\u2212]/, "type a plain '-' instead"],
];

export class Parser {
  tokens: Int32Array;
  kinds: Uint8Array;
  /** The index of the current token, and its atom. */
  at = 0;
  atom: number;
  /** From here on, no atom is a keyword or a modifier. */
  readonly firstPlain: number;

  readonly pragmas: readonly Pragma[];
  nextPragma = 0;
  packing = new Packing();
  /** The attributes of the lists being read, up to `attributeCount`. */
  readonly attributes: Attribute[] = NONE.slice();
  attributeCount = 0;
  readonly invented: InventedNames;

  outline: Outlined[] = [];
  /** Where it is set, it gives each block of statements a body that is parsed on demand, and the parser stops at the brace. */
  deferBody: (<T extends Interface | Module | Library>(block: T) => T) | undefined = undefined;
  readonly typeUses = new Map<string, NamedType>();
  readonly skippedNames = new Set<string>();
  readonly warningPragmas: WarningPragma[] = [];
  /** Reads a statement of the Windows Runtime, where the session has that extension. */
  parseForeign: ((parser: Parser, into: Statement[]) => void) | undefined = undefined;
  /** Counts for the limits. */
  expressionDepth = 0;
  operators = 0;
  stringLength = 0;
  depth = 0;

  constructor(
    input: Preprocessed,
    readonly atoms: Atoms,
    readonly diagnostics: Diagnostics,
    public home: Home,
    readonly mktyplib203 = false,
  ) {
    this.tokens = input.tokens;
    this.pragmas = input.pragmas;
    this.kinds = atoms.kinds;
    this.firstPlain = atoms.firstPlain;
    this.atom = this.tokens[0] >> FLAG_BITS;
    this.invented = new InventedNames(home.file);
  }

  /** Starts afresh at a statement, at any time after it was made. `tokens` are the same ones, in a view that is current. */
  resume(tokens: Int32Array, index: number, home: Home, outline: Outlined[]): void {
    this.tokens = tokens;
    if (this.kinds.length === 0) this.kinds = this.atoms.kinds;
    this.home = home;
    this.outline = outline;
    this.seek(index);
  }

  pos(): Pos {
    return this.tokens[this.at + 1];
  }

  /** The position of the token that was passed last. */
  lastPos(): Pos {
    return this.tokens[this.at - 1];
  }

  /** Of the current token, in the kernel's memory. */
  address(): number {
    return this.tokens.byteOffset + this.at * Int32Array.BYTES_PER_ELEMENT;
  }

  /** The atom `count` tokens ahead. */
  peek(count = 1): number {
    const index = this.at + 2 * count;
    return index < this.tokens.length ? this.tokens[index] >> FLAG_BITS : Tok.End;
  }

  /** Gives the new current atom. Must not be called at `Tok.End`. */
  advance(): number {
    const at = this.at + 2;
    const atom = this.tokens[at] >> FLAG_BITS;
    this.at = at;
    this.atom = atom;
    return atom;
  }

  seek(index: number): void {
    this.at = index;
    this.atom = this.tokens[index] >> FLAG_BITS;
  }

  /** A method, so that the type checker does not assume that `atom` stays as it was. */
  is(atom: Tok): boolean {
    return this.atom === atom;
  }

  accept(atom: Tok): boolean {
    if (this.atom !== atom) return false;
    this.at += 2;
    this.atom = this.tokens[this.at] >> FLAG_BITS;
    return true;
  }

  expect(atom: Tok): void {
    if (!this.accept(atom)) this.unexpected(`'${this.atoms.text(atom)}'`);
  }

  /** Takes a semicolon. One that is only missing at the end of a line costs one error and no more. */
  endStatement(): void {
    if (this.accept(Tok.Semicolon)) return;
    if (!(this.tokens[this.at] & Flag.LineStart) && this.atom !== Tok.RightBrace) this.unexpected("';'");
    const details = { expected: "';' after this", found: this.found() };
    this.diagnostics.report(frontEndMessages.syntax, this.lastPos(), details);
  }

  isName(atom: number): boolean {
    return atom >= Tok.Boolean && this.kinds[atom] === Kind.Word;
  }

  name(what = 'a name'): string {
    if (!this.isName(this.atom)) this.unexpected(what);
    return this.take();
  }

  /** The text of the current token, which it passes. */
  take(): string {
    const text = this.atoms.text(this.atom);
    this.at += 2;
    this.atom = this.tokens[this.at] >> FLAG_BITS;
    return text;
  }

  unexpected(expected: string): never {
    const text = this.atoms.text(this.atom);
    if (this.kinds[this.atom] === Kind.Invalid) {
      if (text === '/*') fail(frontEndMessages.unterminatedComment, this.pos());
      if (/^L?"/.test(text)) fail(frontEndMessages.unterminatedString, this.pos());
      if (/^L?'/.test(text)) fail(frontEndMessages.badCharacter, this.pos());
    }
    if (this.atom === Tok.End)
      fail(frontEndMessages.unexpectedEnd, this.tokens[this.at - 1] ?? this.pos(), { expected });
    const hint = TYPESET.find(([pattern]) => pattern.test(text))?.[1];
    return fail(frontEndMessages.syntax, this.pos(), { expected, found: this.found(), hint });
  }

  private found(): string {
    const text = this.atoms.text(this.atom);
    if (this.atom === Tok.End) return 'the end of the file';
    if (this.kinds[this.atom] !== Kind.Invalid) return `'${text.length > 60 ? `${text.slice(0, 60)}...` : text}'`;
    const code = text.codePointAt(0) ?? 0;
    return code > 0x20 && code < 0x7f
      ? `'${text}'`
      : `the character U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  }

  enter(): void {
    if (++this.depth > limits.nesting) {
      fail(frontEndMessages.limitExceeded, this.pos(), { what: 'the nesting here', limit: limits.nesting });
    }
  }

  leave(): void {
    this.depth--;
  }

  /** Moves past the bracket that closes the one at the current token. */
  skipBalanced(open: Tok, close: Tok): void {
    let nesting = 0;
    do {
      if (this.atom === Tok.End) this.unexpected(`'${this.atoms.text(close)}'`);
      nesting += Number(this.atom === open) - Number(this.atom === close);
      this.advance();
    } while (nesting > 0);
  }

  /** Reads one item of a block. After a syntax error it moves to the next, or to the block's closing brace. */
  recovering<T>(item: (parser: Parser, into: T) => void, into: T): void {
    const { at, depth, home } = this;
    try {
      item(this, into);
    } catch (thrown) {
      if (!(thrown instanceof CompileError) || this.isFatal(thrown)) throw thrown;
      this.diagnostics.add(thrown.diagnostic);
      this.depth = depth;
      this.expressionDepth = 0;
      this.home = home;
      this.skipItem(at);
    }
  }

  private isFatal({ diagnostic: { message } }: CompileError): boolean {
    const hopeless = message === frontEndMessages.winRtNotSupported || message === frontEndMessages.limitExceeded;
    return hopeless || this.atom === Tok.End || this.diagnostics.errorCount >= MOST_ERRORS;
  }

  private skipItem(start: number): void {
    const failedAt = this.at;
    this.seek(start);
    for (let braces = 0; this.atom !== Tok.End; ) {
      const { atom, at } = this;
      if (atom === Tok.RightBrace && braces === 0 && at > start) return;
      braces = Math.max(0, braces + Number(atom === Tok.LeftBrace) - Number(atom === Tok.RightBrace));
      if (this.isName(atom)) this.skippedNames.add(this.atoms.text(atom));
      this.advance();
      if (braces > 0 || at < failedAt) continue;
      // A block may end without a semicolon, but declarators may follow a struct's.
      const declarator = this.is(Tok.Star) || this.peek() === Tok.Semicolon || this.peek() === Tok.Comma;
      if (atom === Tok.Semicolon || (atom === Tok.RightBrace && !declarator)) return;
    }
  }
}

/** A copy without the spare room that `push` leaves, which in a tree of short lists is most of the memory. */
export function fitted<T>(list: T[]): T[] {
  return list.slice();
}
