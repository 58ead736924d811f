import { describe, expect, test } from 'vitest';
import { guid } from '../support/compile';
import { RPC, RPC_ADDITIONS, RPC_BREAKS, RPC_HARMLESS } from './rpc-cases';
import { blocking, compare, edited, notes } from './support';

const at = (version, ...edits) => compare(RPC, edited(RPC, ...edits).replace('version(1.2)', `version(${version})`));
const titled = (cases) => cases.map(([edits, ...expected]) => [edits[0].join(' => '), edits, expected]);

describe('needs a major version', () => {
  test.each(titled(RPC_BREAKS))('%s', (_, edits, expected) => {
    const result = at('1.2', ...edits);
    expect(blocking(result)).toEqual(expected.map((it) => `wire ${it}`));
    expect(result.versions).toMatchObject([{ needs: 'major', sufficient: false }]);
    expect(at('1.3', ...edits).mayShip).toBe(false);
    expect(at('2.0', ...edits)).toMatchObject({
      mayShip: true,
      versions: [{ sufficient: true, oldClientsBind: false }],
    });
  });
});

describe('needs a minor version', () => {
  test.each(titled(RPC_ADDITIONS))('%s', (_, edits, [expected]) => {
    expect(blocking(at('1.2', ...edits))).toEqual([`wire ${expected}`]);
    const verdict = { needs: 'minor', sufficient: true, oldClientsBind: true, newClientsBind: false };
    expect(at('1.11', ...edits)).toMatchObject({ mayShip: true, versions: [verdict] });
  });
});

describe('needs nothing', () => {
  test.each(titled(RPC_HARMLESS))('%s', (_, edits, expected) => {
    const result = at('1.2', ...edits);
    expect(blocking(result)).toEqual([]);
    expect(notes(result)).toEqual(expected);
    expect(result.versions).toMatchObject([{ needs: 'none', oldClientsBind: true, newClientsBind: true }]);
  });
});

const iface = (n, version, name, body) => `[uuid(${guid(n)}), version(${version})] interface ${name} { ${body} }`;

test.each(['1.1', '0.9'])('a version may not go down to %s', (version) => {
  expect(blocking(at(version))).toEqual(['wire version-lowered Meter']);
  expect(at(version).versions).toMatchObject([{ needs: 'none', sufficient: false, oldClientsBind: false }]);
});

test('each interface that reaches an imported type answers for it', () => {
  const main = (version) =>
    `import "types.idl"; ${iface(1, version, 'A', 'void F([in] T *t);')} ${iface(2, '1.0', 'B', 'void G([in] T *t);')}`;
  const result = compare(
    { 'a.idl': main('1.0'), 'types.idl': 'typedef struct { long a; } T;' },
    { 'a.idl': main('2.0'), 'types.idl': '\ntypedef struct { short a; } T;' },
  );
  expect(result.versions.map(({ name, sufficient }) => [name, sufficient])).toEqual([
    ['A', true],
    ['B', false],
  ]);
  expect(result.findings[0]).toMatchObject({
    blocking: true,
    message: expect.stringContaining('reached from B.G(t)'),
    old: { file: 'old/types.idl', line: 1, column: 23 },
    new: { file: 'new/types.idl', line: 2, column: 24 },
  });
});

test('an accepted subject needs nothing, and hides no other', () => {
  const side = (members, type) =>
    iface(1, '1.0', 'A', `typedef enum { ${members}, E_COUNT } E; void F([in] E e, [in] ${type} n);`);
  const before = side('X', 'long');
  expect(compare(before, side('X, Y', 'long')).findings[0].hint).toContain('--accept E_COUNT');
  const options = { accept: ['E_COUNT'] };
  expect(compare(before, side('X, Y', 'long'), options)).toMatchObject({
    mayShip: true,
    versions: [{ needs: 'none' }],
  });
  expect(blocking(compare(before, side('X, Y', 'short'), options))).toEqual(['wire type-changed A.F(n)']);
});

test('interfaces come and go', () => {
  const [a, b] = [iface(1, '1.0', 'A', 'void F(void);'), iface(2, '1.0', 'B', 'void G(void);')];
  expect(blocking(compare(a + b, a))).toEqual(['wire interface-removed B']);
  expect(compare(a, a + b)).toMatchObject({ mayShip: true, findings: [{ rule: 'interface-added' }] });
  expect(compare(a + b, { 'a.idl': `import "b.idl"; ${a}`, 'b.idl': b }).findings).toEqual([]);
});

test('an old major version may stay beside a new one', () => {
  const before = iface(1, '1.0', 'A', 'void F(void);');
  const after = iface(1, '2.0', 'A', 'void G([in] long n);') + iface(1, '1.0', 'A1', 'void F(void);');
  expect(compare(before, after).versions).toMatchObject([{ new: '1.0', needs: 'none' }]);
});

test('packing and the size of a pointer stay off the wire', () => {
  const source = iface(1, '1.0', 'A', 'typedef struct { char c; __int3264 n; } T; void F([in] T *t);');
  expect(blocking(compare(source, `#pragma pack(1)\n${source.replace('__int3264', 'long')}`))).toEqual([]);
});

test('a serialized type is a contract of its own', () => {
  const side = (type, acf) => ({
    'a.idl': iface(1, '1.0', 'A', `typedef struct { ${type} a; } T;`),
    'a.acf': `interface A { ${acf} }`,
  });
  const pickled = 'typedef [encode, decode] T;';
  expect(blocking(compare(side('long', pickled), side('short', pickled)))).toEqual(['wire type-changed T.a']);
  expect(blocking(compare(side('long', pickled), side('long', '')))).toEqual(['wire serialized-type-removed T']);
});

test('a chain of thousands of structs is followed to its end', () => {
  const chain = (last) => {
    const links = Array.from({ length: 3000 }, (_, i) => `struct S${i + 1} { struct S${i} *next; };`);
    return iface(1, '1.0', 'A', `struct S0 { ${last} a; }; ${links.join('\n')} void F([in] struct S3000 *s);`);
  };
  expect(blocking(compare(chain('long'), chain('short')))).toEqual(['wire type-changed S0.a']);
});
