import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { OVERRIDE_GUID } from '../../src/model/overrides';
import { writeMsft } from '../../src/typelib/msft/write';
import { compileOk, guid } from '../support/compile';
import { describeWith, gcc, gcc32, gxx, midlc, run, scratch } from '../support/tools';
import { everything } from './everything';
import { block, decompile, dual, library, read, tlbOf } from './support';

/** Decompiles, checks that the text gives the same bytes again, and returns it. */
function roundTrip(bytes, options = {}) {
  const { text } = decompile(bytes);
  expect(read(tlbOf(text, options))).toEqual(read(bytes));
  return text;
}

/** A library that no IDL gives. */
function altered(source, change, options = {}) {
  const value = structuredClone(read(tlbOf(source, options)));
  change(value);
  return writeMsft(value);
}

test.each(['win32', 'x64'])('every attribute comes back on %s, with no override', (target) => {
  const bytes = tlbOf(everything, { target });
  const text = roundTrip(bytes, { target });
  expect(tlbOf(text, { target })).toEqual(bytes);
  expect(text).not.toContain('MIDLC');
  expect(text).toContain(`/env ${target}`);
});

test('the text is tidy', () => {
  const source = library(`[uuid(${guid(3)})] coclass Kettle { interface IKettle; }
    typedef [public] enum tagHeat { Cold } Heat;
    ${dual('[id(1), propput] HRESULT Mode([in] Heat value); HRESULT Boil();')}`);
  expect(
    decompile(tlbOf(source)).text,
  ).toBe(`// This type library is for 64-bit Windows: compile it with /env x64 or /env arm64.

coclass Kettle;
interface IKettle;

[uuid(${guid(0x900)}), version(0.0)]
library Kitchen
{
    importlib("stdole2.tlb");

    [uuid(${guid(3)})]
    coclass Kettle
    {
        [default] interface IKettle;
    };

    typedef [public] enum tagHeat
    {
        Cold = 0
    } Heat;

    [odl, uuid(${guid(1)}), dual, oleautomation]
    interface IKettle : IDispatch
    {
        [id(1), propput] HRESULT Mode([in] Heat rhs);
        HRESULT Boil();
    };
};
`);
});

const tangle = `import "oaidl.idl";
  typedef [public] struct Node *Link; struct Leaf { long a; }; struct Node { Link next; struct Leaf leaf; };
  [object, uuid(${guid(2)})] interface IBase : IUnknown { HRESULT F([in] Link a); }
  ${library(`[object, uuid(${guid(1)})] interface ITop : IBase {}`)}`;

test('types come after what they need, and keep their order', () => {
  const text = roundTrip(tlbOf(tangle));
  expect(text).not.toContain('MIDLC');
  expect(text.indexOf('interface IBase :')).toBeLessThan(text.indexOf('interface ITop :'));
});

test("MkTypLib's order is kept by an override", () => {
  const source = library(
    `interface IC; ${dual('HRESULT F([in] IC *c);', 'IA', 1)} ${dual('', 'IB', 2)} ${dual('', 'IC', 3)}`,
  );
  expect(roundTrip(tlbOf(source, { dialect: 'mktyplib' }))).toContain('MIDLC("order IA IB IC")');
});

test('packing, handles and copies of standard types', () => {
  const body = `#pragma pack(1)
    struct Tight { char a; long b; long (*rows)[3]; };
    #pragma pack()
    [object, uuid(${guid(1)})] interface I : IUnknown { HRESULT F([in] IDataObject *a, [in] IUnknown *b); }`;
  expect(roundTrip(tlbOf(`import "objidl.idl"; ${block(body)}`))).toContain('#pragma pack(push, 1)');
});

test("a pointer to stdole's IUnknown stays one beside the library's own IUnknown", () => {
  const body = `[odl, uuid(${guid(1)})] interface IUnknown { long Count(); } struct S { stdole.IUnknown *view; };`;
  const source = library(body, `custom(${OVERRIDE_GUID}, "verbatim")`);
  expect(roundTrip(tlbOf(source))).toContain('stdole.IUnknown *view');
});

