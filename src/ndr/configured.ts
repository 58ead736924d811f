/** What an ACF asks for beyond plain calls. The header needs this, and nothing else of the wire. */
import { cName, isObject } from '../model/interfaces';
import type { Program } from '../model/program';
import type { Attributed, Interface, Method, Typedef } from '../syntax/tree';

export interface Notification {
  readonly routine: string;
  readonly withFlag: boolean;
}

export function isAsync({ acf }: Program, iface: Interface, method: Method): boolean {
  return (acf.attr(method, 'async') ?? acf.attr(iface, 'async')) !== undefined;
}

export function notificationOf({ acf }: Program, iface: Interface, method: Method): Notification | undefined {
  const attr = acf.attr(method, 'notify_flag') ?? acf.attr(method, 'notify');
  if (!attr) return undefined;
  const owner = isObject(iface) ? `${iface.name}_` : '';
  return { routine: `${owner}${cName(method)}_${attr.name}`, withFlag: attr.name === 'notify_flag' };
}

/** Whether a procedure or type has `encode` and `decode`, its own or its interface's. */
export function serialization(
  { acf }: Program,
  iface: Interface,
  node: Attributed,
): Record<'encodes' | 'decodes', boolean> {
  const has = (name: string): boolean => !isObject(iface) && Boolean(acf.attr(node, name) ?? acf.attr(iface, name));
  return { encodes: has('encode'), decodes: has('decode') };
}

export interface SerializedType {
  readonly typedef: Typedef;
  readonly encodes: boolean;
  readonly decodes: boolean;
}

export function isSerialized({ encodes, decodes }: Pick<SerializedType, 'encodes' | 'decodes'>): boolean {
  return encodes || decodes;
}

export function serializedTypes(program: Program, iface: Interface): SerializedType[] {
  return iface.body
    .flatMap((statement) => (statement.kind === 'typedefs' ? statement.declarators : []))
    .map((typedef) => ({ typedef, ...serialization(program, iface, typedef) }))
    .filter(isSerialized);
}
