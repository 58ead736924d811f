import fc from 'fast-check';
import { expect, test } from 'vitest';
import { builtins } from '#builtins';
import { compileFile, contentOf } from '../../src/compile';
import { defaultOptions, outputKinds } from '../../src/options';
import { Session } from '../../src/session';
import { compile, guid, memoryHost } from '../support/compile';

const IMPORTED = `import "oaidl.idl" ;
typedef [ v1_enum ] enum { Off , On = 1 << 2 } Mode ; const long LIMIT = ( long ) On + sizeof ( short ) ;
\n#pragma pack(push,2)\n
typedef struct tagItem { char c ; long n ; [ size_is ( n ) ] double * p ; union { long a ; short b : 3 ; } * * u [ 2 ] ; } Loose ;
typedef struct { char c ; Mode m ; long v [ LIMIT ] ; } Item , * PItem ;
\n#pragma pack(pop)\n
typedef union switch ( long k ) u { case 1 : long a ; default : ; } Choice ; struct Later ; interface IBase ;
typedef void ( __stdcall * Callback ) ( const char * , ... ) ; cpp_quote ( "a" "b" ) extern const GUID ID ;
[ object , uuid ( ${guid(1)} ) , async_uuid ( ${guid(2)} ) , version ( 1.0 ) ] interface IBase : IUnknown {
  typedef struct { long x ; } Inner ; HRESULT Take ( [ in ] PItem item , [ in ] SAFEARRAY ( long ) list ) ; }
[ uuid ( ${guid(3)} ) ] library Far { importlib ( "stdole2.tlb" ) ;
  [ uuid ( ${guid(4)} ) ] dispinterface Events { properties : [ id ( 1 ) ] long Level ; methods : [ id ( 2 ) ] void Changed ( ) ; }
  [ dllname ( "a" ) ] module M { const long K = 1 ; [ entry ( 1 ) ] long F ( void ) ; }
  [ uuid ( ${guid(5)} ) ] coclass Thing { [ default ] interface IBase ; } }`;

const MAIN = `import "b.idl";
[object, uuid(${guid(6)})] interface IMine : IBase { HRESULT Use([in] Item *item, [in] Choice *choice, [in] Inner inner); }
[uuid(${guid(7)})] library Near { interface IMine; dispinterface Events; typedef [public] OLE_COLOR Colour; }`;

/** Where no word counts as plain, the parser takes none of its short cuts for plain declarations and operands. */
function outcome(files, defersImports, hasPlainWords = true) {
  const options = {
    ...defaultOptions,
    warningLevel: 4,
    emit: new Set(outputKinds.filter((it) => it !== 'registration')),
  };
  const session = Object.assign(new Session(memoryHost(files), options, builtins), { defersImports });
  if (!hasPlainWords) session.atoms.firstPlain = Number.POSITIVE_INFINITY;
  const { outputs, reports } = compileFile(session, 'a.idl');
  const isDeferred = session.parse(session.finder.find('b.idl', [''], 0), () => 1252, true).deferred !== undefined;
  return { isDeferred, seen: { outputs: outputs.map((it) => Buffer.from(contentOf(it)).toString('latin1')), reports } };
}

test('a sound import is parsed on demand, and gives the same outputs', () => {
  const files = { 'a.idl': MAIN, 'b.idl': IMPORTED };
  const [lazy, eager] = [outcome(files, true), outcome(files, false)];
  expect([lazy.isDeferred, eager.isDeferred]).toEqual([true, false]);
  expect(lazy.seen.outputs.length).toBeGreaterThan(4);
  expect(lazy.seen).toEqual(eager.seen);
});

/** The text with one word dropped, replaced or put in. */
function damaged(text) {
  const words = text.split(' ');
  const index = fc.noBias(fc.nat(words.length - 1));
  return fc
    .tuple(index, index, fc.constantFrom('drop', 'replace', 'insert'))
    .map(([at, from, how]) =>
      words.toSpliced(at, Number(how !== 'insert'), ...(how === 'drop' ? [] : [words[from]])).join(' '),
    );
}

test('a damaged import gives the same messages and outputs either way', () => {
  let deferred = 0;
  const property = fc.property(damaged(IMPORTED), (text) => {
    const files = { 'a.idl': MAIN, 'b.idl': text };
    const lazy = outcome(files, true);
    if (lazy.isDeferred) deferred++;
    expect(lazy.seen).toEqual(outcome(files, false).seen);
  });
  fc.assert(property, { seed: 14, numRuns: 100 });
  expect(deferred).toBeGreaterThan(5);
});

