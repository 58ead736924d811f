import { createHash } from 'node:crypto';
import { Ajv2020 } from 'ajv/dist/2020';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import schema from '../../schema/model.schema.json';
import { sha1 } from '../../src/winmd/guid';
import { compile, compileOk, guid } from '../support/compile';
import { metadataOf, ns, SHOP, typesOf } from './support';

/** Each interface of the one class, with the names in its vtable. */
function vtables(body, options = {}) {
  const types = Object.entries(typesOf(ns(`[contractversion(3)] apicontract C {};\n${body}`), options));
  return Object.fromEntries(
    types
      .filter(([, it]) => it.synthesized)
      .map(([name, it]) => [name, it.methods.map((method) => method.abiName).join(' ')]),
  );
}

describe('the interfaces of a class', () => {
  test.each([
    ['runtimeclass W { W(); }', {}],
    ['[default_interface] runtimeclass W { W(); }', { IW: '' }],
    [
      'runtimeclass W { W(Int32 a); W(String a, String b); Int32 P { set; get; }; static event Windows.Foundation.EventHandler<W> E; }',
      { IW: 'put_P get_P', IWFactory: 'CreateInstance CreateInstance2', IWStatics: 'add_E remove_E' },
    ],
    [
      'runtimeclass W { void Go(); void Go3(); void Go(Int32 a); void Go(Int32 a, Int32 b); void Go3(Int32 a); }',
      { IW: 'Go Go3 Go2 Go4 Go32' },
    ],
    ['unsealed runtimeclass W {}', { IW: '', IWFactory: '' }],
    [
      'unsealed runtimeclass W { protected W(); overridable void O(); protected void P(); }',
      { IW: '', IWProtectedFactory: 'CreateInstance', IWOverrides: 'O', IWProtected: 'P' },
    ],
    ['interface IW { void A(); } runtimeclass W : IW { void B(); }', { IW2: 'B' }],
    [
      '[contract(C, 1)] runtimeclass W { [contract(C, 3)] void D(); void A(); [contract(C, 1)] { void B(); } [contract(C, 3)] void E(); { void F(); } }',
      { IW: 'A F', IW2: 'B', IW3: 'D E' },
    ],
    [
      'feature_name F = { AlwaysEnabled, TRUE }; [contract(C, 1)] runtimeclass W { void A(); [contract(C, 1), feature(F)] void P(); [contract(C, 1)] void B(); }',
      { IW: 'A', IW2: 'B', IW3: 'P' },
    ],
    [
      '[interface_name("IFirst"), static_name("INone")] runtimeclass W { void A(); [interface_name("N.ISecond")] { void B(); } }',
      { IFirst: 'A', INone: '', ISecond: 'B' },
    ],
    [
      'partial runtimeclass W { void A(); } partial runtimeclass W { void B(); static void S(); }',
      { IW: 'A B', IWStatics: 'S' },
    ],
  ])('%s', (body, expected) => expect(vtables(body)).toEqual(expected));

  test('metadata from an earlier build takes no names', () => {
    const body = 'runtimeclass W { void A(); }';
    const files = { 'test.idl': ns(body), 'N.winmd': metadataOf(ns(body)) };
    expect(Object.keys(typesOf(files, { references: ['N.winmd'] }))).toEqual(['IW', 'W']);
  });

  test('a class has what its interfaces require', () => {
    const { interfaces } = typesOf(ns('runtimeclass W : IObservableVector<String> {}')).W;
    expect(interfaces.map((it) => [it.type.name.split('.').at(-1), it.default])).toEqual([
      ['IObservableVector`1', true],
      ['IVector`1', false],
      ['IIterable`1', false],
    ]);
  });
});

