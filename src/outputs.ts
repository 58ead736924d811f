/** The names of output files. */
import type { Options, OutputKind } from './options';
import { baseName, join } from './source/paths';

const SUFFIXES: Readonly<Record<Exclude<OutputKind, 'dlldata'>, string>> = {
  header: '.h',
  iid: '_i.c',
  proxy: '_p.c',
  client: '_c.c',
  server: '_s.c',
  tlb: '.tlb',
  winmd: '.winmd',
  json: '.json',
  registration: '_r.rgs',
  'local-stubs': '_l.c',
};

function outputName(options: Options, stem: string, kind: OutputKind): string {
  return options.outputNames[kind] ?? (kind === 'dlldata' ? 'dlldata.c' : stem + SUFFIXES[kind]);
}

export function isNul(name: string): boolean {
  return /^nul:?$/i.test(baseName(name));
}

/** Nothing for an output that is not to be written. */
export function outputPath(options: Options, stem: string, kind: OutputKind): string | undefined {
  if (!options.emit.has(kind)) return undefined;
  const name = outputName(options, stem, kind);
  return isNul(name) ? undefined : join(options.outDir, name);
}

/** The header as the generated C files `#include` it. */
export function headerName(options: Options, stem: string): string {
  const name = outputName(options, stem, 'header');
  return isNul(name) ? stem + SUFFIXES.header : baseName(name);
}
