/** What midl.exe puts into a library, and in which order. */
import { describe, expect, test } from 'vitest';
import { compile, compileOk, guid } from '../support/compile';
import { block, built, dual, library, read, tlbOf } from './support';

const iface = (name, n, body = '', base = 'IUnknown') =>
  `[object, uuid(${guid(n)})] interface ${name} : ${base} { ${body} }`;
const withImport = (outside, inside) => `import "ocidl.idl"; ${outside} ${library(inside)}`;
const simple = (vt) => ({ kind: 'simple', vt });
const pointer = (element) => ({ kind: 'pointer', element });
const paramTypes = (params, options = {}) =>
  built(withImport('', iface('I', 1, `HRESULT F(${params});`)), options)
    .type('I')
    .funcs[0].params.map((it) => it.type);

describe('the order of types', () => {
  test('each comes where it is first named, bases before members, and a forward declaration counts', () => {
    const outside = `struct Unused { long a; }; enum Heat { Cold }; interface IThird;
      ${iface('IBase', 1)} ${iface('IFirst', 2, 'HRESULT F([in] IThird *a, [in] enum Heat b);', 'IBase')} ${iface('IThird', 3)}`;
    const inside = `interface ILast; [uuid(${guid(4)})] coclass C { interface IFirst; } ${iface('ILast', 5)}`;
    expect(built(withImport(outside, inside)).names).toEqual(['ILast', 'C', 'IFirst', 'IBase', 'IThird', 'Heat']);
  });

  test('a long chain does not exhaust the stack', () => {
    const links = Array.from({ length: 3000 }, (_, i) => `struct S${i} { struct S${i + 1} *next; };`);
    const { names } = built(library(`${links.join('\n')} struct S3000 { long end; };`));
    expect(names).toEqual(Array.from({ length: 3001 }, (_, i) => `S${i}`));
  });

  test('however deep the descent, the second type that a method names comes after all that the first does', () => {
    const links = Array.from({ length: 1000 }, (_, i) =>
      iface(`I${i}`, i + 1, `HRESULT F([in] I${i + 1} *a, [in] enum E${i} b);`),
    );
    const enums = links.map((_, i) => `interface I${i + 1}; enum E${i} { e${i}_ };`);
    const { names } = built(
      withImport(`${enums.join('\n')} ${links.join('\n')} ${iface('I1000', 1001)}`, 'interface I0;'),
    );
    expect(names.slice(999, 1003)).toEqual(['I999', 'I1000', 'E999', 'E998']);
  });
});

describe('typedefs', () => {
  test('only one with an attribute, or of a type without a tag, becomes an alias', () => {
    const { names, type } = built(
      library(`typedef long Private; typedef [public] Private Open; typedef [helpstring("h")] short Helped;
        typedef struct tagA { Private a; } A; typedef struct { long b; } B; typedef [v1_enum] enum tagC { c } C;
        typedef [uuid(${guid(1)}), hidden] enum tagD { d } D; typedef [public] struct E { long e; } E;`),
    );
    expect(names).toEqual([
      'Open',
      'Helped',
      'tagA',
      'B',
      expect.stringMatching(/^__MIDL___MIDL_itf_test_/),
      'tagC',
      'D',
      'tagD',
      'E',
    ]);
    expect(type('Open').aliased).toEqual(simple(3));
    expect([type('D').guid, type('D').flags, type('tagD').guid, type('tagD').flags]).toEqual([
      guid(1),
      0x10,
      undefined,
      0x10,
    ]);
  });

  test('inside an interface, an unused one counts only if it is public', () => {
    const body = 'typedef enum Quiet { q } Quiet; typedef [public] enum Loud { l } Loud;';
    expect(built(library(iface('I', 1, body))).names).toEqual(['I', 'Loud']);
  });
});

