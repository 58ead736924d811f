import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { mutate } from '../../scripts/typelibs/mutate';
import { differences, listMetadata } from '../../scripts/winrt/ikdasm';
import { exercise, userOf } from '../../scripts/winrt/mutate';
import { compile, decompile } from '../../src/index';
import { MetadataFile } from '../../src/winmd/read';
import { writeMetadata } from '../../src/winmd/write';
import { guid, memoryHost } from '../support/compile';
import { describeWith, run, scratch } from '../support/tools';
import { metadataOf, ns, SHOP } from './support';

const shop = metadataOf(SHOP);

function listed(bytes) {
  return listMetadata(join(scratch({ 'x.winmd': bytes }), 'x.winmd'));
}

function decompiled(bytes) {
  const { idl, diagnostics } = decompile(memoryHost({ 'x.winmd': bytes }), 'x.winmd');
  expect(diagnostics).toEqual([]);
  return idl;
}

describeWith(['ikdasm', 'monodis'], 'as Mono reads it', () => {
  test('types, flags, signatures and attributes', () => {
    const listing = listed(shop);
    const text = (name) =>
      listing
        .get(`Shop.Floor.${name}`)
        .join('\n')
        .replace(/Shop\.Floor\.|Windows\.Foundation\.(?:Metadata\.|Collections\.)?/g, '');
    const expected = {
      Kind: [
        'System.FlagsAttribute',
        'uint32 value__',
        'Any = uint32(0x80000001) | .custom instance void ContractVersionAttribute::.ctor(string, uint32)',
      ],
      Price: [
        '.class public sequential ansi windowsruntime sealed Price extends System.ValueType',
        'IReference`1<float64> Tax',
      ],
      Filter: ['instance bool Invoke([in] class Item item, [out] uint8[]& tag) runtime managed'],
      IShelf: ['implements IVector`1<class Item>, IIterable`1<class Item>', 'Read([out] int16[] template)'],
      IItemFactory: [
        '.class interface private abstract',
        'class Item CreateInstance([in] string name, [in] object baseInterface, [out] object& innerInterface)',
      ],
      Item: [
        '.class public auto ansi windowsruntime Item extends System.Object implements IItem, IItemProtected, IItemOverrides, IItem2',
        '.method family hidebysig specialname rtspecialname instance void .ctor()',
        '.method family hidebysig newslot virtual instance string Describe() runtime managed | .override IItemOverrides::Describe',
        '.get instance string Item::get_Name() | .set instance void Item::put_Name(string)',
      ],
      ICart: [
        'Total([in] valuetype Price& modopt(System.Runtime.CompilerServices.IsConst) unit, [out] valuetype Kind& kind) cil managed | .custom instance void NoExceptionAttribute',
        '.event TypedEventHandler`2<class Cart,object> Changed',
        'WebHostHiddenAttribute',
      ],
      // The arguments of [Help]: five fields, of which the first is the string Topic.
      Cart: [
        'extends Item',
        'HelpAttribute::.ctor() = ( 01 00 05 00 53 0E 05 54 6F 70 69 63 05 63 61 72 74 73',
        '.property Uri Home()',
      ],
      Clock: ['.class public abstract auto ansi windowsruntime sealed Clock'],
    };
    for (const [name, parts] of Object.entries(expected)) for (const part of parts) expect(text(name)).toContain(part);
  });

  test('a method that two interfaces have is private, under the name of each', () => {
    const lines = listed(metadataOf(ns('runtimeclass W : IVector<String>, IVectorView<String> {}'))).get('N.W');
    expect(lines.filter((it) => /^.method private .*GetAt'/.test(it))).toHaveLength(2);
  });

  test('wide heaps and indexes', () => {
    const types = Array.from({ length: 2500 }, (_, i) => `delegate void HandlerWithAVeryLongName${i}(Int32 n);`);
    const dir = scratch({ 'x.winmd': metadataOf(ns(types.join('\n'))) });
    expect(run('monodis', ['--typedef', 'x.winmd'], { cwd: dir })).toContain('2501: N.HandlerWithAVeryLongName2499');
    expect(run('monodis', ['--customattr', 'x.winmd'], { cwd: dir })).toContain('Custom Attributes Table (1..5000)');
  });

  test('decompiled, it compiles back', () => {
    expect(differences(listed(shop), listed(metadataOf(decompiled(shop))))).toEqual([]);
  });

  test('so does a class that only the older syntax can express', () => {
    const older = metadataOf(
      ns(`runtimeclass W; [uuid(${guid(1)}), exclusiveto(W), version(2.1)] interface IW : IInspectable { HRESULT M([in, range(0, 9)] int n); }
          [version(2.1), activatable(0x06020000)] runtimeclass W { [default] interface IW; }`),
    );
    expect(differences(listed(older), listed(metadataOf(decompiled(older))))).toEqual([]);
  });
});

test('what is read is written back unchanged', () => {
  expect(writeMetadata(new MetadataFile(shop).readAll())).toEqual(shop);
});

test('a decompiled class has its members inside it', () => {
  const idl = decompiled(metadataOf(ns('runtimeclass W { W(String name); static Int32 Count { get; }; void Run(); }')));
  expect(idl.replace(/^ *(?:\[.*|[{}]|)\n/gm, '').replace(/^ +/gm, '')).toBe(
    'namespace N\nruntimeclass W\nW(String name);\nvoid Run();\nstatic Int32 Count { get; };\n',
  );
});

describe('damaged metadata', () => {
  const errorsOf = (bytes) =>
    decompile(memoryHost({ 'x.winmd': bytes }), 'x.winmd').diagnostics.map((it) => it.message);
  const { assembly, types } = new MetadataFile(metadataOf(ns('struct S { Int32 A; };'))).readAll();
  const withFields = (fields) =>
    writeMetadata({
      assembly,
      types: [{ ...types[0], fields: fields.map((it) => ({ ...types[0].fields[0], ...it })) }],
    });
  const nested = (depth) => (depth === 0 ? types[0].fields[0].type : { kind: 'array', target: nested(depth - 1) });
  const wide = { kind: 'instance', generic: { kind: 'named', name: 'N.G`9000' }, args: Array(9000).fill(nested(0)) };

  test.each([
    ['it is not a PE image', new Uint8Array(0)],
    ['the PE image is cut short', shop.subarray(0, 700)],
    ['a type is nested more than 64 deep', withFields([{ type: nested(70) }])],
    ['its types would take more than 32 times its size', withFields(Array(200).fill({ type: wide }))],
    ['"A; int B" is not a name', withFields([{ name: 'A; int B' }])],
  ])('%s', (reason, bytes) => expect(errorsOf(bytes)).toEqual([`x.winmd cannot be read as metadata: ${reason}`]));

  test('an oversized file', () => {
    const host = memoryHost({ 'a.idl': ns('enum E { A };'), 'x.winmd': new Uint8Array(33 << 20) });
    expect(compile(host, 'a.idl', { switches: ['/reference', 'x.winmd'] }).diagnostics.map((it) => it.code)).toEqual([
      7003,
    ]);
  });

  test('mutations give nothing but diagnostics', () => {
    const user = userOf(['Price', 'Filter', 'Cart', 'IShelf', 'Kind'].map((it) => `Shop.Floor.${it}`));
    const outcomes = new Set(Array.from({ length: 24 }, (_, seed) => exercise(mutate(shop, seed), shop, user)));
    expect([...outcomes]).toEqual(expect.arrayContaining(['refused', 'compiled']));
  });
});

test("a class's own setter joins the getter of an interface that it lists", () => {
  const bytes = metadataOf(ns('interface I { String P { get; }; } runtimeclass W : I { String P { set; }; }'));
  const { properties, methods } = new MetadataFile(bytes).readAll().types.find((it) => it.name === 'N.W');
  expect(properties.map((it) => [methods[it.getter].name, methods[it.setter].name])).toEqual([['get_P', 'put_P']]);
});

function interfacesOf(body) {
  return new MetadataFile(metadataOf(ns(body))).readAll().types.find((it) => it.name === 'N.W').interfaces;
}

test('what interfaces require is added to a class from last to first, as in Win2D', () => {
  const required = `interface IA { void A(); } interface IB { void B(); } interface IC requires IA, IB { void C(); }
    interface ID { void D(); } interface IE requires IC, ID { void E(); }`;
  const rows = (bases) => interfacesOf(`${required} runtimeclass W : ${bases} {}`).map((it) => it.type.name.slice(2));
  expect(rows('IE')).toEqual(['IE', 'ID', 'IC', 'IB', 'IA']);
  expect(rows('IE, IA, IB, IC, ID')).toEqual(['IE', 'IA', 'IB', 'IC', 'ID']);
});

test("a class's row for an experimental interface is experimental", () => {
  const rows = interfacesOf(`interface I { void F(); }
    [default_interface, experimental] runtimeclass W : I {}`);
  expect(rows.map((it) => it.attributes.map(({ type }) => type.name.split('.').at(-1)))).toEqual([
    ['DefaultAttribute', 'ExperimentalAttribute'],
    [],
  ]);
});
