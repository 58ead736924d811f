import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { guid } from '../support/compile';
import { midlc, ROOT, scratch } from '../support/tools';
import { generate } from './programs';

const idl = (n, base = 'IUnknown') =>
  `import "oaidl.idl"; [object, uuid(${guid(n)})] interface I${n} : ${base} { HRESULT Run(); }`;
const text = (dir) => readFileSync(join(dir, 'dlldata.c'), 'utf8');
const listed = (dir) => [...text(dir).matchAll(/REFERENCE_PROXY_FILE\( (\w+) \)/g)].map((match) => match[1]);

test('keeps the entries and the delegation of a file that another compiler wrote', () => {
  const earlier = '#define PROXY_DELEGATION\r\nEXTERN_PROXY_FILE( zebra )\r\n  REFERENCE_PROXY_FILE( zebra ),\r\n';
  const dir = scratch({ 'my-file.idl': idl(1), 'dlldata.c': earlier });
  generate(['my-file.idl'], dir);
  generate(['my-file.idl'], dir);
  expect(listed(dir)).toEqual(['my2Dfile', 'zebra']);
  expect(text(dir)).toContain('#define PROXY_DELEGATION');
});

test('asks for delegation only once a file delegates', () => {
  const dir = scratch({ 'a.idl': idl(1), 'b.idl': idl(2, 'IDispatch') });
  generate(['a.idl'], dir);
  expect(text(dir)).not.toContain('PROXY_DELEGATION');
  generate(['b.idl', 'a.idl'], dir);
  expect(text(dir)).toContain('#define PROXY_DELEGATION');
  expect(listed(dir)).toEqual(['a', 'b']);
});

test('parallel runs lose no entry, and leave no lock', async () => {
  const names = Array.from({ length: 48 }, (_, n) => `file${String(n).padStart(2, '0')}`);
  const dir = scratch(Object.fromEntries(names.map((name, n) => [`${name}.idl`, idl(n)])));
  const runs = [0, 1, 2, 3, 4, 5].map((run) => {
    const inputs = names.filter((_, n) => n % 6 === run).map((name) => `${name}.idl`);
    return promisify(execFile)(
      process.execPath,
      [join(ROOT, 'bin/midlc.js'), '--emit', 'dlldata', '/out', 'out', ...inputs],
      { cwd: dir },
    );
  });
  await Promise.all(runs);
  expect(listed(join(dir, 'out'))).toEqual(names);
  expect(readdirSync(join(dir, 'out'))).toEqual(['dlldata.c']);
});

test('takes over a lock that a dead process left', () => {
  const dir = scratch({ 'a.idl': idl(1), 'dlldata.c.lock': '' });
  utimesSync(join(dir, 'dlldata.c.lock'), 1, 1);
  generate(['--emit', 'dlldata', 'a.idl'], dir);
  expect(readdirSync(dir).sort()).toEqual(['a.idl', 'dlldata.c']);
});

test('a failed compile leaves it as it was', () => {
  const dir = scratch({ 'a.idl': idl(1), 'b.idl': idl(2).replace('Run()', 'Run([in] void *p)') });
  generate(['a.idl'], dir);
  expect(midlc(['b.idl'], dir).status).toBe(1);
  expect(listed(dir)).toEqual(['a']);
});
