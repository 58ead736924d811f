import { expect, test } from 'vitest';
import { compileOk, guid } from '../support/compile';
import { describeWith, gcc, scratch } from '../support/tools';

const header = (body, options = {}, attrs = '') =>
  compileOk(`import "oaidl.idl"; [object, uuid(${guid(1)}) ${attrs}] interface IA : IUnknown { ${body} }`, {
    sal: true,
    emit: ['header'],
    ...options,
  }).header;

/** As the SDK's headers have them. */
const CASES = [
  ['[in] long p', undefined],
  ['[in, range(0, 0xFF)] long p', 'in_range(0,0xff)'],
  ['[in] BSTR p', 'in'],
  ['[in] IUnknown *p', 'in_opt'],
  ['[in, unique] HWND p', 'in_opt'],
  ['[in, unique, string] LPCWSTR p', 'in_opt_string'],
  ['[in, out, unique] long *p', 'inout_opt'],
  ['[out] VARIANT *p', 'out'],
  ['[out] BSTR *p', 'deref_out_opt'],
  ['[in, out, unique] IUnknown **p', 'deref_opt_inout_opt'],
  ['[in, size_is(n)] BSTR *p', 'in_ecount_full(n)'],
  ['[in, out] byte p[8]', 'inout_ecount_full(8)'],
  ['[out, string, max_is(16)] char *p', 'out_ecount_full_string(( 16 + 1 ) )'],
  ['[out, size_is(n), length_is(*m)] IUnknown **p', 'out_ecount_part(n, *m)'],
  ['[out, size_is(, *m)] byte **p', 'deref_out_ecount_full_opt(*m)'],
];
const method = (param, name = 'F') => `HRESULT ${name}([in] long n, [out] long *m, ${param});`;

test.each(CASES)('%s', (param, expected) => {
  const line = header(method(param)).match(/^.*\bp\b.*= 0;$/m)[0];
  expect(/__RPC__(\w+(?:\(.*?\)(?= \w))?)/.exec(line)?.[1]).toBe(expected);
});

test('what is local has annotations only with /sal_local, and an annotation attribute wins', () => {
  const body = 'HRESULT F([out] long *a, [out, annotation("_Out_")] long *b);';
  expect(header(body)).toMatch(/__RPC__in IA \* This,\n.*__RPC__out LONG \*a,\n[^R]*_Out_\s+LONG \*b/);
  expect(header(body, {}, ', local')).not.toContain('__RPC__');
  expect(header(body, { salLocal: true }, ', local')).toContain('__RPC__out LONG *a');
  expect(header(body, { sal: false, salLocal: true })).not.toContain('__RPC__');
});

test('the halves of an asynchronous method have _xcount', () => {
  const text = header('HRESULT F([in] long n, [out, size_is(n)] byte *p);', {}, `, async_uuid(${guid(2)})`);
  expect(text).toMatch(/ F\( [^;]*__RPC__out_ecount_full\(n\) byte \*p/);
  expect(text).toMatch(/ Finish_F\( [^;]*__RPC__out_xcount_full\(n\) byte \*p/);
});

test('a function pointer has annotations, unless its interface is local', () => {
  const body = 'typedef HRESULT (*Notify)(void *data, long n);';
  expect(header(body)).toMatch(/__RPC__in void \*data,\s+LONG n/);
  expect(header(body, {}, ', local')).not.toContain('__RPC__');
});

describeWith(['gcc'], "MinGW's compiler", () => {
  test('takes every annotation', () => {
    const dir = scratch({ 'a.c': header(CASES.map(([param], index) => method(param, `F${index}`)).join('\n')) });
    expect(gcc(['-DWIN32_LEAN_AND_MEAN', '-Wall', '-Werror', '-fsyntax-only', 'a.c'], dir)).toBe('');
  });
});
