import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { limits } from '../../src/limits';
import { readLibrary } from '../../src/typelib/read';
import { compile, guid } from '../support/compile';
import { com, library } from '../support/rules';
import { midlc, scratch } from '../support/tools';

const times = (count, make, separator = '') => Array.from({ length: count }, (_, i) => make(i)).join(separator);
const nest = (count, open, middle, close) => open.repeat(count) + middle + close.repeat(count);
const doubling = (levels, first) => `#define A0 ${first}\n${times(levels, (i) => `#define A${i + 1} A${i} A${i}\n`)}`;
const chainOfFiles = (count, link) =>
  Object.fromEntries(
    Array.from({ length: count + 1 }, (_, i) => [i ? `${i}.idl` : 'test.idl', i < count ? link(`${i + 1}.idl`) : '']),
  );

/** Each makes an input of a given size. It must compile somewhat below its limit, and be refused above it. */
const scalable = {
  parentheses: [limits.nesting, (n) => `const long N = ${nest(n, '(', '1', ')')};`],
  'unary operators': [limits.nesting, (n) => `const long N = ${'~'.repeat(n)}1;`],
  'parentheses in #if': [limits.nesting, (n) => `#if ${nest(n, '(', '1', ')')}\n#endif`, 0.4],
  pointers: [limits.nesting, (n) => `typedef long ${'*'.repeat(n)}P;`],
  dimensions: [limits.nesting, (n) => `typedef long A${'[1]'.repeat(n)};`],
  'nested structs': [limits.nesting, (n) => `struct S { ${nest(n, 'struct {', 'long a;', '} a;')} };`],
  'nested macro calls': [limits.nesting, (n) => `#define F(x) x\nconst long N = ${nest(n, 'F(', '1', ')')};`],
  operators: [limits.chain, (n) => `const long N = ${'1 + '.repeat(n)}1;`],
  'operators in parentheses': [
    limits.chain,
    (n) => `const long N = ${'('.repeat(8)}${`${'1 + '.repeat(n >> 3)}1) + `.repeat(8)}1;`,
  ],
  typedefs: [limits.chain, (n) => `typedef long T0; ${times(n, (i) => `typedef T${i} T${i + 1};`)}`],
  parameters: [limits.parameters, (n) => `void F(${times(n, (i) => `long a${i}`, ',')});`],
  'macro parameters': [limits.parameters, (n) => `#define F(${times(n, (i) => `a${i}`, ',')})`],
  'pieces of a string': [limits.parameters, (n) => `cpp_quote(${'"a"'.repeat(n)})`],
  '#pragma pack': [limits.parameters, (n) => '#pragma pack(push, 1)\n'.repeat(n)],
  includes: [limits.includeDepth, (n) => chainOfFiles(n, (name) => `#include "${name}"`)],
  imports: [limits.includeDepth, (n) => chainOfFiles(n, (name) => `import "${name}";`)],
};

function expectRefusal(source, options = {}) {
  const { ok, outputs, reports } = compile(source, options);
  expect(reports.map(({ code, file }) => [code, file.endsWith('.idl')])).toEqual([[7003, true]]);
  expect({ ok, outputs }).toEqual({ ok: false, outputs: [] });
}

describe.each(Object.entries(scalable))('%s', (_, [limit, make, share = 0.9]) => {
  test('below the limit', () => expect(compile(make(Math.floor(limit * share))).reports).toEqual([]));
  test('above it', () => expectRefusal(make(limit * 4)));
});

test.each([
  ['a macro that doubles', `${doubling(60, ';')}A60`],
  ['one that doubles into nothing', `#define F(x)\n${doubling(60, 'F(1)')}A60`],
  ['an argument that doubles', `#define F(x) x x\n${nest(60, 'F(', ';', ')')}`],
  ['a name that doubles', `#define G(x) x##x\n#define F(x) G(x)\n${nest(60, 'F(', 'a', ')')}`],
  ['a string that doubles', `#define G(x) #x\n#define F(x) G(x)\n${nest(60, 'F(', '"a"', ')')}`],
  ['many large expansions', `${doubling(17, ';')}${'A17 '.repeat(1000)}`],
  ['many of them in #if', `#define F(x)\n${doubling(16, 'F(1)')}${'#if A16 1\n#endif\n'.repeat(1000)}`],
  ['a long string, often', `#define S "${'x'.repeat(1 << 20)}"\n${'cpp_quote(S)\n'.repeat(1000)}`],
  ['too many tokens', ';'.repeat(limits.fileTokens + 1)],
  [
    'a long comment, included often',
    { 'test.idl': '#include "a.h"\n'.repeat(1000), 'a.h': `/*${' '.repeat(1 << 20)}*/\n` },
  ],
  [
    'lists of methods that double',
    `#define A0 [id(1)] void F()\n${times(60, (i) => `#define A${i + 1} A${i}; A${i}\n`)}dispinterface D { methods: A60; }`,
  ],
  [
    'a long dispid, summed often',
    `#define N 0${'+0'.repeat(50_000)}\n${'#define X\n#undef X\n[id(N)]\n'.repeat(1000)}`,
  ],
  ['a file that includes itself', '#include "test.idl"'],
  ['includes that double', chainOfFiles(40, (name) => `#include "${name}"\n#include "${name}"`)],
  ['deep inheritance', `[object] interface I0 {} ${times(2 * limits.chain, (i) => `interface I${i + 1} : I${i} {}`)}`],
])('%s is refused', (_, source) => expectRefusal(source, { emit: ['header'] }));

