import { builtins } from '#builtins';
import { compileFile, contentOf } from '../../src/compile';
import { textOf } from '../../src/diagnostics/diagnostic';
import { Loader } from '../../src/load';
import { defaultOptions } from '../../src/options';
import { Session } from '../../src/session';
import { winRt } from '../../src/winrt/extension';

/** A host over `{ path: text or bytes }`. */
export function memoryHost(files) {
  return {
    readFile(path) {
      const content = Object.hasOwn(files, path) ? files[path] : undefined;
      return typeof content === 'string' ? new TextEncoder().encode(content) : content;
    },
    readDirectory(path) {
      const prefix = path === '.' ? '' : `${path}/`;
      const inside = Object.keys(files).filter((name) => name.startsWith(prefix));
      if (inside.length === 0) return undefined;
      return inside.map((name) => name.slice(prefix.length).split('/')[0]);
    },
  };
}

/** `source` is the text of `test.idl`, or a set of files whose first is the input. `emit` may be an array. */
function open(source, options) {
  const files = typeof source === 'string' || source instanceof Uint8Array ? { 'test.idl': source } : source;
  const all = { ...defaultOptions, ...options, emit: new Set(options.emit ?? defaultOptions.emit) };
  return { session: new Session(memoryHost(files), all, builtins, winRt), input: Object.keys(files)[0] };
}

/** Compiles in memory. Adds `files` (by path), `codes`, and each output under its kind: `header`, `tlb` and so on. */
export function compile(source, options = {}) {
  const { session, input } = open(source, options);
  const result = compileFile(session, input);
  return {
    ...result,
    ...Object.fromEntries(result.outputs.map((output) => [output.kind, contentOf(output)])),
    files: Object.fromEntries(result.outputs.map((output) => [output.path, contentOf(output)])),
    codes: result.reports.map((report) => report.code),
  };
}

/** Like `compile`, but throws the errors if there are any. */
export function compileOk(source, options = {}) {
  const result = compile(source, options);
  if (!result.ok)
    throw new Error(result.reports.map((it) => `${it.file}(${it.line}): MIDL${it.code} ${it.message}`).join('\n'));
  return result;
}

/** The program before any check. */
export function load(source, options = {}) {
  const { session, input } = open(source, options);
  const loader = new Loader(session);
  const program = loader.load(input);
  if (loader.diagnostics.errorCount > 0) throw new Error(loader.diagnostics.all.map(textOf).join('\n'));
  return program;
}

/** A distinct, valid GUID for each number. */
export function guid(n) {
  return `7b1d${n.toString(16).padStart(4, '0')}-52aa-4c3e-9d10-6e0f4a8c2b77`;
}
