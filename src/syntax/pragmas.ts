/** `#pragma` and `midl_pragma`. */
import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { Kind, Tok } from '../lexer/tokens';
import { limits } from '../limits';
import type { Pragma } from '../preprocess/preprocessor';
import type { Parser } from './parser-state';
import type { Quote } from './tree';

/** The state of `#pragma pack`. */
export class Packing {
  /** 0 stands for the packing of `/Zp`. */
  current = 0;
  readonly saved: { readonly label: string | undefined; readonly pack: number }[] = [];
  /** How many of the file's pragmas it has seen. */
  seen = 0;
}

export function isPack({ text }: Pragma): boolean {
  return /^pack\b/.test(text);
}

/** The packing in force at the current token. */
export function currentPack(p: Parser): number {
  const { packing, pragmas } = p;
  for (; packing.seen < pragmas.length && pragmas[packing.seen].index <= p.at; packing.seen++) {
    if (isPack(pragmas[packing.seen])) applyPack(p, pragmas[packing.seen]);
  }
  return packing.current;
}

function applyPack(p: Parser, { text, pos }: Pragma): void {
  const { packing } = p;
  const match = /^pack\((?:(push|pop|show)\b(?:,([A-Za-z_]\w*))?,?)?(1|2|4|8|16)?\);?$/.exec(text.replaceAll(' ', ''));
  if (!match) {
    p.diagnostics.report(frontEndMessages.unknownPragma, pos, { text });
    return;
  }
  const [, action, label, size] = match;
  if (action === 'push') packing.saved.push({ label, pack: packing.current });
  if (packing.saved.length > limits.parameters)
    fail(frontEndMessages.limitExceeded, pos, { what: 'the depth of #pragma pack', limit: limits.parameters });
  if (action === 'pop') {
    const index = packing.saved.findLastIndex((entry) => label === undefined || entry.label === label);
    if (index < 0) p.diagnostics.report(frontEndMessages.packPopWithoutPush, pos);
    packing.current = index < 0 ? 0 : packing.saved.splice(index)[0].pack;
  }
  if (size || !action) packing.current = Number(size ?? 0);
}

/** These speak to widl and to Wine's build, and a C compiler would warn of them. */
const FOR_WIDL = /^(?:makedep|winrt)\b/;

/** Turns the pragmas up to the current token into lines for the header. */
export function flushPragmas(p: Parser, into: { push(quote: Quote): unknown }): void {
  for (; p.nextPragma < p.pragmas.length && p.pragmas[p.nextPragma].index <= p.at; p.nextPragma++) {
    const { text, pos } = p.pragmas[p.nextPragma];
    currentPack(p);
    const echo = /^midl_echo ?\( ?"(.*)" ?\)/.exec(text);
    if (echo) into.push({ kind: 'quote', source: 'cpp_quote', text: quotedLine(echo[1]), pos });
    else if (text.startsWith('midl_')) p.diagnostics.report(frontEndMessages.unknownPragma, pos, { text });
    else if (!FOR_WIDL.test(text)) into.push({ kind: 'quote', source: 'pragma', text: `#pragma ${text}`, pos });
  }
}

/** The line that a `cpp_quote` string stands for. Only quotes and backslashes are unescaped. */
export function quotedLine(text: string): string {
  return text.includes('\\') ? text.replace(/\\(["\\])/g, '$1') : text;
}

/** `midl_pragma warning(disable: 2111 2112; default: 2113)` */
export function parseMidlPragma(p: Parser): void {
  const pos = p.pos();
  p.advance();
  const bad: () => never = () => fail(frontEndMessages.badMidlPragma, p.pos());
  if (p.atoms.text(p.atom) !== 'warning' || p.peek() !== Tok.LeftParen) bad();
  p.seek(p.at + 4);
  do {
    const action = p.atoms.text(p.atom);
    if ((action !== 'disable' && action !== 'enable' && action !== 'default') || p.peek() !== Tok.Colon) bad();
    p.seek(p.at + 4);
    const codes: number[] = [];
    while (p.kinds[p.atom] === Kind.Number) {
      codes.push(Number(p.take()));
      p.accept(Tok.Comma);
    }
    if (codes.length === 0) bad();
    p.warningPragmas.push({ action, codes, pos });
  } while (p.accept(Tok.Semicolon));
  if (!p.accept(Tok.RightParen)) bad();
}
