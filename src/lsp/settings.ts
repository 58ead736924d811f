/** The switches for a file: those of the nearest `midlc.rsp`, and then the editor's settings. */
import { parseArguments } from '../cli/arguments';
import { Invocation } from '../cli/invocation';
import { splitWords } from '../cli/response-file';
import { placelessReports, type Report } from '../diagnostics/reports';
import type { Host } from '../host';
import type { Options } from '../options';
import { baseName, collapse, dirName, join, normalize } from '../source/paths';

const RESPONSE_FILE = 'midlc.rsp';

export interface Settings {
  readonly includeDirs: readonly string[];
  /** Each as `NAME` or `NAME=VALUE`. */
  readonly defines: readonly string[];
  readonly switches: readonly string[];
  readonly responseFile: string | undefined;
}

/** Takes them bare or under `midlc`. What has the wrong type is left out. */
export function readSettings(given: unknown): Settings {
  const fields = (value: unknown): Record<string, unknown> =>
    typeof value === 'object' && value !== null ? { ...value } : {};
  const strings = (value: unknown): string[] =>
    Array.isArray(value) ? value.filter((it) => typeof it === 'string') : [];
  const { includeDirs, defines, switches, responseFile } = fields(fields(given).midlc ?? given);
  return {
    includeDirs: strings(includeDirs),
    defines: Array.isArray(defines)
      ? strings(defines)
      : Object.entries(fields(defines)).map(([name, value]) => `${name}=${value}`),
    switches: typeof switches === 'string' ? splitWords(switches) : strings(switches),
    responseFile: typeof responseFile === 'string' && responseFile !== '' ? responseFile : undefined,
  };
}

function nearestResponseFile(host: Host, path: string): string | undefined {
  for (let dir = dirName(path); ; dir = dirName(dir)) {
    try {
      if (host.readFile(join(dir, RESPONSE_FILE))) return join(dir, RESPONSE_FILE);
    } catch {
      // One that cannot be read is reported when it is expanded.
      return join(dir, RESPONSE_FILE);
    }
    if (dirName(dir) === dir) return undefined;
  }
}

/** A relative path starts at the response file that has it, or in the settings at `folder`. */
export function optionsFor(
  host: Host,
  settings: Settings,
  path: string,
  folder: string,
): { options: Options; reports: Report[] } {
  const invocation = new Invocation();
  const { includeDirs, libraryDirs, references, metadataDirs, inputs } = invocation;
  const resolve = (dir: string, name: string): string =>
    collapse(join(dir, normalize(name.replaceAll(/\$\{workspaceFolder\}/g, () => folder))));
  const read = (words: readonly string[], dir: string): void => {
    parseArguments(
      words.map((word) => (word.startsWith('@') ? `@${resolve(dir, word.slice(1))}` : word)),
      host,
      {},
      invocation,
    );
    for (const list of [includeDirs, libraryDirs, references, metadataDirs])
      list.splice(0, list.length, ...list.map((it) => resolve(dir, it)));
    invocation.settings.acf &&= resolve(dir, invocation.settings.acf);
  };
  const responseFile = settings.responseFile ? resolve(folder, settings.responseFile) : nearestResponseFile(host, path);
  if (responseFile) read([`@${responseFile}`], dirName(responseFile));
  read(
    [
      ...settings.includeDirs.map((dir) => `-I${dir || '.'}`),
      ...settings.defines.map((it) => `-D${it}`),
      ...settings.switches,
    ],
    folder,
  );
  // A build's own response file names its input, and its ACF belongs to that.
  if (inputs.length > 0 && !inputs.some((it) => baseName(normalize(it)).toLowerCase() === baseName(path).toLowerCase()))
    invocation.settings.acf = undefined;
  const options = invocation.options(process.env);
  return {
    // The project's folder stands for the current one.
    options: {
      ...options,
      searchCurrentDir: false,
      includeDirs: [...options.includeDirs, folder],
      outDir: '',
      outputNames: {},
    },
    reports: placelessReports(invocation.diagnostics.all.filter(({ message }) => message.level === 'error')),
  };
}
