/** Positions are plain integers, so that tokens and tree nodes carry them for free. A `SourceMap` explains them. */

/** Above zero: a byte of one reading of a file. Below zero: a token of one macro expansion. */
export type Pos = number;

export const NO_POS: Pos = 0;

/** A run of tokens, by its first and its last. */
export interface Span {
  readonly pos: Pos;
  /** May be left out where it is `pos`. */
  readonly end?: Pos | undefined;
}
