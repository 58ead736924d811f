/** What a file declares. */
import type { Declaration, Import, Library, Outlined, TagDefinition } from '../syntax/tree';
import { asyncInterface } from './async';

/** A stretch of declarations, and the import or library that ends it. */
export interface Stretch {
  readonly names: Declaration[];
  readonly tags: TagDefinition[];
  end: Import | Library | undefined;
}

export function sortOutline(outline: readonly Outlined[]): Stretch[] {
  let current: Stretch = { names: [], tags: [], end: undefined };
  const stretches = [current];
  for (let i = 0; i < outline.length; i++) {
    const item = outline[i];
    switch (item.kind) {
      case 'struct':
      case 'union':
      case 'enum':
        if (!item.anonymous) current.tags.push(item);
        break;
      case 'import':
      case 'importlib':
      case 'include':
      case 'library':
        current.end = item;
        current = { names: [], tags: [], end: undefined };
        stretches.push(current);
        break;
      case 'interface': {
        const twin = asyncInterface(item);
        current.names.push(item);
        if (twin) current.names.push(twin);
        break;
      }
      default:
        if (!isSelfAlias(item)) current.names.push(item);
    }
  }
  return stretches;
}

/** `typedef interface IFoo IFoo;` adds nothing. */
export function isSelfAlias(item: Declaration): boolean {
  return item.kind === 'typedef' && item.type.kind === 'named' && item.type.name === item.name;
}
