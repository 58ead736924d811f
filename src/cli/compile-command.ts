/** `midlc [switches] FILE...` */

import { Diagnostics } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { render } from '../diagnostics/render';
import { placelessReports, type Report } from '../diagnostics/reports';
import { dllData } from '../emit/stubs/dlldata';
import { tableStem } from '../emit/stubs/stub-file';
import type { Options } from '../options';
import { isNul, outputPath } from '../outputs';
import { baseName, stemOf } from '../source/paths';
import { NO_POS } from '../source/positions';
import { depfileRule } from './depfile';
import { writeMergedDllData } from './dlldata';
import { helpText, settingsText, versionText } from './help';
import type { Invocation } from './invocation';
import type { JobResult } from './job';
import { runBatch } from './pool';
import { Exit, print, printReports, STDOUT } from './terminal';
import { writeFiles } from './write-files';

export async function compileCommand(invocation: Invocation, help = helpText): Promise<Exit> {
  const { action, inputs, diagnostics } = invocation;
  const options = invocation.options(process.env);
  const compiles = action !== 'help' && action !== 'version' && action !== 'confirm';
  if (compiles && diagnostics.errorCount === 0) checkInputs(invocation);
  const notices = placelessReports(diagnostics.all, options.warningLevel);
  if (diagnostics.errorCount > 0) {
    printReports(notices, invocation.format);
    return Exit.WrongCommand;
  }
  if (!compiles) {
    print(STDOUT, action === 'help' ? help : action === 'version' ? versionText : settingsText(inputs, options));
    return Exit.Done;
  }
  const results =
    action === 'dlldata-only'
      ? [writeDllData(inputs, options)]
      : await runBatch({ inputs, options, write: action === 'compile' }, invocation.jobs);
  const faults = new Diagnostics();
  faults.attempt(() => writeMergedDllData(results.flatMap((result) => result.dlldata ?? [])));
  if (results.every((result) => result.ok)) faults.attempt(() => finish(invocation, results));
  const reports = [
    ...notices,
    ...distinct(results.flatMap((result) => result.reports)),
    ...placelessReports(faults.all),
  ];
  show(invocation, reports);
  return reports.some((report) => report.severity === 'error') ? Exit.InputErrors : Exit.Done;
}

function checkInputs({ inputs, outputNames, diagnostics }: Invocation): void {
  if (inputs.length === 0) diagnostics.report(commandLineMessages.noInput, NO_POS, { hint: 'midlc --help shows how' });
  if (inputs.length < 2) return;
  for (const [kind, name] of Object.entries(outputNames)) {
    if (kind !== 'dlldata' && !isNul(name))
      diagnostics.report(commandLineMessages.oneInputOnly, NO_POS, { name: `the switch for ${name}` });
  }
  const stems = new Map<string, string>();
  for (const second of inputs) {
    const first = stems.get(stemOf(second)) ?? second;
    if (first !== second) diagnostics.report(commandLineMessages.sameStem, NO_POS, { first, second });
    stems.set(stemOf(second), first);
  }
}

/** `--dlldata-only`: the inputs are only names. Whether their proxies delegate is unknown, so it is allowed for. */
function writeDllData(names: readonly string[], options: Options): JobResult {
  const path = outputPath(options, '', 'dlldata');
  const faults = new Diagnostics();
  const content = dllData(
    [...new Set(names.map((name) => tableStem({ stem: baseName(name).replace(/\.idl$/i, '') })))],
    true,
  );
  if (path !== undefined) faults.attempt(() => writeFiles([{ path, content }]));
  return {
    ok: faults.errorCount === 0,
    reports: placelessReports(faults.all),
    outputPaths: path === undefined ? [] : [path],
    filesRead: [],
  };
}

function finish({ action, depfile, responseFiles }: Invocation, results: readonly JobResult[]): void {
  const outputs = [...new Set(results.flatMap((result) => result.outputPaths))];
  if (action === 'list-outputs') print(STDOUT, outputs.map((path) => `${path}\n`).join(''));
  else if (depfile !== undefined) {
    const sources = new Set([...results.flatMap((result) => result.filesRead), ...responseFiles]);
    writeFiles([{ path: depfile, content: depfileRule(outputs, [...sources]) }]);
  }
}

/** A fault in an import shows once, however many inputs share it. */
function distinct(reports: readonly Report[]): Report[] {
  const firsts = new Map<string, Report>();
  for (const report of reports) {
    const key = `${report.file}:${report.line}:${report.column}:${report.message}`;
    if (!firsts.has(key)) firsts.set(key, report);
  }
  return [...firsts.values()];
}

function show({ logFile, format }: Invocation, reports: Report[]): void {
  const faults = new Diagnostics();
  if (logFile !== undefined && !isNul(logFile)) {
    faults.attempt(() => writeFiles([{ path: logFile, content: render(reports, format ?? 'msvc') }]));
  }
  reports.push(...placelessReports(faults.all));
  if (logFile === undefined || faults.errorCount > 0) printReports(reports, format);
}
