/** The parts of `src/`, lowest first. Each may import only from the rows above its own. */
const LAYERS = [
  'api host limits options writable',
  'source winmd',
  'diagnostics outputs',
  'file-finder lexer',
  'builtins kernel preprocess',
  'syntax',
  'model',
  'extension',
  'check ndr session',
  'typelib',
  'emit format load',
  'compile diff',
  'winrt',
  'cli service',
  'index lsp',
  'playground',
].map((row) => row.split(' '));

/** The same within `src/winrt/`. */
const WINRT_LAYERS = ['syntax', 'model', 'check imports', 'outputs', 'extension symbols', 'files'].map((row) =>
  row.split(' ').map((part) => `winrt/${part}`),
);

const pattern = (parts) => `^src/(${parts.join('|')})(/|\\.ts$)`;

module.exports = {
  forbidden: [
    ...LAYERS.flatMap((row, i) =>
      row.map((part) => ({
        name: `${part}-imports-downwards`,
        severity: 'error',
        from: { path: pattern([part]) },
        to: { path: '^src/', pathNot: pattern([part, ...LAYERS.slice(0, i).flat()]) },
      })),
    ),
    ...WINRT_LAYERS.slice(0, -1).map((row, i) => ({
      name: `${row[0]}-imports-downwards`,
      severity: 'error',
      from: { path: pattern(row) },
      to: { path: pattern(WINRT_LAYERS.slice(i + 1).flat()) },
    })),
    {
      name: 'every-part-has-a-layer',
      severity: 'error',
      from: { path: '^src/', pathNot: pattern(LAYERS.flat()) },
      to: {},
    },
  ],
  options: { tsPreCompilationDeps: true, includeOnly: '^src/', tsConfig: { fileName: 'tsconfig.json' } },
};
