/** `decompile`, `diff` and merging, for inputs that may be metadata or have the Windows Runtime's syntax. */
import { builtins } from '#builtins';
import { compileFile, needsExtension } from '../compile';
import { attempted, Diagnostics } from '../diagnostics/diagnostic';
import { winRtMessages } from '../diagnostics/messages/winrt';
import { placelessReports, type Report } from '../diagnostics/reports';
import { type Comparison, diffFiles } from '../diff/diff';
import { Input, type SideOptions } from '../diff/inputs';
import { placeFinder } from '../diff/places';
import type { FoundFile } from '../file-finder';
import type { Host } from '../host';
import { Session } from '../session';
import { stemOf } from '../source/paths';
import { NO_POS } from '../source/positions';
import { type Decompilation, decompileFile } from '../typelib/decompile';
import { isMetadataImage } from '../winmd/image';
import { modelOf, referencesOf, winRt } from './extension';
import { Reference } from './model/references';
import type { Definition } from './model/types';
import { compareDefinitions, type Side } from './outputs/compare';
import { printDefinitions } from './outputs/decompile/idl';
import { mergeMetadata } from './outputs/merge';

/** Goes by the contents too, since a file taken from version control may have any name. */
export function findMetadata(session: Session, path: string): FoundFile | undefined {
  const found = attempted(() => session.finder.find(path, [''], NO_POS));
  return found && (/\.winmd$/i.test(path) || isMetadataImage(found.bytes)) ? found : undefined;
}

function definitionsIn({ path, bytes }: FoundFile): Definition[] {
  return new Reference(path, () => bytes).all();
}

export function decompileAny(session: Session, path: string): Decompilation {
  const found = findMetadata(session, path);
  if (!found) return decompileFile(session, path);
  const diagnostics = new Diagnostics();
  const text = diagnostics.attempt(() => {
    const references = referencesOf(session);
    return printDefinitions(definitionsIn(found), (name) => references.find(name), diagnostics, path);
  });
  return { text, diagnostics };
}

/** Compiles those of `paths` that are IDL. There is no content after an error. */
export function mergeFiles(
  session: Session,
  paths: readonly string[],
  output: string,
): { content: Uint8Array | undefined; reports: Report[]; filesRead: string[] } {
  const reports: Report[] = [];
  const filesRead: string[] = [];
  const parts = paths.flatMap((path) => {
    const found = findMetadata(session, path);
    if (found) {
      filesRead.push(found.path);
      return found;
    }
    const compiled = compileFile(session, path);
    reports.push(...compiled.reports);
    filesRead.push(...compiled.filesRead);
    return compiled.outputs.map(({ content }) => ({ path, bytes: content as Uint8Array }));
  });
  const faults = new Diagnostics();
  const merged = faults.attempt(() => mergeMetadata(parts, stemOf(output), faults));
  reports.push(...placelessReports(faults.all));
  const content = reports.some((it) => it.severity === 'error') ? undefined : merged;
  return { content, reports, filesRead: [...new Set(filesRead)] };
}

/** One side's types of the Windows Runtime, if it has any. */
class RuntimeInput {
  readonly notices = new Diagnostics();
  readonly side: Side | undefined;
  private readonly input: Input | undefined;

  constructor(host: Host, options: SideOptions) {
    const session = new Session(host, options.options, builtins, winRt);
    const found = findMetadata(session, options.path);
    this.input = found ? undefined : new Input(host, options);
    this.side = this.notices.attempt(() => (found ? metadataSide(session, found) : this.sourceSide()));
  }

  private sourceSide(): Side | undefined {
    const { input } = this;
    input?.compile();
    const model = input?.program && input.loader.complete ? modelOf(input.session, input.program) : undefined;
    return (
      input &&
      model && {
        definitions: model.definitions,
        find: (name) => model.find(name),
        placeOf: placeFinder(input.path, input.session.sources),
      }
    );
  }

  reports(): Comparison['reports'] {
    return this.input?.reports(this.notices.all) ?? placelessReports(this.notices.all);
  }
}

function metadataSide(session: Session, found: FoundFile): Side {
  const [definitions, references] = [definitionsIn(found), referencesOf(session)];
  const find = (name: string): Definition | undefined =>
    definitions.find((it) => it.name === name) ?? references.find(name);
  return { definitions, find, placeOf: () => ({ file: found.path }) };
}

/** Two IDL files may have classic declarations as well, which the classic rules compare. */
export function diffAny(host: Host, before: SideOptions, after: SideOptions, accepted: readonly string[]): Comparison {
  const hasMetadata = [before, after].some((it) => findMetadata(new Session(host, it.options, builtins), it.path));
  // Most inputs are classic, and are to be read only once.
  const first = hasMetadata ? undefined : diffFiles(host, before, after, accepted);
  if (first && !needsExtension(first.reports) && !before.options.winrt && !after.options.winrt) return first;
  const sides = [before, after].map((it) => ({ ...it, extension: winRt }));
  const [old, now] = sides.map((it) => new RuntimeInput(host, it));
  const nothing = (path: string): Side => ({ definitions: [], find: () => undefined, placeOf: () => ({ file: path }) });
  for (const [i, input] of [old, now].entries()) {
    const isSound = input.reports().length === 0;
    if (hasMetadata && !input.side && isSound)
      input.notices.report(winRtMessages.noRuntimeTypes, NO_POS, { path: sides[i].path, file: sides[i].path });
  }
  const found =
    old.notices.attempt(() =>
      compareDefinitions(old.side ?? nothing(before.path), now.side ?? nothing(after.path), accepted),
    ) ?? [];
  const reports = [...old.reports(), ...now.reports()];
  if (reports.some((it) => it.severity === 'error'))
    return { ok: false, mayShip: false, findings: [], versions: [], reports };
  const classic = hasMetadata
    ? { ok: true, mayShip: true, findings: [], versions: [], reports }
    : diffFiles(host, sides[0], sides[1], accepted);
  const findings = [...found, ...classic.findings].sort((x, y) => Number(y.blocking) - Number(x.blocking));
  return classic.ok ? { ...classic, findings, mayShip: !findings.some((it) => it.blocking) } : classic;
}
