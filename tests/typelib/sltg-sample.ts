/** A small SLTG library, put together byte by byte. */
import { guidBytes } from '../../src/typelib/bytes';
import { guid } from '../support/compile';

const NONE = 0xffff;
const words = (...values) => values.flatMap((value) => [value & 0xff, (value >> 8) & 0xff]);
const dword = (value) => words(value, value >> 16);
const ascii = (text) => [...Buffer.from(text, 'latin1')];
const counted = (text) => [...words(text.length), ...ascii(text)];
const filled = (count, byte = 0xff) => new Array(count).fill(byte);

const names = [];
/** A name lies at an even offset, after a byte that is no letter. */
function name(text) {
  names.push(0xff, 0xff);
  const offset = names.length;
  names.push(...ascii(text), ...filled(2 - (text.length % 2), 0));
  return offset;
}

/** The codes are 11 for "Boils", 10 for "water" and 0 for the end. */
const helpTree = [0x80, 0, 20, 0x80, 0, 13, 0, ...ascii('Boils'), 0, 0, ...ascii('water'), 0, 0, 0];
const BOILS_WATER = 0b11100000;

function typeBlock({
  kind,
  flags = 0,
  refs = [],
  items,
  funcs = [],
  vars = [],
  impls = [],
  alias,
  size = 4,
  vtable = 0,
}) {
  const monikers = refs.flatMap(([library, index]) => counted(`*\\R${library.toString(16)}*#${index}`));
  const table = [
    0xdf,
    0,
    ...filled(0x42),
    ...dword(8 * refs.length),
    ...filled(8 * refs.length),
    ...words(NONE),
    1,
    ...dword(0),
    ...monikers,
    0xdf,
  ];
  const head = [
    ...words(0x501),
    ...dword(refs.length ? 0x22 : -1),
    ...dword(-1),
    ...dword(0x22 + table.length),
    ...dword(-1),
  ];
  head.push(...words(0, 0, 0, 0xfffe, (flags << 3) | 2), 2, kind, ...dword(-1));
  const ends = (list, pick) => (list.length ? list.at(pick) : NONE);
  const tail = words(funcs.length, vars.length, impls.length, 0, ends(funcs, 0), ends(vars, 0), ends(impls, 0));
  tail.push(...words(ends(funcs, -1), ends(vars, -1), ends(impls, -1), alias ?? NONE, NONE, 0, 0, alias ? 1 : 0, 0));
  tail.push(...words(size, 4, 0, 0, vtable, NONE, NONE, NONE, NONE, 0, 0));
  return [...head, ...table, ...words(1, NONE), 1, ...dword(items.length), ...items, ...tail];
}

const impl = (next, flags, ref) => [
  ...words(0x4a, next, NONE),
  flags,
  0x80,
  ...words(0x12, ref, 0x4001, 0xfffe, NONE, 0x1d, 4 * ref),
];
const variable = (bits, next, text, stored, type, id) => [
  0x0a,
  bits,
  ...words(next, name(text), stored, type),
  ...dword(id),
  ...words(0xfffe, NONE),
];

export function sltgSample(helpFile = undefined) {
  names.length = 0;
  const libraryName = name('Old');
  const stdole = name('*\\G{00020430-0000-0000-C000-000000000046}#1.0#0#C:\\WIN\\stdole32.tlb#');
  const types = [
    [
      'Heat',
      0,
      undefined,
      {
        vars: [0, 18],
        items: [
          ...variable(0x1a, 18, 'Cold', 5, 22, 0x40000000),
          ...variable(0x12, NONE, 'Hot', 36, 22, 0x40000001),
          ...dword(-70000),
        ],
      },
    ],
    [
      'Level',
      1,
      undefined,
      {
        size: 8,
        vars: [0, 18],
        items: [...variable(2, 18, 'mark', 0, 2, 0x40000000), ...variable(2, NONE, 'next', 4, 0xe03, 0x40000001)],
      },
    ],
    ['Litres', 6, undefined, { alias: 3, items: [] }],
    [
      'IKettle',
      3,
      guid(1),
      {
        flags: 0x10,
        refs: [
          [stdole, 3],
          [NONE, 1],
        ],
        impls: [0],
        funcs: [22, 44],
        vtable: 20,
        items: [
          ...impl(NONE, 0, 0),
          0x4c,
          0x12,
          ...words(44, name('Boil')),
          ...dword(0x60010000),
          ...words(0xfffe, 88, 68),
          0x14,
          0x82,
          ...words(25, 12),
          0x6c,
          0x22,
          ...words(NONE, name('Depth')),
          ...dword(7),
          ...words(0xfffe, NONE, 80),
          0x0c,
          0x80,
          ...words(25, 16, 0x44),
          ...words(name('state'), 84, name('extra') | 1, 12, NONE, NONE),
          ...words(name('result') | 1, 0x4e85),
          ...words(0x8e1d, 4),
          BOILS_WATER,
          0xff,
        ],
      },
    ],
    [
      'DKettle',
      4,
      guid(2),
      {
        refs: [[stdole, 4]],
        impls: [0],
        vars: [22],
        vtable: 28,
        items: [...impl(NONE, 0, 0), ...variable(0xc2, NONE, 'Title', 0, 8, 3)],
      },
    ],
    [
      'Kettle',
      5,
      guid(3),
      {
        flags: 2,
        refs: [
          [NONE, 3],
          [NONE, 4],
        ],
        impls: [0, 22],
        items: [...impl(22, 1, 0), ...impl(NONE, 3, 1)],
      },
    ],
  ];
  const blockName = (i) => `block0000${i}`;
  const directory = [
    ...words(0x51cc, 3, libraryName, NONE),
    ...counted('Caf\xe9'),
    ...(helpFile ? counted(helpFile) : words(NONE)),
    ...dword(0),
  ];
  directory.push(...words(1, 0x407, 0, 0, 0, 1, 2), ...guidBytes(guid(0)), ...filled(0x40), ...words(types.length));
  for (const [i, [text, kind, id]] of types.entries()) {
    const help = text === 'Kettle' ? [BOILS_WATER] : [];
    directory.push(
      ...counted(blockName(i)),
      ...counted(blockName(i)),
      ...words(NONE, name(text), help.length),
      ...help,
    );
    directory.push(
      ...words(NONE),
      ...dword(0),
      ...words(NONE),
      ...(id ? guidBytes(id) : filled(16, 0)),
      ...words(kind),
    );
  }
  directory.push(
    ...dword(directory.length + 10 + helpTree.length),
    ...words(12),
    ...dword(helpTree.length),
    ...helpTree,
  );
  directory.push(...filled(0x218), ...names);
  const blocks = [...types.map(([, kind, , rest]) => typeBlock({ kind, ...rest })), directory];
  const index = [
    1,
    ...ascii('CompObj'),
    0,
    ...ascii('dir'),
    0,
    ...types.flatMap((_, i) => [...ascii(blockName(i)), 0]),
  ];
  const entries = blocks.flatMap((bytes, i) => [
    ...dword(bytes.length),
    ...(i < types.length ? words(13 + 11 * i, i + 2) : words(9, 0)),
  ]);
  const header = [
    ...ascii('SLTG'),
    ...words(blocks.length + 1, 9, index.length, 1),
    ...guidBytes('000204ff-0000-0000-c000-000000000046'),
    ...dword(0x44),
    ...words(0, NONE),
  ];
  return Uint8Array.from([...header, ...entries, ...index, ...filled(9, 0), ...blocks.flat()]);
}
