/** The entry of the command's bundle. */

import { CompileError, diagnostic } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { placelessReports } from '../diagnostics/reports';
import { NO_POS } from '../source/positions';
import { parseArguments } from './arguments';
import { compileCommand } from './compile-command';
import { decompileCommand } from './decompile-command';
import { diffCommand } from './diff-command';
import { nodeHost } from './node-host';
import { Exit, printReports } from './terminal';
import { translateWidl, widlHelpText } from './widl-arguments';

type Command = (args: readonly string[]) => Exit | Promise<Exit>;

/** By their first word. Anything else is a compile. */
const commands = new Map<string, Command>([
  ['decompile', decompileCommand],
  ['diff', diffCommand],
]);

export { serveJobs } from './pool';

export function midlc(args: readonly string[]): Promise<Exit> {
  const command = commands.get(args[0]);
  // From `diff`, 1 is a verdict.
  const onFault = args[0] === 'diff' ? Exit.WrongCommand : Exit.InputErrors;
  return guarded(() => (command ? command(args.slice(1)) : compileCommand(parseArguments(args, nodeHost))), onFault);
}

export function widl(args: readonly string[]): Promise<Exit> {
  return guarded(() => compileCommand(parseArguments(translateWidl(args), nodeHost), widlHelpText));
}

/** Whatever goes wrong, the user sees a message and no stack trace. */
async function guarded(command: () => Exit | Promise<Exit>, onFault = Exit.InputErrors): Promise<Exit> {
  try {
    return await command();
  } catch (thrown) {
    const expected = thrown instanceof CompileError;
    const fault = expected
      ? thrown.diagnostic
      : diagnostic(commandLineMessages.internalError, NO_POS, { reason: String(thrown) });
    printReports(placelessReports([fault]), undefined);
    return expected ? Exit.WrongCommand : onFault;
  }
}
