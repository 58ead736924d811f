import { expect, test } from 'vitest';
import { diff } from '../../src/index';
import { guid, memoryHost } from '../support/compile';
import { metadataOf, ns } from './support';

const OLD = ns(`
  [contractversion(1)] apicontract C {};
  [contract(C, 1)] enum Mode { Off, On, /*E*/ };
  [contract(C, 1)] struct Size { Int32 Width; Int32 Height; };
  [contract(C, 1), uuid(${guid(1)})] interface IPen { void Draw(Int32 x, Size size); [noexcept] void Lift(); }
  [contract(C, 1)] unsealed runtimeclass Tool { Tool(); }
  [contract(C, 1)] runtimeclass Pen : Tool, IPen { Pen(); Mode Mode; /*M*/ }
  [contract(C, 1), experimental] struct Trial { Int32 A; };
  /*T*/`);

const NEXT = ['contractversion(1)', 'contractversion(2)'];

/** A `!` marks what blocks. */
function findings(...edits) {
  let now = OLD;
  for (let i = 0; i < edits.length; i += 2) now = now.replace(edits[i], edits[i + 1]);
  const host = memoryHost({ 'old.idl': OLD, 'new.idl': now, 'old.winmd': metadataOf(OLD), shipped: metadataOf(now) });
  const [ofSource, ofMetadata] = [diff(host, 'old.idl', 'new.idl'), diff(host, 'old.winmd', 'shipped')].map(
    (result) => {
      expect(result.diagnostics).toEqual([]);
      expect(result.mayShip).toBe(result.findings.every((it) => !it.blocking));
      return result.findings.map((it) => `${it.blocking ? '!' : ''}${it.rule} ${it.subject.slice(2)}`);
    },
  );
  expect(ofMetadata).toEqual(ofSource);
  return ofSource;
}

test.each([
  [[], []],
  [
    ['/*M*/', 'void Shake();'],
    ['!guid-changed IPen2', '!method-added IPen2.Shake'],
  ],
  [
    [...NEXT, '/*M*/', '[contract(C, 2)] void Shake();'],
    ['class-interface-added Pen', 'type-added IPen3'],
  ],
  [['/*E*/', 'Auto'], ['!shipped-version-changed Mode.Auto']],
  [[...NEXT, '/*E*/', '[contract(C, 2)] Auto'], ['enumerator-added Mode.Auto']],
  [
    ['Off, On', 'On'],
    ['!enumerator-removed Mode.Off', '!value-changed Mode.On'],
  ],
  [
    ['Int32 Width; Int32 Height', 'Int32 Height; Int64 Width'],
    ['!field-moved Size.Width', '!type-changed Size.Width', '!field-moved Size.Height'],
  ],
  [['Int32 x', 'Int32 left'], ['renamed IPen.Draw(x)']],
  [['Int32 x', 'out Int32 x'], ['!direction-changed IPen.Draw(x)']],
  [['void Draw', 'void Paint'], ['!late-bound-name-changed IPen.Draw']],
  [['[noexcept] ', ''], ['!attribute-changed IPen.Lift']],
  [
    ['interface IPen', 'interface IPen requires Windows.Foundation.IClosable'],
    ['!base-changed IPen', '!shipped-version-changed Pen'],
  ],
  [['Pen();', ''], ['!class-interface-removed Pen']],
  [['Tool, IPen', 'Tool, [default] IPen'], ['!default-interface-changed Pen']],
  [['Tool, IPen', 'IPen'], ['!base-changed Pen']],
  [
    ['Int32 A;', 'String B;'],
    ['late-bound-name-changed Trial.A', 'type-changed Trial.A'],
  ],
  [[/\[contract\(C, 1\)\] struct Size.*/, '[contract(C, 1)] enum Size { Big };'], ['!type-changed Size']],
])('%j', (edits, expected) => expect(findings(...edits)).toEqual(expected));

test('a class may be put between a class and its base', () => {
  const found = findings(
    ...NEXT,
    'Tool, IPen',
    'Nib, IPen',
    '/*T*/',
    '[contract(C, 2)] unsealed runtimeclass Nib : Tool {}',
  );
  expect(found).toEqual(['type-added INib', 'type-added INibFactory', 'type-added Nib']);
});

test('the classic declarations of the same file are compared too, and a finding may be accepted', () => {
  const source = (type, types) => `[uuid(${guid(2)})] interface Pump { void Start([in] ${type} n); }\n${ns(types)}`;
  const host = memoryHost({
    'a.idl': source('long', 'enum A { X }; enum B { Y };'),
    'b.idl': source('hyper', 'enum A { X };'),
  });
  const { findings: found } = diff(host, 'a.idl', 'b.idl', { accept: ['N.B'] });
  expect(found.map((it) => [it.rule, it.blocking, it.old.line])).toEqual([
    ['type-changed', true, 1],
    ['type-removed', false, 3],
  ]);
});

test("a Guid by value ties an IID to its file's name, which alone does not block", () => {
  const source = ns('interface I { void M(Guid id); }');
  const host = memoryHost({ 'a.idl': source, 'b.idl': source, 'c.idl': source.replace('void', 'Int32') });
  const rules = (path) => diff(host, 'a.idl', path).findings.map((it) => `${it.blocking ? '!' : ''}${it.rule}`);
  expect(rules('b.idl')).toEqual(['declaration-changed']);
  expect(rules('c.idl')).toEqual(['!guid-changed', '!type-changed']);
});
