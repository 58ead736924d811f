/** Built-in declarations. Only the statements that a program names are ever scanned and parsed. */

import { BUILTIN_DIR, type BuiltinIndex, type Builtins, findEntry, findSpellings, tagKey } from '../builtins/builtins';
import { Diagnostics } from '../diagnostics/diagnostic';
import type { Atoms } from '../lexer/atoms';
import type { Target } from '../options';
import { NO_POS } from '../source/positions';
import { type Reading, SourceFile, type SourceMap } from '../source/source-map';
import { parseStatement } from '../syntax/parse-idl';
import { Parser } from '../syntax/parser-state';
import type { Declaration, Home, TagDefinition } from '../syntax/tree';
import { asyncInterface } from './async';
import type { SymbolSource } from './scope';

type Item = Declaration | TagDefinition;

/** The names that a parser has met, under their keys in the index. */
export function keyedItems(outline: Parser['outline']): [string, Item][] {
  const items: [string, Item][] = [];
  for (const item of outline) {
    if (!('name' in item) || item.kind === 'library') continue;
    if (!('anonymous' in item)) items.push([item.name, item]);
    else if (!item.anonymous) items.push([tagKey(item.name), item]);
    const twin = item.kind === 'interface' ? asyncInterface(item) : undefined;
    if (twin) items.push([twin.name, twin]);
  }
  return items;
}

/** Shared by all programs of a run. */
export class BuiltinStore {
  private indexText: string | undefined;
  private allNames: string[] | undefined;
  private readonly entries = new Map<string, BuiltinIndex[string] | undefined>();
  private readonly items = new Map<string, Item>();
  private readonly opened = new Map<string, { reading: Reading; home: Home }>();

  constructor(
    readonly builtins: Builtins,
    private readonly atoms: Atoms,
    private readonly sources: SourceMap,
    private readonly target: Target,
  ) {}

  private get index(): string {
    this.indexText ??= this.builtins.index;
    return this.indexText;
  }

  private entry(key: string): BuiltinIndex[string] | undefined {
    if (!this.entries.has(key)) {
      const differs = this.target === 'win32' && Object.hasOwn(this.builtins.win32Index, key);
      this.entries.set(key, differs ? this.builtins.win32Index[key] : findEntry(this.index, key));
    }
    return this.entries.get(key);
  }

  /** The built-in file that declares a name, imported or not. */
  fileOf(key: string): string | undefined {
    return this.entry(key)?.[0];
  }

  names(): readonly string[] {
    this.allNames ??= Object.keys(JSON.parse(this.index)).filter((key) => !key.startsWith(' '));
    return this.allNames;
  }

  /** The names that differ from this one at most in letter case. */
  spellings(name: string): string[] {
    return findSpellings(this.index, name);
  }

  get(key: string): Item | undefined {
    const entry = this.items.has(key) ? undefined : this.entry(key);
    if (entry) this.parse(...entry);
    return this.items.get(key);
  }

  private parse(file: string, start: number, end: number, pack = 0): void {
    const { reading, home } = this.open(file);
    const tokens = this.atoms.scan(reading.file.bytes.subarray(start, end), reading.base + start);
    const parser = new Parser({ tokens, pragmas: [] }, this.atoms, new Diagnostics(), home);
    parser.packing.current = pack;
    parseStatement(parser, []);
    for (const [key, item] of keyedItems(parser.outline)) {
      const entry = this.entry(key);
      if (entry?.[0] === file && entry[1] === start) this.items.set(key, item);
    }
  }

  private open(file: string): { reading: Reading; home: Home } {
    let opened = this.opened.get(file);
    if (!opened) {
      const source = new SourceFile(`${BUILTIN_DIR}/${file}`, new TextEncoder().encode(this.builtins.files[file]));
      const home: Home = { file: source.path, origin: 'builtin', container: undefined, library: undefined };
      opened = { reading: this.sources.open(source, NO_POS), home };
      this.opened.set(file, opened);
    }
    return opened;
  }
}

/** The built-in names that one program has imported. */
export class BuiltinSymbols implements SymbolSource {
  private readonly visible = new Set<string>();
  private readonly found = new Map<string, Item>();

  constructor(readonly store: BuiltinStore) {}

  import(file: string): void {
    for (const name of this.store.builtins.closures[file] ?? []) this.visible.add(name);
  }

  /** The files that the program has imported, at any depth. */
  files(): Iterable<string> {
    return this.visible;
  }

  lookup(name: string): Declaration | undefined {
    return this.find(name) as Declaration | undefined;
  }

  names(): string[] {
    return this.store.names().filter((name) => this.visible.has(this.store.fileOf(name) ?? ''));
  }

  spellingOf(name: string): string | undefined {
    return this.store.spellings(name).findLast((it) => this.visible.has(this.store.fileOf(it) ?? ''));
  }

  lookupTag(name: string): TagDefinition | undefined {
    return this.find(tagKey(name)) as TagDefinition | undefined;
  }

  private find(key: string): Item | undefined {
    let item = this.found.get(key);
    if (item || this.visible.size === 0) return item;
    const file = this.store.fileOf(key);
    item = file && this.visible.has(file) ? this.store.get(key) : undefined;
    if (item) this.found.set(key, item);
    return item;
  }
}
