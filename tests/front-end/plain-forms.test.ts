import fc from 'fast-check';
import { expect, test } from 'vitest';
import { outputKinds } from '../../src/options';
import { compile, guid } from '../support/compile';

// `@` becomes a modifier without effect, and `~` a stray comma. Either sends a declaration through the whole grammar.
const type = fc.constantFrom('long', 'unsigned', 'char', 'double', 'void', 'BSTR', 'VARIANT', 'IUnknown', 'Point');
const direction = fc.constantFrom('', '[in~]', '[out~]', '[in, out~]', '[out, retval~]', '[in, unique]', '[in~][out]');
const stars = fc.constantFrom('', '*', '*', '**');
const params = fc
  .array(fc.tuple(direction, type, stars), { maxLength: 3 })
  .map((list) => list.map((parts, i) => `${parts[0]} @ ${parts[1]} ${parts[2]} p${i}`).join(', '));
const methods = fc
  .array(fc.tuple(fc.constantFrom('HRESULT', 'HRESULT', 'long', 'void *'), params), { minLength: 1, maxLength: 2 })
  .map((list) => list.map(([returns, params], i) => `[id(${i})] @ ${returns} M${i}(${params});`).join('\n'));

function outcome(body, modifier, comma) {
  const source = `import "oaidl.idl"; typedef struct Point { long x; } Point;
    [object, uuid(${guid(1)})] interface I : IUnknown {\n${body.replaceAll('@', modifier).replaceAll('~', comma)}\n}
    [uuid(${guid(2)})] library L { importlib("stdole2.tlb"); interface I; }`;
  const { ok, files, reports } = compile(source, { emit: outputKinds, warningLevel: 4 });
  return { ok, files, reports: reports.map(({ code, line, column, message }) => [code, line, column, message]) };
}

test('plain parameters and methods give the outputs and the messages of the whole grammar', () => {
  let compiled = 0;
  fc.assert(
    fc.property(methods, (body) => {
      const plain = outcome(body, '     ', ' ');
      expect(plain).toEqual(outcome(body, '__w64', ','));
      if (plain.ok) compiled++;
    }),
    { seed: 1, numRuns: 200 },
  );
  expect(compiled).toBeGreaterThan(30);
});

test('a message about a shared direction names its parameter', () => {
  const source = `[uuid(${guid(1)})] interface I {\nvoid F([in] handle_t h,\n[out, retval] long *n); }`;
  const { reports } = compile(source, { osf: true });
  expect(reports.filter((it) => it.message.includes('retval')).map((it) => it.line)).toEqual([3]);
});
