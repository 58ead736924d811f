/** What the switches say, in the form that the compiler's stages read. */

export type Target = 'win32' | 'x64' | 'arm64';

export const outputKinds = [
  'header',
  'iid',
  'proxy',
  'dlldata',
  'client',
  'server',
  'tlb',
  'winmd',
  'json',
  'registration',
  'local-stubs',
] as const;
export type OutputKind = (typeof outputKinds)[number];

const ON_REQUEST: readonly OutputKind[] = ['json', 'registration', 'local-stubs'];

export const dialects = ['midl', 'widl', 'mktyplib'] as const;

/** The run-time checks of `/error`. */
export interface ErrorChecks {
  readonly allocation: boolean;
  readonly boundsCheck: boolean;
  readonly enum: boolean;
  readonly ref: boolean;
  readonly stubData: boolean;
}

/** `/prefix`: what goes before the names of client stubs, server routines and their `switch` prototypes. */
export interface Prefixes {
  readonly client: string;
  readonly server: string;
  readonly switch: string;
}

/** `/D name=value`, or `/U name` where `value` is missing. */
export interface MacroSwitch {
  readonly name: string;
  readonly value: string | undefined;
}

export interface Options {
  /** `/env` */
  readonly target: Target;
  /** `/I`, then `INCLUDE`. */
  readonly includeDirs: readonly string[];
  /** Where else `importlib` looks: `LIB` and `PATH`. */
  readonly libraryDirs: readonly string[];
  /** False for `/no_def_idir` with `/I`. */
  readonly searchCurrentDir: boolean;
  readonly macros: readonly MacroSwitch[];
  /** False for `/no_cpp`. */
  readonly preprocess: boolean;
  /** `--codepage`, for files that are not Unicode. */
  readonly codePage: number | undefined;
  /** `/lcid` */
  readonly lcid: number | undefined;
  /** `/acf` */
  readonly acf: string | undefined;
  /** `/app_config` */
  readonly appConfig: boolean;
  readonly osf: boolean;
  /** MkTypLib's syntax and types, by the rules of `dialect`. */
  readonly mktyplib203: boolean;
  /** `--dialect`: whose output to give, where the three compilers differ. */
  readonly dialect: (typeof dialects)[number];
  /** `--midl-version`: whose type library to give, where the versions of midl.exe differ. */
  readonly midlVersion: number | undefined;
  /** `/backward_compat signed_wchar_t`: a type library has `wchar_t` as `short`. */
  readonly signedWchar: boolean;
  /** `/Zp` */
  readonly pack: number;
  /** `/char` */
  readonly char: 'signed' | 'unsigned' | 'ascii7';
  /** `/ms_union` */
  readonly msUnion: boolean;
  /** False for `/no_robust`. */
  readonly robust: boolean;
  /** `/oldnames` */
  readonly oldNames: boolean;
  /** `/use_epv` */
  readonly useEpv: boolean;
  /** False for `/no_default_epv`. */
  readonly defaultEpv: boolean;
  /** False for `/no_format_opt`. */
  readonly formatOpt: boolean;
  /** `/rpcss`: every interface has `enable_allocate`. */
  readonly rpcss: boolean;
  /** `/protocol`: the transfer syntaxes of stubs, where `dce` is NDR 2.0. */
  readonly protocol: 'dce' | 'ndr64' | 'all';
  /** `/target NT60` is 60, `NT100` is 100. */
  readonly ntVersion: number | undefined;
  /** False for `/backward_compat maybenull_sizeis`: a null sized pointer may have any size. */
  readonly checkNullSizes: boolean;
  /** False for `/backward_compat zeroout_alignmentgap`: a struct's padding is sent as it is in memory. */
  readonly zeroPadding: boolean;
  readonly errorChecks: ErrorChecks;
  readonly prefixes: Prefixes;
  /** False for `/version_stamp`, which leaves out the check of rpcndr.h's version. */
  readonly versionStamp: boolean;
  /** `/sal`: the header annotates the parameters of remote methods. */
  readonly sal: boolean;
  /** `/sal_local`: with `/sal`, those of `[local]` methods too. */
  readonly salLocal: boolean;
  /** `--guids-in-header`, which `/mktyplib203` implies. */
  readonly guidsInHeader: boolean;
  /** `/winrt`. An input with the Windows Runtime's syntax does not need it. */
  readonly winrt: boolean;
  /** `/reference` */
  readonly references: readonly string[];
  /** `/metadata_dir` */
  readonly metadataDirs: readonly string[];
  /** `/ns_prefix`: whether the header has the namespace `ABI`. With `optional`, the macro `MIDL_NS_PREFIX` decides. */
  readonly nsPrefix: 'never' | 'always' | 'optional';
  /** `/enable_true_async true`: a method that starts an asynchronous operation has `remote_async`. */
  readonly trueAsync: boolean;
  /** `/enum_class` */
  readonly enumClass: boolean;
  /** False for `/noattributename`: metadata does not record an attribute's short name. */
  readonly attributeNames: boolean;
  /** `/W0` to `/W4` */
  readonly warningLevel: number;
  /** `/WX` */
  readonly warningsAreErrors: boolean;
  /** `/Zs`: run every check, write nothing. */
  readonly syntaxOnly: boolean;
  /** The outputs to write where the input calls for them. Checks that only the others need are left out. */
  readonly emit: ReadonlySet<OutputKind>;
  /** `/out` */
  readonly outDir: string;
  /** `/h`, `/iid`, `/proxy`, `/dlldata`, `/cstub`, `/sstub`, `/tlb` and `/winmd`. */
  readonly outputNames: Readonly<Partial<Record<OutputKind, string>>>;
}

export const defaultOptions: Options = {
  target: 'x64',
  includeDirs: [],
  libraryDirs: [],
  searchCurrentDir: true,
  macros: [],
  preprocess: true,
  codePage: undefined,
  lcid: undefined,
  acf: undefined,
  appConfig: false,
  osf: false,
  mktyplib203: false,
  dialect: 'midl',
  midlVersion: undefined,
  signedWchar: false,
  pack: 8,
  char: 'signed',
  msUnion: false,
  robust: true,
  oldNames: false,
  useEpv: false,
  defaultEpv: true,
  formatOpt: true,
  rpcss: false,
  protocol: 'dce',
  ntVersion: undefined,
  checkNullSizes: true,
  zeroPadding: true,
  errorChecks: { allocation: true, boundsCheck: true, enum: true, ref: true, stubData: true },
  prefixes: { client: '', server: '', switch: '' },
  versionStamp: true,
  sal: false,
  salLocal: false,
  guidsInHeader: false,
  winrt: false,
  references: [],
  metadataDirs: [],
  nsPrefix: 'never',
  trueAsync: false,
  enumClass: false,
  attributeNames: true,
  warningLevel: 1,
  warningsAreErrors: false,
  syntaxOnly: false,
  emit: new Set(outputKinds.filter((kind) => !ON_REQUEST.includes(kind))),
  outDir: '',
  outputNames: {},
};

export function pointerSize(target: Target): 4 | 8 {
  return target === 'win32' ? 4 : 8;
}

const FIRST_NT_WITH_NDR64 = 51;

/** NDR64 is for 64-bit targets alone. `all` is all that the `/target` has. */
export function usesNdr64({ protocol, target, ntVersion = FIRST_NT_WITH_NDR64 }: Options): boolean {
  return target !== 'win32' && (protocol === 'ndr64' || (protocol === 'all' && ntVersion >= FIRST_NT_WITH_NDR64));
}
