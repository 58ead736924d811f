/** The edges of the rules: what must pass beside what must not. tests/messages has one case for each message. */
import { describe, expect, test } from 'vitest';
import { versionOf } from '../../src/model/attributes';
import { compile, guid, load } from '../support/compile';
import { com, dispinterface, dual, library, rpc, withAcf } from '../support/rules';

/** Every rule and no back end. */
const check = (source, options = {}) => compile(source, { syntaxOnly: true, emit: [], ...options });
const codes = (source, options) => check(source, options).codes;

describe('version', () => {
  test.each([
    ['', 0, 0],
    ['version(3)', 3, 0],
    ['version(1.11)', 1, 11],
    ['version(1.10)', 1, 10],
    ['version(01.001)', 1, 1],
    ['version(65535.65535)', 65535, 65535],
  ])('[%s]', (attrs, major, minor) => {
    expect(codes(rpc('', attrs))).toEqual([]);
    expect(versionOf(load(rpc('', attrs)).statements[0])).toEqual({ major, minor });
  });

  test.each(['65536', '1.2.3', '-1', '1.', 'one', '"1.0"'])('version(%s) is refused', (text) => {
    expect(codes(rpc('', `version(${text})`))).toEqual([2152]);
  });

  test('on a COM interface it warns, unless objidl.idl has turned that off', () => {
    const source = com('', 'version(1.0)');
    expect(check(source.replace('oaidl', 'unknwn'))).toMatchObject({ ok: true, codes: [2298] });
    expect(codes(source)).toEqual([]);
    const inLibrary = (kind) =>
      `midl_pragma warning(default: 2298)\n${library(`[${kind}, uuid(${guid(1)}), version(1.0)] interface I : IUnknown {}`)}`;
    expect([codes(inLibrary('object')), codes(inLibrary('odl'))]).toEqual([[2298], []]);
  });
});

describe('object', () => {
  test.each([
    ['SCODE', com('SCODE Boil();')],
    ['a typedef of HRESULT', com('typedef HRESULT Status; Status Boil();')],
    ['a local method', com('[local] void Boil(); [call_as(Boil)] HRESULT RemoteBoil();')],
    ['a local interface', com('void *Boil([out, unique, size_is(missing)] void *p);', 'local')],
    ['an ODL interface', library(`[odl, uuid(${guid(1)})] interface I : IUnknown { long Count(); }`)],
  ])('%s may stand for HRESULT', (_, source) => expect(codes(source)).toEqual([]));

  test('long is not HRESULT', () => expect(codes(com('long Boil();'))).toEqual([2269]));
  test('it is not available under /osf', () =>
    expect(codes(com('', 'oleautomation'), { osf: true })).toEqual([2166, 2166]));
});

describe('oleautomation', () => {
  const types = `typedef enum Heat { Low } Heat; typedef struct Cup { BSTR name; long sizes[2]; } Cup;
    typedef struct Tag { LPWSTR text; } Tag; typedef [public] long Litres;`;
  const reports = (param, options = {}) => check(dual(`${types} HRESULT Fill(${param});`), options).reports;

  test.each(
    `unsigned char, double, float, int, long, short, hyper, DWORD, BSTR, BSTR *, CY, CURRENCY, DATE, SCODE, DECIMAL *, VARIANT, VARIANT *,
     VARIANT_BOOL, Heat, Litres *, Cup *, IDispatch *, IUnknown **, IKettle *, IEnumVARIANT *, SAFEARRAY(BSTR), SAFEARRAY(IDispatch *) *`.split(
      /,\s+/,
    ),
  )('%s is compatible', (type) => expect(reports(`[in] ${type} it`)).toEqual([]));

  test("a control's stock properties are compatible", () => {
    const source = dual('HRESULT Dress([in] IFontDisp *font, [in] IPictureDisp *picture, [in] OLE_COLOR colour);');
    expect(codes(`import "ocidl.idl"; ${source}`)).toEqual([]);
  });

  test.each([
    ['LPCWSTR it', /'LPCWSTR' is a C string/],
    ['[string] char *it', /C string/],
    ['Tag *it', /field 'text' of 'Tag'/],
  ])('%s is left to /W2, since the marshaller carries it', (param, reason) => {
    expect(reports(`[in] ${param}`)).toEqual([]);
    expect(reports(`[in] ${param}`, { warningLevel: 2 })).toMatchObject([{ message: expect.stringMatching(reason) }]);
  });

  test.each([
    ['boolean it', /'boolean'/],
    ['SAFEARRAY(boolean) it', /'boolean'/],
    ['HWND it', /'HWND'/],
    ['long **it', /pointer to a pointer/],
    ['long it[4]', /C array/],
    ['[size_is(4)] long *it', /size/],
    ['IStream *it', /'IStream'/],
  ])('%s is not', (param, reason) => {
    const [report, ...others] = reports(`[in] ${param}`);
    expect([report.severity, report.code, others]).toEqual(['warning', 2039, []]);
    expect(report.message).toMatch(/^parameter 'it' of 'Fill'/);
    expect(report.message).toMatch(reason);
  });

  test.each([
    [com('', 'oleautomation', 'IStream'), /base 'IStream'/],
    [dual('HRESULT __cdecl Boil();'), /cdecl/],
    [library(`[odl, oleautomation, uuid(${guid(1)})] interface I : IUnknown { long Count(); }`), /HRESULT or SCODE/],
  ])('the base, convention and result: %#', (source, reason) => {
    expect(check(source).reports).toMatchObject([{ code: 2039, message: expect.stringMatching(reason) }]);
  });
});

