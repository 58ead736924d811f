import { describe, expect, test } from 'vitest';
import { compileOk, guid } from '../support/compile';
import { describeWith, gcc, gcc32, gxx, run, scratch, wine } from '../support/tools';

const only = { emit: ['header', 'iid'] };

/** Most of the language, for C compilers to judge. */
const TOUR = `import "OAIdl.IDL", "ocidl.idl";
cpp_quote("#define QUOTED \\"a\\\\\\\\b\\"")
#pragma midl_echo("#define ECHOED 1")
#include <winapifamily.h>
#if WINAPI_FAMILY_PARTITION(WINAPI_PARTITION_DESKTOP | WINAPI_PARTITION_SYSTEM)
interface IVessel;
#endif
const long LIMIT = 4;
const hyper BIG = 1i64 << 40;
const wchar_t *GREETING = L"grüß";
declare_guid(SID_Kettle, ${guid(9)})
typedef [v1_enum] enum { Cold = -1, Tepid, Hot = (short)-2 * - -3 } Heat;
typedef long (__stdcall *Callback)(void *context, long (*inner)(int), ...);
typedef short Grid[2][LIMIT], (*PGrid)[3], *Row[2];
#include <PshPack1.h>
typedef struct Packed { small a; unsigned hyper b; unsigned c : 3, : 2; } Packed;
#include <poppack.h>
typedef struct Mixed {
    long kind;
    [switch_is(kind)] union { [case(1)] double d; [case(2, 3)] struct { short x, y; } point; [default]; } DUMMYUNIONNAME;
    struct Inner { char c; } first, *second;
    enum Heat heat;
    [size_is(kind)] long tail[];
} Mixed;
typedef union Boxed switch (short which) { case 1: case 2: long n; default: ; } Boxed;
typedef union Boxed *PBoxed;
typedef struct __declspec(align(16)) Wide { long n; } Wide;

[object, local, uuid(${guid(1)})]
interface IKettle : IVessel {
    HRESULT Fill([in] double litres, [in] long Fill);
    HRESULT Log([in, annotation("_In_nothing_known_(1)")] long, [in] SAFEARRAY(BSTR) lines);
    Callback *Hook(void);
}
[object, local, uuid(${guid(2)})]
interface IVessel : IUnknown {
    HRESULT Fill();
    [propget] HRESULT Lid([out, retval] IUnknown **lid);
    [propputref] HRESULT Lid([in] IUnknown *lid);
}
[object, uuid(${guid(3)}), async_uuid(${guid(4)})]
interface ITimer : IUnknown { HRESULT Wait([in] long ms, [out] BSTR *why); }

[uuid(${guid(5)})] library KettleLib {
    [uuid(${guid(6)})] dispinterface Events { properties: [id(1)] long Level; methods: [id(2)] void Boiled(); };
    [uuid(${guid(7)})] coclass Kettle { interface ITimer; [source] dispinterface Events; };
    [dllname("k.dll")] module Entry {
        const long Size = 3;
        const LPWSTR Name = "kettle";
        [entry(1)] pascal double square([in] double x);
        [entry("v")] long _cdecl twice([in] long n);
    };
    typedef struct Sized { long items[Size]; } Sized;
}`;

const FACTS = `#define COBJMACROS
#include "test.h"
#include <stddef.h>
#define CHECK(fact) extern char check[(fact) ? 1 : -1]
CHECK(sizeof(QUOTED) == 4 && ECHOED && BIG == 0x10000000000LL && sizeof(GREETING) == 10);
CHECK(Tepid == 0 && Hot == -6 && sizeof(Grid) == 16 && sizeof(Row) == 2 * sizeof(void *) && sizeof(*(PGrid)0) == 6);
CHECK(sizeof(Packed) == 13 && offsetof(Mixed, point) == 8 && sizeof(((Mixed *)0)->tail) == 4);
CHECK(offsetof(Boxed, tagged_union.n) == 4 && sizeof(*(PBoxed)0) == 8 && sizeof(Wide) == 16 && sizeof(Sized) == 12);
#ifdef __cplusplus
HRESULT use(IKettle *k, AsyncITimer *t) { t->Begin_Wait(1); k->putref_Lid(k); return k->Fill(square(2), twice(1)); }
const GUID *ids[] = { &__uuidof(IKettle), &__uuidof(Events), &__uuidof(Kettle), &__uuidof(AsyncITimer), &SID_Kettle };
#else
CHECK(offsetof(IKettleVtbl, IKettle_Fill) == 6 * sizeof(void *) && sizeof(EventsVtbl) == 7 * sizeof(void *));
HRESULT use(IKettle *k, AsyncITimer *t) { AsyncITimer_Finish_Wait(t, 0); IKettle_Log(k, 1, 0); return IKettle_Fill(k, 1.5, 2); }
#endif
`;

