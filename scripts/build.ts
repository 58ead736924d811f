/** Builds `generated/` from `base/`, then the bundles and the code cache in `dist/`. */
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BuildOptions, buildSync } from 'esbuild';
import type { Builtins, StoredBuiltins, TextRange } from '../src/builtins/builtins';
import { buildCommand, minify } from './build-command';
import { buildEditorParts } from './build-editor';
import { compileLibraries } from './compile-libraries';
import { indexBuiltins } from './index-builtins';

const root = join(__dirname, '..');

function generateBuiltins(): Builtins {
  const definitions = indexBuiltins(join(root, 'base'));
  const builtins = { ...definitions, libraries: compileLibraries(join(root, 'base/libraries'), definitions) };
  mkdirSync(join(root, 'generated'), { recursive: true });
  writeFileSync(join(root, 'generated/builtins.js'), `exports.builtins = ${JSON.stringify(builtins)};\n`);
  return builtins;
}

function storeBuiltins({ files, libraries, index, closures, win32Index }: Builtins): StoredBuiltins {
  let all = '';
  const store = (text: string): TextRange => {
    const range = [Buffer.byteLength(all), Buffer.byteLength(text)] as const;
    all += text;
    return range;
  };
  const storeEach = (texts: Readonly<Record<string, string>>): Record<string, TextRange> =>
    Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, store(text)]));
  const stored = {
    files: storeEach(files),
    libraries: storeEach(libraries),
    index: store(index),
    closures: store(JSON.stringify(closures)),
    win32Index: store(JSON.stringify(win32Index)),
  };
  writeFileSync(join(root, 'dist/builtins.txt'), all);
  return stored;
}

function bundle(entry: string, outfile: string, extra: BuildOptions = {}): void {
  buildSync({
    absWorkingDir: root,
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    packages: 'external',
    logLevel: 'warning',
    ...extra,
  });
}

/** One bundle serves both module systems, and `src/api.ts` is all that the types say. */
function buildApi(): void {
  bundle('src/index.ts', 'dist/index.js');
  writeFileSync(join(root, 'dist/index.mjs'), "export { compile, decompile, diff, merge } from './index.js';\n");
  copyFileSync(join(root, 'src/api.ts'), join(root, 'dist/index.d.ts'));
  writeFileSync(join(root, 'dist/index.d.mts'), "export * from './index.js';\n");
}

rmSync(join(root, 'dist'), { recursive: true, force: true });
const builtins = generateBuiltins();
bundle('src/cli/launch.ts', 'dist/launch.js', { minify });
const stored = { conditions: ['midlc-command'], define: { STORED_BUILTINS: JSON.stringify(storeBuiltins(builtins)) } };
copyFileSync(join(root, 'generated/kernel.wasm'), join(root, 'dist/kernel.wasm'));
bundle('src/cli/tools.ts', 'dist/tools.js', stored);
buildApi();
buildEditorParts();
bundle('src/cli/worker.ts', 'dist/worker.js');
bundle('src/cli/make-cache.ts', 'dist/make-cache.js');
for (const [name, entry] of [
  ['cli', 'src/cli/main.ts'],
  ['winrt', 'src/cli/main-winrt.ts'],
] as const) {
  const script = `require("./dist/make-cache.js").makeCache("${name}")`;
  buildCommand(name, entry, stored).then(() =>
    execFileSync(process.execPath, ['-e', script], { cwd: root, stdio: 'inherit' }),
  );
}
