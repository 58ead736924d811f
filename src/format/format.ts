/** Lays out one file, and proves that the compiler sees the same before and after. */

import { Diagnostics, fail, textOf } from '../diagnostics/diagnostic';
import { editorMessages } from '../diagnostics/messages/editor';
import type { FoundFile } from '../file-finder';
import { FLAG_BITS } from '../lexer/tokens';
import type { CodePage, Session } from '../session';
import { latin1 } from '../source/code-pages';
import { toUtf8 } from '../source/decode';
import { isAcf } from '../source/paths';
import { NO_POS } from '../source/positions';
import type { Reading } from '../source/source-map';
import { encoderOf } from './encoding';
import { nest, Unsafe } from './groups';
import { layOut } from './layout';
import { piecesOf, type Usage } from './pieces';

/** A comment that a new line break leaves at a line's end may move things once more. */
const MOST_PASSES = 4;

interface Meaning {
  /** The atom of each token that reaches the parser, and the text of each pragma. */
  readonly tokens: string;
  readonly usage: Usage;
  readonly reading: Reading;
  /** False where an `#include` is missing, so that some macros are unknown. */
  readonly isWhole: boolean;
}

/** The file's new bytes, in its own encoding. Fails where it cannot be done safely. */
export function formatFile(session: Session, file: FoundFile): Uint8Array {
  const { path } = file;
  const codePage = session.codePageOf(file);
  const encode = encoderOf(file.bytes, codePage);
  if (!encode)
    fail(editorMessages.unsafe, NO_POS, {
      reason: 'its encoding cannot be written back as it is',
      file: path,
      hint: 'name it with --codepage',
    });
  const bytes = toUtf8(file.bytes, codePage);
  const before = meaningOf(session, file, codePage);
  const parsed = isAcf(path) ? session.parseAcf(file, codePage) : session.parse(file, codePage, false);
  const fault = before.isWhole ? parsed.diagnostics.find(({ message }) => message.level === 'error') : undefined;
  if (fault) fail(editorMessages.unsafe, fault, { reason: textOf(fault), file: path });
  const original = latin1(bytes);
  const eol = commonestLineEnd(original);
  try {
    for (const keepsCalls of before.isWhole ? [false, true] : [true]) {
      let [text, meaning] = [original, before];
      for (let pass = 0; pass < MOST_PASSES && meaning.tokens === before.tokens; pass++) {
        const next = layOut(nest(piecesOf(text, meaning.usage)), eol, keepsCalls);
        if (next === text) return text === original ? file.bytes : encode(bytesOf(text));
        if (withoutBlanks(next) !== withoutBlanks(original)) break;
        [text, meaning] = [next, meaningOf(session, { ...file, bytes: bytesOf(next) }, codePage)];
      }
    }
  } catch (thrown) {
    if (thrown instanceof Unsafe)
      fail(editorMessages.unsafe, before.reading.base + thrown.offset, { reason: thrown.message });
    throw thrown;
  }
  return fail(editorMessages.unsafe, NO_POS, {
    reason: 'its meaning depends on its layout, as with __LINE__',
    file: path,
  });
}

function meaningOf(session: Session, file: FoundFile, codePage: CodePage): Meaning {
  const { sources } = session;
  const diagnostics = new Diagnostics();
  const { tokens, pragmas } = session.preprocess(file, codePage, diagnostics);
  const reading = sources.readingAt(tokens[tokens.length - 1]) as Reading;
  const usage = { plain: new Set<number>(), calls: new Set<number>() };
  const atoms: number[] = [];
  for (let i = 0; i < tokens.length - 2; i += 2) {
    atoms.push(tokens[i] >> FLAG_BITS);
    const pos = tokens[i + 1];
    const offset = sources.textPos(pos) - reading.base;
    if (offset >= 0 && offset < reading.file.bytes.length) (pos < 0 ? usage.calls : usage.plain).add(offset);
  }
  return { tokens: `${atoms} ${pragmas.map(({ text }) => text)}`, usage, reading, isWhole: !diagnostics.isMuted };
}

function commonestLineEnd(text: string): string {
  const counts = [/(?<!\r)\n/g, /\r\n/g, /\r(?!\n)/g].map((pattern) => text.match(pattern)?.length ?? 0);
  return ['\n', '\r\n', '\r'][counts.indexOf(Math.max(...counts))];
}

function withoutBlanks(text: string): string {
  return text.replace(/[ \t\r\n\f\v]+/g, '');
}

function bytesOf(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
