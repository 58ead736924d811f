/** `midlc lsp --stdio`: the entry of the language server's bundle. */
import { createConnection } from 'vscode-languageserver/node';
import { helpText } from '../cli/help';
import { Exit, print, printReports, STDOUT } from '../cli/terminal';
import { diagnostic } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { placelessReports } from '../diagnostics/reports';
import { NO_POS } from '../source/positions';
import { Server } from './server';

/** The process goes on until the editor ends it. */
export function lsp(args: readonly string[]): Exit {
  if (args.includes('--help')) {
    print(STDOUT, helpText);
    return Exit.Done;
  }
  // Editors add their own process id, which the library reads.
  const unknown = args.find((arg) => !/^(?:--stdio|--clientProcessId(?:=\d+)?|\d+)$/.test(arg));
  if (unknown !== undefined) {
    printReports(
      placelessReports([
        diagnostic(commandLineMessages.unknownSwitch, NO_POS, { name: unknown, hint: 'lsp takes only --stdio' }),
      ]),
      undefined,
    );
    return Exit.WrongCommand;
  }
  const connection = createConnection(process.stdin, process.stdout);
  new Server(connection);
  connection.listen();
  return Exit.Done;
}
