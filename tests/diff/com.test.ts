import { describe, expect, test } from 'vitest';
import { guid } from '../support/compile';
import { COM, COM_HARMLESS, IID_BREAKS, LIBRARY_BREAKS } from './com-cases';
import { blocking, compare, edited, libraryOf, notes } from './support';

const LIBRARY = libraryOf(COM);
const MAJOR = ['version(1.1)', 'version(2.0)'];
const titled = (cases) => cases.map(([edits, ...expected]) => [edits[0].join(' => '), edits, expected]);

/** IDL and type libraries, in every mix. */
function mixes(edits) {
  const source = edited(COM, ...edits);
  const library = libraryOf(source);
  return [compare(COM, source), compare(LIBRARY, library), compare(COM, library), compare(LIBRARY, source)];
}

/** A type library has no name for the value of a property put. */
const alike = (findings) => findings.map((it) => it.replace('put_Title(title)', 'put_Title(#1)'));

describe('breaks under an unchanged IID', () => {
  test.each(titled(IID_BREAKS))('%s', (_, edits, expected) => {
    for (const result of mixes(edits)) expect(alike(blocking(result))).toEqual(expected.map((it) => `binary ${it}`));
    expect(compare(COM, edited(COM, ...edits, MAJOR)).mayShip).toBe(false);
  });
});

describe('needs a new major version of the library', () => {
  test.each(titled(LIBRARY_BREAKS))('%s', (_, edits, expected) => {
    for (const result of mixes(edits)) {
      expect(blocking(result)).toEqual(expected.map((it) => `binary ${it}`));
      expect(result.versions).toMatchObject([{ kind: 'library', needs: 'major', sufficient: false }]);
    }
    expect(compare(COM, edited(COM, ...edits, MAJOR))).toMatchObject({
      mayShip: true,
      versions: [{ sufficient: true }],
    });
  });
});

describe('may ship', () => {
  test.each(titled(COM_HARMLESS))('%s', (_, edits, expected) => {
    for (const result of mixes(edits)) {
      expect(blocking(result)).toEqual([]);
      expect(notes(result)).toEqual(expected);
    }
  });
});

test('an appended method has both places, and a derived interface is suggested', () => {
  for (const before of [COM, LIBRARY]) {
    const [finding] = compare(before, edited(COM, ...IID_BREAKS[0][0])).findings;
    expect(finding.hint).toContain('derived interface IPump2');
    expect(finding.old).toEqual(before === COM ? { file: 'old/a.idl', line: 4, column: 79 } : { file: 'old/a.tlb' });
    expect(finding.new).toEqual({ file: 'new/a.idl', line: 8, column: 43 });
  }
});

test('a new IID changes the signatures that pass the interface', () => {
  const result = compare(COM, edited(COM, [guid(1), guid(99)], MAJOR));
  expect(blocking(result)).toEqual(['binary type-changed IPanel.Attach(device)']);
});

test("the library's version may not go down, nor the library shrink", () => {
  expect(blocking(compare(COM, edited(COM, ['(1.1)', '(1.0)'])))).toEqual(['binary version-lowered Pumps']);
  expect(blocking(compare(COM, edited(COM, ['interface ISpare;', ''])))).toEqual([
    'binary removed-from-library ISpare',
  ]);
  expect(blocking(compare(COM, COM.slice(0, COM.indexOf(`[uuid(${guid(10)})`))))).toContain(
    'binary removed-from-library Pumps',
  );
});

test('late binding ignores letter case', () => {
  expect(notes(compare(COM, edited(COM, ['HRESULT Show', 'HRESULT SHOW'])))).toEqual(['renamed IPanel.Show']);
  expect(compare(LIBRARY, edited(COM, ['HRESULT Show', 'HRESULT SHOW'])).findings).toEqual([]);
});

test('a dispinterface makes the names of the interface that it wraps late-bound', () => {
  const source = edited(COM, ['/* end */', `[uuid(${guid(8)})] dispinterface DPump { interface IPump; }`]);
  const renamed = edited(source, ['HRESULT Stop', 'HRESULT Halt']);
  for (const before of [source, libraryOf(source)]) {
    expect(blocking(compare(before, renamed))).toEqual(['binary late-bound-name-changed IPump.Stop']);
  }
});

