/** Whether one dropped file may ship in the place of another. */
import type { Finding } from '../../api';
import type { Dropped } from '../engine';
import { ask } from './compiler';
import { byId, element } from './dom';

export class DiffPane {
  private files: readonly Dropped[] = [];

  constructor() {
    byId('swap').addEventListener('click', () => this.open(this.files[1], this.files[0]));
  }

  async open(before: Dropped, after: Dropped): Promise<void> {
    this.files = [before, after];
    const { result, summary, messages } = await ask('compare', before, after);
    byId<HTMLButtonElement>('swap').disabled = false;
    byId('diff-names').textContent = `Old: ${before.name} → New: ${after.name}`;
    byId('verdict').textContent = result.ok ? summary : 'They cannot be compared.';
    byId('verdict').className = result.mayShip ? 'clean' : 'error';
    byId('findings').replaceChildren(...messages.map((it) => element('li', '', it)), ...result.findings.map(rowOf));
  }
}

function rowOf({ blocking, subject, message, hint, rule, class: kind }: Finding): HTMLElement {
  return element(
    'li',
    blocking ? 'error' : '',
    element('b', '', subject),
    element('span', 'kind', `${blocking ? 'blocking, ' : ''}${rule}, ${kind}`),
    element('p', '', message),
    element('i', '', hint ?? ''),
  );
}