test('lists of methods may nest to any depth', () => {
  const macros = times(5000, (i) => `#define A${i + 1} A${i}\n`);
  const uses = [...Array(40).keys(), 5000, 5000];
  const blocks = uses.map((n, i) => `[uuid(${guid(i + 10)})] dispinterface D${i} { methods: A${n}; }`);
  const { reports, tlb } = compile(`#define A0 [id(1)] void F()\n${macros}${library(blocks.join(''))}`);
  expect(reports).toEqual([]);
  expect(readLibrary(tlb, 'test.tlb').types.map(({ funcs }) => funcs.length)).toEqual(uses.map(() => 1));
});

test('a file that is too large is refused unread', () => {
  const dir = scratch({ 'big.idl': '' });
  truncateSync(join(dir, 'big.idl'), limits.fileBytes + 1);
  const { status, stderr } = midlc(['big.idl'], dir);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^big\.idl : error MIDL7002 : .*exceeds the limit/);
});

test('constants that name later ones, for ever, are refused', () => {
  const { codes } = compile(`${times(50_000, (i) => `const long C${i} = C${i + 1};`)} const long C50000 = 1;`);
  // Which comes first, the limit or the end of the stack, depends on the engine.
  expect([[7003], [2002]]).toContainEqual(codes);
});

test('errors stop at their limit, and say so', () => {
  const { codes } = compile(times(5000, (i) => `typedef Missing${i} T${i};\n`));
  expect(codes).toEqual([...Array(limits.errors).fill(2011), 2026]);
});

describe('cycles', () => {
  const object = (n, rest) => `[object, uuid(${guid(n)})] interface ${rest} {}`;

  test('files may import each other, and themselves', () => {
    const result = compile({
      'a.idl': 'import "a.idl", "b.idl"; typedef B A;',
      'b.idl': 'import "A.IDL"; typedef long B;',
    });
    expect(result.reports).toEqual([]);
  });

  test('structs may point to each other, in a proxy and in a library', () => {
    const types = 'struct A { struct B *next; }; struct B { struct A *back; struct B *self; };';
    const { reports, proxy, tlb } = compile(
      `${types} ${com('HRESULT Use([in, out] struct A *a);')} ${library('interface IKettle;')}`,
    );
    expect(reports).toEqual([]);
    expect([proxy, tlb]).not.toContain(undefined);
  });

  test.each([
    ['a struct in itself', 'struct S { struct S inner; };', 2006],
    ['an array of itself', 'struct S { struct S inner[2]; };', 2006],
    ['a struct sized by itself', 'struct S { char a[sizeof(struct S)]; };', 2006],
    ['a constant', 'const long A = A + 1;', 2006],
    ['an enumerator', 'enum E { A = B, B };', 2006],
    ['a pointer to itself', 'typedef P *P;', 2360],
    ['a base of itself', object(1, 'IA : IA'), 2256],
    [
      'typedefs of two files',
      { 'a.idl': 'import "b.idl"; typedef B *A;', 'b.idl': 'import "a.idl"; typedef A *B;' },
      2006,
    ],
  ])('%s is one error', (_, source, code) => expect(compile(source).codes).toEqual([code]));

  test('a list whose node cannot be marshalled is one error', () => {
    const source = com('struct Node { struct Node *next; long none[0]; }; HRESULT Use([in] struct Node *first);');
    expect(compile(source).codes).toEqual([7201]);
  });

  test('bases in a ring', () => {
    const { ok, codes } = compile(`interface IB; ${object(1, 'IA : IB')} ${object(2, 'IB : IA')}`);
    expect([ok, new Set(codes)]).toEqual([false, new Set([2256])]);
  });

  test('a type that travels as itself', () => {
    for (const attribute of ['wire_marshal', 'transmit_as']) {
      expect(
        compile(com(`typedef [${attribute}(struct W)] long T; struct W { T again; }; HRESULT Use([in] T t);`)).codes,
      ).not.toContain(2002);
    }
  });
});
