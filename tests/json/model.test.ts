import { Ajv2020 } from 'ajv/dist/2020';
import { describe, expect, test } from 'vitest';
import schema from '../../schema/model.schema.json';
import { COM } from '../diff/com-cases';
import { RPC } from '../diff/rpc-cases';
import { compileOk, guid } from '../support/compile';
import { describeWith, gcc, gcc32, scratch } from '../support/tools';

const fitsSchema = new Ajv2020().compile(schema);
const ID_FIELDS = ['id', 'base', 'async', 'wraps', 'container'];

/** Also holds the document to the schema, and its ids to their promise. */
function model(source, options = {}) {
  const { json } = compileOk(source, { ...options, emit: ['json'] });
  const ids = [];
  const document = JSON.parse(json, (key, value) => {
    if (ID_FIELDS.includes(key)) ids.push(value);
    return value;
  });
  expect(fitsSchema(document) ? [] : fitsSchema.errors).toEqual([]);
  const byId = Object.fromEntries(document.declarations.map((it) => [it.id, it]));
  expect(Object.keys(byId)).toHaveLength(document.declarations.length);
  expect(ids.filter((id) => !byId[id])).toEqual([]);
  return { ...document, byId, json };
}

const integer = (value) => ({ kind: 'integer', value: String(value) });

test('the schema rejects an unknown field and a missing one', () => {
  const document = JSON.parse(model('typedef long T;').json);
  const [typedef] = document.declarations;
  expect(fitsSchema({ ...document, declarations: [{ ...typedef, fields: [] }] })).toBe(false);
  expect(fitsSchema({ ...document, declarations: [{ ...typedef, type: undefined }] })).toBe(false);
});

describe('COM', () => {
  const { byId } = model(COM);

  test('slots and dispids', () => {
    expect(byId.IPanel).toMatchObject({ object: true, guid: guid(2), base: 'IDispatch', slots: 11 });
    expect(byId.IPanel.methods.map(({ cName, slot, dispid }) => [cName, slot, dispid])).toEqual([
      ['get_Title', 7, 1],
      ['put_Title', 8, 1],
      ['Show', 9, 2],
      ['Attach', 10, 0x60020003],
    ]);
    expect(byId.DEvents.properties).toMatchObject([{ name: 'Level', dispid: 1 }]);
    expect(byId.IPump.methods[0].dispid).toBeUndefined();
  });

  test('a call_as method has no slot of its own', () => {
    const remote = byId.IDispatch.methods.find(({ name }) => name === 'RemoteInvoke');
    expect([remote.slot, remote.remotes]).toEqual([undefined, 6]);
  });

  test('libraries, coclasses and modules', () => {
    expect(byId['library Pumps']).toMatchObject({
      version: { major: 1, minor: 1 },
      lcid: 0x409,
      importlibs: ['stdole2.tlb'],
      members: ['ISpare', 'DEvents', 'Pump', 'Native'],
    });
    expect(byId.Pump.interfaces.map((it) => [it.type.id, it.default, it.source])).toEqual([
      ['IPanel', true, false],
      ['IPump', false, false],
      ['DEvents', true, true],
    ]);
    expect(byId.Ports).toMatchObject({ kind: 'constant', container: 'Native', library: 'Pumps', value: integer(4) });
    expect(byId.Native.methods[0].attributes).toEqual([
      { name: 'entry', args: [{ kind: 'string', value: 'PumpCount', wide: false }] },
    ]);
  });

  test('imports are there as far as they are reached', () => {
    expect(byId.VARIANT).toMatchObject({ importedFrom: 'oaidl.idl', type: { size: 24, align: 8 } });
    expect(byId.IPump.importedFrom).toBeUndefined();
    expect(byId.IErrorInfo).toBeUndefined();
  });
});

