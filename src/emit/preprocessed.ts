/** `--preprocess`: an input's tokens as text, with marks that lead back to its files and lines. */
import { Diagnostics, fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { type Report, toReports } from '../diagnostics/reports';
import { FLAG_BITS, Flag, Tok } from '../lexer/tokens';
import type { Preprocessed } from '../preprocess/preprocessor';
import type { Session } from '../session';
import { NO_POS, type Pos } from '../source/positions';

/** Beyond this many empty lines, a mark is shorter. */
const MOST_EMPTY_LINES = 8;
/** The last character of one token and the first of the next, where they could be read as one. */
const JOINING = /^(?:[\w$.][\w$."']|[-+<>=!&|#/*.][-+<>=&|#@/*])$/;

export function preprocessFile(
  session: Session,
  path: string,
): { text: string; reports: Report[]; filesRead: string[] } {
  const { options, sources, finder } = session;
  const diagnostics = new Diagnostics();
  const filesRead: string[] = [];
  const text = diagnostics.attempt(() => {
    const input =
      finder.find(path, session.searchPath([]).concat(''), NO_POS) ??
      fail(frontEndMessages.cannotOpenInput, NO_POS, { path, file: path });
    filesRead.push(input.path);
    return textOf(session, session.preprocess(input, session.codePageOf(input), diagnostics, filesRead));
  });
  const reports = toReports(diagnostics.all, { options, sources, importedAt: new Map(), warningPragmas: [] });
  return { text: text ?? '', reports, filesRead };
}

function textOf({ atoms, sources }: Session, { tokens, pragmas }: Preprocessed): string {
  let text = '';
  let path: string | undefined;
  let line = 0;
  /** The line's last token. */
  let last = '';
  const moveTo = (pos: Pos, needsOwnLine: boolean): void => {
    const place = sources.locate(pos) ?? { path, line };
    const down = place.line - line;
    if (place.path === path && down === 0 && !(needsOwnLine && last)) return;
    const isNear = place.path === path && down > 0 && down <= MOST_EMPTY_LINES;
    text += isNear ? '\n'.repeat(down) : `${last && '\n'}# ${place.line} ${JSON.stringify(place.path)}\n`;
    ({ path, line } = place);
    last = '';
  };
  for (let i = 0, next = 0; ; i += 2) {
    for (; pragmas[next]?.index <= i; next++) {
      moveTo(pragmas[next].pos, true);
      text += `#pragma ${pragmas[next].text}\n`;
      line++;
    }
    if (tokens[i] >> FLAG_BITS === Tok.End) return text + (last && '\n');
    const word = atoms.text(tokens[i] >> FLAG_BITS);
    moveTo(tokens[i + 1], false);
    const wasApart = tokens[i + 1] !== tokens[i - 1] + last.length || tokens[i + 1] < 0;
    const isSpaced = tokens[i] & (Flag.Space | Flag.LineStart) || (wasApart && JOINING.test(last.slice(-1) + word[0]));
    if (last && isSpaced) text += ' ';
    text += word;
    last = word;
  }
}
