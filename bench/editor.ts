/** Times the language server from an edit to its messages, and watches its memory over many edits. */
import { execFileSync, spawn } from 'node:child_process';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import type { Command } from './measure';

const EDITS = 1000;
const INTERFACES = 100;

/** Twenty lines for each interface. */
function source(): string {
  const method = (i: number): string =>
    `    HRESULT Do${i}([in] IShellItem *item, [in] long count, [in, size_is(count)] const DWORD *values, [out] BSTR *text);`;
  const interfaces = Array.from({ length: INTERFACES }, (_, n) => [
    `[object, uuid(${String(n + 1).padStart(8, '0')}-1111-2222-3333-444444444444)]`,
    `interface IThing${n} : IUnknown {`,
    ...Array.from({ length: 16 }, (_, i) => method(i)),
    '}',
    '',
  ]);
  return ['import "oaidl.idl", "ocidl.idl", "shobjidl.idl";', ...interfaces.flat()].join('\n');
}

export async function measureEditor({ program, args }: Command, includeDirs: readonly string[]): Promise<void> {
  const server = spawn(program, args);
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  let arrived = (_: readonly unknown[]): void => {};
  connection.onNotification('textDocument/publishDiagnostics', ({ diagnostics }) => arrived(diagnostics));
  connection.listen();
  const send = (method: string, params: object): Promise<readonly unknown[]> =>
    new Promise((resolve) => {
      arrived = resolve;
      connection.sendNotification(`textDocument/${method}`, params);
    });
  const megabytes = (): string =>
    (Number(execFileSync('ps', ['-o', 'rss=', '-p', String(server.pid)])) / 1024).toFixed(0);
  await connection.sendRequest('initialize', {
    processId: null,
    capabilities: {},
    initializationOptions: { includeDirs },
  });
  const uri = 'untitled:bench.idl';
  await send('didOpen', { textDocument: { uri, languageId: 'midl', version: 0, text: source() } });
  const times: number[] = [];
  const memory: string[] = [];
  for (let version = 1; version <= EDITS; version++) {
    // Every other edit misspells a type, and the next mends it.
    const isMistake = version % 2 === 1;
    const range = { start: { line: 3, character: 4 }, end: { line: 3, character: 5 } };
    const start = performance.now();
    const found = await send('didChange', {
      textDocument: { uri, version },
      contentChanges: [{ range, text: isMistake ? 'X' : 'H' }],
    });
    times.push(performance.now() - start);
    if (found.length > 0 !== isMistake) throw new Error(`edit ${version} gave ${JSON.stringify(found)}`);
    if (version % (EDITS / 4) === 0) memory.push(megabytes());
  }
  server.kill();
  connection.dispose();
  const at = (share: number, some: readonly number[]): string =>
    some.toSorted((a, b) => a - b)[Math.floor(some.length * share)].toFixed(0);
  for (const [i, name] of ['makes a mistake', 'mends it'].entries()) {
    const some = times.filter((_, n) => n % 2 === i);
    console.log(`An edit that ${name}: median ${at(0.5, some)} ms, 95% within ${at(0.95, some)} ms`);
  }
  console.log(`Resident after each ${EDITS / 4} edits: ${memory.join(', ')} MB`);
}
