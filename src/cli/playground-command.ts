/** `midlc playground [--port N]`: serves the page's three files on loopback, and nothing else. */
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { CompileError, diagnostic, fail } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { editorMessages } from '../diagnostics/messages/editor';
import { NO_POS } from '../source/positions';
import { helpText } from './help';
import { Exit, print, STDOUT } from './terminal';

const LOOPBACK = '127.0.0.1';
const FILES = new Map([
  ['/', ['index.html', 'text/html']],
  ['/page.js', ['page.js', 'text/javascript']],
  ['/page.css', ['page.css', 'text/css']],
]);

function answer({ method, url = '', headers }: IncomingMessage, response: ServerResponse): void {
  const [name, type] = FILES.get(url.split('?')[0]) ?? [];
  // Another site's name may have been pointed at this address.
  if (!/^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(headers.host ?? '')) response.writeHead(403).end();
  else if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { Allow: 'GET, HEAD' }).end();
  else if (!name) response.writeHead(404).end();
  else {
    const head = {
      'Content-Type': `${type}; charset=utf-8`,
      'X-Content-Type-Options': 'nosniff',
      'Cache-Control': 'no-cache',
    };
    response.writeHead(200, head).end(readFileSync(`${__dirname}/playground/${name}`));
  }
}

/** 0 asks for any free one. */
function portIn(args: readonly string[]): number {
  const [option, value, ...rest] = args.flatMap((arg) => arg.split(/(?<=^--port)=/));
  const unknown = option === undefined || option === '--port' ? rest[0] : option;
  if (unknown !== undefined)
    fail(commandLineMessages.unknownSwitch, NO_POS, { name: unknown, hint: 'playground takes only --port N' });
  if (option !== undefined && !(/^\d+$/.test(value ?? '') && Number(value) <= 0xffff))
    fail(commandLineMessages.badArgument, NO_POS, {
      name: option,
      expected: 'a number up to 65535',
      found: value ?? 'none',
    });
  return Number(value ?? 0);
}

/** It is done once the server listens, which keeps the process alive. */
export function playgroundCommand(args: readonly string[]): Promise<Exit> | Exit {
  if (args.includes('--help')) {
    print(STDOUT, helpText);
    return Exit.Done;
  }
  const port = portIn(args);
  return new Promise((resolve, reject) => {
    const server = createServer(answer);
    server.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      const reason = code === 'EADDRINUSE' ? 'it is in use' : message;
      reject(new CompileError(diagnostic(editorMessages.cannotServe, NO_POS, { port, reason })));
    });
    server.listen(port, LOOPBACK, () => {
      print(
        STDOUT,
        `The playground is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/\nPress Ctrl+C to stop.\n`,
      );
      resolve(Exit.Done);
    });
  });
}
