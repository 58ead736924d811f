import { CompileError, diagnostic } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { placelessReports } from '../diagnostics/reports';
import { NO_POS } from '../source/positions';
import { Exit, printReports } from './terminal';

/** Whatever goes wrong, the user sees a message and no stack trace. */
export async function guarded(command: () => Exit | Promise<Exit>, onFault = Exit.InputErrors): Promise<Exit> {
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
