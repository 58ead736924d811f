/** Procedure headers, parameter descriptors, and the tables around them. */
import { describe, expect, test } from 'vitest';
import { compileOk, guid } from '../support/compile';
import { com, formats, rpc } from './formats';

const win32 = { target: 'win32' };
const squeeze = (text) => text.replace(/\s+/g, ' ');

describe('the stack', () => {
  const types = 'typedef struct { long a, b, c; } Twelve; typedef struct { hyper a, b, c; } Big;';
  const method = 'HRESULT F([in] float a, [in] Twelve b, [in] double c, [in] Big d);';

  test.each(['win32', 'x64', 'arm64'])('on %s', (target) => {
    const { headers, params } = com(method, { target }, types);
    expect([...headers, ...params].join('\n')).toBe(
      {
        win32: `AUTO_HANDLE 6c 0 3 38 5c 8 44 5 8 1 0 0 0
48 4 FLOAT 0
8a 8 @2
48 14 DOUBLE 0
8a 1c @10
70 34 LONG 0`,
        x64: `AUTO_HANDLE 6c 0 3 30 84 8 44 5 a 81 0 0 0 84
48 8 FLOAT 0
10a 10 @6
48 18 DOUBLE 0
10a 20 @18
70 28 LONG 0`,
        arm64: `AUTO_HANDLE 6c 0 3 38 70 8 44 5 12 81 0 0 0 6 6 80 88 81 82 89 83 0
48 8 FLOAT 0
8a 10 @2
48 20 DOUBLE 0
10a 28 @14
70 30 LONG 0`,
      }[target],
    );
  });

  test("arm64's registers run out, and a run of stack slots is counted", () => {
    const params = (count) => Array.from({ length: count }, (_, n) => `[in] long p${n}`).join(', ');
    expect(com(`HRESULT F(${params(9)});`, { target: 'arm64' }).headers[0]).toMatch(
      / a a 80 81 82 83 84 85 86 87 f8 f8 0$/,
    );
    expect(com(`HRESULT F(${params(12)});`, { target: 'arm64' }).headers[0]).toMatch(
      / d c 80 81 82 83 84 85 86 87 9d f8 5 0 0$/,
    );
  });

  test('a result too wide for a register is a last [out] parameter', () => {
    expect(rpc('hyper F(void);').params).toEqual(['70 0 HYPER 0']);
    expect(rpc('hyper F(void);', win32).params).toEqual(['2150 0 HYPER 0']);
  });

  test('the [v1_enum] of a typedef holds for its name and not for the tag, with a warning', () => {
    const body =
      'typedef [v1_enum] enum E { A } T; [v1_enum] enum W { B }; void F([in] T t, [in] enum E e, [in] enum W w);';
    expect(rpc(body).params).toEqual(['48 0 ENUM32 0', '48 8 ENUM16 0', '48 10 ENUM32 0']);
    const { reports } = compileOk(`[uuid(${guid(1)})] interface test { ${body} }`, { warningLevel: 2 });
    expect(reports.filter(({ code }) => code === 7211).map(({ message }) => message[1])).toEqual(['e']);
  });

  test('each row of a fixed array has its own allowance in the buffer', () => {
    expect(rpc('long F([out] char names[100][50]);').text).toContain('Server buffer = 6608');
  });

  test('an interface pointer that comes in gets room on the server', () => {
    const { params } = com('HRESULT F([in, out] IUnknown **a, [out] IUnknown **b);');
    expect(params.map((param) => param.split(' ')[0])).toEqual(['201b', '13', '70']);
  });

  test('what the buffer cannot stand for gets room on the server', () => {
    const { params } = rpc(
      'typedef enum { A } E; void F([in] E *e, [in, out] __int3264 *n, [in, out] long *l, [out] long **p, [out] __int3264 *o);',
    );
    expect(params).toEqual(['2008 0 @2', '2018 8 @6', '158 10 LONG 0', '2012 18 @14', '2150 20 INT3264 0']);
  });
});

