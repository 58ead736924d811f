/** The parts of the file that Windows relies on and Wine ignores. The numbers are those in midl.exe's libraries. */
import { expect, test } from 'vitest';
import { guidBytes } from '../../src/typelib/bytes';
import { NameHasher } from '../../src/typelib/name-hash';
import { guid } from '../support/compile';
import { describeWith, gcc, scratch, wine } from '../support/tools';
import { everything } from './everything';
import { dual, library, tlbOf } from './support';

/** A reader of raw words, apart from the product's own. */
function raw(bytes) {
  const file = Buffer.from(bytes);
  const words = (at, count) => Array.from({ length: count }, (_, i) => file.readUInt32LE(at + 4 * i));
  const header = words(0, 21);
  const directory = 84 + (header[5] & 0x100 ? 4 : 0) + 4 * header[8];
  const [types, imports, files, , guidBuckets, guids, nameBuckets, names, , descs] = Array.from(
    { length: 10 },
    (_, i) => words(directory + 16 * i, 2),
  );
  const chain = (buckets, bucket, table, nextAt) => {
    const found = [];
    for (let at = file.readInt32LE(buckets[0] + 4 * bucket); at >= 0; at = file.readInt32LE(table[0] + at + nextAt)) {
      found.push(table[0] + at);
    }
    return found;
  };
  const type = (index) => words(types[0] + 100 * index, 25);
  return {
    header,
    type,
    segment: (name) => {
      const [at, length] = { imports, files, descs }[name];
      return words(at, length / 4);
    },
    /** The owner and the flags, found through the hash table. */
    name(text, hash = new NameHasher(0x409).hash(Buffer.from(text), 0, text.length)) {
      const at = chain(nameBuckets, hash & 127, names, 4).find(
        (it) =>
          file.readUInt16LE(it + 10) === hash && file.toString('latin1', it + 12, it + 12 + file[it + 8]) === text,
      );
      return at && [file.readInt32LE(at), file[at + 9]];
    },
    guid(text) {
      const wanted = Buffer.from(guidBytes(text));
      const hash = [0, 2, 4, 6, 8, 10, 12, 14].reduce((sum, i) => sum ^ wanted.readUInt16LE(i), 0);
      const at = chain(guidBuckets, hash & 31, guids, 20).find((it) => wanted.equals(file.subarray(it, it + 16)));
      return at && file.readInt32LE(at + 16);
    },
    members(index) {
      const count = (type(index)[6] & 0xffff) + (type(index)[6] >> 16);
      const records = type(index)[1] + 4;
      const offsets = words(records + file.readUInt32LE(records - 4) + 8 * count, count);
      return offsets.map((offset) => words(records + offset, file.readUInt16LE(records + offset) / 4));
    },
  };
}

const NONE = 0xffffffff;
const sample = raw(
  tlbOf(
    library(`
      ${dual(`[id(1), propget] HRESULT Name([out, retval] BSTR *pname);
        [id(1), propput] HRESULT Name([in] BSTR a);
        [id(1), propputref] HRESULT Name([in] IDispatch *a);
        HRESULT Fill([in, defaultvalue(35)] short red, [in] SAFEARRAY(long) *b, [in, lcid] long c, [out, retval] int *d);`)}
      struct Colour { double red; unsigned char Fill[8]; };
      enum Heat { Item1 = 3 };
      [uuid(${guid(2)})] dispinterface DKettle { interface IKettle; }
      [uuid(${guid(3)})] coclass Kettle { interface IKettle; }`),
    { target: 'win32' },
  ),
);

test('names are in the buckets of their hashes, with their owners and flags', () => {
  expect(sample.name('Name', 0xf2f0)).toEqual([0, 0]);
  expect(sample.name('pname', 0xae5a)).toEqual([-1, 0]);
  expect(sample.name('red', 0xce05)).toEqual([100, 0x10]);
  expect(sample.name('Item1', 0x683e)).toEqual([200, 0x30]);
  expect(sample.name('Kettle')).toEqual([400, 0x38]);
  expect(sample.name('Fill')).toEqual([0, 0]);
  expect(sample.name('Kitchen')).toEqual([-1, 0]);
  expect(sample.name('Absent')).toBeUndefined();
  const full = raw(tlbOf(everything));
  expect(['Light', 'Burners', 'Boiled'].map((name) => full.name(name)[1])).toEqual([0x30, 0x30, 0]);
});

