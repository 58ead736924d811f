/** Each name in a file's text, with what it means. */
import { attempted } from '../diagnostics/diagnostic';
import { cName } from '../model/interfaces';
import type { Program } from '../model/program';
import { type Entity, unitsOf, visitUnit } from '../model/references';
import type { Span } from '../source/positions';
import type { AcfEntry, ParsedAcf, ParsedFile } from '../syntax/tree';
import type { RuntimeSymbol } from '../winrt/symbols';
import type { Analysis, Spot } from './analysis';
import { entitySymbol, macroSymbol, type NamedSymbol, runtimeSymbol } from './symbols';
import { byteLength, type Text } from './text';

export interface Occurrence extends Spot {
  /** In bytes. */
  readonly length: number;
  /** A name in a macro's body may mean something else at each call. */
  readonly symbols: NamedSymbol[];
  readonly isDeclaration: boolean;
}

export class Occurrences {
  /** What is used by a name that the text does not spell, as where `##` makes it. */
  readonly unspelt: NamedSymbol[] = [];
  private readonly found = new Map<Text, Map<number, Occurrence>>();
  private readonly symbols = new Map<object, NamedSymbol>();
  private readonly runtimeNames = new Map<string, NamedSymbol>();

  /** Those of `file` and what it includes; for the main file, of its ACF too. */
  constructor(
    private readonly analysis: Analysis,
    private readonly program: Program,
    file: ParsedFile,
  ) {
    const acf = file === program.main ? program.acfFile : undefined;
    const texts = [...new Set([...file.filesRead, ...(acf?.filesRead ?? [])])].flatMap(
      (it) => analysis.textOf(it) ?? [],
    );
    for (const text of texts) this.found.set(text, new Map());
    for (const unit of unitsOf(file)) visitUnit(program, unit, (node, target) => this.visit(node, target));
    if (acf) this.visitAcf(acf);
    this.visitRuntime();
    const macros = this.macrosIn(texts);
    for (const text of texts) this.guessRest(text, macros);
  }

  all(): Occurrence[] {
    return [...this.found.values()].flatMap((each) => [...each.values()]);
  }

  /** The cursor may stand at its end. */
  at(text: Text, offset: number): Occurrence | undefined {
    const touching = [...(this.found.get(text)?.values() ?? [])].filter(
      (it) => it.offset <= offset && offset <= it.offset + it.length,
    );
    return touching.find((it) => offset < it.offset + it.length) ?? touching[0];
  }

  private add(spot: Spot | undefined, name: string, symbol: NamedSymbol | undefined, isDeclaration: boolean): void {
    const inText = spot && this.found.get(spot.text);
    if (!inText) return;
    const occurrence = inText.get(spot.offset) ?? { ...spot, length: byteLength(name), symbols: [], isDeclaration };
    inText.set(spot.offset, occurrence);
    if (symbol && !occurrence.symbols.includes(symbol)) occurrence.symbols.push(symbol);
  }

  private symbolOf(target: Entity): NamedSymbol {
    const symbol = this.symbols.get(target) ?? entitySymbol(this.analysis, target);
    this.symbols.set(target, symbol);
    return symbol;
  }

  private visit(node: Span & { readonly name?: string }, target: Entity | undefined): void {
    const name = target?.kind === 'method' ? target.name : node.name;
    if (!name || (target && 'anonymous' in target && target.anonymous && node === target)) return;
    const spot = this.analysis.nameOf(name, node.pos, node.end);
    // `enum E` may mean `typedef enum {...} E`.
    const meant = target && 'anonymous' in target && target.anonymous ? this.lookup(name) : target;
    const symbol = meant && this.symbolOf(meant);
    if (spot) this.add(spot, name, symbol, node === target);
    else if (symbol) this.unspelt.push(symbol);
  }

  private lookup(name: string): Entity | undefined {
    return attempted(() => this.program.scope.lookup(name));
  }

  private visitAcf({ interfaces, typedefs }: ParsedAcf): void {
    const visitTypes = (entries: readonly AcfEntry[]): void => {
      for (const entry of entries) this.visit(entry, this.lookup(entry.name));
    };
    visitTypes(typedefs);
    for (const entry of interfaces) {
      const iface = this.lookup(entry.name);
      this.visit(entry, iface);
      visitTypes(entry.typedefs);
      for (const named of iface?.kind === 'interface' ? entry.methods : []) {
        const method = (iface?.kind === 'interface' ? iface.methods : []).find(
          (it) => it.name === named.name || cName(it) === named.name,
        );
        this.visit(named, method);
        for (const param of named.params)
          this.visit(
            param,
            method?.type.params.find((it) => it.name === param.name),
          );
      }
    }
  }

  private visitRuntime(): void {
    const { analysis } = this;
    const symbolOf = (target: RuntimeSymbol): NamedSymbol => {
      const symbol = this.symbols.get(target) ?? runtimeSymbol(analysis, target);
      this.symbols.set(target, symbol);
      return symbol;
    };
    for (const type of analysis.runtime?.declarations().flatMap((namespace) => namespace.children) ?? []) {
      this.runtimeNames.set(type.name, symbolOf(type));
      for (const it of [type, ...type.children]) {
        const symbol = symbolOf(it.kind === 'constructor' ? type : it);
        this.add(analysis.nameOf(symbol.name, it.pos, it.end), symbol.name, symbol, it.kind !== 'constructor');
      }
    }
    for (const { pos, end, target } of analysis.runtime?.references() ?? []) {
      const symbol = symbolOf(target);
      const spot = analysis.nameOf(symbol.name, pos, end);
      if (!spot) this.unspelt.push(symbol);
      // An attribute goes by a short name.
      const written = spot ?? analysis.spotOf(end ?? pos);
      const name = spot
        ? symbol.name
        : /^\w*/.exec(written?.text.chars.slice(written.offset, written.offset + 200) ?? '')?.[0];
      this.add(written, name ?? '', symbol, false);
      if (target.kind !== 'enumerator' && !this.runtimeNames.has(symbol.name))
        this.runtimeNames.set(symbol.name, symbol);
    }
  }

  private macrosIn(texts: readonly Text[]): Map<string, NamedSymbol> {
    const macros = new Map<string, NamedSymbol>();
    for (const text of texts) {
      for (const [i, token] of text.tokens.entries()) {
        const next = text.tokens[i + 1];
        if (token.kind !== 'directive' || !token.text.endsWith('define') || next?.kind !== 'word') continue;
        const [name, spot] = [text.textOf(next), { text, offset: next.offset }];
        const symbol = macros.get(name) ?? macroSymbol(name, spot);
        macros.set(name, symbol);
        this.add(spot, name, symbol, true);
      }
    }
    return macros;
  }

  /** The words that the tree lacks: macros, and what stands in an inactive branch or was skipped after an error. */
  private guessRest(text: Text, macros: ReadonlyMap<string, NamedSymbol>): void {
    const known = this.found.get(text);
    const { tokens } = text;
    for (const [i, token] of tokens.entries()) {
      if (token.kind !== 'word' || known?.has(token.offset)) continue;
      const name = text.textOf(token);
      const isTag = /^(?:struct|union|enum)$/.test(tokens[i - 1]?.text ?? '');
      const entity = isTag ? attempted(() => this.program.scope.lookupTag(name)) : this.lookup(name);
      const symbol =
        macros.get(name) ?? this.runtimeNames.get(name) ?? (entity?.name === name ? this.symbolOf(entity) : undefined);
      if (symbol) this.add({ text, offset: token.offset }, name, symbol, false);
    }
  }
}