describe('types', () => {
  test('base types', () => {
    const params =
      'char a, unsigned char b, byte c, boolean d, small e, wchar_t f, int g, unsigned h, DWORD i, hyper j, __int3264 k';
    expect(paramTypes(params).map((type) => type.vt)).toEqual([16, 17, 17, 17, 16, 18, 22, 23, 19, 20, 20]);
    expect(paramTypes('__int3264 k', { target: 'win32' })).toEqual([simple(3)]);
  });

  test('strings, interface pointers and open arrays', () => {
    const params =
      'LPCSTR a, LPCOLESTR b, [out] LPOLESTR *c, wchar_t *d, LPUNKNOWN e, SAFEARRAY(IDispatch *) f, [size_is(2)] long g[]';
    expect(paramTypes(params)).toEqual([
      simple(30),
      simple(31),
      pointer(simple(31)),
      pointer(simple(18)),
      simple(13),
      { kind: 'safearray', element: simple(9) },
      pointer(simple(3)),
    ]);
  });

  test('a handle is its wire type, with the names that the SDK gives', () => {
    const { names, type } = built(withImport('', iface('I', 1, 'HRESULT F([in] HWND a, [in] CLIPFORMAT b);')));
    expect(names.slice(1, 5)).toEqual(['wireHWND', '_RemotableHandle', '__MIDL_IWinTypes_0009', 'wireCLIPFORMAT']);
    expect(type('_RemotableHandle').vars.map((it) => [it.name, it.offset])).toEqual([
      ['fContext', 0],
      ['u', 4],
    ]);
    expect([type('wireCLIPFORMAT').size, type('wireCLIPFORMAT').alignment]).toEqual([8, 2]);
  });

  test('packing, and the pointer that stands for a conformant array', () => {
    const { type } = built(
      library(`#pragma pack(push, 2)
        struct Tight { char a; double b; };
        #pragma pack(pop)
        struct Blob { long n; [size_is(n)] byte data[]; };`),
    );
    const layout = ({ size, alignment, vars }) => [size, alignment, vars[1].offset];
    expect([layout(type('Tight')), layout(type('Blob'))]).toEqual([
      [10, 2, 2],
      [12, 4, 4],
    ]);
  });

  test('a [call_as] method takes the slot of its local twin', () => {
    const body = '[local] HRESULT A(void *p); HRESULT B(); [call_as(A)] HRESULT RemoteA([in] long p);';
    const { funcs, slots } = built(library(iface('I', 1, body))).type('I');
    expect([slots, ...funcs.map((it) => `${it.name} ${it.slot}`)]).toEqual([5, 'RemoteA 3', 'B 4']);
  });

  test('a nameless field or parameter gets a name', () => {
    const { type } = built(
      library(`struct S { union { long a; short b; }; }; ${iface('I', 1, 'HRESULT F(long, long);')}`),
    );
    expect(type('S').vars[0].name).toBe('__MIDL____MIDL_itf_test_0000_00000000');
    expect(type('I').funcs[0].params.map((it) => it.name)).toEqual(['__MIDL__I0000', '__MIDL__I0001']);
  });

  test("RECT is the library's own Rect only where the two have one size", () => {
    const source = (fields) =>
      withImport('', `typedef struct Rect { ${fields}; } Rect; ${iface('I', 1, 'HRESULT F([in] RECT *r);')}`);
    expect(built(source('long x, y, w, h')).names).toEqual(['Rect', 'I']);
    expect(built(source('short x, y, w, h')).names).toEqual(['Rect', 'I', 'tagRECT']);
  });

  test('cParamsOpt counts the optional VARIANTs at the end', () => {
    const methods = `HRESULT A([in, optional] VARIANT a, [in, defaultvalue(1)] long b);
      HRESULT B([in, defaultvalue(1)] VARIANT a, [in, optional] VARIANT b); HRESULT C([out, optional] long *a);
      [propput] HRESULT D([in, optional] VARIANT a, [in] long b);`;
    expect(built(library(dual(methods))).types[0].funcs.map((it) => it.optionalCount)).toEqual([0, 1, 0, 1]);
  });

  test('what is never defined is passed as IUnknown or void, and left out of a coclass', () => {
    const parts = `import "unknwn.idl"; interface IGone; struct Gone;
      ${iface('I', 1, '[local] HRESULT F([in] IGone *a, [in] struct Gone *b);')}
      [uuid(${guid(2)})] coclass C { interface IGone; interface I; }`;
    const { type } = built({
      'a.idl': `import "parts.idl"; ${library('interface I; coclass C;')}`,
      'parts.idl': parts,
    });
    expect(type('I').funcs[0].params.map((it) => it.type)).toEqual([simple(13), pointer(simple(24))]);
    expect(type('C').implemented).toMatchObject([{ ref: 0, flags: 1 }]);
  });

  test('a typedef that two files share is one alias', () => {
    const shared = 'typedef [public] long Count;';
    const files = {
      'a.idl': `import "b.idl"; ${shared} ${library('struct S { Count a; struct T b; };')}`,
      'b.idl': `${shared} struct T { Count c; };`,
    };
    expect(built(files).names).toEqual(['S', 'Count', 'T']);
  });

  test('a SAFEARRAY may be the [retval] itself', () => {
    expect(compile(library(dual('HRESULT F([out, retval] SAFEARRAY(long) items);'))).tlb).toBeDefined();
  });
});

