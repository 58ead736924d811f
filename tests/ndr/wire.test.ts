/** What Wine sends from our stubs, against what impacket makes of the same values; and calls that need a live server. */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { canonical, compareRequests, impacketRequests } from '../../scripts/random-stubs/wire';
import { describeWith, gcc, scratch, wine, wineEnv } from '../support/tools';
import { copyOf, generate } from './programs';

const [small, short, long, hyper] = [1, 2, 4, 8].map((size) => ['integer', size]);
const struct = (...fields) => ['struct', ...fields];
const pointer = (target) => ['pointer', target];
const array = (element) => ['array', element, false];
const padded = struct(short, hyper);

/** The forms that the random calls lack, with the values of main.c. */
// biome-ignore format: a call to a line
const CALLS = {
  Open: [[small, struct(short, array(hyper))], [14, [2, [2, 6, 7]]]],
  Encapsulated: [[small, ['union', long, short, long]], [14, [1, 13]]],
  Strings: [[['string', false], ['string', true]], ['odd', 'even']],
  Grid: [[small, struct(struct(padded, padded), struct(padded, padded))], [15, [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]]],
  Rows: [[long, array(struct(long, long, long))], [2, [2, [1, 2, 3], [4, 5, 6]]]],
  Jagged: [[long, long, array(pointer(array(short)))], [2, 3, [2, [[3, 1, 2, 3]], [[3, 10, 11, 12]]]]],
};
const NAMES = Object.keys(CALLS);

/**
 * What Samba 4.17 sends where impacket differs: the reply of `echo_TestCall2` for three arms, and the request of
 * `spoolss_SetJobNamedProperty`, whose tag 3 is 4 here.
 */
const SAMBA = [
  ['a byte arm follows its tag at once', '01001800 01000000'],
  ['so does a short arm', '02001817 02000000'],
  ['a hyper arm is aligned', '04000000 00000000 18171615 14131211 04000000'],
  [
    'a struct is aligned as the arms of its union are',
    `${'00000000 '.repeat(5)}07000000 00000000 00000000 04000400 00000000 18171615 14131211`,
  ],
];

describeWith(['gcc', 'wine', 'impacket'], 'under Wine', () => {
  let [lines, requests] = [[], []];

  beforeAll(() => {
    const dir = copyOf(join(__dirname, 'wire'));
    generate(['/protocol', 'all', '/prefix', 'server', 's_', 'wire.idl'], dir);
    gcc(
      ['-DWIN32_LEAN_AND_MEAN', '-Wall', '-Werror', 'main.c', 'wire_c.c', 'wire_s.c', '-lrpcrt4', '-o', 'wire.exe'],
      dir,
    );
    lines = wine('wire.exe', [], dir).split('\n');
    requests = impacketRequests(JSON.stringify(Object.values(CALLS)));
  });

  test.each(NAMES.map((name, index) => [name, index]))("the request of %s is impacket's", (_, index) => {
    expect(canonical(lines[index])).toBe(requests[index]);
  });

  test.each(SAMBA.map((row, index) => [...row, NAMES.length + index]))('as in Samba, %s', (_, expected, index) => {
    expect(canonical(lines[index])).toBe(expected);
  });

  test("the requests of random calls are impacket's", () => {
    const seeds = Array.from({ length: 40 }, (_, index) => index + 1);
    expect(compareRequests(seeds, scratch(), wineEnv())).toEqual({ failures: [], skipped: 0 });
  });

  test('and so are those that their NDR64 fragments describe', () => {
    const seeds = Array.from({ length: 40 }, (_, index) => index + 1);
    const { failures, skipped } = compareRequests(seeds, scratch(), wineEnv(), true);
    expect(failures).toEqual([]);
    expect(skipped).toBeLessThan(seeds.length / 2);
  });

  test('a status that only the ACF has is 0 after a good call, and the fault after a bad one', () => {
    expect(lines).toContain('status 0 1234');
  });

  test('a float that marshals itself arrives, from a register or the stack', () => {
    expect(lines).toContain('tenths 45352515');
  });

  test('[force_allocate] takes the room for an [out] value from the allocator', () => {
    expect(lines).toContain('allocated 1 42');
  });
});
