/** The language server: the protocol's requests, handed to the service. */
import {
  type ClientCapabilities,
  CodeActionKind,
  type Connection,
  DidChangeConfigurationNotification,
  LSPErrorCodes,
  MarkupKind,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentIdentifier,
  TextDocumentSyncKind,
  TextDocuments,
  type TextEdit,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { version } from '../../package.json';
import { CompileError } from '../diagnostics/diagnostic';
import { isWithin } from '../service/project';
import { Refusal } from '../service/references';
import { Service } from '../service/service';
import { collapse } from '../source/paths';
import {
  type Locate,
  symbolKind,
  toCompletionItem,
  toDiagnostic,
  toDocumentSymbol,
  toMarkdown,
  toPlainText,
} from './convert';
import { BASE_DIR, pathOf, uriOf } from './paths';
import { Publisher } from './publisher';
import { readSettings } from './settings';
import { Workspace } from './workspace';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  hoverProvider: true,
  completionProvider: { triggerCharacters: ['[', '"', '<', '.', '/'] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  documentFormattingProvider: true,
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

export class Server {
  private readonly workspace = new Workspace((path) => this.changedOnDisk(path));
  private readonly service = new Service(this.workspace);
  private readonly publisher: Publisher;
  private client: ClientCapabilities = {};
  private initialSettings: unknown;

  constructor(private readonly connection: Connection) {
    this.publisher = new Publisher(connection, this.workspace, this.service, this.locate);
    this.followSettings();
    this.followDocuments();
    this.answerNavigation();
    this.answerEditing();
  }

  /** An open document keeps the editor's own spelling of its URI. */
  private readonly locate: Locate = ({ path, range }) => ({
    uri: this.workspace.documents.get(collapse(path))?.uri ?? uriOf(path),
    range,
  });

  private followSettings(): void {
    const { connection, workspace } = this;
    const apply = (settings: unknown): void => {
      workspace.settings = readSettings(settings ?? this.initialSettings);
      this.changed(workspace.openPaths());
    };
    const pull = (): void => {
      const isEmpty = (it: unknown): boolean => Object.values(readSettings(it)).every((value) => !value?.length);
      if (this.client.workspace?.configuration)
        connection.workspace.getConfiguration('midlc').then(
          (it) => apply(isEmpty(it) ? undefined : it),
          () => {},
        );
    };
    connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
      this.client = capabilities ?? {};
      this.initialSettings = initializationOptions;
      workspace.settings = readSettings(initializationOptions);
      workspace.roots = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(pathOf);
      return { capabilities: CAPABILITIES, serverInfo: { name: 'midlc', version } };
    });
    connection.onInitialized(() => {
      const { workspace: able } = this.client;
      if (able?.didChangeConfiguration?.dynamicRegistration)
        connection.client.register(DidChangeConfigurationNotification.type, { section: 'midlc' }).catch(() => {});
      if (able?.workspaceFolders) {
        connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
          workspace.roots = [
            ...workspace.roots.filter((it) => !removed.some(({ uri }) => pathOf(uri) === it)),
            ...added.map(({ uri }) => pathOf(uri)),
          ];
          this.changed(workspace.openPaths());
        });
      }
      pull();
    });
    connection.onDidChangeConfiguration(({ settings }) =>
      settings && Object.keys(settings).length > 0 ? apply(settings) : pull(),
    );
  }

  private followDocuments(): void {
    const { connection, workspace } = this;
    const documents = new TextDocuments(TextDocument);
    documents.onDidChangeContent(({ document }) => {
      const path = pathOf(document.uri);
      workspace.documents.set(path, document);
      this.changed([path, ...workspace.dependentsOf(path)], path);
    });
    documents.onDidClose(({ document }) => {
      const path = pathOf(document.uri);
      workspace.close(path);
      this.publisher.send(document.uri, undefined, []);
      this.changed(workspace.dependentsOf(path));
    });
    documents.listen(connection);
    connection.onDidChangeWatchedFiles(({ changes }) =>
      this.changed(changes.flatMap(({ uri }) => workspace.dependentsOf(pathOf(uri)))),
    );
  }

  private changed(stale: readonly string[], typedIn?: string): void {
    this.service.changed(typedIn);
    this.publisher.refresh(stale);
  }

  private changedOnDisk(path: string): void {
    const stale = this.workspace.documents.has(path) ? [] : this.workspace.dependentsOf(path);
    if (stale.length > 0) this.changed(stale);
  }

  /** Whatever is thrown becomes the answer to this one request. */
  private about<Params extends { textDocument: TextDocumentIdentifier }, Result>(
    answer: (path: string, params: Params) => Result,
  ): (params: Params) => NonNullable<Result> | null | ResponseError<never> {
    return (params) => {
      try {
        return answer(pathOf(params.textDocument.uri), params) ?? null;
      } catch (thrown) {
        this.service.changed();
        const isExpected = thrown instanceof Refusal || thrown instanceof CompileError;
        if (!isExpected) this.connection.console.error(`midlc: ${thrown}`);
        return isExpected ? new ResponseError<never>(LSPErrorCodes.RequestFailed, thrown.message) : null;
      }
    };
  }

  private answerNavigation(): void {
    const { connection, service, locate } = this;
    connection.onDefinition(
      this.about((path, { position }) => {
        const found = service.definition(path, position);
        return found && locate(found);
      }),
    );
    connection.onReferences(
      this.about((path, { position, context }) =>
        service
          .references(path, position)
          .filter((it) => context?.includeDeclaration || !it.isDeclaration)
          .map(locate),
      ),
    );
    connection.onHover(
      this.about((path, { position }) => {
        const found = service.hover(path, position);
        const isPlain = this.client.textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown) === false;
        const contents =
          found &&
          (isPlain
            ? { kind: MarkupKind.PlainText, value: toPlainText(found) }
            : { kind: MarkupKind.Markdown, value: toMarkdown(found) });
        return contents && { contents, range: found.range };
      }),
    );
    connection.onDocumentSymbol(this.about((path) => service.outline(path).map(toDocumentSymbol)));
    connection.onWorkspaceSymbol(({ query }) =>
      service
        .symbols(query)
        .map((it) => ({ name: it.name, kind: symbolKind(it.kind), containerName: it.container, location: locate(it) })),
    );
  }

  private answerEditing(): void {
    const { connection, service, workspace, locate } = this;
    const ownFile = (path: string): string => {
      if (isWithin(path, BASE_DIR)) throw new Refusal('This file is built in.');
      return path;
    };
    connection.onCompletion(
      this.about((path, { position }) => service.completions(path, position).map(toCompletionItem)),
    );
    connection.onPrepareRename(this.about((path, { position }) => service.prepareRename(ownFile(path), position)));
    connection.onRenameRequest(
      this.about((path, { position, newName }) => {
        const changes: Record<string, TextEdit[]> = {};
        for (const { uri, range } of service.rename(ownFile(path), position, newName).map(locate)) {
          changes[uri] ??= [];
          changes[uri].push({ range, newText: newName });
        }
        return { changes };
      }),
    );
    connection.onCodeAction(
      this.about((path, { textDocument, range }) =>
        service.fixes(path, range).map(({ title, edit, problem }) => ({
          title,
          kind: CodeActionKind.QuickFix,
          diagnostics: problem && [toDiagnostic(problem, locate)],
          edit: { changes: { [textDocument.uri]: [edit] } },
        })),
      ),
    );
    connection.onDocumentFormatting(
      this.about((path) => {
        const document = workspace.documents.get(path);
        const formatted = document && service.format(path);
        return formatted === undefined || !document ? [] : [changedPart(document, formatted)];
      }),
    );
  }
}

/** One edit that leaves the lines before and after it alone, so that the cursor and the marks there stay. */
function changedPart(document: TextDocument, formatted: string): TextEdit {
  const text = document.getText();
  const [old, now] = [text, text.startsWith('\ufeff') ? `\ufeff${formatted}` : formatted].map((it) =>
    it.split(/(?<=\n|\r(?!\n))/),
  );
  let [same, kept] = [0, 0];
  while (same < old.length && old[same] === now[same]) same++;
  while (kept < Math.min(old.length, now.length) - same && old.at(-1 - kept) === now.at(-1 - kept)) kept++;
  const [start, end] = [same, old.length - kept].map((count) =>
    document.positionAt(old.slice(0, count).join('').length),
  );
  return { range: { start, end }, newText: now.slice(same, now.length - kept).join('') };
}
