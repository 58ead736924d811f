/** `midlc diff OLD NEW` */
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { placelessReports } from '../diagnostics/reports';
import type { SideOptions } from '../diff/inputs';
import { type DiffFormat, diffFormats, renderComparison } from '../diff/render';
import { NO_POS } from '../source/positions';
import { diffAny } from '../winrt/files';
import { parseArguments } from './arguments';
import { helpText } from './help';
import { nodeHost } from './node-host';
import { splitWords } from './response-file';
import { overlay } from './side-switches';
import { choice, type Switch } from './switches';
import { Exit, print, printReports, STDOUT } from './terminal';

export function diffCommand(args: readonly string[]): Exit {
  let format: DiffFormat = 'text';
  const words: Record<'old' | 'new', string[]> = { old: [], new: [] };
  const accepted: string[] = [];
  const extra: Record<string, Switch> = {
    accept: (_, given) => accepted.push(given.next('the subject of a finding')),
    format: (_, given) => {
      format = choice(given, diffFormats);
    },
  };
  for (const side of ['old', 'new'] as const) {
    extra[`${side}-include`] = (_, given) => words[side].push(`-I${given.next('a folder') || '.'}`);
    extra[`${side}-switches`] = (_, given) => words[side].push(...splitWords(given.next('switches, in quotes')));
  }
  const invocation = parseArguments(args, nodeHost, extra);
  const { inputs, diagnostics } = invocation;
  if (invocation.action === 'help') {
    print(STDOUT, helpText);
    return Exit.Done;
  }
  if (inputs.length !== 2 && diagnostics.errorCount === 0) {
    const found = inputs.length === 0 ? 'none' : inputs.join(' ');
    diagnostics.report(commandLineMessages.badArgument, NO_POS, {
      name: 'diff',
      expected: 'two files, OLD and NEW',
      found,
    });
  }
  const [before, after] = [words.old, words.new].map(
    (own, i): SideOptions => ({ path: inputs[i], ...overlay(invocation, own, nodeHost, process.env) }),
  );
  const notices = placelessReports(diagnostics.all, before.options.warningLevel);
  if (diagnostics.errorCount > 0) {
    printReports(notices, invocation.format);
    return Exit.WrongCommand;
  }
  const comparison = diffAny(nodeHost, before, after, accepted);
  printReports([...notices, ...comparison.reports], invocation.format);
  if (!comparison.ok) return Exit.WrongCommand;
  print(STDOUT, renderComparison(comparison, format));
  return comparison.mayShip ? Exit.Done : Exit.InputErrors;
}
