/**
 * Runs the directives of one file and all that it includes, and hands the parser a list of tokens. The kernel scans and
 * expands; this side has what needs files, places or messages.
 */
import { type Diagnostics, fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import type { Atoms } from '../lexer/atoms';
import type { KernelExports, KernelHost, List } from '../lexer/kernel';
import { unescapeText } from '../lexer/literals';
import { Problem } from '../lexer/protocol';
import { Kind } from '../lexer/tokens';
import { limits } from '../limits';
import { NO_POS, type Pos } from '../source/positions';
import type { Reading, SourceFile, SourceMap } from '../source/source-map';
import { evaluateCondition } from './condition';

export interface PreprocessorContext {
  readonly atoms: Atoms;
  readonly sources: SourceMap;
  readonly diagnostics: Diagnostics;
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
  /** Tokens and positions in turn, ending with `Tok.End`. They lie in the kernel, and last until it gets more text. */
  readonly tokens: Int32Array;
  /** Apart from the tokens, since one may stand anywhere. */
  readonly pragmas: readonly Pragma[];
}

const COMPUTED = ['__COUNTER__', '__LINE__', '__FILE__'];

/** After `#error` or a missing `#include` it goes on, for the sake of the sound parts, but mutes the diagnostics. */
export function preprocess(input: SourceFile, context: PreprocessorContext): Preprocessed {
  return new Preprocessor(context).run(input);
}

class Preprocessor implements KernelHost {
  private readonly kernel: KernelExports;
  private readonly pragmas: Pragma[] = [];
  private readonly once = new Set<SourceFile>();
  private readonly savedMacros = new Map<number, number[]>();
  private includeCount = 0;
  private bytesIncluded = 0;
  private counter = 0;

  constructor(private readonly context: PreprocessorContext) {
    this.kernel = context.atoms.kernel.exports;
  }

  run(input: SourceFile): Preprocessed {
    const { kernel } = this;
    const { atoms, sources, predefined } = this.context;
    atoms.kernel.host = this;
    sources.expansions = atoms;
    kernel.beginFile(limits.nesting, limits.parameters, limits.expansionTokens, limits.fileTokens);
    this.enter(input, NO_POS);
    if (predefined) {
      for (const name of COMPUTED) kernel.defineComputed(atoms.internText(name, Kind.Word));
      this.enter(predefined, NO_POS);
    }
    kernel.runFile();
    return { tokens: atoms.kernel.output, pragmas: this.pragmas };
  }

  private enter(file: SourceFile, includedAt: Pos): void {
    const { atoms, sources } = this.context;
    const at = this.kernel.fileRoom(file.bytes.length) >>> 0;
    atoms.kernel.bytes.set(file.bytes, at);
    this.kernel.enterFile(file.bytes.length, sources.open(file, includedAt).base);
  }

  compute(macro: number, pos: Pos): number {
    const { atoms, sources } = this.context;
    const name = atoms.text(macro);
    const place = name === '__COUNTER__' ? undefined : sources.locate(pos);
    return atoms.kernel.put(JSON.stringify(place ? place[name === '__LINE__' ? 'line' : 'path'] : this.counter++));
  }

  condition(expression: List, pos: Pos): boolean {
    const { atoms, diagnostics } = this.context;
    return diagnostics.attempt(() => evaluateCondition(atoms.kernel.integers(expression), atoms, pos)) ?? false;
  }

  problem(what: Problem, pos: Pos, first: number, second: number, third: number): void {
    const { atoms, diagnostics } = this.context;
    const name = atoms.text(first);
    const exceeds = (what: string, limit: number): never => fail(frontEndMessages.limitExceeded, pos, { what, limit });
    if (what === Problem.NoMacroName) this.complain(pos, `#${name} needs the name of a macro`);
    else if (what === Problem.NoIf) this.complain(pos, `#${name} has no #if`);
    else if (what === Problem.AfterElse) this.complain(pos, `#${name} follows #else`);
    else if (what === Problem.NoEndif) this.complain(pos, 'this #if has no #endif');
    else if (what === Problem.BadParameters) this.complain(pos, "a macro's parameters must be names, closed by ')'");
    else if (what === Problem.Redefined)
      diagnostics.report(frontEndMessages.macroRedefined, pos, {
        name,
        related: { text: 'the earlier definition', pos: second },
      });
    else if (what === Problem.ArgumentCount)
      diagnostics.report(frontEndMessages.macroArgumentCount, pos, { name, expected: second, found: third });
    else if (what === Problem.OpenArguments) fail(frontEndMessages.macroArguments, pos, { name });
    else if (what === Problem.TooManyParameters) exceeds('the number of parameters', limits.parameters);
    else if (what === Problem.TooManyTokens) exceeds('the number of tokens', limits.fileTokens);
    else if (what === Problem.CallsTooDeep) exceeds('the nesting of macro calls', limits.nesting);
    else if (what === Problem.ExpansionTooLong) exceeds("this macro's expansion", limits.expansionTokens);
    else exceeds('the expansion of all macros', limits.fileTokens);
  }

  private complain(pos: Pos, problem: string): void {
    this.context.diagnostics.report(frontEndMessages.badDirective, pos, { problem });
  }

  directive(atom: number, operands: List, pos: Pos): void {
    const { atoms, diagnostics } = this.context;
    const spell = (): string => {
      const tokens = atoms.kernel.integers(operands);
      return atoms.spell(tokens, 0, tokens.length);
    };
    const expanded = (): string => {
      this.kernel.expandOperands();
      return spell();
    };
    const [name, text] = [atoms.text(atom), spell()];
    if (name === 'include') this.include(/^["<]/.test(text) ? text : expanded(), pos);
    else if (name === 'pragma') this.pragma(/^(?:pack|midl_echo)\b/.test(text) ? expanded() : text, pos);
    else if (name === 'warning') diagnostics.report(frontEndMessages.warningDirective, pos, { text });
    else if (name === 'line') this.line(expanded(), pos);
    else if (/^\d+$/.test(name)) this.line(`${name} ${expanded()}`.trimEnd(), pos);
    else if (name !== 'error') this.complain(pos, `there is no directive #${name}`);
    else {
      diagnostics.report(frontEndMessages.errorDirective, pos, { text });
      diagnostics.isMuted = true;
    }
  }

  private readingAt(pos: Pos): Reading {
    return this.context.sources.readingAt(pos) as Reading;
  }

  private include(operand: string, pos: Pos): void {
    const { diagnostics, sources } = this.context;
    const match = /^(?:"([^"]+)"|<([^>]+)>)/.exec(operand);
    if (!match) {
      this.complain(pos, '#include needs "a file" or <a file>');
      return;
    }
    const chain = sources.includeChain(pos);
    if (chain.length > limits.includeDepth) {
      fail(frontEndMessages.limitExceeded, pos, { what: 'the depth of #include', limit: limits.includeDepth });
    }
    const includers = match[1] ? chain.reverse().map((at) => this.readingAt(at).file.path) : [];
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

  private pragma(text: string, pos: Pos): void {
    const { kernel } = this;
    const saving = /^(push|pop)_macro ?\( ?"(\w+)"/.exec(text);
    if (saving) {
      const atom = this.context.atoms.internText(saving[2], Kind.Word);
      const saved = this.savedMacros.get(atom) ?? [];
      this.savedMacros.set(atom, saved);
      if (saving[1] === 'push') saved.push(kernel.savedMacro(atom));
      else if (saved.length > 0) kernel.restoreMacro(atom, saved.pop() as number);
    }
    if (text === 'once') this.once.add(this.readingAt(pos).file);
    else this.pragmas.push({ index: kernel.lengthOf(kernel.output()), text, pos });
  }

  private line(operands: string, pos: Pos): void {
    const match = /^(\d+)(?: "(.*)")?(?: \d)*$/.exec(operands);
    if (!match) {
      this.complain(pos, '#line needs a number, and may take "a file"');
      return;
    }
    const { file, base, lineMarks } = this.readingAt(pos);
    const nextLine = file.lineOf(pos - base) + 1;
    const path = match[2] === undefined ? (lineMarks.at(-1)?.path ?? file.path) : unescapeText(match[2]);
    lineMarks.push({ offset: file.lineStarts[nextLine], path, shift: Number(match[1]) - nextLine - 1 });
  }
}
