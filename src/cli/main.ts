/** The entry of the command's bundle. */
import { diagnostic } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { NO_POS } from '../source/positions';
import { parseArguments } from './arguments';
import { compileCommand } from './compile-command';
import { decompileCommand } from './decompile-command';
import { nodeHost } from './node-host';
import { Exit, placelessReports, printReports } from './terminal';

type Command = (args: readonly string[]) => Exit | Promise<Exit>;

/** By their first word. Anything else is a compile. */
const commands = new Map<string, Command>([['decompile', decompileCommand]]);

export async function midlc(args: readonly string[]): Promise<Exit> {
  try {
    const command = commands.get(args[0]);
    return await (command ? command(args.slice(1)) : compileCommand(parseArguments(args, nodeHost)));
  } catch (thrown) {
    printReports(
      placelessReports([diagnostic(commandLineMessages.internalError, NO_POS, { reason: String(thrown) })]),
      undefined,
    );
    return Exit.InputErrors;
  }
}
