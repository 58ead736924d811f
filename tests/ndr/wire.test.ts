/** What Wine sends from our stubs, against what impacket makes of the same values; and calls that need a live server. */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { describeWith, gcc, run, wine } from '../support/tools';
import { copyOf, generate } from './programs';

const CALLS = ['Structs', 'Pointers', 'Unions', 'Strings', 'Fixed', 'Rows', 'Jagged'];

/** NDR leaves open what fills a gap, and what id a pointer has. No value of the test has a byte above 0x7f. */
function canonical(hex) {
  const words = hex.match(/.{1,8}/g).map((word) => (/^..000200$/.test(word) ? '00000200' : word));
  return words.join(' ').replace(/\w\w/g, (byte) => (byte >= '80' ? '00' : byte));
}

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
    requests = run('/usr/bin/python3', ['calls.py'], { cwd: dir }).split('\n');
  });

  test.each(CALLS.map((name, index) => [name, index]))("the request of %s is impacket's", (_, index) => {
    expect(canonical(lines[index])).toBe(canonical(requests[index]));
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