describe('importlib', () => {
  const other = (name, n, body) =>
    tlbOf(block(`importlib("stdole2.tlb"); ${body}`, 'version(1.2)', name).replace(guid(0x900), guid(n)));
  const a = other(
    'A',
    0x901,
    `struct Moo { long x; }; enum Tone { Low = -4, High }; module M { const long Most = 9; }`,
  );
  const b = other('B', 0x902, 'struct Pad { short y; }; struct Moo { double z; void *p; };');
  const files = (body, more = {}) => ({ 'c.idl': library(body), 'a.tlb': a, 'lib/B.TLB': b, ...more });
  const options = { libraryDirs: ['lib'] };
  const targets = ({ vars }) => vars.map(({ type: { ref } }) => `${ref.library.file} ${ref.key}`);

  test('inside a library, the Automation types and those of stdole need no import', () => {
    const { names, types } = built(library(dual('HRESULT F([in] BSTR a, [in] OLE_COLOR b, [in] IFontDisp *c);')));
    expect(names).toEqual(['IKettle']);
    expect(types[0].funcs[0].params[2].type.element.ref).toMatchObject({
      key: 32,
      library: { file: 'stdole2.tlb', major: 2 },
    });
  });

  test('the last library wins, and Lib.Type picks', () => {
    const body = 'importlib(A.tlb); importlib("b.tlb"); struct S { Moo last; A.Moo first; stdole.GUID id; };';
    const { types } = built(files(body), options);
    expect(targets(types[0])).toEqual(['b.tlb 1', 'A.tlb 0', 'stdole2.tlb 0']);
    expect(types[0].vars.map((it) => it.offset)).toEqual([0, 16, 20]);
  });

  test("an imported record is measured for the importer's target", () => {
    const body = 'struct S { DISPPARAMS args; long after; };';
    expect(['win32', 'x64'].map((target) => built(library(body), { target }).types[0].vars[1].offset)).toEqual([
      16, 24,
    ]);
  });

  test('Lib.Type serves as a base and in a coclass, beside an own type of that name', () => {
    const body = `importlib("k.tlb"); [odl, dual, uuid(${guid(2)})] interface IKettle : K.IKettle {}
      [uuid(${guid(3)})] coclass C { interface K.IKettle; interface IKettle; }`;
    const { tlb, codes } = compile(files(body, { 'k.tlb': other('K', 0x903, dual('')) }), { emit: ['tlb'] });
    const refs = read(tlb).types.flatMap((type) => type.implemented.map(({ ref }) => ref.key ?? ref));
    expect([codes, refs]).toEqual([[], [guid(1), guid(1), 0]]);
  });

  test('enumerators and constants are visible', () => {
    const body = `importlib("a.tlb"); ${dual('HRESULT F([defaultvalue(High)] Tone a, [defaultvalue(Most)] long b);')}`;
    expect(built(files(body)).types[0].funcs[0].params.map((it) => it.defaultValue.value)).toEqual([-3, 9]);
  });

  test('what an import declares is referenced if a library has that name, unless the GUIDs differ', () => {
    const uses = iface('I', 1, 'HRESULT F([in] IPicture *a, [in] REFIID b, [in] IEnumVARIANT *c);');
    expect(built(withImport('', uses)).names).toEqual(['I']);
    expect(built(`import "oaidl.idl"; ${iface('IPicture', 2)} ${library(uses)}`).names).toEqual(['I', 'IPicture']);
  });

  test('without it IUnknown is copied, but never IDispatch', () => {
    const copied = built(`import "objidl.idl"; ${block(iface('I', 1))}`).names;
    expect(copied).toEqual(['I', 'IUnknown', 'GUID', '__MIDL___MIDL_itf_test_0005_0001_0001']);
    for (const imports of ['', 'importlib("stdole32.tlb");']) {
      const { names, dispatch } = built(block(imports + dual('')));
      expect([names, dispatch.library.file]).toEqual([['IKettle'], 'stdole2.tlb']);
    }
  });

  test('a base from a library brings its slots to the header and the library, through a third library too', () => {
    const root = other(
      'Root',
      0x903,
      `typedef struct Spot { long x; } Spot; ${dual('HRESULT Put([in] Spot *at);', 'IRoot', 7)}`,
    );
    const middle = block(
      `importlib("root.tlb"); [odl, dual, uuid(${guid(8)})] interface IMiddle : IRoot { HRESULT Two(); }`,
      '',
      'Middle',
    );
    const more = {
      'root.tlb': root,
      'middle.tlb': tlbOf({ 'm.idl': middle.replace(guid(0x900), guid(0x904)), 'root.tlb': root }),
    };
    const body = `importlib("middle.tlb"); [odl, dual, uuid(${guid(9)})] interface ILeaf : IMiddle { HRESULT Three(); }`;
    const { tlb, header, filesRead } = compileOk(files(body, more));
    expect(read(tlb).types[0].funcs[0]).toMatchObject({ slot: 9, id: 0x60040000 });
    expect(header.match(/(?<=\*)(?:Invoke|Put|Two|Three)\b/g)).toEqual(['Invoke', 'Put', 'Two', 'Three']);
    expect(filesRead).toEqual(['c.idl', 'middle.tlb', 'root.tlb']);
  });
});

