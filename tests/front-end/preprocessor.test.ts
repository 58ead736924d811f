import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Diagnostics } from '../../src/diagnostics/diagnostic';
import { Atoms } from '../../src/lexer/atoms';
import { FLAG_BITS } from '../../src/lexer/tokens';
import { defaultOptions } from '../../src/options';
import { predefinitions } from '../../src/preprocess/macros';
import { preprocess } from '../../src/preprocess/preprocessor';
import { SourceFile, SourceMap } from '../../src/source/source-map';
import { compile, compileOk } from '../support/compile';
import { TOOLS } from '../support/environment';
import { describeWith, run } from '../support/tools';

/** The resulting tokens, with one space between any two. */
function expand(text, options = {}) {
  const atoms = new Atoms();
  const diagnostics = new Diagnostics();
  const fileOf = (source) => new SourceFile('a.idl', new TextEncoder().encode(source));
  const predefined = fileOf(predefinitions({ ...defaultOptions, ...options }));
  const { tokens } = preprocess(fileOf(text), {
    atoms,
    sources: new SourceMap(),
    diagnostics,
    predefined,
  });
  expect(diagnostics.all.filter((it) => it.message.level === 'error')).toEqual([]);
  return Array.from({ length: tokens.length / 2 - 1 }, (_, i) => atoms.text(tokens[2 * i] >> FLAG_BITS)).join(' ');
}

test.each([
  ['a macro in its own body stays', '#define A A B\n#define B A\nA', 'A A'],
  ['arguments expand first', '#define ID(x) x\n#define N 1\nID(ID(N))', '1'],
  [
    'an expansion follows later definitions',
    '#define A (B + 1)\n#define B 2\nA A\n#undef B\nA\n#define B 3\nA',
    '( 2 + 1 ) ( 2 + 1 ) ( B + 1 ) ( 3 + 1 )',
  ],
  ['a name without arguments stays', '#define F(x) x\nF + F(2)', 'F + 2'],
  ['arguments may follow the expansion', '#define F(x) <x>\n#define G F\nG\n(1)', '< 1 >'],
  ['parentheses hold commas', '#define F(a, b) b a\nF((1, 2), 3)', '3 ( 1 , 2 )'],
  ['# keeps the spelling', '#define S(x) #x\n#define N 1\nS( N  + "a\\n" )', '"N + \\"a\\\\n\\""'],
  ['#@ makes a character', '#define C(x) #@x\nC(a)', "'a'"],
  ['## joins, then rescans', '#define J(a, b) a##b\n#define XY 3\nJ(X, Y) J(, Y) J(X, ) J(,) J(L, "s")', '3 Y X L"s"'],
  ['## chains over an empty operand', '#define J(a, b, c) [a##b##c]\nJ(1,,3) J(,,3)', '[ 13 ] [ 3 ]'],
  ['## may give several tokens', '#define J(a) IID_##(a)\nJ(x)', 'IID_ ( x )'],
  ['variadics', '#define V(a, ...) f(a, __VA_ARGS__)\nV(1, 2, 3) V(1)', 'f ( 1 , 2 , 3 ) f ( 1 )'],
  ['the comma before ## __VA_ARGS__', '#define V(...) f(0, ##__VA_ARGS__)\nV() V(1)', 'f ( 0 ) f ( 0 , 1 )'],
  ['splices anywhere', '#def\\\nine LO\\\r\nNG 1 <\\\n< 2\nLONG "a\\\nb" // c \\\n d', '1 << 2 "ab"'],
  ['a comment is a space', '#define F/**/(x)\nF /* a\nb */ y', '( x ) y'],
  ['directives among arguments', '#define F(x) x\nF(\n#if 0\n1\n#else\n2\n#endif\n)', '2'],
  [
    'skipped text may be anything',
    '#if 0\ndon\'t "\n#bogus\n#if 1\n#else\n#endif\n#elif 1\nyes\n#else\nno\n#endif',
    'yes',
  ],
  ['defined, also from a macro', '#define A\n#define D defined(A)\n#if D && !defined B\nyes\n#endif', 'yes'],
  ['#if is 64-bit and typed', "#if -1 > 0u && 1 << 40 > 1 << 39 && -1 < 0xffffffff && 'a' == 97\nyes\n#endif", 'yes'],
  ['#if does not evaluate dead operands', '#if (0 && 1 / 0) || (1 ? 2 : 1 / 0)\nyes\n#endif', 'yes'],
  [
    'line, file and counter',
    '__LINE__ __COUNTER__ __COUNTER__\n#line 40 "b.idl"\n__LINE__ __FILE__',
    '1 0 1 40 "b.idl"',
  ],
  ['push_macro', '#define A 1\n#pragma push_macro("A")\n#undef A\nA\n#pragma pop_macro("A")\nA', 'A 1'],
  ['a splice at the very end', 'a\\\nb c\\\n', 'ab c'],
  ['a comment on a last line without its end', 'a // b', 'a'],
  [
    'a dispid follows later definitions',
    '#define A B\n#define B 1\nid(A)\n#undef B\nid(A)\n#define B 2\nid(A)',
    'id ( 1 ) id ( B ) id ( 2 )',
  ],
  [
    'a dispid in an argument keeps its spelling',
    '#define A 1+2\n#define S(x) #x\n#define T(x) S(x)\nT(id(A))',
    '"id(1+2)"',
  ],
  ['names in any script', '#define größe 1\n#define 温度 2\ngröße 温度 größer é1', '1 2 größer é1'],
  ['a sum after a hexadecimal E', '0x1E+1 1E+1 0..9', '0x1E + 1 1E+1 0 .. 9'],
])('%s', (_, source, expected) => {
  expect(expand(source)).toBe(expected);
});

