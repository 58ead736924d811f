/** What Microsoft's pages say an attribute must, cannot or may only do, where stubs depend on it. */
import { describe, expect, test } from 'vitest';
import { compile, compileOk, guid } from '../support/compile';
import { com, rpc } from './formats';
import { rpcSource } from './fragments';

const PIPE = 'typedef pipe long P;';
const CONTEXT = 'typedef [context_handle] void *C;';
const OPEN = 'typedef struct { long n; [size_is(n)] long a[]; } Open;';
const pipeOf = (fields) => `typedef struct { ${fields} } E; typedef pipe E P; void F([in] P p);`;

/** The message, the IDL, and what its ACF has for the interface's members and for itself. */
const REFUSED = [
  [2097, 'double F(void);', '[comm_status] F();'],
  [2097, 'void F(void);', '[fault_status] F();'],
  [7201, 'void F([in] long n, [out, size_is(n)] error_status_t *s);', 'F([comm_status] s);'],
  [7201, 'typedef [transmit_as(short)] error_status_t E; E F(void);', '[fault_status] F();'],
  [7201, 'typedef error_status_t E; void F([out] E *s);', 'typedef [represent_as(short)] E; F([comm_status] s);'],
  [7201, 'typedef struct { [system_handle(sh_file)] void *p; } S;', 'typedef [encode] S;'],
  [7201, 'void F([in, system_handle(sh_file)] void *p);', '[encode] F();'],
  [7201, 'typedef short W; void F([in] W w);', 'typedef [user_marshal(unsigned long)] W;'],
  [2215, `${CONTEXT} [callback] void F([out] C *c); void G(void);`],
  [2215, `${CONTEXT} [callback] C F(void); void G(void);`],
  [7201, '[callback] void F(void); void G(void);', '', 'implicit_handle(handle_t h), async'],
  [7201, '[callback] void F(void); void G(void);', '[encode] F();'],
  [7201, 'void F(void);', '[encode, notify] F();'],
  [7201, `${CONTEXT} void F([in] handle_t s, [in] C c);`, '[encode] F();'],
  [2181, `${CONTEXT} void F([in, ptr] C *c);`],
  [2322, `${PIPE} void F([in, unique] P *p);`],
  [2322, `${PIPE} typedef [ptr] P *Q; void F([in] Q p);`],
  [2322, `${PIPE} [idempotent] void F([in] P p);`],
  [2322, `${PIPE} [callback] void F([in] P p); void G(void);`],
  [2322, `${PIPE} void F([in] P p);`, '', 'auto_handle'],
  [7201, pipeOf('enum { A } e;')],
  [7201, pipeOf('[range(0, 1)] long n;')],
  [7201, pipeOf('long x; struct { long a; char b; } inner; char c; hyper h;')],
  [7201, 'void F([in, out, unique, partial_ignore, string] char *s);'],
  [7201, `${OPEN} void F([in, out, unique, partial_ignore] Open *o);`],
  [7201, 'void F([in, out, unique, partial_ignore] long *n, [in, size_is(*n)] byte *p);'],
  [2086, 'typedef struct { long *p; } W; typedef [transmit_as(W)] long T; void F([in] T t);'],
  [2086, 'typedef struct { long *p; } W; void F([in] W *w);', 'typedef [represent_as(long)] W;'],
  [2200, 'typedef [handle] long G; void F([in] G g);', 'typedef [represent_as(short)] G;'],
  [2223, 'typedef [wire_marshal(long)] short W; typedef W *Q; void F([in] Q q);', 'typedef [allocate(dont_free)] Q;'],
  [7201, 'void F([in] long n, [out] long *p);', 'F([byte_count(n), force_allocate] p);'],
  [7201, 'void F([in, system_handle(sh_event)] long *p);'],
  [7202, 'void F([in, size_is(-1)] long *p);'],
  [7202, 'void F([in, max_is(0xffffffff)] long *p);'],
  [7202, 'void F([in] long n, [in, size_is(n % 0)] long *p);'],
  [7202, 'void F([in] long n, [in, size_is(n), length_is(-1)] long *p);'],
  [7202, 'void F([in, size_is(4), length_is(5)] long *p);'],
  [7202, 'void F([in, last_is(4)] long a[4]);'],
  [7202, 'void F([in, first_is(5)] long a[4]);'],
  [7202, 'void F([in, first_is(-1)] long a[4]);'],
  [7202, 'void F([in, first_is(2), length_is(3)] long a[4]);'],
  [7201, 'typedef [transmit_as(long)] void T; void F([in] T *t);'],
  [7201, 'typedef [wire_marshal(long)] long Row[2]; Row F(void);'],
];

test.each(REFUSED)('MIDL%i: %s %s', (code, body, acf, acfAttrs) => {
  const { reports } = compile(rpcSource(body, acf, acfAttrs));
  expect(reports.filter(({ severity }) => severity === 'error').map((it) => it.code)).toEqual([code]);
});

test.each(['first_is(2), length_is(2)', 'last_is(3)', 'last_is(-1)', 'first_is(4)'])(
  '[%s] lies within four elements',
  (bounds) => {
    expect(compile(rpcSource(`void F([in, ${bounds}] long a[4]);`)).codes).toEqual([]);
  },
);

