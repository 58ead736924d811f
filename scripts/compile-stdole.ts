/** Compiles the built-in type libraries of `base/`, with the other built-in definitions at hand. */
import { join } from 'node:path';
import type { Builtins } from '../src/builtins/builtins';
import { nodeHost } from '../src/cli/node-host';
import { compileFile } from '../src/compile';
import { defaultOptions, type Options } from '../src/options';
import { Session } from '../src/session';

export function compileStdole(dir: string, builtins: Builtins): Record<string, string> {
  // Windows has only 32-bit ones, on every platform.
  const options: Options = { ...defaultOptions, target: 'win32', mktyplib203: true, emit: new Set(['tlb']) };
  const libraries: Record<string, string> = {};
  for (const stem of ['stdole2', 'stdole32']) {
    const { outputs, reports } = compileFile(new Session(nodeHost, options, builtins), join(dir, `${stem}.idl`));
    const content = outputs[0]?.content;
    if (!(content instanceof Uint8Array)) {
      throw new Error(reports.map((report) => `${report.file}(${report.line}): ${report.message}`).join('\n'));
    }
    libraries[`${stem}.tlb`] = JSON.stringify([...new Int32Array(content.buffer)]);
  }
  return libraries;
}
