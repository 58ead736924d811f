import { expect, test } from 'vitest';
import { diffMessages } from '../../src/diagnostics/messages/diff';
import { diff } from '../../src/index';
import { libraryOf } from '../diff/support';
import { guid, memoryHost } from '../support/compile';

const library = (n, body) => `[uuid(${guid(n)})] library L${n} { ${body} }`;
const EMPTY = library(1, '');
const IMPORTER = library(1, 'importlib("part.tlb"); typedef struct S { P p; } S;');

function importer() {
  const part = libraryOf(library(2, 'typedef struct P { long a; } P;'));
  return libraryOf({ 'lib.idl': IMPORTER, 'part.tlb': part });
}

/** For each message, the files and options of a comparison of `old/a` with `a` that gives it. */
const cases = {
  nothingToCompare: () => [{ 'old/a': libraryOf(EMPTY), a: 'typedef long T;' }],
  sharedInput: () => [{ 'old/a': 'import "b.idl";', a: 'import "b.idl";', 'b.idl': '' }],
  outsideLibrary: () => [{ 'old/a': libraryOf(EMPTY), a: `[uuid(${guid(3)})] interface R { void F(void); } ${EMPTY}` }],
  otherPointerSize: () => [{ 'old/a': libraryOf(EMPTY, { target: 'win32' }), a: libraryOf(EMPTY) }],
  importNotCompared: () => [{ 'old/a': importer(), a: importer() }],
  notASwitch: () => [{ 'old/a': '', a: '' }, { old: { switches: ['b.idl'] } }],
};

test('every message has a case', () => {
  expect(Object.keys(cases).sort()).toEqual(Object.keys(diffMessages).sort());
});

test.each(Object.keys(cases))('%s', (id) => {
  const [files, options] = cases[id]();
  const { ok, diagnostics, findings } = diff(memoryHost(files), 'old/a', 'a', options);
  expect(new Set(diagnostics.map(({ code }) => code))).toEqual(new Set([diffMessages[id].code]));
  expect(ok).toBe(diffMessages[id].level !== 'error');
  expect(findings).toEqual([]);
});
