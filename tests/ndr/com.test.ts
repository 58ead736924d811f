import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, gcc, wine } from '../support/tools';
import { copyOf, generate } from './programs';

const LIBRARIES = ['-lrpcrt4', '-lole32', '-loleaut32', '-luuid'];

describeWith(['gcc', 'wine'], 'a proxy DLL', () => {
  test('registers itself, and carries calls between apartments', () => {
    const dir = copyOf(join(__dirname, 'com'));
    // Two runs, so that the second must add to dlldata.c.
    generate(['base.idl'], dir);
    // Wine has no NDR64, and must find its way through a delegating stub that has.
    generate(['/protocol', 'all', 'things.idl'], dir);
    gcc(['-DWIN32_LEAN_AND_MEAN', '-c', 'base_i.c', 'things_i.c'], dir);
    const generated = ['base_p.c', 'things_p.c', 'base_i.o', 'things_i.o', 'dlldata.c'];
    gcc(
      [
        '-O2',
        '-Wall',
        '-Werror',
        '-shared',
        '-DREGISTER_PROXY_DLL',
        ...generated,
        'call-as.c',
        ...LIBRARIES,
        '-o',
        'things.dll',
      ],
      dir,
    );
    gcc(['apartments.c', 'base_i.o', 'things_i.o', ...LIBRARIES, '-o', 'apartments.exe'], dir);
    expect(wine('apartments.exe', [], dir)).toBe('18 checks\n');
  });
});
