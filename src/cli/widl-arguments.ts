/** `midlc-widl`: widl's options, translated to midlc's. */
import { fail } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { nearest } from '../diagnostics/spelling';
import type { Host } from '../host';
import type { OutputKind } from '../options';
import { NO_POS } from '../source/positions';
import { parseArguments } from './arguments';
import type { Invocation } from './invocation';
import { names, refuse } from './switches';

/** For each output: widl's option that asks for it, the one that names it, its file's ending, and midlc's switch. */
const OUTPUTS: readonly (readonly [kind: OutputKind, wanted: string, named: string, ending: string, midl: string])[] = [
  ['header', '-h', '-H', '.h', '/h'],
  ['iid', '-u', '-U', '_i.c', '/iid'],
  ['proxy', '-p', '-P', '_p.c', '/proxy'],
  ['client', '-c', '-C', '_c.c', '/cstub'],
  ['server', '-s', '-S', '_s.c', '/sstub'],
  ['tlb', '-t', '-T', '.tlb', '/tlb'],
  ['registration', '-r', '--registration', '_r.rgs', '--registration'],
  ['winmd', '--winmd', '--winmd-file', '.winmd', '/winmd'],
  ['dlldata', '--dlldata-only', '--dlldata', 'dlldata.c', '/dlldata'],
];

/** Options that become midlc's, followed by their value if they are in `VALUED`. */
const RENAMED: Readonly<Record<string, readonly string[]>> = {
  '-D': ['/D'],
  '-E': ['--preprocess'],
  '-N': ['/no_cpp'],
  '-W': ['/W3'],
  '-V': ['--version'],
  '--winrt': ['/winrt'],
  '--ns_prefix': ['/ns_prefix'],
  '--enum_class': ['/enum_class'],
  '--reference': ['/reference'],
  '--metadata_dir': ['/metadata_dir'],
  '--local-stubs': ['--local-stubs'],
  '--acf': ['/acf'],
  '--oldnames': ['/oldnames'],
  '--prefix-all': ['/prefix', 'all'],
  '--prefix-client': ['/prefix', 'client'],
  '--prefix-server': ['/prefix', 'server'],
  '--packing': ['/Zp'],
  '--help': ['--help'],
  '--version': ['--version'],
  '--depfile': ['--depfile'],
  '--list-outputs': ['--list-outputs'],
  '--diagnostics': ['--diagnostics'],
  '--codepage': ['--codepage'],
};

const REFUSED: Readonly<Record<string, string>> = {
  '--oldtlb': 'only MSFT type libraries are written',
};

/** widl keeps `char` as it is, takes ACF attributes in IDL, and does not run Microsoft's preprocessor. */
const WIDL_HABITS =
  '--dialect widl /char ascii7 /app_config --guids-in-header /D __WIDL__=0x80000 /U _MSC_VER /U __midl';

const WINE_CPUS: Readonly<Record<string, string>> = { win32: 'i386', x64: 'x86_64', arm64: 'aarch64' };

const NO_EFFECT = ['-O', '-d', '--app_config', '--robust', '--nostdinc'];
const SETTINGS = [
  '-o',
  '--output',
  '-I',
  '-L',
  '-m',
  '-b',
  '--target',
  '--sysroot',
  '--win32',
  '--win64',
  '--win32-align',
  '--win64-align',
];
const VALUED =
  /^-(?:[oIDLmbOdHUPCST]|-(?:output|acf|reference|metadata_dir|winmd-file|prefix-\w+|packing|dlldata|registration|target|sysroot|win\d\d-align|local-stubs|depfile|diagnostics|codepage))$/;

function knownOptions(): string[] {
  const outputs = OUTPUTS.flatMap(([, wanted, named]) => [wanted, named]);
  return [...outputs, ...Object.keys(RENAMED), ...Object.keys(REFUSED), ...NO_EFFECT, ...SETTINGS];
}

/** As getopt_long_only does: a long option may have one dash, and short ones may be joined. Inputs get no name. */
function readOptions(args: readonly string[]): [name: string, value: string][] {
  const known = knownOptions();
  const words = [...args];
  const options: [string, string][] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === '--') options.push(...words.splice(0).map((input): [string, string] => ['', input]));
    else if (!/^-./.test(word)) options.push(['', word]);
    else {
      const [, bare, assigned] = /^--?([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
      const isLong = word.startsWith('--') || known.includes(`--${bare}`);
      const name = isLong ? `--${bare}` : word.slice(0, 2);
      if (!known.includes(name)) {
        const near = nearest(name, known, 3);
        fail(commandLineMessages.unknownSwitch, NO_POS, {
          name,
          hint: isLong && near ? `did you mean ${near}?` : undefined,
        });
      }
      const attached = isLong ? assigned : word.slice(2) || undefined;
      if (!VALUED.test(name)) {
        options.push([name, '']);
        if (attached && !isLong) words.unshift(`-${attached}`);
      } else {
        const value =
          attached ?? words.shift() ?? fail(commandLineMessages.missingArgument, NO_POS, { name, expected: 'a value' });
        options.push([name, value]);
      }
    }
  }
  return options;
}

