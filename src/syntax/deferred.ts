/**
 * An import that the kernel's skimmer has found free of syntax errors. A program uses few of an import's declarations,
 * so each statement is parsed when something first asks for it. The tree lacks only quotes, which no importer reads.
 */
import { Diagnostics } from '../diagnostics/diagnostic';
import type { Atoms } from '../lexer/atoms';
import type { List } from '../lexer/kernel';
import { MODIFIERS } from '../lexer/modifiers';
import { Role, Unit } from '../lexer/protocol';
import { FLAG_BITS, Kind } from '../lexer/tokens';
import type { Pragma } from '../preprocess/preprocessor';
import { FIRST_ARGUMENTS } from './parse-attribute';
import { parseStatement } from './parse-idl';
import { fitted, Parser } from './parser-state';
import { flushPragmas, isPack, Packing } from './pragmas';
import type { Home, Import, Interface, Library, Method, Module, NamedType, Outlined, Statement } from './tree';
import { homeWithin, namedType } from './tree';

/** Of `#pragma pack`. Each statement replays those before it. */
const MOST_PRAGMAS = 200;

/** A file's tokens, which the kernel keeps for the whole run. */
export interface KeptTokens {
  readonly list: List;
  readonly pragmas: readonly Pragma[];
}

interface Parsed {
  readonly statements: readonly Statement[];
  /** Without those of a block's body. */
  readonly outline: readonly Outlined[];
}

const ATTRIBUTE_ROLES: Readonly<Record<string, Role | undefined>> = {
  guid: Role.GuidAttribute,
  type: Role.TypeAttribute,
  raw: Role.RawAttribute,
};
const taught = new WeakSet<Atoms>();

/** Tells the skimmer what the parser's tables say of each word. */
function teach(atoms: Atoms): void {
  const set = (word: string, role: Role): void => atoms.kernel.exports.setRole(atoms.internText(word, Kind.Word), role);
  for (const [word, it] of MODIFIERS)
    set(
      word,
      it === 'declspec' ? Role.Declspec : typeof it === 'string' ? Role.Convention : it ? Role.Qualifier : Role.Idle,
    );
  for (const [word, form] of FIRST_ARGUMENTS) set(word, ATTRIBUTE_ROLES[form] ?? Role.OtherAttribute);
  taught.add(atoms);
}

/** Nothing where the file must be parsed at once. */
export function defer(kept: KeptTokens, atoms: Atoms, home: Home): DeferredFile | undefined {
  if (!taught.has(atoms)) teach(atoms);
  const firstStretch = kept.pragmas.filter(isPack).length > MOST_PRAGMAS ? 0 : atoms.kernel.exports.skim(kept.list);
  if (firstStretch === 0) return undefined;
  const diagnostics = new Diagnostics();
  const file = diagnostics.attempt(() => new DeferredFile(atoms, firstStretch, kept, home, diagnostics));
  return diagnostics.all.length === 0 ? file : undefined;
}

/** An interface, a module or a library. Its getters are shared, so that all have one shape for V8. */
class LazyBlock {
  readonly kind: string;
  readonly name: string;
  readonly attrs: Interface['attrs'];
  readonly base: Interface['base'];
  readonly home: Home;
  readonly pos: number;
  /** Where its body stands. */
  readonly inner: Home;
  private statements: readonly Statement[] | undefined = undefined;
  private ownMethods: readonly Method[] | undefined = undefined;

  constructor(
    head: Interface | Module | Library,
    private readonly file: DeferredFile,
    private readonly unit: number,
  ) {
    this.kind = head.kind;
    this.name = head.name;
    this.attrs = head.attrs;
    this.base = head.kind === 'interface' ? head.base : undefined;
    this.home = head.home;
    this.pos = head.pos;
    this.inner = homeWithin(this as object as typeof head);
  }

  get body(): readonly Statement[] {
    this.statements ??= this.file.bodyOf(this.unit);
    return this.statements;
  }

  get methods(): readonly Method[] {
    this.ownMethods ??= this.kind === 'library' ? [] : this.body.filter((it) => it.kind === 'method');
    return this.ownMethods;
  }
}

export class DeferredFile {
  /** What ends each of its stretches but the last. */
  readonly steps: readonly (Import | Library)[];
  readonly parser: Parser;
  private readonly units: Int32Array;
  private readonly guids: Int32Array;
  private readonly uses: Int32Array;
  private readonly parsed = new Map<number, Parsed>();
  private readonly list: List;
  private view: Int32Array;
  private whole: readonly Outlined[] | undefined = undefined;
  /** The statement being parsed. */
  private unit = 0;

