/** Source on one side; its messages and outputs on the other. */
import { setDiagnostics } from '@codemirror/lint';
import { EditorView } from '@codemirror/view';
import type { Engine, Shown, Source } from '../engine';
import { readOnly, reveal, spanOf } from './code-view';
import { ask } from './compiler';
import { button, byId, download, element, notify } from './dom';
import { createEditor } from './editor';

/** Set by the build: the text of each file of `examples/` that stands alone, by its name. */
declare const EXAMPLES: Readonly<Record<string, string>>;

/** In milliseconds. */
const PAUSE = 120;

export class CompilePane {
  private readonly editor = createEditor(
    byId('editor'),
    () => this.source(),
    () => this.schedule(),
  );
  private readonly viewer = new EditorView({ parent: byId('output') });
  private name = '';
  private outputs: readonly Shown[] = [];
  private chosen: Shown['kind'] = 'header';
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** An answer to any but the latest question is dropped. */
  private round = 0;

  constructor() {
    const examples = byId<HTMLSelectElement>('example');
    examples.append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
    examples.addEventListener('change', () => this.open(examples.value, EXAMPLES[examples.value]));
    for (const id of ['target', 'switches']) byId(id).addEventListener('input', () => this.schedule());
    byId('format').addEventListener('click', async () => {
      const text = await ask('format', this.source());
      if (text !== undefined) this.open(this.name, text);
    });
    byId('download').addEventListener('click', () => {
      const { current } = this;
      if (current) download(current.name, current.content);
    });
    this.open(examples.value, EXAMPLES[examples.value]);
  }

  open(name: string, text: string): void {
    this.name = name;
    byId<HTMLSelectElement>('example').value = name;
    this.editor.dispatch({ changes: { from: 0, to: this.editor.state.doc.length, insert: text } });
    this.schedule();
  }

  private get current(): Shown | undefined {
    return this.outputs.find(({ kind }) => kind === this.chosen) ?? this.outputs[0];
  }

  private source(): Source {
    const target = byId<HTMLSelectElement>('target').value as Source['target'];
    return {
      name: this.name,
      text: this.editor.state.doc.toString(),
      target,
      switches: byId<HTMLInputElement>('switches').value,
    };
  }

  private schedule(): void {
    const round = ++this.round;
    notify('');
    clearTimeout(this.timer);
    this.timer = setTimeout(async () => {
      const source = this.source();
      const checked = await ask('check', source);
      if (round !== this.round) return;
      this.showProblems(checked);
      const outputs = await ask('outputs', source);
      if (round !== this.round) return;
      this.outputs = outputs;
      await this.showOutput();
    }, PAUSE);
  }

  private showProblems(checked: ReturnType<Engine['check']>): void {
    const { editor, round } = this;
    const { doc } = editor.state;
    const marks = checked.map(({ problem: { range, severity, message, hint }, fixes }) => ({
      ...spanOf(doc, range),
      severity,
      message: hint ? `${message}\n${hint}` : message,
      actions: fixes.map(({ title, edit }) => ({
        name: title,
        apply: (): void => {
          if (round === this.round) editor.dispatch({ changes: { ...spanOf(doc, edit.range), insert: edit.newText } });
        },
      })),
    }));
    editor.dispatch(setDiagnostics(editor.state, marks));
    const rows = checked.map(({ problem: { range, severity, code, message, hint } }, i) =>
      element(
        'li',
        severity,
        button(
          'plain',
          () => reveal(editor, range),
          element('b', '', `${range.start.line + 1}:${range.start.character + 1} MIDL${code}`),
          ` ${message}`,
          element('i', '', hint ? ` ${hint}` : ''),
        ),
        ...marks[i].actions.map(({ name, apply }) => button('fix', apply, name)),
      ),
    );
    byId('problems').replaceChildren(...(rows.length > 0 ? rows : [element('li', 'clean', 'No errors or warnings.')]));
  }

  private async showOutput(): Promise<void> {
    const { current } = this;
    const tabs = this.outputs.map((output) => {
      const tab = button('tab', () => this.choose(output), output.name);
      tab.ariaPressed = String(output === current);
      return tab;
    });
    byId('outputs').replaceChildren(...tabs);
    byId<HTMLButtonElement>('download').disabled = !current;
    const { name = '', content = '// Nothing is written until the errors are mended.' } = current ?? {};
    const text =
      typeof content === 'string'
        ? content
        : `// ${content.length} bytes, shown here as IDL.\n${(await ask('inspect', { name, bytes: content })).idl}`;
    if (current === this.current && text !== this.viewer.state.doc.toString())
      this.viewer.setState(readOnly(text, 'Output'));
  }

  private choose({ kind }: Shown): Promise<void> {
    this.chosen = kind;
    return this.showOutput();
  }
}
