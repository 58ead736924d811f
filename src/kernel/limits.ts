/** Those of `src/limits.ts` that the kernel keeps. They come with each file. */
class Limits {
  nesting: i32 = 0;
  parameters: i32 = 0;
  expansionTokens: i32 = 0;
  fileTokens: i32 = 0;
}

export const limits = new Limits();
