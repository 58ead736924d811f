import { isTerminal, print, STDERR } from './terminal';

const FIRST_MS = 400;
const EVERY_MS = 100;

/** One line on a terminal, rewritten in place, once a run has proved to be long. */
export class Progress {
  private due = Date.now() + FIRST_MS;
  private width = 0;

  constructor(private readonly total: number) {}

  show(done: number): void {
    const now = Date.now();
    if (now < this.due) return;
    if (!isTerminal(STDERR)) {
      this.due = Number.POSITIVE_INFINITY;
      return;
    }
    const line = `midlc: ${done} of ${this.total} files`;
    print(STDERR, `\r${line}`);
    this.width = line.length;
    this.due = now + EVERY_MS;
  }

  clear(): void {
    if (this.width > 0) print(STDERR, `\r${' '.repeat(this.width)}\r`);
  }
}
