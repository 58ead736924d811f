/** The macros that no file defines. */
import type { Options } from '../options';

const TARGET_MACROS = {
  win32: ['_M_IX86 600'],
  x64: ['_WIN64 1', '_M_AMD64 100', '_M_X64 100'],
  arm64: ['_WIN64 1', '_M_ARM64 1'],
};

/** What every file starts with: the macros of midl.exe and of the cl.exe that it runs, then `/D` and `/U`. */
export function predefinitions(options: Options): string {
  const defined = [
    '__midl 801',
    '_WIN32 1',
    '_MSC_VER 1930',
    '_MSC_EXTENSIONS 1',
    '_INTEGRAL_MAX_BITS 64',
    // Output depends on input alone.
    '__DATE__ "Jan  1 1970"',
    '__TIME__ "00:00:00"',
    ...TARGET_MACROS[options.target],
    ...(options.mktyplib203 ? ['__MKTYPLIB__ 1'] : []),
  ];
  const lines = defined.map((definition) => `#define ${definition}`);
  for (const { name, value } of options.macros) {
    lines.push(`#undef ${name.replace(/\(.*/, '')}`);
    if (value !== undefined) lines.push(`#define ${name} ${value.replace(/[\r\n]/g, ' ')}/**/`);
  }
  return lines.join('\n');
}
