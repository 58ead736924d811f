/** What the inputs of one run share: each file is found and read once, and each import parsed once. */
import { BUILTIN_DIR, type Builtins } from './builtins/builtins';
import { type Diagnostic, Diagnostics, fail } from './diagnostics/diagnostic';
import { frontEndMessages } from './diagnostics/messages/front-end';
import type { Extension } from './extension';
import { FileFinder, type FoundFile } from './file-finder';
import type { Host } from './host';
import { Atoms } from './lexer/atoms';
import { BuiltinStore } from './model/builtins';
import { ImportedNames } from './model/imported-names';
import type { Options } from './options';
import { predefinitions } from './preprocess/macros';
import { type Preprocessed, preprocess } from './preprocess/preprocessor';
import { codePageOfLcid, WESTERN } from './source/code-pages';
import { declaredCodePage, toUtf8 } from './source/decode';
import { baseName, dirName } from './source/paths';
import { NO_POS, type Pos } from './source/positions';
import { SourceFile, SourceMap } from './source/source-map';
import { type DeferredFile, defer, type KeptTokens } from './syntax/deferred';
import { type AcfContents, parseAcf } from './syntax/parse-acf';
import { parseStatements } from './syntax/parse-idl';
import { Parser } from './syntax/parser-state';
import type { Home, Import, ParsedAcf, ParsedFile, Statement } from './syntax/tree';

/** The code page for files that are not Unicode. Working it out costs a pass over the input, so it is asked late. */
export type CodePage = () => number;

/** Results by path. One that was decoded by a code page serves only inputs with the same code page. */
class FileCache<T> {
  private readonly entries = new Map<string, { value: T; codePage: number | undefined }>();

  has(path: string): boolean {
    return this.entries.has(path);
  }

  find(path: string, codePage: CodePage): T | undefined {
    const known = this.entries.get(path);
    return known && (known.codePage === undefined || known.codePage === codePage()) ? known.value : undefined;
  }

  get(path: string, codePage: CodePage, make: (codePage: CodePage) => T, keeps?: (value: T) => boolean): T {
    const known = this.find(path, codePage);
    if (known) return known;
    let used: number | undefined;
    const value = make(() => {
      used = codePage();
      return used;
    });
    if (!keeps || keeps(value)) this.entries.set(path, { value, codePage: used });
    return value;
  }
}

interface Parse {
  readonly parser: Parser | undefined;
  readonly deferred: DeferredFile | undefined;
  readonly complete: boolean;
  readonly filesRead: readonly string[];
  readonly diagnostics: Diagnostics;
}

/** Shared by all files. V8 keeps a getter in its old generation, where one with a closure would hold on to a whole tree. */
const ON_DEMAND: PropertyDescriptorMap = {
  statements: {
    get(this: { readonly deferred: DeferredFile }): ParsedFile['statements'] {
      return this.deferred.statements;
    },
  },
  outline: {
    get(this: { readonly deferred: DeferredFile }): ParsedFile['outline'] {
      return this.deferred.outline;
    },
  },
};

/** What takes about as long. */
const BYTES_SCANNED_PER_TOKEN_PARSED = 64;

/** The kernel has 4 GB at most. Past this, it keeps no more tokens. */
const MOST_KERNEL_BYTES = 2 ** 29;

/** What the preprocessor made of a file, which is the same for an input and for an import. */
interface Scan extends KeptTokens {
  readonly filesRead: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
  readonly isKept: boolean;
}

export class Session {
  readonly sources = new SourceMap();
  readonly finder: FileFinder;
  readonly builtins: BuiltinStore;
  readonly atoms = new Atoms();
  readonly importedNames = new ImportedNames(this.atoms);
  /** Whether an import's declarations are parsed only when used. Tests turn it off, to show that nothing else changes. */
  defersImports = true;
  /** Is told of work that is about to be done, as a number of tokens to parse, so that a command can tune its engine. */
  onWork: ((tokens: number) => void) | undefined;
  /** How many more tokens of inputs to keep, for later inputs that import them. */
  roomForInputs = 0;
  private readonly scans = new FileCache<Scan>();
  private readonly included = new FileCache<SourceFile>();
  private readonly parsed = new FileCache<ParsedFile>();
  /** By the position of the `import`. */
  private readonly imports = new Map<Pos, FoundFile>();
  private readonly predefined: SourceFile | undefined;

