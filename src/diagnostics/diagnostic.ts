import type { Pos, Span } from '../source/positions';

/** An error, or a warning that shows from `/W1`, `/W2`, `/W3` or `/W4` up. */
export type Level = 'error' | 1 | 2 | 3 | 4;

/** An entry of the catalogue. `{name}` in its text stands for an argument. */
export interface Message<Text extends string = string> {
  /** midl.exe's number, or one from 7000 up where midl.exe has none. */
  readonly code: number;
  readonly level: Level;
  readonly text: Text;
}

export function error<const Text extends string>(code: number, text: Text): Message<Text> {
  return { code, level: 'error', text };
}

export function warning<const Text extends string>(code: number, level: 1 | 2 | 3 | 4, text: Text): Message<Text> {
  return { code, level, text };
}

/** Another place that explains a diagnostic, such as the first of two definitions. */
export interface Related {
  readonly text: string;
  readonly pos: Pos;
}

/** `midl_pragma warning(disable: 2111)`, which holds from `pos` on. */
export interface WarningPragma {
  readonly action: 'disable' | 'enable' | 'default';
  readonly codes: readonly number[];
  readonly pos: Pos;
}

/** What a message points at: one token, or an expression or the like. */
export type At = Pos | Span;

export interface Diagnostic extends Span {
  readonly message: Message;
  /** The values of its placeholders. Most warnings are never shown, so `textOf` puts them in. */
  readonly details: object;
  /** The file to name where `pos` is `NO_POS`. */
  readonly file: string | undefined;
  /** The `{name}` in its text, if it has one. */
  readonly subject: string | undefined;
  /** A likely fix. */
  readonly hint: string | undefined;
  readonly related: Related | undefined;
}

type Placeholders<Text extends string> = Text extends `${string}{${infer Name}}${infer Rest}`
  ? Name | Placeholders<Rest>
  : never;

interface Extras {
  readonly hint?: string | undefined;
  readonly related?: Related | undefined;
  readonly file?: string | undefined;
}

export type Details<Text extends string> = [Placeholders<Text>] extends [never]
  ? [details?: Extras]
  : [details: Extras & Readonly<Record<Placeholders<Text>, string | number | bigint>>];

export function diagnostic<Text extends string>(message: Message<Text>, at: At, ...rest: Details<Text>): Diagnostic {
  const details: Extras = rest[0] ?? {};
  const subject = 'name' in details ? String(details.name) : undefined;
  const pos = typeof at === 'number' ? at : at.pos;
  const end = typeof at === 'number' ? undefined : at.end;
  return { message, details, pos, end, subject, file: details.file, hint: details.hint, related: details.related };
}

export function textOf({ message, details }: Diagnostic): string {
  return message.text.replace(/\{(\w+)\}/g, (_, name: string) => String(details[name as keyof object]));
}

/** Abandons the piece of work in hand. `Diagnostics.attempt` catches it and goes on with the next. */
export class CompileError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(textOf(diagnostic));
  }
}

export function fail<Text extends string>(message: Message<Text>, at: At, ...rest: Details<Text>): never {
  throw new CompileError(diagnostic(message, at, ...rest));
}

/** Nothing where `work` fails with a `CompileError`, which is dropped. */
export function attempted<T>(work: () => T): T | undefined {
  return new Diagnostics().attempt(work);
}

/** Collects the diagnostics of one file or one compilation. The same one reported twice counts once. */
export class Diagnostics {
  readonly all: Diagnostic[] = [];
  errorCount = 0;
  /** Set after an error whose effects are all that later ones would show. */
  isMuted = false;
  /** The first at each position, and the texts of those that share one. */
  private readonly firsts = new Map<Pos, Diagnostic>();
  private readonly seen = new Set<string>();

  report<Text extends string>(message: Message<Text>, at: At, ...rest: Details<Text>): void {
    this.add(diagnostic(message, at, ...rest));
  }

  add(item: Diagnostic): void {
    if (this.isMuted) return;
    const first = this.firsts.get(item.pos);
    if (!first) this.firsts.set(item.pos, item);
    else {
      const key = `${item.pos} ${textOf(item)}`;
      if (this.seen.has(key) || textOf(first) === textOf(item)) return;
      this.seen.add(key);
    }
    this.all.push(item);
    if (item.message.level === 'error') this.errorCount++;
  }

  /** Runs `work`; if that fails with a `CompileError`, records it and returns nothing. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (thrown) {
      if (!(thrown instanceof CompileError)) throw thrown;
      this.add(thrown.diagnostic);
      return undefined;
    }
  }
}
