/** What people get wrong: each mistake is reported once, with its likely fix, and hides no other. */
import { describe, expect, test } from 'vitest';
import { compile, guid } from '../support/compile';
import { com, dual, library } from '../support/rules';

test.each([
  ['bool', com('HRESULT IsHot([out] bool *hot);'), /'bool'/, /'boolean'.*'VARIANT_BOOL'/],
  ['a type of C99', com('HRESULT Fill([in] uint32_t litres);'), /'uint32_t'/, /'unsigned long'/],
  [
    'a tag as a type',
    'struct Spout { long width; }; struct Kettle { Spout spout; };',
    /'Spout'/,
    /write 'struct Spout'/,
  ],
  ['an enum tag as a type', 'enum Heat { Low }; typedef Heat H;', /'Heat'/, /write 'enum Heat'/],
  [
    'a typedef inside itself',
    'typedef struct tagNode { Node *next; } Node;',
    /before its definition/,
    /'struct tagNode'/,
  ],
  ['a misspelt own type', 'typedef long Litres; typedef Liters Amount;', /'Liters'/, /'Litres'/],
  ['a standard type in the wrong case', com('HRESULT Name([in] Bstr name);'), /'Bstr'/, /'BSTR'/],
  ['a missing import', 'import "unknwn.idl"; typedef VARIANT V;', /'VARIANT'/, /add import "oaidl.idl";/],
  [
    'no import at all',
    `[object, uuid(${guid(1)})] interface I : IUnknown { HRESULT F([in] BSTR a, [in] VARIANT b); }`,
    /'IUnknown'/,
    /"oaidl.idl".*HRESULT, BSTR, VARIANT/,
  ],
  ['a stock DISPID', dual('[id(DISPID_CLICK)] HRESULT Click();'), /'DISPID_CLICK'/, /#include <olectl.h>/],
  ['a misspelt constant', 'const long Most = 3; typedef long Row[Mots];', /'Mots'/, /'Most'/],
  ['a misspelt attribute', com('[helpstirng("a")] HRESULT Boil();'), /helpstirng/, /'helpstring'/],
  ['a misspelt count', com('HRESULT Fill([in] long count, [in, size_is(cuont)] long *a);'), /'cuont'/, /'count'/],
  ['a count behind a pointer', com('HRESULT Fill([in] long *count, [in, size_is(count)] long *a);'), /integer/, /'\*'/],
  ['a size at the wrong level', com('HRESULT Read([out] long *n, [out, size_is(*n)] long **a);'), /'n'/, /size_is\(, /],
  ['a no-break space', 'typedef long\u00a0Litres;', /U\+00A0/, /plain space/],
  ['curly quotes', 'import \u201coaidl.idl\u201d;', /syntax error/, /straight quote/],
  ['a HANDLE', com('HRESULT Watch([in] HANDLE boiled);'), /'boiled'/, /system_handle/],
  ['a base that is never defined', `interface IVessel; ${com('', '', 'IVessel')}`, /'IVessel'/, /define it/],
  [
    "a misspelt coclass's interface",
    `${com('')} ${library(`[uuid(${guid(2)})] coclass K { interface IKetle; }`)}`,
    /'IKetle'/,
    /'IKettle'/,
  ],
  ['an import that is not built in', 'import "sapi.idl"; typedef ISpVoice *P;', /sapi.idl/, /\/I/],
  [
    'a name that a partial built-in file lacks',
    'import "shobjidl.idl"; typedef IShellView *P;',
    /IShellView/,
    /only part of shobjidl.idl/,
  ],
  [
    'a macro that a partial built-in header lacks',
    '#include <winerror.h>\nconst long N = NTE_BAD_UID;',
    /NTE_BAD_UID/,
    /only part of winerror.h/,
  ],
])('%s', (_, source, message, hint) => {
  const { reports, outputs } = compile(source);
  expect(reports).toMatchObject([
    { severity: 'error', message: expect.stringMatching(message), hint: expect.stringMatching(hint) },
  ]);
  expect(outputs).toEqual([]);
});

test('a const field of an [out] struct compiles, with a warning', () => {
  const result = compile(com('typedef struct Badge { LPCWSTR maker; } Badge; HRESULT GetBadge([out] Badge *badge);'));
  expect(result).toMatchObject({ ok: true, codes: [2279] });
});

test('/tlb without a library block warns', () => {
  const { ok, reports, tlb } = compile(com(''), { outputNames: { tlb: 'a.tlb' }, warningLevel: 2 });
  expect([ok, tlb, reports.map((report) => report.message)]).toEqual([
    true,
    undefined,
    [expect.stringContaining('no library block')],
  ]);
});

test('all independent errors show in one run, in the order of the source', () => {
  const { reports } = compile(
    com(`HRESULT A([in] Missing m, [in] Missing again);
         HRESULT B([in] long a, [in] );
         HRESULT C([out] long a);
         void D()
         HRESULT E([in, size_is(n)] long *a, [in] void *p);
         HRESULT C();`),
  );
  expect(reports.map(({ line, code }) => `${line} ${code}`)).toEqual([
    '3 2011',
    '4 2025',
    '5 2042',
    '6 2269',
    '6 2025',
    '7 2058',
    '7 2139',
    '8 2003',
  ]);
});

describe('one mistake is one error', () => {
  const uses = com(
    'typedef T Alias; struct S { T t; Alias a[2]; }; HRESULT Use([in] T t, [out] Alias *a, [in] struct S *s);',
  );

  test.each([
    ['an unknown type', uses],
    ['a typedef of an unknown type', `typedef Missing T; ${uses}`],
    ['a broken typedef', `typedef long long long T; ${uses}`],
    ['a broken field', `typedef struct { long a; long 2b; } T; ${uses}`],
    ['a missing comma in an enum', `typedef enum { A, B C } T; const long N = C; ${uses}`],
    ['a missing semicolon after a typedef', `typedef long T\n${uses}`],
    ['a missing semicolon after a struct', `typedef long T; struct A { long a; }\n${uses}`],
    ['a missing semicolon between structs', 'struct A { long a; }\nstruct B { struct A a; };\ntypedef struct B C;'],
    ['a missing semicolon before a typedef', 'struct A { long a; }\ntypedef struct A B; typedef B C;'],
    ['a broken count', com('struct S { long 1 n; [size_is(n)] long *a; }; HRESULT Use([in] struct S *s);')],
    ['an unknown constant', 'enum E { A = Missing, B = A + 1, C = Missing }; typedef long Row[B];'],
    [
      'an unknown base',
      `${com('HRESULT A();', '', 'IMissing')} [object, uuid(${guid(2)})] interface IPot : IKettle {}`,
    ],
    ['a bad uuid', `${com('').replace(guid(1), '1234')} ${library('interface IKettle;')}`],
    ['an unclosed attribute list', com('[id(1) HRESULT A(); HRESULT B();')],
    ['an unclosed parameter list', com('HRESULT A([in] long a; HRESULT B();')],
    [
      'an unclosed interface',
      `${com('HRESULT A();').slice(0, -1)} [object, uuid(${guid(2)})] interface IPot : IKettle { HRESULT B(); }`,
    ],
    [
      'a brace too many',
      `${com('HRESULT A();')} } [object, uuid(${guid(2)})] interface IPot : IKettle { HRESULT B(); }`,
    ],
    ['an unclosed string', com('[helpstring("boil)] HRESULT A();\nHRESULT B();')],
    [
      'a broken interface header',
      `${com('HRESULT A();').replace(': IUnknown', ': public IUnknown')} typedef IKettle *P;`,
    ],
    [
      'a fault in a struct that many methods send',
      com('struct S { void *p; }; HRESULT A([in] struct S *s); HRESULT B([in] struct S *s);'),
    ],
  ])('%s', (_, source) => {
    expect(compile(source).reports.map((report) => `${report.severity} ${report.message}`)).toEqual([
      expect.stringMatching(/^error/),
    ]);
  });
});