describe('IIDs', () => {
  // Each was read from metadata that midl.exe wrote for the same declaration.
  test.each([
    [
      'Component',
      'runtimeclass Class { Int32 Property; Class Make(Int32 value); Object MakeTypeErased(Int32 value); }',
      'IClass',
      '86104948-2a35-51f1-a53c-0201d700f4ee',
    ],
    [
      'Component',
      '[default_interface] runtimeclass Class { Class(Int32 a); }',
      'IClassFactory',
      '17021f4e-76fe-5914-91b2-5d71075c7de6',
    ],
    [
      'TestComponent',
      'delegate Char Param11Handler(Char a, out Char b);',
      'Param11Handler',
      '96f98092-f685-53b6-967f-e7fe692569e6',
    ],
    [
      'TestComponent',
      'delegate Char[] Array11Handler(Char[] a, ref Char[] b, out Char[] c);',
      'Array11Handler',
      'b4d851cd-5c24-5511-a6ac-f56585002a46',
    ],
    [
      'Microsoft.UI.Xaml',
      'unsealed runtimeclass StateTriggerBase {}',
      'IStateTriggerBase',
      'f07b0f7b-5b94-58ae-8717-22ab093bc131',
    ],
    [
      'Microsoft.UI.Xaml',
      'unsealed runtimeclass VisualStateManager { VisualStateManager(); }',
      'IVisualStateManagerFactory',
      '713daf82-92b3-58f2-8fc1-b0d9a2cad03c',
    ],
    [
      'Microsoft.UI.Xaml.Media',
      'unsealed runtimeclass RevealBrush { protected RevealBrush(); }',
      'IRevealBrushProtectedFactory',
      '46a94f5b-8abd-5571-b049-7f76e3f967c9',
    ],
  ])('%s: %s', (namespace, body, name, iid) =>
    expect(typesOf(`namespace ${namespace} { ${body} }`)[name].guid).toBe(iid),
  );

  // Each is the one in the Windows SDK's headers.
  test.each([
    ['IIterable<Windows.Foundation.IWwwFormUrlDecoderEntry>', '876be83b-7218-5bfb-a169-83152ef7e146'],
    ['IMapChangedEventArgs<String>', '60141efb-f2f9-5377-96fd-f8c60d9558b5'],
    ['IVectorView<Windows.Foundation.Uri>', '4b8385bd-a2cd-5ff1-bf74-7ea580423e50'],
    ['IIterable<IKeyValuePair<String, Object>>', 'fe2f3d47-5d47-5499-8374-430c7cda0204'],
    ['Windows.Foundation.IAsyncOperation<Boolean>', 'cdb5efb3-5788-509d-9be1-71ccb8a3362a'],
    ['Windows.Foundation.IReference<Windows.Foundation.Rect>', '80423f11-054f-5eac-afd3-63b6ce15e77b'],
  ])('%s', (type, iid) => expect(typesOf(ns(`interface I { ${type} M(); }`)).I.methods[0].result.type.guid).toBe(iid));

  describe('with a Guid by value', () => {
    const signatures = 'namespace Component.Signatures { delegate Guid SignatureGuid(Guid a, out Guid b); }';
    const recorded = '3861db31-7fe7-5028-9429-e5801f201448';

    test("it rests on the file's name, but not on an import without GUID", () => {
      expect(compile({ 'winrt.idl': signatures }).codes).toEqual([]);
      const files = { 'dir/winrt.idl': `import "other.idl"; ${signatures}`, 'dir/other.idl': ns('enum E { A };') };
      expect(typesOf(files).SignatureGuid.guid).toBe(recorded);
      expect(typesOf({ 'Winrt.idl': signatures }).SignatureGuid.guid).not.toBe(recorded);
    });

    test('an imported type has the IID that its own file gives it', () => {
      const user = ns('interface I { IVector<Component.Signatures.SignatureGuid> M(); }');
      const instance = (files) => typesOf(files).I.methods[0].result.type.guid;
      expect(instance({ 'user.idl': `import "winrt.idl"; ${user}`, 'winrt.idl': signatures })).toBe(
        instance({ 'winrt.idl': signatures + user }),
      );
    });

    // Windows has these IIDs. Its sources are not public, so the imports are ones that lead as deep.
    test.each([
      [
        'import "oaidl.idl";',
        'windows.devices.wifi.idl',
        'Windows.Devices.WiFi',
        'IWiFiOnDemandHotspotNetworkStatics',
        'WiFiOnDemandHotspotNetwork GetOrCreateById(Guid id);',
        '00f5b8ac-80e7-5054-871c-8739f374e3c9',
      ],
      [
        'import "empty.idl", "own.idl";',
        'windows.ui.uiautomation.core.idl',
        'Windows.UI.UIAutomation.Core',
        'IRemoteAutomationServerStatics',
        'void ReportSession(Guid id);',
        'e6e8945e-0c11-5028-9ae3-c2771288b6b7',
      ],
    ])('and on the depth of GUID after %s', (imports, file, namespace, name, method, iid) => {
      const body = `interface ${name} { ${method} } runtimeclass WiFiOnDemandHotspotNetwork { void M(); }`;
      const files = {
        [file]: `${imports} namespace ${namespace} { ${body} }`,
        'empty.idl': '',
        'own.idl': 'import "oaidl.idl";',
      };
      expect(typesOf(files)[name].guid).toBe(iid);
    });

    test('that depth is a doubt, which a stated IID silences', () => {
      const codes = (attrs) => compile(`import "inspectable.idl"; ${ns(`${attrs} runtimeclass W { Guid Id; }`)}`).codes;
      expect([codes(''), codes(`[interface_name("IW", ${guid(1)})]`)]).toEqual([[7610], []]);
    });
  });

  test("SHA-1 agrees with Node's", () => {
    const agrees = (bytes) => Buffer.from(sha1(bytes)).equals(createHash('sha1').update(bytes).digest());
    fc.assert(fc.property(fc.uint8Array({ maxLength: 200, size: 'max' }), agrees), { seed: 1 });
  });
});

