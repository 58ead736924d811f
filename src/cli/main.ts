/** The entry of the bundle that compiles. */
import { parseArguments } from './arguments';
import { compileCommand } from './compile-command';
import { guarded } from './guarded';
import { mktyplibHelpText, translateMktyplib } from './mktyplib-arguments';
import { nodeHost } from './node-host';
import type { Exit } from './terminal';
import { parseWidl, widlHelpText } from './widl-arguments';

export { serveJobs } from './pool';
export { isAllPrinted } from './terminal';

export function midlc(args: readonly string[]): Promise<Exit> {
  return guarded(() => compileCommand(parseArguments(args, nodeHost)));
}

export function widl(args: readonly string[]): Promise<Exit> {
  return guarded(() => compileCommand(parseWidl(args, nodeHost), widlHelpText));
}

export function mktyplib(args: readonly string[]): Promise<Exit> {
  return guarded(() => compileCommand(parseArguments(translateMktyplib(args), nodeHost), mktyplibHelpText));
}
