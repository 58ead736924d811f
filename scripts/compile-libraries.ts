/** Compiles the built-in type libraries of `base/libraries/`, with the other built-in definitions at hand. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Builtins } from '../src/builtins/builtins';
import { nodeHost } from '../src/cli/node-host';
import { compileFile } from '../src/compile';
import { defaultOptions, type Options } from '../src/options';
import { Session } from '../src/session';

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
    const session = new Session(nodeHost, options, { ...definitions, libraries });
    const { outputs, reports } = compileFile(session, join(dir, source));
    const content = outputs[0]?.content;
    if (!(content instanceof Uint8Array)) {
      throw new Error(reports.map((report) => `${report.file}(${report.line}): ${report.message}`).join('\n'));
    }
    libraries[source.slice(0, -'.idl'.length)] = JSON.stringify([...new Int32Array(content.buffer)]);
  }
  return libraries;
}