describe('ODL', () => {
  const odl = { mktyplib203: true };

  test('/mktyplib203 drops tags, and MkTypLib alone keeps the order of the definitions', () => {
    const source = library(`interface ILate; typedef struct tagA { long a; } A; typedef [uuid(${guid(1)})] enum { b } B;
      [odl, uuid(${guid(2)})] interface IEarly : IUnknown { HRESULT F([in] ILate *late, [in] A *it); }
      [odl, uuid(${guid(3)})] interface ILate : IUnknown {}`);
    const { names, type } = built(source, odl);
    expect(names).toEqual(['ILate', 'A', 'B', 'IEarly']);
    expect(built(source, { ...odl, dialect: 'mktyplib' }).names).toEqual(['A', 'B', 'IEarly', 'ILate']);
    expect([type('A').kind, type('B').kind, type('B').guid]).toEqual([1, 0, guid(1)]);
  });

  test('BOOL and boolean are VT_BOOL, in a record that is laid out so, and a standard name may be defined again', () => {
    const source = library(`typedef struct { BOOL full; boolean hot; short cups; } Level;
      [odl, uuid(${guid(1)})] interface IStream : IUnknown { HRESULT Read([in] long buffer); }`);
    const { names, type } = built(source, odl);
    expect(names).toEqual(['Level', 'IStream']);
    expect(type('Level').vars.map((it) => [it.type.vt, it.offset])).toEqual([
      [11, 0],
      [11, 2],
      [2, 4],
    ]);
    expect(built(source).types[1].vars.map((it) => it.type.vt)).toEqual([3, 17, 2]);
  });

  test('the header agrees with the library on BOOL and boolean', () => {
    const { header } = compileOk(library('typedef struct { BOOL full; boolean hot; } Level;'), odl);
    expect(header).toMatch(/VARIANT_BOOL full;\s+VARIANT_BOOL hot;/);
  });

  test("an imported type goes by its index where one of the library's own has its GUID", () => {
    const source = library(
      `[odl, uuid(00020400-0000-0000-c000-000000000046)] interface IOwn : IUnknown {} ${dual('')}`,
    );
    const { types, dispatch } = built(source, odl);
    expect([dispatch, types[1].implemented[0].ref.key, types[1].flags]).toEqual([0, 4, 0x140]);
  });
});

