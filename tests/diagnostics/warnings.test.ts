import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compile } from '../support/compile';
import { midlc, scratch } from '../support/tools';

const repeated = (name) => `typedef [public, public] long ${name};\n`;
const long = 'typedef long ThisNameHasMoreThanThirtyOneLetters;\n';
const eachLevel = `${repeated('A')}${long}struct S { short hot : 1; };`;
const pragma = (text) => `midl_pragma warning(${text})\n`;
const lines = (source, options) => compile(source, options).reports.map((report) => report.line);

test.each([
  [0, []],
  [1, [2209]],
  [2, [2209, 2111]],
  [3, [2209, 2111]],
  [4, [2209, 2111, 2133]],
])('/W%i', (warningLevel, codes) => {
  expect(compile(eachLevel, { warningLevel })).toMatchObject({ ok: true, codes });
});

test('/WX fails on the warnings that show, and only on those', () => {
  const failed = compile(eachLevel, { warningsAreErrors: true });
  expect(failed).toMatchObject({ ok: false, outputs: [], reports: [{ severity: 'error', code: 2209 }] });
  expect(compile(long, { warningsAreErrors: true }).ok).toBe(true);
  expect(compile(pragma('disable: 2209') + eachLevel, { warningsAreErrors: true }).ok).toBe(true);
});

test('a pragma holds from its place until the next', () => {
  const source = [
    repeated('A'),
    pragma('disable: 2111 2209'),
    repeated('B'),
    pragma('default: 2209'),
    repeated('C'),
  ].join('');
  expect(lines(source)).toEqual([1, 5]);
});

test('a pragma holds across an #include, in both directions', () => {
  const files = { 'a.idl': `${repeated('A')}#include "b.h"\n${repeated('C')}`, 'b.h': pragma('disable: 2209') };
  expect(lines(files)).toEqual([1]);
  expect(lines({ 'a.idl': `${pragma('disable: 2209')}#include "b.h"`, 'b.h': repeated('B') })).toEqual([]);
});

test("an import's last word holds in its importer", () => {
  const main = `import "b.idl";\n${repeated('A')}`;
  expect(lines({ 'a.idl': main, 'b.idl': pragma('disable: 2209') })).toEqual([]);
  expect(lines({ 'a.idl': main, 'b.idl': pragma('disable: 2209') + pragma('default: 2209') })).toEqual([2]);
});

test('enable shows a warning of any level, and no pragma hides an error', () => {
  expect(compile(pragma('enable: 2111') + long).codes).toEqual([2111]);
  expect(compile(`${pragma('disable: 2011')}typedef Missing X;`).codes).toEqual([2011]);
});

test('the switches reach the compiler, and /Zs writes nothing', () => {
  const dir = scratch({ 'a.idl': eachLevel });
  const run = (...args) => {
    const { status, stderr } = midlc(['/Zs', ...args, 'a.idl'], dir);
    return [status, ...(stderr.match(/\w+ MIDL\d+/g) ?? [])];
  };
  expect(run('/W2')).toEqual([0, 'warning MIDL2209', 'warning MIDL2111']);
  expect(run('/WX')).toEqual([1, 'error MIDL2209']);
  expect(run('/no_warn', '/W4', '/WX')).toEqual([0]);
  expect(readdirSync(dir)).toEqual(['a.idl']);
});