describe('RPC', () => {
  const { byId } = model(RPC);
  const method = (name) => byId.Meter.methods.find((it) => it.name === name);

  test('operation numbers, with callbacks apart', () => {
    expect(byId.Meter).toMatchObject({ object: false, version: { major: 1, minor: 2 } });
    expect(['Open', 'Pull', 'Ring'].map((name) => method(name).opnum)).toEqual([0, 6, 0]);
  });

  test("an anonymous type has its typedef's name", () => {
    const definition = byId[byId.Band.type.id];
    expect(definition).toMatchObject({ kind: 'struct', name: 'Band', typedefName: 'Band' });
    expect(definition.tag).toBeUndefined();
  });

  test('a parameter hides a constant', () => {
    const source = `const long n = 1; const long K = 2;
      [uuid(${guid(1)})] interface R { void F([in] long *n, [out, size_is(, *n * (K + 1))] byte **data); }`;
    const { params } = model(source).byId.R.methods[0];
    expect(params.map(({ name }) => name)).toEqual(['IDL_handle', 'n', 'data']);
    const operand = { kind: 'name', name: 'n' };
    expect(params[2].attributes[1].args).toEqual([
      { kind: 'empty' },
      { kind: 'binary', operator: '*', left: { kind: 'unary', operator: '*', operand }, right: integer(3) },
    ]);
  });
});

test('constants are exact', () => {
  const { byId } = model(`const unsigned hyper Most = 0xFFFFFFFFFFFFFFFF; const hyper Odd = -(1LL << 53) - 1;
    const double Half = 1.0 / 2; const wchar_t *Text = L"a\\tb"; enum E { A = 0x80000000, B };`);
  expect(['Most', 'Odd', 'Half', 'Text'].map((name) => byId[name].value)).toEqual([
    integer('18446744073709551615'),
    integer('-9007199254740993'),
    { kind: 'float', value: 0.5 },
    { kind: 'string', value: 'a\tb', wide: true },
  ]);
  expect(byId['enum E'].members.map(({ value }) => value)).toEqual([-0x80000000, -0x7fffffff]);
});

test('what is declared and never defined', () => {
  const { byId } = model('interface IFar; typedef struct Hidden *Handle; typedef IFar *Far;');
  expect(byId.IFar.kind).toBe('forward');
  expect(byId.Handle.type.target).toEqual({ kind: 'incomplete', name: 'struct Hidden' });
});

const COMMENTED = `// A licence.

import "unknwn.idl";
cpp_quote("// not a comment; }")
/// Größe of a thing.
///   Indented.
typedef [public] struct {
  long width; // Across.
  long plain;
  /** Up. */
  [range(0, 9)] long height;
  long a; long b; /* Only b. */
} Size;
#define LIMIT 4 // Of the macro.
enum Level {
  // The least.
  Low = 1,
  Middle, ///< Between.
  High // The most.
};
/*
 * ----------
 * A gauge.
 *
 * It reads.
 */
[object, uuid(${guid(1)}), helpstring("a ] b; /* c */")]
interface IGauge : IUnknown {
  // Reads it.
  HRESULT Read(/* Which one. */ [in] long index, [in] long bare,
               [out] long *value // The result.
  );
  [propget]
  /// After the attributes.
  HRESULT Name([out, retval] long *name);
  HRESULT Reset([in] long hard); // Starts again.

  // A heading.

  HRESULT Bare(void);
}`;

test('doc comments', () => {
  const { byId } = model(COMMENTED);
  const docs = (items) => items.map(({ doc }) => doc);
  expect(docs([byId.Size, byId['struct Size']])).toEqual(Array(2).fill('Größe of a thing.\n  Indented.'));
  expect(docs(byId['struct Size'].fields)).toEqual(['Across.', undefined, 'Up.', undefined, 'Only b.']);
  expect(docs([byId['enum Level'], ...byId['enum Level'].members])).toEqual([
    undefined,
    'The least.',
    'Between.',
    'The most.',
  ]);
  expect(byId.IGauge.doc).toBe('A gauge.\n\nIt reads.');
  expect(docs(byId.IGauge.methods)).toEqual(['Reads it.', 'After the attributes.', 'Starts again.', undefined]);
  expect(docs(byId.IGauge.methods.flatMap(({ params }) => params))).toEqual([
    'Which one.',
    undefined,
    'The result.',
    undefined,
    undefined,
  ]);
  expect(byId.IGauge.place).toEqual({ file: 'test.idl', line: 28, column: 11 });
});

