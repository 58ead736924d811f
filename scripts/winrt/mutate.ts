/** Puts damaged metadata through all that reads it. */
import { builtins } from '#builtins';
import { compileFile } from '../../src/compile';
import { Diagnostics } from '../../src/diagnostics/diagnostic';
import type { Host } from '../../src/host';
import { defaultOptions, type Options } from '../../src/options';
import { Session } from '../../src/session';
import { winRt } from '../../src/winrt/extension';
import { decompileAny, diffAny } from '../../src/winrt/files';
import { mergeMetadata } from '../../src/winrt/outputs/merge';
import type { Outcome } from '../typelibs/mutate';

/** IDL that uses each of these types, whichever kind it is. */
export function userOf(names: readonly string[]): string {
  const methods = names.filter((name) => !name.includes('`')).map((name, i) => `void M${i}(IVector<${name}> p);`);
  return `namespace Fuzz { interface IUser { ${methods.join('\n')} } }`;
}

/** Throws where anything but a diagnostic comes of it. */
export function exercise(bytes: Uint8Array, original: Uint8Array, user: string): Outcome {
  const files = new Map([
    ['new.winmd', bytes],
    ['old.winmd', original],
    ['user.idl', new TextEncoder().encode(user)],
  ]);
  const host: Host = { readFile: (path) => files.get(path) };
  const options: Options = {
    ...defaultOptions,
    references: ['new.winmd'],
    emit: new Set(['winmd', 'header', 'iid', 'json']),
  };
  const { text } = decompileAny(new Session(host, defaultOptions, builtins), 'new.winmd');
  const side = { options: defaultOptions, ownDirs: [] };
  diffAny(host, { ...side, path: 'old.winmd' }, { ...side, path: 'new.winmd' }, []);
  mergeMetadata([{ path: 'new.winmd', bytes }], 'merged', new Diagnostics());
  const { ok } = compileFile(new Session(host, options, builtins, winRt), 'user.idl');
  return ok ? 'compiled' : text === undefined ? 'refused' : 'printed';
}
