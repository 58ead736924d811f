/** Spaces of names. What a name means is worked out when it is first asked for, so an import's others cost nothing. */
import type { Atoms } from '../lexer/atoms';
import { Entry, Space } from '../lexer/protocol';
import type { DeferredFile } from '../syntax/deferred';
import { type Declaration, type Home, type NamedType, NONE, type TagDefinition } from '../syntax/tree';
import { type Stretch, sortOutline } from './declarations';

type Item = Declaration | TagDefinition;

export interface Redefinition {
  readonly first: Item;
  readonly second: Item;
}

interface Definition<T> {
  readonly item: T;
  /** Its stretch's place among all that the program has read. */
  readonly order: number;
}

/** The deferred imports of one program. The kernel knows the names of those of the whole run. */
export class DeferredNames {
  /** By the kernel's number. */
  readonly stretches = new Map<number, { readonly file: DeferredFile; readonly order: number }>();

  constructor(private readonly atoms: Atoms) {}

  definitions(name: string, space: keyof Pick<Stretch, 'names' | 'tags'>): Definition<Item>[] {
    const found: Definition<Item>[] = [];
    if (this.stretches.size === 0) return found;
    const { kernel } = this.atoms;
    let entry = kernel.exports.firstEntry(this.atoms.find(name));
    if (entry === 0) return found;
    const entries = kernel.integers(kernel.exports.nameEntries());
    for (let last = 0; entry !== 0; entry = entries[entry + Entry.Previous]) {
      const stretch = this.stretches.get(entries[entry + Entry.Stretch]);
      const unit = entries[entry + Entry.Unit];
      if (!stretch || (entries[entry + Entry.Space] === Space.Tag) !== (space === 'tags')) continue;
      if (
        last &&
        unit === entries[last + Entry.Unit] &&
        entries[last + Entry.Stretch] === entries[entry + Entry.Stretch]
      )
        continue;
      last = entry;
      const items: readonly Item[] = sortOutline(stretch.file.outlineOf(unit))[0][space];
      for (let i = items.length - 1; i >= 0; i--)
        if (items[i].name === name) found.push({ item: items[i], order: stretch.order });
    }
    return found.reverse();
  }

  /** Those of the items whose names these imports declare. One call for all is far quicker than one for each. */
  declaredAmong(items: readonly Item[]): Set<Item> {
    const declared = new Set<Item>();
    if (this.stretches.size === 0 || items.length === 0) return declared;
    const { kernel } = this.atoms;
    const found = kernel.integers(kernel.exports.wordsWithEntries(kernel.put(items.map(({ name }) => name).join(' '))));
    const entries = kernel.integers(kernel.exports.nameEntries());
    for (let i = 0; i < found.length; i += 2)
      if (this.stretchAmong(entries, found[i + 1], false)) declared.add(items[found[i]]);
    return declared;
  }

  /** The file's uses of other files' types, but for those that are sure to be found, which need not be parsed for that. */
  doubtfulUses(file: DeferredFile): readonly NamedType[] {
    const last = doubts.get(file);
    if (last?.needed.every((stretch) => this.stretches.has(stretch))) return last.uses;
    const { kernel } = this.atoms;
    const entries = kernel.integers(kernel.exports.nameEntries());
    const needed = new Set<number>();
    const uses = file.foreignUses((atom) => {
      const stretch = this.stretchAmong(entries, kernel.exports.firstEntry(atom), true);
      if (stretch) needed.add(stretch);
      return stretch !== 0;
    });
    doubts.set(file, { uses, needed: [...needed] });
    return uses;
  }

  /** The first stretch of this program along a chain of entries, or 0. */
  private stretchAmong(entries: Int32Array, first: number, mustBeType: boolean): number {
    for (let entry = first; entry !== 0; entry = entries[entry + Entry.Previous]) {
      const stretch = entries[entry + Entry.Stretch];
      if (this.stretches.has(stretch) && (!mustBeType || entries[entry + Entry.Space] === Space.Type)) return stretch;
    }
    return 0;
  }
}

/** An import's doubtful uses hold in any program that has the stretches which declare its others. */
const doubts = new WeakMap<DeferredFile, { readonly uses: readonly NamedType[]; readonly needed: readonly number[] }>();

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
    for (const item of items) {
      const others = this.parsed.get(item.name);
      if (!others) this.parsed.set(item.name, [{ item, order }]);
      else {
        others.push({ item, order });
        this.repeated.add(item.name);
      }
    }
  }

  get(name: string, from?: Home): T | undefined {
    const all = this.meanings.get(name) ?? this.resolve(name);
    if (all.length < 2) return all[0]?.item;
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
    const deferred = this.deferred.definitions(name, this.space) as Definition<T>[];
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
