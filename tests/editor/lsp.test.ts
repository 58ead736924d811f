import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { attributeTable } from '../../src/model/attribute-table';
import { attributeNote } from '../../src/service/attribute-notes';
import { midlc, scratch } from '../support/tools';
import { startEditor } from './client';

const uuid = (n) => `uuid(0000000${n}-1111-2222-3333-444444444444)`;
const FILES = {
  'units.idl': `import "wtypes.idl";
/** A reading, <b>not</b> [a link](x). */
typedef struct tagSample { byte flag; double litres; BSTR note; } Sample;
enum Heat { Cold, Hot = 1 << 4 };
`,
  'pump.idl': `import "oaidl.idl";
import "units.idl";
#define FIRST 10
#define GETTER(name) [propget] HRESULT name([out, retval] Sample *value);
[object, ${uuid(1)}]
interface IPump : IDispatch {
    // How fast it runs.
    [id(FIRST + 1), propget] HRESULT Rate([out, retval] long *rate);
    [id(FIRST + 1), propput] HRESULT Rate([in] long rate);
    HRESULT Fill([in] long count, [in, size_is(count)] Sample *samples);
    GETTER(Last)
#if 0
    HRESULT Old([in] Sample old);
#endif
}
// Sample stays in a comment.
`,
  'deep/log.idl': `import "../units.idl";
[${uuid(2)}] interface Log { void Open([in] handle_t h); void Add([in] handle_t h, [in] Sample *entry); }
`,
  'deep/log.acf': 'interface Log { [code] Add(entry); }\n',
  'other/same.idl': 'typedef long Sample;\ninterface IPump;\n',
  'parts/whole.idl': 'typedef long Outer;\n#include "part.idl"\n',
  'parts/part.idl': 'typedef Outer Inner;\n',
  'rt/Kettle.idl': `import "Heat.idl";
namespace Kitchen {
    /// Boils.
    runtimeclass Kettle { Kettle(); void Boil(Level level); Kitchen.Level Current { get; }; }
}
`,
  'rt/Heat.idl': 'namespace Kitchen { enum Level { Low, High }; }\n',
};

let dir;
let editor;
let count = 0;
const fresh = (extension = 'idl') => `new/${++count}.${extension}`;
const brief = (name, found) => found.map(({ code, range }) => `${code} ${editor.textAt(name, range)}`);
const hover = async (name, place) => (await editor.at('hover', name, place))?.contents.value;

beforeAll(async () => {
  dir = scratch(FILES);
  editor = await startEditor(dir);
});

afterAll(async () => {
  expect(editor.logged).toEqual([]);
  expect(await editor.stop()).toBe(0);
});

describe('messages', () => {
  test.each(['pump.idl', 'deep/log.acf', 'rt/Kettle.idl', 'parts/part.idl'])('%s is clean', async (name) => {
    expect(await editor.type(name)).toEqual([]);
  });

  test.each(['\n', '\r\n', '\r'])('have exact ranges after wide characters, with the line end %j', async (eol) => {
    const name = fresh();
    const found = await editor.type(
      name,
      `\ufeff/* é */ typedef Gone A;${eol}#line 70 "x.y"${eol}/* 😀 水 */ typedef Missing B;${eol}`,
    );
    expect(found.map(({ range }) => editor.textAt(name, range))).toEqual(['Gone', 'Missing']);
    expect(found[1].range.start).toEqual({ line: 2, character: 19 });
  });

  test('follow unsaved text in an import, and then the disk', async () => {
    mkdirSync(join(dir, 'live'));
    writeFileSync(join(dir, 'live/b.idl'), 'typedef long B;');
    expect(await editor.type('live/a.idl', 'import "b.idl";\ntypedef B A;')).toEqual([]);
    const broken = editor.messages('live/a.idl', (found) => found.length > 0);
    await editor.type('live/b.idl', 'typedef long C;');
    expect(brief('live/a.idl', await broken)).toEqual([expect.stringMatching(/ B$/)]);
    editor.close('live/b.idl');
    await editor.messages('live/a.idl', (found) => found.length === 0);
    writeFileSync(join(dir, 'live/b.idl'), 'typedef long B;\ntypedef long ;');
    const [error] = await editor.messages('live/a.idl', (found) => found[0]?.message.startsWith('in b.idl, line 2'));
    expect(editor.textAt('live/a.idl', error.range)).toBe('"b.idl"');
  });

  test('of the back ends follow those of the checks', async () => {
    const name = fresh();
    expect(
      await editor.type(
        name,
        `[${uuid(3)}] library L { [${uuid(4)}, helpstring("${'x'.repeat(70_000)}")] module M {} }`,
      ),
    ).toEqual([]);
    expect(await editor.messages(name)).toMatchObject([{ severity: 1 }]);
    editor.close(name);
  });

  test('of an ACF are judged against its IDL', async () => {
    expect(brief('deep/log.acf', await editor.type('deep/log.acf', 'interface Log { Ad(); }'))).toEqual([
      expect.stringMatching(/ Ad$/),
    ]);
    await editor.type('deep/log.acf', FILES['deep/log.acf']);
  });

  test('come for a document that was never saved', async () => {
    expect(await editor.type('untitled:Untitled-1', 'typedef Nothing A;')).toHaveLength(1);
  });

  test('take switches from a response file and from the settings', async () => {
    for (const folder of ['set/inc', 'far']) mkdirSync(join(dir, folder), { recursive: true });
    writeFileSync(join(dir, 'set/inc/i.idl'), 'typedef long I;');
    writeFileSync(join(dir, 'far/f.idl'), 'typedef long F;');
    writeFileSync(join(dir, 'set/midlc.rsp'), '/I inc /D ONE=I');
    const text = 'import "i.idl", "f.idl";\ntypedef ONE A;\ntypedef TWO B;';
    expect(brief('set/a.idl', await editor.type('set/a.idl', text))[0]).toMatch(/"f.idl"$/);
    editor.notify('workspace/didChangeConfiguration', {
      settings: { midlc: { includeDirs: ['far'], defines: ['TWO=F'] } },
    });
    await editor.messages('set/a.idl', (found) => found.length === 0);
    writeFileSync(join(dir, 'set/midlc.rsp'), '/I inc /D ONE=I /nonsense');
    await editor.messages('set/a.idl', (found) => found[0]?.message.includes('/nonsense'));
    editor.notify('workspace/didChangeConfiguration', { settings: { midlc: {} } });
    editor.close('set/a.idl');
  });
});

