/** A type library or metadata file: its types to search, and its IDL with each name linked to its declaration. */
import { Decoration, EditorView } from '@codemirror/view';
import type { OutlineItem } from '../../service/outline';
import type { Dropped, Inspection } from '../engine';
import { readOnly, reveal, spanOf } from './code-view';
import { ask } from './compiler';
import { button, byId, download, element } from './dom';

const MOST_ROWS = 500;

interface Entry {
  readonly item: OutlineItem;
  /** The type that it is a member of. */
  readonly owner: string | undefined;
}

function entriesOf(items: readonly OutlineItem[], owner?: string): Entry[] {
  return items.flatMap((item) =>
    item.kind === 'library' || item.kind === 'namespace'
      ? entriesOf(item.children)
      : [{ item, owner }, ...entriesOf(item.children, item.name)],
  );
}

export class LibraryPane {
  private readonly viewer = new EditorView({ parent: byId('library-idl') });
  private entries: readonly Entry[] = [];
  private name = '';

  constructor() {
    byId('search').addEventListener('input', () => this.list());
    byId('save-idl').addEventListener('click', () =>
      download(this.name.replace(/(?:\.\w+)?$/, '.idl'), this.viewer.state.doc.toString()),
    );
  }

  async open(file: Dropped): Promise<void> {
    byId('library-name').textContent = `Reading ${file.name}…`;
    const inspection = await ask('inspect', file);
    this.name = file.name;
    this.entries = entriesOf(inspection.outline);
    byId('library-name').textContent = file.name;
    byId<HTMLButtonElement>('save-idl').disabled = inspection.idl === undefined;
    byId<HTMLInputElement>('search').value = '';
    byId('library-messages').replaceChildren(...inspection.messages.map((it) => element('li', '', it)));
    this.show(inspection);
    this.list();
  }

  private show({ idl = '', links }: Inspection): void {
    const { doc } = readOnly(idl, '');
    const marks = links.map(({ range }, i) => {
      const { from, to } = spanOf(doc, range);
      return Decoration.mark({ tagName: 'a', class: 'link', attributes: { 'data-link': String(i) } }).range(from, to);
    });
    const follow = EditorView.domEventHandlers({
      click: ({ target }, view) => {
        const link = (target as HTMLElement).closest<HTMLElement>('[data-link]');
        if (link) reveal(view, links[Number(link.dataset.link)].target);
      },
    });
    this.viewer.setState(
      readOnly(idl, 'The file as IDL', EditorView.decorations.of(Decoration.set(marks, true)), follow),
    );
  }

  /** Members are listed only in a search. */
  private list(): void {
    const query = byId<HTMLInputElement>('search').value.trim().toLowerCase();
    const found = this.entries.filter(({ item, owner }) =>
      query === '' ? owner === undefined : item.name.toLowerCase().includes(query),
    );
    const rows = found.slice(0, MOST_ROWS).map(({ item, owner }) =>
      element(
        'li',
        '',
        button(
          'plain',
          () => reveal(this.viewer, item.selectionRange),
          element('span', 'name', item.name),
          element('span', 'kind', owner ? `in ${owner}` : item.kind),
        ),
      ),
    );
    const rest =
      found.length > MOST_ROWS
        ? `${found.length - MOST_ROWS} more: search to find them.`
        : found.length === 0 && query
          ? 'Nothing has that in its name.'
          : '';
    byId('types').replaceChildren(...rows, ...(rest ? [element('li', 'more', rest)] : []));
  }
}
