/** `midlc [switches] FILE...` */

import { builtins } from '#builtins';
import { needsExtension } from '../compile';
import { Diagnostics } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { render } from '../diagnostics/render';
import { placelessReports, type Report } from '../diagnostics/reports';
import { preprocessFile } from '../emit/preprocessed';
import { dllData } from '../emit/stubs/dlldata';
import { tableStem } from '../emit/stubs/stub-file';
import type { Options, OutputKind } from '../options';
import { isNul, outputPath } from '../outputs';
import { Session } from '../session';
import { baseName, stemOf } from '../source/paths';
import { NO_POS } from '../source/positions';
import { depfileRule } from './depfile';
import { writeMergedDllData } from './dlldata';
import { settingsText, versionText } from './help';
import type { Invocation } from './invocation';
import type { JobResult } from './job';
import { isMetadataPath, mergedMetadata } from './merge';
import { nodeHost } from './node-host';
import { type Runtime, runBatch } from './pool';
import { Exit, print, printReports, STDOUT } from './terminal';
import { writeFiles } from './write-files';

export async function compileCommand(
  invocation: Invocation,
  help: string,
  runtime: Runtime | undefined,
): Promise<Exit> {
  const { action, inputs, diagnostics } = invocation;
  const options = invocation.options(process.env);
  const compiles = action !== 'help' && action !== 'version' && action !== 'confirm';
  if (compiles && diagnostics.errorCount === 0) checkInputs(invocation, options);
  const notices = placelessReports(diagnostics.all, options.warningLevel);
  if (diagnostics.errorCount > 0) {
    printReports(notices, invocation.format);
    return Exit.WrongCommand;
  }
  if (!compiles) {
    print(
      STDOUT,
      action === 'help' ? help : action === 'version' ? versionText(options) : settingsText(inputs, options),
    );
    return Exit.Done;
  }
  if (action === 'preprocess') return preprocessInputs(invocation, options, notices);
  if (options.winrt && !runtime) return Exit.NeedsRuntime;
  const merged = inputs.length > 1 || inputs.some(isMetadataPath) ? mergedPath(options) : undefined;
  const sources = merged === undefined ? inputs : inputs.filter((input) => !isMetadataPath(input));
  const results =
    action === 'dlldata-only'
      ? [writeDllData(inputs, options)]
      : await runBatch(
          { inputs: sources, options, write: action === 'compile', merges: merged !== undefined },
          invocation.jobs,
          runtime,
        );
  if (!runtime && results.some((result) => needsExtension(result.reports))) return Exit.NeedsRuntime;
  const faults = new Diagnostics();
  if (runtime && merged !== undefined && results.every((result) => result.ok)) {
    const content = faults.attempt(() => mergedMetadata(runtime, inputs, results, merged, faults));
    const isWanted = action === 'compile' && !options.syntaxOnly && faults.errorCount === 0;
    if (content && isWanted) faults.attempt(() => writeFiles([{ path: merged, content }]));
    results.push({
      ok: faults.errorCount === 0,
      reports: [],
      outputPaths: [merged],
      filesRead: inputs.filter(isMetadataPath),
    });
  }
  faults.attempt(() => writeMergedDllData(results.flatMap((result) => result.dlldata ?? [])));
  if (results.every((result) => result.ok)) faults.attempt(() => finish(invocation, results));
  const reports = [
    ...notices,
    ...distinct(results.flatMap((result) => result.reports)),
    ...placelessReports(faults.all),
  ];
  show(invocation, reports);
  return hasError(reports) ? Exit.InputErrors : Exit.Done;
}

function hasError(reports: readonly Report[]): boolean {
  return reports.some((report) => report.severity === 'error');
}

function preprocessInputs(invocation: Invocation, options: Options, notices: readonly Report[]): Exit {
  const { inputs, preprocessedFile: path } = invocation;
  const results = inputs.map((input) => preprocessFile(new Session(nodeHost, options, builtins), input));
  const reports = [...notices, ...results.flatMap((result) => result.reports)];
  if (!hasError(reports)) {
    const content = results.map((result) => result.text).join('');
    const faults = new Diagnostics();
    if (path === undefined) print(STDOUT, content);
    else
      faults.attempt(() => {
        writeFiles([{ path, content }]);
        finish(invocation, [{ outputPaths: [path], filesRead: results.flatMap((result) => result.filesRead) }]);
      });
    reports.push(...placelessReports(faults.all));
  }
  show(invocation, reports);
  return hasError(reports) ? Exit.InputErrors : Exit.Done;
}

/** Where `/winmd` names one file for all inputs. */
function mergedPath(options: Options): string | undefined {
  return options.outputNames.winmd === undefined ? undefined : outputPath(options, '', 'winmd');
}

function checkInputs({ inputs, outputNames, diagnostics }: Invocation, options: Options): void {
  if (inputs.length === 0) diagnostics.report(commandLineMessages.noInput, NO_POS, { hint: 'midlc --help shows how' });
  if (inputs.length < 2) return;
  for (const [kind, name] of Object.entries(outputNames)) {
    if (kind !== 'dlldata' && kind !== 'winmd' && !isNul(name))
      diagnostics.report(commandLineMessages.oneInputOnly, NO_POS, { name: `the switch for ${name}` });
  }
  const isNamedAfterInput = (kind: OutputKind): boolean =>
    outputPath(options, 'a', kind) !== outputPath(options, 'b', kind);
  if (mergedPath(options) !== undefined && ![...options.emit].some(isNamedAfterInput)) return;
  const stems = new Map<string, string>();
  for (const second of inputs.filter((input) => !isMetadataPath(input))) {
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

function finish(
  { action, depfile, responseFiles }: Invocation,
  results: readonly Pick<JobResult, 'outputPaths' | 'filesRead'>[],
): void {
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
