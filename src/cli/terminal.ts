/** Standard output and error. `process.stdout` is avoided, since setting up its stream costs milliseconds. */
import { fstatSync, writeSync } from 'node:fs';
import type * as Tty from 'node:tty';
import { type DiagnosticFormat, render } from '../diagnostics/render';
import type { Report } from '../diagnostics/reports';

export const STDOUT = 1;
export const STDERR = 2;

export { Exit } from './exit';

export function isTerminal(fd: number): boolean {
  try {
    // Loading `node:tty` costs milliseconds, and a build's output is mostly a pipe or a file.
    const stats = fstatSync(fd);
    if (stats.isFIFO() || stats.isFile() || stats.isSocket()) return false;
  } catch {
    // `isatty` has an answer for any descriptor.
  }
  return (require('node:tty') as typeof Tty).isatty(fd);
}

let usedStream = false;

/** False once a stream may still hold text. */
export function isAllPrinted(): boolean {
  return !usedStream;
}

export function print(fd: typeof STDOUT | typeof STDERR, text: string): void {
  if (text === '') return;
  // Only the stream knows how to give a Windows console Unicode.
  if (isTerminal(fd)) {
    usedStream = true;
    (fd === STDOUT ? process.stdout : process.stderr).write(text);
    return;
  }
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(fd, bytes, done);
    } catch (thrown) {
      const { code } = thrown as NodeJS.ErrnoException;
      if (code === 'EPIPE') return;
      if (code !== 'EAGAIN') throw thrown;
    }
  }
}

export function printReports(reports: readonly Report[], format: DiagnosticFormat | undefined): void {
  if (reports.length === 0 && format !== 'json') return;
  const terminal = isTerminal(STDERR);
  const coloured = terminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  print(STDERR, render(reports, format ?? (terminal ? 'pretty' : 'msvc'), coloured));
}
