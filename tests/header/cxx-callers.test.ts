/** What C++ that was written against midl.exe's headers relies on, beyond the ABI. */
import { expect, test } from 'vitest';
import { compile, compileOk, guid } from '../support/compile';
import { dual, library } from '../support/rules';
import { describeWith, gcc, gxx, run, scratch } from '../support/tools';

const SOURCE = library(`importlib("stdole2.tlb");
enum Heat;
typedef [public] Inner Shown; // As OLE Viewer prints an enum without a tag.
typedef struct Pair { Shown both[2]; } Pair;
typedef struct { struct Pair pair; } Boxed;
typedef enum { In } Inner;
cpp_quote("#if 0")
[object, dual, uuid(${guid(1)})] interface IKettle : IDispatch {
    HRESULT Fill([in] long litres, [in, defaultvalue(Hot)] Heat heat, [in, defaultvalue(-1)] VARIANT_BOOL lid,
        [in, defaultvalue("t\\"ea")] BSTR label, [in, defaultvalue(NULL)] IDispatch *cup, [in, defaultvalue(0.5)] float part,
        [in, defaultvalue(0xffffffff)] DWORD wait, [in, defaultvalue(Limit)] short limit, [in, defaultvalue("a")] LPSTR a);
    HRESULT Pour([in, defaultvalue(1)] long cups, [in, defaultvalue(2)] VARIANT any, [in, defaultvalue(3)] long rest);
    HRESULT Weigh([in] Load *load, [in, defaultvalue(1)] long scale, [out, retval] long *grams);
};
cpp_quote("#endif")
const short Limit = 300;
typedef [uuid(${guid(2)})] enum { Cold, Hot = 7 } Heat;
typedef [uuid(${guid(3)})] struct tagLoad { Heat heat; } Load;`);

const CALLER = `#include "test.h"
HRESULT use(IKettle *k, VARIANT any) { k->Pour(1, any); return k->Fill(2); }
const GUID *ids[] = { &__uuidof(Load), &__uuidof(Heat) };`;

describeWith(['gcc', 'gxx', 'clang'], 'a library whose interface comes before its types', () => {
  test('serves a caller that leaves out arguments and asks for __uuidof', () => {
    const { files, reports } = compileOk(SOURCE);
    expect(reports.filter(({ code }) => code === 2011)).toEqual([]);
    const dir = scratch({ ...files, 'a.cpp': CALLER });
    gxx(['-fsyntax-only', '-Wall', '-Werror', 'a.cpp'], dir);
    gcc(['-fsyntax-only', '-xc', 'test.h'], dir);
  });

  test("gives a struct and an enum their GUID where Microsoft's C++ looks for it", () => {
    const types = compileOk(SOURCE).header.match(/^typedef [^\n]*DECLSPEC_UUID[^;]*;(?:[^;]*Load;)?/gm) ?? [];
    const text = `struct _GUID {}; \n#define DECLSPEC_UUID(x) __declspec(uuid(x))\n${types.join('\n')}
      const _GUID *ids[] = { &__uuidof(Load), &__uuidof(Heat) };`;
    run('clang', ['--target=x86_64-pc-windows-msvc', '-fsyntax-only', 'a.cpp'], { cwd: scratch({ 'a.cpp': text }) });
  });
});

test('default arguments are the values, for the last parameters, and in C++ only', () => {
  const defaults = [...compileOk(SOURCE).header.matchAll(/[ *](\w+) = (.*?)(?:,|\) = 0;)$/gm)];
  expect(Object.fromEntries(defaults.map(([, name, value]) => [name, value]))).toEqual({
    heat: '( Heat )7',
    lid: '-1',
    label: '( BSTR )L"t\\"ea"',
    cup: '0',
    part: '( float )0.5',
    wait: '( DWORD )0xffffffffULL',
    limit: '( short )300',
    a: '( LPSTR )"a"',
    rest: '3',
  });
});

test.each(['CY', 'long *', 'BSTR *'])('a default of 5 for %s is none that C++ can say', (type) => {
  expect(compileOk(dual(`HRESULT F([in, defaultvalue(5)] ${type} x);`)).header).toMatch(/ \*?x\) = 0;/);
});

test("the source's order stays where a type needs one of an interface", () => {
  const { header } = compileOk(
    library(`[object, uuid(${guid(1)})] interface IKettle : IUnknown { typedef long Inner; } typedef Inner Outer;`),
  );
  expect(header).toMatch(/typedef LONG Inner;.*typedef Inner Outer;/s);
});

test('a typedef that names itself has no such order, and gets its warning', () => {
  expect(compileOk(library('typedef struct Node { Node *next; } Node;')).reports.map((it) => it.code)).toEqual([2011]);
});

test.each([
  ['midl', 'Types.h'],
  ['widl', 'sub/Types.h'],
])("%s includes an import's header as %s", (dialect, name) => {
  const { header } = compileOk({ 'a.idl': 'import "sub/Types.idl";', 'sub/Types.idl': '' }, { dialect });
  expect(header).toContain(`#include "${name}"`);
});

test("a path on its author's drive leads to the file of that name", () => {
  const source = 'import "C:\\Kits\\Include\\OAIdl.idl";\n#include "d:/work/sizes.h"\ntypedef BSTR Names[COUNT];';
  expect(compileOk({ 'a.idl': source, 'sizes.h': '#define COUNT 2' }).header).toContain('#include "oaidl.h"');
  expect(compile('import "C:\\Kits\\none.idl";').reports[0].message).toContain('Kits');
});