  constructor(
    private readonly atoms: Atoms,
    readonly firstStretch: number,
    { list, pragmas }: KeptTokens,
    private readonly home: Home,
    diagnostics: Diagnostics,
  ) {
    const { kernel } = atoms;
    const { exports } = kernel;
    this.units = kernel.integers(exports.units()).slice();
    this.guids = kernel.integers(exports.guidUnits()).slice();
    this.uses = kernel.integers(exports.foreignUses()).slice();
    this.list = list;
    this.view = kernel.integers(list);
    const { tokens } = this;
    // For the sake of any message about them.
    const all = new Parser({ tokens, pragmas }, atoms, diagnostics, home);
    all.seek(tokens.length - 2);
    flushPragmas(all, []);
    this.parser = new Parser({ tokens, pragmas: pragmas.filter(isPack) }, atoms, diagnostics, home);
    this.parser.nextPragma = pragmas.length;
    this.parser.deferBody = (block) => new LazyBlock(block, this, this.unit) as object as typeof block;
    const stepUnits = Array.from(kernel.integers(exports.steps()));
    this.steps = stepUnits.flatMap((unit) => this.parse(unit).outline) as (Import | Library)[];
  }

  private get tokens(): Int32Array {
    if (this.view.length === 0) this.view = this.atoms.kernel.integers(this.list);
    return this.view;
  }

  get statements(): readonly Statement[] {
    return this.statementsOf(0, this.units.length / Unit.Size);
  }

  get outline(): readonly Outlined[] {
    this.whole ??= Array.from({ length: this.units.length / Unit.Size }, (_, unit) => this.parse(unit).outline).flat();
    return this.whole;
  }

  outlineOf(unit: number): readonly Outlined[] {
    return this.parse(unit).outline;
  }

  /** The part of the outline that may have a GUID whose first 32 bits, signed, are among `starts`. */
  withGuids(starts: ReadonlySet<number>): Outlined[] {
    const units = new Set<number>();
    for (let i = 0; i < this.guids.length; i += 2) if (starts.has(this.guids[i])) units.add(this.guids[i + 1]);
    return [...units].flatMap((unit) => this.parse(unit).outline);
  }

  /** The first use of each type name that some other file must declare, but for those that are known. */
  foreignUses(isKnown: (atom: number) => boolean): NamedType[] {
    const { uses, atoms, tokens } = this;
    const found: NamedType[] = [];
    for (let i = 0; i < uses.length; i += 2) {
      const atom = tokens[uses[i]] >> FLAG_BITS;
      if (isKnown(atom)) continue;
      found.push(namedType({ name: atoms.text(atom), home: this.homeOf(uses[i + 1]), pos: tokens[uses[i] + 1] }));
    }
    return found;
  }

  private field(unit: number, which: Unit): number {
    return this.units[unit * Unit.Size + which];
  }

  private homeOf(unit: number): Home {
    const parent = this.field(unit, Unit.Parent);
    return parent < 0 ? this.home : (this.parse(parent).statements[0] as object as LazyBlock).inner;
  }

  private statementsOf(first: number, end: number): Statement[] {
    const statements: Statement[] = [];
    for (let unit = first; unit < end; unit = this.field(unit, Unit.Next))
      statements.push(...this.parse(unit).statements);
    return statements;
  }

  private parse(unit: number): Parsed {
    const known = this.parsed.get(unit);
    if (known) return known;
    const home = this.homeOf(unit);
    const { parser } = this;
    const statements: Statement[] = [];
    const outline: Outlined[] = [];
    parser.resume(this.tokens, this.field(unit, Unit.Start), home, outline);
    if (parser.packing.seen > 0) parser.packing = new Packing();
    parser.invented.resume(
      this.field(unit, Unit.Interfaces),
      home.container?.kind === 'interface' ? home.container.name : undefined,
      this.field(unit, Unit.Tags),
    );
    this.unit = unit;
    parseStatement(parser, statements);
    const parsed: Parsed = { statements: fitted(statements), outline: fitted(outline) };
    this.parsed.set(unit, parsed);
    return parsed;
  }

  bodyOf(unit: number): Statement[] {
    return this.statementsOf(unit + 1, this.field(unit, Unit.Next));
  }
}