test('stdole32 and the IDispatch of stdole2 need one importlib', () => {
  const source = block(`importlib("stdole32.tlb"); ${dual('')} [odl, uuid(${guid(2)})] interface I : IUnknown {}`);
  expect(roundTrip(tlbOf(source)).match(/importlib.*|MIDLC/g)).toEqual(['importlib("stdole32.tlb");']);
});

describe('an imported library', () => {
  const base = block(`importlib("stdole2.tlb"); ${dual('HRESULT Boil();')} struct Spot { double x; };`, '', 'Base');
  const body = `importlib("base.tlb"); struct Spot { char c; Base.Spot inner; };
    [odl, dual, uuid(${guid(2)})] interface IUrn : IKettle { HRESULT Put([in] IKettle *other); }`;
  const files = { 'base.tlb': tlbOf(base.replace(guid(0x900), guid(0x901))) };
  const bytes = tlbOf({ 'a.idl': library(body), ...files });

  test('is named, and qualifies a type where it must', () => {
    const { text, codes } = decompile({ 'x.tlb': bytes, ...files });
    expect(codes).toEqual([]);
    expect(text).toMatch(/importlib\("base.tlb"\);.*Base.Spot inner;.*IUrn : IKettle/s);
    expect(tlbOf({ 'a.idl': text, ...files })).toEqual(bytes);
  });

  test('that is missing gets a warning and stand-ins, which still compile back', () => {
    expect(decompile(bytes).codes).toEqual([7315]);
    expect(read(tlbOf(decompile(bytes).text)).types.map((it) => ({ ...it, pack: 0 }))).toEqual(
      read(bytes).types.map((it) => ({ ...it, pack: 0 })),
    );
  });
});

test('what IDL cannot say comes back through overrides', () => {
  const source = library(`enum A { One }; enum B { Two }; struct S { long cells[4]; long b; };
    ${dual('HRESULT F([in] long a, [out, retval] long *b); HRESULT G([out] long *c, [in] long d); HRESULT H();')}
    [uuid(${guid(2)})] dispinterface D { properties: [id(1)] long p; [id(2)] long q; methods: }
    [uuid(${guid(3)})] coclass C { interface IKettle; dispinterface D; }`);
  const bytes = altered(source, ({ types: [a, b, s, i, d, c] }) => {
    b.vars[0].name = a.vars[0].name;
    b.name = 'Größe 2';
    s.vars[0].type.bounds[0].lower = 1;
    s.vars[1].name = 'switch';
    s.vars[1].offset = 20;
    s.size = 24;
    i.funcs[0].params[0].name = '';
    i.funcs[0].params[1].name = '';
    i.funcs[1].params[0].flags = 0xa;
    i.funcs[1].optionalCount = -1;
    Object.assign(i.funcs[2], { name: 'F', invoke: 4, slot: 12, convention: 8 });
    i.slots = 14;
    d.vars[1].id = 1;
    d.guid = undefined;
    c.implemented[1].flags = 1;
    c.flags |= 0x2000;
  });
  roundTrip(bytes);
});

