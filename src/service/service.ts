/** What an editor asks, answered for the language server and the playground alike. */
import { attempted } from '../diagnostics/diagnostic';
import type { Report } from '../diagnostics/reports';
import { formatFile } from '../format/format';
import { baseName, dirName, isAcf, stemOf } from '../source/paths';
import { NO_POS } from '../source/positions';
import { Analysis, locationOf } from './analysis';
import { attributeNote } from './attribute-notes';
import { type Completion, completionsAt } from './completion';
import { contextAt } from './context';
import type { Description } from './describe';
import { type Fix, fixesFor, newUuidAt } from './fixes';
import { type Occurrence, Occurrences } from './occurrences';
import { type OutlineItem, outlineOf } from './outline';
import { type Problem, problemsIn } from './problems';
import { charsOf, filesNamedIn, isIdl, type Project, relativePath, sourcesAround } from './project';
import { checkRenamable, type Reference, Refusal, referencesTo, renameSites } from './references';
import type { NamedSymbol, SymbolKind } from './symbols';
import { comparePositions, type Location, type Position, type Range, type Text } from './text';

export interface ProjectSymbol extends Location {
  readonly name: string;
  readonly kind: SymbolKind;
  readonly container: string | undefined;
}

/** One document, as it was when last asked about. */
interface View {
  readonly path: string;
  readonly analysis: Analysis;
  /** How many texts of the document its session has read before. */
  readonly age: number;
  reports?: readonly Report[];
  isThorough?: boolean;
  occurrences?: Occurrences | undefined;
}

const MOST_SYMBOLS = 1000;
/** A session keeps every text that it has read, so it is dropped after so many. */
const MOST_EDITS = 50;

export class Service {
  /** An analysis takes tens of megabytes, and is quick to make again. */
  private last: View | undefined;
  /** For a file that does not compile alone, the one that includes it. */
  private readonly includers = new Map<string, string | undefined>();
  private readonly outlines = new Map<string, { readonly hash: number; readonly symbols: ProjectSymbol[] }>();

  constructor(private readonly project: Project) {}

  /** Call it when any file or setting has changed. Typing leaves a file's imports as they are, and which file includes it. */
  changed(typedIn?: string): void {
    const { last, project } = this;
    const isSameInput = last && last.path === typedIn && last.analysis.path === typedIn && last.age < MOST_EDITS;
    const session = isSameInput && last.analysis.session.forget(last.path) ? last.analysis.session : undefined;
    this.last = last &&
      session && {
        path: last.path,
        age: last.age + 1,
        analysis: new Analysis(project.host, session.options, last.path, session),
      };
    for (const path of this.includers.keys()) if (path !== typedIn) this.includers.delete(path);
  }

  private view(path: string): View {
    if (this.last?.path === path) return this.last;
    const { host } = this.project;
    const input =
      (isAcf(path)
        ? this.siblings(path).find((it) => stemOf(it).toLowerCase() === stemOf(path).toLowerCase())
        : this.includers.get(path)) ?? path;
    this.last = { path, age: 0, analysis: new Analysis(host, this.project.optionsFor(input), input) };
    return this.last;
  }

  private siblings(path: string): string[] {
    const dir = dirName(path);
    return (this.project.host.readDirectory?.(dir) ?? [])
      .filter(isIdl)
      .map((name) => `${dir.replace(/\/$/, '')}/${name}`);
  }

  problems(path: string, isThorough = true): Problem[] {
    const view = this.view(path);
    const { analysis } = view;
    const isInput = analysis.path === path;
    if (!view.reports || (isThorough && !view.isThorough)) {
      view.reports = isAcf(path) && isInput ? analysis.acfReports() : analysis.reports(isThorough);
      view.isThorough = isThorough;
    }
    if (isInput && !isAcf(path) && !this.includers.has(path) && view.reports.some((it) => it.severity === 'error')) {
      const name = baseName(path).toLowerCase();
      const includer = this.siblings(path).find(
        (it) => it !== path && filesNamedIn(charsOf(this.project.host, it), false).includes(name),
      );
      const isRead =
        includer &&
        new Analysis(this.project.host, this.project.optionsFor(includer), includer).program?.filesRead.has(path);
      this.includers.set(path, isRead ? includer : undefined);
      if (isRead) {
        this.last = undefined;
        return this.problems(path, isThorough);
      }
    }
    return problemsIn(path, view.reports, isInput);
  }