describe('quick fixes', () => {
  const GUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/;
  test.each([
    ['typedef long Count;\ntypedef |Cuont B;', "Change to 'Count'", 'typedef long Count;\ntypedef Count B;'],
    [
      '// Head\n\n// Own\ntypedef |VARIANT B;',
      'Add import "oaidl.idl";',
      '// Head\n\nimport "oaidl.idl";\n\n// Own\ntypedef VARIANT B;',
    ],
    [
      'import "wtypes.idl"; // x\r\ntypedef |Inner2 B;\r\n',
      'Add import "../lib/two.idl";',
      'import "wtypes.idl"; // x\r\nimport "../lib/two.idl";\r\ntypedef Inner2 B;\r\n',
    ],
    ['library |L {}', 'Add a new uuid', '[uuid(G)]\nlibrary L {}'],
    ['[\n  version(1.0)\n]\nlibrary |L {}', 'Add a new uuid', '[\n  uuid(G),\n  version(1.0)\n]\nlibrary L {}'],
    ['[uuid(|1234)] library L {}', 'Replace with a new uuid', '[uuid(G)] library L {}'],
  ])('%j: %s', async (place, title, expected) => {
    mkdirSync(join(dir, 'lib'), { recursive: true });
    writeFileSync(join(dir, 'lib/two.idl'), 'typedef long Inner2;');
    const name = fresh();
    await editor.type(name, place.replace('|', ''));
    const actions = await editor.at('codeAction', name, place, { context: { diagnostics: [] } });
    const fixed = editor.edited(name, actions.find((it) => it.title === title).edit.changes[editor.uriOf(name)]);
    expect(fixed.replace(GUID, 'G')).toBe(expected);
    expect(await editor.type(name, fixed)).toEqual([]);
    editor.close(name);
  });
});

