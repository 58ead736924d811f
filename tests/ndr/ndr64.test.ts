/** The expected forms are those that midl.exe writes for declarations of the same shapes. */
import { describe, expect, test } from 'vitest';
import { compile, compileOk, guid } from '../support/compile';
import { procedure, procedures, rpcSource } from './fragments';

const variable = (flags, type, offset) => `{${flags} {VAR ${type} 0 ${offset}}}`;
const member = (name) => `{${name} 0 0 0}`;
const typeOf = (declarations, param, options) => procedure(`${declarations} void F(${param});`, options).types.at(-1);
const object = (n, name, body, base = 'IUnknown', attrs = '') =>
  `[object, uuid(${guid(n)}) ${attrs}] interface ${name} : ${base} { ${body} }`;
const proxy = (text, options) => compileOk(`import "oaidl.idl"; ${text}`, { protocol: 'all', ...options });

describe('a procedure', () => {
  test('has its sizes, its floating-point mask and the flags of its parameters', () => {
    const { header, flags, types } = procedure(
      'typedef enum { A } E; long F([in] E e, [in] double d, [out] hyper *o, [in, out] short *s, [out] long **p);',
    );
    expect(header).toBe('80042 48 54 134 0 8 6 0');
    expect(flags).toBe('xc8 xc8 x8150 x158 x8012 xf0');
    expect(types).toEqual(['INT32', 'FLOAT64', 'INT64', 'INT16', '{RP 20 0 {UP 8 0 INT32}}', 'INT32']);
  });

  test('is bound by a context handle or a generic one', () => {
    const context = procedure('typedef [context_handle] void *C; void F([in] long n, [in, out] C *c);');
    expect(context).toMatchObject({ header: '1000040 16 68 60 0 0 2 8', binding: 'BIND_CONTEXT 224 8 0 0' });
    expect(context.types[1]).toBe('{BIND_CONTEXT 225 0 0}');
    expect(procedure('typedef [handle] char *G; void F([in] G g);').binding).toBe('BIND_GENERIC 0 0 0 8');
  });

  test('lists its registers on arm64', () => {
    expect(procedure('void F([in] long a, [in] long b);', { target: 'arm64' }).body).toMatch(/\{2 2 \{128 129\}\}\}$/);
  });
});

describe('a struct', () => {
  test('with pointers is a block, and its inner structs are written out', () => {
    const types = 'typedef struct { long n, m; [size_is(m)] byte *p; } I; typedef struct { hyper h; I i; } S;';
    const array = `{{CONF_ARRAY 0 x0 0 1 ${variable(1, 'INT32', 12)}} {1 INT8}}`;
    expect(typeOf(types, '[in] S *s')).toBe(`{{PSTRUCT 7 x1 0 24} {{NO_REPEAT 0 0 0} {16 0} {UP 32 0 ${array}} END}}`);
  });

  test('with a gap is taken apart, unless the target is older than Vista', () => {
    const types = 'typedef struct S { short s; struct S *next; } S;';
    const members = [member('INT16'), '{STRUCTPADN 0 6 0}', member('POINTER'), member('END')].join(' ');
    expect(typeOf(types, '[in] S *s')).toBe(`{{FORCED_BOGUS_STRUCT 7 x3 0 16 0 0 {{UP 0 0 ^}}} {${members}}}`);
    expect(typeOf(types, '[in] S *s', { ntVersion: 51 })).toMatch(/^\{\{PSTRUCT 7 x1 0 16\}/);
  });

  test('with padding only at its end is a block', () => {
    expect(typeOf('typedef struct { hyper h; long n; } S;', '[in] S *s')).toBe('{{STRUCT 7 x0 0 16}}');
  });

  test('that is complex has its first members as a region', () => {
    const types = 'typedef struct { long a, b; [string] wchar_t name[4]; } S;';
    const members = `{STRUCT 3 8 0} {EMBEDDED_COMPLEX 0 0 {{WCHAR_STRING x0 2} 8}} ${member('END')}`;
    expect(typeOf(types, '[in] S *s')).toBe(`{{BOGUS_STRUCT 3 x2 0 16 0 0 0} {${members}}}`);
  });

  test('within another is aligned on the wire where the buffer may not be', () => {
    const types = 'typedef struct { long a, b; hyper c; } I; typedef struct { [string] char name[8]; I i; } S;';
    expect(typeOf(types, '[in] S *s')).toContain(`8}} {BUFFER_ALIGN 7 0 0} ${member('INT32')}`);
  });
});

test('a ranged char keeps its own type', () => {
  expect(typeOf('', '[in, range(3, 6)] char c')).toBe('{RANGE CHAR 0 3 6}');
});

test('a union has 64-bit labels', () => {
  const types = 'typedef [switch_type(short)] union { [case(-1)] long a; [case(2)] ; } U;';
  expect(typeOf(types, '[in] short k, [in, switch_is(k)] U *u')).toBe(
    `{{NON_ENCAPSULATED_UNION 3 0 INT16 4 ${variable(1, 'INT16', 0)} 0} {0 3 0 2} {-1 INT32 0} {2 0 0} 4294967295}`,
  );
});

test('an empty default arm is 0', () => {
  const types = 'typedef [switch_type(long)] union { [case(1)] long a; [default] ; } U;';
  expect(typeOf(types, '[in] long k, [in, switch_is(k)] U *u')).toMatch(/ \{0 3 0 1\} \{1 INT32 0\} 0\}$/);
});

