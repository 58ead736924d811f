/**
 * npm run compare:abi-headers -- [switches] /out DIR FOLDER
 *
 * Writes the header of each Windows Runtime IDL file in FOLDER to DIR, and compares its vtables, IIDs, enums and structs
 * with those of the header that lies beside the file.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtins } from '#builtins';
import { parseArguments } from '../src/cli/arguments';
import { nodeHost } from '../src/cli/node-host';
import { writeFiles } from '../src/cli/write-files';
import { compileFile, contentOf } from '../src/compile';
import { textOf } from '../src/diagnostics/diagnostic';
import { Session } from '../src/session';
import { winRt } from '../src/winrt/extension';
import { abiFacts } from './winrt/abi-facts';

const SHOWN = 3;

const invocation = parseArguments(['/winrt', '/ns_prefix', '--emit=header', ...process.argv.slice(2)], nodeHost);
if (invocation.diagnostics.errorCount > 0) throw new Error(textOf(invocation.diagnostics.all[0]));
const [folder] = invocation.inputs;
const names = readdirSync(folder);
const session = new Session(nodeHost, invocation.options({}), builtins, winRt);

function compare(source: string, header: string): string[] {
  const { outputs, reports } = compileFile(session, join(folder, source));
  if (outputs.length === 0)
    return reports.filter((it) => it.severity === 'error').map((it) => `${it.file}:${it.line}: ${it.message}`);
  writeFiles(outputs);
  const [theirs, ours] = [readFileSync(join(folder, header), 'utf8'), String(contentOf(outputs[0]))].map(abiFacts);
  counts.facts += theirs.size;
  return [...theirs]
    .filter(([subject, fact]) => ours.get(subject) !== fact)
    .map(([subject, fact]) => `${subject}\n      theirs ${fact}\n      ours   ${ours.get(subject)}`);
}

const counts = { headers: 0, 'the same': 0, facts: 0 };
for (const source of names.filter((name) => /\.idl$/i.test(name))) {
  const header = names.find((name) => name.toLowerCase() === source.toLowerCase().replace(/idl$/, 'h'));
  if (!header || !/^\s*namespace\b/m.test(readFileSync(join(folder, source), 'utf8'))) continue;
  const lines = compare(source, header);
  counts.headers++;
  if (lines.length === 0) counts['the same']++;
  else console.log([`${source}: ${lines.length}`, ...lines.slice(0, SHOWN).map((line) => `    ${line}`)].join('\n'));
}
console.log(counts);
process.exitCode = counts['the same'] < counts.headers ? 1 : 0;
