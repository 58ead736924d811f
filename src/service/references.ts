/** Every use of a name in the project, and the edits that rename it. */
import { BUILTIN_DIR } from '../builtins/builtins';
import { attempted } from '../diagnostics/diagnostic';
import { MODIFIERS } from '../lexer/modifiers';
import { latin1 } from '../source/code-pages';
import { baseName, collapse, isAcf, stemOf } from '../source/paths';
import { Analysis } from './analysis';
import { Occurrences } from './occurrences';
import {
  charsOf,
  filesNamedIn,
  foldersAround,
  isIdl,
  isWithin,
  MOST_FOLDERS,
  type Project,
  sourcesAround,
} from './project';
import { isSame, type NamedSymbol } from './symbols';
import type { Location } from './text';

export interface Reference extends Location {
  readonly isDeclaration: boolean;
}

export interface References {
  readonly found: readonly Reference[];
  /** Why changing just these would not rename it. */
  readonly obstacle: string | undefined;
}

/** A request that cannot be met, with the reason for the user. */
export class Refusal extends Error {}

/** `start` is the analysis that `symbol` comes from. With `newName`, a clash is an obstacle. */
export function referencesTo(project: Project, start: Analysis, symbol: NamedSymbol, newName?: string): References {
  const word = latin1(new TextEncoder().encode(symbol.name));
  const { paths, isWhole } =
    symbol.kind === 'param' ? { paths: [], isWhole: true } : sourcesAround(project, start.path);
  const found = new Map<string, Reference>();
  const searched = new Set<string>();
  let obstacle = isWhole ? undefined : `the project has more than ${MOST_FOLDERS} folders, so some uses may be missed`;
  const declaredIn = symbol.declaration && isIdl(symbol.declaration.path) ? [symbol.declaration.path] : [];
  for (const path of new Set([start.path, ...declaredIn, ...inputsWith(project, paths, word)])) {
    const analysis = path === start.path ? start : new Analysis(project.host, project.optionsFor(path), path);
    const { program } = analysis;
    for (const file of program?.files ?? []) {
      // An import is searched once, and again as an input, where its ACF is read too.
      if (!program || (file !== program.main && searched.has(file.path))) continue;
      searched.add(file.path);
      if (file !== program.main && !file.filesRead.some((it) => analysis.textOf(it)?.chars.includes(word))) continue;
      const occurrences = new Occurrences(analysis, program, file);
      const all = occurrences.all();
      const uses = all.filter((it) => it.symbols.some((other) => isSame(symbol, other)));
      for (const { text, offset, length, isDeclaration, symbols } of uses) {
        const path = collapse(text.file.path);
        found.set(`${path} ${offset}`, { path, range: text.rangeOf(offset, offset + length), isDeclaration });
        if (!symbols.every((other) => isSame(symbol, other)))
          obstacle ??= `a macro in ${baseName(path)} uses that name for other things too`;
      }
      if (occurrences.unspelt.some((other) => isSame(symbol, other)))
        obstacle ??= `${baseName(file.path)} uses it without spelling it out, as through ##`;
      const isGlobal = !/^(?:param|field|method|property|event|struct|union|enum)$/.test(symbol.kind);
      const isTaken =
        newName &&
        uses.length > 0 &&
        isGlobal &&
        (attempted(() => program.scope.lookup(newName))?.name === newName ||
          all.some((it) => it.symbols.some((other) => other.name === newName && other.kind === symbol.kind)));
      if (isTaken) obstacle ??= `'${newName}' already means something in ${baseName(file.path)}`;
    }
  }
  return { found: [...found.values()], obstacle };
}

/** The IDL files that have the word, or whose ACF, includes or imported headers do. */
function inputsWith({ host }: Project, paths: readonly string[], word: string): string[] {
  const inputs = paths.filter(isIdl).map((path) => {
    const chars = charsOf(host, path);
    return {
      path,
      hasWord: chars.includes(word),
      includes: filesNamedIn(chars, false),
      named: filesNamedIn(chars, true),
    };
  });
  const named = new Set(inputs.flatMap((it) => it.named));
  const included = new Set(inputs.flatMap((it) => it.includes));
  const nameOf = (path: string): string => baseName(path).toLowerCase();
  const parts = paths.filter((path) => isAcf(path) || (isIdl(path) ? included : named).has(nameOf(path)));
  const holding = new Set(parts.filter((path) => charsOf(host, path).includes(word)).map(nameOf));
  return inputs
    .filter(
      ({ path, hasWord, named }) =>
        hasWord || [...named, `${stemOf(nameOf(path))}.acf`].some((name) => holding.has(name)),
    )
    .map(({ path }) => path);
}

/** Throws a `Refusal` for what is declared outside the project. */
export function checkRenamable(project: Project, from: string, { name, declaration }: NamedSymbol): void {
  if (!declaration) throw new Refusal(`'${name}' is not spelt out in any source file.`);
  const { path } = declaration;
  if (path.startsWith(BUILTIN_DIR)) throw new Refusal(`'${name}' is built in.`);
  if (!project.openPaths().includes(path) && !foldersAround(project, from).some((folder) => isWithin(path, folder)))
    throw new Refusal(`'${name}' is declared outside the project, in ${path}.`);
}

const KEYWORDS =
  'void boolean byte char small wchar_t short int long hyper float double signed unsigned handle_t error_status_t __int8 __int16 __int32 ' +
  '__int64 __int3264 struct union enum typedef switch case default interface dispinterface coclass module library import importlib cpp_quote sizeof pipe';

/** The places to write `newName`. Throws a `Refusal` where that would break something. */
export function renameSites(
  project: Project,
  start: Analysis,
  symbol: NamedSymbol,
  newName: string,
): readonly Location[] {
  checkRenamable(project, start.path, symbol);
  if (!/^[A-Za-z_]\w*$/.test(newName) || KEYWORDS.split(' ').includes(newName) || MODIFIERS.has(newName))
    throw new Refusal(`'${newName}' cannot be a name.`);
  if (newName === symbol.name) return [];
  const { found, obstacle } = referencesTo(project, start, symbol, newName);
  if (obstacle) throw new Refusal(`'${symbol.name}' cannot be renamed: ${obstacle}.`);
  return found.filter(({ path }) => !path.startsWith(BUILTIN_DIR));
}
