/** Spaces of names. What a name means is worked out when it is first asked for, so an import's others cost nothing. */
import { type Declaration, type Home, NONE, type TagDefinition } from '../syntax/tree';
import type { DeferredNames, Definition } from './imported-names';

type Item = Declaration | TagDefinition;

export interface Redefinition {
  readonly first: Item;
  readonly second: Item;
}

/** One program's space. Where a name has several definitions, each file sees the last one read by its own end. */
export class Names<T extends Item> {
  private readonly parsed = new Map<string, Definition<T>[]>();
  private readonly repeated = new Set<string>();
  /** A name's definitions in their order, or else its first forward declaration. */
  private readonly meanings = new Map<string, readonly Definition<T>[]>();

  constructor(
    private readonly space: 'names' | 'tags',
    private readonly deferred: DeferredNames,
    private readonly fileEnds: ReadonlyMap<string, number>,
  ) {}

  declare(items: readonly T[], order: number): void {
    if (this.meanings.size > 0) this.meanings.clear();
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      const definition = { item, order };
      const others = this.parsed.get(item.name);
      if (!others) this.parsed.set(item.name, [definition]);
      else {
        others.push(definition);
        this.repeated.add(item.name);
      }
    }
  }

  get(name: string, from?: Home): T | undefined {
    const all = this.meanings.get(name) ?? this.resolve(name);
    return all.length === 0 ? undefined : all.length === 1 ? all[0].item : this.seenFrom(all, from);
  }

  private seenFrom(all: readonly Definition<T>[], from: Home | undefined): T {
    const end = (from && this.fileEnds.get(from.file)) ?? Number.POSITIVE_INFINITY;
    return (all.findLast(({ order }) => order < end) ?? all[0]).item;
  }

  /** Every definition of a name that has several, in their order. */
  rivals(name: string): readonly T[] | undefined {
    const all = this.meanings.get(name) ?? this.resolve(name);
    return all.length > 1 ? all.map(({ item }) => item) : undefined;
  }

  /** Those of the parsed items whose names may have `rivals`. */
  contested(items: readonly T[]): T[] {
    const imported = this.deferred.declaredAmong(items);
    if (imported.size === 0 && this.repeated.size === 0) return [];
    return items.filter((item) => this.repeated.has(item.name) || imported.has(item));
  }

  /** The names of the files that were parsed at once. */
  parsedNames(): Iterable<string> {
    return this.parsed.keys();
  }

  private resolve(name: string): readonly Definition<T>[] {
    const deferred = this.deferred.definitions(name, this.space) as readonly Definition<T>[];
    const parsed = this.parsed.get(name) ?? NONE;
    let all =
      deferred.length === 0
        ? parsed
        : parsed.length === 0 && deferred.length === 1
          ? deferred
          : [...deferred, ...parsed].sort((a, b) => a.order - b.order);
    if (all.length > 1) {
      const defined = all.filter(({ item }) => item.kind !== 'forward');
      all = defined.length > 0 ? defined : all.slice(0, 1);
    }
    this.meanings.set(name, all);
    return all;
  }
}
