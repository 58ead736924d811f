/** The tables of routines that format strings refer to by index. */
import type { Typedef } from '../syntax/tree';
import type { Correlation, WireTranslated } from './graph';

/** A list without repeats, in the order of first use. */
export class Table<T> {
  private readonly indexes = new Map<T, number>();

  indexOf(entry: T): number {
    const index = this.indexes.get(entry) ?? this.indexes.size;
    this.indexes.set(entry, index);
    return index;
  }

  get entries(): T[] {
    return [...this.indexes.keys()];
  }
}

/** A correlation that is too much for a descriptor, and so becomes a C function. */
export interface Evaluator {
  readonly correlation: Correlation;
  /** What to add to a variable's offset to get its distance from `StackTop`. */
  readonly bias: number;
}

export class Tables {
  readonly evaluators = new Table<Evaluator>();
  readonly userMarshals = new Table<WireTranslated>();
  readonly transmitters = new Table<WireTranslated>();
  /** The names of context handle types; `undefined` for those without a rundown routine. */
  readonly rundowns = new Table<string | undefined>();
  readonly genericHandles = new Table<Typedef>();
  /** The names of the routines. */
  readonly notifications = new Table<string>();
}
