/** The library API. `api.ts` declares it; nothing else of the package is public. */
import { builtins } from '#builtins';
import type * as Api from './api';
import type { Invocation } from './cli/invocation';
import { overlay, parseSwitches } from './cli/side-switches';
import { compileFile, contentOf } from './compile';
import { type Diagnostic, diagnostic } from './diagnostics/diagnostic';
import { commandLineMessages } from './diagnostics/messages/command-line';
import { type Note, placelessReports, type Report } from './diagnostics/reports';
import type { Host } from './host';
import { Session } from './session';
import { collapse } from './source/paths';
import { NO_POS } from './source/positions';
import { winRt } from './winrt/extension';
import { decompileAny, diffAny, mergeFiles } from './winrt/files';

/** The API reads no `INCLUDE`, `LIB` or `PATH`. */
const NO_ENVIRONMENT = {};

export const compile: typeof Api.compile = (given, path, options = {}) =>
  run<Api.CompileResult>(given, options, { ok: false, files: [], dependencies: [] }, (host, invocation) => {
    const session = new Session(host, invocation.options(NO_ENVIRONMENT), builtins, winRt);
    const { ok, outputs, reports, filesRead } = compileFile(session, path);
    const files = outputs.map((output) => ({ ...output, content: contentOf(output) }) as Api.OutputFile);
    return [{ ok, files, dependencies: [...filesRead, ...invocation.responseFiles] }, reports];
  });

export const merge: typeof Api.merge = (given, paths, output, options = {}) =>
  run<Api.CompileResult>(given, options, { ok: false, files: [], dependencies: [] }, (host, invocation) => {
    const settings = { ...invocation.options(NO_ENVIRONMENT), winrt: true, emit: new Set(['winmd'] as const) };
    const { content, reports, filesRead } = mergeFiles(new Session(host, settings, builtins, winRt), paths, output);
    const files = content ? [{ kind: 'winmd', path: output, content } as const] : [];
    return [{ ok: content !== undefined, files, dependencies: [...filesRead, ...invocation.responseFiles] }, reports];
  });

export const decompile: typeof Api.decompile = (given, path, options = {}) =>
  run<Api.DecompileResult>(given, options, { ok: false }, (host, invocation) => {
    const settings = invocation.options(NO_ENVIRONMENT);
    const { text, diagnostics } = decompileAny(new Session(host, settings, builtins), path);
    const result = text === undefined ? ({ ok: false } as const) : ({ ok: true, idl: text } as const);
    return [result, placelessReports(diagnostics.all, settings.warningLevel)];
  });

export const diff: typeof Api.diff = (given, oldPath, newPath, options = {}) =>
  run<Api.DiffResult>(given, options, { ok: false, mayShip: false, findings: [], versions: [] }, (host, invocation) => {
    const [before, after] = [options.old, options.new].map((own) =>
      overlay(invocation, wordsOf(own ?? {}), host, NO_ENVIRONMENT),
    );
    if (invocation.diagnostics.errorCount > 0) return undefined;
    const { reports, ...result } = diffAny(
      host,
      { ...before, path: oldPath },
      { ...after, path: newPath },
      options.accept ?? [],
    );
    return [result, reports];
  });

type Outcome<Result> = Result extends unknown ? Omit<Result, 'diagnostics'> : never;

/** Gives `failure` where the options are wrong, or `work` gives nothing or throws. */
function run<Result>(
  given: Api.Host,
  options: Api.CompileOptions,
  failure: Outcome<Result>,
  work: (host: Host, invocation: Invocation) => [Outcome<Result>, readonly Report[]] | undefined,
): Outcome<Result> & { diagnostics: Api.Diagnostic[] } {
  try {
    const host = adapt(given);
    const invocation = parseSwitches(wordsOf(options), host);
    const [result, reports] = (invocation.diagnostics.errorCount === 0 && work(host, invocation)) || [failure, []];
    const notices = placelessReports(invocation.diagnostics.all, invocation.options(NO_ENVIRONMENT).warningLevel);
    return { ...result, diagnostics: [...notices, ...reports].map(publicDiagnostic) };
  } catch (thrown) {
    const fault: Diagnostic = diagnostic(commandLineMessages.internalError, NO_POS, { reason: String(thrown) });
    return { ...failure, diagnostics: placelessReports([fault]).map(publicDiagnostic) };
  }
}

/** Options become switches, so that they are checked and mean what they do on the command line. */
function wordsOf({ includeDirs = [], defines = {}, switches = [], target, emit }: Api.CompileOptions): string[] {
  return [
    ...includeDirs.map((dir) => `-I${dir || '.'}`),
    ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
    ...(target === undefined ? [] : ['-env', target]),
    ...(emit === undefined ? [] : emit.length === 0 ? ['-Zs'] : [`--emit=${emit.join(',')}`]),
    ...switches,
  ];
}

function adapt(given: Api.Host): Host {
  const orNothing = <T>(ask: () => T): T | undefined => {
    try {
      return ask();
    } catch {
      return undefined;
    }
  };
  return {
    readFile(path: string): Uint8Array | undefined {
      const content = given.readFile(path) ?? undefined;
      if (typeof content === 'string') return new TextEncoder().encode(content);
      if (content !== undefined && !ArrayBuffer.isView(content))
        throw new Error('the host gave neither bytes nor text');
      return content && new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
    },
    readDirectory: (path) => orNothing(() => given.readDirectory?.(path)),
    realPath: (path) => orNothing(() => given.realPath?.(path)) ?? collapse(path),
  };
}

function publicNote({ message, file, line, column }: Note | Report): Api.Note {
  if (file === undefined) return { message };
  return { message, place: line === undefined ? { file } : { file, line, column } };
}

function publicDiagnostic(report: Report): Api.Diagnostic {
  const { severity, code, hint, notes } = report;
  return {
    severity,
    code,
    ...publicNote(report),
    ...(hint === undefined ? {} : { hint }),
    notes: notes.map(publicNote),
  };
}
