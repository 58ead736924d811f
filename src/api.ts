/** The whole public surface of the package, shipped as its type declarations. Nothing here may change its meaning. */

/** All that midlc knows of the world. Paths use `/`, and relative ones start at the host's current folder. */
export interface Host {
  /** A file's bytes or text, or `undefined` if there is no such file. What it throws becomes a diagnostic. */
  readFile(path: string): Uint8Array | string | undefined;
  /** The names in a folder (`.` is the current one). Without it, file names must match in letter case. */
  readDirectory?(path: string): readonly string[] | undefined;
  /** One name for all the paths of an existing file, so that it is imported once. */
  realPath?(path: string): string;
}

/** `line` and `column` count from 1, columns in UTF-16 units. A type library has neither. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Note {
  readonly message: string;
  /** Missing where the options are at fault. */
  readonly place?: Place;
}

export interface Diagnostic extends Note {
  readonly severity: 'error' | 'warning';
  /** As in `MIDL2025`. */
  readonly code: number;
  /** A likely fix. */
  readonly hint?: string;
  /** A related place, then the macros, includes and imports that led here. */
  readonly notes: readonly Note[];
}

export interface InputOptions {
  /** `/I` */
  readonly includeDirs?: readonly string[] | undefined;
  /** `/D`, by name. */
  readonly defines?: Readonly<Record<string, string>> | undefined;
  /** Any other switches of the command line, a word to an item: `['/Zp', '4', '/mktyplib203']`. */
  readonly switches?: readonly string[] | undefined;
}

export type Target = 'win32' | 'x64' | 'arm64';

export type OutputKind =
  | 'header'
  | 'iid'
  | 'proxy'
  | 'dlldata'
  | 'client'
  | 'server'
  | 'tlb'
  | 'json'
  | 'registration'
  | 'local-stubs'
  | 'winmd';

export interface CompileOptions extends InputOptions {
  /** `/env`. By default `x64`. */
  readonly target?: Target | undefined;
  /** `--emit`. By default all but `json`. */
  readonly emit?: readonly OutputKind[] | undefined;
}

export type OutputFile =
  | { readonly kind: Exclude<OutputKind, 'tlb' | 'winmd'>; readonly path: string; readonly content: string }
  | { readonly kind: 'tlb' | 'winmd'; readonly path: string; readonly content: Uint8Array };

export interface CompileResult {
  /** Whether no diagnostic is an error. */
  readonly ok: boolean;
  /** Those that the input calls for. Empty unless `ok`. */
  readonly files: readonly OutputFile[];
  readonly diagnostics: readonly Diagnostic[];
  /** The files that were read. */
  readonly dependencies: readonly string[];
}

export type DecompileOptions = Pick<InputOptions, 'includeDirs' | 'switches'>;

export type DecompileResult = { readonly diagnostics: readonly Diagnostic[] } & (
  | { readonly ok: true; readonly idl: string }
  | { readonly ok: false; readonly idl?: undefined }
);

export interface DiffOptions extends InputOptions {
  /** `/env`. By default `x64`. */
  readonly target?: Target | undefined;
  /** `--accept`: the subjects whose findings are not to block. */
  readonly accept?: readonly string[] | undefined;
  /** For one side alone. Its folders are searched first. */
  readonly old?: InputOptions | undefined;
  readonly new?: InputOptions | undefined;
}

export interface Finding {
  /** A stable id, such as `method-added`. Later versions may add rules. */
  readonly rule: string;
  readonly class: 'wire' | 'binary' | 'source';
  /** Whether it stops the release, given the versions that NEW declares. */
  readonly blocking: boolean;
  /** What changed, as in `IPump.Start(rate)`. */
  readonly subject: string;
  readonly message: string;
  readonly hint?: string;
  /** On a side that lacks the subject, the place of what would hold it. */
  readonly old: Place;
  readonly new: Place;
}

/** How the version of an RPC interface or of the library compares with what its changes need. */
export interface VersionVerdict {
  readonly kind: 'rpc' | 'library';
  readonly name: string;
  /** As in `1.11`. */
  readonly old: string;
  readonly new: string;
  readonly needs: 'none' | 'minor' | 'major';
  /** Whether NEW's version does that. */
  readonly sufficient: boolean;
  /** Whether a client built from OLD is let through to NEW. Only with a sufficient version is that also safe. */
  readonly oldClientsBind: boolean;
  /** Whether a client built from NEW is let through to OLD. */
  readonly newClientsBind: boolean;
}

export interface DiffResult {
  /** Whether both sides could be read. If not, there are no findings. */
  readonly ok: boolean;
  /** Whether `ok`, and no finding is blocking. */
  readonly mayShip: boolean;
  readonly findings: readonly Finding[];
  readonly versions: readonly VersionVerdict[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Compiles one IDL or ODL file. */
export declare function compile(host: Host, path: string, options?: CompileOptions): CompileResult;

/** Makes one `.winmd`, called `output`, of the Windows Runtime types of IDL files and of other `.winmd` files. */
export declare function merge(
  host: Host,
  paths: readonly string[],
  output: string,
  options?: InputOptions,
): CompileResult;

/** Prints a type library, bare or within a PE file, or a `.winmd`, as IDL. */
export declare function decompile(host: Host, path: string, options?: DecompileOptions): DecompileResult;

/** Says whether `newPath` may ship in the place of `oldPath`. Each is IDL, ODL, a type library or a `.winmd`. */
export declare function diff(host: Host, oldPath: string, newPath: string, options?: DiffOptions): DiffResult;
