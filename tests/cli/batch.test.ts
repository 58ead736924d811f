import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratch, spawn } from '../support/tools';

const say = (text) => `require('node:fs').writeSync(1, ${text} + '\\n')`;

/** Compiles the files after `probe` has run, checks that each has its header, and gives the lines that were printed. */
function printedBy(probe, files, ...switches) {
  const cwd = scratch({ 'probe.cjs': probe, ...files });
  const names = Object.keys(files);
  const args = ['-r', './probe.cjs', join(ROOT, 'bin/midlc.js'), '--emit=header', '/out', 'out', ...switches, ...names];
  const { status, stdout, stderr } = spawn(process.execPath, args, { cwd });
  expect([status, stderr]).toEqual([0, '']);
  expect(readdirSync(join(cwd, 'out'))).toEqual(names.map((name) => name.replace('.idl', '.h')));
  return stdout.split('\n').slice(0, -1);
}

const NO_THREADS = `require('node:worker_threads').Worker = function () { ${say("'asked'")}; throw new Error('no'); };`;
const ofSizes = (...sizes) =>
  Object.fromEntries(sizes.map((size, i) => [`f${i}.idl`, `typedef long T;${' '.repeat(size)}`]));

test('a batch is done even where no thread can be started', () => {
  expect(printedBy(NO_THREADS, ofSizes(0, 0, 0), '--jobs', '3')).toEqual(['asked', 'asked']);
});

test('by default, a second thread needs enough input beside the largest file, and a core', () => {
  expect(printedBy(NO_THREADS, ofSizes(2_000_000, 400_000))).toEqual([]);
  expect(printedBy(NO_THREADS, ofSizes(300_000, 300_000, 300_000))).toEqual(
    availableParallelism() > 1 ? ['asked'] : [],
  );
});

test("a large input's tree is collected before the next input", () => {
  const probe = `const vm = require('node:vm');
    const { runInNewContext } = vm;
    vm.runInNewContext = (code) => () => { const gc = runInNewContext(code); gc(); ${say('gc.name')}; };`;
  const large = Array.from({ length: 100_000 }, (_, i) => `typedef long *T${i};`).join('');
  expect(printedBy(probe, { 'a.idl': large, 'b.idl': 'typedef long B;' }, '--jobs', '1')).toEqual(['gc']);
  expect(printedBy(probe, ofSizes(0, 0), '--jobs', '1')).toEqual([]);
});

/** Prints the kind of each collection, and whether the young heap is then large. */
const COLLECTIONS = `const vm = require('node:vm');
    const { runInNewContext } = vm;
    const young = () => require('node:v8').getHeapSpaceStatistics().find((it) => it.space_name === 'new_space');
    vm.runInNewContext = (code) => (options) => {
      runInNewContext(code)(options);
      const { space_used_size, space_available_size } = young();
      const written = require('node:fs').existsSync('out/f0.h');
      if (written) ${say("options.type + ' ' + (space_used_size + space_available_size > 3 * 2 ** 20)")};
    };`;

test('a large batch gets a larger young heap, which is collected between inputs', () => {
  expect(printedBy(COLLECTIONS, ofSizes(...Array(5).fill(300_000)), '--jobs', '1')).toEqual([
    'minor true',
    'minor true',
  ]);
});

test('the pages of a very large input are given back, and the young heap keeps its size', () => {
  const printed = printedBy(COLLECTIONS, ofSizes(900_000, 300_000, 300_000), '--jobs', '1');
  expect(printed.map((line) => line.split(' ')[0])).toEqual(['major', 'minor']);
  expect(printed[1]).toBe('minor true');
});