test('nothing depends on where one batch of scanned lines ends', () => {
  const lines = '#define F(a, b) b a\nF\n(\n1,\n#if 0\n#if 1\nno\n#endif\n#else\n2\n#endif\n)\nid(\nN\n)\n';
  for (let count = 3020; count < 3080; count++) {
    const text = `#define N 3 + 4\n${'; '.repeat(count)}\n${lines}${'; '.repeat(4000)}\nN`;
    expect(expand(text).replaceAll('; ', ''), `after ${count}`).toBe('2 1 id ( 3 + 4 ) 3 + 4');
  }
});

test('predefines the target, and obeys /D and /U in order', () => {
  const probe = '__midl _WIN32 _WIN64 _M_ARM64 A B(2)';
  expect(expand(probe, { target: 'win32' })).toBe('801 1 _WIN64 _M_ARM64 A B ( 2 )');
  const macros = [
    { name: 'A', value: '1' },
    { name: 'A', value: '"x\\\\"' },
    { name: 'B(n)', value: 'n n' },
    { name: '__midl' },
  ];
  expect(expand(probe, { target: 'arm64', macros })).toBe('__midl 1 1 1 "x\\\\" 2 2');
});

describe('includes', () => {
  test('are found beside each includer, in any case, with either slash, and through a macro', () => {
    const { header } = compileOk(
      {
        'src/a.idl': '#define NAME "Sub\\One.H"\n#include NAME\n#include <sub/ONE.h>\nconst long N = A + B;',
        'src/sub/one.h': '#pragma once\n#include "two.h"\n#include "top.h"\ntypedef long T;',
        'src/sub/two.h': '#define A 1',
        'src/top.h': '#define B 2',
      },
      { includeDirs: ['src'] },
    );
    expect(header).toContain('( 1 + 2 )');
    expect(header.match(/typedef LONG T;/g)).toHaveLength(1);
  });

  test("an import sees neither its importer's macros, nor the reverse", () => {
    const files = {
      'a.idl': '#define A\nimport "b.idl";\ntypedef B C;',
      'b.idl': '#ifdef A\n#error leaked\n#endif\ntypedef long B;\n#define B 1',
    };
    expect(compile(files).reports).toEqual([]);
  });
});

describeWith(['gcc'], 'against gcc -E', () => {
  test('random macros expand alike', () => {
    const words = (names, depth) =>
      fc
        .array(depth === 0 ? fc.constantFrom(...names) : fc.oneof(fc.constantFrom(...names), call(names, depth - 1)), {
          maxLength: 3,
        })
        .map((it) => it.join(' '));
    const call = (names, depth) =>
      fc.oneof(
        words(names, depth).map((a) => `F(${a})`),
        fc.tuple(words(names, depth), words(names, depth)).map(([a, b]) => `G(${a}, ${b})`),
      );
    const plain = ['A', 'B', 'AB', 'z', '+'];
    const program = fc
      .tuple(
        words(plain, 1),
        words(plain, 1),
        words([...plain, 'x', 'x'], 1),
        words([...plain, 'x', 'y', 'z ## z', 'A ## B'], 1),
        words(plain, 2),
      )
      .map(
        ([a, b, f, g, use]) =>
          `#define A ${a}\n#define B ${b}\n#define AB 7\n#define F(x) ${f}\n#define G(x, y) ${g}\n${use} ;\n`,
      );
    const undefine = ['A', 'B', 'AB', 'F', 'G'].map((name) => `#undef ${name}\n`).join('');
    const programs = fc.sample(program, { seed: 1, numRuns: 1500 });
    const theirs = run(TOOLS.gcc.program, ['-E', '-P', '-'], { input: programs.join(undefine) }).split(';');
    for (const [i, source] of programs.entries()) expect(expand(source), source).toBe(expand(`${theirs[i]};`));
  });
});
