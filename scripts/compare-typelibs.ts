/**
 * npm run compare:typelibs -- [switches] SOURCE LIBRARY [SOURCE LIBRARY]...
 * npm run compare:typelibs -- --round-trip [switches] LIBRARY...
 *
 * Compiles each source, or what `decompile` prints of each library, for the library's platform, and compares the result
 * with the library through oleaut32. Wine runs in the prefix that WINEPREFIX names.
 */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { builtins } from '#builtins';
import { parseArguments } from '../src/cli/arguments';
import { nodeHost } from '../src/cli/node-host';
import { compileFile } from '../src/compile';
import { textOf } from '../src/diagnostics/diagnostic';
import type { Options } from '../src/options';
import { Session } from '../src/session';
import { decompileFile } from '../src/typelib/decompile';
import { SysKind } from '../src/typelib/library';
import { openLibrary, splitResource } from '../src/typelib/read';
import { differences, makeDumper } from './typelibs/oleaut';

let isRoundTrip = false;
const invocation = parseArguments(process.argv.slice(2), nodeHost, {
  'round-trip': () => {
    isRoundTrip = true;
  },
});
if (invocation.diagnostics.errorCount > 0) throw new Error(textOf(invocation.diagnostics.all[0]));
const dir = mkdtempSync(join(tmpdir(), 'midlc-typelibs-'));
const dump = makeDumper(dir, { ...process.env, WINEDEBUG: '-all' });

/** Writes our library to `ours`, or else returns the errors. */
function build(library: string, source: string | undefined, ours: string): string[] {
  const path = splitResource(library);
  const { sysKind } = openLibrary(readFileSync(path.file), path).header;
  const given = invocation.options({});
  const options: Options = {
    ...given,
    target: sysKind === SysKind.Win64 ? 'x64' : 'win32',
    libraryDirs: [dirname(path.file), ...given.libraryDirs],
    emit: new Set(['tlb']),
  };
  const session = new Session(nodeHost, options, builtins);
  const input = source ?? join(dir, 'decompiled.idl');
  if (!source) writeFileSync(input, decompileFile(session, library).text ?? '');
  const { outputs, reports } = compileFile(session, input);
  if (outputs.length === 0) return reports.slice(0, 3).map((report) => `line ${report.line}: ${report.message}`);
  writeFileSync(ours, outputs[0].content);
  return [];
}

const jobs: { library: string; ours: string; errors: string[] }[] = [];
for (const inputs = [...invocation.inputs]; inputs.length > 0; ) {
  const source = isRoundTrip ? undefined : inputs.shift();
  const library = inputs.shift() ?? '';
  const ours = join(dir, `${jobs.length}.tlb`);
  jobs.push({ library, ours, errors: build(library, source, ours) });
}
const dumps = dump(jobs.flatMap(({ library, ours }) => [library, ours]));
const counts = { same: 0, different: 0 };
for (const [i, { library, errors }] of jobs.entries()) {
  const [expected, actual] = dumps.slice(2 * i);
  if (expected.startsWith('UNLOADED')) errors.push('oleaut32 cannot load the original');
  const problems = errors.length > 0 ? errors : differences(expected, actual);
  counts[problems.length === 0 ? 'same' : 'different']++;
  if (problems.length > 0) console.log([library, ...problems.map((line) => `    ${line.slice(0, 240)}`)].join('\n'));
}
rmSync(dir, { recursive: true });
console.log(counts);
process.exitCode = counts.different > 0 ? 1 : 0;