const STRICT = ['-Wall', '-Werror', '-Wno-unused', '-fsyntax-only'];

describeWith(['gcc', 'gxx', 'gcc32', 'clang'], 'the header of a tour of the language', () => {
  const folder = (target) => scratch({ ...compileOk(TOUR, { ...only, target }).files, 'facts.c': FACTS });
  const clang = (args, cwd) =>
    run('clang', ['--target=x86_64-w64-mingw32', '-Wno-ignored-attributes', '-Wno-overloaded-virtual', ...args], {
      cwd,
    });

  test.each([
    ['gcc', gcc, 'x64', 'c'],
    ['gcc for win32', gcc32, 'win32', 'c'],
    ['g++', gxx, 'x64', 'c++'],
    ['clang', clang, 'x64', 'c'],
  ])('holds in %s', (_, compiler, target, language) => {
    expect(compiler([...STRICT, '-Wno-attributes', '-x', language, 'facts.c', 'test_i.c'], folder(target))).toBe('');
  });
});

describeWith(['gcc', 'gxx', 'clang', 'wine'], 'a method that returns a struct', () => {
  test("has one ABI in C, in g++ and in Microsoft's C++", () => {
    const { files } = compileOk(
      `typedef struct LEVEL { int millilitres; } LEVEL;
      [object, local, uuid(${guid(1)})] interface IKettle { LEVEL GetLevel([in] int extra); }`,
      only,
    );
    const implementation = (factory, method) => `#include "test.h"
      struct ${factory}Kettle : IKettle { ${method} };
      extern "C" IKettle *${factory}(void *room) { return new (room) ${factory}Kettle; }`;
    const dir = scratch({
      ...files,
      // Just enough of the SDK for clang to stand in for cl.exe.
      'sdk/rpc.h': `#define interface struct\n#define EXTERN_C extern "C"\n#define STDMETHODCALLTYPE __stdcall\ntypedef struct _GUID IID;
        #define MIDL_INTERFACE(x) struct __declspec(uuid(x)) __declspec(novtable)\n#define BEGIN_INTERFACE\n#define END_INTERFACE
        inline void *operator new(size_t, void *room) { return room; }`,
      'sdk/rpcndr.h': '#define __RPCNDR_H_VERSION__ 500\n#define COM_NO_WINDOWS_H',
      'msvc.cpp': implementation('fromMsvc', 'LEVEL GetLevel(int extra) override { return {100 + extra}; }'),
      'gnu.cpp': `#include <new>\n${implementation('fromGnu', 'LEVEL *GetLevel(LEVEL *r, int extra) override { r->millilitres = 200 + extra; return r; }')}
        extern "C" int callFromGnu(IKettle *k) { return k->GetLevel(2).millilitres; }
        extern "C" int sameIid() { return __uuidof(IKettle) == IID_IKettle; }`,
      'main.c': `#define COBJMACROS\n#include <stdio.h>\n#include "test.h"
        IKettle *fromMsvc(void *), *fromGnu(void *); int callFromGnu(IKettle *), sameIid(void);
        int main(void) {
          void *a[2], *b[2];
          IKettle *m = fromMsvc(a), *g = fromGnu(b);
          printf("%d %d %d %d %d", IKettle_GetLevel(m, 1).millilitres, IKettle_GetLevel(g, 1).millilitres, callFromGnu(m), callFromGnu(g), sameIid());
        }`,
    });
    run(
      'clang',
      [
        '--target=x86_64-pc-windows-msvc',
        '-O1',
        '-fno-rtti',
        '-fno-addrsig',
        '-Isdk',
        '-c',
        'msvc.cpp',
        '-o',
        'msvc.o',
      ],
      { cwd: dir },
    );
    gcc(['-c', 'main.c', 'test_i.c'], dir);
    gxx(['-static', 'gnu.cpp', 'main.o', 'test_i.o', 'msvc.o', '-o', 'main.exe'], dir);
    expect(wine('main.exe', [], dir)).toBe('101 201 102 202 1');
  });
});

