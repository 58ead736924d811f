import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import type {
  BinaryExpr,
  Declaration,
  EnumDefinition,
  Expr,
  Home,
  Import,
  Library,
  NamedType,
  ParsedFile,
  TagDefinition,
  TagType,
  TypeDeclaration,
} from '../syntax/tree';
import { NONE, namedType } from '../syntax/tree';
import { type Stretch, sortOutline } from './declarations';
import { DeferredNames, type ImportedNames } from './imported-names';
import { Names, type Redefinition } from './names';

/** Declarations that are made when asked for: the built-in definitions, or a type library. */
export interface SymbolSource {
  lookup(name: string): Declaration | undefined;
  lookupTag(name: string): TagDefinition | undefined;
}

export interface BuiltinSource extends SymbolSource {
  names(): Iterable<string>;
  /** How it writes a name that is given in any letter case. */
  spellingOf(name: string): string | undefined;
  files(): Iterable<string>;
}

export interface LibrarySource extends SymbolSource {
  /** The library's own name: `Lib` in `Lib.Type`. */
  readonly name: string;
  /** Its file's name, if it is a built-in one that has only part of the real one. */
  readonly partialFile: string | undefined;
  readonly typeNames: readonly string[];
  /** How it writes the name of a type that is given in any letter case. */
  spellingOf(name: string): string | undefined;
}

/** What MkTypLib's dialect changes. */
export interface ScopeRules {
  /** Whether this is the standard `BOOL`, and a library takes that for `VARIANT_BOOL`. */
  isAutomationBool(declaration: TypeDeclaration): boolean;
  /** Of several libraries that have a name, the first wins rather than the last. */
  readonly firstLibraryWins: boolean;
}

/**
 * The names of one program: its files' own first, then the built-in definitions that it imports, then its type
 * libraries. A name is visible throughout, so a base interface may be defined after its use.
 */
export class Scope {
  private readonly opened: LibrarySource[] = [];
  /** Each reads one library and adds it. They run, in order, when something first asks for the libraries. */
  readonly unopened: (() => void)[] = [];
  /** What `importlib` did not find. */
  readonly missingLibraries: string[] = [];
  /** How many stretches had been read when each file ended. */
  private readonly fileEnds = new Map<string, number>();
  private readonly files: ParsedFile[] = [];
  private readonly sorted = new Map<ParsedFile, readonly Stretch[]>();
  private stretches = 0;
  private readonly deferred: DeferredNames;
  private readonly names: Names<Declaration>;
  private readonly tags: Names<TagDefinition>;
  /** Both by the name in lower case. */
  private readonly spellings = new Map<string, string>();
  private parsedSpellings: Map<string, string[]> | undefined = undefined;

  constructor(
    readonly builtins: BuiltinSource,
    private readonly imported: ImportedNames,
    private readonly rules: ScopeRules,
  ) {
    this.deferred = new DeferredNames(imported);
    this.names = new Names('names', this.deferred, this.fileEnds);
    this.tags = new Names('tags', this.deferred, this.fileEnds);
  }

  /** Declares a file's names. It pauses at each import and library, so that what those bring takes its place among them. */
  *read(file: ParsedFile): Generator<Import | Library> {
    const { deferred } = file;
    const stretches = deferred ? undefined : this.stretchesOf(file);
    this.files.push(file);
    for (let i = 0; ; i++) {
      const order = this.stretches++;
      if (deferred) this.deferred.stretches.set(deferred.firstStretch + i, { file: deferred, order });
      this.names.declare(stretches ? stretches[i].names : NONE, order);
      this.tags.declare(stretches ? stretches[i].tags : NONE, order);
      const step = deferred ? deferred.steps[i] : stretches?.[i].end;
      if (!step) break;
      yield step;
    }
    this.fileEnds.set(file.path, this.stretches);
  }

  private stretchesOf(file: ParsedFile): readonly Stretch[] {
    const stretches = this.sorted.get(file) ?? sortOutline(file.outline);
    this.sorted.set(file, stretches);
    return stretches;
  }

  /** The file's uses of type names, but for any that are sure to be found. */
  doubtfulUses({ deferred, typeUses }: ParsedFile): readonly NamedType[] {
    return deferred ? this.deferred.doubtfulUses(deferred) : typeUses;
  }

