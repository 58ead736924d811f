/** The short form of `npm run fuzz:typelibs`, which also caps time and memory. */
import { expect, test } from 'vitest';
import { exercise, mutate } from '../../scripts/typelibs/mutate';
import { everything } from './everything';
import { sltgSample } from './sltg-sample';
import { decompile, library, read, tlbOf } from './support';

/** The least of a PE32+ file that holds `bytes` as TYPELIB resource 1. */
function inPeFile(bytes) {
  const file = Buffer.alloc(0x280 + bytes.length);
  const put = (at, ...values) => values.forEach((value, i) => void file.writeUInt32LE(value, at + 4 * i));
  file.write('MZ');
  put(0x3c, 0x40, 0x4550, 0x18664, 0, 0, 0, 0xf0, 0x20b);
  put(0x58 + 108, 16, 0, 0, 0, 0, 0x1000, 0x80);
  put(0x148 + 12, 0x1000, 0x80 + bytes.length, 0x200);
  put(
    0x20c,
    1,
    0x80000060,
    0x80000018,
    0,
    0,
    0,
    0x10000,
    1,
    0x80000030,
    0,
    0,
    0,
    0x10000,
    0,
    0x48,
    0x1080,
    bytes.length,
  );
  file.write('\x07TYPELIB', 0x260, 'utf16le');
  file.set(bytes, 0x280);
  return new Uint8Array(file);
}

test.each([
  ['MSFT', () => tlbOf(everything), 300],
  ['SLTG', sltgSample, 300],
  ['PE', () => inPeFile(tlbOf(library('enum Heat { Cold };'))), 300],
])('damage to %s gives an error or IDL, never a fault', (_, make, count) => {
  const original = make();
  const names = read(original)
    .types.filter((type) => type.kind !== 2)
    .map((type) => type.name);
  expect(exercise(original, names)).toBe('compiled');
  const outcomes = Array.from({ length: count }, (_, seed) => exercise(mutate(original, seed), names));
  expect(outcomes).toContain('refused');
  expect(outcomes).toContain('compiled');
  expect(outcomes).not.toContain('printed');
});

test('every truncation of a library is refused', () => {
  const bytes = tlbOf(library('struct S { long *a; };'));
  for (let length = 4; length < bytes.length; length++) expect(decompile(bytes.slice(0, length)).codes).toEqual([7301]);
});

test.each([
  ['a chain of custom data', 12, 8],
  ['a pointer', 9, 4],
])('%s that leads to itself is refused', (_, segment, field) => {
  const file = Buffer.from(tlbOf(library('struct S { long *a; };', 'custom(00000000-0000-0000-0000-000000000009, 1)')));
  file.writeInt32LE(0, file.readInt32LE(88 + 16 * segment) + field);
  expect(decompile(new Uint8Array(file)).messages).toEqual([expect.stringMatching(/form a loop|contains itself/)]);
});
