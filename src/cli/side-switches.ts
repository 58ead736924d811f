/** Switches that come apart from a command line: for one side of a comparison, or through the API. */
import { diffMessages } from '../diagnostics/messages/diff';
import type { SideOptions } from '../diff/inputs';
import type { Host } from '../host';
import { NO_POS } from '../source/positions';
import { parseArguments } from './arguments';
import { Invocation } from './invocation';

/** Adds `words` to `into`. They may name no input, and ask for nothing that only the command can do. */
export function parseSwitches(words: readonly string[], host: Host, into = new Invocation()): Invocation {
  const { inputs, action, depfile, logFile, diagnostics } = parseArguments(words, host, {}, into);
  const word = inputs[0] ?? (action !== 'compile' ? `--${action}` : depfile ? '--depfile' : logFile && '/o');
  if (word !== undefined) diagnostics.report(diffMessages.notASwitch, NO_POS, { word });
  return into;
}

/** The options of `shared` with `words` on top. Problems go to `shared`. */
export function overlay(
  shared: Invocation,
  words: readonly string[],
  host: Host,
  environment: Readonly<Record<string, string | undefined>>,
): Omit<SideOptions, 'path'> {
  const side = new Invocation();
  Object.assign(side.settings, shared.settings);
  side.noDefaultDirs = shared.noDefaultDirs;
  side.noWarnings = shared.noWarnings;
  side.macros.push(...shared.macros);
  parseSwitches(words, host, side);
  for (const item of side.diagnostics.all) shared.diagnostics.add(item);
  const ownDirs = side.includeDirs.splice(0, side.includeDirs.length, ...shared.includeDirs);
  side.libraryDirs.push(...shared.libraryDirs);
  return { options: side.options(environment), ownDirs };
}
