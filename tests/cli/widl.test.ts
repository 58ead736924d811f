import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments';
import { translateWidl } from '../../src/cli/widl-arguments';
import { memoryHost } from '../support/compile';
import { com } from '../support/rules';
import { describeWith, gcc, ROOT, scratch, spawn, wine } from '../support/tools';

const HELLO = readFileSync(join(ROOT, 'examples/hello/hello.idl'), 'utf8');
const widl = (line, cwd) => spawn(process.execPath, [join(ROOT, 'bin/midlc-widl.js'), ...line.split(' ')], { cwd });

test.each([
  [
    '-m32 --win32-align=4 -Ia -I b -DX=1 -Llib x.idl',
    { target: 'win32', pack: 4, includeDirs: ['a', 'b'], libraryDirs: ['lib/i386-windows', 'lib'], char: 'ascii7' },
  ],
  ['-b aarch64-w64-mingw32 -m64 -Oif -robust x.idl', { target: 'arm64' }],
  [
    '--prefix-all=a_ --prefix-server s_ --acf=y.acf -oldnames x.idl',
    { prefixes: { client: 'a_', server: 's_' }, acf: 'y.acf', oldNames: true },
  ],
  ['--sysroot=/sys -I=/inc -cs x.idl', { includeDirs: ['/sys/inc'], emit: new Set(['client', 'server']) }],
  ['-p -oout/p.c -H my.h x.idl', { emit: new Set(['proxy']), outputNames: { proxy: 'out/p.c', header: 'my.h' } }],
  ['x.idl --output=y_i.c', { emit: new Set(['iid']), outputNames: { iid: 'y_i.c' } }],
])('%s', (line, expected) => {
  const invocation = parseArguments(translateWidl(line.split(' ')), memoryHost({}));
  expect(invocation.diagnostics.all).toEqual([]);
  expect(invocation.inputs).toEqual(['x.idl']);
  expect(invocation.options({})).toMatchObject(expected);
});

test('--dlldata-only lists just the names given', () => {
  const dir = scratch({ 'd.c': 'REFERENCE_PROXY_FILE( old )' });
  expect(widl('--dlldata-only -o d.c a sub/b.idl', dir).status).toBe(0);
  expect(readFileSync(join(dir, 'd.c'), 'utf8').match(/(?<=REFERENCE_PROXY_FILE\( )\w+/g)).toEqual(['a', 'b']);
});

test('-V ends in a version of widl, for configure scripts', () => {
  expect(widl('-V').stdout).toMatch(/^midlc .* version 8\.0\n$/);
});

test.each(['--oldtlb', '--prefix-al=x', '-m16', '-z'])('%s is refused by name', (option) => {
  const { status, stderr } = widl(`${option} x.idl`);
  expect(status).toBe(2);
  expect(stderr).toContain(option.replace(/=.*|16/, ''));
});

describeWith(['gcc', 'wine'], "with widl's way of defining GUIDs", () => {
  test('a program links without _i.c', () => {
    const main =
      '#include <windows.h>\n#include <initguid.h>\n#include <stdio.h>\n#include "x.h"\nint main(void) { printf("%lx", CLSID_Greeter.Data1); }';
    const dir = scratch({ 'x.idl': HELLO, 'main.c': main });
    widl('-h x.idl', dir);
    gcc(['main.c', '-o', 'main.exe'], dir);
    expect(wine('main.exe', [], dir)).toBe('5d0c7a02');
  });

  test('--local-stubs writes what a proxy lacks to link', () => {
    const dir = scratch({
      'x.idl': com(`[local] HRESULT A([in] void *a); [call_as(A)] HRESULT RemoteA([in] long a);
        [local] void B(); [call_as(B)] HRESULT RemoteB(); [local] GUID C(); [call_as(C)] HRESULT RemoteC();`),
    });
    expect(widl('--local-stubs=l.c -hpu x.idl', dir)).toMatchObject({ status: 0, stderr: '' });
    widl('--dlldata-only x', dir);
    gcc(['-shared', '-Werror=return-type', 'l.c', 'dlldata.c', 'x_p.c', 'x_i.c', '-lrpcrt4', '-lole32', '-luuid'], dir);
  });
});

describeWith(['widl', 'wineIdl'], 'beside widl', () => {
  test.each(['-h', '-t', '-p', '-u', '-h -H other.h', '-t -o a.tlb', '-o z.h', '-h -u', '-m32'])(
    '%s writes the same files',
    (options) => {
      const [ours, theirs] = [scratch({ 'x.idl': HELLO }), scratch({ 'x.idl': HELLO })];
      const line = `${options} -I/usr/include/wine/wine/windows -L/usr/lib/x86_64-linux-gnu/wine/x86_64-windows x.idl`;
      expect(widl(line, ours)).toMatchObject({ status: 0, stderr: '' });
      expect(spawn('widl', line.split(' '), { cwd: theirs }).status).toBe(0);
      expect(readdirSync(ours).sort()).toEqual(
        readdirSync(theirs)
          .filter((name) => !name.endsWith('.rgs'))
          .sort(),
      );
    },
  );
});
