/** Writes the code cache after a warm-up run, so that it holds every function that an ordinary compile needs. */
import { accessSync, constants, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Bundle, cachePath, load, loadPart } from './launch';
import { WINRT_WARM_UP } from './warm-up-winrt';
import { writeFiles } from './write-files';

const IMPORTED = `
import "unknwn.idl";
#pragma pack(push, 4)
typedef struct Far { long n; unsigned int bit : 1; } Far;
#pragma pack(pop)
enum Kind { First };
[object, local, uuid(00000009-1111-2222-3333-444444444444)] interface IFar : IUnknown { long Count([in] Far *item); }
[uuid(0000000a-1111-2222-3333-444444444444)] library FarLib { importlib("stdole2.tlb"); }
`;

const WARM_UP = `
import "oaidl.idl";
import "ocidl.idl", "imported.idl";
#include <olectl.h>
#define ID(n) id(DISPID_VALUE + n)
#define DISPID_FIRST (0x10 + 1)
#define METHODS [id(DISPID_FIRST), propget] long Count();
#ifndef ID
#undef ID
#endif
#define LATER 1
#define LATER 2
#if defined(__midl) && (__midl > 500 || !LATER)
cpp_quote("/* text */")
#endif
typedef [v1_enum, uuid(00000001-1111-2222-3333-444444444444)] enum Mode { Off, On = 1 << 2 } Mode;
typedef struct Item { long count; [size_is(count)] double *values; [string] wchar_t *name; short tag[4]; } Item;
typedef [switch_type(long)] union Choice { [case(1)] long number; [default]; } Choice;
typedef long (__stdcall *Callback)(long n);
const long LIMIT = First + 10;
const short LEAST = (short)-1;
interface INear;
[object, local, uuid(0000000b-1111-2222-3333-444444444444)] interface INear : IFar { void Take([in] const Far *item); }
[object, uuid(00000002-1111-2222-3333-444444444444), pointer_default(unique)]
interface IPlain : IUnknown {
  HRESULT Put([in] Item *item, [in] long kind, [in, switch_is(kind)] Choice *choice);
  HRESULT Get([in] REFIID iid, [out, iid_is(iid)] void **object);
  [local] HRESULT Next([out] long *n);
  [call_as(Next)] HRESULT RemoteNext([out] long *n);
}
[object, dual, nonextensible, uuid(00000003-1111-2222-3333-444444444444), helpstring("Text")]
interface IDual : IDispatch {
  [ID(1), propget] HRESULT Name([out, retval] BSTR *name);
  [ID(1), propput] HRESULT Name([in] BSTR name);
  [ID(2)] HRESULT Run([in] Mode mode, [in] IDispatch *peer, [in] SAFEARRAY(long) list, [in, defaultvalue(1)] long n,
                      [in, optional] VARIANT extra, [out, retval] VARIANT_BOOL *done);
}
[uuid(00000004-1111-2222-3333-444444444444), version(1.0)]
interface Remote { long Add([in] handle_t binding, [in, range(0, LIMIT)] long a, [in, out] Item *item); }
[uuid(00000005-1111-2222-3333-444444444444), version(1.0), helpstring("Text")]
library Warm {
  importlib("stdole2.tlb");
  typedef struct Point2 { long x; double y; } Point2;
  [uuid(00000006-1111-2222-3333-444444444444)]
  dispinterface Events { properties: [id(1)] long Level; methods: [id(2)] void Changed([in] BSTR name); METHODS }
  [uuid(00000008-1111-2222-3333-444444444444)] dispinterface Others { properties: methods: METHODS }
  [uuid(00000007-1111-2222-3333-444444444444)]
  coclass Thing { [default] interface IDual; [default, source] dispinterface Events; }
}
`;

export async function makeCache(bundle: Bundle): Promise<void> {
  accessSync(__dirname, constants.W_OK);
  const { main } = load(bundle);
  const dir = mkdtempSync(join(tmpdir(), 'midlc-'));
  try {
    const [input, log] = [join(dir, 'warm.idl'), join(dir, 'log')];
    writeFileSync(input, bundle === 'cli' ? WARM_UP : WINRT_WARM_UP);
    // An import from disk is skimmed, and parsed on demand.
    writeFileSync(join(dir, 'imported.idl'), IMPORTED);
    const common = ['/nologo', '/no_def_idir', '/D', 'WARM', '/I', dir, '/env', 'x64', '/out', dir, input];
    // The first shows any message in a file; the second has none to print, as most runs.
    const status =
      (await main.midlc([...common, '/o', log])) || (await main.midlc([...common, '/W0', '--emit', 'header']));
    if (status !== 0 || !main.isAllPrinted()) throw new Error('the warm-up file does not compile');
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
  const parts = readdirSync(__dirname).flatMap(
    (name) => new RegExp(`^(${bundle}(?:\\..+)?)\\.js$`).exec(name)?.[1] ?? [],
  );
  writeFiles(parts.map((part) => ({ path: cachePath(part), content: loadPart(part).script.createCachedData() })));
}
