/** Spaces of names. Each program declares all the names of its imports again, so that must cost next to nothing. */
import type { Declaration, Home, TagDefinition } from '../syntax/tree';

type Item = Declaration | TagDefinition;

export interface Redefinition {
  readonly first: Item;
  readonly second: Item;
}

/** What a name means, while `program` is the current one. */
interface Slot<T> {
  item: T | undefined;
  program: number;
}

/** A slot for each name that any import of a run declares. It serves one program at a time. */
export class ImportedNames<T extends Item> {
  readonly slots = new Map<string, Slot<T>>();
  /** For each list of declarations, their slots. */
  readonly lists = new Map<readonly T[], Slot<T>[]>();
  program = 0;
}

/** One program's space. Where a name has several definitions, each file sees the last one read by its own end. */
export class Names<T extends Item> {
  private readonly program: number;
  /** The input's names that no import has. */
  private readonly own = new Map<string, Slot<T>>();
  private readonly lists: (readonly T[])[] = [];
  private readonly earlier = new Map<string, { item: T; until: number }[]>();

  constructor(
    private readonly imported: ImportedNames<T>,
    private readonly redefinitions: Redefinition[],
    private readonly fileEnds: ReadonlyMap<string, number>,
  ) {
    this.program = ++imported.program;
  }

  declare(items: readonly T[], isImport: boolean): void {
    if (items.length === 0) return;
    this.lists.push(items);
    const slots = isImport ? this.importedSlots(items) : items.map(({ name }) => this.slotIn(this.own, name));
    for (let i = 0; i < slots.length; i++) {
      const slot = slots[i];
      if (slot.program === this.program) this.redeclare(slot, items[i]);
      else {
        slot.program = this.program;
        slot.item = items[i];
      }
    }
  }

  get(name: string, from?: Home): T | undefined {
    const earlier = from && this.earlier.size > 0 ? this.earlier.get(name) : undefined;
    if (from && earlier) {
      const end = this.fileEnds.get(from.file) ?? Number.POSITIVE_INFINITY;
      const visible = earlier.find((entry) => entry.until >= end);
      if (visible) return visible.item;
    }
    const slot = this.imported.slots.get(name) ?? this.own.get(name);
    return slot?.program === this.program ? slot.item : undefined;
  }

  /** Every definition of a name that has several, in their order. */
  rivals(name: string): readonly T[] | undefined {
    const earlier = this.earlier.size > 0 ? this.earlier.get(name) : undefined;
    return earlier && [...earlier.map(({ item }) => item), this.get(name) as T];
  }

  /** The last definition of each name, in the order in which the names came. */
  all(): Iterable<T> {
    return new Set(this.lists.flatMap((items) => items.map(({ name }) => this.get(name) as T)));
  }

  private redeclare(slot: Slot<T>, item: T): void {
    const first = slot.item;
    if (item.kind === 'forward') return;
    if (first && first.kind !== 'forward') {
      const earlier = this.earlier.get(item.name) ?? [];
      this.earlier.set(item.name, earlier);
      earlier.push({ item: first, until: this.redefinitions.length });
      this.redefinitions.push({ first, second: item });
    }
    slot.item = item;
  }

  private importedSlots(items: readonly T[]): Slot<T>[] {
    const { lists, slots } = this.imported;
    const known = lists.get(items) ?? items.map(({ name }) => this.slotIn(slots, name));
    lists.set(items, known);
    return known;
  }

  /** An import takes over any slot that the input has made. */
  private slotIn(home: Map<string, Slot<T>>, name: string): Slot<T> {
    let slot = this.imported.slots.get(name);
    if (!slot) {
      slot = this.own.get(name) ?? { item: undefined, program: 0 };
      home.set(name, slot);
    }
    return slot;
  }
}