describe('outside a library', () => {
  const SOURCE = `import "unknwn.idl";
    typedef struct { char tag; long size; unsigned long low : 4; } Header;
    typedef union { long a; short b; } Either;
    typedef struct { long unseen; } Loose;
    typedef long (*Callback)(long code);
    enum { FlagA = 1 };
    [object, uuid(${guid(1)}), async_uuid(${guid(2)})] interface IRemote : IUnknown {
      HRESULT Put([in] long n, [in] long m, [in, size_is(n)] byte *data, [in, unique] long *hint);
      HRESULT Get([in] REFIID a, [in] REFIID b, [out, iid_is(a)] void **object);
      [local] HRESULT Next([out] long *got);
      [call_as(Next)] HRESULT RemoteNext([out] long *got);
    }
    [object, local, uuid(${guid(3)})] interface ILocal : IUnknown {
      void Fill(Header *header, Either either, Callback callback, float colour[4], LONG_PTR cookie);
    }
    [local] long CreateThing(long flags);`;

  test.each([
    ['size_is(n)', 'size_is(m)', 'wire correlation-changed IRemote.Put(data)'],
    ['[in, unique]', '[in]', 'wire type-changed IRemote.Put(hint)'],
    ['iid_is(a)', 'iid_is(b)', 'wire correlation-changed IRemote.Get(object)'],
    ['RemoteNext([out] long', 'RemoteNext([out] short', 'wire type-changed IRemote.Next(got)'],
    ['HRESULT Put', '[local] HRESULT Put', 'wire attribute-changed IRemote.Put'],
    [`, async_uuid(${guid(2)})`, '', 'binary guid-changed IRemote'],
    [
      'typedef struct { char',
      '#pragma pack(1)\ntypedef struct { char',
      'binary layout-changed Either',
      'binary layout-changed Header.size',
    ],
    ['low : 4', 'low : 5', 'binary type-changed Header.low'],
    ['short b;', 'short b; double c;', 'binary layout-changed Either'],
    ['long a; short b;', 'long a;', 'binary arm-changed Either.b'],
    ['long code', 'double code', 'binary type-changed ILocal.Fill(callback)(code)'],
    ['colour[4]', 'colour[3]', 'binary type-changed ILocal.Fill(colour)'],
    ['FlagA = 1', 'FlagA = 2', 'binary value-changed FlagA'],
    ['long flags', 'hyper flags', 'binary type-changed CreateThing(flags)'],
    ['short b;', 'short b; char c;'],
    ['long a; short b;', 'short c; long a;'],
    ['long unseen', 'short unseen'],
    ['Header *header', 'const Header *header'],
  ])('%s => %s', (from, to, ...expected) => {
    const result = compare(SOURCE, edited(SOURCE, [from, to]));
    expect(blocking(result)).toEqual(expected);
    expect(result.findings).not.toEqual([]);
  });

  test('the target decides', () => {
    const after = edited(SOURCE, ['LONG_PTR', 'LONG']);
    expect(compare(SOURCE, after, { target: 'win32' }).mayShip).toBe(true);
    expect(compare(SOURCE, after, { target: 'x64' }).mayShip).toBe(false);
  });

  test('a void pointer may pass any type of the file', () => {
    const source = edited(SOURCE, ['LONG_PTR cookie', 'void *data']);
    expect(blocking(compare(source, edited(source, ['long unseen', 'short unseen'])))).toEqual([
      'binary type-changed Loose.unseen',
    ]);
  });

  test('a file of types alone answers for all of them', () => {
    expect(blocking(compare('struct S { long a; };', 'struct S { short a; };'))).toEqual(['binary type-changed S.a']);
  });

  test('a change in an imported base shows', () => {
    const side = (methods) => ({
      'a.idl': `import "base.idl"; [object, uuid(${guid(1)})] interface IA : IBase {}`,
      'base.idl': `import "unknwn.idl"; [object, uuid(${guid(2)})] interface IBase : IUnknown { ${methods} }`,
    });
    expect(blocking(compare(side(''), side('HRESULT F(void);')))).toEqual(['binary method-added IBase.F']);
  });
});

describe('type libraries', () => {
  test('IDL is compiled for the target of the library', () => {
    const source = edited(COM, ['long y;', 'LONG_PTR y; BSTR label;']);
    for (const target of ['win32', 'x64']) {
      const library = libraryOf(source, { target });
      expect([...compare(source, library).findings, ...compare(library, source, { target: 'win32' }).findings]).toEqual(
        [],
      );
    }
  });

  test('a copy of IUnknown is as good as an import', () => {
    const copied = libraryOf(
      `import "unknwn.idl"; [uuid(${guid(1)})] library L { [object, uuid(${guid(2)})] interface IA : IUnknown {} }`,
    );
    const imported = `[uuid(${guid(1)})] library L { importlib("stdole2.tlb"); [object, uuid(${guid(2)})] interface IA : IUnknown {} }`;
    expect(blocking(compare(copied, imported))).toEqual([]);
  });

  test('a change in an imported library shows', () => {
    const part = (type) => libraryOf(`[uuid(${guid(1)})] library Part { typedef struct P { ${type} a; } P; }`);
    const main = `[uuid(${guid(2)})] library Main { importlib("stdole2.tlb"); importlib("part.tlb");
      [object, uuid(${guid(3)})] interface IA : IUnknown { HRESULT F([in] P *p); } }`;
    const side = (type) => ({ 'a.idl': main, 'part.tlb': part(type) });
    expect(blocking(compare(side('long'), side('short')))).toEqual(['binary type-changed P.a']);
  });
});
