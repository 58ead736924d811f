/** Macro definitions. */
import { type Diagnostics, fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { limits } from '../limits';
import type { Options } from '../options';
import type { Pos } from '../source/positions';
import type { MacroOrigin } from '../source/source-map';
import { type Atoms, FLAG_BITS, Flag, Kind, Tok } from '../syntax/tokens';

export interface Macro extends MacroOrigin {
  /** The atoms of the parameters; none for an object-like macro. */
  readonly params: readonly number[] | undefined;
  readonly variadic: boolean;
  /** Whether the body has `##`, which needs the slower substitution. */
  readonly pastes: boolean;
  /** For `__LINE__` and its kind: the text to stand for a use. */
  readonly compute: ((pos: Pos) => string) | undefined;
  readonly pos: Pos;
  /** True while its expansion is being read, when it must not expand again. */
  active: boolean;
  /** Its whole expansion, if that has no words; false if it has. It holds while `foldedIn` is the table's `version`. */
  folded: readonly number[] | false;
  foldedIn: number;
}

/** By the atom of the name. */
export class MacroTable {
  /** An index into `definitions`, where 0 is none. Read for every token, so it is flat. */
  slots = new Int32Array(4096);
  /** Goes up whenever a definition is changed or removed. */
  version = 1;
  private readonly definitions: (Macro | undefined)[] = [undefined];

  get(atom: number): Macro | undefined {
    return atom < this.slots.length ? this.definitions[this.slots[atom]] : undefined;
  }

  set(atom: number, macro: Macro | undefined): void {
    if (atom >= this.slots.length) {
      const grown = new Int32Array(atom * 2);
      grown.set(this.slots);
      this.slots = grown;
    }
    if (this.slots[atom] !== 0) this.version++;
    this.slots[atom] = macro ? this.definitions.push(macro) - 1 : 0;
  }
}

/** Takes the tokens after `#define`, from the name to `end`. Their positions count from `base`. */
export function defineMacro(
  table: MacroTable,
  atoms: Atoms,
  diagnostics: Diagnostics,
  line: { tokens: Int32Array; start: number; end: number; base: Pos },
): void {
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
  const body = tokens.slice(at, end);
  let pastes = false;
  for (let i = 0; i < body.length; i += 2) {
    body[i + 1] += base;
    if (body[i] >> FLAG_BITS === Tok.Paste) pastes = true;
  }
  if (body.length > 0) body[0] &= ~Flag.Space;
  const name = atoms.texts[atom];
  const earlier = table.get(atom);
  if (earlier && atoms.spell(earlier.body, 0, earlier.body.length) !== atoms.spell(body, 0, body.length)) {
    const related = { text: 'the earlier definition', pos: earlier.pos };
    diagnostics.report(frontEndMessages.macroRedefined, pos, { name, related });
  }
  table.set(atom, {
    name,
    body,
    params,
    variadic,
    pastes,
    compute: undefined,
    pos,
    active: false,
    folded: false,
    foldedIn: 0,
  });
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
