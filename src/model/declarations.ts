/** What a file declares, sorted once for all the programs that import it. */
import type { Declaration, Import, Library, NamedType, ParsedFile, TagDefinition } from '../syntax/tree';
import { asyncInterface } from './async';

/** A stretch of declarations, and the import or library that ends it. */
export interface Stretch {
  readonly names: Declaration[];
  readonly tags: TagDefinition[];
  end: Import | Library | undefined;
}

export interface FileDeclarations {
  readonly stretches: readonly Stretch[];
  /** The first use of each type name that some other file must declare. */
  readonly foreignUses: readonly NamedType[];
}

const sorted = new WeakMap<ParsedFile, FileDeclarations>();

/** For imports. An input's are not remembered, since a weak map would keep its tree from dying young. */
export function declarationsOf(file: ParsedFile): FileDeclarations {
  const known = sorted.get(file) ?? sortDeclarations(file);
  sorted.set(file, known);
  return known;
}

export function sortDeclarations({ outline, typeUses }: ParsedFile): FileDeclarations {
  let current: Stretch = { names: [], tags: [], end: undefined };
  const stretches = [current];
  const types = new Set<string>();
  for (const item of outline) {
    if (!('name' in item) || item.kind === 'library') {
      current.end = item;
      current = { names: [], tags: [], end: undefined };
      stretches.push(current);
    } else if (item.kind === 'struct' || item.kind === 'union' || item.kind === 'enum') {
      if (!item.anonymous) current.tags.push(item);
    } else if (!isSelfAlias(item)) {
      current.names.push(item);
      if (item.kind === 'typedef' || item.kind === 'interface') types.add(item.name);
      const twin = item.kind === 'interface' ? asyncInterface(item) : undefined;
      if (twin) current.names.push(twin);
    }
  }
  return { stretches, foreignUses: typeUses.filter((use) => use.library !== undefined || !types.has(use.name)) };
}

/** `typedef interface IFoo IFoo;` adds nothing. */
export function isSelfAlias(item: Declaration): boolean {
  return item.kind === 'typedef' && item.type.kind === 'named' && item.type.name === item.name;
}
