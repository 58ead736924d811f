/** How decompiled IDL marks what the language has no words for. `typelib/overrides.ts` has the keys. */
import type { Library } from '../syntax/tree';

export const OVERRIDE_GUID = '6d69646c-6300-4f76-8572-726964650001';
/** The override by which a library block's types are taken as they are written, even against the rules. */
export const VERBATIM = 'verbatim';

export function isVerbatim({ attrs }: Library): boolean {
  return attrs.some(
    ({ name, args: [guid, text] }) =>
      name === 'custom' &&
      guid?.kind === 'guid' &&
      guid.text === OVERRIDE_GUID &&
      text?.kind === 'string' &&
      text.text === VERBATIM,
  );
}
