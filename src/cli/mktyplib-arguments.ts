/** `midlc-mktyplib`: MkTypLib's switches, translated to midlc's. */
import { fail } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { didYouMean } from '../diagnostics/spelling';
import { baseName, withoutExtension } from '../source/paths';
import { NO_POS } from '../source/positions';
import { refuse } from './switches';

/** By their names in lower case, since MkTypLib takes any: midlc's switch, and whether a value follows. */
const SWITCHES: Readonly<Record<string, readonly [midl: string, isValued?: true]>> = {
  '?': ['--help'],
  help: ['--help'],
  align: ['/Zp', true],
  cpp_cmd: ['/cpp_cmd', true],
  cpp_opt: ['/cpp_opt', true],
  d: ['/D', true],
  h: ['/h'],
  i: ['/I', true],
  nocpp: ['/no_cpp'],
  nologo: ['/nologo'],
  o: ['/o', true],
  tlb: ['/tlb', true],
  w0: ['/W0'],
  win32: ['/win32'],
  win64: ['/x64'],
};
const OTHER_PLATFORMS = /^(?:win16|mac|mips|alpha|ppc|ppc32)$/;
/** midlc's own options that take a value. */
const VALUED_OPTIONS = /^--(?:depfile|diagnostics|codepage|library-dir)$/;

/** MkTypLib makes 32-bit libraries, and aligns nothing to more than four bytes. */
const MKTYPLIB_HABITS = '--dialect mktyplib /mktyplib203 /env win32 /Zp 4';

export function translateMktyplib(args: readonly string[]): string[] {
  const out = MKTYPLIB_HABITS.split(' ');
  const inputs: string[] = [];
  const words = [...args];
  let wantsHeader = false;
  const takeValue = (name: string): string =>
    words.shift() ?? fail(commandLineMessages.missingArgument, NO_POS, { name, expected: 'a value' });
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === '--') inputs.push(...words.splice(0));
    else if (word.startsWith('--')) out.push(word, ...(VALUED_OPTIONS.test(word) ? [takeValue(word)] : []));
    else if (!isSwitch(word)) inputs.push(word);
    else {
      const [name, attached] = splitSwitch(word);
      const [midl, isValued] = SWITCHES[name];
      if (isValued) out.push(midl, attached ?? takeValue(word));
      else if (name !== 'h') out.push(midl);
      else {
        wantsHeader = true;
        // The header's name is optional, and the last word is the input.
        const isNamed =
          words.length > (inputs.length > 0 ? 0 : 1) && !isSwitch(words[0]) && !/\.[io]dl$/i.test(words[0]);
        if (isNamed) out.push(midl, takeValue(word));
      }
    }
  }
  const files = inputs.map((input) => (baseName(input).includes('.') ? input : `${input}.odl`));
  // An output without a name goes beside the input.
  for (const [midl, ending] of [
    ['/tlb', '.tlb'],
    ['/h', '.h'],
  ]) {
    if (files.length === 1 && !out.includes(midl)) out.push(midl, withoutExtension(files[0]) + ending);
  }
  return [...out, '--emit', wantsHeader ? 'tlb,header' : 'tlb', '--', ...files];
}

/** An absolute Unix path is a path, even one that starts like /I or /D. */
function isSwitch(word: string): boolean {
  if (word.startsWith('-')) return true;
  return word.startsWith('/') && (!word.includes('/', 1) || /^\/[ID](?![^=]*\.(?:[io]dl|h)$)/.test(word));
}

function splitSwitch(word: string): [name: string, attached: string | undefined] {
  const name = word.slice(1).toLowerCase();
  if (Object.hasOwn(SWITCHES, name)) return [name, undefined];
  if (OTHER_PLATFORMS.test(name)) refuse(word, 'the targets are /win32 and /win64');
  const match = /^[-/](?:(align):?|([di]))(.+)$/is.exec(word);
  if (match) return [(match[1] ?? match[2]).toLowerCase(), match[3]];
  const hint = didYouMean(name, Object.keys(SWITCHES)) ?? 'midlc-mktyplib /? lists them';
  return fail(commandLineMessages.unknownSwitch, NO_POS, { name: word, hint });
}

export const mktyplibHelpText = `midlc-mktyplib: midlc with MkTypLib's switches and rules

Usage: midlc-mktyplib [switches] FILE.odl

  /tlb FILE                the type library (default: FILE.tlb, beside the input)
  /h [FILE]                also write a header
  /I DIR  /D NAME[=VALUE]  search folders and macros
  /nocpp  /cpp_opt TEXT    do not preprocess; more /I and /D
  /align:N                 the packing of structs (default: 4)
  /win32  /win64           the target (default: /win32)
  /o FILE  /W0             write messages to FILE; give no warnings
  --depfile FILE  --list-outputs  --diagnostics FORMAT  --codepage N  --library-dir DIR

docs/type-libraries.md lists the differences from midlc /mktyplib203.
`;
