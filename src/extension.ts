/** The one hook by which the Windows Runtime joins the classic compiler, which imports nothing of it. */
import type { FoundFile } from './file-finder';
import type { Program } from './model/program';
import type { OutputKind } from './options';
import type { Parser } from './syntax/parser-state';

/** Gives nothing where the input calls for no such file. */
export type BackEnd = (program: Program) => string | Uint8Array | undefined;

export type BackEnds = Readonly<Partial<Record<OutputKind, BackEnd>>>;

export interface Extension<Session> {
  /** Reads a statement that starts with one of its words, such as `namespace`. */
  readonly parseStatement: NonNullable<Parser['parseForeign']>;
  /** What to take for an import that cannot be found. */
  standIn(session: Session, path: string): FoundFile | undefined;
  /** Checks its part of a program, and gives the back ends that are to replace the classic ones. */
  analyze(session: Session, program: Program): BackEnds | undefined;
}
