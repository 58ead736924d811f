import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ownSamples } from '../../scripts/fuzz/samples';
import { attributeTable } from '../../src/model/attribute-table';
import { compile, guid } from '../support/compile';
import { com, rpc } from '../support/rules';

const marked = ({ sourceLine, column, length }) => sourceLine.slice(column - 1, column - 1 + length);

/** `«` and `»` stand around the text that the one error is about, and `_` where white space may. */
const MISTAKES = [
  'HRESULT F(_[in]_«Größe»_a);',
  'HRESULT F(_[in]_long_n,_[in,_size_is(n_+_«m»)]_long_*a);',
  'HRESULT F(_[in]_double_n,_[in,_size_is(«(n_*_2)_+_1»)]_long_*a);',
  'HRESULT F(_[in]_long_n,_[in,_size_is(«n_[_0_]»)]_long_*a);',
  'HRESULT F(_[in,_«odd»]_long_n);',
  'HRESULT F(_[in]_long_n,_[out]_long_«résultat»);',
  'const long N_=_«"a"_L"b"»;',
  'const long N_=_1_+_«M»;',
  'typedef long Row_[_«2_-_5»_];',
  "typedef long Row_[_«'a'_-_'z'»_];",
  'typedef [_uuid(«12345678-1234»)_] long T;',
  'typedef union U switch (long k) { case 1:_long a; case «0_+_1»:_short b; } U;',
  'typedef struct S { long a;_short_«a»; } S;',
];

test('a message marks the very text at fault, however it is spaced', () => {
  const blank = fc.constantFrom(' ', '  ', '\t', ' /* é😀 */ ');
  fc.assert(
    fc.property(
      fc.constantFrom(...MISTAKES),
      fc.infiniteStream(blank),
      fc.constantFrom('\n', '\r\n', '\r'),
      (text, blanks, eol) => {
        const spaced = text.replace(/(?<!size)_/g, () => blanks.next().value);
        const { reports } = compile(com(spaced.replace(/[«»]/g, '')).replaceAll('\n', eol));
        expect(reports.filter((it) => it.severity === 'error').map(marked)).toEqual([/«(.*)»/.exec(spaced)[1]]);
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

test('a message that starts with a name marks that name, or an attribute of it', () => {
  let named = 0;
  const sample = fc.constantFrom(...ownSamples.map(({ idl }) => idl));
  fc.assert(
    fc.property(sample, fc.nat(), fc.nat(), (idl, a, b) => {
      const words = [...idl.matchAll(/\b[A-Za-z]\w*/g)];
      const [old, other] = [words[a % words.length], words[b % words.length][0]];
      const source = idl.slice(0, old.index) + other + idl.slice(old.index + old[0].length);
      for (const report of compile(source, { warningLevel: 4 }).reports) {
        const name = /^(?:unknown type |parameter |field |method |interface |type )?'(\w+)'/.exec(report.message)?.[1];
        if (!name || report.file !== 'test.idl' || report.notes.some((it) => it.kind === 'macro')) continue;
        const text = marked(report);
        if (!attributeTable().has(text) && !report.message.includes(`'${text}'`))
          expect(text, report.message).toContain(name);
        named++;
      }
    }),
    { seed: 1, numRuns: 200 },
  );
  expect(named).toBeGreaterThan(100);
});

test('under /osf each [retval] is reported at the attribute', () => {
  const call = (name) => `void ${name}([in] handle_t h, [out, retval] long *n);`;
  const { reports } = compile(rpc(`${call('F')}\n${call('G')}`), { osf: true });
  expect(reports.filter((it) => it.message.includes('retval')).map(marked)).toEqual(['retval', 'retval']);
});

test("a back end's error shows beside a rule's, unless it may follow from that", () => {
  const errors = (body) =>
    compile(`[uuid(${guid(1)})] interface Pump { ${body} }`).reports.flatMap((it) =>
      it.severity === 'error' ? `${it.code} ${marked(it)}` : [],
    );
  const [broken, refused] = [
    'void F([in] handle_t h, [out] long a);',
    'void G([in] handle_t h, [in, range(0, 9)] hyper b);',
  ];
  expect(errors(broken + refused)).toEqual([...errors(broken), ...errors(refused)]);
  expect(errors(refused)).toEqual(['7201 b']);
  expect(errors('typedef [odd] hyper H; void G([in] handle_t h, [in, range(0, 9)] H b);')).toHaveLength(1);
});
