import { fail } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { FileFinder } from '../file-finder';
import type { Host } from '../host';
import { WESTERN } from '../source/code-pages';
import { toUtf8, utf8Text } from '../source/decode';
import { NO_POS } from '../source/positions';

/** Splits as Windows does: quotes hold blanks, and a backslash escapes only a quote. No word spans lines. */
export function splitWords(text: string): string[] {
  const words: string[] = [];
  for (const line of text.split(/[\r\n]+/)) {
    let word: string | undefined;
    let quoted = false;
    for (const match of line.matchAll(/(\\*)"|\\+|./gs)) {
      const [piece, slashes] = match;
      if (slashes !== undefined) {
        // In "C:\dir\" the last backslash belongs to the folder, whatever Windows makes of it.
        const closes =
          quoted && slashes.length === 1 && !/^\S/.test(line.slice(match.index + 2)) && !word?.includes('"');
        const escaped = slashes.length % 2 === 1 && !closes;
        word = (word ?? '') + (closes ? slashes : slashes.slice(0, slashes.length >> 1)) + (escaped ? '"' : '');
        if (!escaped) quoted = !quoted;
      } else if (quoted || (piece !== ' ' && piece !== '\t')) word = (word ?? '') + piece;
      else if (word !== undefined) {
        words.push(word);
        word = undefined;
      }
    }
    if (word !== undefined) words.push(word);
  }
  return words;
}

/** Puts the words of each `@file` in its place, and notes the file in `filesRead`. */
export function expandResponseFiles(
  args: readonly string[],
  host: Host,
  filesRead: string[],
  codePage = WESTERN,
): string[] {
  return args.flatMap((arg) => {
    if (!arg.startsWith('@')) return [arg];
    const path = arg.slice(1);
    const found =
      new FileFinder(host).find(path, [''], NO_POS) ?? fail(commandLineMessages.cannotOpenResponse, NO_POS, { path });
    filesRead.push(found.path);
    const words = splitWords(utf8Text(toUtf8(found.bytes, () => codePage)));
    const nested = words.find((word) => word.startsWith('@'));
    return nested ? fail(commandLineMessages.nestedResponse, NO_POS, { path: nested }) : words;
  });
}
