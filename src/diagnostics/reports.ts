/** Diagnostics as plain data: warning control applied, and positions turned into places. */
import { defaultOptions, type Options } from '../options';
import { NO_POS, type Pos } from '../source/positions';
import { SourceMap } from '../source/source-map';
import type { WarningPragma } from '../syntax/tree';
import type { Diagnostic } from './diagnostic';

/** `line` and `column` count from 1. A problem with a whole file has neither, and one with the command has no file. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** Of the token at that column. */
  readonly length?: number;
  readonly sourceLine?: string;
}

export interface Note extends Place {
  readonly message: string;
}

export interface Report extends Note {
  readonly severity: 'error' | 'warning';
  /** As in `MIDL2025`. */
  readonly code: number;
  /** A likely fix. */
  readonly hint?: string;
  /** A related place, then the macros, includes and imports that led here. */
  readonly notes: readonly Note[];
}

export interface ReportContext {
  readonly options: Options;
  readonly sources: SourceMap;
  readonly importedAt: ReadonlyMap<string, Pos>;
  readonly warningPragmas: readonly WarningPragma[];
}

export function toReports(diagnostics: readonly Diagnostic[], context: ReportContext): Report[] {
  const { options, sources } = context;
  return diagnostics
    .filter((item) => isShown(item, context))
    .map(({ message, text, pos, file, hint, related }) => ({
      severity: message.level === 'error' || options.warningsAreErrors ? 'error' : 'warning',
      code: message.code,
      message: text,
      ...(pos === NO_POS && file !== undefined ? { file } : placeOf(sources, pos)),
      ...(hint === undefined ? {} : { hint }),
      notes: [
        ...(related ? [{ message: related.text, ...placeOf(sources, related.pos) }] : []),
        ...chainOf(pos, context),
      ],
    }));
}

/** For diagnostics that have no place in a source file. */
export function placelessReports(
  diagnostics: readonly Diagnostic[],
  warningLevel = defaultOptions.warningLevel,
): Report[] {
  if (diagnostics.length === 0) return [];
  const options = { ...defaultOptions, warningLevel };
  return toReports(diagnostics, { options, sources: new SourceMap(), importedAt: new Map(), warningPragmas: [] });
}

function isShown(
  { message: { level, code }, pos }: Diagnostic,
  { options, sources, warningPragmas }: ReportContext,
): boolean {
  if (level === 'error') return true;
  const pragma = warningPragmas.findLast((it) => it.codes.includes(code) && precedes(sources, it.pos, pos));
  if (pragma?.action === 'disable') return false;
  return pragma?.action === 'enable' ? options.warningLevel > 0 : level <= options.warningLevel;
}

/** A pragma of another file of the program counts as earlier. */
function precedes(sources: SourceMap, first: Pos, second: Pos): boolean {
  const [a, b] = [sources.includeChain(first), sources.includeChain(second)];
  if (sources.readingAt(a[0]) !== sources.readingAt(b[0] ?? NO_POS)) return true;
  const parting = a.findIndex((pos, i) => pos !== b[i]);
  return parting < 0 || a[parting] < b[parting];
}

export function placeOf(sources: SourceMap, pos: Pos): Place {
  const location = sources.locate(pos);
  if (!location) return {};
  const { path: file, line, column, lineText: sourceLine } = location;
  const length = /^(?:L?"(?:\\.|[^"\\])*"?|#\s*\w+|[\w$]+)/.exec(sourceLine.slice(column - 1))?.[0].length ?? 1;
  return { file, line, column, length, sourceLine };
}

function chainOf(pos: Pos, { sources, importedAt }: ReportContext): Note[] {
  const notes: Note[] = sources
    .macroChain(pos)
    .map((step) => ({ message: `in macro '${step.name}'`, ...placeOf(sources, step.pos) }));
  for (let at: Pos | undefined = pos; at; ) {
    const [root, ...rest] = sources.includeChain(at);
    for (const include of [root, ...rest].slice(0, -1).reverse())
      notes.push({ message: 'included here', ...placeOf(sources, include) });
    at = importedAt.get(sources.readingAt(root)?.file.path ?? '');
    if (at) notes.push({ message: 'imported here', ...placeOf(sources, at) });
  }
  return notes;
}