test('an array of structs lists their pointers, which take their sizes from each element', () => {
  expect(typeOf('typedef struct { long *p; } S;', '[in] long n, [in, size_is(n)] S *s')).toContain(
    '{{VARIABLE_REPEAT {1 0} 0 8 0 1} {{0 0} {UP 8 0 INT32}} END}',
  );
});

test.each([
  ['5', '{1 {PAD 4 0} {CONST64 INT64 0 5}}'],
  ['n / 2', '{1 {OPER SLASH ZERO 0} {VAR UINT16 0 0} {CONST64 INT64 0 2}}'],
  ['*later', '{0 {OPER UNARY_INDIRECTION INT32 0} {VAR UINT64 0 16}}'],
  [
    '(n + 3) & ~3',
    '{1 {OPER AND ZERO 0} {OPER PLUS ZERO 0} {VAR UINT16 0 0} {PAD 4 0} {CONST64 INT64 0 3} {CONST64 INT64 0 -4}}',
  ],
])('size_is(%s) is tokens without a gap between them', (size, tokens) => {
  const { types } = procedure(`void F([in] unsigned short n, [in, size_is(${size})] byte *p, [in] long *later);`);
  expect(types[1]).toBe(`{{CONF_ARRAY 0 x0 0 1 ${tokens}} {1 INT8}}`);
});

// Not midl.exe's form, but the same value.
test.each([
  ['n - 4', '{1 {OPER PLUS ZERO 0} {VAR INT32 0 0} {CONST64 INT64 0 -4}}'],
  ['n - m', '{1 {OPER PLUS ZERO 0} {VAR INT32 0 0} {OPER STAR ZERO 0} {VAR INT32 0 8} {PAD 4 0} {CONST64 INT64 0 -1}}'],
])('size_is(%s) adds the negative', (size, tokens) => {
  const { types } = procedure(`void F([in] long n, [in] long m, [in, size_is(${size})] byte *p);`);
  expect(types[2]).toBe(`{{CONF_ARRAY 0 x0 0 1 ${tokens}} {1 INT8}}`);
});