test('GUIDs are in their buckets, and lead to their types', () => {
  expect([0x900, 1, 2, 3, 4].map((n) => sample.guid(guid(n)))).toEqual([-2, 0, 300, 400, undefined]);
  expect(sample.guid('00020430-0000-0000-c000-000000000046')).toBe(2);
  expect(sample.guid('00020400-0000-0000-c000-000000000046')).toBe(1);
});

test('the header and the import of IDispatch', () => {
  expect(sample.header.slice(3, 6)).toEqual([0x409, 0, 0x41]);
  expect(sample.header.slice(17)).toEqual([0x20, 0x80, 1, 1]);
  expect(sample.segment('imports').slice(0, 2)).toEqual([0x03010000, 0]);
  expect(sample.segment('files').slice(1, 4)).toEqual([0, 2, 0x7473002d]);
});

test('type records', () => {
  expect([0, 1, 2, 3, 4].map((i) => sample.type(i)[0])).toEqual([0x2234, 0x14221, 0x22120, 0x32134, 0x42225]);
  expect(sample.type(0).slice(19)).toEqual([0x2c0001, 4, 1, 0x70002, 0, NONE]);
  expect(sample.type(3).slice(19)).toEqual([0x2c0001, 4, 0, 0xb0003, 0, NONE]);
  expect(sample.type(0)[4]).toBe(3);
});

test('function records: descriptor sizes, hidden parameters and the ring of one id', () => {
  const funcs = sample.members(0);
  expect(funcs.map((words) => words[3])).toEqual([0x4c001c, 0x440020, 0x440024, 0xa40028]);
  expect(funcs.map((words) => words[4])).toEqual([0x14411, 0x20421, 0x441, 0x39409]);
  expect(funcs[1].slice(6)).toEqual([0x80080008, NONE, 1]);
  expect(funcs[3].slice(6, 10)).toEqual([0x88000023, NONE, NONE, NONE]);
});

test('variable records, and the VARIANT types in type descriptions', () => {
  expect(sample.members(1).map((words) => words[3])).toEqual([0x240000, 0x380000]);
  expect(sample.members(2)).toEqual([[0x14, 0x80030016, 0, 0x340002, 0x8c000003]]);
  expect(sample.segment('descs')).toEqual([
    0x4008001a, 0x80080008, 0x2003001b, 0x80030003, 0x6003001a, 8, 0x4003001a, 0x80030016, 0x7ffe001c, 0,
  ]);
});

test("a library is hashed by its own locale's weights", () => {
  const names = (lcid) => raw(tlbOf(library('enum Way { Why };', `lcid(${lcid})`)));
  const hash = (lcid) => new NameHasher(lcid).hash(Buffer.from('Why'), 0, 3);
  expect(hash(0x419)).not.toBe(hash(0x409));
  expect(names(0x419).name('Why', hash(0x419))).toEqual([0, 0x30]);
  expect(names(0x411).name('Why', hash(0x409))).toEqual([0, 0x30]);
});

describeWith(['wine', 'gcc'], 'the name hash', () => {
  test('is that of LHashValOfNameSys', () => {
    const lcids = [0, 0x409, 0x407, 0x405, 0x40e, 0x415, 0x41b, 0x419, 0x408, 0x40f, 0x41f, 0x814, 0x40d, 0x401, 0x429];
    const dir = scratch({
      'hash.c': `#include <windows.h>
        #include <stdio.h>
        int main(void) {
          LCID lcids[] = {${lcids}};
          for (int i = 0; i < ${lcids.length}; i++) for (int c = 1; c < 256; c++) {
            char name[] = {'L', 'o', 'n', 'g', '_', 'w', c, 'Y', c, 0};
            printf("%lu\\n", LHashValOfNameSysA(SYS_WIN32, lcids[i], name) & 0xffff);
          }
        }`,
    });
    gcc(['hash.c', '-o', 'hash.exe', '-loleaut32'], dir);
    const ours = lcids.flatMap((lcid) =>
      Array.from({ length: 255 }, (_, i) =>
        new NameHasher(lcid).hash(Uint8Array.of(...Buffer.from('Long_w'), i + 1, 89, i + 1), 0, 9),
      ),
    );
    expect(ours).toEqual(wine('hash.exe', [], dir).trim().split('\n').map(Number));
  });
});