describe('libraries and modules', () => {
  const module = (body) => library(`[dllname("k.dll"), uuid(${guid(1)}), helpstring("Tools")] module M { ${body} }`);

  test.each([
    library(
      '',
      'control, helpcontext(1), helpfile("a"), helpstring("a"), hidden, lcid(0x409), restricted, version(2.0)',
    ),
    module(
      '[helpstring("a"), helpcontext(1)] const long Most = 1; [entry(1)] long A(); [entry("B"), propget] long B();',
    ),
    module('[entry(1), vararg] long A([in] long first, [in] SAFEARRAY(VARIANT) *rest);'),
    module('[entry(1)] long A([in, optional] VARIANT a, [out, optional] VARIANT *b);'),
    dual('[propput, vararg] HRESULT Item([in] SAFEARRAY(VARIANT) index, [in] long value);'),
    dual('[propput] HRESULT Item([in, optional] VARIANT index, [in, lcid] LCID locale, [in] long value);'),
    dispinterface('[id(1), propget] long Level(); [id(1), propput] void level(long value);'),
    library(`[uuid(${guid(1)})] coclass K { [default] interface IUnknown; [default, source] interface IDispatch; }`),
  ])('accepted: %#', (source) => expect(codes(source)).toEqual([]));

  test.each([
    [library('', 'dual'), 2072],
    [library('', 'dllname("a")'), 2072],
    ['library L {}', 2079],
    [library('coclass K { interface IUnknown; }'), 2079],
    [library('dispinterface D { properties: methods: }'), 2079],
    [module('[entry(1)] const long Most = 1;'), 2072],
    [module('[vararg] long A([in] VARIANT rest);'), 2361],
    [module('long A(); long A();'), 2003],
    [dispinterface('[id(1), propget] long Level(); [id(2), propget] long Level();'), 2003],
    [dispinterface('[id(1)] void Level();', '[id(1)] long Level;'), 2003],
    [dual('HRESULT A([in] long a, [in] short a);'), 2003],
    [dual('[propget] HRESULT A([out] long *a); HRESULT get_A();'), 2003],
    [library(`typedef [uuid(${guid(1)})] long A, *PA; typedef [uuid(${guid(1)})] long B;`), 2270],
    [`${rpc('void A(void);')} [uuid(${guid(2)})] interface Valve { void A(void); }`, 2003],
    [dual('HRESULT A([in, retval] long *a);'), 2281],
    [dual('[id(1), id(2)] HRESULT A();'), 2096],
    [com('', `async_uuid(${guid(1)})`), 2270],
  ])('refused: %#', (source, code) => expect(check(source)).toMatchObject({ ok: false, codes: [code] }));
});

test("a module's function ignores the attributes of a remote call", () => {
  expect(check(library('module M { [idempotent] long A(); }'))).toMatchObject({ ok: true, codes: [2072] });
});

