/** Bounds on input, far above any real file, that keep a bad one from exhausting time, memory or the stack. */
export const limits = {
  fileBytes: 64 * 1024 * 1024,
  /** Of `#include` and of `import`. */
  includeDepth: 200,
  /** Of blocks, declarators, expressions and macro calls. */
  nesting: 256,
  /** Binary operators in a row, as in `a | b | c`, and chains of typedefs, constants or base interfaces. */
  chain: 1024,
  /** Tokens that one macro call in the text may grow to. */
  expansionTokens: 1_000_000,
  /** Tokens that a file may grow to with its includes and macros. */
  fileTokens: 32_000_000,
  includes: 50_000,
} as const;
