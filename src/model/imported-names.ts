/** The names that skimmed imports declare. The kernel knows those of the whole run, and a program sees a part of them. */
import type { Atoms } from '../lexer/atoms';
import { Entry, Space } from '../lexer/protocol';
import type { DeferredFile } from '../syntax/deferred';
import { type Declaration, type NamedType, NONE, type TagDefinition } from '../syntax/tree';
import { sortOutline } from './declarations';

type Item = Declaration | TagDefinition;
type SpaceName = 'names' | 'tags';

export interface Definition<T> {
  readonly item: T;
  /** Its stretch's place among all that the program has read. */
  readonly order: number;
}

/** An import's doubtful uses, which hold in any program that has the stretches which declare its others. */
interface Doubts {
  readonly uses: readonly NamedType[];
  readonly needed: readonly number[];
}

/** What the programs of a run have found out about its imports. */
export class ImportedNames {
  readonly doubts = new Map<DeferredFile, Doubts>();
  /** Of the names that have an entry. Looking a text up in the kernel is slow. */
  private readonly atomsByName = new Map<string, number>();
  private readonly itemsByEntry = new Map<number, readonly Item[]>();
  private view: Int32Array = new Int32Array(0);

  constructor(readonly atoms: Atoms) {}

  /** The name's latest entry, or 0. */
  firstEntry(name: string): number {
    const known = this.atomsByName.get(name);
    const atom = known ?? this.atoms.find(name);
    const entry = this.atoms.kernel.exports.firstEntry(atom);
    if (entry !== 0 && known === undefined) this.atomsByName.set(name, atom);
    return entry;
  }

  field(entry: number, which: Entry): number {
    const { kernel } = this.atoms;
    // An entry never changes, so an old view holds for as far as it reaches.
    if (entry >= this.view.length) this.view = kernel.integers(kernel.exports.nameEntries());
    return this.view[entry + which];
  }

  /** All of this name in the entry's statement, which this parses. */
  itemsOf(entry: number, file: DeferredFile, name: string, space: SpaceName): readonly Item[] {
    let items = this.itemsByEntry.get(entry);
    if (!items) {
      const all: readonly Item[] = sortOutline(file.outlineOf(this.field(entry, Entry.Unit)))[0][space];
      items = all.filter((item) => item.name === name);
      this.itemsByEntry.set(entry, items);
    }
    return items;
  }
}

/** The deferred imports of one program. */
export class DeferredNames {
  /** By the kernel's number. */
  readonly stretches = new Map<number, { readonly file: DeferredFile; readonly order: number }>();

  constructor(private readonly imported: ImportedNames) {}

  definitions(name: string, space: SpaceName): readonly Definition<Item>[] {
    const { imported } = this;
    const found: Definition<Item>[] = [];
    let lastStretch = 0;
    let lastUnit = 0;
    const first = this.stretches.size === 0 ? 0 : imported.firstEntry(name);
    for (let entry = first; entry !== 0; entry = imported.field(entry, Entry.Previous)) {
      const number = imported.field(entry, Entry.Stretch);
      const stretch = this.stretches.get(number);
      if (!stretch || (imported.field(entry, Entry.Space) === Space.Tag) !== (space === 'tags')) continue;
      const unit = imported.field(entry, Entry.Unit);
      if (number === lastStretch && unit === lastUnit) continue;
      lastStretch = number;
      lastUnit = unit;
      const items = imported.itemsOf(entry, stretch.file, name, space);
      for (let i = items.length - 1; i >= 0; i--) found.push({ item: items[i], order: stretch.order });
    }
    return found.length === 0 ? NONE : found.toReversed();
  }

  /** Those of the items whose names these imports declare. One call for all is far quicker than one for each. */
  declaredAmong(items: readonly Item[]): Set<Item> {
    const declared = new Set<Item>();
    if (this.stretches.size === 0 || items.length === 0) return declared;
    const { kernel } = this.imported.atoms;
    const words = kernel.put(items.map(({ name }) => name).join(' '));
    const found = kernel.integers(kernel.exports.wordsWithEntries(words));
    for (let i = 0; i < found.length; i += 2) if (this.stretchAlong(found[i + 1], false)) declared.add(items[found[i]]);
    return declared;
  }

  /** The file's uses of other files' types, but for those that are sure to be found, which need not be parsed for that. */
  doubtfulUses(file: DeferredFile): readonly NamedType[] {
    const { doubts, atoms } = this.imported;
    const last = doubts.get(file);
    if (last?.needed.every((stretch) => this.stretches.has(stretch))) return last.uses;
    const needed = new Set<number>();
    const uses = file.foreignUses((atom) => {
      const stretch = this.stretchAlong(atoms.kernel.exports.firstEntry(atom), true);
      if (stretch) needed.add(stretch);
      return stretch !== 0;
    });
    doubts.set(file, { uses, needed: [...needed] });
    return uses;
  }

  /** The first stretch of this program along a chain of entries, or 0. */
  private stretchAlong(first: number, mustBeType: boolean): number {
    const { imported } = this;
    for (let entry = first; entry !== 0; entry = imported.field(entry, Entry.Previous)) {
      const stretch = imported.field(entry, Entry.Stretch);
      if (this.stretches.has(stretch) && (!mustBeType || imported.field(entry, Entry.Space) === Space.Type))
        return stretch;
    }
    return 0;
  }
}
