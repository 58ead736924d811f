/** Between the editor's URIs and the compiler's paths. */
import { URI } from 'vscode-uri';
import { BUILTIN_DIR } from '../builtins/builtins';
import { collapse, normalize } from '../source/paths';

/** Where the package has the built-in definitions as ordinary files. */
export const BASE_DIR = normalize(`${__dirname}/base`);

/** A document that is no file, as one never saved, gets a path in a folder that does not exist. */
export function pathOf(uri: string): string {
  const parsed = URI.parse(uri);
  if (parsed.scheme === 'file') return collapse(normalize(parsed.fsPath));
  return `/<${parsed.scheme}>/${parsed.path.replace(/[\\/:]/g, '_')}${/\.(?:idl|odl|acf)$/i.test(parsed.path) ? '' : '.idl'}`;
}

export function uriOf(path: string): string {
  return URI.file(path.startsWith(BUILTIN_DIR) ? BASE_DIR + path.slice(BUILTIN_DIR.length) : collapse(path)).toString();
}
