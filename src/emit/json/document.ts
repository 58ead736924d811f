/** The back end: the input's declarations, then every imported one that they reach. */
import { asyncInterface } from '../../model/async';
import { guidOf } from '../../model/attributes';
import { isSelfAlias } from '../../model/declarations';
import { allStatements } from '../../model/interfaces';
import type { Program } from '../../model/program';
import { pointerSize } from '../../options';
import { baseName, collapse, dirName, isAbsolute } from '../../source/paths';
import type { Pos } from '../../source/positions';
import type { Home, ParsedFile, Statement } from '../../syntax/tree';
import { Comments, type Separator } from './comments';
import { DeclarationWriter, type Declared } from './declarations';
import { type Document, type Json, TypeWriter } from './types';

/** Raised only when a field goes or changes its meaning. */
const FORMAT_VERSION = 1;

/** `more` gives the fields that an extension adds. */
export function emitJson(program: Program, more?: (document: Document) => Json): string {
  const document = new JsonDocument(program);
  return `${JSON.stringify({ ...document.build(), ...more?.(document) }, undefined, 2)}\n`;
}

class JsonDocument implements Document {
  /** In the order of the output. It grows while it is being written. */
  private readonly ids = new Map<Declared, string>();
  private readonly uses = new Map<string, number>();
  /** Where the statement of a typedef, or of the body in one, starts: its comment is there. */
  private readonly statementStarts = new Map<Declared, Pos>();
  private readonly comments: Comments;
  private readonly types: TypeWriter;
  private readonly declarations: DeclarationWriter;

  constructor(private readonly program: Program) {
    this.comments = new Comments(program.sources);
    this.types = new TypeWriter(program, this);
    this.declarations = new DeclarationWriter(program, this, this.types);
    for (const file of program.files) this.noteTypedefs(file);
  }

  build(): Json {
    const { main, options, statements, diagnostics } = this.program;
    for (const declaration of this.ownDeclarations()) this.idOf(declaration);
    const declarations: (Json | undefined)[] = [];
    for (const [declaration, id] of this.ids)
      declarations.push(diagnostics.attempt(() => this.declaration(declaration, id)));
    return {
      formatVersion: FORMAT_VERSION,
      file: baseName(main.path),
      target: options.target,
      pointerSize: pointerSize(options.target),
      imports: statements.flatMap((it) => (it.kind === 'import' ? it.path : [])),
      guids: statements.flatMap((it) => (it.kind === 'declareGuid' ? { name: it.name, guid: it.guid } : [])),
      declarations,
    };
  }

  idOf(declaration: Declared): string {
    let id = this.ids.get(declaration);
    if (id === undefined) {
      const { kind, name } = declaration;
      const isTag = 'anonymous' in declaration;
      const wanted = isTag ? `${kind} ${nameOf(declaration) ?? name}` : kind === 'library' ? `library ${name}` : name;
      const count = (this.uses.get(wanted) ?? 0) + 1;
      this.uses.set(wanted, count);
      id = count === 1 ? wanted : `${wanted}#${count}`;
      this.ids.set(declaration, id);
    }
    return id;
  }

  origin(pos: Pos, home: Home, separator: Separator, statementStart = pos): Json {
    const location = home.origin === 'source' ? this.program.sources.locate(pos) : undefined;
    if (!location) return {};
    const doc =
      this.comments.of(statementStart, separator) ??
      (statementStart === pos ? undefined : this.comments.of(pos, separator));
    return { doc, place: { file: this.fileName(location.path), line: location.line, column: location.column } };
  }

  /** From the input's folder if it lies in there, so that the output is the same wherever the tree is. */
  private fileName(path: string): string {
    const folder = collapse(dirName(this.program.main.path));
    const prefix = folder === '' || folder.endsWith('/') ? folder : `${folder}/`;
    const rest = collapse(path).startsWith(prefix) ? collapse(path).slice(prefix.length) : undefined;
    return rest === undefined || isAbsolute(rest) || rest.startsWith('../') ? baseName(path) : rest;
  }

  private noteTypedefs(file: ParsedFile): void {
    for (const statement of allStatements(file.statements)) {
      if (statement.kind !== 'typedefs') continue;
      const { specifier, declarators, pos } = statement;
      for (const typedef of declarators) this.statementStarts.set(typedef, pos);
      if (specifier.kind === 'tag' && specifier.definition) this.statementStarts.set(specifier.definition, pos);
    }
  }

  /** A forward declaration counts only where nothing defines it. */
  private ownDeclarations(): Declared[] {
    const { main, statements, scope } = this.program;
    const isFree = (it: Statement): it is Extract<Statement, Declared> => it.kind === 'method' && !it.home.container;
    const named = main.outline.flatMap((item): Declared | Declared[] => {
      if (!('name' in item) || item.kind === 'enumerator') return [];
      if (item.kind === 'interface') return [item, asyncInterface(item) ?? []].flat();
      if (item.kind === 'typedef' && isSelfAlias(item)) return [];
      if (item.kind !== 'forward') return item;
      const found = scope.lookup(item.name, item.home);
      return found?.kind === 'forward' ? found : [];
    });
    return [...named, ...statements.filter(isFree)];
  }

  private declaration(declaration: Declared, id: string): Json {
    const { kind, pos, home } = declaration;
    const isOwn = home.origin === 'source' && home.file === this.program.main.path;
    const isPointer = declaration.kind === 'typedef' && declaration.type.kind === 'pointer';
    return {
      kind: kind === 'method' ? 'function' : kind === 'variable' && declaration.value ? 'constant' : kind,
      id,
      name: nameOf(declaration),
      importedFrom: isOwn ? undefined : home.origin === 'source' ? this.fileName(home.file) : baseName(home.file),
      container: isOwn && home.container && kind !== 'method' ? this.idOf(home.container) : undefined,
      library: home.library?.name,
      guid: isPointer ? undefined : guidOf(declaration),
      ...this.declarations.body(declaration),
      attributes: this.types.attributes(this.program.acf.attrs(declaration), home),
      ...this.origin(pos, home, ';', this.statementStarts.get(declaration)),
    };
  }
}

/** A type without a tag goes by its typedef's name. */
function nameOf(declaration: Declared): string | undefined {
  return 'anonymous' in declaration && declaration.anonymous ? declaration.typedefName : declaration.name;
}
