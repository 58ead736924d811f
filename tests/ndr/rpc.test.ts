/** A client and a server in two processes under Wine, with our stubs, widl's and impacket's on either side. */
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { describeWith, gcc, run, wine } from '../support/tools';
import { copyOf, generate, withServer } from './programs';

const LEAN = '-DWIN32_LEAN_AND_MEAN';

function freePort() {
  return new Promise((resolve) => {
    const probe = createServer().listen(0, '127.0.0.1', () => {
      const { port } = probe.address();
      probe.close(() => resolve(`${port}`));
    });
  });
}

describeWith(['gcc', 'wine', 'widl', 'impacket'], 'RPC stubs', () => {
  let dir = '';
  const link = (name, side, kinds) =>
    gcc([`${side}.o`, `extras_${side[0]}.o`, kinds, 'shared.o', '-lrpcrt4', '-o', `${name}-${side}.exe`], dir);

  beforeAll(() => {
    dir = copyOf(join(__dirname, 'rpc'));
    generate(['/app_config', '/prefix', 'server', 's_', 'kinds.idl'], dir);
    generate(['/use_epv', '/prefix', 'server', 's_', 'extras.idl'], dir);
    gcc([LEAN, '-O2', '-Wall', '-Werror', '-c', 'kinds_c.c', 'kinds_s.c', 'extras_c.c', 'extras_s.c'], dir);
    gcc([LEAN, '-c', 'client.c', 'server.c', 'shared.c'], dir);
    const theirs = join(dir, 'widl');
    mkdirSync(theirs);
    run('widl', ['-Oif', '-m64', '--prefix-server=s_', '-h', '-c', '-s', '../kinds.idl'], { cwd: theirs });
    gcc([LEAN, '-Dsmall=char', '-w', '-c', 'kinds_c.c', 'kinds_s.c'], theirs);
    for (const side of ['client', 'server']) {
      link('midlc', side, `kinds_${side[0]}.o`);
      link('widl', side, `widl/kinds_${side[0]}.o`);
    }
  });

  test.each([
    ['midlc', 'midlc'],
    ['midlc', 'widl'],
    ['widl', 'midlc'],
  ])("%s's client and %s's server exchange each kind of type", async (client, server) => {
    const endpoint = `midlc-${process.pid}-${client}-${server}`;
    const output = await withServer([`${server}-server.exe`, 'ncalrpc', endpoint], dir, () =>
      wine(`${client}-client.exe`, [endpoint], dir),
    );
    expect(output).toBe('36 checks\n');
  });

  test('impacket gets the right answers, and binds by the version rule', async () => {
    const port = await freePort();
    const output = await withServer(['midlc-server.exe', 'ncacn_ip_tcp', port], dir, () =>
      run('/usr/bin/python3', ['peer.py', port], { cwd: dir }),
    );
    expect(JSON.parse(output)).toEqual({
      // Windows would also take 2.0 to 2.2. Wine compares the whole version.
      binds: { 2.3: true, 2.4: false, '2.30': false, 1.3: false, '3.0': false },
      Integers: [201, -3 + 60000 - 100000 + 200],
      Reals: [8.5, 2.5],
      Enums: [1, 70000],
      Ranged: [10, 'refused'],
      Pointers: [12, 1],
      Strings: 'snowman\0',
      Window: [3, [1, 2, 16]],
      Allocated: [
        [0, 0],
        [1, -1],
        [2, -2],
      ],
      Grow: [
        'line+\0',
        [
          [1, 2],
          [8, 9],
        ],
      ],
      Next: [11, 12],
    });
  });
});
