/**
 * npm run compare:stubs -- [--only REGEX] [switches] LIST
 *
 * Compares our format strings and NDR64 fragments with those that midl.exe wrote. LIST has tab-separated columns under
 * the headings `env`, `input`, `output` (a `_p.c`, `_c.c` or `_s.c`; other rows are skipped) and, if needed, `include`
 * and `acf`, with paths relative to LIST, and `switches` that the file's banner does not show. Files that are not
 * `/Oicf` are skipped, since their procedures have no such descriptors.
 */
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { builtins } from '#builtins';
import { parseArguments } from '../src/cli/arguments';
import { nodeHost } from '../src/cli/node-host';
import { compileFile, contentOf } from '../src/compile';
import { textOf } from '../src/diagnostics/diagnostic';
import { ndrMessages } from '../src/diagnostics/messages/ndr';
import type { Options, Target } from '../src/options';
import { Session } from '../src/session';
import { readFormatStrings } from './stubs/format-strings';
import { fragmentDifference, readNdr64 } from './stubs/fragments';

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
    // Version 6 and later name the extensions unless `/osf` turned them off.
    osf: protocol !== '' && !protocol.includes('ms_ext'),
    appConfig: protocol.includes('app_config'),
    formatOpt: !text.includes('no_format_optimization'),
    robust: /\brobust/.test(protocol),
    protocol: (/: (all|ndr64)/.exec(protocol)?.[1] as Options['protocol'] | undefined) ?? 'dce',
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

class Tally {
  private all = 0;
  private same = 0;

  /** Counts one comparison, and gives a note of its difference if it has one. */
  count(name: string, difference: string | undefined): string[] {
    this.all++;
    if (!difference) this.same++;
    return difference ? [`${name}: ${difference}`] : [];
  }

  toString(): string {
    return `${this.same} of ${this.all} (${((100 * this.same) / (this.all || 1)).toFixed(1)}%)`;
  }
}

const totals = { procedures: new Tally(), types: new Tally(), ndr64: new Tally() };

function compareNdr20(output: string | undefined, recorded: string): string[] {
  const theirs = readFormatStrings(recorded);
  const ours = output === undefined ? { types: new Uint8Array(), procedures: [] } : readFormatStrings(output);
  const byName = new Map(ours.procedures.map(({ name, bytes }) => [name, bytes]));
  return [
    ...totals.types.count('types', describeDifference(ours.types, theirs.types)),
    ...theirs.procedures.flatMap(({ name, bytes }) =>
      totals.procedures.count(name, describeDifference(byName.get(name) ?? new Uint8Array(), bytes)),
    ),
  ];
}

function compareNdr64(output: string | undefined, recorded: string): string[] {
  const [ours, theirs] = [readNdr64(output ?? ''), readNdr64(recorded)];
  return [...theirs.procedures].flatMap(([name, their]) => {
    const our = ours.procedures.get(name);
    return totals.ndr64.count(`NDR64 ${name}`, our ? fragmentDifference(ours, our, theirs, their) : 'missing');
  });
}

const KINDS = { p: 'proxy', c: 'client', s: 'server' } as const;

function main(): void {
  let only = /./;
  const own: Parameters<typeof parseArguments>[2] = {
    only: (_, args) => {
      only = new RegExp(args.next('a pattern'), 'i');
    },
  };
  const invocation = parseArguments(process.argv.slice(2), nodeHost, own);
  if (invocation.diagnostics.errorCount > 0) throw new Error(textOf(invocation.diagnostics.all[0]));
  const [list] = invocation.inputs;
  const given = invocation.options({});
  const withSwitches = (switches: string): Options =>
    parseArguments([...process.argv.slice(2), ...switches.split(' ')], nodeHost, own).options({});
  const at = (path: string): string => resolve(dirname(list), path);
  for (const row of readList(list)) {
    const letter = /_([pcs])\.c$/.exec(row.output)?.[1] as keyof typeof KINDS | undefined;
    if (!letter || !only.test(`${row.kind} ${row.output}`)) continue;
    const text = readFileSync(at(row.output), 'latin1');
    if (/^\s*(Os|Oic?)\b.*, W\d, Zp/m.test(text)) continue;
    const [include, acf] = [row.include, row.acf].map((path) => (path && path !== '-' ? at(path) : undefined));
    const options = {
      ...(row.switches && row.switches !== '-' ? withSwitches(row.switches) : given),
      ...recordedOptions(text),
      target: row.env as Target,
      includeDirs: [...(include ? [include] : []), ...given.includeDirs],
      acf,
      warningLevel: 2,
      emit: new Set([KINDS[letter]]),
      outputNames: { [KINDS[letter]]: 'recorded.c' },
    };
    const { outputs, reports } = compileFile(new Session(nodeHost, options, builtins), at(row.input));
    const output = outputs[0] && String(contentOf(outputs[0]));
    const notes = [
      ...reports
        .filter(({ severity, code }) => severity === 'error' || code === ndrMessages.ndr20Alone.code)
        .map((it) => `${it.line}: ${it.message}`),
      ...(options.protocol === 'ndr64' ? [] : compareNdr20(output, text)),
      ...compareNdr64(output, text),
    ];
    if (notes.length > 0) console.log([`${row.env} ${row.output}`, ...notes].join('\n    '));
  }
  console.log(`procedure descriptors equal, type offsets aside: ${totals.procedures}`);
  console.log(`type format strings equal: ${totals.types}`);
  console.log(`NDR64 procedures equal, with all that they point at: ${totals.ndr64}`);
}

main();
