import { Diagnostics } from '../diagnostics/diagnostic';
import type { DiagnosticFormat } from '../diagnostics/render';
import { defaultOptions, type MacroSwitch, type Options, type OutputKind } from '../options';
import type { Writable } from '../writable';

/** What midl.exe's compiler for the Windows Runtime defines `__midlrt` as. */
const MIDLRT_VERSION = '1000';

/** What a command line asks for, filled in switch by switch. */
export class Invocation {
  readonly inputs: string[] = [];
  readonly responseFiles: string[] = [];
  readonly includeDirs: string[] = [];
  readonly libraryDirs: string[] = [];
  readonly references: string[] = [];
  readonly metadataDirs: string[] = [];
  readonly macros: MacroSwitch[] = [];
  readonly outputNames: Partial<Record<OutputKind, string>> = {};
  /** By `/notlb`, `/client none` and `/server none`. */
  readonly suppressed = new Set<OutputKind>();
  readonly prefixes: Partial<Record<'client' | 'server' | 'switch' | 'all', string>> = {};
  readonly settings: Writable<Options> = { ...defaultOptions };
  readonly diagnostics = new Diagnostics();
  action: 'compile' | 'help' | 'version' | 'confirm' | 'list-outputs' | 'dlldata-only' | 'preprocess' = 'compile';
  noDefaultDirs = false;
  noWarnings = false;
  /** `/ms_ext`, which only `/osf` can contradict. */
  extensionsAsked = false;
  /** An `/env` for which no stubs or type libraries are made. */
  otherTarget: string | undefined;
  /** `/robust` or `/no_robust`. Without either, all but `/target NT40` are robust. */
  robust: boolean | undefined;
  /** `/o` */
  logFile: string | undefined;
  /** Where `--preprocess` writes, if not to standard output. */
  preprocessedFile: string | undefined;
  depfile: string | undefined;
  format: DiagnosticFormat | undefined;
  jobs: number | undefined;

  /** The compiler's options, with what the environment adds. */
  options(environment: Readonly<Record<string, string | undefined>>): Options {
    const { settings, prefixes, noDefaultDirs } = this;
    const listed = (name: string): string[] => splitPathList(environment[name] ?? '');
    return {
      ...settings,
      robust: this.robust ?? settings.ntVersion !== 40,
      includeDirs: [...this.includeDirs, ...(noDefaultDirs ? [] : listed('INCLUDE'))],
      libraryDirs: [...this.libraryDirs, ...listed('LIB'), ...listed('PATH')],
      searchCurrentDir: !noDefaultDirs || this.includeDirs.length === 0,
      references: this.references,
      metadataDirs: this.metadataDirs,
      macros: settings.winrt ? [{ name: '__midlrt', value: MIDLRT_VERSION }, ...this.macros] : this.macros,
      outputNames: this.outputNames,
      emit: new Set([...settings.emit].filter((kind) => !this.suppressed.has(kind))),
      warningLevel: this.noWarnings ? 0 : settings.warningLevel,
      prefixes: {
        client: prefixes.client ?? prefixes.all ?? '',
        server: prefixes.server ?? prefixes.all ?? '',
        switch: prefixes.switch ?? '',
      },
    };
  }
}

/** Splits at `;`, or in a list without any at each `:` that follows no drive letter. */
function splitPathList(list: string): string[] {
  return list.split(list.includes(';') ? ';' : /(?<!(?:^|:)[A-Za-z]):|:(?![\\/])/).filter((dir) => dir !== '');
}
