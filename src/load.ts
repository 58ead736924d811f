/** Follows an input's imports and makes its `Program`. */

import { BUILTIN_DIR } from './builtins/builtins';
import { Diagnostics, fail, type WarningPragma } from './diagnostics/diagnostic';
import { frontEndMessages } from './diagnostics/messages/front-end';
import { typelibMessages } from './diagnostics/messages/typelib';
import type { FoundFile } from './file-finder';
import { limits } from './limits';
import { Acf } from './model/acf';
import { bindAcf } from './model/bind-acf';
import { BuiltinSymbols } from './model/builtins';
import { Constants } from './model/constants';
import { allStatements } from './model/interfaces';
import type { Program } from './model/program';
import { Scope } from './model/scope';
import { Types } from './model/types';
import { Uses } from './model/uses';
import type { CodePage, Session } from './session';
import { baseName, dirName, normalize, stemOf, withoutExtension } from './source/paths';
import { NO_POS, type Pos } from './source/positions';
import type { Import, ParsedAcf, ParsedFile } from './syntax/tree';
import { importLibrary } from './typelib/importlib';

/** The SDK's objidl.idl turns these warnings off for good, and builds with /WX rely on it. */
const OBJIDL_PRAGMA: WarningPragma = { action: 'disable', codes: [2007, 2209, 2298], pos: NO_POS };

/** Holds what was read even where there is no program, so that its diagnostics can be shown. */
export class Loader {
  readonly diagnostics = new Diagnostics();
  readonly filesRead = new Set<string>();
  /** The `import` that brought in each file. */
  readonly importedAt = new Map<string, Pos>();
  readonly warningPragmas: WarningPragma[] = [];
  private readonly builtins: BuiltinSymbols;
  private readonly scope: Scope;
  private readonly files: ParsedFile[] = [];
  private readonly seen = new Set<string>();
  private readonly importedHeaders = new Set<string>();
  /** False where a file is missing or could not be read to its end: any check would only report the effects. */
  complete = true;

  constructor(private readonly session: Session) {
    this.builtins = new BuiltinSymbols(session.builtins);
    this.scope = new Scope(this.builtins, session.importedNames, {
      isAutomationBool: ({ home }) =>
        session.options.mktyplib203 && session.builtinName(baseName(home.file)) !== undefined,
      firstLibraryWins: session.options.dialect === 'mktyplib',
    });
  }

  /** Nothing only where the input or its ACF cannot be had. Whatever else is wrong, the program has the sound parts. */
  load(path: string): Program | undefined {
    return this.diagnostics.attempt(() => this.loadProgram(path));
  }

  private loadProgram(path: string): Program {
    const { session, diagnostics, scope, files, filesRead } = this;
    const { options, sources } = session;
    const input = session.findInput(path);
    if (!input) fail(frontEndMessages.cannotOpenInput, NO_POS, { path, file: path });
    const codePage = session.codePageOf(input);
    const main = this.loadFile(input, codePage, 0);
    const acfFile = this.loadAcf(input, codePage);
    const acf = new Acf();
    const types = new Types(scope, acf, main.path);
    const constants = new Constants(scope, types, options);
    const program: Program = {
      options,
      sources,
      diagnostics,
      main,
      stem: stemOf(path),
      statements: allStatements(main.statements),
      files,
      importedHeaders: [...this.importedHeaders],
      filesRead,
      acfFile,
      acf,
      scope,
      standard: session.builtins,
      types,
      uses: new Uses({ acf, constants, options, scope, types }),
      constants,
      layout: constants.layout,
      headerOrders: new Map(),
    };
    if ([...this.builtins.files()].includes('objidlbase.idl')) this.warningPragmas.unshift(OBJIDL_PRAGMA);
    if (acfFile && this.complete) bindAcf(program, acfFile);
    return program;
  }

  private note(file: ParsedFile | ParsedAcf): void {
    for (const path of file.filesRead) if (!path.startsWith(BUILTIN_DIR)) this.filesRead.add(path);
    for (const item of file.diagnostics) this.diagnostics.add(item);
  }

  private loadFile(found: FoundFile, codePage: CodePage, depth: number): ParsedFile {
    const file = this.session.parse(found, codePage, depth > 0);
    this.seen.add(found.identity);
    this.note(file);
    // One such error says it all: the rest of a Windows Runtime project would only repeat it.
    const winRt = file.diagnostics.some((item) => item.message === frontEndMessages.winRtNotSupported);
    this.complete &&= file.complete;
    for (const item of winRt ? [] : this.scope.read(file)) {
      if (item.kind === 'library') this.attempt(() => this.loadAutomationTypes(item.pos, file, codePage, depth));
      else if (item.kind === 'import') this.attempt(() => this.loadImport(item, file, codePage, depth));
      else if (item.kind === 'importlib') this.noteLibrary(item, file, depth);
      else if (item.kind === 'include' && depth === 0) this.importedHeaders.add(normalize(item.path));
    }
    this.files.push(file);
    this.warningPragmas.push(...file.warningPragmas);
    return file;
  }

