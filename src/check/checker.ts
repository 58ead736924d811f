import {
  type At,
  CompileError,
  type Details,
  type Diagnostic,
  diagnostic,
  type Message,
  type Related,
} from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { limits } from '../limits';
import type { Program } from '../model/program';
import type { Scope } from '../model/scope';
import type { RecordDefinition, Types } from '../model/types';
import type { OutputKind } from '../options';
import { outputPath } from '../outputs';
import type { Pos } from '../source/positions';
import type { Objection } from './automation';
import type { Calls } from './calls';
import { Hints } from './hints';
import { waivedRules } from './leniency';

/** Ends the whole check: past a limit, more errors would only repeat the last. */
export class GiveUp extends Error {}

/** What all rules share during one program's check. */
export class Checker {
  readonly scope: Scope;
  readonly types: Types;
  readonly hints: Hints;
  /** Which outputs are wanted, and so which rules apply. /Zs applies them all. */
  readonly proxy: boolean;
  readonly rpcStubs: boolean;
  readonly marshalling: boolean;
  readonly typeLibrary: boolean;
  /** False where only a header and GUIDs are wanted. */
  readonly beyondHeader: boolean;
  /** Why each record that has been looked at is not fit for Automation. */
  readonly objections = new Map<RecordDefinition, Objection | undefined>();
  /** Made by `callsOf`, since the rules of marshalling load only with the stubs. */
  calls: Calls | undefined = undefined;
  private readonly waived: readonly Message[];
  private readonly undefinedNames = new Set<string>();

  constructor(readonly program: Program) {
    const { options, stem } = program;
    const wants = (kind: OutputKind): boolean => options.syntaxOnly || outputPath(options, stem, kind) !== undefined;
    this.scope = program.scope;
    this.types = program.types;
    this.waived = waivedRules(program);
    this.hints = new Hints(program);
    this.proxy = wants('proxy');
    this.rpcStubs = wants('client') || wants('server');
    this.marshalling = this.proxy || this.rpcStubs;
    this.typeLibrary = wants('tlb');
    this.beyondHeader = this.marshalling || this.typeLibrary;
  }

  report<Text extends string>(message: Message<Text>, at: At, ...details: Details<Text>): void {
    this.add(diagnostic(message, at, ...details));
  }

  private add(item: Diagnostic): void {
    const { diagnostics } = this.program;
    if (this.waived.includes(item.message)) return;
    diagnostics.add(item);
    if (diagnostics.errorCount > limits.errors || item.message === frontEndMessages.limitExceeded) throw new GiveUp();
  }

  /** Runs the rules of one declaration. An unknown name ends them, and is reported only at its first use. */
  attempt<T>(work: () => T, excused?: Message): T | undefined {
    try {
      return work();
    } catch (thrown) {
      return this.recover(thrown, excused);
    }
  }

  /** The `catch` of `attempt`, for the loops where a closure each time would cost too much. */
  recover(thrown: unknown, excused?: Message): undefined {
    if (!(thrown instanceof CompileError)) throw thrown;
    const { message, subject = '' } = thrown.diagnostic;
    if (message === frontEndMessages.unknownType || message === excused || this.mayBeSkipped(subject)) return undefined;
    const isConstant = message === frontEndMessages.undefinedSymbol;
    if (!isConstant && message !== frontEndMessages.incompleteType) this.add(thrown.diagnostic);
    else if (!this.undefinedNames.has(subject)) {
      this.undefinedNames.add(subject);
      const hint = isConstant ? this.hints.forConstant(subject) : this.hints.forForward(subject);
      this.add({ ...thrown.diagnostic, hint });
    }
    return undefined;
  }

  /** Whether a syntax error may have hidden the declaration of `name`, or of the tag in `struct name`. */
  mayBeSkipped(name: string): boolean {
    const word = name.slice(name.indexOf(' ') + 1);
    return this.program.files.some((file) => file.skippedNames.has(word));
  }

  /** Whether the parser dropped something, so that what seems to be missing may not be. */
  get isPartial(): boolean {
    return this.program.main.skippedNames.size > 0;
  }
}

const KIND_NAMES: Readonly<Record<string, string>> = { param: 'parameter', variable: 'constant', typedef: 'type' };

export interface Named {
  readonly kind: string;
  readonly name: string;
  readonly pos: Pos;
}

/** As in "parameter 'count'". */
export function describe({ kind, name }: Named): string {
  const word = KIND_NAMES[kind] ?? kind;
  return name && !name.startsWith('__MIDL_') ? `${word} '${name}'` : `this ${word}`;
}

/** For a method, this speaks of its result. */
export function describeData(node: Named): string {
  return node.kind === 'method' ? `the result of '${node.name}'` : describe(node);
}

export function firstAt({ pos }: { readonly pos: Pos }): Related {
  return { text: 'the first is here', pos };
}
