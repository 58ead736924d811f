/**
 * npm run check:corpus -- [--show CODES] [switches] FOLDER...
 *
 * Runs the rules over every IDL file in the folders, which are also searched for imports, and counts each message.
 * Files that midl.exe accepts must give no error. `--show 2039,2072` lists every report with those numbers.
 */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { builtins } from '#builtins';
import { check } from '../src/check';
import { parseArguments } from '../src/cli/arguments';
import { nodeHost } from '../src/cli/node-host';
import { textOf } from '../src/diagnostics/diagnostic';
import { render } from '../src/diagnostics/render';
import { type Report, toReports } from '../src/diagnostics/reports';
import { Loader } from '../src/load';
import { Session } from '../src/session';

const EXAMPLES = 3;

let shown: number[] = [];
const invocation = parseArguments(process.argv.slice(2), nodeHost, {
  show: (_, args) => {
    shown = args.next('message numbers').split(',').map(Number);
  },
});
if (invocation.diagnostics.errorCount > 0) throw new Error(textOf(invocation.diagnostics.all[0]));
invocation.includeDirs.push(...invocation.inputs);
const options = invocation.options({});
const session = new Session(nodeHost, options, builtins);
const files = invocation.inputs.flatMap((dir) =>
  readdirSync(dir).flatMap((name) => (/\.[io]dl$/i.test(name) ? join(dir, name) : [])),
);

const groups = new Map<string, Report[]>();
const counts = { checked: 0, 'with errors': 0, 'not loaded': 0 };
for (const file of files.sort()) {
  const loader = new Loader(session);
  const { diagnostics, importedAt, warningPragmas } = loader;
  const program = loader.load(file);
  if (!program || diagnostics.errorCount > 0) {
    counts['not loaded']++;
    continue;
  }
  check(program);
  const reports = toReports(diagnostics.all, { options, sources: session.sources, importedAt, warningPragmas });
  // A fragment that other files include does not know the names that it uses.
  if (reports.some((report) => /^unknown type|not a known constant/.test(report.message))) {
    counts['not loaded']++;
    continue;
  }
  counts.checked++;
  if (diagnostics.errorCount > 0) counts['with errors']++;
  for (const report of reports) {
    const key = `${report.severity} ${report.code}`;
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(report);
  }
}

for (const [key, reports] of [...groups].sort(([a], [b]) => a.localeCompare(b))) {
  const firsts = [...new Map(reports.map((report) => [report.file, report])).values()];
  console.log(`${key}: ${reports.length} in ${firsts.length} files`);
  process.stdout.write(render(shown.includes(reports[0].code) ? reports : firsts.slice(0, EXAMPLES), 'msvc'));
}
console.log(counts);
process.exitCode = counts['with errors'] > 0 ? 1 : 0;
