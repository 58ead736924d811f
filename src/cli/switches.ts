/** Every switch, with what it does to an `Invocation`. `docs/command-line.md` lists the same ones. */
import { fail } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { diagnosticFormats } from '../diagnostics/render';
import { dialects, type ErrorChecks, type Options, type OutputKind, outputKinds } from '../options';
import { isKnownCodePage, UTF8 } from '../source/code-pages';
import { NO_POS } from '../source/positions';
import type { Invocation } from './invocation';
import { splitWords } from './response-file';

/** A switch's way to its arguments. */
export interface SwitchArguments {
  /** As the user wrote it. */
  readonly name: string;
  /** Takes the next argument, which `expected` describes. */
  next(expected: string): string;
  peek(): string | undefined;
}

export type Switch = (into: Invocation, args: SwitchArguments) => void;

export function choice<T extends string>(args: SwitchArguments, choices: readonly T[], given?: string): T {
  const expected = `one of ${choices.join(', ')}`;
  const found = given ?? args.next(expected);
  return choices.find((it) => it.toLowerCase() === found.toLowerCase()) ?? bad(args, expected, found);
}

function bad({ name }: SwitchArguments, expected: string, found: string): never {
  return fail(commandLineMessages.badArgument, NO_POS, { name, expected, found });
}

function integer(args: SwitchArguments, expected: string, accepts: (value: number) => boolean): number {
  const found = args.next(expected);
  return /^(?:\d+|0x[\da-f]+)$/i.test(found) && accepts(Number(found)) ? Number(found) : bad(args, expected, found);
}

export function refuse(name: string, reason: string): never {
  return fail(commandLineMessages.switchRefused, NO_POS, { name, reason });
}

const noEffect: Switch = () => {};

function refused(reason: string): Switch {
  return (_, args) => refuse(args.name, reason);
}

function ignored(reason: string): Switch {
  return (into, { name }) => into.diagnostics.report(commandLineMessages.switchIgnored, NO_POS, { name, reason });
}

function sets(settings: Partial<Options>): Switch {
  return (into) => Object.assign(into.settings, settings);
}

function setsFrom<Key extends keyof Options>(key: Key, read: (args: SwitchArguments) => Options[Key]): Switch {
  return (into, args) => Object.assign(into.settings, { [key]: read(args) });
}

function setsField<Key extends keyof Invocation>(key: Key, read: (args: SwitchArguments) => Invocation[Key]): Switch {
  return (into, args) => {
    into[key] = read(args);
  };
}

export function names(kind: OutputKind): Switch {
  return (into, args) => {
    into.outputNames[kind] = args.next('a file name');
  };
}

function suppresses(...kinds: OutputKind[]): Switch {
  return (into) => {
    for (const kind of kinds) into.suppressed.add(kind);
  };
}

function pathList(args: SwitchArguments, expected: string): string[] {
  return args
    .next(expected)
    .split(';')
    .filter((path) => path !== '');
}

function stubs(kind: OutputKind): Switch {
  return (into, args) => {
    if (choice(args, ['stub', 'none']) === 'none') into.suppressed.add(kind);
    else into.suppressed.delete(kind);
  };
}

const OTHER_TARGETS = 'the targets are win32, x64 and arm64';
const OBSOLETE = 'midl.exe dropped it too';
const OLD_FORMAT = 'SLTG type libraries are read, but only MSFT ones are written';

function setTarget(into: Invocation, args: SwitchArguments): void {
  const given = args.next('one of win32, x64, arm64');
  if (/^(?:ia64|arm|dos|win16|mac|powermac)$/i.test(given)) refuse(`${args.name} ${given}`, OTHER_TARGETS);
  const like = /^arm32$/i.test(given) ? 'win32' : /^arm64ec$/i.test(given) ? 'x64' : undefined;
  if (like) into.otherTarget = `${args.name} ${given}`;
  const name = like ?? choice(args, ['win32', 'x86', 'x64', 'amd64', 'win64', 'arm64'], given);
  into.settings.target = name === 'arm64' ? name : name === 'win32' || name === 'x86' ? 'win32' : 'x64';
}

/** Metadata and the ABI header are the same for every processor. */
export function checkTarget({ otherTarget, settings, suppressed }: Invocation): void {
  const isNeutral = settings.winrt && (['proxy', 'client', 'server', 'tlb'] as const).every((it) => suppressed.has(it));
  if (otherTarget && !isNeutral) refuse(otherTarget, OTHER_TARGETS);
}

