/**
 * npm run compare:stubs -- [--only REGEX] [switches] LIST
 *
 * Compares our format strings with those that midl.exe wrote. LIST has tab-separated columns under the headings
 * `env`, `input`, `output` (a `_p.c` or `_c.c`; other rows are skipped) and `include`, with paths relative to LIST.
 */
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { builtins } from '#builtins';
import { parseArguments } from '../src/cli/arguments';
import { nodeHost } from '../src/cli/node-host';
import { compileFile, contentOf } from '../src/compile';
import { textOf } from '../src/diagnostics/diagnostic';
import type { Options, Target } from '../src/options';
import { Session } from '../src/session';
import { readFormatStrings } from './stubs/format-strings';

type Row = Readonly<Record<string, string>>;

function readList(path: string): Row[] {
  const [headings, ...lines] = readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split('\t'));
  return lines.map((cells) => Object.fromEntries(headings.map((heading, index) => [heading, cells[index]])));
}

/** The switches that the recorded file's own text reveals. */
function recordedOptions(text: string): Partial<Options> {
  const library = Number(/(0x[\da-f]+), \/\* Ndr library version/.exec(text)?.[1]);
  const protocol = /protocol : .*/.exec(text)?.[0] ?? '';
  return {
    pack: Number(/\bZp(\d+)/.exec(text)?.[1] ?? 8),
    appConfig: protocol.includes('app_config'),
    robust: /\brobust/.test(protocol),
    ntVersion: library >= 0xa0000 ? 100 : library >= 0x60000 ? 60 : undefined,
  };
}

function describeDifference(ours: Uint8Array, theirs: Uint8Array): string | undefined {
  const places = Array.from({ length: Math.max(ours.length, theirs.length) }, (_, i) => i).filter(
    (i) => ours[i] !== theirs[i],
  );
  if (places.length === 0) return undefined;
  const shown = places.slice(0, 4).map((i) => `at ${i} ${ours[i]?.toString(16)} for ${theirs[i]?.toString(16)}`);
  return `${places.length} of ${theirs.length} bytes differ: ${shown.join(', ')}`;
}

function main(): void {
  let only = /./;
  const invocation = parseArguments(process.argv.slice(2), nodeHost, {
    only: (_, args) => {
      only = new RegExp(args.next('a pattern'), 'i');
    },
  });
  if (invocation.diagnostics.errorCount > 0) throw new Error(textOf(invocation.diagnostics.all[0]));
  const [list] = invocation.inputs;
  const given = invocation.options({});
  const at = (path: string): string => resolve(dirname(list), path);
  const totals = { files: 0, sameTypes: 0, procedures: 0, sameProcedures: 0 };
  for (const row of readList(list)) {
    if (!/_[pc]\.c$/.test(row.output) || !only.test(`${row.kind} ${row.output}`)) continue;
    const text = readFileSync(at(row.output), 'latin1');
    const kind = row.output.endsWith('_p.c') ? 'proxy' : 'client';
    const includeDirs = [...(row.include && row.include !== '-' ? [at(row.include)] : []), ...given.includeDirs];
    const options = {
      ...given,
      ...recordedOptions(text),
      target: row.env as Target,
      includeDirs,
      emit: new Set([kind] as const),
    };
    const { outputs, reports } = compileFile(new Session(nodeHost, options, builtins), at(row.input));
    const theirs = readFormatStrings(text);
    totals.files++;
    totals.procedures += theirs.procedures.length;
    const notes = reports.filter((report) => report.severity === 'error').map((it) => `${it.line}: ${it.message}`);
    if (outputs.length > 0) {
      const ours = readFormatStrings(String(contentOf(outputs[0])));
      const types = describeDifference(ours.types, theirs.types);
      if (types) notes.push(`types: ${types}`);
      else totals.sameTypes++;
      const byName = new Map(ours.procedures.map(({ name, bytes }) => [name, bytes]));
      for (const { name, bytes } of theirs.procedures) {
        const difference = describeDifference(byName.get(name) ?? new Uint8Array(), bytes);
        if (difference) notes.push(`${name}: ${difference}`);
        else totals.sameProcedures++;
      }
    } else notes.push('no output');
    if (notes.length > 0) console.log([`${row.env} ${row.output}`, ...notes].join('\n    '));
  }
  const share = (same: number, all: number): string => `${same} of ${all} (${((100 * same) / all).toFixed(1)}%)`;
  console.log(`procedure descriptors equal, type offsets aside: ${share(totals.sameProcedures, totals.procedures)}`);
  console.log(`type format strings equal: ${share(totals.sameTypes, totals.files)}`);
}

main();
