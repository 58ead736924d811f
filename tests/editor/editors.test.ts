import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { describeWith, pathWith, ROOT, run, scratch } from '../support/tools';
import { startEditor } from './client';

test("the grammar gives each token its scope in VS Code's engine", async () => {
  await oniguruma.loadWASM(readFileSync(join(ROOT, 'node_modules/vscode-oniguruma/release/onig.wasm')));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(join(ROOT, 'editors/vscode/midl.tmLanguage.json'), 'utf8')),
  });
  const grammar = await registry.loadGrammar('source.midl');
  const text = `#include <olectl.h>
/* a
   interface */
[object, uuid(00000001-1111-2222-3333-44444444444a), helpstring("x\\"]")]
interface IPump : IUnknown { HRESULT Fill([in, size_is(count)] long items[LIMIT]); }
runtimeclass Kettle { String Name { get; }; } // end`;
  const scopes = {};
  let state = textmate.INITIAL;
  for (const line of text.split('\n')) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    for (const it of tokens)
      scopes[line.slice(it.startIndex, it.endIndex).trim()] ??= it.scopes.at(-1).replace(/\.midl$/, '');
    state = ruleStack;
  }
  expect(scopes).toMatchObject({
    '#include': 'keyword.control.directive',
    interface: 'comment.block',
    object: 'entity.other.attribute-name',
    '00000001-1111-2222-3333-44444444444a': 'constant.other.guid',
    '\\"': 'constant.character.escape',
    IPump: 'entity.name.type',
    IUnknown: 'entity.other.inherited-class',
    Fill: 'entity.name.function',
    size_is: 'entity.other.attribute-name',
    long: 'support.type.primitive',
    LIMIT: 'meta.bounds',
    Kettle: 'entity.name.type',
    get: 'keyword.other',
    '// end': 'comment.line.double-slash',
  });
});

describeWith(['unzip'], 'the packed extension', () => {
  test('has all that its manifest names, and a server that runs by itself', async () => {
    const dir = scratch({ 'a.idl': 'import "unknwn.idl";\ntypedef IUnknown *A;\ntypedef Gone B;' });
    run(
      process.execPath,
      [join(ROOT, 'node_modules/tsx/dist/cli.mjs'), 'scripts/pack-vscode.ts', join(dir, 'm.vsix')],
      { cwd: ROOT },
    );
    run('unzip', ['-q', 'm.vsix'], { cwd: dir });
    const inside = (name) => join(dir, 'extension', name);
    const { main, contributes } = JSON.parse(readFileSync(inside('package.json'), 'utf8'));
    expect(
      [main, contributes.grammars[0].path, contributes.languages[0].configuration].filter(
        (it) => !existsSync(inside(it)),
      ),
    ).toEqual([]);
    expect(readFileSync(inside(main), 'utf8')).toContain('server/start.js');
    const editor = await startEditor(dir, {
      command: [inside('server/start.js'), '--stdio', `--clientProcessId=${process.pid}`],
    });
    expect(await editor.type('a.idl')).toHaveLength(1);
    expect(fileURLToPath((await editor.at('definition', 'a.idl', '|IUnknown')).uri)).toMatch(
      /extension.server.base.unknwn\w*\.idl$/,
    );
    await editor.stop();
  });
});

describeWith(['neovim'], 'Neovim', () => {
  test("shows messages and hovers with the manual's lines", () => {
    const [, lines] = /```lua\n([\s\S]*?)```/.exec(readFileSync(join(ROOT, 'docs/editor.md'), 'utf8'));
    const dir = scratch({
      'init.lua': lines,
      'a.idl': 'import "unknwn.idl";\ninterface I : IUnknown { HRESULT F(); }\n/* é */ typedef Gone B;\n',
      'ask.lua': `
        vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
        local first = vim.diagnostic.get(0, { lnum = 2 })[1]
        vim.api.nvim_win_set_cursor(0, { 2, 33 })
        local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/hover', vim.lsp.util.make_position_params(), 60000))
        io.write(vim.fn.json_encode({ first.lnum, first.col, first.end_col, answer.result.contents.value }))`,
    });
    symlinkSync(join(ROOT, 'bin/midlc.js'), join(dir, 'midlc'));
    const env = { ...process.env, PATH: pathWith(dir), XDG_CACHE_HOME: dir, XDG_STATE_HOME: dir, XDG_DATA_HOME: dir };
    const printed = run(
      'nvim',
      ['--headless', '-n', '-i', 'NONE', '-u', 'init.lua', 'a.idl', '-c', 'luafile ask.lua', '-c', 'qa!'],
      { cwd: dir, env },
    );
    expect(JSON.parse(printed)).toEqual([2, 17, 21, expect.stringContaining('slot 3')]);
  });
});
