/** Macro definitions. */
import { type Diagnostics, fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import type { Atoms } from '../lexer/atoms';
import { FLAG_BITS, Flag, Kind, Tok } from '../lexer/tokens';
import { limits } from '../limits';
import type { Options } from '../options';
import { IntList } from '../source/int-list';
import { NO_POS, type Pos } from '../source/positions';
import type { MacroOrigin } from '../source/source-map';

/** What makes a macro more than its body put in place of its name. */
export interface MacroForm {
  /** The atoms of the parameters; none for an object-like macro. */
  readonly params: readonly number[] | undefined;
  readonly variadic: boolean;
  /** Whether the body has `##`. */
  readonly pastes: boolean;
  /** For `__LINE__` and its kind: the text to stand for a use. */
  readonly compute: ((pos: Pos) => string) | undefined;
}

export interface Macro extends MacroOrigin {
  readonly atom: number;
  /** Empty until it is first expanded. */
  name: string;
  readonly form: MacroForm | undefined;
  readonly pos: Pos;
  /** True while its expansion is being read, when it must not expand again. */
  active: boolean;
}

/** Part of a scanned line. Its positions count from `base`. */
export type Line = Omit<MacroOrigin, 'name'>;

function newMacro(atom: number, pos: Pos, form: MacroForm | undefined, line: Line, start: number): Macro {
  const { tokens, end, base } = line;
  return { atom, name: '', tokens, start, end, base, form, pos, active: false };
}

export function computedMacro(atom: number, compute: (pos: Pos) => string): Macro {
  const form = { params: undefined, variadic: false, pastes: false, compute };
  return newMacro(atom, NO_POS, form, { tokens: NO_TOKENS, start: 0, end: 0, base: NO_POS }, 0);
}

const NO_TOKENS = new Int32Array(0);

/** By the atom of the name. */
export class MacroTable {
  /** Above 0, an index into `definitions`. Read for every token, so it is flat. */
  slots = new Int32Array(1 << 15);
  private readonly definitions: (Macro | undefined)[] = [undefined];
  private readonly used = new IntList();

  clear(): void {
    const { items, length } = this.used;
    for (let i = 0; i < length; i++) this.slots[items[i]] = 0;
    this.used.length = 0;
    this.definitions.length = 1;
  }

  get(atom: number): Macro | undefined {
    const slot = atom < this.slots.length ? this.slots[atom] : 0;
    return slot > 0 ? this.definitions[slot] : undefined;
  }

  set(atom: number, macro: Macro | undefined): void {
    if (atom >= this.slots.length) {
      const grown = new Int32Array(atom * 4);
      grown.set(this.slots);
      this.slots = grown;
    }
    if (this.slots[atom] === 0) this.used.push(atom);
    this.slots[atom] = macro ? this.definitions.push(macro) - 1 : 0;
  }
}

/** Takes the tokens after `#define`. The macro keeps their list, which must not be written to again. */
export function defineMacro(table: MacroTable, atoms: Atoms, diagnostics: Diagnostics, line: Line): void {
  const { tokens, start, end, base } = line;
  const atom = tokens[start] >> FLAG_BITS;
  const pos = base + tokens[start + 1];
  let at = start + 2;
  let params: number[] | undefined;
  let variadic = false;
  if (at < end && tokens[at] === Tok.LeftParen << FLAG_BITS) {
    params = [];
    const peek = (): number => (at < end ? tokens[at] >> FLAG_BITS : Tok.End);
    at += 2;
    while (!variadic && (atoms.kinds[peek()] === Kind.Word || peek() === Tok.Ellipsis)) {
      const named = peek() !== Tok.Ellipsis;
      params.push(named ? peek() : Tok.VaArgs);
      if (params.length > limits.parameters)
        fail(frontEndMessages.limitExceeded, pos, { what: 'the number of parameters', limit: limits.parameters });
      if (named) at += 2;
      variadic = peek() === Tok.Ellipsis;
      if (variadic || peek() === Tok.Comma) at += 2;
      else break;
    }
    if (peek() !== Tok.RightParen) {
      fail(frontEndMessages.badDirective, pos, { problem: "a macro's parameters must be names, closed by ')'" });
    }
    at += 2;
  }
  let pastes = false;
  for (let i = at; i < end && !pastes; i += 2) pastes = tokens[i] >> FLAG_BITS === Tok.Paste;
  if (at < end) tokens[at] &= ~Flag.Space;
  const earlier = table.get(atom);
  if (earlier && atoms.spell(earlier.tokens, earlier.start, earlier.end) !== atoms.spell(tokens, at, end)) {
    const related = { text: 'the earlier definition', pos: earlier.pos };
    diagnostics.report(frontEndMessages.macroRedefined, pos, { name: atoms.text(atom), related });
  }
  const form = params || pastes ? { params, variadic, pastes, compute: undefined } : undefined;
  table.set(atom, newMacro(atom, pos, form, line, at));
}

const TARGET_MACROS = {
  win32: ['_M_IX86 600'],
  x64: ['_WIN64 1', '_M_AMD64 100', '_M_X64 100'],
  arm64: ['_WIN64 1', '_M_ARM64 1'],
};

/** What every file starts with: the macros of midl.exe and of the cl.exe that it runs, then `/D` and `/U`. */
export function predefinitions(options: Options): string {
  const defined = [
    '__midl 801',
    '_WIN32 1',
    '_MSC_VER 1930',
    '_MSC_EXTENSIONS 1',
    '_INTEGRAL_MAX_BITS 64',
    // Output depends on input alone.
    '__DATE__ "Jan  1 1970"',
    '__TIME__ "00:00:00"',
    ...TARGET_MACROS[options.target],
    ...(options.mktyplib203 ? ['__MKTYPLIB__ 1'] : []),
  ];
  const lines = defined.map((definition) => `#define ${definition}`);
  for (const { name, value } of options.macros) {
    lines.push(`#undef ${name.replace(/\(.*/, '')}`);
    if (value !== undefined) lines.push(`#define ${name} ${value.replace(/[\r\n]/g, ' ')}/**/`);
  }
  return lines.join('\n');
}
