/** What the libraries of real projects contain. The values are those of midl.exe's and MkTypLib's own files. */
import { describe, expect, test } from 'vitest';
import { Vt } from '../../src/typelib/library';
import { OVERRIDE_GUID } from '../../src/typelib/overrides';
import { compile, compileOk, guid } from '../support/compile';
import { describeWith, gcc, scratch } from '../support/tools';
import { block, built, decompile, dual, library, read, tlbOf } from './support';

const odl = { mktyplib203: true, target: 'win32' };
const mktyplib = { ...odl, dialect: 'mktyplib' };
const module = (body, name = 'Calls') => `[dllname("k.dll")] module ${name} { ${body} };`;
const plain = (name, n, body = '', base = 'IUnknown') =>
  `[odl, uuid(${guid(n)})] interface ${name} : ${base} { ${body} };`;
const paramTypes = (type) =>
  type.funcs.flatMap((func) => func.params.map((param) => param.type.vt ?? param.type.element.vt));
const values = (type) => Object.fromEntries(type.vars.map((it) => [it.name, it.value.value]));

describe('the names of types', () => {
  test("Automation's types keep their VARTYPE in any letter case", () => {
    const { type } = built(
      library(dual('HRESULT F([in] Bstr a, [in] variant b, [out] Date *c, [out] Variant_Bool *d, [in] Currency e);')),
    );
    expect(paramTypes(type('IKettle'))).toEqual([Vt.Bstr, Vt.Variant, Vt.Date, Vt.Bool, Vt.Currency]);
  });

  test("an imported library's do too, with or without its name", () => {
    const { names, type } = built(
      library('importlib("msvbvm60.dll"); struct S { vba.vbVarType a; VBVARTYPE b; ole_color c; };'),
    );
    expect(names).toEqual(['S']);
    expect(type('S').vars.map((it) => it.type.ref.library.file)).toEqual([
      'msvbvm60.dll',
      'msvbvm60.dll',
      'stdole2.tlb',
    ]);
  });

  test.each([
    ['in the block', { 'a.odl': block('typedef long BOOL; @') }],
    ['in an included file', { 'a.odl': block('#include "b.h"\n@'), 'b.h': 'typedef long BOOL;' }],
    ['in an imported file', { 'a.odl': `import "b.idl"; ${block('@')}`, 'b.idl': 'typedef long BOOL;' }],
  ])("a file's own BOOL holds: %s", (_, files) => {
    const source = {
      ...files,
      'a.odl': files['a.odl'].replace('@', 'typedef struct { BOOL lit; Bool on; short watts; } Lamp;'),
    };
    const fields = built(source, odl).type('Lamp').vars;
    expect(fields.map((it) => [it.type.vt, it.offset])).toEqual([
      [Vt.I4, 0],
      [Vt.I4, 4],
      [Vt.I2, 8],
    ]);
  });

  test("so does an imported library's", () => {
    const base = tlbOf(`[uuid(${guid(7)})] library Base { typedef [public] long BOOL; }`, odl);
    const source = {
      'a.odl': block('importlib("b.tlb"); typedef struct { BOOL lit; short watts; } Lamp;'),
      'b.tlb': base,
    };
    expect(built(source, odl).type('Lamp').vars).toMatchObject([{ type: { kind: 'user' } }, { offset: 4 }]);
  });

  test("so does its own DATE, VARIANT_BOOL or BSTR, where that is not Automation's", () => {
    const fields = 'struct S { DATE a; VARIANT_BOOL b; BSTR c; CY d; };';
    const vts = (own) =>
      built(library(own + fields))
        .type('S')
        .vars.map((it) => it.type.vt);
    expect(vts('typedef long DATE, VARIANT_BOOL, BSTR; typedef float CY;')).toEqual([Vt.I4, Vt.I4, Vt.I4, Vt.R4]);
    expect(vts('typedef double DATE; typedef short VARIANT_BOOL; typedef wchar_t *BSTR; typedef hyper CY;')).toEqual([
      Vt.Date,
      Vt.Bool,
      Vt.Bstr,
      Vt.Currency,
    ]);
  });

  test('/mktyplib203 also governs the standard types, and knows VOID', () => {
    const source = library(
      module(
        '[entry(1)] VOID Show([in] BOOLEAN on, [in] SAFEARRAYBOUND *extent, [in] Void *any); [entry(2)] long Ask(VOID);',
      ),
    );
    const { names, type } = built(source, odl);
    expect(names).toEqual(['Calls', 'SAFEARRAYBOUND']);
    expect(paramTypes(type('Calls'))).toEqual([Vt.Bool, undefined, Vt.Void]);
    expect(type('Calls').funcs[0].returns.vt).toBe(Vt.Void);
    expect(compile(source).codes).toContain(2011);
  });

  test('MkTypLib does not look through a typedef of IUnknown, and takes the first library that has a name', () => {
    const other = (name, n) => tlbOf(block('struct Spot { long x; };', '', name).replace(guid(0x900), guid(n)));
    const body =
      'importlib("a.tlb"); importlib("b.tlb"); typedef IUnknown IView; typedef struct { IView *view; Spot at; } S;';
    const files = { 'x.odl': library(body), 'a.tlb': other('A', 1), 'b.tlb': other('B', 2) };
    const fields = (options) =>
      built(files, options)
        .type('S')
        .vars.map(({ type }) => type.vt ?? (type.ref ?? type.element.ref).library.file);
    expect(fields(odl)).toEqual([Vt.Unknown, 'b.tlb']);
    expect(fields(mktyplib)).toEqual(['stdole2.tlb', 'a.tlb']);
  });

  test('to MkTypLib the typedefs of a public interface are public', () => {
    const source = library(`[odl, public, uuid(${guid(1)})] interface ITypes : IUnknown { typedef long Litres; };`);
    expect([built(source, odl).names, built(source, mktyplib).names]).toEqual([['ITypes'], ['Litres', 'ITypes']]);
  });

  test("a library block imports a project's own oaidl.idl, but does not read an SDK's", () => {
    const main = library(module('[entry(1)] long Open([in] SHELF_ID shelf);'));
    const files = { 'main.idl': main, 'OAIDL.IDL': 'import "objidl.idl";', 'objidl.idl': 'typedef short SHELF_ID;' };
    expect(paramTypes(built(files).type('Calls'))).toEqual([Vt.I2]);
    expect(compileOk(files).header).not.toContain('oaidl.h');
    expect(compileOk({ 'main.idl': library(''), 'oaidl.idl': '!', 'ocidl.idl': '' }).filesRead).toEqual(['main.idl']);
  });
});

