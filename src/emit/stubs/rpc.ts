/** `_c.c` and `_s.c`. The two mirror each other: a client serves its callbacks, and a server calls them. */
import { findAttr, guidOf, versionOf } from '../../model/attributes';
import type { Program } from '../../model/program';
import { implicitHandle } from '../../ndr/binding';
import { referent } from '../../ndr/graph';
import { type Encoding, encode } from '../../ndr/ndr20/encode';
import type { Parameter } from '../../ndr/parameters';
import type { Procedure } from '../../ndr/procedures';
import { isSerialized, type RpcInterface, rpcInterfacesOf } from '../../ndr/rpc';
import { TypeBuilder } from '../../ndr/types';
import { refuse } from '../../ndr/use';
import type { Interface } from '../../syntax/tree';
import { paramName } from '../c-types';
import { epvName, ifspecName, interfaceStem, procedureHead } from '../header/remoting';
import { guidNumbers } from '../text';
import { Binders } from './binders';
import { callBody, writeThunk } from './calls';
import { writePicklingInfo, writeSerializers } from './serializers';
import { type DescriptorParts, initializer, StubFile } from './stub-file';

type Side = 'client' | 'server';

const NDR_SYNTAX = '8a885d04-1ceb-11c9-9fe8-08002b104860';
const NIL_GUID = '00000000-0000-0000-0000-000000000000';

const enum InterfaceFlag {
  HasPipes = 0x1,
  /** `InterpreterInfo` is a `MIDL_SERVER_INFO`. */
  HasServerInfo = 0x04000000,
}

/** In place of a status parameter's offset. */
const enum StatusOffset {
  Result = -1,
  None = -2,
}

interface Stubs {
  readonly interfaces: readonly RpcInterface[];
  readonly encoding: Encoding;
}

/** Both sides have the same format strings. */
const encoded = new WeakMap<Program, Stubs | undefined>();

function stubsOf(program: Program): Stubs | undefined {
  if (!encoded.has(program)) {
    const types = new TypeBuilder(program);
    const interfaces = rpcInterfacesOf(types);
    const units = interfaces.flatMap(({ pickles, procedures }) => [...pickles, ...procedures]);
    const encoding = units.length > 0 ? encode(types, units) : undefined;
    encoded.set(program, encoding && { interfaces, encoding });
  }
  return encoded.get(program);
}

export function emitClient(program: Program): Uint8Array | undefined {
  const stubs = stubsOf(program);
  if (!stubs) return undefined;
  const { interfaces, encoding } = stubs;
  const file = new StubFile(program, encoding, 'The RPC client stubs', '#include <string.h>\n');
  writePicklingInfo(
    file,
    interfaces.flatMap(({ pickles }) => pickles),
  );
  const binders = new Binders(file);
  const shared = {
    ...allocators(file, interfaces),
    bindingRoutines: binders.table(),
  };
  for (const rpc of interfaces) {
    const parts = {
      ...shared,
      implicitHandle: binders.implicitHandle(rpc.iface),
      statusOffsets: writeStatusOffsets(file, rpc),
    };
    writeInterface(file, rpc, 'client', parts);
  }
  return file.finish();
}

export function emitServer(program: Program): Uint8Array | undefined {
  const stubs = stubsOf(program);
  const interfaces = stubs?.interfaces.filter(({ procedures }) => !procedures.every(isSerialized));
  if (!stubs || !interfaces?.length) return undefined;
  const file = new StubFile(program, stubs.encoding, 'The RPC server stubs', '#include <string.h>\n');
  const rundowns = stubs.encoding.tables.rundowns.entries.map((name) => (name ? `( NDR_RUNDOWN )${name}_rundown` : 0));
  const parts = {
    ...allocators(file, interfaces),
    rundowns: file.table('NDR_RUNDOWN', 'RundownRoutines', rundowns),
    notifications: file.notifications(),
  };
  for (const rpc of interfaces) writeInterface(file, rpc, 'server', parts);
  return file.finish();
}

function allocators(file: StubFile, interfaces: readonly RpcInterface[]): DescriptorParts {
  const parts = { allocate: 'MIDL_user_allocate', free: 'MIDL_user_free' };
  if (!interfaces.some(({ procedures }) => procedures.some(({ rpcss }) => rpcss))) return parts;
  // What the RpcSs package uses on a client until the application gives it other routines.
  file.add(initializer('static MALLOC_FREE_STRUCT _MallocFreeStruct', [parts.allocate, parts.free]));
  return { ...parts, defaultAllocator: '&_MallocFreeStruct' };
}

