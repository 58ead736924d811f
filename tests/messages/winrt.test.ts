import { expect, test } from 'vitest';
import { Diagnostics } from '../../src/diagnostics/diagnostic';
import { winRtMessages } from '../../src/diagnostics/messages/winrt';
import { decompile, diff } from '../../src/index';
import { MetadataFile } from '../../src/winmd/read';
import { writeMetadata } from '../../src/winmd/write';
import { mergeMetadata } from '../../src/winrt/outputs/merge';
import { compileOk, guid, memoryHost } from '../support/compile';
import { testMessages } from '../support/rules';

const ns = (body) => `namespace Kitchen {\n${body}\n}`;
const older = (body) => ns(`[uuid(${guid(1)})] interface IKettle : IInspectable { ${body} }`);
const { conflictingTypes, noRuntimeTypes, partlyDecompiled, ...compiling } = winRtMessages;

testMessages(compiling, {
  sealedBase: ns('runtimeclass A { A(); } runtimeclass B : A { B(); }'),
  missingGuid: ns('interface IMarker {}'),
  badPointer: ns('interface I { void M(ref Int32 n); }'),
  qualifiedMember: ns('interface I { void M(); } interface J { void M(); } runtimeclass K : I, J {}'),
  emptyClass: ns('runtimeclass K { K(); }'),
  usesExperimental: ns('[experimental] enum E { A }; interface I { IVector<E> M(); }'),
  operatorName: ns('interface I { void op_Addition(Int32 n); }'),
  badTypeArguments: ns('interface I { IVector<Int32, Int32> M(); }'),
  noDefaultInterface: ns('runtimeclass Args {} interface I { void M(Args args); }'),
  enumeratorTooEarly: ns('[contractversion(2)] apicontract C {}; [contract(C, 2)] enum E { [contract(C, 1)] A };'),
  modernInClassic: older('HRESULT Fill([in] INT32 litres); void Boil();'),
  classicInModern: ns('runtimeclass K { void M([in] Int32 n); }'),
  reservedParameter: ns('runtimeclass K { K(Int32 value); Int32 Size; }'),
  badMetadata: [
    { 'test.idl': ns(''), 'test.winmd': 'MZ' },
    { winrt: true, references: ['test.winmd'] },
  ],
  noMetadataFolder: [ns('enum E { A };'), { metadataDirs: ['test.dir'] }],
  outsideNamespace: 'runtimeclass K { K(); }',
  unknownAttribute: ns('[defualt_interface] runtimeclass K {}'),
  misplacedAttribute: ns('[flags] struct S { Int32 A; };'),
  attributeArguments: ns('[threading(any)] runtimeclass K { K(); }'),
  repeatedAttribute: ns('[threading(sta), threading(mta)] runtimeclass K { K(); }'),
  wrongKind: ns('interface I { event String Changed; }'),
  notRuntimeType: `import "oaidl.idl"; ${ns('interface I { void M(VARIANT v); }')}`,
  uncertainIid: `import "inspectable.idl"; ${ns('interface I { void M(Guid id); }')}`,
  badModifier: ns('static runtimeclass K { void M(); }'),
  badAccessor: ns('interface I { Int32 Size { set; }; }'),
  ambiguousOverload: ns('interface I { void M(Int32 a); void M(String a); }'),
  sameConstructor: ns('runtimeclass K { K(Int32 a); K(Int32 b); void M(); }'),
  badField: ns('struct S { Object Tag; };'),
  emptyStruct: ns('struct S {};'),
  enumeratorRange: ns('enum E { A = 0x100000000 };'),
  exclusiveInterface: ns('runtimeclass A { void M(); } runtimeclass B : IA {}'),
  severalDefaults: ns(
    'interface I { void M(); } interface J { void N(); } runtimeclass K : [default] I, [default] J {}',
  ),
  badFactory: ns('interface IMaker { Int32 Make(Int32 a); } [activatable(IMaker, 1)] runtimeclass K {}'),
  futureVersion: ns('[contractversion(1)] apicontract C {}; [contract(C, 2)] enum E { A };'),
  sameButForCase: ns('enum Url { A }; enum URL { A };'),
  sameGuid: ns(`[uuid(${guid(1)})] interface I {} [uuid(${guid(1)})] interface J {}`),
  noProxies: [ns('interface I { void M(); }'), { outputNames: { proxy: 'p.c' } }],
  missingContractVersion: ns('apicontract C {};'),
});

const metadataOf = (body) => compileOk(ns(body)).winmd.slice();

test('conflictingTypes', () => {
  const diagnostics = new Diagnostics();
  const parts = ['enum E { A };', 'enum E { B };'].map((body, i) => ({ path: `${i}.idl`, bytes: metadataOf(body) }));
  mergeMetadata(parts, 'Kitchen', diagnostics);
  expect(diagnostics.all.map((it) => it.message)).toEqual([conflictingTypes]);
});

test('noRuntimeTypes', () => {
  const host = memoryHost({ 'a.winmd': metadataOf('enum E { A };'), 'b.idl': 'typedef long L;' });
  expect(diff(host, 'a.winmd', 'b.idl').diagnostics.map((it) => it.code)).toEqual([noRuntimeTypes.code]);
});

test('partlyDecompiled', () => {
  const { assembly, types } = new MetadataFile(metadataOf('enum E { A }; enum F { B };')).readAll();
  const host = memoryHost({ 'a.winmd': writeMetadata({ assembly, types: [{ ...types[0], name: 'E' }, types[1]] }) });
  const { idl, diagnostics } = decompile(host, 'a.winmd');
  expect(diagnostics.map((it) => it.code)).toEqual([partlyDecompiled.code]);
  expect(idl).toContain('enum F');
});
