/** Tells switches from files, and runs each switch. */
import { fail } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { nearest } from '../diagnostics/spelling';
import type { Host } from '../host';
import { codePageOfLcid, isKnownCodePage } from '../source/code-pages';
import { NO_POS } from '../source/positions';
import { Invocation } from './invocation';
import { expandResponseFiles } from './response-file';
import { checkTarget, longOptions, midlSwitches, type Switch } from './switches';

interface Match {
  readonly name: string;
  readonly run: Switch;
  /** An argument in the same word, as in `/Zp4` or `--jobs=2`. */
  readonly attached: string | undefined;
}

/** The switches whose argument may follow without a blank. */
const ATTACHED = /^(?:([DIU])(.+)|(W|warn|Zp|pack|align|lcid|msc_ver):?(\d.*)|(env):?(.+)|(\w+):(.+))$/s;

/** Problems go to the result's `diagnostics`. A command may bring `extraOptions` of its own. */
export function parseArguments(
  args: readonly string[],
  host: Host,
  extraOptions: Readonly<Record<string, Switch>> = {},
  invocation = new Invocation(),
): Invocation {
  const { diagnostics, inputs, responseFiles } = invocation;
  const options = { ...longOptions, ...extraOptions };
  const words = diagnostics.attempt(() => expandResponseFiles(args, host, responseFiles, statedCodePage(args))) ?? [];
  let at = 0;
  const readOne = (): void => {
    const word = words[at++];
    const match = word.startsWith('--') ? matchOption(word, options) : matchSwitch(word, host);
    if (!match) {
      inputs.push(word);
      return;
    }
    const { name, run } = match;
    let attached = match.attached;
    const next = (expected: string): string => {
      const value = attached ?? words[at++] ?? fail(commandLineMessages.missingArgument, NO_POS, { name, expected });
      attached = undefined;
      return value;
    };
    run(invocation, { name, next, peek: () => attached ?? words[at] });
    if (attached !== undefined)
      fail(commandLineMessages.badArgument, NO_POS, { name, expected: 'no argument', found: attached });
  };
  while (at < words.length) {
    if (words[at] === '--') inputs.push(...words.splice(at).slice(1));
    else diagnostics.attempt(readOne);
  }
  diagnostics.attempt(() => checkTarget(invocation));
  checkTogether(invocation);
  return invocation;
}

function checkTogether({ settings, extensionsAsked, diagnostics }: Invocation): void {
  const { osf, sal, salLocal, useEpv, defaultEpv } = settings;
  if (osf && extensionsAsked) diagnostics.report(commandLineMessages.contradiction, NO_POS);
  const alone = (name: string, needed: string): void =>
    diagnostics.report(commandLineMessages.switchIgnored, NO_POS, { name, reason: `it needs ${needed}` });
  if (salLocal && !sal) alone('/sal_local', '/sal');
  if (!defaultEpv && !useEpv) alone('/no_default_epv', '/use_epv');
}

/** The code page that the command line itself gives, which response files are read in. */
function statedCodePage(args: readonly string[]): number | undefined {
  if (!args.some((arg) => arg.startsWith('@'))) return undefined;
  const line = args.join(' ');
  const codePage = Number(/--codepage[= ](\d+)/.exec(line)?.[1]);
  const lcid = Number(/[-/]lcid:? ?(\w+)/.exec(line)?.[1]);
  return codePage && isKnownCodePage(codePage) ? codePage : lcid ? codePageOfLcid(lcid) : undefined;
}

function matchOption(word: string, options: Readonly<Record<string, Switch>>): Match {
  const equals = word.indexOf('=');
  const name = equals < 0 ? word : word.slice(0, equals);
  if (!Object.hasOwn(options, name.slice(2))) unknown(name, options);
  return { name, run: options[name.slice(2)], attached: equals < 0 ? undefined : word.slice(equals + 1) };
}

function matchSwitch(word: string, host: Host): Match | undefined {
  const lead = word[0];
  if (lead !== '/' && lead !== '-') return undefined;
  const rest = word.slice(1);
  if (Object.hasOwn(midlSwitches, rest)) return { name: word, run: midlSwitches[rest], attached: undefined };
  // An absolute Unix path is a path, even one that starts like /I or /D.
  if (lead === '/' && /^[^=]*\.(?:idl|odl|tlb|olb|dll|ocx|exe)$/i.test(rest)) return undefined;
  const [key, attached] =
    ATTACHED.exec(rest)
      ?.slice(1)
      .filter((part) => part !== undefined) ?? [];
  const known = key !== undefined && Object.hasOwn(midlSwitches, key);
  if (lead === '/' && rest.includes('/') && (!known || isFile(word, host))) return undefined;
  if (known) return { name: lead + key, run: midlSwitches[key], attached };
  return lead === '/' && isFile(word, host) ? undefined : unknown(word, longOptions);
}

function isFile(path: string, host: Host): boolean {
  try {
    return host.readFile(path) !== undefined;
  } catch {
    return true;
  }
}

function unknown(name: string, options: Readonly<Record<string, Switch>>): never {
  const spellings = new Map<string, string>();
  for (const key of Object.keys(midlSwitches)) spellings.set(key, `/${key}`);
  for (const key of Object.keys(options)) spellings.set(key, `--${key}`);
  const bare = name.replace(/^[-/]+/, '');
  const near =
    spellings.get(bare) ?? spellings.get(nearest(bare, spellings.keys(), Math.max(2, bare.length >> 1)) ?? '');
  return fail(commandLineMessages.unknownSwitch, NO_POS, {
    name,
    hint: near ? `did you mean ${near}?` : 'midlc --help lists them',
  });
}
