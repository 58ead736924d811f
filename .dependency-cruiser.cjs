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
    {
      name: 'every-part-has-a-layer',
      severity: 'error',
      from: { path: '^src/', pathNot: pattern(LAYERS.flat()) },
      to: {},
    },
  ],
  options: { tsPreCompilationDeps: true, includeOnly: '^src/', tsConfig: { fileName: 'tsconfig.json' } },
};
