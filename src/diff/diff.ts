/** Two inputs through all stages: read both, bring them to one form, compare. Nothing is written here. */
import type { DiffResult } from '../api';
import { Diagnostics } from '../diagnostics/diagnostic';
import { diffMessages } from '../diagnostics/messages/diff';
import type { Report } from '../diagnostics/reports';
import type { Host } from '../host';
import type { Program } from '../model/program';
import { pointerSize, type Target } from '../options';
import { dirName, isAbsolute, normalize } from '../source/paths';
import { NO_POS } from '../source/positions';
import { buildLibrary } from '../typelib/assemble/library';
import { libraryFinder } from '../typelib/finder';
import { Imports } from '../typelib/imports';
import { type Library, pointerSizeOf } from '../typelib/library';
import { compareSurfaces } from './compare';
import { idlSurface } from './idl/surface';
import { Input, type SideOptions } from './inputs';
import { placeFinder, positionsByName } from './places';
import type { Surface } from './surface';
import { typelibSurface } from './typelib-surface';

export interface Comparison extends Omit<DiffResult, 'diagnostics'> {
  readonly reports: readonly Report[];
}

const NAMES_SHOWN = 3;

interface Side {
  readonly input: Input;
  readonly notices: Diagnostics;
}

export function diffFiles(
  host: Host,
  before: SideOptions,
  after: SideOptions,
  accepted: readonly string[],
): Comparison {
  const sides = [before, after].map((it): Side => ({ input: new Input(host, it), notices: new Diagnostics() }));
  const [old, now] = sides;
  old.input.compile(targetFor(now.input.library, before.options.target));
  now.input.compile(targetFor(old.input.library, after.options.target));
  const failed = (): boolean => sides.some(({ input }) => input.failed);
  const asLibraries = sides.some(({ input }) => input.library);
  const [a, b] = failed() ? [] : asLibraries ? librarySurfaces(sides) : idlSurfaces(sides);
  // What fails this late is a corrupt library that an input imports, and its message names that file.
  const found = a && b && !failed() ? old.notices.attempt(() => compareSurfaces(a, b, accepted)) : undefined;
  const reports = sides.flatMap(({ input, notices }) => input.reports(notices.all));
  if (!found || reports.some(({ severity }) => severity === 'error')) {
    return { ok: false, mayShip: false, findings: [], versions: [], reports };
  }
  const findings = found.all.toSorted((x, y) => Number(y.blocking) - Number(x.blocking));
  return { ok: true, mayShip: !findings.some(({ blocking }) => blocking), findings, versions: found.versions, reports };
}

/** IDL is laid out as the type library that it is compared with was. */
function targetFor(other: Library | undefined, stated: Target): Target {
  if (!other || pointerSizeOf(other.sysKind) === pointerSize(stated)) return stated;
  return stated === 'win32' ? 'x64' : 'win32';
}

function idlSurfaces(sides: readonly Side[]): (Surface | undefined)[] {
  warnOfSharedFile(sides);
  return sides.map(({ input: { program } }) => program?.diagnostics.attempt(() => idlSurface(program)));
}

/** An old file that is taken out of its tree finds the new tree's imports, and hides every change in them. */
function warnOfSharedFile([old, now]: readonly Side[]): void {
  const identity = ({ input }: Side, path: string): string =>
    normalize(input.session.finder.find(path, [''], NO_POS)?.identity ?? path);
  const folders = [old, now].map((side) => dirName(identity(side, side.input.path)));
  if (folders[0] === folders[1]) return;
  const readByNew = new Set([...now.input.loader.filesRead].map((path) => identity(now, path)));
  const path = [...old.input.loader.filesRead].find((it) => {
    const file = identity(old, it);
    const isInProject = !(isAbsolute(it) || it.startsWith('../')) || folders.some((dir) => file.startsWith(`${dir}/`));
    return isInProject && readByNew.has(file);
  });
  const hint = 'if it has an old version, name the folder of that with --old-include';
  if (path) old.notices.report(diffMessages.sharedInput, NO_POS, { path, hint, file: old.input.path });
}

/** IDL is compared as the type library that it compiles to. */
function librarySurfaces(sides: readonly Side[]): (Surface | undefined)[] {
  const libraries = sides.map((side) => side.input.library ?? libraryOf(side));
  const sizes = libraries.flatMap((library) => (library ? pointerSizeOf(library.sysKind) : []));
  const withLayout = sizes.every((size) => size === sizes[0]);
  if (!withLayout) sides[1].notices.report(diffMessages.otherPointerSize, NO_POS, { file: sides[1].input.path });
  const finders = sides.map(({ input }) => libraryFinder(input.session, [input.path], NO_POS));
  return sides.map(({ input, notices }, i) => {
    const library = libraries[i];
    if (!library) return undefined;
    const onMissing = (path: string): void => {
      const hint = `name its folder with --${i === 0 ? 'old' : 'new'}-include`;
      notices.report(diffMessages.importNotCompared, NO_POS, { path, hint, file: input.path });
    };
    // The other side's copy shows no change, but keeps a type that only one side can read from looking like one.
    const imports = new Imports((file) => {
      const found = finders[i](file);
      if (!found) onMissing(file);
      return found ?? finders[1 - i](file);
    }, pointerSizeOf(library.sysKind));
    const positions = input.program ? positionsByName(input.program) : () => NO_POS;
    const placeOf = placeFinder(input.path, input.session.sources);
    return notices.attempt(() => typelibSurface({ library, imports, positions, placeOf, withLayout }));
  });
}

function libraryOf({ input: { program, path }, notices }: Side): Library | undefined {
  if (!program) return undefined;
  const library = program.diagnostics.attempt(() => buildLibrary(program));
  if (library) warnOfLeftOut(program, library, notices);
  else if (program.diagnostics.errorCount === 0)
    notices.report(diffMessages.nothingToCompare, NO_POS, { path, file: path });
  return library;
}

function warnOfLeftOut({ statements }: Program, { types }: Library, notices: Diagnostics): void {
  const held = new Set(types.map(({ name }) => name.toLowerCase()));
  const others = statements
    .filter((it) => it.kind === 'interface')
    .filter((it) => it.methods.length > 0 && !held.has(it.name.toLowerCase()));
  if (others.length === 0) return;
  const shown = others
    .slice(0, NAMES_SHOWN)
    .map(({ name }) => name)
    .join(', ');
  const names = others.length > NAMES_SHOWN ? `${shown} and ${others.length - NAMES_SHOWN} more` : shown;
  notices.report(diffMessages.outsideLibrary, others[0].pos, { names });
}