const SHARED_NAMES = library(`const long SLOTS = 12;
  ${module('const long SLOTS = 13; const long DEPTH = 3; const long ROOM = SLOTS * DEPTH;', 'Shelf')}
  ${module('const long DEPTH = 4; const long SPACE = SLOTS * DEPTH; [entry(1)] long Drop([in] void payload);', 'Rack')}
  typedef enum { Trace, Screen } Sink;
  ${dual('HRESULT Send([in, defaultvalue(Trace)] Sink to, [in] Trace *next);')}
  [uuid(${guid(2)})] coclass Trace { interface IKettle; };`);
const SHARED_ENUMERATORS = library(`typedef enum { Plain = 1, Seeded = Plain + 1 } Bagel;
  typedef enum { Iced, Plain = 4, Large = Plain * 2, Bagel } Bun; typedef struct { Bagel it; } Order;`);

describe('one name for two things', () => {
  test('a constant means that of its own module, and may have the name of a coclass', () => {
    const { type } = built(SHARED_NAMES);
    expect(values(type('Shelf'))).toEqual({ SLOTS: 13, DEPTH: 3, ROOM: 39 });
    expect(values(type('Rack'))).toEqual({ DEPTH: 4, SPACE: 48 });
    expect(type('Trace').kind).toBe(5);
    expect(type('IKettle').funcs[0].params[0].defaultValue.value).toBe(0);
  });

  test('under /mktyplib203 each enum has its own names', () => {
    const { names, type } = built(SHARED_ENUMERATORS, odl);
    expect(values(type('Bagel'))).toEqual({ Plain: 1, Seeded: 2 });
    expect(values(type('Bun'))).toEqual({ Iced: 0, Plain: 4, Large: 8, Bagel: 9 });
    expect(names[type('Order').vars[0].type.ref]).toBe('Bagel');
    expect(compile(SHARED_ENUMERATORS).codes).toContain(2003);
  });

  test.each([
    module('const long A = 1; const long A = 2;'),
    'typedef enum { A, A } E;',
    'typedef long A; typedef short A;',
  ])('one scope still has each name once: %s', (body) => expect(compile(library(body), odl).ok).toBe(false));

  describeWith(['gcc'], 'the header', () => {
    test('gives a constant whose name is taken another one', () => {
      const check =
        '_Static_assert(SLOTS == 12 && Plain == 1 && Bun_Plain == 4 && Seeded == 2 && Large == 8 && Sink_Trace == 0, "");';
      const dir = scratch({
        'a.h': compileOk({ 'a.idl': SHARED_NAMES }).header,
        'b.h': compileOk({ 'b.idl': SHARED_ENUMERATORS.replace('Kitchen', 'Bakery') }, odl).header,
        'use.c': `#include "a.h"\n#include "b.h"\n${check}\nconst LONG *depth = &Rack_DEPTH;`,
      });
      expect(gcc(['-fsyntax-only', 'use.c'], dir)).toBe('');
      expect(compileOk(SHARED_NAMES).header).toMatch(/ROOM\s+=\s+\( 13 \) \* \( 3 \)/);
    });
  });
});