describe('only the checks that the outputs need', () => {
  const unmarshallable = com('HRESULT Use([in] void *p);');
  const noId = dispinterface('void Boil();');

  test('marshalling rules wait for a proxy or a stub', () => {
    expect(compile(unmarshallable, { emit: ['header', 'iid', 'tlb'] }).codes).toEqual([]);
    expect(compile(unmarshallable, { outputNames: { proxy: 'nul' } }).codes).toEqual([]);
    expect(compile(unmarshallable, { emit: ['proxy'] }).codes).toEqual([2139]);
    expect(compile(rpc('void Use([in] void *p);'), { emit: ['header', 'proxy'] }).codes).toEqual([]);
    expect(compile(rpc('void Use([in] void *p);'), { emit: ['server'] }).codes).toEqual([2139]);
  });

  test("a type library's rules wait for one", () => {
    expect(compile(noId, { emit: ['header'] }).codes).toEqual([]);
    expect(compile(noId, { emit: ['tlb'] }).codes).toEqual([2094]);
  });

  test('/Zs applies them all', () => expect([codes(unmarshallable), codes(noId)]).toEqual([[2139], [2094]]));

  test('an import is judged only where a remote call reaches it, and the error stands at that call', () => {
    const imported = 'struct Bad { void *p; }; [object] interface IBad { long F([out] long a); }';
    expect(codes({ 'a.idl': `import "b.idl"; ${com('')}`, 'b.idl': imported })).toEqual([]);
    const { reports } = check({
      'a.idl': `import "b.idl"; ${com('HRESULT Use([in] struct Bad *bad);')}`,
      'b.idl': imported,
    });
    expect(reports).toMatchObject([{ code: 2241, file: 'a.idl', notes: [{ file: 'b.idl' }] }]);
  });
});

test.each([
  [
    'a file that defines again what it imports',
    'import "wtypes.idl"; typedef long BOOL; typedef struct tagRECT { long a; } RECT;',
  ],
  ['a pointer to a tag that comes later', 'typedef struct Later *P; struct Later { P next; };'],
  ['a negative value in an unsigned constant', 'const unsigned long All = -1; const short Top = 0x8000;'],
  [
    'sizes from expressions',
    com('HRESULT F([in] long n, [in] RECT *r, [in, size_is(n ? n * 2 : r->top + sizeof(long))] byte *a);'),
  ],
  [
    'a length that comes back',
    com('HRESULT F([in] long n, [out] long *got, [out, size_is(n), length_is(*got)] long *a);'),
  ],
  ['an array that the callee allocates', com('HRESULT F([out] long *n, [out, size_is(, *n)] LPWSTR **a);')],
  ['an IID by value', com('HRESULT F([in] IID iid, [out, iid_is(&iid)] void **p);')],
  ['an ignored pointer', com('struct S { [ignore] void *p; }; HRESULT F([in] struct S *s);')],
  [
    'a nameless union',
    com('struct S { long d; [switch_is(d)] union { [case(1)] long a; [default]; }; }; HRESULT F([in] struct S *s);'),
  ],
  ['a context handle that comes back', rpc('void Open([in] handle_t h, [out, context_handle] void **c);')],
])('%s passes', (_, source) => expect(codes(source)).toEqual([]));

describe('an ACF', () => {
  const idl = rpc('void Start([in] handle_t h);');

  test("must have its interface's name, unless /acf names it", () => {
    const files = { 'test.idl': idl, 'test.acf': 'interface Other { [nocode] Start(); }' };
    expect(codes(files)).toEqual([2095]);
    expect(codes(files, { acf: 'test.acf' })).toEqual([]);
  });

  test("cannot hold the IDL's attributes", () => {
    expect(check(withAcf(idl, '[idempotent] Start();')).reports).toMatchObject([{ code: 2072, file: 'test.acf' }]);
  });

  test('lends its attributes to the IDL under /app_config', () => {
    expect(codes(rpc('void Start(void);', 'implicit_handle(handle_t h)'), { appConfig: true })).toEqual([]);
  });
});

test.each([
  ['a const method', `[uuid(${guid(1)})] interface Tally { int Count([in] handle_t binding) const; }`],
  ["a proxy DLL's class with its first IID", `${com('')} [uuid(${guid(1)})] coclass Factory { interface IKettle; }`],
  [
    'two versions of an RPC interface',
    `[uuid(${guid(1)}), version(1)] interface A {} [uuid(${guid(1)}), version(2)] interface B {}`,
  ],
  ['[in, out] BSTR', com('HRESULT Fill([in, out] BSTR buffer);')],
  ['[in, out] SAFEARRAY(T)', com('HRESULT Fill([in, out] SAFEARRAY(long) buffer);')],
])('real projects have %s', (_, source) => {
  expect(compile(source)).toMatchObject({ ok: true, codes: [] });
});
