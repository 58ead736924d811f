/** How decompiled IDL marks what the language has no words for. `typelib/overrides.ts` has the keys. */
import type { Library } from '../syntax/tree';

export const OVERRIDE_GUID = '6d69646c-6300-4f76-8572-726964650001';
/** The override that lets a library block break the rules that other tools do not know. */
export const LENIENT = 'lenient';

export function isLenient({ attrs }: Library): boolean {
  return attrs.some(
    ({ name, args: [guid, text] }) =>
      name === 'custom' &&
      guid?.kind === 'guid' &&
      guid.text === OVERRIDE_GUID &&
      text?.kind === 'string' &&
      text.text === LENIENT,
  );
}