describe('order', () => {
  test('a coclass that is declared ahead takes no place, and an interface does', () => {
    const source = library(`coclass Cup; interface ILid; enum Size { Tall }; ${plain('ICup', 1)}
      [uuid(${guid(2)})] coclass Cup { interface ICup; }; ${plain('ILid', 3)}`);
    expect(built(source).names).toEqual(['ILid', 'Size', 'ICup', 'Cup']);
  });

  test('a base follows, unless only the derived interface is dual', () => {
    const outside = (attrs) =>
      `import "oaidl.idl"; ${plain('IBase', 1)} [object, ${attrs} uuid(${guid(2)})] interface IMore : IBase {}`;
    expect(built(outside('') + library('interface IMore;')).names).toEqual(['IMore', 'IBase']);
    const tlb = tlbOf(outside('dual,') + library('interface IMore;'));
    expect(read(tlb).types.map((it) => it.name)).toEqual(['IBase', 'IMore']);
    expect(tlbOf(decompile(tlb).text)).toEqual(tlb);
  });

  test('`enum E;` brings in a tag, but not the typedef of an enum without one', () => {
    expect(built(`enum A { a }; typedef enum { b } B; ${library('enum A; enum B;')}`).names).toEqual(['A']);
  });
});

describe('members', () => {
  test('nameless parameters are numbered through the interface, the values of puts too', () => {
    const body =
      '[propget] HRESULT A([out, retval] long *); [propput] HRESULT A([in] long); HRESULT B([in] long, [out, retval] long *);';
    const names = built(library(dual(body))).types[0].funcs.flatMap((func) => func.params.map((it) => it.name));
    expect(names).toEqual(['__MIDL__IKettle0000', '', '__MIDL__IKettle0002', '__MIDL__IKettle0003']);
  });

  test("a void parameter is Visual Basic's ByVal As Any, in a library alone", () => {
    const method = 'long Drop([in] long box, [in] void payload);';
    const { type } = built(library(module(`[entry(1)] ${method}`) + plain('IMail', 1, method)));
    expect([paramTypes(type('Calls')), paramTypes(type('IMail'))]).toEqual([
      [Vt.I4, Vt.Void],
      [Vt.I4, Vt.Void],
    ]);
    expect(compile(`[local] interface Mail { ${method} }`).codes).toEqual([2047]);
  });

  test.each([
    ['', {}, Vt.I4],
    ['import "oaidl.idl";', odl, Vt.I4],
    ['import "oaidl.idl";', {}, Vt.Int],
  ])('the value of an int constant: %s %o', (imports, options, vt) => {
    const tlb = tlbOf(imports + library(module('const int LIMIT = 40;')), options);
    expect(read(tlb).types[0].vars[0]).toMatchObject({ type: { vt: Vt.Int }, value: { vt, value: 40 } });
    expect(tlbOf(decompile(tlb).text, { target: options.target ?? 'x64' })).toEqual(tlb);
  });

  test("a dispinterface is aligned to four bytes on x64, but to a pointer in widl's dialect", () => {
    const source = library(`[uuid(${guid(1)})] dispinterface D { properties: methods: }`);
    expect([built(source).types[0].alignment, built(source, { dialect: 'widl' }).types[0].alignment]).toEqual([4, 8]);
  });

  test("widl's dialect goes by Automation's names, needs no * after IUnknown, and has a base first", () => {
    const source = library(`typedef double CURRENCY; typedef void *VARIANT; interface IChild;
      ${plain('IParent', 1, 'HRESULT F([in] CURRENCY a, [in] VARIANT *b, [in] IUnknown c, [in] IDispatch d);')}
      [object, uuid(${guid(2)})] interface IChild : IParent {}`);
    const { names, type } = built(source, { dialect: 'widl' });
    expect(names).toEqual(['IParent', 'IChild']);
    const types = type('IParent').funcs[0].params.map(({ type }) => (type.element ?? type).vt);
    expect(types).toEqual([Vt.Currency, Vt.Variant, Vt.Unknown, Vt.Dispatch]);
  });

  test.each([8, 6])(
    "OLE Viewer's names for enums without a tag do not clash with the invented ones of version %i",
    (midlVersion) => {
      const tag = (n) => `__MIDL___MIDL_itf_test_${midlVersion === 8 ? '0000_' : ''}0000_000${n}`;
      const source = library(
        `typedef enum { A } Named; typedef [public] ${tag(1)} Shown; typedef enum { B } ${tag(1)};`,
      );
      const { tlb, codes } = compileOk(source, { midlVersion });
      expect(codes).toEqual([]);
      expect(new Set(read(tlb).types.map(({ name }) => name)).size).toBe(5);
    },
  );

  test('a coclass may name a built-in dispinterface', () => {
    const coclass = `[uuid(${guid(1)})] coclass Hook { interface IUnknown; [source] dispinterface DWebBrowserEvents2; };`;
    expect(built(`import "exdisp.idl"; ${library(coclass)}`).type('DWebBrowserEvents2').funcs[0].id).toBe(102);
  });

  test('the unnamed unions of the built-in definitions have the names that midl.exe gives them', () => {
    const { tlb, codes } = compileOk(
      `import "oaidl.idl"; ${library(plain('IMirror', 1, 'HRESULT F([out] ITypeInfo **it);'))}`,
    );
    expect(codes).toEqual([]);
    expect(read(tlb).types.map((it) => it.name)).toEqual(
      expect.arrayContaining(['__MIDL_IOleAutomationTypes_0005', '__MIDL_IOleAutomationTypes_0006']),
    );
  });
});