  /** The names of a file that are defined twice, in any files. `check/` decides which of them are errors. */
  redefinitionsIn(file: ParsedFile): Redefinition[] {
    const repeated = new Map<unknown, readonly Redefinition['first'][]>();
    for (const { names, tags } of this.stretchesOf(file)) {
      for (const all of [
        ...this.names.contested(names).map(({ name }) => this.names.rivals(name)),
        ...this.tags.contested(tags).map(({ name }) => this.tags.rivals(name)),
      ])
        if (all) repeated.set(all[0], all);
    }
    return [...repeated.values()].flatMap((all) => all.slice(1).map((second, i) => ({ first: all[i], second })));
  }

  /** In rising order of precedence. */
  get libraries(): readonly LibrarySource[] {
    if (this.unopened.length > 0) this.openLibraries();
    return this.opened;
  }

  openLibraries(): void {
    for (const open of this.unopened.splice(0)) open();
  }

  addLibrary(library: LibrarySource): void {
    if (this.rules.firstLibraryWins) this.opened.unshift(library);
    else this.opened.push(library);
  }

  /** The declarations of the program's own files, without built-in and type library ones. It parses them all. */
  declared(): Iterable<Declaration> {
    const all = this.files.flatMap((file) => this.stretchesOf(file).flatMap(({ names }) => names));
    return new Set(all.map(({ name }) => this.names.get(name) as Declaration));
  }

  /** What `name` means at `from`, or at the end of the main file. */
  lookup(name: string, from?: Home): Declaration | undefined {
    const standard = from?.origin === 'builtin' ? this.builtins.lookup(name) : undefined;
    if (standard && standard.kind !== 'forward') return standard;
    const own = this.names.get(name, from);
    if (own && own.kind !== 'forward') return own;
    const builtin = this.builtins.lookup(name);
    // A file that says `interface Rect;` does not mean a standard typedef of that name.
    if (
      builtin &&
      builtin.kind !== 'forward' &&
      (!own || builtin.kind === 'interface' || builtin.kind === 'dispinterface')
    )
      return builtin;
    for (let i = this.libraries.length - 1; i >= 0; i--) {
      const found = this.libraries[i].lookup(name);
      if (found) return found;
    }
    return own ?? builtin;
  }

  /**
   * What `name` means in an expression. In a library a constant may share its name with a type, or with a constant of
   * another module or enum. Then the nearest one is meant: that of the same enum, of the same module, or of no module.
   */
  lookupValue(name: string, from?: Home, within?: EnumDefinition): Declaration | undefined {
    const found = this.lookup(name, from);
    const rivals = found && this.names.rivals(name);
    return (rivals && nearestValue(rivals, found.home.file, from, within)) ?? found;
  }

  /** Whether a type or an earlier constant of the same file has this constant's name. */
  isRepeated(declaration: Declaration): boolean {
    const rivals = this.names.rivals(declaration.name)?.filter((it) => it.home.file === declaration.home.file);
    const first = rivals?.find(isType) ?? rivals?.find(isValue);
    return first !== undefined && first !== declaration && !(first.kind === 'variable' && !first.value);
  }

  lookupTag(name: string, from?: Home): TagDefinition | undefined {
    let found = from?.origin === 'builtin' ? this.builtins.lookupTag(name) : undefined;
    found ??= this.tags.get(name, from) ?? this.builtins.lookupTag(name);
    for (let i = 0; !found && i < this.libraries.length; i++) found = this.libraries[i].lookupTag(name);
    return found;
  }

  findType(type: NamedType): TypeDeclaration | undefined {
    const wanted = type.library?.toLowerCase();
    const library = wanted === undefined ? undefined : this.libraryNamed(wanted);
    if (wanted !== undefined && !library && type.home.library?.name.toLowerCase() !== wanted) return undefined;
    const found = library ? library.lookup(type.name) : this.lookup(type.name, type.home);
    const meant =
      found && found.kind !== 'forward' && isType(found)
        ? found
        : (this.names.rivals(type.name)?.findLast(isType) ??
          (type.home.library && this.findInAnyCase(type, library)) ??
          (found?.kind === 'forward' ? found : undefined));
    const isBool = meant?.name === 'BOOL' && type.home.library && this.rules.isAutomationBool(meant);
    if (!isBool) return meant;
    const imported = this.libraries.findLast((it) => it.lookup('BOOL'))?.lookup('BOOL');
    return imported && isType(imported) ? imported : this.findType({ ...type, name: 'VARIANT_BOOL' });
  }

  private libraryNamed(lower: string): LibrarySource | undefined {
    return this.libraries.find((it) => it.name.toLowerCase() === lower);
  }

