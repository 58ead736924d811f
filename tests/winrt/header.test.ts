import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { copyOf, generate } from '../ndr/programs';
import { compile, compileOk, guid } from '../support/compile';
import { describeWith, gcc, gxx, ROOT, run, scratch, wine } from '../support/tools';
import { metadataOf, ns, SHOP } from './support';

const STRICT = ['-fsyntax-only', '-Wall', '-Wextra', '-Werror', '-DWIN32_LEAN_AND_MEAN'];

const C_USER = `
#define COBJMACROS
#include <stddef.h>
#include "test.h"
#define SLOT(type, member) (offsetof(type##Vtbl, member) / sizeof(void *))
_Static_assert(SLOT(__x_ABI_CShop_CFloor_CICart, AddByName) == 8, "");
_Static_assert(SLOT(__x_ABI_CShop_CFloor_CIFilter, Invoke) == 3, "");
_Static_assert(SLOT(__FIVector_1_Shop__CFloor__CItem, ReplaceAll) == 17, "");
_Static_assert(sizeof(__x_ABI_CShop_CFloor_CPrice) == 48, "");
HRESULT weigh(__x_ABI_CShop_CFloor_CICart *cart, UINT32 *count, FLOAT **weights) {
  return __x_ABI_CShop_CFloor_CICart_get_Weights(cart, count, weights);
}`;

const CPP_USER = `
#include "test.h"
using namespace Shop::Floor;
using Windows::Foundation::Collections::IVectorView;
static_assert(__uuidof(IMarker).Data1 == 0x7b1d0001, "");
static_assert(__uuidof(Windows::Foundation::IAsyncOperation<bool>).Data1 == 0xcdb5efb3, "");
static_assert(sizeof(Price) == 48 && int(Sign::Minus) == -1 && unsigned(Kind::Tool) == 1u << 31, "");
HRESULT first(IVectorView<Item *> *items, IItem **item) { return items->GetAt(0, item); }
Kind both() { return Kind::Food | Kind::Tool; }`;