const PLAIN = `import "b.idl" ; [ local , object , uuid ( ${guid(6)} ) ] interface IPlain : IBase {
  [ id ( 1 ) , helpstring ( "a" ) ] HRESULT One ( [ in ] long n , [ in , size_is ( n ) ] Item * items , [ out ] IBase * * base ) ;
  void * Two ( Mode m , byte * * * deep , short v [ LIMIT ] ) , * Three ( void ) , Four ( Mode ) ;
  Mode Five ( Item const * item , unsigned count , long far * far ) const = 0 ; long Six ( Mode m ) { return m ; } }`;

test('plain declarations give the same messages and outputs as when they are read the long way', () => {
  const both = (text) => [true, false].map((it) => outcome({ 'a.idl': text, 'b.idl': IMPORTED }, true, it).seen);
  const [short, long] = both(PLAIN);
  expect(short.outputs[0]).toMatch(/void \*STDMETHODCALLTYPE Three\( void\).*void STDMETHODCALLTYPE Four\(/s);
  expect(short).toEqual(long);
  fc.assert(
    fc.property(damaged(PLAIN), (text) => {
      const [short, long] = both(text);
      expect(short).toEqual(long);
    }),
    { seed: 14, numRuns: 150 },
  );
});

test.each([
  ['an operand', (depth) => `const long N = ${'('.repeat(depth - 1)}1${')'.repeat(depth - 1)};`],
  ['a plain parameter', (depth) => `void F(${'void g('.repeat(depth - 3)}long **n${')'.repeat(depth - 3)});`],
])('%s counts toward the limit of nesting', (_, nested) => {
  const exceeds = (depth) => compile({ 'a.idl': nested(depth) }).reports.some((it) => it.message.includes('nesting'));
  expect([exceeds(256), exceeds(257)]).toEqual([false, true]);
});

test.each([
  ['typedef long Unused[;', /syntax error/],
  ['typedef Nowhere Unused;', /Nowhere/],
  ['[uuid(12)] interface Unused {}', /not a GUID/],
])('an error in what is never used is reported: %s', (text, message) => {
  const { reports } = compile({ 'a.idl': 'import "b.idl"; typedef long A;', 'b.idl': text });
  expect(reports).toMatchObject([{ file: 'b.idl', severity: 'error', message: expect.stringMatching(message) }]);
});

test.each(['Loop', 'Loop *', 'Loop **', 'Loop ***'])(
  "an import's cycle is an error in a header that uses %s",
  (type) => {
    const files = { 'a.idl': `import "b.idl"; void F(${type} p);`, 'b.idl': 'typedef Pool Loop; typedef Loop Pool;' };
    const { reports } = compile(files, { emit: ['header'] });
    expect(reports).toMatchObject([{ file: 'b.idl', severity: 'error', message: expect.stringContaining("'Loop'") }]);
  },
);

const ODD_GUID = '0000000e-1E2e-ABCD-e000-00000000000F';

test.each([ODD_GUID, `"${ODD_GUID}"`, `{${ODD_GUID}}`, `" ${ODD_GUID} "`, ODD_GUID.replaceAll('-', ' - ')])(
  'an input and its import have the same GUID in uuid(%s)',
  (text) => {
    const iface = (name) => `[object, uuid(${text})] interface ${name} : IUnknown {}`;
    const imported = `import "unknwn.idl"; ${iface('IFar')}`;
    expect(compile({ 'a.idl': imported }).header).toContain(`MIDL_INTERFACE("${ODD_GUID.toLowerCase()}")`);
    const { reports } = compile({ 'a.idl': `import "b.idl"; ${iface('INear')}`, 'b.idl': imported });
    expect(reports).toMatchObject([{ code: 2270 }]);
  },
);

test("an import's library is read when a name needs it", () => {
  const files = (type) => ({
    'a.idl': `import "b.idl"; typedef ${type} A;`,
    'b.idl': `[uuid(${guid(1)})] library B { importlib("bad.tlb"); }`,
    'bad.tlb': 'MSFT',
  });
  expect(compile(files('long'))).toMatchObject({ ok: true, filesRead: ['a.idl', 'b.idl'] });
  const needed = compile(files('Theirs'));
  expect(needed.outputs).toEqual([]);
  expect(needed.reports.map(({ message }) => message).join()).toContain('bad.tlb');
});

/** Compiles the inputs in one session, and gives that and the last one's result. */
function inOneSession(files, inputs, settings = {}) {
  const options = { ...defaultOptions, warningLevel: 4, emit: new Set(['header', 'tlb', 'proxy', 'json']) };
  const session = Object.assign(new Session(memoryHost(files), options, builtins), settings);
  const { outputs, ...rest } = inputs.map((input) => compileFile(session, input)).at(-1);
  return [{ ...rest, outputs: outputs.map((it) => Buffer.from(contentOf(it)).toString('latin1')) }, session];
}

test('an input gives the same whether or not an earlier input has imported it', () => {
  const files = {
    'a.idl': MAIN,
    'b.idl': `#include "c.h"\n#pragma midl_echo("echoed")\n${IMPORTED}\nEND`,
    'c.h': '#define END',
  };
  const lastOf = (...inputs) => inOneSession(files, inputs)[0];
  const alone = lastOf('b.idl');
  expect(alone).toMatchObject({ ok: true, filesRead: ['b.idl', 'c.h'] });
  expect(alone.outputs[0]).toContain('echoed');
  expect(lastOf('a.idl', 'b.idl')).toEqual(alone);
});

test('an import gives the same whether or not it was an earlier input', () => {
  const files = {
    'a.idl': MAIN,
    'b.idl': `#include "c.h"\n#define END 1\n#undef END\n${IMPORTED}`,
    'c.h': '#define END',
  };
  const lastOf = (...inputs) => inOneSession(files, inputs, { roomForInputs: 10_000 });
  const [alone] = lastOf('a.idl');
  expect(alone).toMatchObject({ ok: true, filesRead: ['a.idl', 'b.idl', 'c.h'] });
  expect(alone.reports.filter(({ message }) => message.includes('END'))).toHaveLength(1);
  const [after, session] = lastOf('b.idl', 'a.idl');
  expect(session.roomForInputs).toBeLessThan(lastOf('a.idl')[1].roomForInputs);
  expect(after).toEqual(alone);
});

/** The places and codes of the last input's messages. */
function lastMessages(files, ...inputs) {
  const session = new Session(memoryHost(files), { ...defaultOptions, emit: new Set(['header']) }, builtins);
  const { reports } = inputs.map((input) => compileFile(session, input)).at(-1);
  return reports.map(({ file, code }) => `${file} ${code}`);
}

test("an import's type is missed even where an earlier input supplied it", () => {
  const files = {
    'whole.idl': 'import "gives.idl", "needs.idl";',
    'short.idl': 'import "needs.idl";',
    'gives.idl': 'typedef long Given;',
    'needs.idl': 'typedef Given Needed;',
  };
  expect(lastMessages(files, 'short.idl')).toEqual([expect.stringMatching(/^needs.idl/)]);
  expect(lastMessages(files, 'whole.idl', 'short.idl')).toEqual(lastMessages(files, 'short.idl'));
  expect(lastMessages(files, 'short.idl', 'whole.idl')).toEqual([]);
});

test('messages keep their order, whatever earlier inputs have read', () => {
  const files = {
    'earlier.idl': 'import "c.idl", "b.idl";',
    'a.idl': 'import "b.idl", "c.idl"; typedef NoA A;',
    'b.idl': 'typedef NoB B;',
    'c.idl': 'typedef NoC C;',
  };
  const alone = lastMessages(files, 'a.idl');
  expect(alone.map((it) => it[0])).toEqual(['a', 'b', 'c']);
  expect(lastMessages(files, 'earlier.idl', 'a.idl')).toEqual(alone);
});

test("an import's declarations can be parsed after the kernel's memory has grown", () => {
  const large = Array.from({ length: 40_000 }, (_, i) => `typedef long ${'N'.repeat(40)}${i};`).join('\n');
  const files = {
    'a.idl': 'import "b.idl", "c.idl"; const long SIZE = sizeof(Early);',
    'b.idl': 'typedef struct { short a[3]; } Early;',
    'c.idl': large,
  };
  const session = new Session(memoryHost(files), { ...defaultOptions, emit: new Set(['json']) }, builtins);
  const before = session.atoms.kernel.bytes.length;
  const { outputs } = compileFile(session, 'a.idl');
  expect(session.atoms.kernel.bytes.length).toBeGreaterThan(before);
  expect(outputs[0].content).toMatch(/"value": "?6"?/);
});

test.each([
  ['an import', 'typedef short Gauge;', 'gAUGE', 'Gauge'],
  ['the last of two', 'typedef short Gauge; typedef long GAUGE;', 'gauge', 'GAUGE'],
  ['a type, not a constant', 'typedef short Gauge; const long GAUGE = 1;', 'gauge', 'Gauge'],
  ['a name beyond ASCII', 'typedef short \u0160kala;', '\u0161kala', '\u0160kala'],
  ['a built-in one', 'import "oaidl.idl";', 'variant_bool', 'VARIANT_BOOL'],
])('a library finds a type in any letter case: %s', (_, imported, used, meant) => {
  const files = {
    'a.idl': `import "b.idl"; [uuid(${guid(1)})] library L { typedef ${used} Mine; }`,
    'b.idl': imported,
  };
  const session = new Session(memoryHost(files), { ...defaultOptions, emit: new Set(['header']) }, builtins);
  expect(contentOf(compileFile(session, 'a.idl').outputs[0])).toContain(`typedef ${meant} Mine;`);
});