test.each([
  ['range', 'typedef struct { long x; } S; void F([in, range(1, 9)] S *s);'],
  ['size_is', `${CONTEXT} void F([in] long n, [in, size_is(, n)] C *c);`],
  ['v1_enum', 'typedef [v1_enum] long L; void F([in] L l);'],
  ['ignore', 'typedef struct { [ignore] long a[2]; } S; void F([in] S *s);'],
])('a [%s] that comes to nothing is reported', (attribute, body) => {
  expect(compileOk(rpcSource(body)).reports.map(({ message }) => message)).toEqual([
    expect.stringContaining(`[${attribute}] has no effect`),
  ]);
});

describe('a pipe', () => {
  test.each([
    ['short a; long b;', 'PIPE 3 @6 8 8'],
    ['long a; short b;', 'PIPE 3 @6 8 6'],
  ])('of { %s } has both its sizes, for any target', (fields, expected) => {
    for (const ntVersion of [undefined, 60]) expect(rpc(pipeOf(fields), { ntVersion }).types).toContain(expected);
  });

  test.each([
    ['*Q, P, R', /\} ASYNC_P;.*\} P;\s*typedef P \*Q;\s*typedef P R;\s*typedef ASYNC_P ASYNC_R;.*ASYNC_P \*q/s],
    ['*Q, **R', /\} __MIDL_Q;\s*typedef __MIDL_Q \*Q;\s*typedef __MIDL_Q \*\*R;.*ASYNC___MIDL_Q \*q/s],
  ])('declared as %s keeps its pointers', (declarators, expected) => {
    const body = `typedef pipe long ${declarators}; void F([in] Q q);`;
    expect(rpc(body, {}, { acf: '[async] F();' }).header).toMatch(expected);
  });

  test('of an [async] call is asynchronous behind any typedef', () => {
    const body = 'typedef pipe long P, *Q; typedef P R; void F([in] Q q, [out] R *r);';
    expect(rpc(body, {}, { acf: '[async] F();' }).header).toMatch(/ASYNC_P \*q,.*ASYNC_P \*r/s);
  });
});

test('[force_allocate] holds from a type, a procedure or an interface', () => {
  const body = 'typedef hyper *Q; void F([out] Q q);';
  expect(rpc(body).params).toEqual(['2150 0 HYPER 0']);
  for (const where of [
    { acf: 'typedef [force_allocate] Q;' },
    { acf: '[force_allocate] F();' },
    { acfAttrs: 'auto_handle, force_allocate' },
  ]) {
    expect(rpc(body, {}, where)).toMatchObject({ params: ['1112 0 @6'], types: 'RP:0 @6 STRUCT 7 8 HYPER END' });
  }
});

test('each side has the tables of the callbacks that it makes or serves', () => {
  const acf = '[notify, comm_status] Back(); [notify] Forth();';
  const { text, server } = rpc('[callback] error_status_t Back(void); void Forth(void);', {}, { acf });
  expect(text).toMatch(/_NotifyRoutineTable\[\] =\s*\{\s*\( NDR_NOTIFY_ROUTINE \)Back_notify,\s*0\s*\}/);
  expect(server).toMatch(/_NotifyRoutineTable\[\] =\s*\{\s*0,\s*\( NDR_NOTIFY_ROUTINE \)Forth_notify\s*\}/);
  expect(server).toContain('{ -1, -2 } /* Back */');
});

test('a type with both [transmit_as] and [represent_as] has helpers of different names', () => {
  const body = 'typedef [transmit_as(long)] short T; void F([in] T t);';
  const helpers = rpc(body, {}, { acf: 'typedef [represent_as(double)] T;' }).text.match(/(?<=__RPC_USER )T_\w+/g);
  expect(new Set(helpers).size).toBe(8);
});

test('the routines of [user_marshal] with a base type have one name in the header and the stubs', () => {
  const { header, text } = rpc('typedef short W; void F([in] W w);', {}, { acf: 'typedef [user_marshal(long)] W;' });
  expect(header).toContain(' long_UserSize( ULONG *, ULONG, LONG * );');
  expect(text).toContain(')long_UserSize,');
});

test('[in, out] BSTR is passed by value, as midl.exe has it', () => {
  expect(com('HRESULT F([in, out] BSTR b);').params[0]).toMatch(/^9b 8 /);
  expect(com('HRESULT F([in, out] SAFEARRAY(long) b);').params[0]).toMatch(/^9b 8 /);
});

test('without /robust, a Finish_ method cannot take a size from Begin_', () => {
  const source = `import "unknwn.idl"; [object, uuid(${guid(1)}), async_uuid(${guid(2)})]
    interface IA : IUnknown { HRESULT F([in] long n, [out, size_is(n)] byte *p); }`;
  expect(compile(source, { robust: false }).codes).toEqual([7202]);
});

test('[notify] is reported where [async_uuid] makes calls without it', () => {
  const { reports } = compileOk({
    'test.idl': `import "unknwn.idl"; [object, uuid(${guid(1)}), async_uuid(${guid(2)})]
      interface IA : IUnknown { HRESULT F(void); }`,
    'test.acf': 'interface IA { [notify] F(); }',
  });
  expect(reports.map(({ message }) => message)).toEqual(['[notify] has no effect on the Begin_ and Finish_ methods']);
});
