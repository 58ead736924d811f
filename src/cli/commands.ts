/** The commands that compile. Each of the two bundles makes its own: one without the Windows Runtime, and one with it. */
import { parseArguments } from './arguments';
import { compileCommand } from './compile-command';
import { guarded } from './guarded';
import { helpText } from './help';
import { mktyplibHelpText, translateMktyplib } from './mktyplib-arguments';
import { nodeHost } from './node-host';
import { type Runtime, serveJobs } from './pool';
import { type Exit, isAllPrinted } from './terminal';
import { parseWidl, widlHelpText } from './widl-arguments';

type Command = (args: readonly string[]) => Promise<Exit>;

export interface Commands extends Readonly<Record<'midlc' | 'widl' | 'mktyplib', Command>> {
  serveJobs(): void;
  isAllPrinted(): boolean;
}

export function commands(runtime: Runtime | undefined): Commands {
  return {
    midlc: (args) => guarded(() => compileCommand(parseArguments(args, nodeHost), helpText, runtime)),
    widl: (args) => guarded(() => compileCommand(parseWidl(args, nodeHost), widlHelpText, runtime)),
    mktyplib: (args) =>
      guarded(() => compileCommand(parseArguments(translateMktyplib(args), nodeHost), mktyplibHelpText, runtime)),
    serveJobs: () => serveJobs(runtime),
    isAllPrinted,
  };
}
