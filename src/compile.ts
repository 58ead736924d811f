/** One input through all stages: load, check, then each back end. Nothing is written here. */

import { check } from './check';
import { independentErrors } from './check/independence';
import { type Diagnostic, Diagnostics } from './diagnostics/diagnostic';
import { frontEndMessages } from './diagnostics/messages/front-end';
import { type Report, toReports } from './diagnostics/reports';
import { emitHeader } from './emit/header/header';
import { emitIid } from './emit/iid';
import { emitJson } from './emit/json/document';
import { emitLocalStubs } from './emit/local-stubs';
import { emitRegistration } from './emit/registration';
import { emitDllData } from './emit/stubs/dlldata';
import { emitProxy } from './emit/stubs/proxy';
import { emitClient, emitServer } from './emit/stubs/rpc';
import { banner } from './emit/text';
import { emitTypelib } from './emit/typelib';
import type { BackEnds } from './extension';
import { Loader } from './load';
import type { Program } from './model/program';
import { type OutputKind, outputKinds } from './options';
import { outputPath } from './outputs';
import type { Session } from './session';
import { utf8Text } from './source/decode';
import { baseName, collapse } from './source/paths';
import { NO_POS } from './source/positions';

const classicBackEnds: BackEnds = {
  header: emitHeader,
  iid: emitIid,
  tlb: emitTypelib,
  proxy: emitProxy,
  dlldata: emitDllData,
  client: emitClient,
  server: emitServer,
  json: emitJson,
  registration: emitRegistration,
  'local-stubs': emitLocalStubs,
};

export interface Output {
  readonly kind: OutputKind;
  readonly path: string;
  /** Bytes last until the session's next compile. */
  readonly content: string | Uint8Array;
}

/** The text of any output but a type library or metadata, whether its back end made a string or UTF-8. */
export function contentOf({ kind, content }: Output): string | Uint8Array {
  return kind === 'tlb' || kind === 'winmd' || typeof content === 'string' ? content : utf8Text(content);
}

export interface Compilation {
  readonly ok: boolean;
  /** Empty unless `ok`. */
  readonly outputs: readonly Output[];
  readonly reports: readonly Report[];
  readonly filesRead: readonly string[];
}

/** Without `runsBackEnds` there are no outputs, and none of the few messages that only a back end gives. */
export function compileFile(session: Session, path: string, runsBackEnds = true): Compilation {
  const { options, sources } = session;
  const loader = new Loader(session);
  const { diagnostics, importedAt, warningPragmas, filesRead } = loader;
  let outputs: Output[] = [];
  try {
    const program = loader.load(path);
    const isWhole = diagnostics.errorCount === 0;
    const isJudged = program && loader.complete && check(program);
    const replaced = isJudged ? session.extension?.analyze(session, program) : undefined;
    const goesOn = isJudged && runsBackEnds;
    if (goesOn && diagnostics.errorCount === 0) outputs = generate(program, { ...classicBackEnds, ...replaced });
    else if (goesOn && isWhole && !replaced)
      for (const item of independentErrors(program, tryBackEnds(program))) diagnostics.add(item);
  } catch (thrown) {
    // Each limit bounds one kind of depth. Several kinds at once can still exhaust the stack.
    if (!(thrown instanceof RangeError && /call stack/.test(thrown.message))) throw thrown;
    diagnostics.report(frontEndMessages.tooDeep, NO_POS, { file: path });
  }
  const reports = toReports(diagnostics.all, { options, sources, importedAt, warningPragmas, filesRead });
  const ok = reports.every((report) => report.severity !== 'error');
  return { ok, outputs: ok && !options.syntaxOnly ? outputs : [], reports, filesRead: [...filesRead] };
}

/** Whether a session without the extension met the Windows Runtime's syntax. */
export function needsExtension(reports: readonly Report[]): boolean {
  return reports.some(({ code }) => code === frontEndMessages.winRtNotSupported.code);
}

/** What the back ends say of a program that breaks rules. */
function tryBackEnds(program: Program): Diagnostic[] {
  return outputKinds.flatMap((kind) => {
    const diagnostics = new Diagnostics();
    try {
      if (outputPath(program.options, program.stem, kind))
        diagnostics.attempt(() => classicBackEnds[kind]?.({ ...program, diagnostics }));
    } catch {
      // A back end may count on the rules. What it has found so far still holds.
    }
    return diagnostics.all;
  });
}

/** A build that runs widl expects each C file that it asks for by name, even one with nothing to hold. */
function placeholder(program: Program, kind: OutputKind): string | undefined {
  const { dialect, emit } = program.options;
  const isAskedFor = dialect === 'widl' && !emit.has('dlldata');
  return isAskedFor && (kind === 'iid' || kind === 'client' || kind === 'server')
    ? banner(program, `The empty ${kind} file`)
    : undefined;
}

function generate(program: Program, backEnds: BackEnds): Output[] {
  const { options, stem, diagnostics } = program;
  const outputs: Output[] = [];
  for (const kind of outputKinds) {
    const path = outputPath(options, stem, kind);
    const content =
      path === undefined
        ? undefined
        : diagnostics.attempt(() => backEnds[kind]?.(program) ?? placeholder(program, kind));
    if (path === undefined || content === undefined) continue;
    const [name, collapsed] = [baseName(path), collapse(path)];
    const same = (other: string): boolean => other.endsWith(name) && collapse(other) === collapsed;
    const earlier = outputs.find((output) => same(output.path));
    const other = earlier ? `the ${earlier.kind} output` : [...program.filesRead].some(same) ? 'an input' : undefined;
    if (other && !options.syntaxOnly)
      diagnostics.report(frontEndMessages.outputClash, NO_POS, { path, other, file: program.main.path });
    outputs.push({ kind, path, content });
  }
  return outputs;
}
