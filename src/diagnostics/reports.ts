/** Diagnostics as plain data: warning control applied, and positions turned into places. */
import { limits } from '../limits';
import { defaultOptions, type Options } from '../options';
import { NO_POS, type Pos } from '../source/positions';
import { lastAtMost, SourceMap } from '../source/source-map';
import { type Diagnostic, diagnostic, textOf, type WarningPragma } from './diagnostic';
import { frontEndMessages } from './messages/front-end';

/** `line` and `column` count from 1. A problem with a whole file has neither, and one with the command has no file. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** Of the token or the expression at that column, as far as it lies on the line. */
  readonly length?: number;
  /** Left out for a line of more than 4096 bytes. */
  readonly sourceLine?: string;
}

export interface Note extends Place {
  readonly kind: 'related' | 'macro' | 'include' | 'import';
  readonly message: string;
}

export interface Report extends Place {
  readonly severity: 'error' | 'warning';
  /** As in `MIDL2025`. */
  readonly code: number;
  readonly message: string;
  /** A likely fix. */
  readonly hint?: string;
  /** A related place, then the macros, includes and imports that led here. */
  readonly notes: readonly Note[];
}

export interface ReportContext {
  readonly options: Options;
  readonly sources: SourceMap;
  readonly importedAt: ReadonlyMap<string, Pos>;
  readonly warningPragmas: readonly WarningPragma[];
  /** In the order in which one input leads to them. Positions have that of the whole run, which other inputs affect. */
  readonly filesRead?: Iterable<string>;
}

/** The numbers below are midl.exe's. */
export const FIRST_OWN_CODE = 7000;
/** Of a longer chain, only the two ends show. */
const LONGEST_CHAIN = 12;
const LONGEST_TEXT = 1000;

/** In the order of the source, whichever stage found them. */
export function toReports(diagnostics: readonly Diagnostic[], context: ReportContext): Report[] {
  if (diagnostics.length === 0) return [];
  const shown = diagnostics.filter(visibility(context));
  const errors = shown.filter((item) => item.message.level === 'error');
  const warnings = shown.filter((item) => item.message.level !== 'error');
  const kept = [...errors.slice(0, limits.errors), ...warnings.slice(0, limits.warnings)];
  if (kept.length > 1) kept.sort(inSourceOrder(context));
  if (errors.length > limits.errors) kept.push(diagnostic(frontEndMessages.tooManyErrors, errors[limits.errors].pos));
  return kept.map((item) => toReport(item, context));
}

/** Built-in files come after all others, and what has no place comes last. */
function inSourceOrder({ sources, filesRead }: ReportContext): (a: Diagnostic, b: Diagnostic) => number {
  const ranks = new Map(Array.from(filesRead ?? [], (path, rank) => [path, rank]));
  const fileOf = (pos: Pos): string => sources.outermostReading(pos)?.file.path ?? '';
  return ({ pos: a }, { pos: b }) => {
    if (a === NO_POS || b === NO_POS) return Number(a === NO_POS) - Number(b === NO_POS);
    const [first, second] = filesRead ? [fileOf(a), fileOf(b)] : [];
    if (first === undefined || second === undefined || first === second) return sources.compare(a, b);
    return (ranks.get(first) ?? ranks.size) - (ranks.get(second) ?? ranks.size) || (first < second ? -1 : 1);
  };
}

function toReport(item: Diagnostic, context: ReportContext): Report {
  const { message, pos, end, file, hint, related } = item;
  const { options, sources } = context;
  const notes: Note[] = related ? [{ kind: 'related', message: related.text, ...placeOf(sources, related.pos) }] : [];
  return {
    severity: message.level === 'error' || options.warningsAreErrors ? 'error' : 'warning',
    code: message.code,
    message: clip(textOf(item)),
    ...(pos === NO_POS && file !== undefined ? { file } : placeOf(sources, pos, end)),
    ...(hint === undefined ? {} : { hint: clip(hint) }),
    notes: [...notes, ...chainOf(pos, context)],
  };
}

