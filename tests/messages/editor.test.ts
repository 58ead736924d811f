import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { editorMessages } from '../../src/diagnostics/messages/editor';
import { midlc, scratch } from '../support/tools';

const expectMessage = (result, { code }, status) =>
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(`error MIDL${code} `) });

test('format', () => {
  const dir = scratch({ 'open.idl': 'interface a {', 'wide.idl': 'typedef  long A;' });
  expectMessage(midlc(['format', 'open.idl'], dir), editorMessages.unsafe, 1);
  expectMessage(midlc(['format', '--check', 'wide.idl'], dir), editorMessages.notFormatted, 1);
});

test('playground', async () => {
  const taken = createServer().listen(0, '127.0.0.1');
  await once(taken, 'listening');
  expectMessage(midlc(['playground', `--port=${taken.address().port}`]), editorMessages.cannotServe, 2);
  taken.close();
});
