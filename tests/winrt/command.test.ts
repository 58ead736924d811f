import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { splitWords } from '../../src/cli/response-file';
import { compile, merge } from '../../src/index';
import { MetadataFile } from '../../src/winmd/read';
import { memoryHost } from '../support/compile';
import { midlc, ROOT, scratch, spawn } from '../support/tools';
import { metadataOf, ns } from './support';

const PEN = ns('runtimeclass Pen { Pen(); Int32 Width; }');
const BOX = `import "Pen.idl";\n${ns('runtimeclass Box { Pen Take(); }')}`;

function made(line, files, run = midlc) {
  const dir = scratch(files);
  const { status, stderr } = run(splitWords(line), dir);
  const names = readdirSync(dir).filter((name) => !(name in files));
  const read = (name) => readFileSync(join(dir, name));
  return { status, stderr, names: names.sort(), read, metadata: (name) => new MetadataFile(read(name)).readAll() };
}

test("a C++/WinRT project's line from MSBuild", () => {
  const line =
    '/metadata_dir "sdk" /winrt /W1 /nologo /char signed /env x64 /winmd "Out.winmd" /h "nul" /dlldata "nul" /iid "nul" /proxy "nul" ' +
    '/notlb /client none /server none /enum_class /ns_prefix /target "NT60" /nomidl @midlrt.rsp --depfile deps.d Use.idl';
  const { stderr, names, read, metadata } = made(line, {
    'Use.idl': '#ifdef __midlrt\nnamespace U { interface I { N.Pen M(); } }\n#endif',
    'midlrt.rsp': '/reference "sdk\\Pens.winmd"\r\n',
    'sdk/Pens.winmd': metadataOf(PEN, { outputNames: { winmd: 'Pens.winmd' } }),
  });
  expect([stderr, names]).toEqual(['', ['Out.winmd', 'deps.d', 'sdk']]);
  expect(metadata('Out.winmd')).toMatchObject({
    assembly: 'Out',
    types: [{ methods: [{ result: { type: { name: 'N.Pen', assembly: 'Pens' } } }] }],
  });
  expect(String(read('deps.d'))).toContain('sdk/Pens.winmd');
});

test('a processor without stubs has the same metadata', () => {
  const files = { 'Pen.idl': PEN };
  expect(made('/env arm32 /winrt /nomidl Pen.idl', files).read('Pen.winmd')).toEqual(
    made('Pen.idl', files).read('Pen.winmd'),
  );
  expect(made('/env arm32 /winrt Pen.idl', files).stderr).toContain('MIDL1010');
});

test('without /winrt, and on threads', () => {
  const { stderr, names } = made('--jobs 2 Pen.idl old.idl', { 'Pen.idl': PEN, 'old.idl': 'typedef long L;' });
  expect([stderr, names]).toEqual(['', ['Pen.h', 'Pen.winmd', 'Pen_i.c', 'old.h']]);
});

test('without /winrt, the classic inputs before and after are compiled too', () => {
  const files = { 'a.idl': 'typedef long A;', 'Pen.idl': PEN, 'z.idl': 'typedef long Z;' };
  const { stderr, names } = made('--emit header a.idl Pen.idl z.idl', files);
  expect([stderr, names]).toEqual(['', ['Pen.h', 'a.h', 'z.h']]);
});

test('several inputs go into one file, in any order', () => {
  const files = { 'Pen.idl': PEN, 'Box.idl': BOX, 'Ink.winmd': metadataOf(ns('enum Ink { Blue };')) };
  const [first, second] = ['Pen.idl Box.idl Ink.winmd', 'Ink.winmd Box.idl Pen.idl'].map((inputs) =>
    made(`--emit winmd /winmd N.winmd ${inputs}`, files),
  );
  expect([first.stderr, first.names]).toEqual(['', ['N.winmd']]);
  const { types } = first.metadata('N.winmd');
  expect(types.map((it) => it.name)).toEqual(['N.Box', 'N.IBox', 'N.IPen', 'N.Ink', 'N.Pen']);
  expect(types[1].methods[0].result.type).toMatchObject({ name: 'N.Pen', assembly: undefined });
  expect(second.read('N.winmd')).toEqual(first.read('N.winmd'));
});

test('inputs of one name merge, unless each has a header too', () => {
  const files = { 'a/T.idl': 'namespace A { enum E { X }; }', 'b/T.idl': 'namespace B { enum E { X }; }' };
  const { types } = made('/nomidl /h nul /winmd All.winmd a/T.idl b/T.idl', files).metadata('All.winmd');
  expect(types.map((it) => it.name)).toEqual(['A.E', 'B.E']);
  expect(made('/nomidl /winmd All.winmd a/T.idl b/T.idl', files).stderr).toContain('MIDL7052');
});

test('a merge that fails leaves the earlier file', () => {
  const { status, stderr, read } = made('/h nul /iid nul /winmd N.winmd Pen.idl Bad.winmd', {
    'Pen.idl': PEN,
    'Bad.winmd': 'MZ',
    'N.winmd': 'earlier',
  });
  expect([status, String(read('N.winmd'))]).toEqual([1, 'earlier']);
  expect(stderr).toMatch(/^Bad.winmd.*MIDL7601/);
});

test('midlc-widl and the API give the same metadata', () => {
  const widl = (args, cwd) => spawn(process.execPath, [join(ROOT, 'bin/midlc-widl.js'), ...args], { cwd });
  const { names, read } = made('--winrt -o Pen.winmd Pen.idl', { 'Pen.idl': PEN }, widl);
  const { files } = compile(memoryHost({ 'Pen.idl': PEN }), 'Pen.idl', { emit: ['winmd'] });
  expect(names).toEqual(['Pen.winmd']);
  expect(new Uint8Array(read('Pen.winmd'))).toEqual(files[0].content);
});

test('the API merges as the command does', () => {
  const files = { 'Pen.idl': PEN, 'Ink.winmd': metadataOf(ns('enum Ink { Blue };')) };
  const { read } = made('/h nul /iid nul /winmd N.winmd Pen.idl Ink.winmd', files);
  const host = memoryHost({ ...files, 'Other.idl': ns('enum Ink { Red };') });
  expect(merge(host, ['Pen.idl', 'Ink.winmd'], 'out/N.winmd')).toMatchObject({
    ok: true,
    files: [{ path: 'out/N.winmd', content: new Uint8Array(read('N.winmd')) }],
    dependencies: ['Pen.idl', 'Ink.winmd'],
  });
  const failed = merge(host, ['Other.idl', 'Ink.winmd', 'Missing.winmd'], 'N.winmd');
  expect([failed.ok, failed.files, failed.diagnostics.map((it) => it.code)]).toEqual([false, [], [1001, 7625]]);
});

test('the classic bundle has none of it', () => {
  const has = (bundle) => readFileSync(join(ROOT, 'dist', bundle), 'latin1').includes('e72a134c-baf7');
  expect([has('cli.js'), has('winrt.js')]).toEqual([false, true]);
});