function targetOf(name: string, value: string): string {
  if (name === '-b' || name === '--target') {
    const cpu = value.split('-')[0];
    return /^i[3-7]86$/.test(cpu)
      ? 'win32'
      : cpu === 'x86_64' || cpu === 'amd64'
        ? 'x64'
        : cpu === 'aarch64'
          ? 'arm64'
          : cpu;
  }
  const bits = name === '-m' ? value : name.slice(-2);
  if (bits !== '32' && bits !== '64')
    fail(commandLineMessages.badArgument, NO_POS, { name, expected: '32 or 64', found: bits });
  return bits === '32' ? 'win32' : 'x64';
}

export function parseWidl(args: readonly string[], host: Host): Invocation {
  return parseArguments(translateWidl(args), host, {
    registration: names('registration'),
    'local-stubs': names('local-stubs'),
    output: (into, words) => {
      into.preprocessedFile = words.next('a file name');
    },
  });
}

export function translateWidl(args: readonly string[]): string[] {
  const options = readOptions(args);
  const last = (...names: string[]): string | undefined => options.findLast(([name]) => names.includes(name))?.[1];
  const out = WIDL_HABITS.split(' ');
  let target = 'x64';
  for (const [name, value] of options) {
    if (name in REFUSED) refuse(name, REFUSED[name]);
    else if (name in RENAMED) out.push(...RENAMED[name], ...(VALUED.test(name) ? [value] : []));
    else if (name === '-I')
      out.push(
        '/I',
        value.replace(/^=/, () => last('--sysroot') ?? ''),
      );
    else if (/^(?:-m|-b|--target|--win32|--win64)$/.test(name)) {
      const named = targetOf(name, value);
      // `-m64` after `-b aarch64` only repeats the width.
      if (named !== 'x64' || name === '-b' || name === '--target' || target !== 'arm64') target = named;
    }
  }
  // Wine installs its libraries in a folder for each processor.
  for (const [name, dir] of options)
    if (name === '-L') out.push('--library-dir', `${dir}/${WINE_CPUS[target]}-windows`, '--library-dir', dir);
  const align = last(target === 'win32' ? '--win32-align' : '--win64-align');
  out.push('/env', target, ...(align ? ['/Zp', align] : []));

  const file = last('-o', '--output');
  const inputs = options.filter(([name]) => name === '').map(([, input]) => input);
  if (last('-E') !== undefined) return [...out, ...(file === undefined ? [] : ['--output', file]), '--', ...inputs];
  let wanted = OUTPUTS.filter(([, option]) => last(option) !== undefined);
  if (wanted.length === 0 && file !== undefined) {
    const ending = file.replace(/_r\.res$|\.rgs$/, '_r.rgs').replace(/\.res$/, '.tlb');
    wanted = OUTPUTS.filter((output) => ending.endsWith(output[3]));
  }
  for (const [kind, , named, ending, midl] of OUTPUTS) {
    // Where there are several outputs, -o gives the start of their names.
    const isSole = wanted.length === 1 && wanted[0][0] === kind;
    const derived = file === undefined || wanted.length === 1 || kind === 'dlldata' ? undefined : file + ending;
    const name = isSole && file !== undefined ? file : (last(named) ?? derived);
    if (name !== undefined) out.push(midl, name);
  }
  const kinds = [...wanted.map(([kind]) => kind), ...(last('--local-stubs') === undefined ? [] : ['local-stubs'])];
  if (last('--dlldata-only') !== undefined) out.push('--dlldata-only');
  else if (kinds.length > 0) out.push('--emit', kinds.join(','));
  return [...out, '--', ...inputs];
}

export const widlHelpText = `midlc-widl: midlc with widl's options

Usage: midlc-widl [options] FILE.idl
       midlc-widl --dlldata-only [-o FILE] NAME...

  -h -u -p -c -s -t        write the header, _i.c, proxy, client, server or type library (default: all)
  -r                       write a registration script
  --local-stubs FILE       write empty routines for the call_as methods, to be filled in
  -E                       only preprocess, to standard output or to -o
  -o FILE                  the name of the one output; its ending chooses it if no option does.
                           A .res file holds the type libraries (-t) or the script (-r, _r.res)
  -H -U -P -C -S -T FILE   the name of that output
  -I DIR  -L DIR           where to find imports, and type libraries
  -D NAME[=VALUE]  -N      define a macro; do not preprocess
  -m32 -m64  -b TRIPLE     the target
  --winrt  --ns_prefix     the Windows Runtime; --winmd writes metadata, as does -o FILE.winmd
  --reference FILE  --metadata_dir DIR  --enum_class
  --acf FILE  --oldnames  --prefix-all P  --prefix-client P  --prefix-server P
  --win32-align N  --win64-align N  --sysroot DIR
  --depfile FILE  --list-outputs  --diagnostics FORMAT  --codepage N

docs/migrating.md lists the differences from widl.
`;
