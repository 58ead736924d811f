/**
 * npm run diff:corpus -- [switches] FOLDER...
 *
 * Looks for false alarms. Each IDL and ODL file in the folders, which are also searched for imports, must compare as
 * unchanged with itself and, both ways, with the type library compiled from it. Its JSON must fit the schema.
 */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020';
import schema from '../schema/model.schema.json';
import type { Host } from '../src/api';
import { parseArguments } from '../src/cli/arguments';
import { nodeHost } from '../src/cli/node-host';
import { commandLineMessages } from '../src/diagnostics/messages/command-line';
import { compile, diff } from '../src/index';

const args = process.argv.slice(2);
const folders = parseArguments(args, nodeHost).inputs;
const switches = [...args.filter((arg) => !folders.includes(arg)), ...folders.map((dir) => `-I${dir}`)];
const files = folders.flatMap((dir) =>
  readdirSync(dir).flatMap((name) => (/\.[io]dl$/i.test(name) ? join(dir, name) : [])),
);
const fitsSchema = new Ajv2020().compile(schema);
const counts = { compared: 0, 'with a library': 0, 'not compiled': 0, failed: 0 };

function differences(host: Host, before: string, after: string): string[] {
  const { ok, findings, diagnostics } = diff(host, before, after, { switches });
  return (ok ? findings : diagnostics).map(({ message }) => message);
}

function problemsOf(file: string): string[] {
  const model = compile(nodeHost, file, { switches, emit: ['json'] });
  if (!model.ok) {
    counts['not compiled']++;
    return model.diagnostics
      .filter(({ code }) => code === commandLineMessages.internalError.code)
      .map((it) => it.message);
  }
  counts.compared++;
  const problems = differences(nodeHost, file, file);
  if (!fitsSchema(JSON.parse(String(model.files[0].content)))) problems.push(JSON.stringify(fitsSchema.errors?.[0]));
  const library = compile(nodeHost, file, { switches, emit: ['tlb'] }).files[0];
  if (!library) return problems;
  counts['with a library']++;
  const built = `${file}.tlb`;
  const host: Host = { ...nodeHost, readFile: (path) => (path === built ? library.content : nodeHost.readFile(path)) };
  return [...problems, ...differences(host, file, built), ...differences(host, built, file)];
}

for (const file of files.sort()) {
  const problems = problemsOf(file);
  if (problems.length === 0) continue;
  counts.failed++;
  console.log(`${file}: ${problems.length}\n  ${problems.slice(0, 3).join('\n  ')}`);
}
console.log(counts);
process.exitCode = counts.failed > 0 ? 1 : 0;
