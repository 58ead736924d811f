/** The entry of the page's bundle: its three panes, and the files that are dropped on it. */
import { limits } from '../../limits';
import type { Dropped } from '../engine';
import { CompilePane } from './compile-pane';
import { ask } from './compiler';
import { DiffPane } from './diff-pane';
import { byId, notify } from './dom';
import { LibraryPane } from './library-pane';

const PANES = ['compile', 'library', 'diff'] as const;
const [compilePane, libraryPane, diffPane] = [new CompilePane(), new LibraryPane(), new DiffPane()];

function show(shown: (typeof PANES)[number]): void {
  for (const pane of PANES) {
    byId(pane).hidden = pane !== shown;
    byId(`show-${pane}`).ariaPressed = String(pane === shown);
  }
}

async function read(file: File): Promise<Dropped> {
  if (file.size > limits.fileBytes)
    throw new Error(`${file.name} is larger than the limit of ${limits.fileBytes} bytes.`);
  return { name: file.name.replace(/[\\/:]/g, '_'), bytes: new Uint8Array(await file.arrayBuffer()) };
}

async function open(files: readonly File[]): Promise<void> {
  if (files.length === 0) return;
  if (files.length > 2) throw new Error('Give one file to read, or two to compare.');
  notify('');
  const [first, second] = await Promise.all(files.map(read));
  const isSource = /\.(?:idl|odl)$/i.test(first.name);
  show(second ? 'diff' : isSource ? 'compile' : 'library');
  if (second) await diffPane.open(first, second);
  else if (isSource) compilePane.open(first.name, await ask('decode', first));
  else await libraryPane.open(first);
}

for (const pane of PANES) byId(`show-${pane}`).addEventListener('click', () => show(pane));
const picker = byId<HTMLInputElement>('files');
byId('open').addEventListener('click', () => picker.click());
picker.addEventListener('change', () => open([...(picker.files ?? [])]).finally(() => picker.form?.reset()));
// Before the editor, which would take a dropped file for text.
for (const type of ['dragover', 'drop'] as const) {
  addEventListener(
    type,
    (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return undefined;
      event.preventDefault();
      event.stopPropagation();
      return type === 'drop' ? open([...event.dataTransfer.files]) : undefined;
    },
    { capture: true },
  );
}
addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  notify(event.reason instanceof Error ? event.reason.message : String(event.reason));
});
