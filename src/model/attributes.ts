import type { Attribute, Attributed, Type } from '../syntax/tree';

/** The attribute as the IDL gives it. `Acf.attr` also sees those of the ACF. */
export function findAttr(node: Attributed, name: string): Attribute | undefined {
  const attrs = node.attrs;
  for (let i = 0; i < attrs.length; i++) if (attrs[i].name === name) return attrs[i];
  return undefined;
}

export function hasAttr(node: Attributed, name: string): boolean {
  return findAttr(node, name) !== undefined;
}

/** The GUID of `uuid` or `async_uuid`, in lower case. */
export function guidOf(node: Attributed, name: 'uuid' | 'async_uuid' = 'uuid'): string | undefined {
  const arg = findAttr(node, name)?.args[0];
  return arg?.kind === 'guid' ? arg.text : undefined;
}

/** The argument of an attribute such as `call_as(Name)` or `pointer_default(unique)`. */
export function nameArg(attr: Attribute | undefined): string | undefined {
  const arg = attr?.args[0];
  return arg?.kind === 'name' ? arg.name : undefined;
}

/** The argument of an attribute such as `switch_type(T)` or `wire_marshal(T)`. */
export function typeArg(attr: Attribute | undefined): Type | undefined {
  const arg = attr?.args[0];
  return arg?.kind === 'type' ? arg.type : undefined;
}

export interface Version {
  readonly major: number;
  readonly minor: number;
}

/** Reads `1` or `1.11`: two integers of 0 to 65535, never a fraction. */
export function parseVersion(text: string): Version | undefined {
  const match = /^(\d+)(?:\.(\d+))?$/.exec(text);
  if (!match) return undefined;
  const major = Number(match[1]);
  const minor = Number(match[2] ?? 0);
  return major <= 0xffff && minor <= 0xffff ? { major, minor } : undefined;
}

/** 0.0 where there is no valid `version`. */
export function versionOf(node: Attributed): Version {
  const arg = findAttr(node, 'version')?.args[0];
  return (arg?.kind === 'raw' && parseVersion(arg.text)) || { major: 0, minor: 0 };
}

/** A parameter with no direction is `[in]`. */
export function isIn(param: Attributed): boolean {
  return hasAttr(param, 'in') || !hasAttr(param, 'out');
}

export function isOut(param: Attributed): boolean {
  return hasAttr(param, 'out');
}
