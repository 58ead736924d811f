/** Reads one side of a comparison. */
import { builtins } from '#builtins';
import { check } from '../check';
import { type Diagnostic, fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { type Report, toReports } from '../diagnostics/reports';
import type { Host } from '../host';
import { Loader } from '../load';
import type { Program } from '../model/program';
import type { Options, Target } from '../options';
import { Session } from '../session';
import { NO_POS } from '../source/positions';
import type { Library } from '../typelib/library';
import { readLibrary, splitResource } from '../typelib/read';

export interface SideOptions {
  readonly path: string;
  readonly options: Options;
  /** Those for this side alone. */
  readonly ownDirs: readonly string[];
  readonly extension?: Session['extension'];
}

/** The side's own folders come before the current one, where the other side's files usually lie. */
class SideSession extends Session {
  constructor(
    host: Host,
    options: Options,
    private readonly ownDirs: readonly string[],
    extension: Session['extension'],
  ) {
    super(host, options, builtins, extension);
  }

  override searchPath(from: readonly string[]): string[] {
    const shared = super.searchPath([]);
    if (from.length === 0) return shared;
    const all = super.searchPath(from);
    return [...all.slice(0, all.length - shared.length), ...this.ownDirs, ...shared];
  }
}

const SIGNATURES = ['MSFT', 'SLTG', 'MZ'];

export class Input {
  session: Session;
  loader: Loader;
  /** Set if the input is a type library. */
  library: Library | undefined;
  program: Program | undefined;

  constructor(
    private readonly host: Host,
    private readonly side: SideOptions,
  ) {
    this.session = this.open(side.options.target);
    this.loader = new Loader(this.session);
    this.library = this.loader.diagnostics.attempt(() => this.readLibrary());
  }

  get path(): string {
    return this.side.path;
  }

  get failed(): boolean {
    return this.loader.diagnostics.errorCount > 0;
  }

  /** Does nothing to a type library. Only the checks that every output needs apply. */
  compile(target = this.side.options.target): void {
    if (this.library || this.failed) return;
    if (target !== this.session.options.target) {
      this.session = this.open(target);
      this.loader = new Loader(this.session);
    }
    const loaded = this.loader.load(this.path);
    const program = this.loader.complete ? loaded : undefined;
    if (program) this.loader.diagnostics.attempt(() => check(program));
    this.program = program;
  }

  /** The input's errors, and `notices` about it. Its warnings are the compiler's business. */
  reports(notices: readonly Diagnostic[]): Report[] {
    const { options, sources } = this.session;
    const { diagnostics, importedAt, warningPragmas } = this.loader;
    const errors = diagnostics.all.filter(({ message }) => message.level === 'error');
    return toReports([...errors, ...notices], { options, sources, importedAt, warningPragmas });
  }

  private open(target: Target): Session {
    const options: Options = { ...this.side.options, target, emit: new Set(['json']), syntaxOnly: false };
    return new SideSession(this.host, options, this.side.ownDirs, this.side.extension);
  }

  /** Goes by the contents, since a file taken from version control may have any name. */
  private readLibrary(): Library | undefined {
    const { file, resource } = splitResource(this.path);
    const found = this.session.finder.find(file, [''], NO_POS);
    if (!found) fail(frontEndMessages.cannotOpenInput, NO_POS, { path: file, file });
    const start = String.fromCharCode(...found.bytes.subarray(0, 4));
    const isBinary = SIGNATURES.some((it) => start.startsWith(it)) && found.bytes.subarray(0, 64).includes(0);
    const isLibrary = isBinary || resource !== undefined || /\.(?:tlb|olb|dll|ocx|exe)$/i.test(file);
    return isLibrary ? readLibrary(found.bytes, { file: found.path, resource }) : undefined;
  }
}
