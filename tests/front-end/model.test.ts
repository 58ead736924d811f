import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { builtins } from '#builtins';
import { compileFile, contentOf } from '../../src/compile';
import { vtable } from '../../src/model/interfaces';
import { defaultOptions } from '../../src/options';
import { Session } from '../../src/session';
import { compile, compileOk, guid, load, memoryHost } from '../support/compile';
import { describeWith, run } from '../support/tools';

const MSVC_TARGETS = { win32: 'i686', x64: 'x86_64', arm64: 'aarch64' };

function clangAccepts(source, target) {
  return run('clang', [`--target=${MSVC_TARGETS[target]}-pc-windows-msvc`, '-w', '-fsyntax-only', '-xc', '-'], {
    input: source,
  });
}

test.each([
  ['long', '1 + 2 * 3 - 8 / 3 % 2', 7n],
  ['long', '0x80000000', -2147483648n],
  ['unsigned long', '-1', 4294967295n],
  ['hyper', '0x7fffffffffffffff', 9223372036854775807n],
  ['unsigned hyper', '~0ui64', 18446744073709551615n],
  ['hyper', '-1 < 1u', 0n],
  ['short', '0x18000', -32768n],
  ['long', '(BYTE_)-1 + 010', 263n],
  ['long', '2 * (BYTE_)-1', 510n],
  ['long', '(Two)-1', 1n],
  ['long', "'ab'", 0x6162n],
  ['long', 'sizeof(BYTE_ *) + Three', 11n],
  ['long', 'TRUE ? (long)2.9 : 1 / 0', 2n],
  ['double', '1 / 4 + 1.5e1', 15],
  ['char *', '"a\\x41" "1\\n"', 'aA1\n'],
])('const %s = %s', (type, expression, expected) => {
  const { scope, constants } = load(`typedef byte BYTE_; enum { Two = 2, Three }; const ${type} X = ${expression};`);
  expect(constants.valueOf(scope.lookup('X')).value).toBe(expected);
});

test('a dispid that the parser sums has the value of its expression', () => {
  const { sum } = fc.letrec((tie) => ({
    sum: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom('0', '7', '010', '500L', '0x80010000', '0xffffffffu', '2 * 3'),
      tie('sum').map((a) => `(${a})`),
      tie('sum').map((a) => `- ${a}`),
      fc.tuple(tie('sum'), fc.constantFrom('+', '-'), tie('sum')).map((it) => it.join(' ')),
    ),
  }));
  const sums = fc.sample(sum, { seed: 4, numRuns: 1000 });
  const { main, constants } = load(sums.map((it, i) => `[id(${it})] const long C${i} = ${it};`).join('\n'));
  expect(main.statements.map((it) => constants.int32(it.attrs[0].args[0]))).toEqual(
    main.statements.map((it) => Number(constants.valueOf(it).value)),
  );
});

describe('names', () => {
  test('an import keeps its own meaning of a name that the importer defines again', () => {
    const { scope, layout } = load({
      'a.idl': 'import "b.idl"; typedef hyper T; typedef T A;',
      'b.idl': 'typedef short T; typedef T B;',
    });
    expect(['A', 'B'].map((name) => layout.of(scope.lookup(name).type).size)).toEqual([8, 2]);
  });

  test('files may import each other', () => {
    expect(
      compile({ 'a.idl': 'import "b.idl"; typedef B A;', 'b.idl': 'import "A.IDL"; typedef long B;' }).reports,
    ).toEqual([]);
  });

  test('a library ignores the letter case of type names, and the header restores it', () => {
    const { header } = compileOk(
      `[uuid(${guid(1)})] library L { typedef long Count; typedef struct S { COUNT n; bstr s; } S; }`,
    );
    expect(header).toMatch(/Count n;\s+BSTR s;/);
  });

  test('built-in names need their import, and follow the target', () => {
    expect(compile('import "unknwn.idl"; typedef VARIANT V;').ok).toBe(false);
    const size = (target) => {
      const { scope, layout } = load('import "wtypes.idl"; typedef HALF_PTR H;', { target });
      return layout.of(scope.lookup('H').type).size;
    };
    expect([size('win32'), size('x64')]).toEqual([2, 4]);
  });

  test("a win32 MFC control compiles without olepro32.dll, and refers to stdole's types", () => {
    const { tlb } = compileOk(
      `#include <olectl.h>
      [uuid(${guid(1)})] library L { importlib(STDTYPE_TLB);
        [uuid(${guid(2)})] dispinterface D { properties: [id(DISPID_BACKCOLOR)] OLE_COLOR BackColor; methods: }; }`,
      { target: 'win32' },
    );
    expect(
      Buffer.from(tlb)
        .toString('latin1')
        .match(/\w+\.(?:tlb|dll)/g),
    ).toEqual(['stdole2.tlb']);
  });

  test('a call_as method takes no slot, and async_uuid splits each method', () => {
    const program =
      load(`import "unknwn.idl"; [object, uuid(${guid(1)}), async_uuid(${guid(2)})] interface I : IUnknown {
      [local] HRESULT Go([in] long a, [out] long *b); [call_as(Go)] HRESULT RemoteGo([in] long a, [out] long *b); }`);
    const slots = (name) =>
      vtable(program, program.scope.lookup(name))
        .slice(3)
        .map((it) => `${it.name}(${it.type.params.map((p) => p.name)})`);
    expect(slots('I')).toEqual(['Go(a,b)']);
    expect(slots('AsyncI')).toEqual(['Begin_Go(a)', 'Finish_Go(b)']);
  });
});

