import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readLibrary } from '../../src/typelib/read';
import { compile, compileOk, guid } from '../support/compile';

/** Sums with signs and parentheses, of literals and of the macros before this one. */
function sums(macros) {
  const word = fc.constantFrom('0', '7', '1000', '0x80010000', '0x1EL', '4294967295u', '2 * 3', ...macros, ...macros);
  return fc.letrec((tie) => ({
    term: fc
      .tuple(fc.constantFrom('', '', '- ', '+ ', '- - '), fc.oneof({ maxDepth: 2 }, word, tie('parenthesized')))
      .map((parts) => parts.join('')),
    parenthesized: tie('sum').map((sum) => `( ${sum} )`),
    sum: fc
      .tuple(tie('term'), fc.array(fc.tuple(fc.constantFrom('+', '-'), tie('term')), { maxLength: 2 }))
      .map((parts) => parts.flat(2).join(' ')),
  })).sum;
}

test('a dispid has the value of its text with the macros put in', () => {
  const names = ['A', 'B', 'C', 'D'];
  fc.assert(
    fc.property(fc.tuple(...names.map((_, i) => sums(names.slice(0, i)))), (bodies) => {
      const source = `${names.map((name, i) => `#define ${name} ${bodies[i]}\n`).join('')}
        [uuid(${guid(1)})] library L {
          ${names.map((name, i) => `[uuid(${guid(2 + i)})] dispinterface D${i} { methods: [id(${name})] void F(); }`).join('')}
        }`;
      const spell = (text) => text.replace(/\b[A-D]\b/g, (name) => spell(bodies[names.indexOf(name)]));
      const evaluate = (name) => new Function(`return ${spell(name).replace(/[Lu]\b/g, '')}`)() | 0;
      const { types } = readLibrary(compileOk(source).tlb, 'test.tlb');
      expect(types.map((type) => type.funcs[0].id)).toEqual(names.map(evaluate));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.each([
  ['010 + 1', 9],
  ['0 + 0l', 0],
  ['0XaB + 1UL', 0xac],
  ['999999999 + 1000000000', 1999999999],
  ['0xFFFFFFFF - 1', -2],
  ['0x000000010 + 1', 17],
  ['1ll + 0b11', 4],
])('each form of literal counts for its value: id(%s)', (sum, id) => {
  const source = `[uuid(${guid(1)})] library L { [uuid(${guid(2)})] dispinterface D { methods: [id(${sum})] void F(); } }`;
  expect(readLibrary(compileOk(source).tlb, 'test.tlb').types[0].funcs[0].id).toBe(id);
});

test.each(['0x + 1', '09 + 1', '1uu + 1', '1 + 12ab'])('a sum has no malformed literal: id(%s)', (sum) => {
  const imported = `[local] interface I { [id(${sum})] void F(); }`;
  const { reports } = compile({ 'a.idl': 'import "b.idl";', 'b.idl': imported });
  expect(reports).toMatchObject([{ file: 'b.idl', severity: 'error', message: expect.stringContaining('number') }]);
});

test('a sum in an attribute gives what the same value gives unfolded', () => {
  fc.assert(
    fc.property(sums([]), (sum) => {
      const [folded, unfolded] = ['0', 'ZERO'].map((zero) => {
        const source = `const long ZERO = 0; [uuid(${guid(1)})] library L {
          [uuid(${guid(2)})] dispinterface D { methods: [id(${sum} + ${zero.padEnd(4)}), helpcontext(${sum} + ${zero.padEnd(4)})] void F(); } }`;
        const { header, tlb, json, reports } = compileOk(source, { emit: ['header', 'tlb', 'json'], warningLevel: 4 });
        return { header, tlb, json, codes: reports.map(({ code }) => code) };
      });
      expect(folded).toEqual(unfolded);
    }),
    { seed: 14, numRuns: 60 },
  );
});