function writeStatusOffsets(file: StubFile, { iface, procedures }: RpcInterface): string | undefined {
  const calls = procedures.filter(({ binding }) => binding.kind !== 'callback');
  if (!calls.some(({ commStatus, faultStatus }) => commStatus ?? faultStatus)) return undefined;
  const entries = calls.map(({ commStatus, faultStatus, result, name }) => {
    const offset = (status: Parameter | undefined): number =>
      !status ? StatusOffset.None : status === result ? StatusOffset.Result : status.variable.offset;
    return `{ ${offset(commStatus)}, ${offset(faultStatus)} } /* ${name} */`;
  });
  return file.table('COMM_FAULT_OFFSETS', `${iface.name}_CommFaultOffsets`, entries);
}

function syntaxIdentifier(guid: string, major: number, minor: number): string {
  const numbers = guidNumbers(guid);
  return `{{${numbers.slice(0, 3).join(',')},{${numbers.slice(3).join(',')}}},{${major},${minor}}}`;
}

/** `endpoint("ncacn_ip_tcp:[1234]")` */
function writeEndpoints(file: StubFile, iface: Interface): [count: number, table: string] {
  const entries = (findAttr(iface, 'endpoint')?.args ?? []).map((arg) => {
    const match = arg.kind === 'string' ? /^\s*(\w+)\s*:\s*\[(.*)\]\s*$/.exec(arg.text) : null;
    if (!match) refuse({ name: iface.name, pos: arg.pos }, 'an endpoint has the form "protocol:[endpoint]"');
    return `{ (unsigned char *) "${match[1]}", (unsigned char *) "${match[2]}" }`;
  });
  const table = file.table('RPC_PROTSEQ_ENDPOINT', `${iface.name}__RpcProtseqEndpoint`, entries);
  return [entries.length, table ? `( RPC_PROTSEQ_ENDPOINT * )${table}` : '0'];
}

function writeInterface(file: StubFile, rpc: RpcInterface, side: Side, parts: DescriptorParts): void {
  const { program } = file;
  const { iface, procedures } = rpc;
  const { major, minor } = versionOf(iface);
  const guid = guidOf(iface) ?? NIL_GUID;
  const descriptor = `${iface.name}_StubDesc`;
  const isServed = ({ binding }: Procedure): boolean => (binding.kind === 'callback') === (side === 'client');
  file.add(`/* Interface: ${iface.name}, ver. ${major}.${minor}, GUID={${guid}} */\n\n`);
  file.add(`static const MIDL_STUB_DESC ${descriptor};\n\n`);

  const served = procedures.filter(isServed);
  const epv = side === 'server' && program.options.useEpv;
  const dispatch = served.length > 0 ? writeDispatch(file, iface, served, side, descriptor) : undefined;
  const defaultEpv = epv && program.options.defaultEpv ? writeDefaultEpv(file, iface, served) : 0;
  if (side === 'client')
    writeOffsets(
      file,
      `${iface.name}_FormatStringOffsetTable`,
      procedures.filter((it) => !isServed(it)),
    );
  const pipes = procedures.some(({ params }) => params.some(({ variable }) => referent(variable.type).kind === 'pipe'));
  const kind = side === 'client' ? 'Client' : 'Server';
  const type = `RPC_${kind.toUpperCase()}_INTERFACE`;
  const info = `${iface.name}___Rpc${kind}Interface`;
  file.add(
    initializer(`static const ${type} ${info}`, [
      `sizeof(${type})`,
      syntaxIdentifier(guid, major, minor),
      syntaxIdentifier(NDR_SYNTAX, 2, 0),
      dispatch ? `( RPC_DISPATCH_TABLE * )&${dispatch}` : 0,
      ...writeEndpoints(file, iface),
      defaultEpv,
      dispatch ? `&${iface.name}_ServerInfo` : 0,
      `0x${((dispatch ? InterfaceFlag.HasServerInfo : 0) | (pipes ? InterfaceFlag.HasPipes : 0)).toString(16)}`,
    ]),
  );
  file.add(`RPC_IF_HANDLE ${ifspecName(program, iface, side)} = ( RPC_IF_HANDLE )&${info};\n\n`);
  file.descriptor(descriptor, { ...parts, interfaceInfo: `( void * )&${info}` });

  for (const procedure of procedures) {
    if (!isServed(procedure) && (side === 'server' || hasCode(program, procedure)))
      writeCaller(file, procedure, side, descriptor);
  }
  if (side === 'client') for (const pickle of rpc.pickles) writeSerializers(file, pickle, descriptor);
}

