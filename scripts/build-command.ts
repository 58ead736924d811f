/**
 * Bundles the compile command as a core and parts that load on first use, since every start pays for each byte.
 * Each file holds one function expression, which `src/cli/launch.ts` runs from a code cache.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';

const root = join(__dirname, '..');

/** MIDLC_PROFILE keeps the names for a profiler. */
export const minify = process.env.MIDLC_PROFILE === undefined;

/** The rules that only a run with stubs, an ACF or `/osf` applies. They alone call those of `check/wire`. */
const STUB_RULES = ['acf', 'calls', 'conversions', 'osf', 'shapes', 'unions'].map((name) => `check/${name}`);

/** By name: the files that make up each part. The rest of the source may import only functions from them. */
const PARTS: Readonly<Record<string, RegExp>> = {
  ndr64: /^src\/(?:emit\/stubs\/ndr64|ndr\/ndr64\/)/,
  stubs: new RegExp(`^src/(?:emit/stubs/|ndr/ndr20/|(?:check/wire|${STUB_RULES.join('|')})\\.ts)`),
  typelib: /^src\/(?:emit\/(?:typelib|registration|resources)\.ts|typelib\/assemble\/)/,
  importlib: /^src\/typelib\//,
  json: /^src\/emit\/json\//,
  texts: /^src\/emit\/(?:local-stubs|preprocessed)\.ts/,
};

/** Those of a part's files that are called from outside it. */
const DOORS: Readonly<Record<string, readonly string[]>> = {
  ndr64: ['emit/stubs/ndr64'],
  stubs: ['emit/stubs/proxy', 'emit/stubs/rpc', 'emit/stubs/dlldata', 'emit/stubs/stub-file', ...STUB_RULES],
  typelib: ['emit/typelib', 'emit/registration'],
  importlib: ['typelib/importlib'],
  json: ['emit/json/document'],
  texts: ['emit/local-stubs', 'emit/preprocessed'],
};

function sourcePath(path: string): string {
  return relative(root, path).replaceAll('\\', '/');
}

function partOf(path: string): string | undefined {
  return Object.keys(PARTS).find((name) => PARTS[name].test(path));
}

/** A door is replaced by functions that load its part and call the real ones. */
function onDemand(bundle: string, entry: string): Plugin {
  return {
    name: 'on-demand',
    setup(plugin) {
      plugin.onResolve({ filter: /^part:/ }, ({ path }) => ({ path: path.slice('part:'.length), namespace: 'part' }));
      // Importing the entry puts all that the core has into one shared file.
      plugin.onLoad({ filter: /./, namespace: 'part' }, ({ path }) => ({
        contents: [`import './${entry}';`, ...DOORS[path].map((door) => `export * from './src/${door}';`)].join('\n'),
        resolveDir: root,
      }));
      plugin.onResolve({ filter: /^\./, namespace: 'file' }, ({ path, importer, resolveDir }) => {
        const target = `${sourcePath(join(resolveDir, path))}.ts`;
        const [part, from] = [partOf(target), partOf(sourcePath(importer))];
        const isDoor = part && DOORS[part].some((door) => target === `src/${door}.ts`);
        const isOutside = bundle === 'cli' && (from === undefined || (from === 'stubs' && part === 'ndr64'));
        return isDoor && isOutside ? { path: target, namespace: 'door' } : undefined;
      });
      plugin.onLoad({ filter: /./, namespace: 'door' }, ({ path }) => {
        const names = [...readFileSync(join(root, path), 'utf8').matchAll(/^export function (\w+)/gm)].map(
          ([, name]) => name,
        );
        const file = JSON.stringify(`${bundle}.${partOf(path)}`);
        return {
          contents: [
            "import { hasChangedFlags } from './src/cli/engine';",
            `let part; const open = () => (part ??= loadPart(${file}, hasChangedFlags()));`,
            ...names.map((name) => `export const ${name} = (...args) => open().${name}(...args);`),
          ].join('\n'),
          resolveDir: root,
        };
      });
    },
  };
}

/** The catalogues of messages are plain data, which V8 reads faster as JSON than as code with a constant for each. */
const cataloguesAsJson: Plugin = {
  name: 'catalogues-as-json',
  setup(plugin) {
    plugin.onLoad({ filter: /diagnostics.messages.[\w-]+\.ts$/, namespace: 'file' }, ({ path }) => ({
      contents: Object.entries(require(path))
        .map(
          ([name, it]) => `export const ${name} = /* @__PURE__ */ JSON.parse(${JSON.stringify(JSON.stringify(it))});`,
        )
        .join('\n'),
    }));
  },
};

const IMPORT = /^\s*import\s*(?:\{([^}]*)\}\s*from\s*)?"([^"]+)";/;
const EXPORT = /export\s*\{([^}]*)\};\s*$/;

/** esbuild splits only ES modules, which have no code cache. No module here exports a variable that changes. */
function asFunction(module: string, rename: (file: string) => string): string {
  let body = module;
  let head = '';
  const external: string[] = [];
  for (let match = IMPORT.exec(body); match; match = IMPORT.exec(body)) {
    body = body.slice(match[0].length);
    const load = match[2].startsWith('./') ? `loadPart("${rename(match[2])}")` : `require("${match[2]}")`;
    head += match[1] === undefined ? `${load};` : `var {${match[1].replaceAll(' as ', ':')}}=${load};`;
  }
  // The imports of Node's own modules stand among the code.
  body = body.replace(
    /(?<=^|[;}\n])import\s*\{([\w$\s,]*)\}\s*from\s*"(node:\w+)";/g,
    (_, names: string, from: string) => {
      external.push(`var {${names.replaceAll(' as ', ':')}}=require("${from}");`);
      return '';
    },
  );
  const exported = (EXPORT.exec(body)?.[1] ?? '').replace(/([\w$]+) as ([\w$]+)/g, '$2:$1');
  return `(function(loadPart,require,__dirname,CACHES_FIT){"use strict";${head}${external.join('')}${body.replace(EXPORT, '')}\nreturn {${exported}}})`;
}

/** Only `cli` is split: the Windows Runtime's bundle is for larger jobs. */
export async function buildCommand(bundle: 'cli' | 'winrt', entry: string, options: BuildOptions): Promise<void> {
  const parts = bundle === 'cli' ? Object.keys(PARTS) : [];
  const { outputFiles, metafile } = await build({
    ...options,
    absWorkingDir: root,
    entryPoints: [
      { in: entry, out: bundle },
      ...parts.map((part) => ({ in: `part:${part}`, out: `${bundle}.${part}` })),
    ],
    outdir: 'dist',
    chunkNames: `${bundle}.shared-[hash]`,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    plugins: [onDemand(bundle, entry), cataloguesAsJson],
    minify,
    logLevel: 'warning',
    logOverride: { 'import-is-undefined': 'error' },
    write: false,
    metafile: true,
  });
  const stemOf = (path: string): string => basename(path, '.js');
  const core = stemOf(Object.keys(metafile.outputs).find((path) => entry in metafile.outputs[path].inputs) as string);
  const rename = (path: string): string => (stemOf(path) === core ? bundle : stemOf(path));
  for (const { path, text } of outputFiles) {
    // The entry's own file would only pass on what the core has.
    if (stemOf(path) === bundle && core !== bundle) continue;
    const source = asFunction(text, rename);
    if (/[^\0-\x7f]/.test(source)) throw new Error(`${path} must be ASCII: see src/cli/launch.ts`);
    writeFileSync(join(root, 'dist', `${rename(path)}.js`), source);
  }
}