test('the older syntax and MIDL 3 give the same metadata', () => {
  const head = `[uuid(${guid(1)})] interface I`;
  const older = `typedef struct S { unsigned __int32 A; HSTRING B; } S;
    ${head} : IInspectable requires Windows.Foundation.IClosable {
      [propget] HRESULT P([out, retval] boolean *value);
      [eventadd] HRESULT E([in] Windows.Foundation.EventHandler<IInspectable *> *handler, [out, retval] EventRegistrationToken *token);
      [eventremove] HRESULT E([in] EventRegistrationToken token);
      [overload("M")] HRESULT M([in] const S *s, [out] I **peer);
      [overload("M")] HRESULT M2([in] UINT32 n, [in, size_is(n)] BYTE *a, [in] UINT32 m, [out, size_is(m)] WCHAR *b,
                                 [out] UINT32 *k, [out, retval, size_is(, *k)] I ***result);
    }`;
  const modern = `struct S { UInt32 A; String B; };
    ${head} requires Windows.Foundation.IClosable {
      Boolean P { get; };
      event Windows.Foundation.EventHandler<Object> E;
      void M(ref const S s, out I peer);
      I[] M(UInt8[] a, ref Char[] b);
    }`;
  expect(metadataOf(ns(older))).toEqual(metadataOf(ns(modern)));
});

describe('names', () => {
  const resultOf = (source, options = {}) => typesOf(source, options).I.methods[0].result.type;

  test('the innermost namespace wins', () => {
    expect(resultOf('namespace A { enum E { X }; namespace B { enum E { Y }; interface I { E M(); } } }').name).toBe(
      'A.B.E',
    );
  });

  test('an import, a reference and a folder of metadata each give types', () => {
    const [other, user] = ['namespace Other { runtimeclass K { void A(); } }', ns('interface I { Other.IK M(); }')];
    const expected = { kind: 'interface', name: 'Other.IK' };
    expect(resultOf({ 'test.idl': `import "k.idl"; ${user}`, 'k.idl': other })).toEqual(expected);
    expect(
      resultOf(
        { 'test.idl': `import "Other.idl"; ${user}`, 'x.winmd': metadataOf(other) },
        { references: ['x.winmd'] },
      ),
    ).toEqual(expected);
    expect(resultOf({ 'test.idl': user, 'refs/x.winmd': metadataOf(other) }, { metadataDirs: ['Refs'] })).toEqual(
      expected,
    );
  });

  test.each([
    ['bool M();', "did you mean 'Boolean'?"],
    ['IAsyncAction M();', "did you mean 'Windows.Foundation.IAsyncAction'?"],
    ['Strng M();', "did you mean 'String'?"],
  ])('%s', (member, hint) =>
    expect(compile(ns(`interface I { ${member} }`)).reports.map((it) => it.hint)).toEqual([hint]),
  );
});

