import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diff } from '../../src/index';
import { compile, compileOk, guid, load, memoryHost } from '../support/compile';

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
  expect(b.sharedMethods[2]).toBe(a.methods[1]);
  expect(b.methods[2].home.container).toBe(b);
  expect(compileOk(library('METHODS')).tlb).toEqual(compileOk(library(METHODS)).tlb);
});

test('in JSON the parameters of a repeat have its place', () => {
  const lines = [];
  JSON.parse(compileOk(library('METHODS'), { emit: ['json'] }).json, (_, node) => {
    if (node?.name === 'cups') lines.push(node.place.line);
    return node;
  });
  expect(lines).toEqual([4, 6]);
});

test('a finding about a parameter of a repeat has its place', () => {
  const host = memoryHost({ 'old.idl': library('METHODS'), 'new.idl': library('METHODS').replace('cups', 'mugs') });
  const { findings } = diff(host, 'old.idl', 'new.idl');
  expect(findings.map((it) => it.new.line)).toEqual([4, 6]);
});

test('a clash with a repeated method is reported at the repeat', () => {
  const { reports } = compile(library('METHODS', '[id(BASE + 2)] void Boil();'));
  expect(reports.map(({ code, line }) => [code, line])).toEqual([[2021, 6]]);
});

test("a message about a repeat names the macros that led to it, and not those of the list's first use", () => {
  const { reports } = compile(`#define INNER [id(1)] void Fill()
#define FIRST INNER; [id(2)] void Pour()
#define SECOND [id(1)] void Boil(); INNER
[uuid(${guid(1)})] library L { importlib("stdole2.tlb");
  [uuid(${guid(2)})] dispinterface A { methods: FIRST; };
  [uuid(${guid(3)})] dispinterface B { methods: SECOND; };
  [uuid(${guid(4)})] dispinterface C { methods: SECOND; };
}`);
  const chains = reports.map(({ line, notes }) => [
    line,
    ...notes.filter((it) => it.kind === 'macro').map((it) => `${it.message} ${it.line}:${it.column}`),
  ]);
  const chain = ["in macro 'SECOND' 3:37", "in macro 'INNER' 1:28"];
  expect(chains).toEqual([
    [6, ...chain],
    [7, ...chain],
  ]);
});

const PIECES = {
  A: '[id(1)] void Fill([in, defaultvalue(2)] long cups, [in] long grid[2][2])',
  B: `[id(2), propget, custom(${guid(9)}, 5)] LEVEL Level(); [id(2), propput] void Level([in] LEVEL);`,
  C: 'A; [id(3), helpstring("Pours")] void Pour()',
  D: '[id(4)] void Boil(); B',
  E: '[id(ID(5))] void Rinse()',
};

test('any use of lists gives what their written-out text does', () => {
  const use = fc.constantFrom('A;', 'B', 'B;', 'C;', 'D', 'E;', 'A = 0;', 'A', '[id(9)] void Own();', '[hidden] A;');
  const block = fc.tuple(
    fc.constantFrom('', '', '', '\n#undef LEVEL\n#define LEVEL short\n', '\n#undef LEVEL\n'),
    fc.constantFrom(
      'dispinterface @ { properties: methods:',
      'dispinterface @ { properties: methods:',
      'dispinterface @ { properties: methods:',
      'interface @ : IUnknown {',
      'interface @ : IUnknown { struct S@ { long methods: 1; };',
    ),
    fc.uniqueArray(use, { minLength: 1, maxLength: 2 }),
  );
  const spell = (text) => text.replace(/\b[A-E]\b/g, (name) => spell(PIECES[name]));
  const macros = Object.entries(PIECES).map(([name, body]) => `#define ${name} ${body}\n`);
  const outcome = (blocks, write) => {
    const text = blocks.map(
      ([before, head, uses], i) =>
        `${before}[uuid(${guid(2 + i)})] ${head.replaceAll('@', `I${i}`)} ${write(uses.join(' '))} };\n`,
    );
    const source = `${macros.join('')}#define ID(n) n
      [uuid(${guid(1)})] library L { importlib("stdole2.tlb"); typedef long LEVEL;\n${text.join('')}}`;
    const { ok, header, tlb, codes } = compile(source);
    return { ok, header, tlb, codes: new Set(codes) };
  };
  let compiled = 0;
  fc.assert(
    fc.property(fc.array(block, { minLength: 2, maxLength: 4 }), (blocks) => {
      const repeated = outcome(blocks, (text) => text);
      expect(repeated).toEqual(outcome(blocks, spell));
      if (repeated.ok) compiled++;
    }),
    { seed: 1, numRuns: 400 },
  );
  expect(compiled).toBeGreaterThan(60);
});

test('a list is not repeated where it only seems to stand among methods', () => {
  const source = `#define F void Fill()
    typedef int methods; dispinterface A { methods: F; }
    [local] interface I { struct S { methods: 1; F; }; }`;
  expect(compile(source, { emit: ['header'] }).codes).toEqual(
    compile(source.replace('; F;', '; void Fill();'), { emit: ['header'] }).codes,
  );
});