describe('handles', () => {
  test('a procedure without one gets IDL_handle, unless the ACF names another kind', () => {
    const added = rpc('void F([in] long n);', win32, { acfAttrs: '' });
    expect(squeeze(added.header)).toContain('void F( /* [in] */ handle_t IDL_handle, /* [in] */ LONG n);');
    expect(added.headers[0]).toMatch(/^0 48 0 0 8 BIND_PRIMITIVE 0 0 /);
    expect(rpc('void F(void);', win32, { acfAttrs: 'auto_handle' }).headers[0]).toMatch(/^AUTO_HANDLE /);
    expect(rpc('void F(void);', win32, { acf: '[explicit_handle] F();' }).headers[0]).toContain('BIND_PRIMITIVE 0 0');
  });

  test('generic ones, explicit and implicit', () => {
    const { headers, text } = rpc(
      'typedef [handle] short A; typedef [handle] long B; void F([in] long n, [in] A *a); void G(void);',
      win32,
      { acfAttrs: 'implicit_handle(B b)' },
    );
    expect(headers[0]).toContain('BIND_GENERIC 82 4 1 PAD');
    expect(headers[1]).toMatch(/^BIND_GENERIC /);
    expect(squeeze(text)).toContain('test__GenericBindingInfo = { &b, sizeof( b ), ( GENERIC_BINDING_ROUTINE )B_bind');
  });

  test('context handles carry their direction, strictness, serialization and order', () => {
    const { headers, types, server } = rpc(
      'typedef [context_handle] void *C; void F([in, out] C *a, [in, out] C *b, [in, context_handle] void *c);',
      win32,
      {
        acfAttrs: 'strict_context_handle',
        acf: 'typedef [context_handle_noserialize] C; F([context_handle_serialize] b);',
      },
    );
    expect(headers[0]).toContain('BIND_CONTEXT ec 0 0 0 ');
    expect(types).toBe('RP:4 @6 BIND_CONTEXT ed 0 0 RP:4 @14 BIND_CONTEXT ea 0 1 BIND_CONTEXT 49 1 2');
    expect(squeeze(server)).toContain('RundownRoutines[] = { ( NDR_RUNDOWN )C_rundown, 0 };');
  });
});

describe('attributes', () => {
  test.each([
    ['idempotent', '1'],
    ['broadcast', '2'],
    ['maybe', '4'],
    ['message', '1000000'],
  ])('[%s] is an RPC flag', (attr, flags) => {
    expect(rpc(`[${attr}] void F([in] long n);`).headers[0]).toMatch(`BIND_PRIMITIVE 48 ${flags} 0 `);
  });

  test('callbacks are numbered apart, and local procedures not at all', () => {
    const { headers } = rpc('void A(void); [callback] void B(void); [local] void C(void); void D([in] long n);');
    expect(headers.map((header) => header.split(' ').slice(0, 4).join(' '))).toEqual([
      'BIND_PRIMITIVE 48 0 0',
      'CALLBACK_HANDLE 48 0 0',
      'BIND_PRIMITIVE 48 0 1',
    ]);
  });

  test('a status parameter that only the ACF has takes stack but is not sent', () => {
    const { headers, params, text } = rpc('error_status_t F([in] long n); void G(void);', win32, {
      acf: '[fault_status] F([comm_status] status);',
    });
    expect(headers[0]).toMatch(/^BIND_PRIMITIVE 68 0 0 c /);
    expect(params).toEqual(['48 0 LONG 0', '70 8 ERROR_STATUS_T 0']);
    expect(squeeze(text)).toContain('{ { 4, -1 } /* F */, { -2, -2 } /* G */ };');
  });

  test('code overrides nocode', () => {
    const { text } = rpc('void F(void); void G(void);', {}, { acfAttrs: 'auto_handle, nocode', acf: '[code] G();' });
    expect(text.match(/^void \w+/gm)).toEqual(['void G']);
  });

  test('async, notify, enable_allocate, force_allocate and partial_ignore', () => {
    const acf = '[async] F(); [notify] G(); [notify_flag, enable_allocate] H([force_allocate] a);';
    const { headers, params } = rpc(
      'void F([in] long n); void G(void); void H([in] long *a, [in, out, unique, partial_ignore] long *b);',
      win32,
      { acf },
    );
    expect(headers).toEqual([
      'BIND_PRIMITIVE 48 0 0 8 8 0 c0 1 8 1 0 0 0',
      'BIND_PRIMITIVE 48 0 1 0 0 0 40 0 8 9 0 0 0',
      'BIND_PRIMITIVE 4a 0 2 8 44 1c 40 2 8 11 0 0 1',
    ]);
    expect(params).toEqual(['48 4 LONG 0', '110a 0 @6', '81a 4 @12']);
  });

  test('pipes', () => {
    const { headers, params, types } = rpc('typedef pipe short P; void F([in] P a, [out] P *b);', win32);
    expect(headers).toEqual(['BIND_PRIMITIVE 48 0 0 14 0 0 48 2 8 1 0 0 0']);
    expect(params).toEqual(['c 0 @4', '4114 10 @18']);
    expect(types).toBe('SHORT PAD PIPE 1 @2 2 2 RP:4 @18 SHORT PAD PIPE 1 @16 2 2');
  });

  test('the version is two integers', () => {
    expect(rpc('void F(void);', {}, { attrs: ', version(1.11)' }).server).toMatch(
      /\}\},\{1,11\}\}[\s\S]*test_v1_11_s_ifspec/,
    );
  });
});

