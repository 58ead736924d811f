/** The entry of the bundle of the other commands, which a compile should not pay to load. */
import { decompileCommand } from './decompile-command';
import { diffCommand } from './diff-command';
import { formatCommand } from './format-command';
import { guarded } from './guarded';
import { playgroundCommand } from './playground-command';
import { Exit } from './terminal';

export function decompile(args: readonly string[]): Promise<Exit> {
  return guarded(() => decompileCommand(args));
}

/** Its exit status 1 is a verdict, so a fault gives 2. */
export function diff(args: readonly string[]): Promise<Exit> {
  return guarded(() => diffCommand(args), Exit.WrongCommand);
}

export function format(args: readonly string[]): Promise<Exit> {
  return guarded(() => formatCommand(args));
}

export function playground(args: readonly string[]): Promise<Exit> {
  return guarded(() => playgroundCommand(args));
}