describe('decompile', () => {
  test.each([
    ['a parameter', plain('ITaker', 2, 'HRESULT Take([in] IThing thing);')],
    ['a result', plain('ITaker', 2, 'IUnknown Give();')],
    ['an alias', `typedef [public] IThing Alias; ${plain('ITaker', 2, 'HRESULT Take([in] Alias thing);')}`],
    ['an entry without a DLL', 'module M { [entry(1)] long F(); }'],
  ])("what widl's rules allow compiles again: %s", (_, body) => {
    const tlb = tlbOf(library(plain('IThing', 1) + body), { dialect: 'widl' });
    expect(tlbOf(decompile(tlb).text)).toEqual(tlb);
  });

  test('an enum of VT_I4 members, as .NET exports, comes back as it was', () => {
    const source = (vt) => library(`[custom(${OVERRIDE_GUID}, "vartype ${vt}")] enum Tone { Low };`);
    const tlb = tlbOf(source(Vt.I4));
    expect(read(tlb).types[0].vars[0].type.vt).toBe(Vt.I4);
    expect(tlbOf(decompile(tlb).text)).toEqual(tlb);
    expect(compile(source(Vt.Ptr)).ok).toBe(false);
  });

  test("stdole's GUID beside a library's own Guid comes back as it was", () => {
    const tlb = tlbOf(library('struct Guid { long a[4]; }; struct S { stdole.GUID id; };'));
    expect(read(tlb).types[1].vars[0].type.ref).toMatchObject({ key: 0 });
    expect(tlbOf(decompile(tlb).text)).toEqual(tlb);
  });

  test("MkTypLib's pointer to the type IUnknown comes back as it was", () => {
    const tlb = tlbOf(library('typedef IUnknown IView; typedef struct { IView *view; } S;'), mktyplib);
    expect(tlbOf(decompile(tlb).text, { target: 'win32' })).toEqual(tlb);
  });
});