  /** Each path that was looked at for the document, whether or not a file is there. */
  dependencies(path: string): string[] {
    return this.view(path).analysis.session.finder.asked();
  }

  private text(path: string): Text | undefined {
    return this.view(path).analysis.textOf(path);
  }

  private occurrences(path: string): Occurrences | undefined {
    const view = this.view(path);
    const { program } = view.analysis;
    view.occurrences ??= program && new Occurrences(view.analysis, program, program.main);
    return view.occurrences;
  }

  private at(path: string, position: Position): { symbol: NamedSymbol; range: Range } | undefined {
    const occurrences = this.occurrences(path);
    const text = this.text(path);
    const found = text && occurrences?.at(text, text.offsetOf(position));
    return found?.symbols[0] && { symbol: found.symbols[0], range: rangeOf(found) };
  }

  /** Of the name at the cursor, or the file that is named there. */
  definition(path: string, position: Position): Location | undefined {
    const symbol = this.at(path, position)?.symbol;
    const elsewhere = symbol?.isForward
      ? this.symbols(symbol.name, path).find((it) => it.name === symbol.name && it.kind === symbol.kind)
      : undefined;
    if (symbol) return elsewhere ?? symbol.declaration;
    const text = this.text(path);
    const offset = text?.offsetOf(position) ?? 0;
    const token = text?.tokens[text.indexAt(offset)];
    const name = token && /["<]([^"<>]+)[">]$/.exec(text.textOf(token));
    const context = name && contextAt(text, token.offset + token.text.length - 1, false);
    if (
      !name ||
      context?.kind !== 'file' ||
      context.statement === 'importlib' ||
      offset > token.offset + token.text.length
    )
      return undefined;
    const found = attempted(() => this.view(path).analysis.session.findSource(name[1], [path], NO_POS));
    return found && { path: found.path, range: text.rangeOf(0, 0) };
  }

  /** Each name in the file whose declaration is elsewhere in it. */
  links(path: string): { readonly range: Range; readonly target: Range }[] {
    return (this.occurrences(path)?.all() ?? []).flatMap((it) => {
      const target = it.isDeclaration || it.text.file.path !== path ? undefined : it.symbols[0]?.declaration;
      return target?.path === path ? { range: rangeOf(it), target: target.range } : [];
    });
  }

  hover(path: string, position: Position): (Description & { readonly range: Range }) | undefined {
    const found = this.at(path, position);
    if (found) return { ...found.symbol.describe(), range: found.range };
    const text = this.text(path);
    const offset = text?.offsetOf(position) ?? 0;
    const token = text?.tokens[text.indexAt(offset)];
    if (!text || token?.kind !== 'word' || offset > token.offset + token.text.length) return undefined;
    const context = contextAt(text, token.offset + 1, isAcf(path));
    if (context.kind !== 'attribute') return undefined;
    const runtime = context.namespace === undefined ? undefined : this.view(path).analysis.runtime;
    const comment = runtime?.attributes().find(({ name }) => name === token.text)?.meaning ?? attributeNote(token.text);
    return comment
      ? {
          code: `[${token.text}]`,
          facts: [],
          comment,
          range: locationOf({ text, offset: token.offset }, token.text).range,
        }
      : undefined;
  }

  completions(path: string, position: Position): Completion[] {
    const text = this.text(path);
    return text ? completionsAt(this.view(path).analysis, text, text.offsetOf(position)) : [];
  }

  references(path: string, position: Position): readonly Reference[] {
    const found = this.at(path, position);
    return found ? referencesTo(this.project, this.view(path).analysis, found.symbol).found : [];
  }

  /** The name that would be renamed. Throws a `Refusal` where it cannot be. */
  prepareRename(path: string, position: Position): Range | undefined {
    const found = this.at(path, position);
    if (found) checkRenamable(this.project, path, found.symbol);
    return found?.range;
  }

