/** What Microsoft's pages say of the switches, where stubs depend on it. */
import { describe, expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments';
import { nodeHost } from '../../src/cli/node-host';
import { compile, compileOk, guid } from '../support/compile';
import { com, rpc } from './formats';
import { rpcSource } from './fragments';

const parse = (line) => parseArguments([...line.split(' '), 'a.idl'], nodeHost);
const optionsOf = (line) => {
  const { ntVersion, robust, protocol, target } = parse(line).options({});
  return { ntVersion, robust, protocol, target };
};

test.each([
  ['/osf /app_config', []],
  ['/protocol all /osf', []],
  ['/osf /ms_ext', [2338]],
  ['/sal_local', [7050]],
  ['/sal_local /sal', []],
  ['/no_default_epv', [7050]],
  ['/no_default_epv /use_epv', []],
  ['/Oi1 /Oi2', []],
])('%s gives %j', (line, codes) => {
  expect(parse(line).diagnostics.all.map(({ message }) => message.code)).toEqual(codes);
});

describe('/target', () => {
  const PLAIN = 'void F([in] long n);';
  test.each([
    ['/robust /target NT40', '/robust', 50, PLAIN],
    ['/target NT40', '[range]', 50, 'void F([in, range(1, 2)] long n);'],
    ['/target NT40', '[message]', 50, `[message] ${PLAIN}`],
    ['/target NT40', '[async]', 50, PLAIN, '[async] F();'],
    ['/target NT40', '[notify]', 50, PLAIN, '[notify] F();'],
    ['/target NT40', 'serialization', 50, PLAIN, '[encode] F();'],
    ['/target NT40', 'serialization', 50, 'typedef long T;', 'typedef [decode] T;'],
    ['/target NT50 /protocol ndr64', '/protocol ndr64', 51, `${PLAIN} void G(void);`],
    ['/target NT50', '[force_allocate]', 51, 'void F([in] long *p);', 'F([force_allocate] p);'],
    ['/target NT51', '[range] on a string', 60, 'void F([in, string, range(1, 2)] char *s);'],
    ['/target NT62', '[system_handle]', 100, 'void F([in, system_handle(sh_file)] void *p);'],
  ])('%s cannot have %s', (line, feature, version, body, acf) => {
    const source = rpcSource(body, acf);
    expect(compile(source, optionsOf(line)).reports.map(({ message }) => message)).toEqual([
      `${feature} needs /target NT${version} or later`,
    ]);
    expect(compile(source, optionsOf(`${line} /target NT${version}`)).codes).toEqual([]);
  });

  test.each([
    ['NT50', false],
    ['NT51', true],
  ])('/protocol all for %s has NDR64: %s', (target, has) => {
    const { text } = rpc(PLAIN, optionsOf(`/x64 /protocol all /target ${target}`));
    expect(text.includes('_Ndr64ProcTable')).toBe(has);
  });

  test('NT40 gives the stubs of /no_robust, for a library of that age', () => {
    const body = 'void F([in] long n, [in, size_is(n)] byte *p);';
    const { text, headers, types } = rpc(body, optionsOf('/win32 /target NT40'));
    expect(rpc(body, optionsOf('/win32 /no_robust'))).toMatchObject({ headers, types });
    expect(text).toContain('0x20000 /* Ndr library version */');
  });

  test('NT60 serves arm64, as in Visual Studio', () => {
    expect(rpc(PLAIN, optionsOf('/arm64 /target NT60')).text).toContain('0x60001 /* Ndr library version */');
  });
});

describe('/osf', () => {
  test('takes the memory of every procedure from RpcSs, and needs no allocator of the application', () => {
    const { headers, text, server } = rpc('void F(void); void G([in, ptr] long *n);', { osf: true });
    expect(headers.map((header) => header.split(' ')[1])).toEqual(['4a', '4b']);
    expect(text + server).not.toContain('MIDL_user_');
  });

  test('binds by a [handle] type only in the first place', () => {
    const types = 'typedef [handle] long G; typedef [context_handle] void *C;';
    const body = `${types} void A([in] G g); void B([in] long n, [in] G g, [in] C c); void D([in] long n, [in] G g);`;
    const bindings = (osf) => rpc(body, { osf }, { acfAttrs: '' }).headers.map((it) => /BIND_\w+/.exec(it)[0]);
    expect(bindings(true)).toEqual(['BIND_GENERIC', 'BIND_CONTEXT', 'BIND_PRIMITIVE']);
    expect(bindings(false)).toEqual(['BIND_GENERIC', 'BIND_GENERIC', 'BIND_GENERIC']);
  });
});

describe('a calling convention that the interpreter lacks on win32', () => {
  test('a __fastcall server routine is called from C', () => {
    const serverFor = (target) => rpc('void __fastcall F([in] long n);', { target }).server;
    expect(serverFor('win32')).toMatch(/test_F_Thunk\(.*?\)\s*\{\s*F\(/);
    expect(serverFor('x64')).not.toContain('Thunk');
  });

  test('a __cdecl method has a proxy routine of its own', () => {
    const proxyFor = (target) => com('HRESULT __cdecl F([in] long n);', { target }).text;
    expect(proxyFor('win32')).toMatch(/HRESULT __cdecl ITest_F_Proxy\(.*->lpVtbl->F\(.*\( void \* \)ITest_F_Proxy/s);
    expect(proxyFor('x64')).not.toContain('ITest_F_Proxy');
  });

  test('a __fastcall method is refused', () => {
    const source = `import "unknwn.idl"; [object, uuid(${guid(1)})] interface I : IUnknown { HRESULT __fastcall F(void); }`;
    expect(['win32', 'x64'].map((target) => compile(source, { target }).codes)).toEqual([[7201], []]);
  });
});

test('/proxy gives a file of local interfaces an empty proxy file, as midl.exe does', () => {
  const local = `[object, local, uuid(${guid(1)})] interface I : IUnknown { HRESULT F(void); }`;
  const kinds = (body, options) => {
    const { proxy, dlldata } = compileOk(`import "unknwn.idl"; ${body}`, options);
    return [proxy?.includes('test_ProxyFileInfo'), dlldata?.includes('REFERENCE_PROXY_FILE( test )')];
  };
  const outputNames = { proxy: 'p.c' };
  expect(kinds(local, { outputNames })).toEqual([true, true]);
  expect(kinds(local, { outputNames, target: 'win32', protocol: 'ndr64' })).toEqual([true, true]);
  expect(kinds(local, {})).toEqual([undefined, undefined]);
  expect(kinds(`[uuid(${guid(2)})] library L { ${local} }`, { outputNames })).toEqual([undefined, undefined]);
});

test('the ACF of an input without a folder is sought as its imports are', () => {
  const { 'test.idl': idl, 'test.acf': acf } = rpcSource('void F(void);');
  expect(compileOk({ 'test.idl': idl, 'inc/test.acf': acf }, { includeDirs: ['inc'] }).header).toContain(
    'extern handle_t h;',
  );
});
