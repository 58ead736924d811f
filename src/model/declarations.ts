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
  for (const item of outline) {
    if (!('name' in item) || item.kind === 'library') {
      current.end = item;
      current = { names: [], tags: [], end: undefined };
      stretches.push(current);
    } else if (item.kind === 'struct' || item.kind === 'union' || item.kind === 'enum') {
      if (!item.anonymous) current.tags.push(item);
    } else if (!isSelfAlias(item)) {
      current.names.push(item);
      const twin = item.kind === 'interface' ? asyncInterface(item) : undefined;
      if (twin) current.names.push(twin);
    }
  }
  return stretches;
}

/** `typedef interface IFoo IFoo;` adds nothing. */
export function isSelfAlias(item: Declaration): boolean {
  return item.kind === 'typedef' && item.type.kind === 'named' && item.type.name === item.name;
}
