import type { Note, Report } from './reports';

export const diagnosticFormats = ['pretty', 'msvc', 'json'] as const;
export type DiagnosticFormat = (typeof diagnosticFormats)[number];

/** The text for standard error. JSON is always one array, even if empty. */
export function render(reports: readonly Report[], format: DiagnosticFormat): string {
  if (format === 'json') return `${JSON.stringify(reports, undefined, 2)}\n`;
  return reports.map(format === 'msvc' ? msvc : pretty).join('');
}

function msvc({ file, line, severity, code, message, hint }: Report): string {
  const place = `${file ?? 'midlc'}${line ? `(${line})` : ''}`;
  return `${place} : ${severity} MIDL${code} : ${message}${hint ? ` (${hint})` : ''}\n`;
}

function pretty(report: Report): string {
  const hint = report.hint ? `  hint: ${report.hint}\n` : '';
  const notes = report.notes.map((note) => excerpt(note, 'note')).join('');
  return `${excerpt(report, `${report.severity} MIDL${report.code}`)}${hint}${notes}\n`;
}

function excerpt({ file, line, column = 1, length = 1, sourceLine, message }: Note, label: string): string {
  const head = `${file ?? 'midlc'}${line ? `:${line}:${column}` : ''}: ${label}: ${message}\n`;
  if (sourceLine === undefined) return head;
  const indent = sourceLine.slice(0, column - 1).replace(/[^\t]/g, ' ');
  return `${head}  ${sourceLine}\n  ${indent}${'^'.repeat(length)}\n`;
}
