import { expect, test } from 'vitest';
import { compile, compileOk, guid, load } from '../support/compile';

const METHODS = [
  '[id(BASE + 1), propget, helpstring("Level")] long Level();',
  '[id(BASE + 2)] void Fill([in, defaultvalue(2)] long cups, [in] Heat heat);',
  '[id(BASE + 3)] void Pour([in] long);',
].join(' ');

function library(methods, extra = '[id(9)] void Boil();') {
  return `#define BASE (0x100 + 4)
#define METHODS ${METHODS}
[uuid(${guid(1)})] library L { importlib("stdole2.tlb"); typedef enum Heat { Hot } Heat;
  [uuid(${guid(2)})] dispinterface A { properties: methods: ${methods} };
  [uuid(${guid(3)})] dispinterface B { properties: methods: ${extra}
    ${methods} };
}`;
}

test('methods that a macro repeats share their signatures, and give the library of the written-out text', () => {
  const [a, b] = load(library('METHODS')).statements.filter((it) => it.kind === 'dispinterface');
  expect(b.methods[2].type).toBe(a.methods[1].type);
  expect(b.methods[2].home.container).toBe(b);
  expect(compileOk(library('METHODS')).tlb).toEqual(compileOk(library(METHODS)).tlb);
});

test('a clash with a repeated method is reported at the repeat', () => {
  const { reports } = compile(library('METHODS', '[id(BASE + 2)] void Boil();'));
  expect(reports.map(({ code, line }) => [code, line])).toEqual([[2021, 6]]);
});
