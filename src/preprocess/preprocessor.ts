/** Runs the directives of one file and all that it includes, and hands the parser a list of tokens. */
import { type Diagnostics, fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import type { Atoms } from '../lexer/atoms';
import { unescapeText } from '../lexer/literals';
import { Scanner } from '../lexer/scanner';
import { FLAG_BITS, Flag, Kind, Tok } from '../lexer/tokens';
import { limits } from '../limits';
import { IntList } from '../source/int-list';
import { NO_POS, type Pos } from '../source/positions';
import type { Reading, SourceFile, SourceMap } from '../source/source-map';
import { evaluateCondition } from './condition';
import { Expander, type TokenSource } from './expander';
import { computedMacro, defineMacro, type Macro, MacroTable } from './macros';

/** What each file takes over from the one before, since fresh memory is slow. */
export class Workspace {
  readonly tokens = new IntList();
  readonly macros = new MacroTable();
}

export interface PreprocessorContext {
  readonly atoms: Atoms;
  readonly sources: SourceMap;
  readonly diagnostics: Diagnostics;
  readonly workspace: Workspace;
  /** The `#define`s that come before the file; none for `/no_cpp`. */
  readonly predefined: SourceFile | undefined;
  /** `includers` are the files being read, innermost first; empty for `<name>`. Fails if there is no such file. */
  include(name: string, includers: readonly string[], pos: Pos): SourceFile;
}

export interface Pragma {
  /** The index in `tokens` of what follows it. */
  readonly index: number;
  readonly text: string;
  readonly pos: Pos;
}

export interface Preprocessed {
  /** Tokens and positions in turn, ending with `Tok.End`. They lie in the workspace. */
  readonly tokens: Int32Array;
  /** Apart from the tokens, since one may stand anywhere. */
  readonly pragmas: readonly Pragma[];
}

interface Conditional {
  readonly pos: Pos;
  taken: boolean;
  sawElse: boolean;
}

interface Frame {
  readonly reading: Reading;
  readonly scanner: Scanner;
  /** The lines that were scanned last. */
  tokens: Int32Array;
  readonly conditionals: Conditional[];
  at: number;
}

/** Room for the includes and macros of most files, so that the result is seldom moved. */
const RESERVED_PER_BYTE = 2;
const MOST_RESERVED = 1 << 22;

const NOT_SCANNED = Int32Array.of(Tok.End | Flag.LineStart, 0);

/** After `#error` or a missing `#include` it goes on, for the sake of the sound parts, but mutes the diagnostics. */
export function preprocess(input: SourceFile, context: PreprocessorContext): Preprocessed {
  return new Preprocessor(input, context).run();
}

class Preprocessor implements TokenSource {
  takenPos: Pos = NO_POS;
  private readonly atoms: Atoms;
  private readonly out: IntList;
  private readonly pragmas: Pragma[] = [];
  private readonly macros: MacroTable;
  private readonly expander: Expander;
  private readonly outer: Frame[] = [];
  private frame: Frame;
  private readonly once = new Set<SourceFile>();
  private readonly savedMacros = new Map<number, (Macro | undefined)[]>();
  private includeCount = 0;
  private bytesIncluded = 0;
  private tokensScanned = 0;

  constructor(
    input: SourceFile,
    private readonly context: PreprocessorContext,
  ) {
    const { atoms, sources, diagnostics, predefined, workspace } = context;
    this.atoms = atoms;
    this.macros = workspace.macros;
    this.macros.clear();
    this.out = workspace.tokens;
    this.out.length = 0;
    this.out.reserve(Math.min(input.bytes.length * RESERVED_PER_BYTE, MOST_RESERVED));
    this.expander = new Expander(this.macros, atoms, sources, diagnostics, this, this.out);
    this.frame = this.open(input, NO_POS);
    if (!predefined) return;
    let counter = 0;
    this.defineComputed('__COUNTER__', () => String(counter++));
    this.defineComputed('__LINE__', (pos) => String(sources.locate(pos)?.line));
    this.defineComputed('__FILE__', (pos) => JSON.stringify(sources.locate(pos)?.path));
    this.enter(predefined, NO_POS);
  }

  run(): Preprocessed {
    const { out } = this;
    for (;;) {
      const frame = this.frame;
      this.copyPlainTokens(frame);
      const token = frame.tokens[frame.at];
      const pos = frame.reading.base + frame.tokens[frame.at + 1];
      if (startsDirective(token)) this.directive();
      else if (token >> FLAG_BITS !== Tok.End) {
        frame.at += 2;
        this.expander.expandUse(token, pos);
      } else if (!this.scanMore()) {
        for (const open of frame.conditionals) this.problem(open.pos, 'this #if has no #endif');
        const outer = this.outer.pop();
        if (outer) this.frame = outer;
        else {
          out.pushPair(token, pos);
          return { tokens: out.items.subarray(0, out.length), pragmas: this.pragmas };
        }
      }
    }
  }

  /** Up to the next directive, macro or end of file. */
  private copyPlainTokens(frame: Frame): void {
    const { tokens } = frame;
    const { out } = this;
    const base = frame.reading.base;
    const slots = this.macros.slots;
    let at = frame.at;
    out.reserve(tokens.length - at);
    const items = out.items;
    let length = out.length;
    for (; ; at += 2) {
      const token = tokens[at];
      const atom = token >> FLAG_BITS;
      if (atom === Tok.End || (atom === Tok.Hash && token & Flag.LineStart)) break;
      if (atom < slots.length && slots[atom] > 0) break;
      items[length++] = token;
      items[length++] = base + tokens[at + 1];
    }
    out.length = length;
    frame.at = at;
  }

  take(): number {
    while (this.peek() === Tok.Hash && startsDirective(this.frame.tokens[this.frame.at])) this.directive();
    const { frame } = this;
    const token = frame.tokens[frame.at];
    this.takenPos = frame.reading.base + frame.tokens[frame.at + 1];
    if (token >> FLAG_BITS !== Tok.End) frame.at += 2;
    return token;
  }

  peek(): number {
    const { frame } = this;
    if (frame.tokens[frame.at] >> FLAG_BITS === Tok.End) this.scanMore();
    return frame.tokens[frame.at] >> FLAG_BITS;
  }

  /** Call it at `Tok.End`. False at the end of the file. */
  private scanMore(): boolean {
    const { frame } = this;
    if (frame.scanner.isDone) return false;
    frame.tokens = frame.scanner.next();
    frame.at = 0;
    this.tokensScanned += frame.tokens.length >> 1;
    if (this.tokensScanned > limits.fileTokens) {
      const pos = frame.reading.base + frame.tokens[1];
      fail(frontEndMessages.limitExceeded, pos, { what: 'the number of tokens', limit: limits.fileTokens });
    }
    return true;
  }

  private open(file: SourceFile, includedAt: Pos): Frame {
    const reading = this.context.sources.open(file, includedAt);
    return { reading, scanner: new Scanner(file.bytes, this.atoms), tokens: NOT_SCANNED, conditionals: [], at: 0 };
  }

  private enter(input: SourceFile, includedAt: Pos): void {
    this.outer.push(this.frame);
    this.frame = this.open(input, includedAt);
  }

  private defineComputed(name: string, compute: (pos: Pos) => string): void {
    const atom = this.atoms.internText(name, Kind.Word);
    this.macros.set(atom, computedMacro(atom, compute));
  }

  private problem(pos: Pos, problem: string): void {
    this.context.diagnostics.report(frontEndMessages.badDirective, pos, { problem });
  }

  /** Runs the directive at the current token and moves past its line. */
  private directive(): void {
    const { frame, atoms } = this;
    const { tokens } = frame;
    const base = frame.reading.base;
    const pos = base + tokens[frame.at + 1];
    const nameAt = frame.at + 2;
    const start = nameAt + 2;
    const end = lineEnd(tokens, nameAt);
    frame.at = end;
    if (end === nameAt) return;
    const name = atoms.text(tokens[nameAt] >> FLAG_BITS);
    const { diagnostics } = this.context;
    switch (name) {
      case 'define':
        if (!this.macroName(name, start, end, pos)) return;
        frame.scanner.keepTokens();
        diagnostics.attempt(() => defineMacro(this.macros, atoms, diagnostics, { tokens, start, end, base }));
        return;
      case 'undef':
        this.macros.set(this.macroName(name, start, end, pos), undefined);
        return;
      case 'if':
      case 'ifdef':
      case 'ifndef': {
        const taken = this.test(name, start, end, pos);
        frame.conditionals.push({ pos, taken, sawElse: false });
        if (!taken) this.skipBranch();
        return;
      }
      case 'elif':
      case 'elifdef':
      case 'elifndef':
      case 'else':
      case 'endif':
        this.nextBranch(name, start, end, pos);
        return;
      case 'include':
        this.include(start, end, pos);
        return;
      case 'pragma':
        this.pragma(start, end, pos);
        return;
      case 'error':
        diagnostics.report(frontEndMessages.errorDirective, pos, { text: atoms.spell(tokens, start, end) });
        diagnostics.isMuted = true;
        return;
      case 'warning':
        diagnostics.report(frontEndMessages.warningDirective, pos, { text: atoms.spell(tokens, start, end) });
        return;
      default:
        if (name === 'line' || /^\d+$/.test(name)) this.line(name === 'line' ? start : nameAt, end, pos);
        else this.problem(pos, `there is no directive #${name}`);
    }
  }

  /** The atom of the name after a directive, or `Tok.End`. */
  private macroName(directive: string, start: number, end: number, pos: Pos): number {
    const atom = start < end ? this.frame.tokens[start] >> FLAG_BITS : Tok.End;
    if (this.atoms.kinds[atom] === Kind.Word) return atom;
    this.problem(pos, `#${directive} needs the name of a macro`);
    return Tok.End;
  }

  private expandLine(start: number, end: number, inCondition = false): Int32Array {
    return this.expander.expandLine(this.frame.tokens, start, end, this.frame.reading.base, inCondition);
  }

  private test(directive: string, start: number, end: number, pos: Pos): boolean {
    if (directive.endsWith('def')) {
      const defined = this.macros.get(this.macroName(directive, start, end, pos)) !== undefined;
      return defined !== directive.endsWith('ndef');
    }
    const tokens = this.expandLine(start, end, true);
    return this.context.diagnostics.attempt(() => evaluateCondition(tokens, this.atoms, this.macros, pos)) ?? false;
  }

  private nextBranch(directive: string, start: number, end: number, pos: Pos): void {
    const { conditionals } = this.frame;
    const open = conditionals.at(-1);
    if (!open) this.problem(pos, `#${directive} has no #if`);
    else if (directive === 'endif') conditionals.pop();
    else {
      if (open.sawElse) this.problem(pos, `#${directive} follows #else`);
      open.sawElse ||= directive === 'else';
      if (!open.taken && (directive === 'else' || this.test(directive, start, end, pos))) open.taken = true;
      else this.skipBranch();
    }
  }

  /** Moves to the `#elif`, `#else` or `#endif` that ends the current branch. */
  private skipBranch(): void {
    const { frame } = this;
    let nesting = 0;
    do {
      const { tokens } = frame;
      for (; frame.at < tokens.length - 2; frame.at += 2) {
        if (!startsDirective(tokens[frame.at]) || tokens[frame.at + 2] & Flag.LineStart) continue;
        const name = this.atoms.text(tokens[frame.at + 2] >> FLAG_BITS);
        if (name === 'if' || name === 'ifdef' || name === 'ifndef') nesting++;
        else if (name === 'endif' ? nesting-- === 0 : nesting === 0 && (name === 'else' || name.startsWith('elif')))
          return;
      }
    } while (this.scanMore());
  }

  private include(start: number, end: number, pos: Pos): void {
    let operand = this.atoms.spell(this.frame.tokens, start, end);
    if (!/^["<]/.test(operand)) {
      const tokens = this.expandLine(start, end);
      operand = this.atoms.spell(tokens, 0, tokens.length);
    }
    const match = /^(?:"([^"]+)"|<([^>]+)>)/.exec(operand);
    if (!match) {
      this.problem(pos, '#include needs "a file" or <a file>');
      return;
    }
    if (this.outer.length >= limits.includeDepth) {
      fail(frontEndMessages.limitExceeded, pos, { what: 'the depth of #include', limit: limits.includeDepth });
    }
    const includers = match[1] ? [...this.outer, this.frame].reverse().map((it) => it.reading.file.path) : [];
    const { diagnostics, sources } = this.context;
    const input = diagnostics.attempt(() => this.context.include(match[1] ?? match[2], includers, pos));
    if (input && this.once.has(input)) return;
    if (++this.includeCount > limits.includes || sources.isFull) {
      fail(frontEndMessages.limitExceeded, pos, { what: 'the number of #includes', limit: limits.includes });
    }
    if (!input) {
      diagnostics.isMuted = true;
      return;
    }
    this.bytesIncluded += input.bytes.length;
    if (this.bytesIncluded > limits.includedBytes) {
      fail(frontEndMessages.limitExceeded, pos, { what: 'the size of all includes', limit: limits.includedBytes });
    }
    this.enter(input, pos);
  }

  private pragma(start: number, end: number, pos: Pos): void {
    let text = this.atoms.spell(this.frame.tokens, start, end);
    const saving = /^(push|pop)_macro ?\( ?"(\w+)"/.exec(text);
    if (saving) {
      const atom = this.atoms.internText(saving[2], Kind.Word);
      const saved = this.savedMacros.get(atom) ?? [];
      this.savedMacros.set(atom, saved);
      if (saving[1] === 'push') saved.push(this.macros.get(atom));
      else if (saved.length > 0) this.macros.set(atom, saved.pop());
    } else if (text === 'once') this.once.add(this.frame.reading.file);
    else if (/^(?:pack|midl_echo)\b/.test(text)) {
      const tokens = this.expandLine(start, end);
      text = this.atoms.spell(tokens, 0, tokens.length);
    }
    if (text !== 'once') this.pragmas.push({ index: this.out.length, text, pos });
  }

  private line(start: number, end: number, pos: Pos): void {
    const tokens = this.expandLine(start, end);
    const match = /^(\d+)(?: "(.*)")?(?: \d)*$/.exec(this.atoms.spell(tokens, 0, tokens.length));
    if (!match) {
      this.problem(pos, '#line needs a number, and may take "a file"');
      return;
    }
    const { file, base, lineMarks } = this.frame.reading;
    const nextLine = file.lineOf(pos - base) + 1;
    const path = match[2] === undefined ? (lineMarks.at(-1)?.path ?? file.path) : unescapeText(match[2]);
    lineMarks.push({ offset: file.lineStarts[nextLine], path, shift: Number(match[1]) - nextLine - 1 });
  }
}

function startsDirective(token: number): boolean {
  return token >> FLAG_BITS === Tok.Hash && (token & Flag.LineStart) !== 0;
}

function lineEnd(tokens: Int32Array, from: number): number {
  let at = from;
  while (!(tokens[at] & Flag.LineStart)) at += 2;
  return at;
}
