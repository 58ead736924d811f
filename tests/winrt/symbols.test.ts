import { expect, test } from 'vitest';
import { builtins } from '#builtins';
import { Loader } from '../../src/load';
import { defaultOptions } from '../../src/options';
import { Session } from '../../src/session';
import { modelOf, winRt } from '../../src/winrt/extension';
import { RuntimeSymbols } from '../../src/winrt/symbols';
import { memoryHost } from '../support/compile';

const SOURCE = `namespace Desk {
  enum Ink { Blue, Dark = Blue };
  unsealed runtimeclass Pen {
    Pen(Ink ink);
    Missing Broken(;
    Ink Ink;
    static IVector<Pen> All(Unknown filter);
  }
}`;

const session = new Session(memoryHost({ 'a.idl': SOURCE }), defaultOptions, builtins, winRt);
const symbols = new RuntimeSymbols(modelOf(session, new Loader(session).load('a.idl')));
const lineOf = ({ pos }) => session.sources.locate(pos)?.line;

test('a broken file has its sound declarations', () => {
  const [desk] = symbols.declarations();
  expect(desk.children.map((it) => it.signature)).toEqual(['enum Desk.Ink', 'unsealed runtimeclass Desk.Pen : IPen']);
  expect(desk.children[1].children.map((it) => [lineOf(it), it.kind, it.signature, it.holder, it.slots])).toEqual([
    [4, 'constructor', 'Pen(Ink ink)', 'Desk.IPenFactory', [6]],
    [6, 'property', 'Ink Ink { get; set; }', 'Desk.IPen', [6, 7]],
    [7, 'method', 'static Windows.Foundation.Collections.IVector<Pen> All(Unknown filter)', 'Desk.IPenStatics', [6]],
  ]);
});

test('references lead to declarations', () => {
  const found = symbols.references().map((it) => `${lineOf(it)} ${it.target.name} ${lineOf(it.target)}`);
  expect(found.sort()).toEqual(['2 Blue 2', '4 Ink 2', '6 Ink 2', '7 IVector undefined', '7 Pen 3']);
});

test('completion', () => {
  const names = (qualifier) => symbols.typeNames('Desk', qualifier).map((it) => it.name);
  expect(names('')).toEqual(expect.arrayContaining(['Int32', 'Pen', 'IVector', 'Windows']));
  expect(names('Windows.Foundation')).toEqual(expect.arrayContaining(['Uri', 'Collections']));
  expect(names('Windows.Foundation')).not.toContain('Pen');
  expect(symbols.attributes().map((it) => it.name)).toEqual(expect.arrayContaining(['default_interface', 'noexcept']));
});