  private attempt(work: () => void): void {
    const done = this.diagnostics.attempt(() => {
      work();
      return true;
    });
    this.complete &&= done ?? false;
  }

  private loadImport(item: Import, importer: ParsedFile, codePage: CodePage, depth: number): void {
    const { session } = this;
    if (depth >= limits.includeDepth) {
      fail(frontEndMessages.limitExceeded, item.pos, { what: 'the depth of imports', limit: limits.includeDepth });
    }
    const found = session.findImport(item, importer.path);
    if (depth === 0) this.importedHeaders.add(this.headerFor(item, found));
    if (this.seen.has(found.identity)) return;
    this.importedAt.set(found.path, item.pos);
    const indexed = found.path.startsWith(BUILTIN_DIR) && baseName(found.path) in session.builtins.builtins.closures;
    if (indexed) this.builtins.import(baseName(found.path));
    else this.loadFile(found, codePage, depth + 1);
  }

  /**
   * A library imports oaidl.idl without saying so. An SDK's, which has ocidl.idl beside it, says nothing
   * that the built-in one does not, and is not worth reading. A project's own is.
   */
  private loadAutomationTypes(pos: Pos, importer: ParsedFile, codePage: CodePage, depth: number): void {
    const { session } = this;
    this.builtins.import('oaidl.idl');
    if (depth > 0 || session.options.dialect !== 'midl') return;
    const found = session.finder.find('oaidl.idl', session.searchPath([importer.path]), pos);
    if (!found || this.seen.has(found.identity) || session.finder.find('ocidl.idl', [dirName(found.path)], pos)) return;
    this.importedAt.set(found.path, pos);
    this.loadFile(found, codePage, depth + 1);
  }

  /** Many files get an `importlib` from an import and never use it, so that one waits for a name that nothing else has. */
  private noteLibrary(item: Import, importer: ParsedFile, depth: number): void {
    this.scope.unopened.push(() => this.attempt(() => this.loadLibrary(item, importer, depth)));
    if (depth === 0) this.scope.openLibraries();
  }

  private loadLibrary(item: Import, importer: ParsedFile, depth: number): void {
    const key = `importlib ${importer.path} ${item.path}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    const source = importLibrary(this.session, item, importer.path, this.filesRead, depth === 0);
    const { syntaxOnly, emit } = this.session.options;
    if (source) this.scope.addLibrary(source);
    else {
      this.scope.missingLibraries.push(item.path);
      // A header needs only the names that it uses, and an unknown one has its own error.
      if (depth === 0 && (syntaxOnly || emit.has('tlb'))) {
        const hint = 'name its folder with --library-dir, /I or in LIB';
        this.diagnostics.report(typelibMessages.importNotFound, item.pos, { path: item.path, hint });
      }
    }
  }

  /**
   * The letter case is one that works on any file system: that of the file, whose header will be named after it,
   * but lower case for a standard one, as MinGW has it. midl.exe leaves out the folder, since headers are generated
   * elsewhere than their sources lie; widl keeps it.
   */
  private headerFor({ path, pos }: Import, found: FoundFile): string {
    const { session } = this;
    const given = session.options.dialect === 'widl' ? normalize(path) : baseName(path);
    const name = found.path.split('/').slice(-given.split('/').length).join('/');
    const written = name.toLowerCase() === given.toLowerCase() ? name : given;
    const header = /\.h$/i.test(written) ? written : `${withoutExtension(written)}.h`;
    if (header === header.toLowerCase()) return header;
    const inSdk = ['oaidl.idl', 'wtypes.idl'].some((it) => session.finder.find(it, [dirName(found.path)], pos));
    return inSdk || session.builtinName(given) ? header.toLowerCase() : header;
  }

  private loadAcf(input: FoundFile, codePage: CodePage): ParsedAcf | undefined {
    const { session } = this;
    const named = session.options.acf;
    const dir = dirName(input.path);
    const found = named
      ? session.finder.find(named, ['', ...session.searchPath([input.path])], NO_POS)
      : session.finder.find(`${stemOf(input.path)}.acf`, dir ? [dir] : ['', ...session.options.includeDirs], NO_POS);
    if (named && !found) fail(frontEndMessages.cannotOpenInput, NO_POS, { path: named, file: named });
    if (!found) return undefined;
    const acf = session.parseAcf(found, codePage);
    this.note(acf);
    this.warningPragmas.push(...acf.warningPragmas);
    return acf;
  }
}
