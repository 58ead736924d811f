/**
 * npm run compare:metadata -- [switches] SOURCE METADATA [SOURCE METADATA]...
 * npm run compare:metadata -- --round-trip [switches] METADATA...
 *
 * Compiles each source, or what `decompile` prints of each file, and compares the result with the file through ikdasm.
 * `--merged` is for files that went through mdmerge: ours are then merged too.
 */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { builtins } from '#builtins';
import { parseArguments } from '../src/cli/arguments';
import { nodeHost } from '../src/cli/node-host';
import { compileFile } from '../src/compile';
import { Diagnostics, textOf } from '../src/diagnostics/diagnostic';
import { Session } from '../src/session';
import { winRt } from '../src/winrt/extension';
import { decompileAny } from '../src/winrt/files';
import { mergeMetadata } from '../src/winrt/outputs/merge';
import { differences, listMetadata } from './winrt/ikdasm';

let [isRoundTrip, isMerged] = [false, false];
const invocation = parseArguments(['/winrt', '--emit=winmd', ...process.argv.slice(2)], nodeHost, {
  'round-trip': () => {
    isRoundTrip = true;
  },
  merged: () => {
    isMerged = true;
  },
});
if (invocation.diagnostics.errorCount > 0) throw new Error(textOf(invocation.diagnostics.all[0]));
const dir = mkdtempSync(join(tmpdir(), 'midlc-metadata-'));

function compare(theirs: string, source: string | undefined): string[] {
  const session = new Session(nodeHost, invocation.options({}), builtins, winRt);
  const [input, ours] = [source ?? join(dir, 'decompiled.idl'), join(dir, 'ours.winmd')];
  if (!source) writeFileSync(input, decompileAny(session, theirs).text ?? '');
  const { outputs, reports } = compileFile(session, input);
  if (outputs.length === 0)
    return ['it does not compile', ...reports.map((it) => `${it.file}:${it.line}: ${it.message}`)];
  const bytes = outputs[0].content as Uint8Array;
  writeFileSync(ours, isMerged ? mergeMetadata([{ path: input, bytes }], 'ours', new Diagnostics()) : bytes);
  return differences(listMetadata(theirs), listMetadata(ours));
}

const counts = { files: 0, 'the same': 0 };
for (const inputs = [...invocation.inputs]; inputs.length > 0; counts.files++) {
  const source = isRoundTrip ? undefined : inputs.shift();
  const theirs = inputs.shift() ?? '';
  const lines = compare(theirs, source);
  if (lines.length === 0) counts['the same']++;
  else console.log([theirs, ...lines.map((line) => `    ${line}`)].join('\n'));
}
rmSync(dir, { recursive: true });
console.log(counts);
process.exitCode = counts['the same'] < counts.files ? 1 : 0;