function addMacro(into: Invocation, args: SwitchArguments, given: string): void {
  const match =
    /^([A-Za-z_$][\w$]*(?:\([^)]*\))?)(?:[=#](.*))?$/s.exec(given) ?? bad(args, 'NAME or NAME=value', given);
  into.macros.push({ name: match[1], value: match[2] ?? '1' });
}

const CHECKS: Readonly<Record<string, keyof ErrorChecks>> = {
  allocation: 'allocation',
  bounds_check: 'boundsCheck',
  enum: 'enum',
  ref: 'ref',
  stub_data: 'stubData',
};

const errorChecks: Switch = ({ settings }, args) => {
  const which = choice(args, ['all', 'none', ...Object.keys(CHECKS)]);
  const keys = which in CHECKS ? [CHECKS[which]] : Object.values(CHECKS);
  for (const key of keys) settings.errorChecks = { ...settings.errorChecks, [key]: which !== 'none' };
};

const backwardCompatibility: Switch = ({ settings }, args) => {
  const forTypeLibraries = ['BSTR_byvalue_escaping', 'string_defaultvalue'];
  const which = choice(args, ['maybenull_sizeis', 'zeroout_alignmentgap', 'signed_wchar_t', ...forTypeLibraries]);
  if (which === 'maybenull_sizeis') settings.checkNullSizes = false;
  else if (which === 'zeroout_alignmentgap') settings.zeroPadding = false;
  else if (which === 'signed_wchar_t') settings.signedWchar = true;
  else refuse(`${args.name} ${which}`, 'type libraries have the current behaviour only');
};

const prefix: Switch = (into, args) => {
  const sides = ['client', 'cstub', 'server', 'sstub', 'switch', 'all'] as const;
  do {
    const side = choice(args, sides);
    const text = args.next(`a prefix after '${side}'`);
    if (!/^(?:[A-Za-z_]\w*)?$/.test(text)) bad(args, 'the start of a C name', text);
    into.prefixes[side === 'cstub' ? 'client' : side === 'sstub' ? 'server' : side] = text;
  } while (sides.some((side) => side === args.peek()));
};

/** The preprocessor is built in, so only what defines macros or names folders can be obeyed. */
const preprocessorOptions: Switch = (into, args) => {
  const words = splitWords(args.next("the preprocessor's options"));
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const match = /^[-/](D|U|I|imsvc|isystem)(.*)$/s.exec(word);
    if (match) {
      const value = match[2] || words.shift() || '';
      if (match[1] === 'D') addMacro(into, args, value);
      else if (match[1] === 'U') into.macros.push({ name: value, value: undefined });
      else into.includeDirs.push(value);
    } else if (word === '-x') words.shift();
    else if (!/^[-/](?:EP?|P|C|nologo|T[CP]|xc|[Ww].*|Zc:.*|utf-8)$/.test(word)) {
      refuse(`'${word}' in ${args.name}`, 'the built-in preprocessor takes /D, /U and /I');
    }
  }
};

const packing = setsFrom('pack', (args) => Number(choice(args, ['1', '2', '4', '8', '16'])));
const warningLevel = setsFrom('warningLevel', (args) => Number(choice(args, ['0', '1', '2', '3', '4'])));
const help = setsField('action', () => 'help');