describe('navigation', () => {
  test.each([
    ['pump.idl', 'Sam|ple *samples', 'units.idl:3:Sample'],
    ['pump.idl', 'size_is(count|)', 'pump.idl:10:count'],
    ['pump.idl', 'id(|FIRST', 'pump.idl:3:FIRST'],
    ['pump.idl', '"un|its.idl"', 'units.idl:1:'],
    ['deep/log.acf', '|entry', 'log.idl:2:entry'],
    ['other/same.idl', '|IPump', 'pump.idl:6:IPump'],
    ['rt/Kettle.idl', '|Level level', 'Heat.idl:1:Level'],
  ])('in %s, %s is declared at %s', async (name, place, expected) => {
    expect(editor.show(await editor.at('definition', name, place))).toBe(expected);
  });

  test('a built-in definition is a file that can be read, and not renamed', async () => {
    const { uri, range } = await editor.at('definition', 'pump.idl', ': |IDispatch');
    expect(readFileSync(fileURLToPath(uri), 'utf8').split('\n')[range.start.line].slice(range.start.character)).toMatch(
      /^IDispatch : IUnknown/,
    );
    await expect(editor.at('rename', 'pump.idl', ': |IDispatch', { newName: 'X' })).rejects.toThrow('built in');
  });

  test('references cross files, macros and inactive branches, and leave out namesakes', async () => {
    const found = await editor.at('references', 'pump.idl', '|Sample *samples', {
      context: { includeDeclaration: true },
    });
    expect(found.map(editor.show).sort()).toEqual(
      ['log.idl:2', 'pump.idl:10', 'pump.idl:13', 'pump.idl:4', 'units.idl:3'].map((it) => `${it}:Sample`),
    );
  });

  const rename = async (name, place, newName) => {
    const { changes } = await editor.at('rename', name, place, { newName });
    return Object.entries(changes)
      .flatMap(([uri, edits]) => edits.map(({ range }) => editor.show({ uri, range })))
      .sort();
  };

  test.each([
    ['pump.idl', '|Rate([in]', ['pump.idl:8:Rate', 'pump.idl:9:Rate']],
    ['pump.idl', 'GETTER(|Last', ['pump.idl:11:Last']],
    ['pump.idl', '|IPump', ['pump.idl:6:IPump', 'same.idl:2:IPump']],
    ['deep/log.idl', '|Add', ['log.acf:1:Add', 'log.idl:2:Add']],
    ['rt/Heat.idl', '|Level', ['Heat.idl:1:Level', 'Kettle.idl:4:Level', 'Kettle.idl:4:Level']],
    ['rt/Kettle.idl', 'class |Kettle', ['Kettle.idl:4:Kettle', 'Kettle.idl:4:Kettle']],
  ])('renaming in %s at %s', async (name, place, expected) => {
    expect(await rename(name, place, 'Other')).toEqual(expected);
  });

  test('renaming reaches text that a syntax error hides', async () => {
    const name = fresh();
    await editor.type(
      name,
      'typedef long Size;\ninterface I {\n  void F([in] long a b, [in] Size c);\n  void G([in] Size d);',
    );
    expect((await rename(name, 'long |Size', 'Extent')).map((it) => it.split(':')[1])).toEqual(['1', '3', '4']);
  });

  test.each([
    ['typedef long |A;', 'long', 'cannot be a name'],
    ['typedef long |A; typedef long B;', 'B', 'already means something'],
    ['typedef long |AB;\n#define J(x) A##x\ntypedef J(B) C;', 'D', 'without spelling it out'],
  ])('renaming is refused in %j', async (place, newName, reason) => {
    const name = fresh();
    await editor.type(name, place.replace('|', ''));
    await expect(rename(name, place, newName)).rejects.toThrow(reason);
  });

  test('symbols nest in a document, and are found across the project', async () => {
    const names = (items) => items.map(({ name, children }) => (children.length > 0 ? [name, names(children)] : name));
    const outline = async (name) => names(await editor.at('documentSymbol', name, ''));
    expect(await outline('units.idl')).toEqual([
      ['Sample', ['flag', 'litres', 'note']],
      ['Heat', ['Cold', 'Hot']],
    ]);
    expect(await outline('rt/Kettle.idl')).toEqual([['Kitchen', [['Kettle', ['Kettle', 'Boil', 'Current']]]]]);
    const found = await editor.request('workspace/symbol', { query: 'ltrs' });
    expect(found.map(({ location, containerName }) => [editor.show(location), containerName])).toEqual([
      ['units.idl:3:litres', 'Sample'],
    ]);
  });
});

