/** The IDL editor, with completion and hovers. */
import { autocompletion, type CompletionContext, type CompletionResult, closeBrackets } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { bracketMatching, indentUnit } from '@codemirror/language';
import { lintGutter, lintKeymap } from '@codemirror/lint';
import { EditorView, hoverTooltip, keymap, type Tooltip } from '@codemirror/view';
import type { Source } from '../engine';
import { codeExtensions, offsetOf, positionOf, spanOf } from './code-view';
import { ask } from './compiler';
import { element } from './dom';

const ICONS: Readonly<Record<string, string>> = {
  attribute: 'property',
  keyword: 'keyword',
  interface: 'interface',
  enumerator: 'constant',
  variable: 'constant',
  file: 'text',
  param: 'variable',
};

export function createEditor(parent: HTMLElement, source: () => Source, onChange: () => void): EditorView {
  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    const { state, pos, explicit } = context;
    const word = context.matchBefore(/\w*/);
    if (!explicit && !context.matchBefore(/[\w["<.]$/)) return null;
    const found = await ask('completions', source(), positionOf(state.doc, pos));
    const range = found[0]?.range;
    return {
      from: range ? offsetOf(state.doc, range.start) : (word?.from ?? pos),
      options: found.map(({ label, kind, note }) => ({
        label,
        type: Object.hasOwn(ICONS, kind) ? ICONS[kind] : 'type',
        info: note,
      })),
      validFor: range ? /^[\w.]*$/ : /^\w*$/,
    };
  }

  async function hover({ state }: EditorView, at: number): Promise<Tooltip | null> {
    const found = await ask('hover', source(), positionOf(state.doc, at));
    if (!found) return null;
    const { code, facts, comment, layout, range } = found;
    const parts = [
      element('pre', '', code),
      element('p', 'facts', facts.join(', ')),
      element('p', '', comment ?? ''),
      element('pre', '', layout ?? ''),
    ];
    const { from, to } = spanOf(state.doc, range);
    return {
      pos: from,
      end: to,
      create: () => ({ dom: element('div', 'hover', ...parts.filter((it) => it.textContent)) }),
    };
  }

  return new EditorView({
    parent,
    extensions: [
      codeExtensions('IDL'),
      EditorView.lineWrapping,
      history(),
      bracketMatching(),
      closeBrackets(),
      indentUnit.of('    '),
      lintGutter(),
      autocompletion({ override: [complete] }),
      hoverTooltip(hover),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap, indentWithTab]),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
    ],
  });
}