  rename(path: string, position: Position, newName: string): readonly Location[] {
    const found = this.at(path, position);
    if (!found) throw new Refusal('There is no name here.');
    return renameSites(this.project, this.view(path).analysis, found.symbol, newName);
  }

  fixes(path: string, range: Range): Fix[] {
    const touched = this.problems(path, false).filter(
      (it) => comparePositions(it.range.start, range.end) <= 0 && comparePositions(range.start, it.range.end) <= 0,
    );
    const text = this.text(path);
    if (!text) return [];
    const fixes = touched.flatMap((problem) => fixesFor(text, problem, (name) => this.importsFor(path, name)));
    const fresh = newUuidAt(text, range.start);
    return fresh && !fixes.some((it) => it.title === fresh.title) ? [...fixes, fresh] : fixes;
  }

  private importsFor(path: string, name: string): string[] {
    // The editor also searches the project's folder, which a build may not.
    const dirs = [
      dirName(path),
      ...this.project.optionsFor(path).includeDirs.filter((it) => !this.project.folders().includes(it)),
    ];
    return this.symbols(name, path)
      .filter(
        (it) =>
          it.name === name &&
          it.path !== path &&
          !/^(?:method|field|property|event|constructor|library)$/.test(it.kind),
      )
      .map((it) => dirs.map((dir) => relativePath(dir, it.path)).sort((a, b) => a.length - b.length)[0])
      .filter((file) => !/["\\\p{Cc}]/u.test(file));
  }

  outline(path: string): OutlineItem[] {
    return outlineOf(this.view(path).analysis, path);
  }

  /** Those of the project whose name has the letters of `query` in order, the closest first. */
  symbols(query: string, near?: string): ProjectSymbol[] {
    const wanted = query.toLowerCase();
    const paths = new Set(sourcesAround(this.project, near).paths.filter(isIdl));
    for (const path of this.outlines.keys()) if (!paths.has(path)) this.outlines.delete(path);
    const ranked = [...paths]
      .flatMap((path) => this.symbolsIn(path))
      .map((symbol) => ({ symbol, rank: rankOf(symbol.name.toLowerCase(), wanted) }));
    return ranked
      .filter(({ rank }) => rank >= 0)
      .sort((a, b) => a.rank - b.rank)
      .slice(0, MOST_SYMBOLS)
      .map(({ symbol }) => symbol);
  }

  private symbolsIn(path: string): ProjectSymbol[] {
    const { host } = this.project;
    const hash = hashOf(charsOf(host, path));
    const known = this.outlines.get(path);
    if (known?.hash === hash) return known.symbols;
    const flatten = (items: readonly OutlineItem[], container?: string): ProjectSymbol[] =>
      items.flatMap(({ name, kind, selectionRange, children }) => [
        { name, kind, container, path, range: selectionRange },
        ...flatten(children, name),
      ]);
    const symbols = flatten(outlineOf(new Analysis(host, this.project.optionsFor(path), path), path));
    this.outlines.set(path, { hash, symbols });
    return symbols;
  }

  /** The whole new text. Fails, as `midlc format` does, where that is not safe. */
  format(path: string): string | undefined {
    const { analysis } = this.view(path);
    const file = analysis.find(path);
    const bytes = file && formatFile(analysis.session, file);
    return bytes && bytes !== file.bytes ? new TextDecoder().decode(bytes) : undefined;
  }
}

function rangeOf({ text, offset, length }: Occurrence): Range {
  return text.rangeOf(offset, offset + length);
}

/** Lower is closer, and below zero is no match. */
function rankOf(name: string, query: string): number {
  if (name.includes(query)) return name === query ? 0 : name.startsWith(query) ? 1 : 2;
  let at = 0;
  for (const letter of query) {
    at = name.indexOf(letter, at) + 1;
    if (at === 0) return -1;
  }
  return 3;
}

function hashOf(chars: string): number {
  let hash = chars.length;
  for (let i = 0; i < chars.length; i++) hash = (Math.imul(hash, 31) + chars.charCodeAt(i)) | 0;
  return hash;
}
