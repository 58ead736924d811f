/** What builds that use widl need of it: resources, registration, and C that compiles where widl's does. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile, compileOk, guid } from '../support/compile';
import { TOOLS } from '../support/environment';
import { describeWith, gcc, ROOT, run, scratch, spawn, wine } from '../support/tools';

const WIDL = { dialect: 'widl', char: 'ascii7', guidsInHeader: true };
const widl = (line, cwd) => run(process.execPath, [join(ROOT, 'bin/midlc-widl.js'), ...line.split(' ')], { cwd });

const SERVER = `import "oaidl.idl";
[object, uuid(${guid(1)})] interface IPing : IUnknown { HRESULT Ping([in] BSTR text); int Count(); }
[object, local, uuid(${guid(2)})] interface INear : IUnknown {}
[uuid(${guid(1)}), threading(both)] coclass PSFactoryBuffer { interface IPing; }
[uuid(${guid(3)}), helpstring("A pinger"), threading(apartment), progid("Demo.Pinger.1"), vi_progid("Demo.Pinger"), version(1.2)]
coclass Pinger { interface IPing; }
[uuid(${guid(4)}), version(2.1), lcid(0x409), helpstring("The first"), hidden] library One {
    importlib("stdole2.tlb");
    [object, dual, uuid(${guid(5)})] interface IBell : IDispatch { HRESULT Ring(); }
    [uuid(${guid(6)})] dispinterface DBell { properties: methods: }
    [uuid(${guid(7)}), threading(free), progid("Demo.Bell")] coclass Bell { interface IBell; }
    [uuid(${guid(8)})] coclass Quiet { interface IBell; }
}
[uuid(${guid(9)}), id(2)] library Two { enum Tone { Low }; }`;

describeWith(['widl', 'wineIdl', 'wineDlls'], 'beside widl', () => {
  test.each(['x_r.rgs', 'x_r.res', 'x_t.res'])('%s has the same scripts', (file) => {
    const line = `${file.endsWith('rgs') ? '-r ' : ''}-o ${file} -I${TOOLS.wineIdl.path} -L${TOOLS.wineDlls.path} x.idl`;
    const [ours, theirs] = [scratch({ 'x.idl': SERVER }), scratch({ 'x.idl': SERVER })];
    widl(line, ours);
    run('widl', line.split(' '), { cwd: theirs });
    const scripts = (dir) => readFileSync(join(dir, file), 'latin1').match(/HKCR\n[\s\S]*?\n}\n/g);
    expect(scripts(ours)).toHaveLength(file === 'x_t.res' ? 2 : 1);
    expect(scripts(ours)).toEqual(scripts(theirs));
  });
});

describeWith(['gcc', 'wine'], 'a resource file', () => {
  test('links into a program, where oleaut32 finds each library by its number', () => {
    const main = `#include <windows.h>
      #include <stdio.h>
      int main(void) {
        for (int i = 1; i <= 2; i++) {
          WCHAR path[MAX_PATH + 4];
          ITypeLib *library;
          BSTR name;
          wsprintfW(path + GetModuleFileNameW(NULL, path, MAX_PATH), L"\\\\%d", i);
          if (LoadTypeLibEx(path, REGKIND_NONE, &library)) return 1;
          library->lpVtbl->GetDocumentation(library, -1, &name, NULL, NULL, NULL);
          printf("%ls ", name);
        }
        printf("%d", FindResourceA(NULL, "x_t.res\\\\2", "WINE_REGISTRY") != NULL);
      }`;
    const dir = scratch({ 'x.idl': SERVER, 'main.c': main });
    widl('-o x_t.res x.idl', dir);
    run('x86_64-w64-mingw32-windres', ['x_t.res', '-O', 'coff', '-o', 'x.o'], { cwd: dir });
    gcc(['main.c', 'x.o', '-o', 'main.exe', '-loleaut32'], dir);
    expect(wine('main.exe', [], dir)).toBe('One Two 1');
  });
});

test('two libraries need a resource file, and a number each', () => {
  expect(compile(SERVER, { ...WIDL, emit: ['tlb'] }).codes).toEqual([2016]);
  const resources = (source) => compileOk(source, { ...WIDL, emit: ['tlb'], outputNames: { tlb: 'x.res' } }).tlb;
  expect(resources(SERVER.replace(', id(2)', ''))).toEqual(resources(SERVER));
  expect(
    compile(SERVER.replace('hidden', 'id(2)'), { ...WIDL, emit: ['tlb'], outputNames: { tlb: 'x.res' } }).codes,
  ).toEqual([7702]);
});

test('text stays text in a script', () => {
  const source = `[uuid(${guid(1)}), helpstring("it's 100%\\n}")] coclass C { interface IUnknown; }`;
  expect(compileOk(source, { ...WIDL, emit: ['registration'] }).registration).toContain("= s 'it''s 100%% }'\n");
});

test('each C file that is asked for is written, and a procedure gets no handle that it does not declare', () => {
  const { files, header } = compileOk('[version(1.0), local] interface T { void Idle(void); }', {
    ...WIDL,
    emit: ['header', 'iid', 'client', 'server'],
  });
  expect(Object.keys(files)).toEqual(['test.h', 'test_i.c', 'test_c.c', 'test_s.c']);
  expect(header).not.toContain('IDL_handle');
  expect(compileOk(`[uuid(${guid(1)})] interface T { void Idle(void); }`, WIDL).header).not.toContain('IDL_handle');
});

describeWith(['clang'], 'without Windows', () => {
  // What a native project such as vkd3d defines for itself.
  const PLATFORM = `#define COM_NO_WINDOWS_H
    #define COBJMACROS
    #define interface struct
    #define STDMETHODCALLTYPE
    #define BEGIN_INTERFACE
    #define END_INTERFACE
    #define CONST_VTBL const
    #define MIDL_INTERFACE(id) struct
    #define DEFINE_GUID(name, ...) extern int name
    #define __C89_NAMELESS
    #define __C89_NAMELESSUNIONNAME u
    typedef int LONG;
    typedef unsigned long long UINT64;
    #include "x.h"\n`;
  const IDL = `typedef struct Size { long wide; union { unsigned __int64 all; float part; }; } Size;
    [object, local, uuid(${guid(1)})] interface IRoot { Size Measure([annotation("_In_range_(0, 3)")] int level); }
    [object, local, uuid(${guid(2)})] interface IHeap : IRoot { void Clear(const float colour[2]); }`;
  const USE = `static Size *measure(IHeap *self, Size *result, int level) { result->u.all = level; return result; }
    const IHeapVtbl table = { measure };
    int wide(IHeap *heap) { IHeap_Clear(heap, (float[]){ 1, 2 }); return IHeap_Measure(heap, 1).wide; }`;

  test.each([
    ['c', `#define WIDL_C_INLINE_WRAPPERS\n${PLATFORM}${USE}`],
    ['c++', `${PLATFORM}struct Root : IRoot { Size Measure(int) override; };`],
    [
      'c++',
      `#define WIDL_EXPLICIT_AGGREGATE_RETURNS\n${PLATFORM}struct Root : IRoot { Size *Measure(Size *, int) override; };`,
    ],
  ])('the header compiles as %s: %#', (language, text) => {
    const cwd = scratch({ 'x.h': compileOk({ 'x.idl': IDL }, { ...WIDL, emit: ['header'] }).header, use: text });
    const args = ['--target=x86_64-linux-gnu', '-x', language, '-fsyntax-only', '-Werror', 'use'];
    expect(spawn('clang', args, { cwd })).toMatchObject({ status: 0, stderr: '' });
  });
});

describeWith(['gcc', 'wineIdl'], "with Wine's headers", () => {
  test('a proxy and its dlldata.c compile', () => {
    const { files } = compileOk({ 'x.idl': SERVER }, { ...WIDL, emit: ['header', 'proxy', 'dlldata'] });
    const includes = [TOOLS.wineIdl.path, `${TOOLS.wineIdl.path}/../msvcrt`].map((dir) => `-I${dir}`);
    expect(gcc(['-fsyntax-only', '-D__WINESRC__', '-D_UCRT', ...includes, 'x_p.c', 'dlldata.c'], scratch(files))).toBe(
      '',
    );
  });
});
