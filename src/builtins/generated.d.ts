import type { Builtins } from './builtins';

/** Made from `base/` by the build. */
export const builtins: Builtins;