/** For diagnostics that have no place in a source file. */
export function placelessReports(
  diagnostics: readonly Diagnostic[],
  warningLevel = defaultOptions.warningLevel,
): Report[] {
  if (diagnostics.length === 0) return [];
  const options = { ...defaultOptions, warningLevel };
  return toReports(diagnostics, { options, sources: new SourceMap(), importedAt: new Map(), warningPragmas: [] });
}

function clip(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT / 2)}...${text.slice(-LONGEST_TEXT / 2)}` : text;
}

/** Applies /W and `midl_pragma warning`. A pragma of another file of the program counts as earlier. */
function visibility({ options, sources, warningPragmas }: ReportContext): (item: Diagnostic) => boolean {
  /** For each message number, the pragmas of each file in their order. */
  const byCode = new Map<number, Map<unknown, WarningPragma[]>>();
  for (const pragma of warningPragmas) {
    const root = sources.outermostReading(pragma.pos);
    for (const code of pragma.codes) {
      const files = byCode.get(code) ?? new Map<unknown, WarningPragma[]>();
      const pragmas = files.get(root) ?? [];
      byCode.set(code, files.set(root, pragmas));
      pragmas.push(pragma);
    }
  }
  const inForce = (code: number, pos: Pos): WarningPragma | undefined => {
    const files = byCode.get(code);
    const own = files?.get(sources.outermostReading(pos)) ?? [];
    const last = own[lastAtMost(own.length, (i) => sources.compare(own[i].pos, pos), 0)];
    if (last && sources.compare(last.pos, pos) <= 0) return last;
    return files && [...files.values()].findLast((pragmas) => pragmas !== own)?.at(-1);
  };
  return ({ message: { level, code }, pos }) => {
    if (level === 'error') return true;
    const action = byCode.has(code) ? inForce(code, pos)?.action : undefined;
    // widl has none of midl.exe's warnings, so its users get them only with -W.
    const least = options.dialect === 'widl' && code < FIRST_OWN_CODE ? Math.max(level, 2) : level;
    return action === 'enable' ? options.warningLevel > 0 : action !== 'disable' && least <= options.warningLevel;
  };
}

/** Of the token that starts `text`. A directive with its `#` counts as one, and so does a GUID. */
export function tokenLength(text: string): number {
  const token =
    /^(?:L?"(?:\\.|[^"\\])*"?|L?'(?:\\.|[^'\\])*'|#\s*\w+|[\da-f]+(?:-\w+){2,}|\d(?:\w|\.(?!\.))*|[\p{L}\p{M}\p{N}_$]+|<<|>>|[<>=!]=|&&|\|\||->|\.{2,3}|.)/iu;
  return token.exec(text)?.[0].length ?? 1;
}

export function placeOf(sources: SourceMap, pos: Pos, end?: Pos): Place {
  const location = sources.locate(pos);
  if (!location) return {};
  const { path: file, line, column, lineText: sourceLine } = location;
  if (sourceLine === undefined) return { file, line, column, length: 1 };
  const last = end === undefined ? undefined : sources.locate(end);
  const isLater = last?.file === location.file && last.offset > location.offset;
  if (isLater && last.line !== line)
    return { file, line, column, length: sourceLine.trimEnd().length - column + 1, sourceLine };
  const lastColumn = isLater ? last.column : column;
  return {
    file,
    line,
    column,
    length: lastColumn - column + tokenLength(sourceLine.slice(lastColumn - 1)),
    sourceLine,
  };
}

function chainOf(pos: Pos, { sources, importedAt }: ReportContext): Note[] {
  const links: [Note['kind'], string, Pos][] = sources
    .macroChain(pos)
    .map((step) => ['macro', `in macro '${step.name}'`, step.pos]);
  // In a cycle of imports, a file that is imported again is not read again, so this ends.
  for (let at: Pos | undefined = pos; at; ) {
    const chain = sources.includeChain(at);
    for (const include of chain.slice(0, -1).reverse()) links.push(['include', 'included here', include]);
    at = importedAt.get(sources.readingAt(chain[0])?.file.path ?? '');
    if (at) links.push(['import', 'imported here', at]);
  }
  links.splice(LONGEST_CHAIN / 2, Math.max(0, links.length - LONGEST_CHAIN));
  return links.map(([kind, message, at]) => ({ kind, message: clip(message), ...placeOf(sources, at) }));
}
