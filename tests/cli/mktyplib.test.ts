import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments';
import { translateMktyplib } from '../../src/cli/mktyplib-arguments';
import { guid, memoryHost } from '../support/compile';
import { ROOT, scratch, spawn } from '../support/tools';
import { library, read } from '../typelib/support';

const mktyplib = (line, cwd) =>
  spawn(process.execPath, [join(ROOT, 'bin/midlc-mktyplib.js'), ...line.split(' ')], { cwd });

test.each([
  ['x', { target: 'win32', pack: 4, dialect: 'mktyplib', emit: new Set(['tlb']), outputNames: { tlb: 'x.tlb' } }],
  ['/NOLOGO /Align:2 /W0 /TLB out/y.tlb x.odl', { pack: 2, warningLevel: 0, outputNames: { tlb: 'out/y.tlb' } }],
  [
    '/Ia /i /b/c -DX=1 /d Y /nocpp x.odl',
    { includeDirs: ['a', '/b/c'], macros: [{ name: 'X' }, { name: 'Y' }], preprocess: false },
  ],
  ['/h x.odl', { emit: new Set(['tlb', 'header']), outputNames: { header: 'x.h' } }],
  ['/h y.h x.odl', { outputNames: { header: 'y.h' } }],
  ['x.odl /h /tmp/y.h --codepage 932', { outputNames: { header: '/tmp/y.h' }, codePage: 932 }],
])('%s', (line, expected) => {
  const invocation = parseArguments(translateMktyplib(line.split(' ')), memoryHost({}));
  expect([invocation.diagnostics.all, invocation.inputs]).toEqual([[], ['x.odl']]);
  expect(invocation.options({})).toMatchObject(expected);
});

test.each(['/win16', '/tbl', '/align:3'])('%s is refused', (word) => {
  expect(mktyplib(`${word} x.odl`)).toMatchObject({ status: 2, stderr: expect.stringMatching(/MIDL10/) });
});

test('the library lies beside its source, with the types in the order of their definitions', () => {
  const source = library(`interface IInk; typedef struct { short a; double b; } Nib;
    [odl, uuid(${guid(1)})] interface IPen : IUnknown { HRESULT Dip([in] IInk *ink); };
    [uuid(${guid(2)})] coclass Pen { interface IPen; }; [odl, uuid(${guid(3)})] interface IInk : IUnknown {};`);
  const dir = scratch({ 'src/desk.odl': source });
  expect(mktyplib('src/desk.odl', dir)).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(join(dir, 'src')).sort()).toEqual(['desk.odl', 'desk.tlb']);
  const { types } = read(readFileSync(join(dir, 'src/desk.tlb')));
  expect(types.map((it) => it.name)).toEqual(['Nib', 'IPen', 'Pen', 'IInk']);
  expect(types[0].vars[1].offset).toBe(4);
});