  constructor(
    host: Host,
    readonly options: Options,
    builtins: Builtins,
    readonly extension?: Extension<Session>,
  ) {
    this.finder = new FileFinder(host);
    this.builtins = new BuiltinStore(builtins, this.atoms, this.sources, options.target);
    const macros = new SourceFile('<command line>', new TextEncoder().encode(predefinitions(options)));
    this.predefined = options.preprocess ? macros : undefined;
  }

  /** Has an input read anew, while its imports stay. False where it has also been imported or included. */
  forget(path: string): boolean {
    this.finder.forget(path);
    return !this.parsed.has(path) && !this.included.has(path);
  }

  /** Where to look for a file that is named in the files `from`, innermost first. */
  searchPath(from: readonly string[]): string[] {
    const near = from.filter((path) => !path.startsWith(BUILTIN_DIR)).map(dirName);
    return [...near, ...(this.options.searchCurrentDir ? [''] : []), ...this.options.includeDirs];
  }

  /** The name under which `name` is built in, if it is. */
  builtinName(name: string): string | undefined {
    const lower = name.toLowerCase();
    return Object.hasOwn(this.builtins.builtins.files, lower) ? lower : undefined;
  }

  findInput(path: string): FoundFile | undefined {
    return this.finder.find(path, this.searchPath([]).concat(''), NO_POS);
  }

  /** A source file on the search path, or else a built-in one. */
  findSource(name: string, from: readonly string[], pos: Pos): FoundFile {
    const dirs = this.searchPath(from);
    // A path on a drive of the author's machine, mostly into an SDK, still leads to a file of that name here.
    const local = /^[A-Za-z]:[\\/]/.test(name) ? baseName(name) : name;
    let found = this.finder.find(name, dirs, pos);
    if (local !== name) found ??= this.finder.find(local, dirs, pos);
    if (found) return found;
    const builtin = this.builtinName(local);
    if (!builtin) {
      const standIn = this.extension?.standIn(this, name);
      if (standIn) return standIn;
      const hint =
        "it is not built in; name its folder with /I or in INCLUDE (for the Windows SDK, both 'um' and 'shared')";
      return fail(frontEndMessages.fileNotFound, pos, { path: name, hint });
    }
    const path = `${BUILTIN_DIR}/${builtin}`;
    const { files } = this.builtins.builtins;
    return {
      path,
      identity: path,
      get bytes(): Uint8Array {
        return new TextEncoder().encode(files[builtin]);
      },
    };
  }

  findImport({ path, pos }: Import, importer: string): FoundFile {
    const found =
      this.imports.get(pos) ??
      this.findSource(path, [this.sources.readingAt(pos)?.file.path ?? importer, importer], pos);
    if (pos > 0) this.imports.set(pos, found);
    return found;
  }

  codePageOf(input: FoundFile): CodePage {
    const { codePage, lcid } = this.options;
    let known = codePage;
    return () => {
      known ??= declaredCodePage(input.bytes) ?? (lcid === undefined ? WESTERN : codePageOfLcid(lcid));
      return known;
    };
  }

  /**
   * Only an import's tree is kept. Most inputs are never imported, and keeping them all costs more than parsing some twice.
   * Nor can an import's tree serve an input: a skimmed one has no `cpp_quote`. The tokens of either serve the other.
   */
  parse(file: FoundFile, codePage: CodePage, isImport: boolean): ParsedFile {
    if (!isImport) return this.parseIdl(file, codePage, false);
    return this.parsed.get(file.path, codePage, (asked) => this.parseIdl(file, asked, true));
  }

  private parseIdl(file: FoundFile, codePage: CodePage, isImport: boolean): ParsedFile {
    const statements: Statement[] = [];
    // The skimmer does not know MkTypLib's words.
    const mayDefer = isImport && this.defersImports && !this.options.mktyplib203;
    const { parser, deferred, complete, filesRead, diagnostics } = this.run(
      file,
      codePage,
      (p) => parseStatements(p, statements),
      mayDefer,
    );
    const parsed: ParsedFile = {
      path: file.path,
      statements,
      outline: parser?.outline ?? [],
      deferred,
      typeUses: [...(parser?.typeUses.values() ?? [])],
      skippedNames: parser?.skippedNames ?? new Set(),
      complete,
      warningPragmas: (deferred?.parser ?? parser)?.warningPragmas ?? [],
      filesRead,
      diagnostics: diagnostics.all,
    };
    return deferred ? Object.defineProperties(parsed, ON_DEMAND) : parsed;
  }

