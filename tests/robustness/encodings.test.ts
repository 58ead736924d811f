/** However a file was saved, the outputs are those of its plain UTF-8 form, byte for byte. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { compile, compileOk, guid } from '../support/compile';
import { midlc, scratch } from '../support/tools';

const encode = (text, encoding) => new Uint8Array(iconv.encode(text, encoding));

const FORMS = {
  'UTF-8 with a mark': (text) => encode(`\ufeff${text}`, 'utf8'),
  'UTF-16LE': (text) => encode(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE': (text) => encode(`\ufeff${text}`, 'utf16be'),
  'UTF-16LE without a mark': (text) => encode(text, 'utf16le'),
  'UTF-16BE without a mark': (text) => encode(text, 'utf16be'),
  'Windows-1252': (text) => encode(text, 'cp1252'),
  CRLF: (text) => encode(text.replaceAll('\n', '\r\n'), 'utf8'),
  'CR alone': (text) => encode(text.replaceAll('\n', '\r'), 'utf8'),
  'a final Ctrl-Z': (text) => encode(`${text}\x1a`, 'utf8'),
  'no last newline': (text) => encode(text.trimEnd(), 'utf8'),
  'Ctrl-Z for the last newline': (text) => encode(`${text.trimEnd()}\x1a`, 'cp1252'),
  'UTF-16, CRLF and Ctrl-Z': (text) => encode(`\ufeff${text.replaceAll('\n', '\r\n')}\x1a`, 'utf16le'),
};

const project = {
  'kettle.idl': `// Bouilloire électrique
import "oaidl.idl", "types.idl";
#include "names.h"
cpp_quote("/* 5 € */")
[uuid(${guid(1)})] interface Pump { void Start([in] Litres litres); }
[uuid(${guid(2)}), helpstring(TITLE)] library Kitchen {
  [object, uuid(${guid(3)}), helpstring("Café “crème” – 5 €")] interface IKettle : IUnknown { HRESULT Fill([in] Litres litres); }
} // the end
`,
  'types.idl': 'typedef [public, helpstring("Maß")] long Litres;\n',
  'names.h': '#ifndef NAMES\n#define NAMES\n#define TITLE \\\n  "Küche"\n#endif\n',
  'kettle.acf': '// côté client\n[implicit_handle(handle_t binding)] interface Pump { cpp_quote("// é") }\n',
};

describe.each(Object.entries(FORMS))('%s', (_, save) => {
  test.each(Object.keys(project))('%s', (name) => {
    const result = compile({ ...project, [name]: save(project[name]) });
    expect(result.reports).toEqual([]);
    expect(result.files).toEqual(compileOk(project).files);
  });

  test('errors keep their line and column', () => {
    const [report] = compile(save('// é\n\n/* é */ typedef Missing X;\n')).reports;
    expect(report).toMatchObject({ line: 3, column: 17, sourceLine: '/* é */ typedef Missing X;' });
  });
});

test('the clean project has its text in every output', () => {
  const { header, tlb } = compileOk(project);
  expect(header).toContain('/* 5 € */');
  for (const text of ['Küche', 'Maß', 'Café “crème” – 5 €'])
    expect(iconv.decode(Buffer.from(tlb), 'cp1252')).toContain(text);
});

// In the first three, a character's second byte is that of a backslash, and stands just before the closing quote.
describe.each([
  [932, '0x411', 'やかんの性能'],
  [950, '1028', '水壺成功'],
  [936, '0x0804', '水壶乗'],
  [949, '0x412', '주전자'],
  [1251, '0x419', 'чайник'],
  [1250, '0x405', 'konvice ěščř'],
])('code page %i', (codePage, lcid, text) => {
  const files = (attrs) => ({
    'a.idl': `#include "b.h"\n// ${text}\n[uuid(${guid(1)}), ${attrs} helpstring("${text}")] library L { typedef [helpstring(NOTE)] enum E { A } E; }`,
    'b.h': `#define NOTE "${text}${text}"\n`,
  });
  const saved = (clean) =>
    Object.fromEntries(Object.entries(clean).map(([name, it]) => [name, encode(it, `cp${codePage}`)]));

  test("is that of the library's lcid", () => {
    const clean = files(`lcid(${lcid}),`);
    const result = compileOk(saved(clean));
    expect(result.files).toEqual(compileOk(clean).files);
    expect(Buffer.from(result.tlb).includes(iconv.encode(text + text, `cp${codePage}`))).toBe(true);
  });

  test('can be named', () => {
    expect(compileOk(saved(files('')), { codePage }).files).toEqual(compileOk(files(''), { codePage }).files);
  });
});

test('UTF-32 and binary files are refused by name', () => {
  for (const bytes of [
    encode('\ufefftypedef long A;', 'utf32le'),
    encode('\ufefftypedef long A;', 'utf32be'),
    new Uint8Array([77, 90, 144, 0, 3, 0, 255]),
  ]) {
    expect(compile(bytes).reports).toMatchObject([{ code: 7011, file: 'test.idl' }]);
  }
});

describe('on disk', () => {
  const outputs = (dir) => Object.fromEntries(readdirSync(dir).map((name) => [name, readFileSync(join(dir, name))]));
  const files = Object.fromEntries(Object.entries(project).map(([name, text]) => [`mes données/${name}`, text]));

  test('response files, and paths with spaces and accents', () => {
    const response = '/out "sortie é"\n"mes données/kettle.idl"\n';
    const expected = Object.fromEntries(
      Object.entries(compileOk(project).files).map(([name, it]) => [name, Buffer.from(it)]),
    );
    for (const form of ['UTF-8 with a mark', 'UTF-16BE', 'Windows-1252', 'UTF-16, CRLF and Ctrl-Z']) {
      const dir = scratch({ ...files, 'réponse.rsp': FORMS[form](response) });
      expect(midlc(['@réponse.rsp'], dir)).toMatchObject({ status: 0, stderr: '' });
      expect(outputs(join(dir, 'sortie é'))).toEqual(expected);
    }
  });
});