test('each mistake is reported, after a syntax error too', () => {
  const { reports } = compile(ns('runtimeclass W {\n void A(;\n Nothing B();\n}\nstruct S { Object O; };'));
  expect(reports.map((it) => [it.line, it.code]).sort()).toEqual([
    [3, 2025],
    [4, 2011],
    [6, 7615],
  ]);
});

test.each([
  'struct A { B b; }; struct B { A a; };',
  'struct A { Windows.Foundation.IReference<A> a; };',
  'interface I requires J { void A(); } interface J requires I { void B(); }',
  'unsealed runtimeclass A : B {} unsealed runtimeclass B : A {}',
  'runtimeclass A : [default] IVector<A> {}',
  'typedef B A; typedef A B; struct S { A a; };',
])('a cycle is an error: %s', (body) => expect(compile(ns(body)).codes).toContain(2006));

test.each([
  `[uuid(${guid(1)})] interface I<T> { I<I<T>> Next(); } interface J { I<Int32> M(); }`,
  `interface I { ${'IVector<'.repeat(40)}Int32${'>'.repeat(40)} M(); }`,
  `enum ${'E'.repeat(400)} { A };`,
])('growth has a limit: %#', (body) => expect(compile(ns(body)).codes).toEqual([7003]));

test('a block of enumerators gives its attributes to each', () => {
  const written = (members) =>
    metadataOf(ns(`[contractversion(2)] apicontract C {}; [contract(C, 1)] enum E { A, ${members} };`));
  expect(written('[contract(C, 2)] { B, D, }, F')).toEqual(written('[contract(C, 2)] B, [contract(C, 2)] D, F'));
});

test('the JSON fits its schema', () => {
  const fits = new Ajv2020().compile(schema);
  const document = JSON.parse(compileOk(SHOP, { emit: ['json'] }).json);
  expect(fits(document) ? [] : fits.errors).toEqual([]);
  const { methods } = document.runtimeTypes.find((it) => it.name === 'Shop.Floor.ICart');
  expect(methods[2]).toMatchObject({ name: 'Add', abiName: 'AddByName', slot: 8 });
});

test.each(['', '\r\n  '])('a string may go over lines before %j and further arguments', (gap) => {
  const { attributes } = typesOf(ns(`[deprecated("Use\r\nanother"${gap}, deprecate, 1)] enum E { A };`)).E;
  expect(JSON.stringify(attributes)).toContain(JSON.stringify('Use\nanother'));
});

test('[default_overload] is kept only on an overload', () => {
  const { methods } = typesOf(
    ns('interface I { [default_overload] void A(); [default_overload] void B(); void B(Int32 x); }'),
  ).I;
  expect(methods.map((it) => JSON.stringify(it).includes('DefaultOverload'))).toEqual([false, true, false]);
});

test.each([
  ['namespace A.Bb { enum E { X }; } namespace A.BB.C { enum F { X }; }', [7622]],
  [ns('struct S { Int32 Values[4]; Int32 Count; };'), [7615]],
  [ns('[experimental] enum E { A }; [experimental] struct S { E A; }; runtimeclass W { [experimental] E P; }'), []],
  [ns('interface I { void M(); } midl_pragma warning(disable: 4066) runtimeclass W : I { void M(); }'), []],
])('%s gives %j', (source, numbers) => {
  expect(compile(source, { emit: ['winmd'] }).reports.map((it) => it.code)).toEqual(numbers);
});