  parseAcf(file: FoundFile, codePage: CodePage): ParsedAcf {
    const contents: AcfContents = { interfaces: [], typedefs: [], prologue: [] };
    const { parser, filesRead, diagnostics } = this.run(file, codePage, (p) => parseAcf(p, contents));
    const warningPragmas = parser?.warningPragmas ?? [];
    return { path: file.path, ...contents, warningPragmas, filesRead, diagnostics: diagnostics.all };
  }

  /** The tokens last until the next file is read. */
  preprocess(file: FoundFile, codePage: CodePage, diagnostics: Diagnostics, filesRead: string[] = []): Preprocessed {
    const { atoms, sources, predefined } = this;
    const include = (name: string, includers: readonly string[], pos: Pos): SourceFile => {
      const found = this.findSource(name, includers, pos);
      filesRead.push(found.path);
      return this.included.get(found.path, codePage, (asked) => this.decode(found, asked, pos));
    };
    return preprocess(this.decode(file, codePage, NO_POS), { atoms, sources, diagnostics, predefined, include });
  }

  private run(file: FoundFile, codePage: CodePage, parse: (parser: Parser) => void, mayDefer = false): Parse {
    const { atoms } = this;
    const diagnostics = new Diagnostics();
    const filesRead = [file.path];
    const origin = file.path.startsWith(BUILTIN_DIR) ? 'builtin' : 'source';
    const home: Home = { file: file.path, origin, container: undefined, library: undefined };
    let parser: Parser | undefined;
    let deferred: DeferredFile | undefined;
    const complete = diagnostics.attempt(() => {
      const make = (asked: CodePage): Scan => this.scan(file, asked, diagnostics, filesRead, mayDefer);
      const scan = this.scans.get(file.path, codePage, make, ({ isKept }) => isKept);
      if (scan.filesRead !== filesRead) {
        for (const path of scan.filesRead.slice(1)) filesRead.push(path);
        for (const item of scan.diagnostics) diagnostics.add(item);
      }
      deferred = mayDefer && scan.isKept ? defer(scan, atoms, home) : undefined;
      if (deferred) return true;
      const { list, pragmas } = scan;
      const tokens = atoms.kernel.integers(list);
      this.onWork?.(tokens.length / 2);
      parser = new Parser({ tokens, pragmas }, atoms, diagnostics, home, this.options.mktyplib203);
      parser.parseForeign = this.extension?.parseStatement;
      parse(parser);
      return !diagnostics.isMuted;
    });
    return { parser, deferred, complete: complete ?? false, filesRead, diagnostics };
  }

  private scan(
    file: FoundFile,
    codePage: CodePage,
    diagnostics: Diagnostics,
    filesRead: string[],
    isForDeferring: boolean,
  ): Scan {
    const { kernel } = this.atoms;
    const { tokens, pragmas } = this.preprocess(file, codePage, diagnostics, filesRead);
    const count = tokens.length / 2;
    const isKept =
      (isForDeferring || count <= this.roomForInputs) &&
      !diagnostics.isMuted &&
      kernel.bytes.length <= MOST_KERNEL_BYTES;
    if (isKept && !isForDeferring) this.roomForInputs -= count;
    const list = isKept ? kernel.exports.keepOutput() : kernel.exports.output();
    return { list, pragmas, filesRead, diagnostics: [...diagnostics.all], isKept };
  }

  private decode({ path, bytes }: FoundFile, codePage: CodePage, pos: Pos): SourceFile {
    this.onWork?.(bytes.length / BYTES_SCANNED_PER_TOKEN_PARSED);
    const file = new SourceFile(path, toUtf8(bytes, codePage));
    if (file.bytes.subarray(0, 512).includes(0)) fail(frontEndMessages.notText, pos, { path, file: path });
    return file;
  }
}
