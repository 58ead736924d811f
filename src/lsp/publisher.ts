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
const DELAY = 5;

export class Publisher {
  private stale = new Set<string>();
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
  }

  private publishNext(): void {
    const [path] = this.stale;
    this.stale.delete(path);
    const document = this.workspace.documents.get(path);
    if (document)
      this.send(
        document.uri,
        document.version,
        this.problemsOf(path).map((it) => toDiagnostic(it, this.locate)),
      );
    this.refresh([]);
  }

  send(uri: string, version: number | undefined, diagnostics: Diagnostic[]): void {
    // It fails only when the editor has gone.
    this.connection.sendDiagnostics({ uri, version, diagnostics }).catch(() => {});
  }

  private problemsOf(path: string): Problem[] {
    const { workspace, service } = this;
    if (isWithin(path, BASE_DIR)) return [];
    try {
      return workspace.record(path, () => {
        // A request may have analysed it already, and then nothing would be read, nor recorded.
        service.changed(path);
        return [...problemsIn(path, workspace.configurationOf(path).reports, true), ...service.problems(path)];
      });
    } catch (thrown) {
      return problemsIn(
        path,
        placelessReports([diagnostic(commandLineMessages.internalError, NO_POS, { reason: String(thrown) })]),
        true,
      );
    }
  }
}