describe('a proxy', () => {
  test('has interface pointers, and the 64-bit routines of the types that marshal themselves', () => {
    const result = proxy(object(1, 'IA', 'HRESULT F([in] REFIID i, [out, iid_is(i)] void **o, [out] BSTR *b);'));
    const [{ header, types }] = procedures(result.proxy);
    expect(header).toBe('4a0143 40 72 8 0 0 4 0');
    expect(types[1]).toBe(`{RP 16 0 {IP 0 0 {IP 0 0 ${variable(1, 'INT64', 8)}}}}`);
    expect(types[2]).toMatch(/^\{USER_MARSHAL 128 0 7 8 8 0 \{OP 0 0 \{\{CONF_STRUCT 3 x4 0 8 /);
    for (const text of [result.proxy, result.header]) expect(text).toContain('BSTR_UserMarshal64');
  });

  test('looks for NdrStubCall3 only where it delegates and has a method of its own', () => {
    expect(proxy(object(1, 'IA', 'HRESULT F();', 'IDispatch')).proxy).toContain('Object_StubCall');
    expect(proxy(object(1, 'IA', '', 'IDispatch')).proxy).not.toContain('Object_StubCall');
  });

  test('gives an interface without NDR64 a stub descriptor of its own', () => {
    const { proxy: text } = proxy(object(1, 'IA', 'HRESULT F();') + object(2, 'IB', '[input_sync] HRESULT G();'));
    expect(text.match(/\w+_Ndr64ProcTable(?=\[\])/g)).toEqual(['IA_Ndr64ProcTable']);
    expect(text).toMatch(/Object_StubDesc =[^;]*0x2000001 .*Object_Ndr20_StubDesc =[^;]*0x1 \/\* MIDL flag/s);
    expect(text).toMatch(/IB_ServerInfo =\s*\{\s*&Object_Ndr20_StubDesc/);
  });

  test.each([
    ['an asynchronous twin', object(1, 'IA', 'HRESULT F();', 'IUnknown', `, async_uuid(${guid(2)})`)],
    [
      'a [call_as] method that an interface without it inherits',
      object(1, 'IA', '[local] HRESULT F(); [call_as(F)] HRESULT G();') +
        object(2, 'IB', '[input_sync] HRESULT H();', 'IA'),
    ],
  ])('has no NDR64 for an interface with %s', (_, text) => {
    const { proxy: output, codes } = proxy(text, { warningLevel: 2 });
    expect(output).not.toContain('Ndr64');
    expect(codes).toEqual([7206, 7206]);
  });
});

describe('/protocol', () => {
  const source = rpcSource('typedef struct { short s; long n; } S; void F([in] S *s);');
  const formatStrings = (text) => /#define PROC_FORMAT.*?TypeFormatString =.*?\};/s.exec(text)?.[0];

  test('all adds NDR64, which the server prefers, and leaves NDR 2.0 as it is', () => {
    const { client, server } = compileOk(source, { protocol: 'all' });
    expect(formatStrings(client)).toBe(formatStrings(compileOk(source).client));
    expect(client).toMatch(/NdrClientCall3\(\s*\( PMIDL_STUBLESS_PROXY_INFO \)&test_ProxyInfo,\s*0,\s*0,\s*s \)/);
    expect(server).toMatch(/NdrServerCall2.*NdrServerCallAll.*&test_SyntaxInfo\[1\].TransferSyntax,\s*2,/s);
  });

  test('ndr64 leaves NDR 2.0 out', () => {
    const { client, server } = compileOk(source, { protocol: 'ndr64' });
    expect(client + server).not.toMatch(/FormatString|8a885d04/i);
    expect(server).toContain('NdrServerCallNdr64');
  });

  test('all changes nothing for win32', () => {
    expect(compileOk(source, { protocol: 'all', target: 'win32' }).files).toEqual(
      compileOk(source, { target: 'win32' }).files,
    );
  });

  test.each([
    [
      'a default arm that is not empty',
      'typedef union switch (long k) u { case 1: long a; default: short b; } U; void F([in] U *u);',
    ],
    ['[transmit_as]', 'typedef [transmit_as(long)] short T; void F([in] T t);'],
    ['[callback]', '[callback] void F(void); void G(void);'],
    ['[first_is]', 'void F([in] long n, [in, size_is(n), first_is(n)] long *p);'],
    ["'%' in a size or discriminant", 'void F([in] long n, [in, size_is(n % 3)] long *p);'],
    ['serialization', 'typedef struct { long n; } S;', 'typedef [encode] S;'],
  ])('all falls back for %s, and ndr64 refuses it', (form, body, acf) => {
    const all = compileOk(rpcSource(body, acf), { protocol: 'all', warningLevel: 2 });
    expect(all.client).toBe(compileOk(rpcSource(body, acf)).client);
    expect(all.reports.at(-1).message).toBe(`'test' gets NDR 2.0 alone: there is no NDR64 for ${form}`);
    expect(compile(rpcSource(body, acf), { protocol: 'ndr64' })).toMatchObject({ ok: false, codes: [7207] });
  });

  test('a type that failed in one interface is described anew for the next', () => {
    const types = 'typedef struct S { struct S *next; hyper n; } S; typedef [transmit_as(long)] short T;';
    const iface = (n, params) => `[uuid(${guid(n)})] interface i${n} { void F${n}([in] handle_t h, ${params}); }`;
    const { client } = compileOk(types + iface(1, '[in] S *s, [in] T t') + iface(2, '[in] S *s'), { protocol: 'all' });
    expect(procedures(client).map((it) => it.types)).toEqual([
      ['{{PSTRUCT 7 x1 0 16} {{NO_REPEAT 0 0 0} {0 0} {UP 0 0 ^} END}}'],
    ]);
  });
});

test('the gap at the end of a struct counts the room that a packed struct within it takes on the wire', () => {
  const inner = '#pragma pack(push, 1)\ntypedef struct { long a; char b; } Inner;\n#pragma pack(pop)\n';
  const aligns = (count) =>
    typeOf(`${inner} typedef struct { Inner i; char c[${count}]; } S;`, '[in] S *s').match(/BUFFER_ALIGN 3/g).length;
  expect([3, 4].map(aligns)).toEqual([2, 1]);
});