describe('switches', () => {
  test('/no_robust leaves the extension out on win32 only', () => {
    expect(rpc('void F(void);', { ...win32, robust: false }).headers).toEqual(['BIND_PRIMITIVE 48 0 0 0 0 0 0 0']);
    expect(rpc('void F(void);', { robust: false }).headers).toEqual(['BIND_PRIMITIVE 48 0 0 0 0 0 40 0 a 0 0 0 0 0']);
  });

  test('/error and /target reach the stub descriptor', () => {
    const errorChecks = { allocation: false, boundsCheck: false, enum: false, ref: false, stubData: false };
    expect(rpc('void F(void);').text).toMatch(/1 \/\* -error bounds_check flag \*\/,\s+0x50002/);
    expect(rpc('void F(void);', { errorChecks, ntVersion: 61 }).text).toMatch(
      /0 \/\* -error bounds_check flag \*\/,\s+0x60001/,
    );
  });
});

describe('COM interfaces', () => {
  const object = (n, head, body = '', attrs = '') => `[object, uuid(${guid(n)})${attrs}] interface ${head} { ${body} }`;

  test('only those outside a library, and not local, get proxies', () => {
    const { files } = compileOk(`import "unknwn.idl"; ${object(1, 'IA : IUnknown', '', ', local')}
      [uuid(${guid(2)})] library L { ${object(3, 'IB : IUnknown', 'HRESULT F();')} }`);
    expect(Object.keys(files).sort()).toEqual(['test.h', 'test.tlb', 'test_i.c']);
  });

  test('the nearest imported base is delegated to, and a local method has no entry', () => {
    const { proxy } = compileOk(
      `import "oaidl.idl"; ${object(1, 'IA : IDispatch', 'HRESULT F(); [local] HRESULT G();')} ${object(2, 'IB : IA', 'HRESULT H();')}`,
    );
    const none = '(unsigned short) -1';
    expect(squeeze(proxy)).toContain(`IB_FormatStringOffsetTable[] = { ${`${none}, `.repeat(4)}0, ${none}, 32 };`);
    expect(squeeze(proxy)).toContain('BaseIIDList[] = { &IID_IDispatch, &IID_IDispatch, 0 };');
  });

  test('the lists are in the order of the IIDs in memory', () => {
    const { proxy } = compileOk(
      `import "unknwn.idl"; ${object(0x0102, 'IA : IUnknown')} ${object(0x0201, 'IB : IUnknown')}`,
    );
    expect(squeeze(proxy)).toContain('InterfaceNamesList[] = { "IB", "IA", 0 };');
  });

  test("a Finish_ method finds its array's size on the stack of Begin_", () => {
    const method = 'HRESULT F([in] long x, [in] long n, [out, size_is(n)] byte *p);';
    const { proxy } = compileOk(
      `import "unknwn.idl"; ${object(1, 'IA : IUnknown', method, `, async_uuid(${guid(2)})`)}`,
      win32,
    );
    const { headers, params, types } = formats(proxy);
    expect(headers.slice(1)).toEqual([
      'AUTO_HANDLE 6c 0 3 10 10 8 64 3 8 1 0 0 0',
      'AUTO_HANDLE 6c 0 4 c 0 8 65 2 8 3 1 0 0',
    ]);
    expect(params).toContain('448 8 LONG 0');
    expect(types).toMatch(/CARRAY 0 1 28 0 8 3 BYTE END$/);
    expect(squeeze(proxy)).toContain('AsyncInterfaceTable[] = { &IID_AsyncIA, ( const IID * )(LONG_PTR) -1, 0 };');
  });
});
