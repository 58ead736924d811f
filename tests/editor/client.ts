import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { ROOT } from '../support/environment';

/** An editor's side of a real server process, whose project is `dir`. */
export async function startEditor(
  dir,
  { command = [join(ROOT, 'bin/midlc.js'), 'lsp', '--stdio'], settings = undefined } = {},
) {
  const child = spawn(process.execPath, command, {
    env: { ...process.env, INCLUDE: '' },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const connection = createMessageConnection(child.stdout, child.stdin);
  const documents = new Map();
  const waiting = new Map();
  const logged = [];
  const uriOf = (name) => (name.includes(':') ? name : pathToFileURL(join(dir, name)).href);
  const textOf = (uri) => documents.get(uri)?.text ?? readFileSync(fileURLToPath(uri), 'utf8');
  const documentOf = (uri) => TextDocument.create(uri, 'midl', 0, textOf(uri));
  connection.onNotification('window/logMessage', ({ message }) => logged.push(message));
  connection.onNotification('textDocument/publishDiagnostics', ({ uri, version, diagnostics }) => {
    if (version === documents.get(uri)?.version) waiting.get(uri)?.(diagnostics);
  });
  connection.listen();
  await connection.sendRequest('initialize', {
    processId: null,
    rootUri: uriOf(''),
    capabilities: {},
    initializationOptions: settings,
  });
  await connection.sendNotification('initialized', {});

  const editor = {
    logged,
    pid: child.pid,
    uriOf,
    notify: (method, params) => connection.sendNotification(method, params),
    request: (method, params) => connection.sendRequest(method, params),
    /** The next messages for a file that pass `test`. */
    messages: (name, test = () => true) =>
      new Promise((resolve) => waiting.set(uriOf(name), (found) => test(found) && resolve(found))),
    /** Opens a file or replaces its text, and gives its messages. */
    type(name, text = textOf(uriOf(name))) {
      const uri = uriOf(name);
      const version = (documents.get(uri)?.version ?? 0) + 1;
      documents.set(uri, { version, text });
      if (version === 1)
        editor.notify('textDocument/didOpen', { textDocument: { uri, version, text, languageId: 'midl' } });
      else editor.notify('textDocument/didChange', { textDocument: { uri, version }, contentChanges: [{ text }] });
      return editor.messages(name);
    },
    close(name) {
      documents.delete(uriOf(name));
      return editor.notify('textDocument/didClose', { textDocument: { uri: uriOf(name) } });
    },
    /** `place` is some of the file's text, with `|` for the cursor. */
    at(method, name, place, more = {}) {
      const uri = uriOf(name);
      const start = textOf(uri).indexOf(place.replace('|', ''));
      if (start < 0) throw new Error(`no '${place}' in ${name}`);
      const position = documentOf(uri).positionAt(start + Math.max(0, place.indexOf('|')));
      return editor.request(`textDocument/${method}`, {
        textDocument: { uri },
        position,
        range: { start: position, end: position },
        ...more,
      });
    },
    textAt: (name, range) => documentOf(uriOf(name)).getText(range),
    /** As `file:line:text`. */
    show: ({ uri, range }) => `${uri.replace(/.*\//, '')}:${range.start.line + 1}:${documentOf(uri).getText(range)}`,
    edited: (name, edits) => TextDocument.applyEdits(documentOf(uriOf(name)), edits),
    async stop() {
      await connection.sendRequest('shutdown');
      const ended = new Promise((resolve) => child.on('exit', resolve));
      await connection.sendNotification('exit');
      const status = await ended;
      connection.dispose();
      return status;
    },
  };
  return editor;
}
