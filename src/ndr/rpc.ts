/** Which RPC interfaces get stubs, with their procedures and the types that they serialize. */
import { hasAttr } from '../model/attributes';
import { isObject, methodNumbers } from '../model/interfaces';
import type { Interface } from '../syntax/tree';
import { type SerializedType, serializedTypes } from './configured';
import { isConformant, type WireType } from './graph';
import { buildProcedure, type Procedure } from './procedures';
import { checkSerializable } from './refusals';
import { type TypeBuilder, Windows } from './types';
import { loneUse, refuse } from './use';

/** A type that has `encode` or `decode`, its own or its interface's. */
export interface Pickle extends SerializedType {
  readonly type: WireType;
}

export interface RpcInterface {
  readonly iface: Interface;
  /** In source order. Callbacks are numbered apart from the others. */
  readonly procedures: readonly Procedure[];
  readonly pickles: readonly Pickle[];
}

export function rpcInterfacesOf(types: TypeBuilder): RpcInterface[] {
  const { statements } = types.program;
  const interfaces = statements.flatMap((statement) =>
    statement.kind === 'interface' && !isObject(statement) && !statement.home.library
      ? rpcInterface(types, statement)
      : [],
  );
  return interfaces.filter(({ procedures, pickles }) => procedures.length + pickles.length > 0);
}

function rpcInterface(types: TypeBuilder, iface: Interface): RpcInterface {
  const { program } = types;
  const { diagnostics } = program;
  if (hasAttr(iface, 'local')) return { iface, procedures: [], pickles: [] };
  const pickles = serializedTypes(program, iface).flatMap((it) => diagnostics.attempt(() => pickle(types, it)) ?? []);
  const procedures = [...methodNumbers(program, iface)].flatMap(
    ([method, opnum]) => diagnostics.attempt(() => buildProcedure(types, iface, method, opnum)) ?? [],
  );
  return { iface, procedures, pickles };
}

function pickle(types: TypeBuilder, serialized: SerializedType): Pickle {
  const { typedef } = serialized;
  const type = types.embedded(types.program.uses.typedef(typedef), loneUse(typedef.name));
  types.finish();
  types.require(Windows.Nt50, 'serialization', typedef.pos);
  checkSerializable(type, typedef);
  if (isConformant(type))
    refuse(typedef, 'a type that is serialized must be of fixed size', 'serialize a pointer to it');
  return { ...serialized, type };
}
