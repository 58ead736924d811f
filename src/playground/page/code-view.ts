/** What the editor and the read-only views share: colours, search, and positions. */
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from '@codemirror/language';
import { highlightSelectionMatches, searchKeymap } from '@codemirror/search';
import { EditorState, type Extension, type Text } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { Position, Range } from '../../service/text';

const KEYWORDS =
  /^(?:import|importlib|cpp_quote|typedef|struct|union|enum|interface|dispinterface|coclass|module|library|const|switch|case|extern|static|properties|methods|namespace|runtimeclass|delegate|event|requires|unsealed|partial|protected|overridable|apicontract|attribute|return|if|virtual|public|sizeof)$/;
const TYPES =
  /^(?:void|boolean|byte|char|small|wchar_t|short|int|long|hyper|float|double|signed|unsigned|handle_t|error_status_t|__int\d+|HRESULT|BSTR|VARIANT(?:_BOOL)?|SAFEARRAY|String|Boolean|Double|Single|Object|Guid|U?Int\d+)$/;

interface State {
  isInComment: boolean;
  brackets: number;
}

/** Enough for IDL, C and JSON alike. */
function token(stream: StringStream, state: State): string | null {
  if (state.isInComment || stream.match('/*')) {
    state.isInComment = !stream.match(/^.*?\*\//);
    if (state.isInComment) stream.skipToEnd();
    return 'comment';
  }
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return 'comment';
  if (stream.match(/^#\s*\w+/)) return 'meta';
  if (stream.match(/^L?"(?:\\.|[^"\\])*"?/)) return 'string';
  if (stream.match(/^(?:[\da-f]{8}(?:-\w+){4}|\d[\w.]*)/i)) return 'number';
  if (stream.match(/^\w+/)) {
    const word = stream.current();
    return state.brackets > 0 && /^[a-z]/.test(word)
      ? 'attributeName'
      : KEYWORDS.test(word)
        ? 'keyword'
        : TYPES.test(word)
          ? 'typeName'
          : null;
  }
  const next = stream.next();
  state.brackets =
    next === '['
      ? state.brackets + 1
      : next === ']'
        ? Math.max(0, state.brackets - 1)
        : next === ';'
          ? 0
          : state.brackets;
  return null;
}

export function codeExtensions(label: string): Extension {
  const colours = (['comment', 'meta', 'string', 'number', 'attributeName', 'keyword', 'typeName'] as const).map(
    (name) => ({ tag: tags[name], class: `token-${name}` }),
  );
  return [
    StreamLanguage.define<State>({
      startState: () => ({ isInComment: false, brackets: 0 }),
      token,
      languageData: { commentTokens: { line: '//' } },
    }),
    syntaxHighlighting(HighlightStyle.define(colours)),
    lineNumbers(),
    highlightSelectionMatches(),
    keymap.of(searchKeymap),
    EditorView.contentAttributes.of({ 'aria-label': label }),
    EditorView.darkTheme.of(matchMedia('(prefers-color-scheme: dark)').matches),
  ];
}

export function readOnly(doc: string, label: string, ...more: Extension[]): EditorState {
  return EditorState.create({ doc, extensions: [codeExtensions(label), EditorState.readOnly.of(true), ...more] });
}

export function offsetOf(doc: Text, { line, character }: Position): number {
  const { from, to } = doc.line(Math.min(line + 1, doc.lines));
  return Math.min(from + character, to);
}

export function spanOf(doc: Text, { start, end }: Range): { from: number; to: number } {
  return { from: offsetOf(doc, start), to: offsetOf(doc, end) };
}

export function positionOf(doc: Text, offset: number): Position {
  const { number, from } = doc.lineAt(offset);
  return { line: number - 1, character: offset - from };
}

export function reveal(view: EditorView, range: Range): void {
  const { from, to } = spanOf(view.state.doc, range);
  view.dispatch({
    selection: { anchor: from, head: to },
    effects: EditorView.scrollIntoView(from, { y: 'start', yMargin: 80 }),
  });
  view.focus();
}
