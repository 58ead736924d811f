import { bitsOf, Has } from '../model/attribute-table';
import type { RecordDefinition, View } from '../model/types';
import type { Checker } from './checker';

/**
 * Whether `test` holds for `root` or for anything that it holds or points to, short of types that travel as others.
 * `has` includes the attributes of the field at hand. The records in `clean` are known not to match; more are added.
 */
export function contains(
  c: Checker,
  root: View,
  test: (view: View, has: number) => boolean,
  clean = new Set<RecordDefinition>(),
): boolean {
  const pending: [View, number][] = [[root, Has.None]];
  const entered: RecordDefinition[] = [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [view, own] = next;
    if (test(view, own | view.has)) {
      for (const record of entered) clean.delete(record);
      return true;
    }
    if (view.has & Has.Converted) continue;
    if (view.inner) pending.push([view.inner, Has.None]);
    const record = c.types.record(view);
    if (!record || clean.has(record)) continue;
    clean.add(record);
    entered.push(record);
    for (const field of record.fields) pending.push([c.types.of(field.type), bitsOf(field.attrs)]);
  }
  return false;
}
