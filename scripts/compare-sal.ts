/**
 * npm run compare:sal -- [switches] FILE...
 *
 * Compares the annotations that /sal writes with those in the header beside each file, if that has any.
 */
import { existsSync, readFileSync } from 'node:fs';
import { builtins } from '#builtins';
import { parseArguments } from '../src/cli/arguments';
import { nodeHost } from '../src/cli/node-host';
import { compileFile, contentOf } from '../src/compile';
import { Session } from '../src/session';

const ANNOTATION = /__RPC__\w+(?:\((?:[^()]|\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))*\))?/;
const PROTOTYPE = /#define __(\w+)_(?:DISP)?INTERFACE_DEFINED__|(\w+)\s*\)?\( ?\r?\n([^;]*?)\)\s*(?:= 0)?;/g;

/** The annotation, or the empty string, of each parameter of each function. Both compilers give each its own line. */
function annotationsOf(header: string): Map<string, string> {
  const found = new Map<string, string>();
  const text = header.replace(/\/\*.*?\*\//g, '');
  let owner = '';
  for (const [, iface, name, params = ''] of text.matchAll(PROTOTYPE)) {
    owner = iface ?? owner;
    for (const line of params.split(/,\r?\n/)) {
      const declaration = line.replace(ANNOTATION, '').replace(/\s/g, '');
      found.set(`${owner}::${name} ${declaration}`, ANNOTATION.exec(line)?.[0].replace(/\s/g, '') ?? '');
    }
  }
  return found;
}

const invocation = parseArguments(process.argv.slice(2), nodeHost, {});
const session = new Session(nodeHost, { ...invocation.options({}), sal: true, emit: new Set(['header']) }, builtins);
const totals = { This: { all: 0, same: 0 }, 'other parameters': { all: 0, same: 0 } };
let files = 0;
for (const input of invocation.inputs) {
  const path = input.replace(/\.idl$/i, '.h');
  const recorded = existsSync(path) ? readFileSync(path, 'latin1') : '';
  const [output] = recorded.includes('__RPC__in') ? compileFile(session, input).outputs : [];
  if (!output) continue;
  files++;
  const ours = annotationsOf(String(contentOf(output)));
  for (const [key, theirs] of annotationsOf(recorded)) {
    const our = ours.get(key);
    if (our === undefined || our + theirs === '') continue;
    const total = totals[key.endsWith('*This') ? 'This' : 'other parameters'];
    total.all++;
    if (our === theirs) total.same++;
    else console.log(`${input}: ${key}: ${our || 'none'} for ${theirs || 'none'}`);
  }
}
for (const [what, { all, same }] of Object.entries(totals))
  console.log(`${files} headers, ${what}: ${same} of ${all} equal`);
