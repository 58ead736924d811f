import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtins } from '#builtins';
import { nodeHost } from '../../src/cli/node-host';
import { compileFile } from '../../src/compile';
import { ndrMessages } from '../../src/diagnostics/messages/ndr';
import { defaultOptions } from '../../src/options';
import { Session } from '../../src/session';
import { TOOLS } from '../support/environment';
import { describeWith } from '../support/tools';

describeWith(['wineIdl'], "libwine-dev's interfaces", () => {
  test('get proxies and stubs', () => {
    const dir = TOOLS.wineIdl.path;
    const emit = new Set(['proxy', 'client', 'server']);
    const session = new Session(nodeHost, { ...defaultOptions, target: 'win32', includeDirs: [dir], emit }, builtins);
    const names = readdirSync(dir).filter((name) => name.endsWith('.idl'));
    const results = names.map((name) => ({ name, ...compileFile(session, join(dir, name)) }));
    const ours = Object.values(ndrMessages).map((message) => message.code);
    const refused = results.filter(({ ok, reports }) => !ok && reports.some(({ code }) => ours.includes(code)));
    expect(refused.map(({ name }) => name)).toEqual([]);
    expect(results.filter(({ outputs }) => outputs.length > 0).length).toBeGreaterThanOrEqual(80);
  });
});
