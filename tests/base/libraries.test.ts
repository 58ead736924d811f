/** The built-in outlines of system libraries. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtins } from '#builtins';
import { bytesOf } from '../../src/typelib/finder';
import { TypeKind } from '../../src/typelib/library';
import { compile, guid } from '../support/compile';
import { TOOLS } from '../support/environment';
import { describeWith } from '../support/tools';
import { built, decompile, dual, library, read, tlbOf } from '../typelib/support';

describeWith(['wineDlls'], "beside Wine's", () => {
  // Wine has ADO 2.8, whose GUIDs are others, and nothing of Visual Basic.
  test.each([
    'oleacc.dll',
    'scrrun.dll',
    'shdocvw.dll',
    'mshtml.tlb',
    'msxml3.dll',
    'msxml4.dll',
    'msxml6.dll',
    'shell32.dll',
    'wmp.dll',
  ])('%s', (file) => {
    const identity = ({ name, guid, major, minor }) => [name, guid, major, minor];
    const types = (it) => it.types.map(({ name, guid, kind }) => `${name} ${guid} ${kind}`.toLowerCase());
    const [ours, theirs] = [bytesOf(builtins.libraries[file]), readFileSync(`${TOOLS.wineDlls.path}/${file}`)].map(
      read,
    );
    expect(identity(ours)).toEqual(identity(theirs));
    expect(types(theirs)).toEqual(expect.arrayContaining(types(ours)));
  });
});

test.each(['import "oleacc.idl";', ''])('an interface derives from the IAccessible of oleacc.dll: %s', (imports) => {
  const body = `importlib("oleacc.dll"); [odl, uuid(${guid(1)})] interface IAloud : IAccessible { HRESULT Speak(); }`;
  const { names, types } = built(imports + library(body));
  expect(names).toEqual(['IAloud']);
  expect(types[0].funcs[0].slot).toBe(28);
  expect(types[0].implemented[0].ref).toMatchObject({
    key: '618736e0-3c3d-11cf-810c-00aa00389b71',
    library: { file: 'oleacc.dll' },
  });
});

test('a pointer to an outlined interface refers to the system library, and decompiles', () => {
  const source = library(
    `importlib("C:\\\\Windows\\\\SCRRUN.DLL"); ${dual('HRESULT Keys([out, retval] IDictionary **keys);')}`,
  );
  const tlb = tlbOf(source);
  expect(read(tlb).types[0].funcs[0].params[0].type.element.element.ref).toMatchObject({
    key: '42c642c1-97e1-11cf-978f-00a02463e06f',
    kind: TypeKind.Dispatch,
  });
  expect(tlbOf(decompile(tlb).text)).toEqual(tlb);
});

test("an enum of ADO is that library's, with its values", () => {
  const method = 'HRESULT Open([in, defaultvalue(adOpenStatic)] ADODB.CursorTypeEnum cursor);';
  const [param] = built(library(`importlib("msado15.dll"); ${dual(method)}`)).types[0].funcs[0].params;
  expect([param.type.ref.key, param.defaultValue.value]).toEqual(['0000051b-0000-0010-8000-00aa006d2ea4', 3]);
});

test.each([
  ['scrrun.dll', `[odl, uuid(${guid(1)})] interface IMore : IDictionary {}`, /scrrun.dll has only its GUID/],
  ['scrrun.dll', 'struct S { IOMode mode; };', /only part of scrrun.dll is built in/],
  ['absent.dll', 'struct S { Gadget *it; };', /may be in absent.dll/],
])('what %s cannot give is refused with the reason', (file, body, hint) => {
  const { reports } = compile(library(`importlib("${file}"); ${body}`));
  expect(reports.filter((it) => it.severity === 'error')).toMatchObject([{ hint: expect.stringMatching(hint) }]);
});

test('a real library wins over the outline, and one that is missing and unused only warns', () => {
  const real = tlbOf(library('enum IOMode { ForReading = 1 };').replace(guid(0x900), guid(7)));
  const source = library('importlib("scrrun.dll"); importlib("left15.dll"); struct S { IOMode mode; };');
  expect(compile({ 'a.idl': source, 'lib/scrrun.dll': real }, { libraryDirs: ['lib'] })).toMatchObject({
    ok: true,
    codes: [2015],
  });
});