  /** Inside a library midl.exe ignores the letter case of type names, as type libraries do, and SDK files rely on it. */
  private findInAnyCase({ name, home }: NamedType, library: LibrarySource | undefined): TypeDeclaration | undefined {
    const inLibrary = (it: LibrarySource): Declaration | undefined => it.lookup(it.spellingOf(name) ?? name);
    let found = library && inLibrary(library);
    found ??= this.lookup(this.spellingOf(name), home);
    for (const other of this.libraries.toReversed()) found ??= inLibrary(other);
    return found && isType(found) ? found : undefined;
  }

  /** How the program's last type of this name is written. The imports are parsed for that only where several have it. */
  private spellingOf(name: string): string {
    const lower = name.toLowerCase();
    let spelling = this.spellings.get(lower);
    if (spelling !== undefined) return spelling;
    const isMatch = (it: Declaration | undefined): it is Declaration =>
      it !== undefined && it.kind !== 'forward' && isType(it) && it.name.toLowerCase() === lower;
    this.parsedSpellings ??= groupedByCase(this.names.parsedNames());
    const candidates = new Set([...(this.parsedSpellings.get(lower) ?? []), ...this.imported.atoms.spellings(name)]);
    let own = [...candidates].map((it) => this.names.get(it)).filter(isMatch);
    if (own.length > 1 || /[^\0-\x7f]/.test(name)) own = [...this.declared()].filter(isMatch);
    spelling = own.at(-1)?.name ?? this.builtins.spellingOf(name) ?? name;
    this.spellings.set(lower, spelling);
    return spelling;
  }

  /** Like `findType`, but fails on an unknown name. */
  declarationOf(type: NamedType): TypeDeclaration {
    return this.findType(type) ?? fail(frontEndMessages.unknownType, type.pos, { name: type.name });
  }

  /** Nothing for an incomplete type. As in midl.exe, `enum E` also finds `typedef enum {...} E`. */
  findDefinition(type: TagType): TagDefinition | undefined {
    const found = type.definition ?? this.lookupTag(type.name, type.home);
    if (found) return found;
    const alias = this.lookup(type.name, type.home);
    if (alias?.kind !== 'typedef' || alias.type.kind !== 'tag' || alias.type.keyword !== type.keyword) return undefined;
    return alias.type.definition;
  }

  /** Like `findDefinition`, but fails on an incomplete type. */
  definitionOf(type: TagType): TagDefinition {
    return (
      this.findDefinition(type) ??
      fail(frontEndMessages.incompleteType, type.pos, { name: `${type.keyword} ${type.name}` })
    );
  }

  /** Reads `(T) - x` as a cast where `T` is a type; likewise `+`, `*` and `&`. Looks at the top node only. */
  disambiguate(expr: BinaryExpr, from?: Home): Expr {
    const { operator, left, right, pos, end } = expr;
    if (operator !== '-' && operator !== '+' && operator !== '*' && operator !== '&') return expr;
    const recast = (last: Expr): Expr | undefined => {
      if (last.kind === 'binary') {
        const inner = recast(last.right);
        return inner && { ...last, right: inner };
      }
      if (last.kind === 'unary' || last.kind === 'cast') {
        const inner = recast(last.operand);
        return inner && { ...last, operand: inner };
      }
      if (last.kind !== 'paren' || last.operand.kind !== 'name') return undefined;
      const found = this.lookup(last.operand.name, from);
      if (found?.kind !== 'typedef') return undefined;
      const type = namedType({ ...found, pos: last.pos });
      return { kind: 'cast', type, operand: { kind: 'unary', operator, operand: right, pos, end }, pos: last.pos, end };
    };
    return recast(left) ?? expr;
  }
}

function nearestValue(
  rivals: readonly Declaration[],
  file: string,
  from?: Home,
  within?: EnumDefinition,
): Declaration | undefined {
  const values = rivals.filter((it) => it.home.file === file && isValue(it));
  return (
    values.find((it) => it.kind === 'enumerator' && it.parent === within) ??
    values.findLast((it) => it.home.container === from?.container) ??
    values.findLast((it) => it.home.container?.kind !== 'module') ??
    values.at(-1)
  );
}

function groupedByCase(names: Iterable<string>): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const group = groups.get(name.toLowerCase());
    if (group) group.push(name);
    else groups.set(name.toLowerCase(), [name]);
  }
  return groups;
}

function isValue({ kind }: Declaration): boolean {
  return kind === 'variable' || kind === 'enumerator';
}

function isType(declaration: Declaration): declaration is TypeDeclaration {
  return declaration.kind !== 'variable' && declaration.kind !== 'enumerator' && declaration.kind !== 'module';
}
