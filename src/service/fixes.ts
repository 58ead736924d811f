/** Edits that mend a problem. Most follow the compiler's own hint. */
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { interfaceMessages } from '../diagnostics/messages/rules-interfaces';
import { winRtMessages } from '../diagnostics/messages/winrt';
import type { Problem } from './problems';
import { isCode, type Position, type Text, type TextEdit, type Token } from './text';

export interface Fix {
  readonly title: string;
  readonly edit: TextEdit;
  /** Missing for one that is offered without any. */
  readonly problem?: Problem;
}

const NEW_UUID = 'Replace with a new uuid';
const WRONG_UUID: readonly number[] = [
  frontEndMessages.badGuid,
  frontEndMessages.guidNotHex,
  interfaceMessages.duplicateUuid,
].map((it) => it.code);
const NO_UUID: readonly number[] = [interfaceMessages.missingUuid, winRtMessages.missingGuid].map((it) => it.code);

/** `importsFor` gives the files of the project that declare a name, as an `import` here would spell them. */
export function fixesFor(text: Text, problem: Problem, importsFor: (name: string) => readonly string[]): Fix[] {
  if (!problem.isOwn) return [];
  const { range, code, hint = '', message } = problem;
  const offset = text.offsetOf(range.start);
  const written = text.slice(offset, text.offsetOf(range.end));
  const fixes: Omit<Fix, 'problem'>[] = [];
  const isUnknown =
    /unknown|not (?:defined|declared)|never defined|undefined/.test(message) ||
    code === frontEndMessages.unknownType.code;
  const files = [
    /^add import "(.*?)"/.exec(hint)?.[1] ?? [],
    isUnknown ? importsFor(written.replace(/^.*\./, '')) : [],
  ].flat();
  for (const line of new Set([
    ...files.map((file) => `import "${file}";`),
    ...(/^add (#include <.*?>)/.exec(hint)?.slice(1) ?? []),
  ]))
    fixes.push({ title: `Add ${line}`, edit: addImport(text, line) });
  const meant = /did you mean '(.*?)'\?/.exec(hint)?.[1];
  // Where a macro's call is marked, the name stands in its body.
  if (meant && message.includes(written))
    fixes.push({ title: `Change to '${meant}'`, edit: { range, newText: meant } });
  if (NO_UUID.includes(code) || WRONG_UUID.includes(code)) {
    const edit = newUuidAt(text, range.start)?.edit ?? giveUuid(text, offset);
    if (edit) fixes.push({ title: NO_UUID.includes(code) ? 'Add a new uuid' : NEW_UUID, edit });
  }
  return fixes.map((fix) => ({ ...fix, problem }));
}

/** Where the cursor is within a `uuid(...)`, as after copying a declaration. */
export function newUuidAt(text: Text, position: Position): Fix | undefined {
  const offset = text.offsetOf(position);
  const lineStart = text.file.lineStarts[text.file.lineOf(offset)];
  const line = text.chars.slice(lineStart, text.file.lineStarts[position.line + 1]);
  for (const { 0: whole, 1: before, 2: value, index } of line.matchAll(
    /(\b(?:async_)?uuid\s*\(\s*"?)([^"()\s]*)"?\s*\)/g,
  )) {
    const start = lineStart + index;
    if (offset < start || offset > start + whole.length) continue;
    const range = text.rangeOf(start + before.length, start + before.length + value.length);
    return { title: NEW_UUID, edit: { range, newText: crypto.randomUUID() } };
  }
  return undefined;
}

function insertion(text: Text, offset: number, newText: string): TextEdit {
  return { range: text.rangeOf(offset, offset), newText };
}

/** For the declaration whose name is at `offset`. */
function giveUuid(text: Text, offset: number): TextEdit | undefined {
  const code = text.tokens.filter(isCode);
  let first = code.findIndex((token) => token.offset === offset);
  if (first < 0) return undefined;
  while (code[first - 1]?.kind === 'word') first--;
  const attribute = `uuid(${crypto.randomUUID()})`;
  if (code[first - 1]?.text !== ']') {
    const at = code[first].offset;
    const indent = text.chars.slice(text.file.lineStarts[text.file.lineOf(at)], at);
    return insertion(text, at, `[${attribute}]${/\S/.test(indent) ? ' ' : text.eol + indent}`);
  }
  const open = code.findLastIndex((token, i) => i < first && token.text === '[');
  const old = code.slice(open, first).find((token) => token.text === 'uuid');
  if (old) return newUuidAt(text, text.positionOf(old.offset))?.edit;
  const { offset: at, text: next } = code[open + 1];
  const gap = text.chars.slice(code[open].offset + 1, at);
  return insertion(text, at, next === ']' ? attribute : `${attribute},${/^\s+$/.test(gap) ? gap : ' '}`);
}

/** After the imports that open the file, or else before its first code and the comment that belongs to that. */
function addImport(text: Text, line: string): TextEdit {
  const { tokens, file, eol } = text;
  let last: Token | undefined;
  let conditionals = 0;
  let first = 0;
  for (; first < tokens.length; first++) {
    const token = tokens[first];
    if (token.kind === 'directive')
      conditionals += /^#\s*if/.test(token.text) ? 1 : token.text.endsWith('endif') ? -1 : 0;
    if (!isCode(token)) continue;
    if (token.text === ';' && conditionals === 0) last = token;
    else if (token.kind !== 'string' && !['import', ',', ';'].includes(token.text)) break;
  }
  const nextLine = last && file.lineStarts[file.lineOf(last.offset) + 1];
  if (last)
    return nextLine !== undefined && nextLine <= (tokens[first]?.offset ?? nextLine)
      ? insertion(text, nextLine, line + eol)
      : insertion(text, last.offset + 1, eol + line);
  const lineOfEnd = ({ offset, text: { length } }: Token): number => file.lineOf(offset + length - 1);
  while (
    first > 0 &&
    first < tokens.length &&
    tokens[first - 1].kind === 'comment' &&
    file.lineOf(tokens[first].offset) - lineOfEnd(tokens[first - 1]) <= 1
  )
    first--;
  return insertion(text, conditionals > 0 ? 0 : (tokens[first]?.offset ?? 0), line + eol + eol);
}
