import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratch, spawn } from '../support/tools';

/** Prints each script that the launcher compiles, and whether V8 took its cache. */
const PROBE = `
const vm = require('node:vm');
const threads = require('node:worker_threads');
vm.Script = class extends vm.Script {
  constructor(source, options) {
    super(source, options);
    if (!options) return;
    require('node:fs').writeSync(1, JSON.stringify([options.filename, this.cachedDataRejected]) + '\\n');
    require('node:fs').writeFileSync('loaded-' + threads.threadId, '');
  }
};
// The main thread might otherwise finish before its worker has started.
threads.Worker = class extends threads.Worker {
  constructor(...args) {
    super(...args);
    for (const end = Date.now() + 20000; Date.now() < end && !require('node:fs').existsSync('loaded-' + this.threadId); );
  }
};`;

function loadedBy(...args) {
  return loadedUnder([], ...args);
}

function loadedUnder(nodeFlags, ...args) {
  const cwd = scratch({
    'probe.cjs': PROBE,
    'a.idl': 'import "b.idl"; typedef B A;',
    'b.idl': `typedef long B;${' '.repeat(200_000)}`,
    'wide.idl': `typedef long W;${' '.repeat(4_000_000)}`,
    'long.idl': `${Array.from({ length: 40_000 }, (_, i) => `typedef long T${i};`).join('')}
      [uuid(00000001-0000-0000-0000-000000000001)] library L { importlib("stdole2.tlb"); }`,
  });
  const { status, stdout, stderr } = spawn(
    process.execPath,
    [...nodeFlags, '-r', './probe.cjs', join(ROOT, 'bin/midlc.js'), ...args],
    { cwd },
  );
  expect([status, stderr]).toEqual([0, '']);
  return stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .map(([path, isRejected]) => [basename(path), isRejected]);
}

test('a header needs only the core', () => {
  expect(loadedBy('--emit=header', 'a.idl')).toEqual([['cli.js', false]]);
});

test('this Node takes the engine flags without a word, and the cache of every part', () => {
  const loaded = loadedBy('--emit=header,proxy,tlb,json', '/protocol', 'all', join(ROOT, 'examples/hello/hello.idl'));
  expect(loaded.map(([name]) => name)).toEqual(
    expect.arrayContaining(['stubs', 'typelib', 'importlib', 'json', 'ndr64'].map((it) => `cli.${it}.js`)),
  );
  expect(loaded.filter(([, isRejected]) => isRejected !== false)).toEqual([]);
});

test('parts load from their caches after a long input has changed the flags', () => {
  const loaded = loadedBy('--emit=tlb,json', 'long.idl');
  expect(loaded).toContainEqual(['cli.typelib.js', false]);
  expect(loaded.filter(([, isRejected]) => isRejected !== false)).toEqual([]);
});

test('and after the size of the input has changed them before any work', () => {
  const loaded = loadedBy('--emit=json', 'wide.idl');
  expect(loaded).toContainEqual(['cli.json.js', false]);
});

test('a worker thread loads from the caches too', () => {
  const loaded = loadedBy('--emit=header', '--jobs', '2', 'long.idl', 'a.idl');
  expect(loaded.filter(([name]) => name === 'cli.js')).toHaveLength(2);
  expect(loaded.filter(([, isRejected]) => isRejected !== false)).toEqual([]);
});

test("no cache is taken under a flag of the user's own", () => {
  const loaded = loadedUnder(['--no-enable-lazy-source-positions'], '--emit=tlb', '--jobs', '2', 'long.idl', 'a.idl');
  expect(loaded).toContainEqual(['cli.typelib.js', true]);
  expect(loaded.filter(([, isRejected]) => isRejected !== true)).toEqual([]);
});

test('the Windows Runtime has a bundle and a cache of its own', () => {
  expect(loadedBy('/winrt', join(ROOT, 'examples/winrt-component/Kitchen.idl'))).toEqual([['winrt.js', false]]);
});

test.runIf(process.platform === 'linux')('it works where the address space is limited', () => {
  const cwd = scratch({ 'a.idl': 'typedef long A;' });
  const command = ['-c', 'ulimit -v 4000000 && exec "$@"', 'sh', process.execPath, join(ROOT, 'bin/midlc.js')];
  expect(spawn('sh', [...command, '--list-outputs', 'a.idl'], { cwd })).toMatchObject({ status: 0, stdout: 'a.h\n' });
  expect(spawn('sh', [...command, '/nonsense'], { cwd }).status).toBe(2);
});
