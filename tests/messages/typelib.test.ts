import { expect, test } from 'vitest';
import { typelibMessages } from '../../src/diagnostics/messages/typelib';
import { OVERRIDE_GUID } from '../../src/typelib/overrides';
import { compile, guid } from '../support/compile';
import { isFrom } from '../support/rules';
import { sltgSample } from '../typelib/sltg-sample';
import { block, decompile, dual, library, tlbOf } from '../typelib/support';

const importing = (bytes, rest = '', path = 'x.tlb') => ({
  'a.idl': library(`importlib("${path}"); ${rest}`),
  'x.tlb': bytes,
});
const root = tlbOf(block('struct Spot { long x; };', '', 'Root').replace(guid(0x900), guid(0x901)));
const middle = tlbOf({ 'm.idl': block('importlib("root.tlb"); struct Line { Spot a; };'), 'root.tlb': root });

const cases = {
  importNotFound: [library('importlib("absent.tlb");')],
  unresolved: [library('interface IGone; struct S { IGone *it; };')],
  corruptLibrary: [importing(root.slice(0, 200))],
  notALibrary: [importing('text')],
  noResource: [importing(root, '', 'x.tlb/2')],
  indirectImportMissing: [importing(middle, 'struct S { Line it; };')],
  notRepresentable: [library('struct S { long a : 3; };')],
  tooLarge: [library(`enum ${'E'.repeat(256)} { a };`)],
  badValue: [library(dual('HRESULT F([in, defaultvalue("soon")] DATE when);'))],
  badOverride: [library('', `custom(${OVERRIDE_GUID}, "colour red")`)],
  badResourceNumber: [library('', 'id(0)'), { dialect: 'widl', outputNames: { tlb: 'a.res' } }],
  noLibraryBlock: ['const long N = 1;', { emit: ['tlb'] }],
  nameRespelled: [library('enum E { Cold }; struct S { long cold; };')],
  parameterRespelled: [library(dual('HRESULT Fill([in] long fill);'))],
  outsideCodePage: [library('', 'helpstring("ж")')],
  duplicateTypeName: [library('enum Heat { Cold }; typedef [public] long Heat;')],
  forwardLeftOut: [library('interface IGone;')],
  typeMistaken: [library('struct Point { long a, b; }; struct S { POINT at; };')],
};

const { importUnavailable, partlyRead, ...compileMessages } = typelibMessages;

test.each(Object.entries(compileMessages))('%s', (id, message) => {
  const [source, options] = cases[id];
  const { reports } = compile(source, { warningLevel: 4, ...options });
  const relevant = reports.filter((report) => report.severity === 'error' || isFrom(report, message));
  expect(relevant.map((report) => isFrom(report, message) || report.message)).toEqual([true]);
  if (id !== 'noLibraryBlock') expect(relevant[0].line).toBeGreaterThan(0);
});

test('importUnavailable', () => {
  expect(decompile(middle).codes).toEqual([importUnavailable.code]);
});

test('partlyRead', () => {
  expect(decompile(sltgSample()).codes).toEqual([]);
  expect(decompile(sltgSample('old.hlp')).codes).toEqual([partlyRead.code]);
});
