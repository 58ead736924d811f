import { execSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { startEditor } from '../editor/client';
import { ROOT, run, scratch } from '../support/tools';

const shell = (command, cwd) => execSync(command, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });

function install(spec) {
  const project = scratch({ 'package.json': '{ "name": "user", "private": true }' });
  shell(`npm install --prefer-offline --no-audit --no-fund "${spec}"`, project);
  cpSync(join(ROOT, 'examples/hello/hello.idl'), join(project, 'hello.idl'));
  return project;
}

async function expectWorking(project) {
  const installed = join(project, 'node_modules/midlc');
  shell('npx --no-install midlc /out out hello.idl', project);
  expect(readdirSync(join(project, 'out')).sort()).toEqual([
    'dlldata.c',
    'hello.h',
    'hello.tlb',
    'hello_i.c',
    'hello_p.c',
  ]);
  shell('npx --no-install midlc-widl -h -o widl.h hello.idl', project);
  expect(readFileSync(join(project, 'widl.h'), 'utf8')).toContain('IGreeterVtbl');

  const { types } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  for (const file of [types, 'cmake/Midlc.cmake', 'LICENSE'])
    expect(existsSync(join(installed, file)), file).toBe(true);
  expect(run(process.execPath, ['-p', 'typeof require("midlc").compile'], { cwd: project })).toBe('function\n');
  expect(usesCache(project)).toBe(true);

  const editor = await startEditor(project, { command: [join(installed, 'bin/midlc.js'), 'lsp', '--stdio'] });
  expect(await editor.type('hello.idl')).toEqual([]);
  expect(editor.show(await editor.at('definition', 'hello.idl', '|IDispatch'))).toMatch(/^oaidl.idl:\d+:IDispatch$/);
  await editor.stop();
  expect(readdirSync(join(installed, 'dist/playground')).sort()).toEqual(['index.html', 'page.css', 'page.js']);
}

function usesCache(cwd) {
  const probe = 'require("./node_modules/midlc/dist/launch.js").load().script.cachedDataRejected';
  return (
    run(process.execPath, ['-p', probe], { cwd, env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: '0' } }) ===
    'false\n'
  );
}

/** The files that git would have, so that packing, which builds, leaves this checkout's `dist` alone. */
function copySources() {
  const copy = scratch();
  const files = run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: ROOT }).split('\0');
  for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(copy, file));
  return copy;
}

test('installs from a tarball, and copes with a missing or damaged code cache', async () => {
  const source = copySources();
  // The test of a git URL installs and builds from nothing.
  symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'), 'junction');
  cpSync(join(ROOT, 'generated'), join(source, 'generated'), { recursive: true });
  shell('npm pack', source);
  const project = install(
    join(
      source,
      readdirSync(source).find((name) => name.endsWith('.tgz')),
    ),
  );
  await expectWorking(project);

  const dist = join(project, 'node_modules/midlc/dist');
  const cache = join(
    dist,
    readdirSync(dist).find((name) => name.endsWith('.cache')),
  );
  const compile = () =>
    run(process.execPath, ['node_modules/midlc/bin/midlc.js', '--list-outputs', 'hello.idl'], { cwd: project });
  writeFileSync(cache, 'not a cache');
  expect(usesCache(project)).toBe(false);
  expect(compile()).toContain('hello.tlb');
  rmSync(cache);
  // Large enough to change the engine's flags, which the new cache must not take in.
  writeFileSync(join(project, 'large.idl'), `typedef long T;${' '.repeat(21_000_000)}`);
  shell('npx --no-install midlc large.idl', project);
  expect(statSync(cache).size).toBeGreaterThan(100_000);
  expect(usesCache(project)).toBe(true);
});

test('installs from a git URL', async () => {
  const source = copySources();
  shell(
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm sources',
    source,
  );
  await expectWorking(install(`git+${pathToFileURL(source)}`));
});
