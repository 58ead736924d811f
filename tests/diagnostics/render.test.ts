import { expect, test } from 'vitest';
import { render } from '../../src/diagnostics/render';
import { compile } from '../support/compile';
import { midlc, scratch } from '../support/tools';

const chained = compile({
  'main.idl': '\nimport "types.idl";',
  'types.idl': '#include "inner.h"',
  'inner.h': '#define OUTER INNER\n#define INNER typedef lnog Count;\n\tOUTER',
}).reports;

test('pretty shows the line, the span, the fix, and the macros, includes and imports that led there', () => {
  expect(render(chained, 'pretty')).toBe(`inner.h:3:2: error MIDL2011: unknown type 'lnog'
    3 |     OUTER
      |     ^^^^^
      hint: did you mean 'long'?
inner.h:1:15: note: in macro 'OUTER'
    1 | #define OUTER INNER
      |               ^^^^^
inner.h:2:23: note: in macro 'INNER'
    2 | #define INNER typedef lnog Count;
      |                       ^^^^
types.idl:1:1: note: included here
main.idl:2:8: note: imported here

`);
});

test('msvc is one line for each report', () => {
  expect(render(chained, 'msvc')).toBe("inner.h(3) : error MIDL2011 : unknown type 'lnog' (did you mean 'long'?)\n");
  expect(render(compile('typedef long A;\ntypedef long A;').reports, 'msvc')).toBe(
    "test.idl(2) : error MIDL2003 : type 'A' is defined twice (the first is here: test.idl(1))\n",
  );
});

test('json has every field', () => {
  const [{ notes, ...report }] = JSON.parse(render(chained, 'json'));
  expect(report).toEqual({
    severity: 'error',
    code: 2011,
    message: "unknown type 'lnog'",
    file: 'inner.h',
    line: 3,
    column: 2,
    length: 5,
    sourceLine: '\tOUTER',
    hint: "did you mean 'long'?",
  });
  expect(notes.map((note) => `${note.kind} ${note.file}:${note.line}`)).toEqual([
    'macro inner.h:1',
    'macro inner.h:2',
    'include types.idl:1',
    'import main.idl:2',
  ]);
});

test('the mark stays under its token after wide characters, and in a long line', () => {
  const marked = (source) => render(compile(source).reports, 'pretty').split('\n').slice(1, 3);
  expect(marked('/* やかん */ typedef Missing X;')[1]).toBe(`      | ${' '.repeat(21)}^^^^^^^`);
  const [line, mark] = marked(`${'/**/'.repeat(200)}typedef Missing X;${'/**/'.repeat(200)}`);
  expect(line.length).toBeLessThan(200);
  expect(mark.indexOf('^')).toBe(line.indexOf('Missing'));
});

test('text from the input cannot break a line or command the terminal', () => {
  const { reports } = compile('#line 1 "a\\nb.idl"\n#error "\x1b[2J\u202e"');
  expect(render(reports, 'msvc')).toBe('a\ufffdb.idl(1) : error MIDL7005 : #error "\ufffd[2J\ufffd"\n');
  expect(render(reports, 'pretty')).not.toContain('\x1b');
});

test('colours add nothing but escapes', () => {
  const coloured = render(chained, 'pretty', true);
  expect(coloured).toContain('\x1b[1;31merror MIDL2011:');
  expect(coloured.replaceAll('\x1b', '').replace(/\[[\d;]+m/g, '')).toBe(render(chained, 'pretty'));
});

test('a long chain of macros shows its two ends', () => {
  const macros = Array.from({ length: 100 }, (_, i) => `#define M${i} M${i + 1}\n`).join('');
  const [{ notes }] = compile(`${macros}typedef M0 X;`).reports;
  expect([notes.length, notes[0].message, notes.at(-1).message]).toEqual([12, "in macro 'M0'", "in macro 'M99'"]);
});

test('the command prints msvc into a pipe, and JSON on request', () => {
  const dir = scratch({ 'a.idl': 'typedef Missing X;', 'b.idl': '' });
  expect(midlc(['a.idl'], dir)).toMatchObject({
    status: 1,
    stderr: "a.idl(1) : error MIDL2011 : unknown type 'Missing'\n",
  });
  expect(JSON.parse(midlc(['--diagnostics', 'json', 'a.idl'], dir).stderr)).toMatchObject([{ code: 2011, column: 9 }]);
  expect(JSON.parse(midlc(['--diagnostics', 'json', 'b.idl'], dir).stderr)).toEqual([]);
});