describe('the text', () => {
  test('includes standard headers in lower case, and others as their files are named', () => {
    const { header } = compileOk(
      {
        'a.idl': 'import "UnKnwn.IDL", "SHAPES.idl", "Sub\\\\Types.h", "ShObjIdl.idl";',
        'Shapes.idl': '',
        'Sub/Types.h': '',
        'sdk/ShObjIdl.idl': '',
        'sdk/OAIdl.idl': '',
      },
      { includeDirs: ['sdk'] },
    );
    expect(header).toContain('#include "unknwn.h"\n#include "Shapes.h"\n#include "Types.h"\n#include "shobjidl.h"\n');
  });

  test("invents midl.exe's tags and parameter names", () => {
    const { header } = compileOk({
      'a-b.idl': `typedef enum { A } E; [object, local, uuid(${guid(1)})] interface I {
        typedef union switch (long n) u { case 1: long a; } U; void F(long); void G(short); }
        typedef struct { long a; } S;`,
    });
    expect(header.match(/__MIDL_\w+/g).filter((name, i, all) => all.indexOf(name) === i)).toEqual([
      '__MIDL___MIDL_itf_a2Db_0000_0000_0001',
      '__MIDL_I_0001',
      '__MIDL_I_0002',
      '__MIDL__I0000',
      '__MIDL__I0001',
      '__MIDL___MIDL_itf_a2Db_0000_0001_0001',
    ]);
  });

  test.each([
    ['signed', 'unsigned char', 'char'],
    ['unsigned', 'char', 'signed char'],
    ['ascii7', 'char', 'char'],
  ])('with /char %s', (char, forChar, forSmall) => {
    expect(compileOk('typedef char C; typedef small S;', { char }).header).toContain(
      `typedef ${forChar} C;\n\ntypedef ${forSmall} S;`,
    );
  });

  test("passes pragmas through, except widl's own", () => {
    const { header } = compileOk('#pragma makedep install\n#pragma warning(disable: 4201)\n');
    expect(header.match(/#pragma (?!once).*/g)).toEqual(['#pragma warning(disable: 4201)']);
  });

  test('keeps long 32 bits wide, except where it defines LONG', () => {
    expect(compileOk('typedef long LONG; typedef unsigned long N;').header).toContain(
      'typedef long LONG;\n\ntypedef ULONG N;',
    );
  });

  test('takes a string over two lines as an argument, whatever the line ends', () => {
    const source = (end) => `typedef [helpstring("one${end}  two")] long T; const char *S = ("a${end}b");`;
    expect(compileOk(source('\r\n')).header).toBe(compileOk(source('\n')).header);
    expect(compileOk(source('\n')).header).toContain('"a\\nb"');
  });

  test('defines GUIDs in the header with /mktyplib203', () => {
    const { header } = compileOk(`[uuid(${guid(1)})] library L {}`, { ...only, mktyplib203: true });
    expect(header).toContain('DEFINE_GUID(LIBID_L,0x7b1d0001,0x52aa,0x4c3e,0x9d,0x10,0x6e,0x0f,0x4a,0x8c,0x2b,0x77);');
  });
});

test.each([0, 100])('[call_as] finds the accessor of its own kind among %i other methods', (count) => {
  const others = Array.from({ length: count }, (_, i) => `HRESULT Other${i}();`).join(' ');
  const { header } = compileOk(
    `import "unknwn.idl"; [object, uuid(${guid(1)})] interface I : IUnknown { ${others}
      [local, propget] HRESULT Level([out, retval] long *n); [local, propput] HRESULT Level([in] long n);
      [call_as(Level), propput] HRESULT FarLevel([in] long n); [call_as(get_Level)] HRESULT Fetch([out] long *n); }`,
    only,
  );
  expect(header.match(/I_\w+_Level_(?:Proxy|Stub)/g)).toEqual([
    'I_put_Level_Proxy',
    'I_put_Level_Stub',
    'I_get_Level_Proxy',
    'I_get_Level_Stub',
  ]);
});
