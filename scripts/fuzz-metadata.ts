/**
 * npm run fuzz:metadata -- COUNT FILE...
 *
 * Puts COUNT seeded mutations of each .winmd through decompile, diff, merging and /reference. The npm script caps the heap.
 */
import { readFileSync } from 'node:fs';
import { Reference } from '../src/winrt/model/references';
import { fuzzFiles } from './fuzz/binary';
import { exercise, userOf } from './winrt/mutate';

fuzzFiles((file) => {
  const original = new Uint8Array(readFileSync(file));
  const usable = new Reference(file, () => original)
    .all()
    .filter((it) => it.kind !== 'contract' && it.kind !== 'attribute');
  const user = userOf(usable.filter((it) => it.kind !== 'class' || it.interfaces.length > 0).map((it) => it.name));
  return { original, exercise: (bytes) => exercise(bytes, original, user) };
});
