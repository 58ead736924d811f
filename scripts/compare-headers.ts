/**
 * npm run compare:headers -- [--cc "COMPILER FLAGS"] [--only REGEX] [switches] FOLDER...
 *
 * Compares our headers with those beside the IDL files in the folders, which are also searched for imports.
 */

import { parseArguments } from '../src/cli/arguments';
import { nodeHost } from '../src/cli/node-host';
import { splitWords } from '../src/cli/response-file';
import { textOf } from '../src/diagnostics/diagnostic';
import { compareHeaders, findPairs } from './headers/corpus';

async function main(): Promise<void> {
  let compiler: string[] | undefined;
  let only = /./;
  const invocation = parseArguments(process.argv.slice(2), nodeHost, {
    cc: (_, args) => {
      compiler = splitWords(args.next('a command'));
    },
    only: (_, args) => {
      only = new RegExp(args.next('a pattern'), 'i');
    },
  });
  if (invocation.diagnostics.errorCount > 0) throw new Error(textOf(invocation.diagnostics.all[0]));
  invocation.includeDirs.push(...invocation.inputs);
  const pairs = findPairs(invocation.inputs).filter((pair) => only.test(pair.idl));
  const verdicts = await compareHeaders(pairs, invocation.options({}), compiler);
  const counts: Record<string, number> = {};
  const count = (key: string, amount = 1): void => {
    counts[key] = (counts[key] ?? 0) + amount;
  };
  for (const { file, status, problems, probed, referenceError } of verdicts) {
    count(status);
    if (probed) count('values compared', probed);
    if (referenceError) {
      count('reference does not compile');
      console.log(`unprobed ${file}: ${referenceError}`);
    }
    if (status === 'same' || status === 'winrt') continue;
    console.log(`${status} ${file} (${problems.length})`);
    for (const problem of problems.slice(0, 3)) console.log(`    ${problem.slice(0, 300)}`);
  }
  console.log(counts);
  process.exitCode = counts.different || counts.error ? 1 : 0;
}

main();
