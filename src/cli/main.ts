/** The entry of the bundle that compiles classic IDL. */
import { commands } from './commands';

export const main = commands(undefined);
