/** Names and strings as a library can hold them: in its code page, and with one spelling for each name. */
import { type Diagnostics, fail } from '../../diagnostics/diagnostic';
import { typelibMessages } from '../../diagnostics/messages/typelib';
import { codePageOfLcid, decodeCodePage, encodeCodePage } from '../../source/code-pages';
import type { Pos } from '../../source/positions';
import { FormatLimit } from '../msft/format';

const NOT_ASCII = /[\u0080-\uffff]/;

interface Spelling {
  readonly text: string;
  readonly pos: Pos;
}

export class LibraryText {
  private readonly codePage: number;
  /** By upper case. */
  private readonly firstSpellings = new Map<string, Spelling>();
  /** What each name in the source comes out as. */
  private readonly stored = new Map<string, string>();
  private readonly reported = new Set<string>();

  constructor(
    lcid: number,
    private readonly diagnostics: Diagnostics,
  ) {
    this.codePage = codePageOfLcid(lcid);
  }

  string(text: string, pos: Pos, limit: number = FormatLimit.Word): string {
    let length = text.length;
    let kept = text;
    if (NOT_ASCII.test(text)) {
      const bytes = encodeCodePage(text, this.codePage);
      length = bytes.length;
      kept = decodeCodePage(bytes, this.codePage);
      const lost = kept === text ? undefined : [...text].find((character) => !kept.includes(character));
      if (lost !== undefined) {
        const hint = 'give the library an lcid whose code page has it';
        this.diagnostics.report(typelibMessages.outsideCodePage, pos, { text: lost, codePage: this.codePage, hint });
      }
    }
    if (length > limit) fail(typelibMessages.tooLarge, pos, { what: 'the length of this text', limit });
    return kept;
  }

  name(text: string, pos: Pos, isParameter = false): string {
    let stored = this.stored.get(text);
    if (stored === undefined) {
      const kept = this.string(text, pos, FormatLimit.NameBytes);
      const key = kept.toUpperCase();
      stored = this.firstSpellings.get(key)?.text;
      if (stored === undefined) this.firstSpellings.set(key, { text: kept, pos });
      stored ??= kept;
      this.stored.set(text, stored);
    }
    if (stored !== text) this.reportRespelled(text, stored, pos, isParameter);
    return stored;
  }

  private reportRespelled(name: string, stored: string, pos: Pos, isParameter: boolean): void {
    const first = this.firstSpellings.get(name.toUpperCase());
    const key = isParameter ? `(${name}` : name;
    if (!first || this.reported.has(key)) return;
    this.reported.add(key);
    const related = { text: `'${stored}' is first used here`, pos: first.pos };
    const message = isParameter ? typelibMessages.parameterRespelled : typelibMessages.nameRespelled;
    this.diagnostics.report(message, pos, { name, stored, related });
  }
}