/** A procedure's own `code` or `nocode` overrides its interface's. */
function hasCode({ acf }: Program, { method, iface }: Procedure): boolean {
  return acf.attr(method, 'code') !== undefined || !(acf.attr(method, 'nocode') ?? acf.attr(iface, 'nocode'));
}

function writeCaller(file: StubFile, procedure: Procedure, side: Side, descriptor: string): void {
  const { program } = file;
  const { iface, method, binding, name } = procedure;
  let serializer: string | undefined;
  if (isSerialized(procedure)) {
    const explicit =
      binding.kind === 'explicit' && `${binding.handle.byPointer ? '*' : ''}${paramName(method, binding.param)}`;
    serializer = explicit || implicitHandle(program, iface)?.name;
    if (!serializer || !('handle' in binding) || binding.handle.kind !== 'primitive') {
      refuse(method, 'a procedure that serializes needs a handle_t, explicit or implicit');
    }
  }
  const head = procedureHead(program, file.c, iface, method, program.options.prefixes[side] + name);
  file.add(`${head}\n${callBody(file, procedure, descriptor, serializer)}`);
}

function writeOffsets(file: StubFile, name: string, procedures: readonly Procedure[]): string {
  return (
    file.table(
      'unsigned short',
      name,
      procedures.map((procedure) => file.offsetOf(procedure)),
    ) ?? '0'
  );
}

/** The tables that lead a request to its routine. Gives the name of the dispatch table. */
function writeDispatch(
  file: StubFile,
  iface: Interface,
  served: readonly Procedure[],
  side: Side,
  descriptor: string,
): string {
  const { program } = file;
  const { prefixes, useEpv, defaultEpv } = program.options;
  const { name } = iface;
  const throughEpv = side === 'server' && useEpv;
  const routineOf = (procedure: Procedure): string => prefixes[side] + procedure.name;
  // A serializing procedure keeps its number, but no server has it.
  const linked = (procedure: Procedure): boolean => !isSerialized(procedure) && (!throughEpv || defaultEpv);

  const thunks = served.map((procedure) => {
    // Wine finds a table of managers only through a thunk, but takes a returned context handle only from a plain call.
    const forEpv = throughEpv && procedure.result?.variable.type.kind !== 'contextHandle';
    if (!(procedure.resultByPointer || forEpv) || isSerialized(procedure)) return 0;
    const member = `( ( ${epvName(program, iface)} * )pStubMsg->RpcMsg->ManagerEpv )->${procedure.name}`;
    return writeThunk(file, procedure, throughEpv ? member : routineOf(procedure));
  });
  const routines = served.map((procedure) => (linked(procedure) ? `( SERVER_ROUTINE )${routineOf(procedure)}` : 0));
  file.serverInfo(
    `${name}_ServerInfo`,
    descriptor,
    file.table('SERVER_ROUTINE', `${name}_ServerRoutineTable`, routines),
    writeOffsets(file, `${side === 'client' ? '_callback' : ''}${name}_FormatStringOffsetTable`, served),
    thunks.some(Boolean) ? file.table('STUB_THUNK', `${name}_StubThunkTable`, thunks) : undefined,
  );
  const entries = served.map((procedure) =>
    isSerialized(procedure)
      ? writeUnserved(file, procedure)
      : procedure.async
        ? 'NdrAsyncServerCall'
        : 'NdrServerCall2',
  );
  file.table('RPC_DISPATCH_FUNCTION', `${name}_table`, [...entries, 0]);
  const table = `${interfaceStem(program, iface)}_DispatchTable`;
  file.add(
    initializer(`static const RPC_DISPATCH_TABLE ${table}`, [
      served.length,
      `( RPC_DISPATCH_FUNCTION * )${name}_table`,
      0,
    ]),
  );
  return table;
}

function writeUnserved(file: StubFile, { iface, name }: Procedure): string {
  const routine = `${iface.name}_${name}_Unserved`;
  const body = '( void )pMessage;\n    RpcRaiseException( RPC_S_PROCNUM_OUT_OF_RANGE );';
  file.add(`static void __RPC_STUB ${routine}( PRPC_MESSAGE pMessage )\n{\n    ${body}\n}\n\n`);
  return routine;
}

function writeDefaultEpv(file: StubFile, iface: Interface, served: readonly Procedure[]): string {
  const { program } = file;
  const routines = served.map((it) => (isSerialized(it) ? 0 : program.options.prefixes.server + it.name));
  file.add(initializer(`static ${epvName(program, iface)} ${iface.name}_DefaultEpv`, routines));
  return `&${iface.name}_DefaultEpv`;
}
