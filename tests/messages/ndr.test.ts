import { expect, test } from 'vitest';
import { ndrMessages } from '../../src/diagnostics/messages/ndr';
import { compile, guid } from '../support/compile';

const rpc = (body) => `[uuid(${guid(1)})] interface Pump {\n${body}\n}`;
const many = (count, make, separator = ' ') => Array.from({ length: count }, (_, n) => make(n)).join(separator);

/** For each message, the arguments of a `compile` that gives it. */
const cases = {
  recordTooBig: [rpc('typedef struct { byte a[70000]; } S; void F([in] S *s);')],
  formatStringTooBig: [rpc(many(2100, (n) => `void F${n}([in] long n);`))],
  stackTooBig: [rpc('typedef struct { byte a[40000]; } S; void F([in] S a, [in] S b);'), { target: 'win32' }],
  elementTooBig: [rpc('typedef byte Row[70000]; void F([in] Row rows[2]);')],
  cannotMarshal: [rpc('typedef struct { float x, y; } S; void F([in] S s);'), { target: 'arm64' }],
  badCorrelation: [rpc('void F([in] long i, [in] long n[2], [in, size_is(n[i])] byte *p);')],
  tooManyForStubs: [rpc(`void F(${many(256, (n) => `[in] long p${n}`, ', ')});`)],
  needsNewerTarget: [rpc('void F([in, string, range(0, 9)] char *s);'), { ntVersion: 51 }],
  outerBoundOnly: [rpc('void F([in] long n, [in, size_is(n)] long a[][3]);')],
  ndr20Alone: [rpc('[idempotent] void F([in] handle_t h);'), { protocol: 'all', warningLevel: 2 }],
  noNdr64: [rpc('[idempotent] void F(void);'), { protocol: 'ndr64' }],
  noEffect: [rpc('typedef struct { long x; } S; void F([in, range(1, 9)] S *s);')],
  harmlessNoEffect: [
    `[uuid(${guid(1)}), pointer_default(unique)] interface Pump {\ntypedef [wire_marshal(long)] void *W; void F([in] handle_t h, [in, unique] W w); }`,
    { warningLevel: 3 },
  ],
  narrowEnumTag: [
    rpc('typedef [v1_enum] enum E { A } T; void F([in] handle_t h, [in] enum E e);'),
    { warningLevel: 2 },
  ],
  ndr64OnWin32: [`\n${rpc('void F(void);')}`, { protocol: 'ndr64', target: 'win32' }],
};

test.each(Object.entries(ndrMessages))('%s', (id, message) => {
  const [source, options] = cases[id];
  const { reports, ok } = compile(source, options);
  expect(reports.map(({ code, line }) => ({ code, line }))).toEqual([{ code: message.code, line: 2 }]);
  expect(ok).toBe(message.level !== 'error');
});

test('a relative offset that outgrows 16 bits is an error at the procedure that needs it', () => {
  const filler = many(1700, (n) => `typedef struct { byte a[${n + 2}]; long b; } S${n}; void F${n}([in] S${n} *s);`);
  const { reports } = compile(
    rpc(`typedef struct { short x; } T; void First([in] T *t); ${filler}\nvoid Last([in, unique] T *t);`),
  );
  expect(reports.map(({ code, line }) => ({ code, line }))).toEqual([
    { code: ndrMessages.formatStringTooBig.code, line: 3 },
  ]);
});

test('a chain of types too long to describe is an error, not a crash', () => {
  const chain = many(3000, (n) => `typedef struct { S${n} *next; } S${n + 1};`);
  expect(compile(rpc(`typedef long S0; ${chain} void F([in] S3000 *s);`)).ok).toBe(false);
});