describe('hover', () => {
  test.each([
    ['pump.idl', '|Rate([out', /HRESULT Rate\(\[out, retval\] long \*rate\).*slot 7, dispid 11.*How fast it runs\./s],
    ['pump.idl', '|Rate([in', /slot 8, dispid 11/],
    ['pump.idl', '|Fill', /slot 9, dispid 1610743810 \(0x60020002\)/],
    ['deep/log.idl', '|Add', /opnum 1/],
    [
      'pump.idl',
      '|Sample *samples',
      /size 24, alignment 8.*\\<b\\>not\\<\/b\\> \\\[a link.* 8 +8 {2}double litres\n +16 +8 {2}BSTR note/s,
    ],
    ['units.idl', '|note', /offset 16/],
    ['units.idl', '|Hot', /value 16/],
    ['pump.idl', '|size_is', /How many elements/],
    ['pump.idl', 'id(|FIRST', /#define FIRST 10/],
    ['rt/Kettle.idl', '|Boil(', /void Boil\(Level level\).*slot 6/s],
    ['rt/Kettle.idl', 'class |Kettle', /Boils\./],
  ])('in %s at %s', async (name, place, expected) => {
    expect(await hover(name, place)).toMatch(expected);
  });

  test('explains every attribute', () => {
    expect([...attributeTable().keys()].filter((name) => !attributeNote(name))).toEqual([]);
  });
});

test.each([
  ['[|] interface I {}', ['object', 'uuid'], ['in', 'aggregatable']],
  ['[object, |', ['uuid', 'aggregatable'], ['object', 'propget']],
  ['interface I { [|] long F(); }', ['propget', 'id'], ['uuid', 'in']],
  ['interface I { long F([in, si|', ['size_is', 'out'], ['propget', 'in']],
  ['typedef struct { [|] long *p; } S;', ['size_is', 'ignore'], ['out', 'case']],
  ['library L { coclass C { [|] interface I; } }', ['default', 'source'], ['dual']],
  ['typedef [|', ['v1_enum'], ['in']],
  ['interface I { long F([in] long n, [size_is(|)] long *p); }', ['n'], ['in', 'long']],
  ['[pointer_default(|', ['unique'], ['long']],
  ['import "../units.idl"; interface I { long F([in] Sa|', ['Sample', 'BSTR', 'long'], ['Hot', 'in']],
  ['import "../pump.idl"; interface I : |', ['IPump', 'IUnknown'], ['Sample', 'long']],
  ['import "../units.idl"; const long N = |', ['Hot'], ['Sample']],
  ['import "|', ['oaidl.idl'], ['long']],
  ['import "../u|";', ['units.idl', 'deep'], ['oaidl.idl']],
  ['library L { importlib("|', ['stdole2.tlb'], ['oaidl.idl']],
  ['// |', [], ['long']],
  ['namespace N { enum E { A }; runtimeclass C { | } }', ['E', 'String', 'Windows'], ['BSTR']],
  ['namespace N { runtimeclass C { Windows.Foundation.| } }', ['IClosable'], ['String']],
  ['library L { importlib("stdole2.tlb"); interface I { | } }', ['StdFont', 'OLE_COLOR'], ['Unchecked']],
  ['namespace N { [|] runtimeclass C { } }', ['default_interface'], ['size_is']],
  ['interface I { [|] F(); } // acf', ['notify', 'code'], ['propget']],
])('completion at %j', async (place, offered, absent) => {
  const name = fresh(place.endsWith('acf') ? 'acf' : 'idl');
  await editor.type(name, place.replace('|', ''));
  const labels = (await editor.at('completion', name, place)).map(({ label }) => label);
  expect(offered.filter((it) => !labels.includes(it))).toEqual([]);
  expect(absent.filter((it) => labels.includes(it))).toEqual([]);
  editor.close(name);
});

test('formatting gives what the command gives, and refuses broken text', async () => {
  const [name, text] = [fresh(), '// a\r\ntypedef   struct{long a;}S;\r\n// z\r\n'];
  await editor.type(name, text);
  expect(editor.edited(name, await editor.at('formatting', name, ''))).toBe(
    '// a\r\ntypedef struct {\r\n    long a;\r\n} S;\r\n// z\r\n',
  );
  await editor.type(name, 'typedef struct {');
  await expect(editor.at('formatting', name, '')).rejects.toThrow('left as it is');
});

test('no text makes a request fail', async () => {
  const whole = Object.values(FILES).join('');
  const cut = fc.tuple(fc.nat(whole.length), fc.nat(400)).map(([start, length]) => whole.slice(start, start + length));
  const texts = fc
    .sample(fc.array(fc.oneof(cut, fc.string({ unit: 'binary' })), { maxLength: 4 }), { seed: 17, numRuns: 25 })
    .map((it) => it.join(''));
  const name = fresh();
  for (const text of [...texts, '', '\0\0', '('.repeat(20_000), '#define A A A\nA', '#include __FILE__']) {
    await editor
      .type(name, text)
      .then((found) => expect(found.filter(({ message }) => /internal/.test(message))).toEqual([]));
    const place = `${text.slice(0, text.length >> 1).replace(/\|.*/s, '')}|`;
    for (const method of ['hover', 'completion', 'definition', 'documentSymbol', 'codeAction'])
      await editor.at(method, name, place);
    expect(editor.logged, text).toEqual([]);
  }
});

test('a wrong argument is refused', () => {
  expect(midlc(['lsp', '--socket=1'])).toMatchObject({ status: 2, stderr: expect.stringContaining('--socket=1') });
});