describeWith(['gcc', 'gxx', 'wine'], 'with MinGW', () => {
  test('the header serves C with the prefix, and C++ without', () => {
    const source = `${SHOP}\nnamespace Shop { declare { interface Windows.Foundation.IAsyncOperation<Boolean>; } }`;
    const { files } = compileOk(source, { nsPrefix: 'optional', enumClass: true, emit: ['header', 'iid'] });
    const dir = scratch({ ...files, 'user.c': C_USER, 'user.cpp': CPP_USER });
    gcc([...STRICT, '-DMIDL_NS_PREFIX', 'user.c', 'test_i.c'], dir);
    gxx([...STRICT, '-std=c++17', 'user.cpp'], dir);
  });

  test('a program picks the version of a contract, and hears of what is deprecated in it', () => {
    const old = 'deprecated("a \\"b\\" */", deprecate, C, 2)';
    const source = ns(`[contractversion(2)] apicontract C {};
      [contract(C, 1), ${old}] enum E { A, [contract(C, 2), ${old}] B };
      [contract(C, 1), ${old}] struct S { E Kind; };
      [contract(C, 1)] runtimeclass W { [${old}] void Old(S s); [contract(C, 2)] void New(); }`);
    const user = `#include "test.h"
      #if defined(____x_N_CIW2_INTERFACE_DEFINED__) != (N_C_VERSION > 0x10000)
      #error wrong version
      #endif
      void f(N::IW *w) { w->Old({}); }
      void g(N::E *) {}`;
    const dir = scratch({ ...compileOk(source, { emit: ['header'] }).files, 'user.cpp': user });
    gxx([...STRICT, '-DN_C_VERSION=0x10000', 'user.cpp'], dir);
    expect(() => gxx([...STRICT, 'user.cpp'], dir)).toThrow(
      /^(?!.*(?:#error|attributes ignored))[^\n]*\n.*user.cpp:5:.*Old.*is deprecated: a.*user.cpp:6:[^\n]*E. is deprecated/s,
    );
  });

  test("a system type that MinGW's header of its namespace lacks", () => {
    const system = metadataOf('namespace Windows.System { enum Rare { A }; }');
    const sources = {
      'test.idl': ns(
        'struct S { Windows.Foundation.IReference<Windows.System.Rare> R; Windows.Foundation.Rect Box; };',
      ),
      'x.winmd': system,
    };
    const { files } = compileOk(sources, { nsPrefix: 'always', references: ['x.winmd'], emit: ['header'] });
    const dir = scratch({ ...files, 'both.c': '#include <windows.foundation.h>\n#include "test.h"' });
    gcc([...STRICT, 'both.c', '-xc++', 'test.h'], dir);
  });

  test('files that import one another, with classic declarations between', () => {
    const sources = {
      'a.idl': `import "b.idl", "unknwn.idl";
        namespace A { enum Side { Left }; interface IA { B.Size M(B.IB b, B.Tone tone); } }
        [object, uuid(${guid(1)})] interface IInterop : IUnknown { HRESULT Window([out] HWND *window); }`,
      'b.idl':
        'import "a.idl"; namespace B { enum Tone { Low }; struct Size { Int32 W; }; interface IB { IVector<A.IA> M(A.Side side); } }',
    };
    const headers = ['a.idl', 'b.idl'].map((name) => compileOk({ [name]: '', ...sources }, { emit: ['header'] }).files);
    const dir = scratch(
      Object.assign({ 'user.c': '#include "a.h"\nIInterop *p; __FIVector_1_A__CIA *q;' }, ...headers),
    );
    gxx([...STRICT, '-xc', 'user.c', '-xc++', 'user.c'], dir);
  });

  test('examples/winrt-component', () => {
    const dir = copyOf(join(ROOT, 'examples/winrt-component'));
    const readme = readFileSync(join(dir, 'README.md'), 'utf8');
    const outputs = /```sh\n(.*?)\n```/s
      .exec(readme)[1]
      .split('\n')
      .map((line) => {
        const [program, ...args] = line.replaceAll("'", '').split(' ');
        if (program === 'midlc') return generate(args, dir);
        return program === 'wine' ? wine(args[0], args.slice(1), dir) : run(program, args, { cwd: dir });
      });
    expect(outputs.at(-1)).toBe('1.5 litres are boiling.\n');
  });
});

test('a cpp_quote keeps its place between the types', () => {
  const { header } = compileOk(ns('enum A { X }; cpp_quote("/* between */") enum B { Y };'));
  expect(header).toMatch(/A_X.*between.*B_Y/s);
});

test("widl's pragma and short names", () => {
  const source = `#pragma winrt ns_prefix\n${ns(`[uuid(${guid(1)})] interface IPen : IInspectable { HRESULT Fill([in] UINT32 n, [in] BYTE *ink); }`)}`;
  const { header } = compileOk(source, { dialect: 'widl', emit: ['header'] });
  expect(header).toMatch(/#ifdef WIDL_using_N\n.*#define IPen_Fill __x_ABI_CN_CIPen_Fill/s);
});

test('the registration script has the classes that can be activated', () => {
  const source = ns(
    'runtimeclass Made { Made(); } runtimeclass Given { void M(); } runtimeclass Tools { static void M(); }',
  );
  const { registration } = compileOk(source, { emit: ['registration'] });
  expect(registration.replace(/\s+/g, ' ')).toBe(
    'HKLM { NoRemove Software { NoRemove Microsoft { NoRemove WindowsRuntime { NoRemove ActivatableClassId { ' +
      "ForceRemove N.Made { val 'DllPath' = s '%MODULE%' } ForceRemove N.Tools { val 'DllPath' = s '%MODULE%' } } } } } } ",
  );
});

test('for a header, widl takes a version that the contract does not have yet', () => {
  const source = ns('[contractversion(1)] apicontract C {}; [contract(C, 2)] enum E { A };');
  const codes = (emit) => compile(source, { dialect: 'widl', emit: [emit] }).codes;
  expect([codes('header'), codes('winmd')]).toEqual([[], [7621]]);
});
