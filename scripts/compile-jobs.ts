/**
 * npm run compile:jobs -- [--show] JOBS.tsv [switches]
 *
 * Compiles the jobs of other projects' builds, writes nothing, and counts failures and warnings by message. A line of
 * the list has a working folder, an input and its switches, with tabs between. The switches may start with `midlc-widl`
 * or `midlc-mktyplib`, and those given here are added to each. A fourth column names the type library that the build
 * made, which is compared with ours through oleaut32, in the Wine prefix that WINEPREFIX names.
 */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { builtins } from '#builtins';
import { parseArguments } from '../src/cli/arguments';
import { translateMktyplib } from '../src/cli/mktyplib-arguments';
import { nodeHost } from '../src/cli/node-host';
import { splitWords } from '../src/cli/response-file';
import { parseWidl } from '../src/cli/widl-arguments';
import { type Compilation, compileFile } from '../src/compile';
import { Diagnostics } from '../src/diagnostics/diagnostic';
import { FIRST_OWN_CODE, placelessReports } from '../src/diagnostics/reports';
import { Session } from '../src/session';
import { winRt } from '../src/winrt/extension';
import { differences, makeDumper } from './typelibs/oleaut';

const EXAMPLES = 4;

const args = process.argv.slice(2);
const showsAll = args[0] === '--show';
const [list, ...shared] = args.slice(Number(showsAll));

function compile([first, ...rest]: string[]): Pick<Compilation, 'reports' | 'outputs'> {
  const faults = new Diagnostics();
  const invocation = faults.attempt(() => {
    if (first === 'midlc-widl') return parseWidl(rest, nodeHost);
    return parseArguments(first === 'midlc-mktyplib' ? translateMktyplib(rest) : [first, ...rest], nodeHost);
  });
  const notices = placelessReports((invocation?.diagnostics ?? faults).all);
  if (!invocation || invocation.diagnostics.errorCount > 0) return { reports: notices, outputs: [] };
  const { reports, outputs } = compileFile(
    new Session(nodeHost, invocation.options({}), builtins, winRt),
    invocation.inputs[0],
  );
  return { reports: [...notices, ...reports], outputs };
}

/** Each becomes its number in order of first mention, so that two names do not pass for one. */
function withoutInventedNames(dump: string): string {
  const seen: string[] = [];
  return dump.replace(/\b__MIDL_\w+/g, (name) => `__MIDL_${seen.indexOf(name) + 1 || seen.push(name)}`);
}

const counts = { jobs: 0, compiled: 0, 'with a warning': 0, "with a warning of midlc's own": 0 };
const groups = new Map<string, string[]>();
const scratch = mkdtempSync(join(tmpdir(), 'midlc-jobs-'));
const libraries: (readonly [theirs: string, ours: string])[] = [];
for (const line of readFileSync(list, 'utf8').split('\n').filter(Boolean)) {
  const [folder, input, switches, library] = line.split('\t');
  process.chdir(folder);
  const { reports, outputs } = compile([...splitWords(switches), ...shared, input]);
  const errors = reports.filter((report) => report.severity === 'error');
  counts.jobs++;
  if (errors.length === 0) {
    counts.compiled++;
    if (reports.length > 0) counts['with a warning']++;
    if (reports.some((report) => report.code >= FIRST_OWN_CODE)) counts["with a warning of midlc's own"]++;
  }
  const firsts = new Map((errors.length > 0 ? errors : reports).toReversed().map((report) => [report.code, report]));
  for (const { severity, code, file, line, message } of firsts.values()) {
    const key = `${severity} ${code}`;
    groups.set(key, [...(groups.get(key) ?? []), `${resolve(file ?? input)}:${line}: ${message}`]);
  }
  if (!library) continue;
  const ours = join(scratch, `${libraries.length}.tlb`);
  writeFileSync(ours, outputs.find((output) => output.kind === 'tlb')?.content ?? '');
  libraries.push([resolve(library), ours]);
}

for (const [key, places] of [...groups].sort(([a], [b]) => a.localeCompare(b))) {
  console.log(`${key}: ${places.length} jobs`);
  for (const place of showsAll ? places : places.slice(0, EXAMPLES)) console.log(`    ${place}`);
}
const dumps = libraries.length > 0 ? makeDumper(scratch, { ...process.env, WINEDEBUG: '-all' })(libraries.flat()) : [];
const verdicts = { libraries: libraries.length, 'the same': 0, 'the same but for invented names': 0, different: 0 };
for (const [i, [theirs]] of libraries.entries()) {
  const [expected, actual] = dumps.slice(2 * i);
  const lines = differences(withoutInventedNames(expected), withoutInventedNames(actual));
  verdicts[expected === actual ? 'the same' : lines.length === 0 ? 'the same but for invented names' : 'different']++;
  if (lines.length > 0) console.log([theirs, ...lines.map((line) => `    ${line.slice(0, 240)}`)].join('\n'));
  else if (expected !== actual) console.log(`${theirs}: invented names differ`);
}
rmSync(scratch, { recursive: true });
console.log({ ...counts, ...verdicts });
process.exitCode = counts.compiled < counts.jobs || verdicts.different > 0 ? 1 : 0;