describeWith(['clang'], "against clang's Microsoft ABI", () => {
  test.each(Object.keys(MSVC_TARGETS))('random records have the same layout on %s', (target) => {
    const scalar = fc.constantFrom('char', 'short', 'long', '__int64', 'float', 'double', 'void *');
    const member = fc.oneof(
      fc.tuple(scalar, fc.constantFrom('', '', '[3]', '[2][2]')).map(
        ([type, dims]) =>
          (name) =>
            `${type} ${name}${dims};`,
      ),
      fc.tuple(fc.constantFrom('char', 'short', 'long', '__int64'), fc.integer({ min: 1, max: 8 })).map(
        ([type, bits]) =>
          (name) =>
            `${type} ${name} : ${bits};`,
      ),
      fc.constant((name) => `char ${name}; long : 0;`),
      fc.nat().map((n) => (name, i) => `${i === 0 ? 'char' : `R${n % Math.min(i, 12)}`} ${name};`),
    );
    const shape = fc.tuple(
      fc.constantFrom(1, 2, 4, 8, 16),
      fc.constantFrom('struct', 'struct', 'union'),
      fc.array(member, { minLength: 1, maxLength: 6 }),
    );
    const shapes = fc.sample(shape, { seed: 2, numRuns: 400 });
    const source = shapes
      .map(
        ([pack, keyword, members], i) =>
          `#pragma pack(push, ${pack})\ntypedef ${keyword} { ${members.map((it, j) => it(`f${j}`, i)).join(' ')} } R${i};\n#pragma pack(pop)\n`,
      )
      .join('');
    const { scope, layout } = load(source, { target });
    const facts = shapes.flatMap((_, i) => {
      const { size, align, fields } = layout.record(scope.lookup(`R${i}`).type.definition);
      const offsets = fields
        .filter((it) => !it.bits)
        .map(({ field, offset }) => `__builtin_offsetof(R${i}, ${field.name}) == ${offset}`);
      return [`sizeof(R${i}) == ${size}`, `_Alignof(R${i}) == ${align}`, ...offsets];
    });
    expect(clangAccepts(source + facts.map((fact) => `_Static_assert(${fact}, "");\n`).join(''), target)).toBe('');
  });

  test('random expressions have the same value', () => {
    const { expression } = fc.letrec((tie) => ({
      expression: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom('0', '1', '7', '255u', '0x7fffffff', '0x80000000', '0xffffffff', '5i64', '0xffffffffffffffff'),
        fc
          .tuple(
            fc.constantFrom('-', '~', '!', '(short)', '(unsigned char)', '(__int64)', '(unsigned long)'),
            tie('expression'),
          )
          .map(([op, a]) => `${op}(${a})`),
        fc
          .tuple(tie('expression'), fc.constantFrom(...'+ - * & | ^ < >= == && ||'.split(' ')), tie('expression'))
          .map((it) => it.join(' ')),
        fc
          .tuple(tie('expression'), fc.constantFrom('/ 3', '% 5', '<< 4', '>> 2'))
          .map(([a, rest]) => `((${a}) ${rest})`),
      ),
    }));
    const expressions = fc.sample(expression, { seed: 3, numRuns: 1000 });
    const { scope, constants } = load(expressions.map((it, i) => `const unsigned hyper C${i} = ${it};`).join('\n'));
    const facts = expressions.map(
      (it, i) =>
        `_Static_assert((unsigned __int64)(${it}) == ${constants.valueOf(scope.lookup(`C${i}`)).value}ui64, "");`,
    );
    expect(clangAccepts(facts.join('\n'), 'x64')).toBe('');
  });
});

test("an input sees no name of an earlier input's imports, and its own definitions whichever came first", () => {
  const files = {
    'short.idl': 'typedef short T; struct S { short n; }; typedef long Only;',
    'hyper.idl': 'typedef hyper T; struct S { hyper n; };',
    'a.idl': 'import "short.idl"; const long N = sizeof(T) + sizeof(struct S); typedef byte X[N];',
    'b.idl': 'import "hyper.idl"; const long N = sizeof(T) + sizeof(struct S); typedef byte X[N];',
    'c.idl': 'typedef byte T; import "hyper.idl"; typedef T X;',
    'd.idl': 'import "hyper.idl"; typedef byte T; typedef T X;',
    'e.idl': 'import "hyper.idl"; typedef Only X;',
  };
  const sizes = { 'a.idl': 4, 'b.idl': 16, 'c.idl': 8, 'd.idl': 1, 'e.idl': undefined };
  for (const inputs of [Object.keys(sizes), Object.keys(sizes).toReversed()]) {
    const session = new Session(memoryHost(files), { ...defaultOptions, emit: new Set(['json']) }, builtins);
    for (const input of [...inputs, ...inputs]) {
      const [json] = compileFile(session, input).outputs.map(contentOf);
      const size = json && JSON.parse(json).declarations.find((it) => it.name === 'X').type.size;
      expect(size, input).toBe(sizes[input]);
    }
  }
});
