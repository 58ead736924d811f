import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ownSamples } from '../../scripts/fuzz/samples';
import { outputKinds } from '../../src/options';
import { compile, guid } from '../support/compile';

/** All outputs and messages, but for places, which differ by design. */
function outcome(source, options = {}) {
  const { ok, files, json, reports } = compile(source, { emit: outputKinds, warningLevel: 4, ...options });
  const model = json && JSON.parse(json, (key, value) => (key === 'place' ? undefined : value));
  return {
    ok,
    files: { ...files, 'test.json': model },
    messages: reports.map((it) => `${it.code} ${it.message}`).sort(),
  };
}

test('any run of words gives through a macro what it gives written out, with or without a mistake', () => {
  const texts = ownSamples.map(({ idl }) => idl);
  const seen = { compiled: 0, refused: 0 };
  const lines = fc.constantFrom(
    ...texts.flatMap((text) => text.split('\n').flatMap((line, i) => (/^\s*(#|$)/.test(line) ? [] : [{ text, i }]))),
  );
  fc.assert(
    fc.property(
      lines,
      fc.nat(),
      fc.nat(),
      fc.constantFrom('', '', 'Odd', 'long', '*', '[in]'),
      fc.boolean(),
      ({ text, i }, a, b, extra, isCall) => {
        const all = text.split('\n');
        const words = all[i].match(/L?"[^"]*"|SIZED\([^)]*\)|\S+/g);
        const [from, to] = [a % words.length, b % words.length].sort((x, y) => x - y);
        const run = [...words.slice(from, to + 1), extra].join(' ');
        const withRun = (written) =>
          `#define RUN${isCall ? '(unused)' : ''} ${run}\n${all.with(i, words.toSpliced(from, to - from + 1, written).join(' ')).join('\n')}`;
        const expanded = outcome(withRun(isCall ? 'RUN(1)' : 'RUN'));
        // Whether a missing semicolon ends a line decides how the parser recovers.
        fc.pre(!expanded.messages.some((it) => /^2025|^2183/.test(it)));
        expect(expanded).toEqual(outcome(withRun(run)));
        seen[expanded.ok ? 'compiled' : 'refused']++;
      },
    ),
    { seed: 1, numRuns: 100 },
  );
  expect(Math.min(seen.compiled, seen.refused)).toBeGreaterThan(5);
});

test('a list of methods gives its messages at each use', () => {
  const list =
    '[id(1)] void Fill([in, optional] long cups); [id(2), propget] void Level(); [id(ID), odd] void Pour([in] long);';
  const library = (methods) => `#define ID (0xfffffffe + 1)\n#define LIST ${list}
    [uuid(${guid(1)})] library L { importlib("stdole2.tlb");
    ${[2, 3, 4].map((n) => `[uuid(${guid(n)})] dispinterface D${n} { properties: methods: ${methods} };\n`).join('')} }`;
  const repeated = outcome(library('LIST'));
  expect(repeated).toEqual(outcome(library(list)));
  expect(repeated.messages.filter((it) => it.includes('odd'))).toHaveLength(3);
});

test.each(['ID', '(0xfffffffe + 1)', '0xfffffffe + 1', 'Last'])('in JSON, id(%s) is signed', (id) => {
  const { json } = compile(
    `#define ID (0xfffffffe + 1)\nimport "oaidl.idl"; const unsigned long Last = 0xffffffff; dispinterface D { methods: [id(${id})] void F(); }`,
    { emit: ['json'] },
  );
  const [method] = JSON.parse(json).declarations.find((it) => it.name === 'D').methods;
  expect([method.dispid, method.attributes[0].args]).toEqual([-1, [{ kind: 'integer', value: '-1' }]]);
});

test("a comma from an argument's expansion separates a nested call's arguments only where that has room", () => {
  const macros =
    '#define COMMA ,\n#define TWO(a, b) typedef long a, b##End;\n#define ONE(x) TWO(x)\n#define PASS(x, y) TWO(x, y)\n';
  const { header, codes } = compile(`${macros}ONE(A COMMA B) PASS(C COMMA D, E)`);
  expect(codes).toEqual([]);
  expect(header.match(/\b(?:[ACD]|[BE]End)\b(?=[,;])/g)).toEqual(['A', 'BEnd', 'C', 'D', 'EEnd']);
});