test('the output is the same in any encoding, with any line ends, in any folder', () => {
  const { json } = model(COMMENTED);
  const forms = [
    COMMENTED.replaceAll('\n', '\r\n'),
    COMMENTED.replaceAll('\n', '\r'),
    `\ufeff${COMMENTED}`,
    new Uint8Array(Buffer.from(`\ufeff${COMMENTED}`, 'utf16le')),
    new Uint8Array(Buffer.from(COMMENTED, 'latin1')),
  ];
  for (const form of forms) expect(model(form).json).toBe(json);
  const tree = (root) => ({
    [`${root}a.idl`]: 'import "sub/b.idl"; typedef B A;',
    [`${root}sub/b.idl`]: 'typedef long B;',
  });
  expect(model(tree('/some/where/')).json).toBe(model(tree('')).json);
  expect(model(tree('')).byId.B).toMatchObject({ importedFrom: 'sub/b.idl', place: { file: 'sub/b.idl' } });
});

describeWith(['gcc', 'gcc32'], 'a C compiler agrees', () => {
  const SOURCE = `${COM}
    typedef struct { char c; double d; short s[3][5]; BSTR text; __int3264 n; VARIANT v; Mode m; } Mixed;
    #pragma pack(push, 2)
    typedef struct { char c; hyper h; Mixed inner; } Packed;
    #pragma pack(pop)
    typedef struct { short a : 3; short b : 9; long c : 20; char after; } Bits;
    typedef union switch (short kind) body { case 1: double real; case 2: char text[9]; } Boxed;
    typedef struct { short n; [size_is(n)] hyper rest[]; } Open;
    typedef struct { char c; union { short s; void *p; } u; long (*call)(void); } Nested;`;

  /** One assertion for each size, alignment, offset and slot of the input's own declarations, and some imported ones. */
  function assertions({ declarations, pointerSize }) {
    const wanted = declarations.filter(
      (it) => !it.importedFrom || /^(tag)?(VARIANT|DISPPARAMS|EXCEPINFO|IDispatch)$/.test(it.name),
    );
    return wanted.flatMap((it) => {
      if (it.kind === 'typedef')
        return [`sizeof(${it.name}) == ${it.type.size}`, `_Alignof(${it.name}) == ${it.type.align}`];
      if (it.kind === 'interface') {
        const slots = it.methods.filter(({ slot }) => slot !== undefined);
        const offsets = slots.map(({ cName, slot }) => `offsetof(${it.name}Vtbl, ${cName}) == ${slot * pointerSize}`);
        return [`sizeof(${it.name}Vtbl) == ${it.slots * pointerSize}`, ...offsets];
      }
      const fields =
        it.typedefName && it.name !== 'tagVARIANT' ? (it.fields ?? []).filter(({ name, bits }) => name && !bits) : [];
      return fields.flatMap(({ name, offset, type }) => {
        const member = it.unionName ? `${it.unionName}.${name}` : name;
        return [
          `offsetof(${it.typedefName}, ${member}) == ${offset}`,
          `sizeof(((${it.typedefName} *)0)->${member}) == ${type.size}`,
        ];
      });
    });
  }

  test.each([
    ['x64', gcc],
    ['win32', gcc32],
  ])('on %s', (target, cc) => {
    const checks = assertions(model(SOURCE, { target }));
    expect(checks.length).toBeGreaterThan(100);
    const dir = scratch({
      'test.h': compileOk(SOURCE, { target, emit: ['header'] }).header,
      'check.c': `#include <stddef.h>\n#include "test.h"\n${checks.map((it) => `_Static_assert(${it}, "${it}");\n`).join('')}`,
    });
    cc(['-fsyntax-only', '-DWIN32_LEAN_AND_MEAN', 'check.c'], dir);
  });
});