test('any text and any number survive', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab"\\?/=\n\t\0\x7f\x811é€ ') });
  const int = (vt, min, max) => fc.integer({ min, max }).map((value) => ({ vt, value }));
  const variant = fc.oneof(
    text.map((value) => ({ vt: 8, value })),
    fc.constant({ vt: 8, value: null }),
    int(2, -32768, 32767),
    int(3, -(2 ** 31), 2 ** 31 - 1),
    int(11, -1, 1),
    int(16, -128, 127),
    int(19, 0, 2 ** 32 - 1),
    int(22, -(2 ** 31), 2 ** 31 - 1),
    fc.float().map((value) => ({ vt: 4, value })),
    fc.tuple(fc.constantFrom(5, 7), fc.double()).map(([vt, value]) => ({ vt, value })),
    fc.tuple(fc.constantFrom(6, 20), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)).map(([vt, value]) => ({ vt, value })),
    fc.bigInt(-(10n ** 14n), 10n ** 14n).map((value) => ({ vt: 6, value })),
    fc.bigInt(0n, 2n ** 64n - 1n).map((value) => ({ vt: 21, value })),
  );
  const declared = ['VARIANT', 'double', 'BSTR', 'CURRENCY', 'short', 'unsigned long'];
  const source = library(`${dual(`HRESULT F(${declared.map((type, i) => `[defaultvalue(0)] ${type} p${i}`)});`)}
    module M { ${declared
      .filter((type) => type !== 'BSTR')
      .map((type, i) => `const ${type} c${i} = 0;`)
      .join(' ')} }`);
  const property = fc.property(text, variant, (helpString, value) => {
    roundTrip(
      altered(source, ({ types: [iface, module] }) => {
        Object.assign(iface, { helpString, custom: [{ guid: guid(7), value }] });
        for (const param of iface.funcs[0].params) param.defaultValue = value;
        for (const constant of module.vars) constant.value = value;
      }),
    );
  });
  fc.assert(property, { seed: 4, numRuns: 200 });
});

describeWith(['gxx'], 'the header of decompiled IDL', () => {
  test('compiles', () => {
    const { header } = compileOk(decompile(tlbOf(tangle)).text);
    const dir = scratch({ 'test.h': header, 'main.cpp': '#include "test.h"\nstatic_assert(sizeof(Node) == 16);' });
    expect(gxx(['-fsyntax-only', 'main.cpp'], dir)).toBe('');
  });
});

describe('the command', () => {
  const bytes = tlbOf(everything);
  const dir = scratch({ 'a.tlb': bytes, 'short.tlb': bytes.slice(0, 900), 'text.tlb': 'hello' });

  test('prints to standard output', () => {
    expect(midlc(['decompile', 'A.TLB'], dir)).toMatchObject({ status: 0, stdout: decompile(bytes).text, stderr: '' });
  });

  test.each([
    [['short.tlb'], 1, /^short.tlb : error MIDL7301 : short.tlb is truncated or corrupt/],
    [['text.tlb'], 1, /MIDL7302/],
    [['absent.tlb'], 1, /MIDL1001/],
    [['a.tlb\\2'], 1, /MIDL7303/],
    [[], 2, /one file/],
    [['a.tlb', 'a.tlb'], 2, /one file/],
  ])('refuses %j', (args, status, message) => {
    expect(midlc(['decompile', ...args], dir)).toMatchObject({
      status,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});

describeWith(['gcc', 'gcc32'], 'a PE file', () => {
  test.each([
    ['x86_64', gcc],
    ['i686', gcc32],
  ])('for %s gives the resource that is asked for', (machine, link) => {
    const dir = scratch({
      'one.tlb': tlbOf(block('', '', 'First')),
      'two.tlb': tlbOf(block('enum Heat { Hot = 2 };', '', 'Second').replace(guid(0x900), guid(0x901))),
      'a.rc': '1 TYPELIB "one.tlb"\n2 TYPELIB "two.tlb"\n1 OTHER "a.rc"\n',
    });
    run(`${machine}-w64-mingw32-windres`, ['a.rc', 'a.o'], { cwd: dir });
    link(['-shared', 'a.o', '-o', 'a.dll'], dir);
    const files = { 'a.dll': readFileSync(join(dir, 'a.dll')) };
    expect(decompile(files, 'a.dll').text).toContain('library First');
    expect(midlc(['decompile', 'a.dll\\2'], dir).stdout).toContain('library Second');
    expect(midlc(['decompile', join(dir, 'a.dll/2')], dir).stdout).toContain('library Second');
    expect(decompile(files, 'a.dll\\3').messages).toEqual(['a.dll has no TYPELIB resource 3']);
    const user = tlbOf({ 'u.idl': block('importlib("a.dll\\\\2"); typedef [public] Heat Mine;'), ...files });
    expect(read(user).types[0].aliased.ref.library.file).toBe('a.dll\\2');
  });
});
