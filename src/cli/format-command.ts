/** `midlc format [--check] FILE...` */
import { accessSync, constants, statSync } from 'node:fs';
import { builtins } from '#builtins';
import { Diagnostics, fail } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { editorMessages } from '../diagnostics/messages/editor';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { placelessReports, type Report, toReports } from '../diagnostics/reports';
import { formatFile } from '../format/format';
import { Session } from '../session';
import { NO_POS } from '../source/positions';
import { winRt } from '../winrt/extension';
import { parseArguments } from './arguments';
import { helpText } from './help';
import { nodeHost, reasonOf } from './node-host';
import { Exit, print, printReports, STDOUT } from './terminal';
import { writeFiles } from './write-files';

export function formatCommand(args: readonly string[]): Exit {
  let onlyChecks = false;
  const invocation = parseArguments(args, nodeHost, {
    check: () => {
      onlyChecks = true;
    },
  });
  const { inputs, diagnostics, format } = invocation;
  if (invocation.action === 'help') {
    print(STDOUT, helpText);
    return Exit.Done;
  }
  if (inputs.length === 0 && diagnostics.errorCount === 0)
    diagnostics.report(commandLineMessages.badArgument, NO_POS, { name: 'format', expected: 'files', found: 'none' });
  if (diagnostics.errorCount > 0) {
    printReports(placelessReports(diagnostics.all), format);
    return Exit.WrongCommand;
  }
  const options = invocation.options(process.env);
  const reports = inputs.flatMap((path) =>
    formatOne(new Session(nodeHost, options, builtins, winRt), path, onlyChecks),
  );
  printReports(reports, format);
  return reports.length > 0 ? Exit.InputErrors : Exit.Done;
}

function formatOne(session: Session, path: string, onlyChecks: boolean): Report[] {
  const diagnostics = new Diagnostics();
  diagnostics.attempt(() => {
    const file =
      session.finder.find(path, [''], NO_POS) ?? fail(frontEndMessages.cannotOpenInput, NO_POS, { path, file: path });
    const content = formatFile(session, file);
    if (content === file.bytes) return;
    if (onlyChecks) fail(editorMessages.notFormatted, NO_POS, { file: file.path });
    writeFiles([{ path: file.path, content, mode: modeOfWritable(file.path) }]);
  });
  const { options, sources } = session;
  return toReports(diagnostics.all, { options, sources, importedAt: new Map(), warningPragmas: [] });
}

/** A rename would replace a read-only file too, and version control marks those that are not checked out so. */
function modeOfWritable(path: string): number {
  try {
    accessSync(path, constants.W_OK);
    return statSync(path).mode;
  } catch (thrown) {
    return fail(commandLineMessages.cannotWrite, NO_POS, { path, reason: reasonOf(thrown) });
  }
}
