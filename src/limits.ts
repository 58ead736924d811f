/** Bounds on input, far above any real file, that keep a bad one from exhausting time, memory or the stack. */
export const limits = {
  /** Also of all the strings of a file together, which macros can multiply. */
  fileBytes: 32 * 1024 * 1024,
  /** Of `#include` and of `import`. */
  includeDepth: 200,
  /** Of blocks, declarators, expressions and macro calls. */
  nesting: 256,
  /** Binary operators in one expression, and chains of typedefs, constants or base interfaces. */
  chain: 1024,
  /** Of a function or a macro. Also the adjacent literals of one string, and the pushes of `#pragma pack`. */
  parameters: 1024,
  /** Tokens that one macro call in the text may grow to. */
  expansionTokens: 1_000_000,
  /** Tokens that a file and its includes may have, and that its macros may add. */
  fileTokens: 8_000_000,
  includedBytes: 128 * 1024 * 1024,
  includes: 50_000,
  /** Reports for one input. Any more are left out. */
  errors: 200,
  warnings: 2000,
} as const;
