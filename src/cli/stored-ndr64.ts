/** The command's `#ndr64`, which lies in a bundle beside it so that a compile without `/protocol` does not load it. */
import type * as Ndr64 from '../emit/stubs/ndr64';

export const ndr64Encoding: typeof Ndr64.ndr64Encoding = (...args) =>
  (require(`${__dirname}/ndr64.js`) as typeof Ndr64).ndr64Encoding(...args);
