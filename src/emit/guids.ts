/** The GUID constants that the header declares and `_i.c` defines. */
import { guidOf } from '../model/attributes';
import { isObject } from '../model/interfaces';
import type { Statement } from '../syntax/tree';

export interface GuidConstant {
  readonly type: 'IID' | 'CLSID';
  readonly name: string;
  readonly guid: string;
}

const PREFIXES = { interface: 'IID', dispinterface: 'DIID', coclass: 'CLSID', library: 'LIBID' } as const;

export function guidConstant(statement: Statement): GuidConstant | undefined {
  const { kind } = statement;
  if (kind !== 'interface' && kind !== 'dispinterface' && kind !== 'coclass' && kind !== 'library') return undefined;
  const guid = kind === 'interface' && !isObject(statement) ? undefined : guidOf(statement);
  return guid
    ? { type: kind === 'coclass' ? 'CLSID' : 'IID', name: `${PREFIXES[kind]}_${statement.name}`, guid }
    : undefined;
}
