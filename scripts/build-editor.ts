/** Builds the language server and the playground into `dist/`. Neither shares a file with the compile command. */
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type BuildOptions, buildSync } from 'esbuild';
import { noticesFor } from './notices';

const root = join(__dirname, '..');
const EXAMPLES = ['hello/hello.idl', 'com-server/counter.idl', 'rpc-service/notes.idl', 'winrt-component/Kitchen.idl'];

export function buildEditorParts(): void {
  const inputs: string[] = [];
  const bundle = (entry: string, options: BuildOptions): string => {
    const common = {
      absWorkingDir: root,
      bundle: true,
      minify: true,
      logLevel: 'warning',
      legalComments: 'none',
    } as const;
    const { outputFiles, metafile } = buildSync({
      ...common,
      ...options,
      entryPoints: [entry],
      write: false,
      metafile: true,
    });
    inputs.push(...Object.keys(metafile.inputs));
    return outputFiles[0].text;
  };
  const dist = (path: string): string => join(root, 'dist', path);

  cpSync(join(root, 'base'), dist('base'), { recursive: true });
  writeFileSync(dist('lsp.js'), bundle('src/lsp/main.ts', { platform: 'node', target: 'node20' }));

  const browser = { platform: 'browser', target: 'es2023' } as const;
  const worker = bundle('src/playground/worker.ts', {
    ...browser,
    alias: { 'node:buffer': './src/playground/node-buffer.ts' },
  });
  const examples = Object.fromEntries(
    EXAMPLES.map((path) => [basename(path), readFileSync(join(root, 'examples', path), 'utf8')]),
  );
  const define = { WORKER_SOURCE: JSON.stringify(worker), EXAMPLES: JSON.stringify(examples) };
  for (const name of ['index.html', 'page.css'])
    cpSync(join(root, 'src/playground/page', name), dist(`playground/${name}`));
  writeFileSync(dist('playground/page.js'), bundle('src/playground/page/main.ts', { ...browser, define }));
  writeFileSync(dist('NOTICES.txt'), noticesFor(root, inputs));
}