test.each([
  [
    'a dual interface on IUnknown',
    `import "oaidl.idl"; [object, dual, uuid(${guid(1)})] interface I : IUnknown {}`,
    7701,
  ],
  ['an interface that is only declared', library('interface ILater;'), 7314],
  ['a name in two letter cases', library(dual('HRESULT Dim([in] long level); HRESULT Level();')), 7310],
])('advice waits for /W2: %s', (_, source, code) => {
  expect(compile(source, { warningsAreErrors: true })).toMatchObject({ ok: true, codes: [] });
  expect(compile(source, { warningLevel: 2 }).codes).toContain(code);
});

describe('the versions of the tools', () => {
  const source = `import "oaidl.idl"; typedef enum { Low } Heat;
    ${library(`struct S { Heat heat; wchar_t letter; }; ${module('const int N = 1;')}`)}`;
  const facts = (options) => {
    const { names, type } = built(source, options);
    return [names[2], type('S').vars[1].type.vt, type('Calls').vars[0].value.vt];
  };
  const [older, newer] = ['__MIDL___MIDL_itf_test_0000_0001', '__MIDL___MIDL_itf_test_0000_0000_0001'];

  test.each([
    [{}, [newer, Vt.UI2, Vt.Int]],
    [{ signedWchar: true }, [newer, Vt.I2, Vt.Int]],
    [{ midlVersion: 7 }, [newer, Vt.UI2, Vt.I4]],
    [{ midlVersion: 6 }, [older, Vt.UI2, Vt.I4]],
    [{ midlVersion: 5 }, [older, Vt.I2, Vt.I4]],
  ])('%o', (options, expected) => expect(facts(options)).toEqual(expected));

  test('MkTypLib refers to stdole2 where stdole32 is imported', () => {
    const { types } = built(block(`importlib("stdole32.tlb"); ${plain('IPot', 1)}`), mktyplib);
    expect(JSON.stringify(types).match(/stdole\d+/g)).toEqual(['stdole2']);
  });
});

test("MkTypLib puts an interface's types before it, used or not", () => {
  const source = library(plain('IPot', 1, 'typedef enum Heat { Low } Heat; typedef long Litres; HRESULT F(Litres a);'));
  expect(built(source, mktyplib).names).toEqual(['Heat', 'IPot']);
  expect(built(source, odl).names).toEqual(['IPot']);
});

test('an alias of a pointer-sized integer has the mark of midl.exe', () => {
  const { type } = built(library('typedef [public] unsigned int Own; struct S { ULONG_PTR a; Own b; };'));
  expect(type('ULONG_PTR').custom).toEqual([
    { guid: 'f914481d-9c62-4b43-9340-e9b2e6252e5f', value: { vt: Vt.I4, value: 1 } },
  ]);
  expect(type('Own').custom).toEqual([]);
});

test('to MkTypLib, stdole.IUnknown is a type, and a small default a short where no VARTYPE says otherwise', () => {
  const defaulted = ['VARIANT *b', 'void *c', 'Flag d', 'long e'].map((param) => `[in, defaultvalue(0)] ${param}`);
  const method = `HRESULT F([in] stdole.IUnknown *a, ${defaulted.join()});`;
  const facts = (options) => {
    const { type } = built(library(`typedef [public] long Flag; ${plain('IPot', 1, method)}`), options);
    return type('IPot').funcs[0].params.map((param) => param.defaultValue?.vt ?? param.type.kind);
  };
  expect(facts(mktyplib)).toEqual(['pointer', Vt.I2, Vt.I2, Vt.I2, Vt.I4]);
  expect(facts(odl)).toEqual(['simple', Vt.I4, Vt.I4, Vt.I4, Vt.I4]);
});
