/**
 * npm run fuzz:typelibs -- COUNT FILE...
 *
 * Puts COUNT seeded mutations of each library through `decompile` and `importlib`. The npm script caps the heap.
 */
import { readFileSync } from 'node:fs';
import { openLibrary } from '../src/typelib/read';
import { fuzzFiles } from './fuzz/binary';
import { exercise } from './typelibs/mutate';

fuzzFiles((file) => {
  const original = new Uint8Array(readFileSync(file));
  const { names } = openLibrary(original, { file, resource: undefined });
  return { original, exercise: (bytes) => exercise(bytes, names) };
});
