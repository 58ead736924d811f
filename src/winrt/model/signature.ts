/** A type as metadata spells it. */
import { SYSTEM_TYPE } from '../../winmd/format';
import type { TypeName, TypeSignature } from '../../winmd/metadata';
import { SYSTEM_GUID } from './lift';
import { coreType } from './system-attributes';
import type { Type } from './types';

export function signatureOf(type: Type): TypeSignature {
  if (type.kind === 'parameter') return { kind: 'parameter', index: type.index };
  if (type.kind === 'invalid') return { kind: 'primitive', name: 'Object' };
  if (type.kind === 'fundamental') {
    if (type.name === 'Guid') return coreType(SYSTEM_GUID, true);
    return type.name === 'Type' ? coreType(SYSTEM_TYPE) : { kind: 'primitive', name: type.name };
  }
  const { name, isValueType, assembly, args } = type;
  const generic: TypeName = { kind: 'named', name, isValueType, assembly };
  return args.length === 0 ? generic : { kind: 'instance', generic, args: args.map(signatureOf) };
}
