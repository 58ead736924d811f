import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { guid } from '../support/compile';
import { describeWith, pathWith, ROOT, run, scratch, wine } from '../support/tools';

function copyExample() {
  const dir = join(scratch(), 'my kettle é');
  cpSync(join(ROOT, 'examples/build-systems'), dir, { recursive: true });
  return dir;
}

const ninja = (cwd) => run('ninja', ['-C', 'build'], { cwd });

/** `hidden.idl` is in no build file, so only the depfile can know of it. */
function expectIncrementalBuilds(dir, configure) {
  const units = readFileSync(join(dir, 'units.idl'), 'utf8');
  writeFileSync(join(dir, 'units.idl'), `#include "hidden cup.h"\n${units.replace('250', 'CUP')}`);
  writeFileSync(join(dir, 'hidden cup.h'), '#define CUP 250\n');
  configure();
  ninja(dir);
  expect(wine('build/kettle.exe', [], dir)).toBe('IKettle is 3f6b2c10, and a cup is 250 ml\n');
  expect(ninja(dir)).toContain('no work to do');

  writeFileSync(join(dir, 'hidden cup.h'), '#define CUP 240\n');
  expect(run('ninja', ['-C', 'build', '-v'], { cwd: dir })).toMatch(/midlc.*kettle\.idl/);
  expect(wine('build/kettle.exe', [], dir)).toContain('240 ml');
  expect(ninja(dir)).toContain('no work to do');
}

describeWith(['cmake', 'ninja', 'gcc', 'wine'], 'CMake', () => {
  const configure = (cwd) =>
    run('cmake', ['-G', 'Ninja', '-B', 'build', '--toolchain', 'mingw.cmake', `-DMIDLC_DIR=${ROOT}`], { cwd });

  test('builds the example, and again only when an import changes', () => {
    const dir = copyExample();
    expectIncrementalBuilds(dir, () => configure(dir));
  });

  test('builds a proxy DLL and a type library, with includes and definitions', () => {
    const dir = scratch({
      'mingw.cmake': readFileSync(join(ROOT, 'examples/build-systems/mingw.cmake')),
      'inc/count.h': '#define COUNT long',
      'a.idl': `import "oaidl.idl";\n#include <count.h>
        [object, uuid(${guid(1)})] interface IA : IUnknown { HRESULT METHOD([in] COUNT n); }
        [uuid(${guid(2)})] library A { interface IA; }`,
      'CMakeLists.txt': `cmake_minimum_required(VERSION 3.21)
        project(a C)
        include("${ROOT}/cmake/Midlc.cmake")
        add_library(a SHARED)
        midlc_add_idl(a a.idl EMIT header iid proxy tlb INCLUDE_DIRECTORIES inc DEFINITIONS METHOD=Pour OPTIONS /W0)
        target_compile_definitions(a PRIVATE REGISTER_PROXY_DLL)
        target_link_libraries(a rpcrt4)`,
    });
    configure(dir);
    ninja(dir);
    expect(existsSync(join(dir, 'build/liba.dll'))).toBe(true);
    expect(readFileSync(join(dir, 'build/a_idl/a.h'), 'utf8')).toContain('IA_Pour');
    expect(readFileSync(join(dir, 'build/a_idl/a.tlb'), 'latin1')).toMatch(/^MSFT/);
    expect(ninja(dir)).toContain('no work to do');
  });
});

describeWith(['meson', 'ninja', 'gcc', 'wine'], 'Meson', () => {
  test('builds the example, and again only when an import changes', () => {
    const dir = copyExample();
    const bin = scratch();
    symlinkSync(join(ROOT, 'bin/midlc.js'), join(bin, 'midlc'));
    const env = { ...process.env, PATH: pathWith(bin) };
    expectIncrementalBuilds(dir, () =>
      run('meson', ['setup', 'build', '--cross-file', 'mingw.ini'], { cwd: dir, env }),
    );
  });
});
