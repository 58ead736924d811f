/** Sends each open document's messages again when it, or a file that it reads, has changed. */
import type { Connection, Diagnostic } from 'vscode-languageserver/node';
import { diagnostic } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { placelessReports } from '../diagnostics/reports';
import { type Problem, problemsIn } from '../service/problems';
import { isWithin } from '../service/project';
import type { Service } from '../service/service';
import { NO_POS } from '../source/positions';
import { type Locate, toDiagnostic } from './convert';
import { BASE_DIR } from './paths';
import type { Workspace } from './workspace';

/** Long enough for the edits that have already arrived to be applied first. In milliseconds. */
const DELAY = 2;
/** The back ends run only once typing has paused. */
const PAUSE = 400;

export class Publisher {
  private stale = new Set<string>();
  /** By document, the messages that were sent before the back ends had run. */
  private readonly provisional = new Map<string, string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly workspace: Workspace,
    private readonly service: Service,
    private readonly locate: Locate,
  ) {}

  /** The first of `paths` is sent first. */
  refresh(paths: readonly string[]): void {
    this.stale = new Set([...paths, ...this.stale]);
    clearTimeout(this.timer);
    // One at a time, so that requests are answered between them.
    if (this.stale.size > 0) this.timer = setTimeout(() => this.publishNext(), DELAY);
    else if (this.provisional.size > 0) this.timer = setTimeout(() => this.publishNext(), PAUSE);
  }

  private publishNext(): void {
    const isThorough = this.stale.size === 0;
    const [path] = isThorough ? this.provisional.keys() : this.stale;
    const sent = this.provisional.get(path);
    this.stale.delete(path);
    this.provisional.delete(path);
    const document = this.workspace.documents.get(path);
    if (document) {
      const diagnostics = this.problemsOf(path, isThorough).map((it) => toDiagnostic(it, this.locate));
      const text = JSON.stringify(diagnostics);
      if (!isThorough) this.provisional.set(path, text);
      if (!isThorough || text !== sent) this.send(document.uri, document.version, diagnostics);
    }
    this.refresh([]);
  }

  send(uri: string, version: number | undefined, diagnostics: Diagnostic[]): void {
    // It fails only when the editor has gone.
    this.connection.sendDiagnostics({ uri, version, diagnostics }).catch(() => {});
  }

  private problemsOf(path: string, isThorough: boolean): Problem[] {
    const { workspace, service } = this;
    if (isWithin(path, BASE_DIR)) return [];
    try {
      const problems: Problem[] = [];
      workspace.record(path, () => {
        problems.push(
          ...problemsIn(path, workspace.configurationOf(path).reports, true),
          ...service.problems(path, isThorough),
        );
        return service.dependencies(path);
      });
      return problems;
    } catch (thrown) {
      service.changed();
      return problemsIn(
        path,
        placelessReports([diagnostic(commandLineMessages.internalError, NO_POS, { reason: String(thrown) })]),
        true,
      );
    }
  }
}
