/** The compiler's messages as one open file shows them. */
import type { Place, Report } from '../diagnostics/reports';
import { baseName } from '../source/paths';
import type { Location, Range } from './text';

export interface Problem {
  readonly range: Range;
  readonly severity: 'error' | 'warning';
  readonly code: number;
  readonly message: string;
  readonly hint: string | undefined;
  /** It is about the text at `range`, rather than about a file that is imported there. */
  readonly isOwn: boolean;
  readonly related: readonly (Location & { readonly message: string })[];
}

const START: Range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

function rangeOf({ line = 1, column = 1, length = 0, sourceLine }: Place): Range {
  const end = Math.max(column - 1, Math.min(column - 1 + length, sourceLine?.length ?? Number.POSITIVE_INFINITY));
  return { start: { line: line - 1, character: column - 1 }, end: { line: line - 1, character: end } };
}

/** The input itself also shows the errors of the files that it reads, each where it names that file. */
export function problemsIn(path: string, reports: readonly Report[], isInput: boolean): Problem[] {
  return reports.flatMap((report): Problem[] => {
    const { severity, code, hint, file, line, notes } = report;
    const isOwn = file === path;
    const entry = isOwn ? report : notes.find((note) => note.file === path && note.kind !== 'related');
    if (!isOwn && (!(isInput || entry) || (severity !== 'error' && file !== undefined))) return [];
    const places = [...(isOwn ? [] : [report]), ...notes.filter((note) => note !== entry)];
    return [
      {
        range: entry ? rangeOf(entry) : START,
        severity,
        code,
        message:
          isOwn || file === undefined
            ? report.message
            : `in ${baseName(file)}${line ? `, line ${line}` : ''}: ${report.message}`,
        hint,
        isOwn,
        related: places.flatMap((it) =>
          it.file && it.line ? { path: it.file, range: rangeOf(it), message: it.message } : [],
        ),
      },
    ];
  });
}
