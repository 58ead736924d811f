/** Reports as text: for people, for build tools that parse a compiler's output, and as JSON. */
import type { Note, Place, Report } from './reports';

export const diagnosticFormats = ['pretty', 'msvc', 'json'] as const;
export type DiagnosticFormat = (typeof diagnosticFormats)[number];

/** The text for standard error. JSON is always one array, even if empty. Only `pretty` has colours. */
export function render(reports: readonly Report[], format: DiagnosticFormat, coloured = false): string {
  if (format === 'json') return `${JSON.stringify(reports, undefined, 2)}\n`;
  if (format === 'msvc') return reports.map(msvc).join('');
  const paint: Paint = coloured ? (style, text) => `\x1b[${style}m${text}\x1b[0m` : (_, text) => text;
  return reports.map((report) => pretty(report, paint)).join('') + summary(reports);
}

/** Text from the input must neither break the line nor command the terminal. Each character keeps its column. */
function printable(text: string): string {
  return text.replace(/[^\t\P{Cc}]|[\u2028-\u202e\u2066-\u2069]/gu, '\ufffd');
}

function msvcPlace({ file, line }: Place): string {
  return `${file ?? 'midlc'}${line ? `(${line})` : ''}`;
}

/** One line, since that is all that Visual Studio's error list shows. */
function msvc(report: Report): string {
  const { severity, code, message, hint, notes } = report;
  const related = notes.find((note) => note.kind === 'related');
  const extras = [...(hint ? [hint] : []), ...(related ? [`${related.message}: ${msvcPlace(related)}`] : [])];
  const text = extras.length > 0 ? `${message} (${extras.join('; ')})` : message;
  return `${printable(`${msvcPlace(report)} : ${severity} MIDL${code} : ${text}`)}\n`;
}

/** Parameters of the terminal's "select graphic rendition". */
const enum Style {
  Bold = '1',
  Faint = '2',
  Red = '1;31',
  Green = '1;32',
  Yellow = '1;33',
  Cyan = '1;36',
}

type Paint = (style: Style, text: string) => string;

function pretty(report: Report, paint: Paint): string {
  const style = report.severity === 'error' ? Style.Red : Style.Yellow;
  const label = paint(style, `${report.severity} MIDL${report.code}:`);
  let text = `${prettyPlace(report)} ${label} ${paint(Style.Bold, printable(report.message))}\n${excerpt(report, style, paint)}`;
  if (report.hint) text += `${' '.repeat(GUTTER)} ${paint(Style.Green, 'hint:')} ${printable(report.hint)}\n`;
  for (const note of report.notes) text += prettyNote(note, paint);
  return `${text}\n`;
}

function prettyNote(note: Note, paint: Paint): string {
  const head = `${prettyPlace(note)} ${paint(Style.Cyan, 'note:')} ${printable(note.message)}\n`;
  return note.kind === 'related' || note.kind === 'macro' ? head + excerpt(note, Style.Cyan, paint) : head;
}

function prettyPlace({ file, line, column }: Place): string {
  return printable(`${file ?? 'midlc'}${line ? `:${line}:${column}` : ''}:`);
}

const GUTTER = 5;
/** How much of a long line shows, on each side of the mark's start. */
const CONTEXT = 90;
const TAB = '    ';

function excerpt({ line, column = 1, length = 1, sourceLine }: Place, style: Style, paint: Paint): string {
  if (sourceLine === undefined) return '';
  const at = column - 1;
  const [start, end] = [Math.max(0, at - CONTEXT), at + CONTEXT];
  const shown = (from: number, to: number): string => printable(sourceLine.slice(from, to)).replaceAll('\t', TAB);
  const before = (start > 0 ? '...' : '') + shown(start, at);
  const rest = shown(at, end) + (end < sourceLine.length ? '...' : '');
  const mark = '^'.repeat(Math.max(1, cells(shown(at, Math.min(end, at + length)))));
  const number = String(line).padStart(GUTTER);
  const bar = paint(Style.Faint, '|');
  return `${paint(Style.Faint, number)} ${bar} ${before}${rest}\n${' '.repeat(number.length)} ${bar} ${' '.repeat(cells(before))}${paint(style, mark)}\n`;
}

/** On a terminal, East Asian characters take two cells and combining marks none. */
function cells(text: string): number {
  const wide = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6]/g;
  return text.replace(/\p{Mn}/gu, '').replace(wide, '  ').length;
}

function summary(reports: readonly Report[]): string {
  if (reports.length < 2) return '';
  const counts = (['error', 'warning'] as const).flatMap((severity) => {
    const count = reports.filter((report) => report.severity === severity).length;
    return count === 0 ? [] : `${count} ${severity}${count === 1 ? '' : 's'}`;
  });
  return `${counts.join(', ')}\n`;
}
