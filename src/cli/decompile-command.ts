/** `midlc decompile FILE` */
import { builtins } from '#builtins';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { placelessReports } from '../diagnostics/reports';
import { Session } from '../session';
import { NO_POS } from '../source/positions';
import { decompileAny } from '../winrt/files';
import { parseArguments } from './arguments';
import { helpText } from './help';
import { nodeHost } from './node-host';
import { Exit, print, printReports, STDOUT } from './terminal';

export function decompileCommand(args: readonly string[]): Exit {
  const invocation = parseArguments(args, nodeHost);
  const { inputs, diagnostics, format, action } = invocation;
  if (action === 'help') {
    print(STDOUT, helpText);
    return Exit.Done;
  }
  if (inputs.length !== 1 && diagnostics.errorCount === 0) {
    const found = inputs.length === 0 ? 'none' : inputs.join(' ');
    diagnostics.report(commandLineMessages.badArgument, NO_POS, { name: 'decompile', expected: 'one file', found });
  }
  if (diagnostics.errorCount > 0) {
    printReports(placelessReports(diagnostics.all), format);
    return Exit.WrongCommand;
  }
  const options = invocation.options(process.env);
  const result = decompileAny(new Session(nodeHost, options, builtins), inputs[0]);
  printReports(placelessReports([...diagnostics.all, ...result.diagnostics.all], options.warningLevel), format);
  if (result.text === undefined) return Exit.InputErrors;
  print(STDOUT, result.text);
  return Exit.Done;
}
