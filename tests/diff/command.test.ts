import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rules } from '../../src/diff/rules';
import { guid } from '../support/compile';
import { describeWith, gcc, midlc, pathWith, ROOT, run, scratch, spawn } from '../support/tools';
import { COM } from './com-cases';
import { edited, libraryOf } from './support';

const MANUAL = readFileSync(join(ROOT, 'docs/diff.md'), 'utf8');

const meter = (version, hi) => `[uuid(${guid(1)}), version(${version})]
interface Meter
{
  typedef struct { int lo; ${hi} hi; } Band;
  void Tune([in] Band *band);
}`;
const IMPORTER = `import "band.idl"; [uuid(${guid(1)})] interface Meter { void Tune([in] Band *band); }`;
const band = (type) => `typedef struct { ${type} hi; } Band;`;

test('the manual lists every rule', () => {
  const rows = Object.entries(rules).map(([id, { effect, summary }]) => `| \`${id}\` | ${effect} | ${summary} |\n`);
  expect(MANUAL.slice(MANUAL.indexOf('| Rule |')).split('---').at(-1)).toBe(` |\n${rows.join('')}`);
});

test("the manual's example", () => {
  const dir = scratch({ 'v1/meter.idl': meter('1.0', 'short'), 'meter.idl': meter('1.1', 'long') });
  const { status, stdout, stderr } = midlc(['diff', 'v1/meter.idl', 'meter.idl'], dir);
  expect([status, stderr]).toEqual([1, '']);
  expect(stdout).toBe(/\$ midlc diff .*\n((?: {4}.*\n)+)/.exec(MANUAL)[1].replace(/^ {4}/gm, ''));
});

test('JSON, and status 0', () => {
  const dir = scratch({ 'a.idl': meter('1.0', 'short'), 'b.idl': meter('2.0', 'long') });
  const { status, stdout } = midlc(['diff', '--format', 'json', 'a.idl', 'b.idl'], dir);
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    formatVersion: 1,
    mayShip: true,
    findings: [{ rule: 'type-changed', class: 'wire', blocking: false, old: { file: 'a.idl' }, new: { line: 4 } }],
    versions: [{ kind: 'rpc', name: 'Meter', old: '1.0', new: '2.0', needs: 'major', sufficient: true }],
  });
});

test.each([['a.idl'], ['a.idl gone.idl'], ['bad.idl a.idl'], ['a.idl cut.tlb'], ['--format xml a.idl a.idl']])(
  'status 2 for %s',
  (args) => {
    const dir = scratch({ 'a.idl': COM, 'bad.idl': 'typedef Missing T;', 'cut.tlb': libraryOf(COM).slice(0, 200) });
    const { status, stdout, stderr } = midlc(['diff', ...args.split(' ')], dir);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/error MIDL\d+/);
  },
);

test("a side's own folders come before the current one, and its own switches apply", () => {
  const dir = scratch({
    'old/a.idl': IMPORTER,
    'a.idl': IMPORTER,
    'band.idl': band('T'),
    'v1/band.idl': band('short'),
  });
  const status = (...args) => midlc(['diff', '/DT=long', ...args, 'old/a.idl', 'a.idl'], dir).status;
  expect(status()).toBe(0);
  expect(status('--old-include', 'v1')).toBe(1);
  expect(status('--old-include', 'v1', '--accept', 'Band.hi')).toBe(0);
  expect(status('--old-include', 'v1', '--new-switches', '/U T /D T=short')).toBe(0);
});

describeWith(['gcc'], 'a DLL', () => {
  test('is compared by its TYPELIB resource', () => {
    const after = edited(COM, ['HRESULT Stop(void);', '']);
    const dir = scratch({ 'a.tlb': libraryOf(COM), 'a.rc': '1 TYPELIB "a.tlb"', 'same.idl': COM, 'other.idl': after });
    run('x86_64-w64-mingw32-windres', ['a.rc', 'a.o'], { cwd: dir });
    gcc(['-shared', '-nostdlib', '-Wl,-e0', '-o', 'a.dll', 'a.o'], dir);
    expect(midlc(['diff', 'a.dll', 'same.idl'], dir).stdout).toBe('May ship: no changes.\n');
    expect(midlc(['diff', 'a.dll\\1', 'other.idl'], dir).status).toBe(1);
  });
});

describeWith(['git'], "the manual's CI step", () => {
  test('passes a rename, and stops a change in an import', () => {
    const launcher = `#!/bin/sh\nexec "${process.execPath}" "${join(ROOT, 'bin/midlc.js')}" "$@"\n`;
    const tools = scratch({ midlc: launcher });
    chmodSync(join(tools, 'midlc'), 0o755);
    const cwd = scratch({ 'idl/pump.idl': IMPORTER, 'include/band.idl': band('short') });
    const git = (...args) =>
      run('git', ['-c', 'user.name=test', '-c', 'user.email=', '-c', 'commit.gpgsign=false', ...args], { cwd });
    git('init', '-q');
    git('add', '.');
    git('commit', '-qm', 'First');
    git('tag', 'v1');
    const stepAfter = (text) => {
      writeFileSync(join(cwd, 'include/band.idl'), text);
      git('commit', '-qam', 'Next');
      const env = { ...process.env, PATH: pathWith(tools), TMPDIR: tools };
      const { status, stderr } = spawn('sh', ['-ec', /```sh\n(.*?)```/s.exec(MANUAL)[1]], { cwd, env });
      return [status, stderr];
    };
    expect(stepAfter(band('short').replace('hi', 'top'))).toEqual([0, '']);
    expect(stepAfter(band('long'))).toEqual([1, '']);
  });
});
