import { join } from 'node:path';
import { inject } from 'vitest';
import { builtins } from '#builtins';
import { makeDumper } from '../../scripts/typelibs/oleaut';
import { textOf } from '../../src/diagnostics/diagnostic';
import { defaultOptions } from '../../src/options';
import { Session } from '../../src/session';
import { decompileFile } from '../../src/typelib/decompile';
import { readLibrary } from '../../src/typelib/read';
import { compileOk, guid, memoryHost } from '../support/compile';
import { scratch, wineEnv } from '../support/tools';

export const block = (body, attrs = '', name = 'Kitchen') =>
  `[uuid(${guid(0x900)}), ${attrs}] library ${name} {\n${body}\n}`;

/** A library block that imports stdole2. */
export const library = (body, attrs = '') => block(`importlib("stdole2.tlb");\n${body}`, attrs);

export const dual = (methods, name = 'IKettle', n = 1) =>
  `[odl, dual, uuid(${guid(n)})] interface ${name} : IDispatch {\n${methods}\n}`;

export const tlbOf = (source, options = {}) => compileOk(source, { emit: ['tlb'], ...options }).tlb;

export const read = (bytes) => readLibrary(bytes, { file: 'x.tlb', resource: undefined });

/** The `Library` that the written file holds, with `names` and `type(name)`. */
export function built(source, options = {}) {
  const result = read(tlbOf(source, options));
  const names = result.types.map((type) => type.name);
  return { ...result, names, type: (name) => result.types[names.indexOf(name)] };
}

/** `files` is the bytes of `x.tlb`, or a set of files. */
export function decompile(files, path = 'x.tlb') {
  const host = memoryHost(files instanceof Uint8Array ? { 'x.tlb': files } : files);
  const { text, diagnostics } = decompileFile(new Session(host, defaultOptions, builtins), path);
  return { text, codes: diagnostics.all.map((it) => it.message.code), messages: diagnostics.all.map(textOf) };
}

/** What oleaut32 says of each file. */
export function dumpFiles(paths) {
  return makeDumper(inject('scratchRoot'), wineEnv())(paths);
}

/** What oleaut32 says of each of `{ name: bytes }`, which lie in one folder. */
export function dump(files) {
  const dir = scratch(files);
  return dumpFiles(Object.keys(files).map((name) => join(dir, name)));
}

/** The lines of one type in a dump; of a dual interface, those of its vtable half. */
export function section(text, name) {
  const parts = text.split(/^(?=type |dual )/m).filter((part) => part.slice(5).startsWith(`name="${name}" `));
  return parts
    .at(-1)
    .trimEnd()
    .split('\n')
    .map((line) => line.trim());
}
