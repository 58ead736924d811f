import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const ROOT = join(__dirname, '../..');

/** Outside tools, with the Debian packages that bring them. */
export const TOOLS = {
  wine: { program: 'wine', packages: 'wine wine64' },
  gcc: { program: 'x86_64-w64-mingw32-gcc', packages: 'gcc-mingw-w64-x86-64-win32' },
  gxx: { program: 'x86_64-w64-mingw32-g++', packages: 'g++-mingw-w64-x86-64-win32' },
  gcc32: { program: 'i686-w64-mingw32-gcc', packages: 'gcc-mingw-w64-i686-win32' },
  clang: { program: 'clang', packages: 'clang' },
  widl: { program: 'widl', packages: 'wine64-tools' },
  ikdasm: { program: 'ikdasm', packages: 'mono-devel' },
  monodis: { program: 'monodis', packages: 'mono-utils' },
  cmake: { program: 'cmake', packages: 'cmake' },
  chromium: { program: 'chromium', packages: 'chromium' },
  neovim: { program: 'nvim', packages: 'neovim' },
  unzip: { program: 'unzip', packages: 'unzip' },
  git: { program: 'git', packages: 'git' },
  meson: { program: 'meson', packages: 'meson' },
  ninja: { program: 'ninja', packages: 'ninja-build' },
  wineIdl: { path: '/usr/include/wine/wine/windows', packages: 'libwine-dev' },
  wineDlls: { path: '/usr/lib/x86_64-linux-gnu/wine/x86_64-windows', packages: 'libwine' },
  directxIdl: { path: '/usr/include/directx', packages: 'directx-headers-dev' },
  impacket: { path: '/usr/lib/python3/dist-packages/impacket', packages: 'python3-impacket' },
};

export function findProgram(name: string) {
  const dirs = (process.env.PATH ?? '').split(delimiter);
  return dirs.flatMap((dir) => [join(dir, name), join(dir, `${name}.exe`)]).find((path) => existsSync(path));
}

export function wineEnvironment(scratchRoot: string) {
  const WINEPREFIX = process.env.MIDLC_WINEPREFIX ?? join(scratchRoot, 'wine');
  return { ...process.env, WINEPREFIX, WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree,mshtml=;winedbg.exe=d' };
}
