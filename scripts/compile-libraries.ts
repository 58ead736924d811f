/** Compiles the built-in type libraries of `base/libraries/` and the metadata of `base/winrt/`, with the other built-in definitions at hand. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Builtins } from '../src/builtins/builtins';
import { nodeHost } from '../src/cli/node-host';
import { compileFile } from '../src/compile';
import { defaultOptions, type Options } from '../src/options';
import { Session } from '../src/session';
import { FOUNDATION_FILE, winRt } from '../src/winrt/extension';
import { FOUNDATION_ASSEMBLY } from '../src/winrt/model/system-attributes';

/** `oleacc.dll.idl` gives the library `oleacc.dll`. */
export function compileLibraries(dir: string, definitions: Builtins): Record<string, string> {
  const libraries: Record<string, string> = {};
  const sources = readdirSync(dir).filter((name) => name.endsWith('.idl'));
  const isStdole = (name: string): boolean => name.startsWith('stdole');
  // The others import stdole.
  for (const source of sources.sort((a, b) => Number(isStdole(b)) - Number(isStdole(a)))) {
    // Windows has only 32-bit ones of stdole, on every platform.
    const options: Options = {
      ...defaultOptions,
      target: 'win32',
      ...(isStdole(source) ? { mktyplib203: true, dialect: 'mktyplib' } : {}),
      emit: new Set(['tlb']),
    };
    libraries[source.slice(0, -'.idl'.length)] = packed(join(dir, source), options, { ...definitions, libraries });
  }
  const outputNames = { winmd: `${FOUNDATION_ASSEMBLY}.winmd` };
  const foundation = join(dir, '../winrt/Windows.Foundation.idl');
  libraries[FOUNDATION_FILE] = packed(
    foundation,
    { ...defaultOptions, emit: new Set(['winmd']), outputNames },
    definitions,
  );
  return libraries;
}

function packed(path: string, options: Options, builtins: Builtins): string {
  const { outputs, reports } = compileFile(new Session(nodeHost, options, builtins, winRt), path);
  const content = outputs[0]?.content;
  if (!(content instanceof Uint8Array)) {
    throw new Error(reports.map((report) => `${report.file}(${report.line}): ${report.message}`).join('\n'));
  }
  return JSON.stringify([...new Int32Array(content.slice().buffer)]);
}
