/** The VS Code extension: it starts the language server that is packed with it. */
import type { ExtensionContext } from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';

let client: LanguageClient | undefined;

export function activate(context: ExtensionContext): Promise<void> {
  const server = { module: context.asAbsolutePath('server/start.js'), transport: TransportKind.stdio };
  client = new LanguageClient('midlc', 'midlc', server, {
    documentSelector: ['file', 'untitled'].map((scheme) => ({ language: 'midl', scheme })),
  });
  return client.start();
}

export function deactivate(): Promise<void> | undefined {
  return client?.stop();
}