describe('text', () => {
  test('the first spelling of a name wins, with a warning', () => {
    const source = library(
      dual('HRESULT Fill([in] long volume);\n[propget] HRESULT Volume([out, retval] long *result);'),
    );
    const { tlb, reports, header } = compileOk(source, { warningLevel: 2 });
    expect(read(tlb).types[0].funcs[1].name).toBe('volume');
    expect(reports).toMatchObject([{ code: 7310, severity: 'warning', line: 5 }]);
    expect(header).toContain('get_Volume');
  });

  test('a file in code page 932 keeps a string whose last trail byte is a backslash', () => {
    const [before, after] = library('', 'lcid(0x411), helpstring("@")').split('@');
    const text = Buffer.from([0x8c, 0x8b, 0x89, 0xca, 0x95, 0x5c]);
    const tlb = tlbOf(new Uint8Array(Buffer.concat([Buffer.from(before), text, Buffer.from(after)])));
    expect(read(tlb).helpString).toBe('結果表');
    expect(Buffer.from(tlb).includes(Buffer.concat([Buffer.of(6, 0), text]))).toBe(true);
  });

  test('a character outside the code page becomes a question mark, and /lcid stands in for the attribute', () => {
    const source = library('', 'helpstring("€ ж")');
    expect([compile(source).codes, built(source).helpString]).toEqual([[7312], '€ ?']);
    expect(built(source, { lcid: 0x419 })).toMatchObject({ helpString: '€ ж', lcid: 0x419 });
  });

  test('VARIANT_TRUE and VARIANT_FALSE need no definition', () => {
    const params = '[defaultvalue(VARIANT_TRUE)] VARIANT_BOOL a, [defaultvalue(VARIANT_FALSE)] VARIANT b';
    const values = built(library(dual(`HRESULT F(${params});`))).types[0].funcs[0].params.map((it) => it.defaultValue);
    expect(values).toEqual([
      { vt: 11, value: -1 },
      { vt: 11, value: 0 },
    ]);
  });

  test('a fraction is kept as a default value, and an integer takes the type of its parameter', () => {
    const { types } = built(library(dual('HRESULT F([defaultvalue(1.5)] double a, [defaultvalue(2)] double b);')));
    expect(types[0].funcs[0].params.map((it) => it.defaultValue)).toEqual([
      { vt: 5, value: 1.5 },
      { vt: 5, value: 2 },
    ]);
  });
});

test('without a library block there is no file, and a warning only where one was asked for', () => {
  const source = `import "unknwn.idl"; ${iface('I', 1)}`;
  expect(compile(source)).toMatchObject({ ok: true, codes: [] });
  const asked = compile(source, { outputNames: { tlb: 'a.tlb' }, warningLevel: 2 });
  expect([asked.ok, asked.codes, asked.tlb]).toEqual([true, [7309], undefined]);
});