/** midl.exe's switches, without their `/` or `-`. */
export const midlSwitches: Readonly<Record<string, Switch>> = {
  '?': help,
  help,
  confirm: setsField('action', () => 'confirm'),
  o: setsField('logFile', (args) => args.next('a file name')),
  nologo: noEffect,

  I: (into, args) => into.includeDirs.push(...pathList(args, 'a folder')),
  D: (into, args) => addMacro(into, args, args.next('NAME or NAME=value')),
  U: (into, args) => into.macros.push({ name: args.next('a name'), value: undefined }),
  no_def_idir: setsField('noDefaultDirs', () => true),
  acf: setsFrom('acf', (args) => args.next('a file name')),
  lcid: setsFrom('lcid', (args) => integer(args, 'a locale id', (value) => value <= 0xfffff)),
  no_cpp: sets({ preprocess: false }),
  nocpp: sets({ preprocess: false }),
  cpp_cmd: (_, args) => args.next("the preprocessor's path"),
  cpp_opt: preprocessorOptions,
  savePP: ignored('preprocessing makes no file to keep'),

  out: setsFrom('outDir', (args) => args.next('a folder')),
  h: names('header'),
  header: names('header'),
  iid: names('iid'),
  proxy: names('proxy'),
  dlldata: names('dlldata'),
  cstub: names('client'),
  sstub: names('server'),
  tlb: names('tlb'),
  notlb: suppresses('tlb'),
  client: stubs('client'),
  server: stubs('server'),
  Zs: sets({ syntaxOnly: true }),
  syntax_check: sets({ syntaxOnly: true }),

  env: setTarget,
  win32: sets({ target: 'win32' }),
  x64: sets({ target: 'x64' }),
  amd64: sets({ target: 'x64' }),
  win64: sets({ target: 'x64' }),
  arm64: sets({ target: 'arm64' }),
  target: setsFrom('ntVersion', (args) =>
    Number(choice(args, ['NT40', 'NT50', 'NT51', 'NT60', 'NT61', 'NT62', 'NT63', 'NT100']).slice(2)),
  ),
  Zp: packing,
  pack: packing,
  align: packing,
  char: setsFrom('char', (args) => choice(args, ['signed', 'unsigned', 'ascii7'])),

  app_config: sets({ appConfig: true }),
  osf: sets({ osf: true }),
  mktyplib203: sets({ mktyplib203: true }),
  ms_ext: setsField('extensionsAsked', () => true),
  c_ext: noEffect,

  W: warningLevel,
  warn: warningLevel,
  WX: sets({ warningsAreErrors: true }),
  no_warn: setsField('noWarnings', () => true),

  prefix,
  error: errorChecks,
  robust: setsField('robust', () => true),
  no_robust: setsField('robust', () => false),
  ms_union: sets({ msUnion: true }),
  oldnames: sets({ oldNames: true }),
  use_epv: sets({ useEpv: true }),
  no_default_epv: sets({ defaultEpv: false }),
  no_format_opt: sets({ formatOpt: false }),
  rpcss: sets({ rpcss: true }),
  protocol: setsFrom('protocol', (args) => choice(args, ['dce', 'ndr64', 'all'])),
  Os: noEffect,
  Oi: noEffect,
  Oi1: noEffect,
  Oi2: noEffect,
  Oic: noEffect,
  Oif: noEffect,
  Oicf: noEffect,

  version_stamp: sets({ versionStamp: false }),
  cstruct_out: noEffect,
  msc_ver: (_, args) => integer(args, 'a version such as 1900', () => true),
  newtlb: noEffect,
  new: noEffect,
  no_stamp: noEffect,
  utf8: sets({ codePage: UTF8 }),
  no_settings_comment: noEffect,
  sal: sets({ sal: true }),
  sal_local: sets({ salLocal: true }),

  backward_compat: backwardCompatibility,
  ms_conf_struct: refused('conformant structs have the standard wire format only'),
  oldtlb: refused(OLD_FORMAT),
  old: refused(OLD_FORMAT),
  ia64: refused(OTHER_TARGETS),
  arm32: refused(OTHER_TARGETS),
  caux: refused(OBSOLETE),
  saux: refused(OBSOLETE),
  import: refused(OBSOLETE),

  winrt: sets({ winrt: true }),
  winmd: (into, args) => {
    into.settings.winrt = true;
    names('winmd')(into, args);
  },
  nomd: suppresses('winmd'),
  nomidl: suppresses('iid', 'proxy', 'dlldata', 'client', 'server', 'tlb'),
  noproxy: suppresses('proxy', 'dlldata'),
  metadata_dir: (into, args) => into.metadataDirs.push(...pathList(args, 'a folder')),
  reference: (into, args) => into.references.push(...pathList(args, 'a .winmd file')),
  ns_prefix: setsFrom('nsPrefix', (args) => {
    const modes = ['never', 'always', 'optional'] as const;
    return modes.some((mode) => mode === args.peek()) ? choice(args, modes) : 'always';
  }),
  enum_class: sets({ enumClass: true }),
  noattributename: sets({ attributeNames: false }),
  enable_true_async: setsFrom('trueAsync', (args) => choice(args, ['true', 'false']) === 'true'),
  winrt_header: (_, args) => args.next('a file name'),
};

/** midlc's own options, without their `--`. */
export const longOptions: Readonly<Record<string, Switch>> = {
  help,
  version: setsField('action', () => 'version'),
  'list-outputs': setsField('action', () => 'list-outputs'),
  dialect: setsFrom('dialect', (args) => choice(args, dialects)),
  'guids-in-header': sets({ guidsInHeader: true }),
  'dlldata-only': setsField('action', () => 'dlldata-only'),
  preprocess: setsField('action', () => 'preprocess'),
  'midl-version': setsFrom('midlVersion', (args) => Number(choice(args, ['5', '6', '7', '8']))),
  emit: setsFrom(
    'emit',
    (args) =>
      new Set(
        args
          .next('a list of outputs')
          .split(',')
          .map((it) => choice(args, outputKinds, it)),
      ),
  ),
  jobs: setsField('jobs', (args) => integer(args, 'a number from 1 to 256', (value) => value >= 1 && value <= 256)),
  depfile: setsField('depfile', (args) => args.next('a file name')),
  diagnostics: setsField('format', (args) => choice(args, diagnosticFormats)),
  codepage: setsFrom('codePage', (args) => integer(args, 'a Windows code page such as 932', isKnownCodePage)),
  'library-dir': (into, args) => into.libraryDirs.push(args.next('a folder')),
};
