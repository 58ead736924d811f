/**
 * Facts of a library that IDL has no words for. `midlc decompile` writes each as `custom(OVERRIDE_GUID, "key value")`,
 * which the builder obeys and midl.exe takes for ordinary custom data. docs/type-libraries.md lists them.
 */

import { OVERRIDE_GUID, VERBATIM } from '../model/overrides';
import { type ImportedType, type TypeDesc, TypeKind, Vt } from './library';

export { OVERRIDE_GUID };
export const OVERRIDE_MACRO = 'MIDLC';

const GUID = '[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}';

const NUMERIC_OVERRIDES = [
  'flags',
  'size',
  'align',
  'coclass-align',
  'dispinterface-align',
  'slots',
  'depth',
  'slot',
  'optional',
  'offset',
  'id',
  'cc',
  'invoke',
  'vartype',
] as const;
/** What an enum's members may have in place of `VT_INT`. */
export const ENUMERATOR_TYPES: readonly Vt[] = [Vt.I1, Vt.UI1, Vt.I2, Vt.UI2, Vt.I4, Vt.UI4, Vt.UInt];
const TEXT_OVERRIDES = ['name', 'order', 'import', 'value', 'guid', 'lower', VERBATIM] as const;

export type Overrides = { [Key in (typeof NUMERIC_OVERRIDES)[number]]?: number } & {
  [Key in (typeof TEXT_OVERRIDES)[number]]?: string;
};

/** The keys by which the library block gives the alignment of all types of a kind. */
export const SHARED_ALIGNMENTS = [
  [TypeKind.Coclass, 'coclass-align'],
  [TypeKind.Dispatch, 'dispinterface-align'],
] as const;

export function sharedAlignment(overrides: Overrides, kind: TypeKind): number | undefined {
  const key = SHARED_ALIGNMENTS.find(([it]) => it === kind)?.[1];
  return key && overrides[key];
}

/** Adds one to `into`. False if the text is none. */
export function parseOverride(text: string, into: Overrides): boolean {
  const space = `${text} `.indexOf(' ');
  const key = text.slice(0, space);
  const value = text.slice(space + 1);
  const numeric = NUMERIC_OVERRIDES.find((name) => name === key);
  const textual = TEXT_OVERRIDES.find((name) => name === key);
  if (textual === 'guid' && !new RegExp(`^(?:${GUID})?$`).test(value)) return false;
  if (textual === 'lower' && !/^-?\d{1,10}(?: -?\d{1,10})*$/.test(value)) return false;
  if (numeric === 'vartype' && !ENUMERATOR_TYPES.includes(Number(value))) return false;
  if (textual) into[textual] = value;
  else if (numeric && /^(?:-?\d{1,10}|0x[\da-f]{1,8})$/.test(value)) into[numeric] = Number(value);
  else return false;
  return true;
}

/** The value of `import`, which makes a declaration stand for a type of a library that is not at hand. */
export function standInText({ library, key, kind }: ImportedType): string {
  const { guid, major, minor, lcid, sysKind, file } = library;
  return `${key} kind ${kind} of ${guid} ${major}.${minor} lcid ${lcid} sys ${sysKind} ${file}`;
}

export function parseStandIn(text: string): ImportedType | undefined {
  const pattern = `^(${GUID}|\\d{1,10}) kind ([0-7]) of (${GUID}) (\\d{1,5})\\.(\\d{1,5}) lcid (\\d{1,10}) sys ([0-3]) (.{0,4096})$`;
  const match = new RegExp(pattern, 's').exec(text);
  if (!match) return undefined;
  const [, key, kind, guid, major, minor, lcid, sysKind, file] = match;
  return {
    library: { file, guid, lcid: Number(lcid), sysKind: Number(sysKind), major: Number(major), minor: Number(minor) },
    key: key.includes('-') ? key : Number(key),
    kind: Number(kind),
  };
}

/** Applies `lower`, which lists the lower bounds of an array. IDL allows only 0, but Visual Basic has others. */
export function withLowerBounds(type: TypeDesc, { lower }: Overrides): TypeDesc {
  if (lower === undefined || type.kind !== 'array') return type;
  const bounds = lower.split(' ');
  return { ...type, bounds: type.bounds.map(({ count }, i) => ({ count, lower: Number(bounds[i]) | 0 })) };
}
