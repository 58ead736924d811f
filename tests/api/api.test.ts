import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { commandLineMessages } from '../../src/diagnostics/messages/command-line';
import { compile, decompile, diff } from '../../src/index';
import { COM } from '../diff/com-cases';
import { RPC } from '../diff/rpc-cases';
import { libraryOf } from '../diff/support';
import { memoryHost } from '../support/compile';
import { ROOT, run, scratch } from '../support/tools';

const hostOf = (files) => ({ readFile: (path) => files[path] });
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

test('compile takes its options, and says what it read', () => {
  const host = hostOf({ 'a.idl': 'import "b.idl"; struct S { char c; B b[N]; };', '@scope/b.idl': 'typedef void *B;' });
  const options = {
    includeDirs: ['@scope'],
    defines: { N: '3' },
    target: 'win32',
    emit: ['json'],
    switches: ['/Zp', '2', '/out', 'gen'],
  };
  const { ok, files, dependencies } = compile(host, 'a.idl', options);
  expect([ok, files.map(({ kind, path }) => `${kind} ${path}`), dependencies]).toEqual([
    true,
    ['json gen/a.json'],
    ['a.idl', '@scope/b.idl'],
  ]);
  expect(JSON.parse(files[0].content).declarations[0].size).toBe(14);
});

test('an error has its place, and no file comes with it', () => {
  const result = compile(hostOf({ 'a.idl': 'import "b.idl";', 'b.idl': '\ntypedef Missing T;' }), 'a.idl');
  expect(result).toMatchObject({ ok: false, files: [] });
  expect(result.diagnostics).toMatchObject([
    { severity: 'error', place: { file: 'b.idl', line: 2, column: 9 }, notes: [{ place: { file: 'a.idl', line: 1 } }] },
  ]);
});

test('wrong options are diagnostics', () => {
  const host = hostOf({ 'a.idl': '' });
  const { badArgument, unknownSwitch } = commandLineMessages;
  expect(codes(compile(host, 'a.idl', { target: 'vax' }))).toEqual([badArgument.code]);
  expect(codes(compile(host, 'a.idl', { emit: ['pdf'] }))).toEqual([badArgument.code]);
  expect(codes(decompile(host, 'a.idl', { switches: ['/nonsense'] }))).toEqual([unknownSwitch.code]);
  expect(diff(host, 'a.idl', 'a.idl', { new: { defines: { '1': '' } } })).toMatchObject({ ok: false, mayShip: false });
});

test('nothing throws, whatever the host does', () => {
  const refuse = () => {
    throw new Error('no access');
  };
  for (const host of [
    { readFile: refuse },
    { readFile: () => 7 },
    { readFile: () => null, readDirectory: refuse },
    undefined,
  ]) {
    for (const result of [compile(host, 'a.idl'), decompile(host, 'a.tlb'), diff(host, 'a.idl', 'b.idl')]) {
      expect(result.ok).toBe(false);
      expect(codes(result)).not.toContain(commandLineMessages.internalError.code);
    }
  }
});

test('damaged inputs give no internal error', () => {
  const samples = [new TextEncoder().encode(COM), new TextEncoder().encode(RPC), libraryOf(COM)];
  const damage = (bytes, from, to, length) =>
    bytes.slice().copyWithin(to % bytes.length, from % bytes.length, (from % bytes.length) + length);
  const position = fc.noBias(fc.nat(1 << 16));
  fc.assert(
    fc.property(fc.nat(2), position, position, fc.integer({ min: 1, max: 6 }), (which, from, to, length) => {
      const host = memoryHost({ a: samples[which], b: damage(samples[which], from, to, length) });
      const all = [diff(host, 'a', 'b'), compile(host, 'b', { emit: ['json'] })].flatMap(
        ({ diagnostics }) => diagnostics,
      );
      expect(all.filter(({ code }) => code === commandLineMessages.internalError.code)).toEqual([]);
    }),
    { seed: 7, numRuns: 100 },
  );
});

describe('as a package', () => {
  const BODY = `
    const files = { 'a.idl': ${JSON.stringify(COM)} };
    const host = { readFile: (path) => files[path] };
    for (const file of midlc.compile(host, 'a.idl').files) files[file.path] = file.content;
    files['b.idl'] = midlc.decompile(host, 'a.tlb').idl.replace('Flush', 'Rinse');
    const { mayShip, findings } = midlc.diff(host, 'a.tlb', 'b.idl');
    console.log(JSON.stringify([Object.keys(midlc), mayShip, findings.map((it) => it.rule), 'a.h' in files]));`;

  const CONSUMER = `import { compile, type Diagnostic, decompile, diff, type Host } from 'midlc';
    const host: Host = { readFile: () => undefined };
    const [file] = compile(host, 'a.idl', { target: 'arm64', emit: ['tlb'] }).files;
    export const bytes: Uint8Array | undefined = file?.kind === 'tlb' ? file.content : undefined;
    const result = decompile(host, 'a.tlb');
    export const text: string = result.ok ? result.idl : '';
    export const all: readonly Diagnostic[] = diff(host, 'a', 'b', { old: { includeDirs: ['v1'] } }).diagnostics;
    // @ts-expect-error
    compile(host, 'a.idl', { target: 'vax' });
    // @ts-expect-error
    export type Hidden = import('midlc').Options;`;

  function project(files) {
    const dir = scratch(files);
    mkdirSync(join(dir, 'node_modules'));
    symlinkSync(ROOT, join(dir, 'node_modules/midlc'), 'junction');
    return dir;
  }

  test.each([
    ['use.mjs', "import * as midlc from 'midlc';"],
    ['use.cjs', "const midlc = require('midlc');"],
  ])('%s', (name, head) => {
    const output = run(process.execPath, [name], { cwd: project({ [name]: head + BODY }) });
    expect(JSON.parse(output)).toEqual([['compile', 'decompile', 'diff', 'merge'], true, ['renamed'], true]);
  });

  test("the manual's example", () => {
    const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/api.md'), 'utf8'));
    expect(run(process.execPath, ['use.mjs'], { cwd: project({ 'use.mjs': example }) })).toMatch(
      /library Pumps.*\ntrue\n$/s,
    );
  });

  test('the schema is exported, and the internals are not', () => {
    const script =
      "try { require('midlc/dist/cli.js') } catch (e) { console.log(e.code, require('midlc/schema/model.schema.json').type) }";
    expect(run(process.execPath, ['-e', script], { cwd: project({}) })).toBe('ERR_PACKAGE_PATH_NOT_EXPORTED object\n');
  });

  test('a consumer type-checks against the shipped types', () => {
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: 'node16',
      types: [],
      lib: ['es2022'],
      exactOptionalPropertyTypes: true,
    };
    const cwd = project({ 'a.mts': CONSUMER, 'b.cts': CONSUMER, 'tsconfig.json': JSON.stringify({ compilerOptions }) });
    run(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], { cwd });
  });

  test('the bundle reaches neither the disk nor the process', () => {
    const bundle = readFileSync(join(ROOT, 'dist/index.js'), 'utf8');
    const reached = [...bundle.matchAll(/require\("(.*?)"\)|\bprocess\.\w+/g)].map((it) => it[1] ?? it[0]);
    expect(new Set(reached)).toEqual(new Set(['iconv-lite', 'node:buffer']));
  });
});
