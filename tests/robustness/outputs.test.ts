/** A compile that fails, at any point, leaves the outputs of the last good one as they were. */
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { com, library } from '../support/rules';
import { midlc, ROOT, scratch, spawn } from '../support/tools';

const kettle = (methods) => `${com(methods)}\n${library('interface IKettle;')}`;
const contents = (dir) =>
  Object.fromEntries(
    readdirSync(dir, { withFileTypes: true }).map((it) => [it.name, it.isFile() && readFileSync(join(dir, it.name))]),
  );

/** Compiles once, changes the source, and checks that `attempt` then fails and changes nothing. */
function expectNoChange(methods, attempt) {
  const dir = scratch({ 'kettle.idl': kettle('HRESULT Boil();') });
  expect(midlc(['/out', 'out', 'kettle.idl'], dir).status).toBe(0);
  mkdirSync(join(dir, 'out/folder'));
  const before = contents(join(dir, 'out'));
  expect(Object.keys(before)).toHaveLength(6);
  writeFileSync(join(dir, 'kettle.idl'), kettle(methods));
  const { status, stderr } = attempt(['/out', 'out', 'kettle.idl'], dir);
  expect(status).toBe(1);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(contents(join(dir, 'out'))).toEqual(before);
  return stderr;
}

test('an error in the source', () => {
  expect(expectNoChange('HRESULT Boil([out] long litres);', midlc)).toContain('MIDL2042');
});

test('an error in a late back end', () => {
  const methods = 'struct Big { long *p; char a[70000]; }; HRESULT Boil([in] struct Big *big);';
  expect(expectNoChange(methods, midlc)).toContain('MIDL2220');
});

test('a warning under /WX', () => {
  expect(
    expectNoChange('HRESULT Boil([in, optional] long litres);', (args, dir) => midlc(['/WX', ...args], dir)),
  ).toContain('error MIDL2400');
});

test('an output whose name is that of a folder', () => {
  expect(expectNoChange('HRESULT Pour();', (args, dir) => midlc(['/tlb', 'folder', ...args], dir))).toContain(
    'MIDL2212',
  );
});

test.skipIf(!existsSync('/dev/full'))('a full disk under the last output', () => {
  const stderr = expectNoChange('HRESULT Pour();', (args, dir) => midlc(['/tlb', '/dev/full', ...args], dir));
  expect(stderr).toMatch(/MIDL2212 : cannot write \/dev\/full: no space left/);
});

test.skipIf(process.platform === 'win32')('a disk that fills in the middle of a file', () => {
  const limited = (args, cwd) =>
    spawn('sh', ['-c', 'ulimit -f 2; exec "$@"', 'sh', process.execPath, join(ROOT, 'bin/midlc.js'), ...args], { cwd });
  expect(expectNoChange('HRESULT Pour();', limited)).toMatch(/MIDL2212 : cannot write out\/kettle\.h/);
});

test('an output is replaced whole, never written in place', () => {
  const dir = scratch({ 'kettle.idl': kettle(''), 'kettle.h': 'old' });
  const { ino } = statSync(join(dir, 'kettle.h'));
  expect(midlc(['kettle.idl'], dir).status).toBe(0);
  expect(statSync(join(dir, 'kettle.h')).ino).not.toBe(ino);
});
