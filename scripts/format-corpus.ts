/**
 * Formats every IDL and ODL file of a folder in memory, and checks that the header is the same as before, that a second
 * run changes nothing, and that a copy with other indentation comes out the same.
 *
 *   npm run format:corpus -- DIR [switches]
 */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { builtins } from '#builtins';
import { parseArguments } from '../src/cli/arguments';
import { nodeHost } from '../src/cli/node-host';
import { compileFile, contentOf } from '../src/compile';
import { Diagnostics, textOf } from '../src/diagnostics/diagnostic';
import { formatFile } from '../src/format/format';
import { Session } from '../src/session';
import { winRt } from '../src/winrt/extension';

const [dir, ...switches] = process.argv.slice(2);
const options = parseArguments(['--emit=header', '/W0', ...switches], nodeHost).options({});

function sessionWith(path: string, bytes: Uint8Array): Session {
  const host = { ...nodeHost, readFile: (name: string) => (name === path ? bytes : nodeHost.readFile(name)) };
  return new Session(host, options, builtins, winRt);
}

function format(path: string, bytes: Uint8Array, diagnostics = new Diagnostics()): Buffer | undefined {
  return diagnostics.attempt(() => Buffer.from(formatFile(sessionWith(path, bytes), { path, identity: path, bytes })));
}

function headerOf(path: string, bytes: Uint8Array): string | undefined {
  const [header] = compileFile(sessionWith(path, bytes), path).outputs;
  return header && String(contentOf(header));
}

/** Only lines of plain code change, and only outside conditionals, where a branch may be inactive. */
function respaced(bytes: Uint8Array): Buffer {
  let depth = 0;
  const kept =
    /^[ \t]*#[ \t]*(\w*)(?:\\\r?\n|.)*|\/\*[\s\S]*?\*\/|\/\/.*|"(?:\\[\s\S]|[^"\\])*"|(^[ \t]*(?=[\w[\]{}])|[ \t]+(?=\w))/gm;
  const change = (text: string, directive?: string, blank?: string): string => {
    depth += directive?.startsWith('if') ? 1 : directive === 'endif' ? -1 : 0;
    return blank === undefined || depth > 0 ? text : ' \t ';
  };
  return Buffer.from(Buffer.from(bytes).toString('latin1').replace(kept, change), 'latin1');
}

const counts = { files: 0, formatted: 0, headersCompared: 0, faults: 0 };
for (const name of readdirSync(dir).filter((it) => /\.(?:idl|odl|acf)$/i.test(it))) {
  const path = join(dir, name);
  const before = nodeHost.readFile(path) as Uint8Array;
  const diagnostics = new Diagnostics();
  const after = format(path, before, diagnostics);
  counts.files++;
  if (!after) {
    console.log(`${name}: ${textOf(diagnostics.all[0])}`);
    continue;
  }
  counts.formatted++;
  const header = /\.acf$/i.test(name) ? undefined : headerOf(path, before);
  if (header !== undefined) counts.headersCompared++;
  const faults = [
    header !== undefined && header !== headerOf(path, after) && 'the header differs',
    !format(path, after)?.equals(after) && 'a second run changes it',
    !before.includes(0) && !format(path, respaced(before))?.equals(after) && 'other spacing comes out otherwise',
  ].filter(Boolean);
  if (faults.length > 0) console.log(`${name}: FAULT: ${faults.join('; ')}`);
  counts.faults += faults.length;
}
console.log(counts);
process.exitCode = counts.faults > 0 ? 1 : 0;
