/**
 * Packs the VS Code extension with the built language server.
 *
 *   npm run pack:vscode -- [FILE.vsix]
 */
import { execFileSync, execSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { version } from '../package.json';
import { noticesFor } from './notices';

const root = join(__dirname, '..');
const source = join(root, 'editors/vscode');

function pack(stage: string, packagePath: string): void {
  for (const name of ['README.md', 'language-configuration.json', 'midl.tmLanguage.json'])
    cpSync(join(source, name), join(stage, name));
  for (const name of ['lsp.js', 'base', 'NOTICES.txt'])
    cpSync(join(root, 'dist', name), join(stage, 'server', name), { recursive: true });
  cpSync(join(root, 'LICENSE'), join(stage, 'LICENSE'));
  writeFileSync(join(stage, 'server/start.js'), "require('./lsp.js').lsp(process.argv.slice(2));\n");
  const { metafile } = buildSync({
    absWorkingDir: root,
    entryPoints: [join(source, 'extension.ts')],
    outfile: join(stage, 'extension.js'),
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    external: ['vscode'],
    metafile: true,
  });
  writeFileSync(join(stage, 'NOTICES.txt'), noticesFor(root, Object.keys(metafile.inputs)));
  const { devDependencies: _, ...manifest } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
  writeFileSync(join(stage, 'package.json'), JSON.stringify({ ...manifest, version, files: ['**'] }, undefined, 2));
  // The packer is larger than all of midlc's other tools together, so it is installed only here.
  const vsce = join(source, 'node_modules/@vscode/vsce/vsce');
  if (!existsSync(vsce))
    execSync('npm ci --ignore-scripts --omit=optional --no-audit --no-fund', { cwd: source, stdio: 'inherit' });
  execFileSync(
    process.execPath,
    [vsce, 'package', '--no-dependencies', '--allow-missing-repository', '--out', packagePath],
    { cwd: stage, stdio: 'inherit' },
  );
}

const stage = mkdtempSync(join(tmpdir(), 'midlc-vsix-'));
try {
  pack(stage, resolve(process.argv[2] ?? `midlc-${version}.vsix`));
} finally {
  rmSync(stage, { recursive: true });
}
