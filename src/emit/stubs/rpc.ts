/** `_c.c` and `_s.c`. The two mirror each other: a client serves its callbacks, and a server calls them. */
import { findAttr, guidOf, versionOf } from '../../model/attributes';
import type { Program } from '../../model/program';
import { implicitHandle } from '../../ndr/binding';
import { isSerialized } from '../../ndr/configured';
import { referent } from '../../ndr/graph';
import { type Encoding, encode } from '../../ndr/ndr20/encode';
import type { Parameter } from '../../ndr/parameters';
import type { Procedure } from '../../ndr/procedures';
import { type RpcInterface, rpcInterfacesOf } from '../../ndr/rpc';
import { TypeBuilder } from '../../ndr/types';
import { refuse } from '../../ndr/use';
import type { Interface } from '../../syntax/tree';
import { paramName } from '../c-types';
import { epvName, ifspecName, interfaceStem, procedureHead } from '../header/remoting';
import { Binders } from './binders';
import { callBody, isAddedStatus, type Route, writeThunk } from './calls';
import { type Candidate, chooseNdr64, type Ndr64Choice } from './protocols';
import { writePicklingInfo, writeSerializers } from './serializers';
import { type DescriptorParts, initializer, StubFile } from './stub-file';
import { Syntaxes, syntaxIdentifier } from './syntaxes';

type Side = 'client' | 'server';
type SideParts = Omit<DescriptorParts, 'hasNdr64'>;

const NIL_GUID = '00000000-0000-0000-0000-000000000000';

/** A DCE application supplies no `MIDL_user_allocate`. On win32, `malloc` itself has another calling convention. */
const C_ALLOCATORS = `#include <stdlib.h>

static void * __RPC_USER malloc_wrapper( size_t size ) { return malloc( size ); }
static void __RPC_USER free_wrapper( void *p ) { free( p ); }

`;

const enum InterfaceFlag {
  HasPipes = 0x1,
  HasSeveralSyntaxes = 0x02000000,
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
  readonly ndr64: Ndr64Choice | undefined;
}

/** Both sides have the same format strings. */
const encoded = new WeakMap<Program, Stubs | undefined>();

function stubsOf(program: Program): Stubs | undefined {
  if (!encoded.has(program)) {
    const types = new TypeBuilder(program);
    const interfaces = rpcInterfacesOf(types);
    const units = interfaces.flatMap(({ pickles, procedures }) => [...pickles, ...procedures]);
    const encoding = units.length > 0 ? encode(types, units) : undefined;
    const ndr64 = encoding && chooseNdr64(types, encoding, interfaces.map(candidateOf));
    encoded.set(
      program,
      encoding && program.diagnostics.errorCount === 0 ? { interfaces, encoding, ndr64 } : undefined,
    );
  }
  return encoded.get(program);
}

function candidateOf({ iface, procedures, pickles }: RpcInterface): Candidate {
  return { iface, procedures, obstacle: pickles[0] && { form: 'serialization', pos: pickles[0].typedef.pos } };
}

export function emitClient(program: Program): Uint8Array | undefined {
  const stubs = stubsOf(program);
  if (!stubs) return undefined;
  const { interfaces, encoding, ndr64 } = stubs;
  const file = new StubFile(program, encoding, ndr64, 'The RPC client stubs', '#include <string.h>\n');
  writePicklingInfo(
    file,
    interfaces.flatMap(({ pickles }) => pickles),
  );
  const binders = new Binders(file);
  const shared = {
    ...allocators(file, interfaces),
    bindingRoutines: binders.table(),
    notifications: file.notifications(servedBy('client', interfaces)),
  };
  for (const rpc of interfaces) {
    writeInterface(file, rpc, 'client', { ...shared, implicitHandle: binders.implicitHandle(rpc.iface) });
  }
  return file.finish();
}

export function emitServer(program: Program): Uint8Array | undefined {
  const stubs = stubsOf(program);
  const interfaces = stubs?.interfaces.filter(({ procedures }) => !procedures.every(isSerialized));
  if (!stubs || !interfaces?.length) return undefined;
  const file = new StubFile(program, stubs.encoding, stubs.ndr64, 'The RPC server stubs', '#include <string.h>\n');
  const rundowns = stubs.encoding.tables.rundowns.entries.map((name) => (name ? `( NDR_RUNDOWN )${name}_rundown` : 0));
  const parts = {
    ...allocators(file, interfaces),
    rundowns: file.table('NDR_RUNDOWN', 'RundownRoutines', rundowns),
    notifications: file.notifications(servedBy('server', interfaces)),
  };
  for (const rpc of interfaces) writeInterface(file, rpc, 'server', parts);
  return file.finish();
}

function isServedBy(side: Side, { binding }: Procedure): boolean {
  return (binding.kind === 'callback') === (side === 'client');
}

function servedBy(side: Side, interfaces: readonly RpcInterface[]): Procedure[] {
  return interfaces.flatMap(({ procedures }) => procedures.filter((procedure) => isServedBy(side, procedure)));
}

function allocators(file: StubFile, interfaces: readonly RpcInterface[]): SideParts {
  const { osf } = file.program.options;
  if (osf) file.add(C_ALLOCATORS);
  const parts = osf
    ? { allocate: 'malloc_wrapper', free: 'free_wrapper' }
    : { allocate: 'MIDL_user_allocate', free: 'MIDL_user_free' };
  if (!interfaces.some(({ procedures }) => procedures.some(({ rpcss }) => rpcss))) return parts;
  // What the RpcSs package uses on a client until the application gives it other routines.
  file.add(initializer('static MALLOC_FREE_STRUCT _MallocFreeStruct', [parts.allocate, parts.free]));
  return { ...parts, defaultAllocator: '&_MallocFreeStruct' };
}

function writeStatusOffsets(file: StubFile, iface: Interface, calls: readonly Procedure[]): string | undefined {
  if (!calls.some(({ commStatus, faultStatus }) => commStatus ?? faultStatus)) return undefined;
  const entries = calls.map(({ commStatus, faultStatus, result, name }) => {
    const offset = (status: Parameter | undefined): number =>
      !status ? StatusOffset.None : status === result ? StatusOffset.Result : status.variable.offset;
    return `{ ${offset(commStatus)}, ${offset(faultStatus)} } /* ${name} */`;
  });
  return file.table('COMM_FAULT_OFFSETS', `${iface.name}_CommFaultOffsets`, entries);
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

function writeInterface(file: StubFile, rpc: RpcInterface, side: Side, parts: SideParts): void {
  const { program } = file;
  const { iface, procedures } = rpc;
  const { major, minor } = versionOf(iface);
  const guid = guidOf(iface) ?? NIL_GUID;
  const descriptor = `${iface.name}_StubDesc`;
  file.add(`/* Interface: ${iface.name}, ver. ${major}.${minor}, GUID={${guid}} */\n\n`);
  file.add(`static const MIDL_STUB_DESC ${descriptor};\n\n`);

  const syntaxes = new Syntaxes(file, iface, descriptor);
  const { hasNdr20, hasNdr64 } = syntaxes;
  const served = servedBy(side, [rpc]);
  const called = procedures.filter((procedure) => !isServedBy(side, procedure));
  const epv = side === 'server' && program.options.useEpv;
  const dispatch = served.length > 0 ? writeDispatch(file, iface, served, side, syntaxes) : undefined;
  const defaultEpv = epv && program.options.defaultEpv ? writeDefaultEpv(file, iface, served) : 0;
  if (side === 'client') syntaxes.writeProcedures(called);
  const proxyInfo = side === 'client' && hasNdr64 ? `${iface.name}_ProxyInfo` : undefined;
  if (proxyInfo) syntaxes.writeProxyInfo();
  const interpreterInfo = dispatch ? `${iface.name}_ServerInfo` : proxyInfo;
  const pipes = procedures.some(({ params }) => params.some(({ variable }) => referent(variable.type).kind === 'pipe'));
  let flags = (dispatch ? InterfaceFlag.HasServerInfo : 0) | (pipes ? InterfaceFlag.HasPipes : 0);
  if (hasNdr20 && hasNdr64) flags |= InterfaceFlag.HasSeveralSyntaxes;
  const kind = side === 'client' ? 'Client' : 'Server';
  const type = `RPC_${kind.toUpperCase()}_INTERFACE`;
  const info = `${iface.name}___Rpc${kind}Interface`;
  file.add(
    initializer(`static const ${type} ${info}`, [
      `sizeof(${type})`,
      syntaxIdentifier(guid, major, minor),
      syntaxes.primary,
      dispatch ? `( RPC_DISPATCH_TABLE * )&${dispatch}` : 0,
      ...writeEndpoints(file, iface),
      defaultEpv,
      interpreterInfo ? `&${interpreterInfo}` : 0,
      `0x${flags.toString(16)}`,
    ]),
  );
  file.add(`RPC_IF_HANDLE ${ifspecName(program, iface, side)} = ( RPC_IF_HANDLE )&${info};\n\n`);
  file.descriptor(descriptor, {
    ...parts,
    statusOffsets: writeStatusOffsets(file, iface, called),
    interfaceInfo: `( void * )&${info}`,
    hasNdr64,
    info: hasNdr64 ? interpreterInfo : undefined,
  });

  for (const procedure of called) {
    if (side === 'server' || hasCode(program, procedure))
      writeCaller(file, procedure, side, proxyInfo ? { proxyInfo } : { descriptor });
  }
  if (side === 'client') for (const pickle of rpc.pickles) writeSerializers(file, pickle, descriptor);
}

/** A procedure's own `code` or `nocode` overrides its interface's. */
function hasCode({ acf }: Program, { method, iface }: Procedure): boolean {
  return acf.attr(method, 'code') !== undefined || !(acf.attr(method, 'nocode') ?? acf.attr(iface, 'nocode'));
}

function writeCaller(file: StubFile, procedure: Procedure, side: Side, route: Route): void {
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
  file.add(`${head}\n${callBody(file, procedure, route, serializer)}`);
}

/** The tables that lead a request to its routine. Gives the name of the dispatch table. */
function writeDispatch(
  file: StubFile,
  iface: Interface,
  served: readonly Procedure[],
  side: Side,
  syntaxes: Syntaxes,
): string | undefined {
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
    const forStatus = procedure.params.some(isAddedStatus);
    // On win32 the interpreter passes every argument on the stack.
    const inRegisters = program.options.target === 'win32' && procedure.method.type.convention === 'fastcall';
    if (!(procedure.resultByPointer || forEpv || forStatus || inRegisters) || isSerialized(procedure)) return 0;
    const member = `( ( ${epvName(program, iface)} * )pStubMsg->RpcMsg->ManagerEpv )->${procedure.name}`;
    return writeThunk(file, procedure, throughEpv ? member : routineOf(procedure));
  });
  const routines = served.map((procedure) => (linked(procedure) ? `( SERVER_ROUTINE )${routineOf(procedure)}` : 0));
  const table = (infix: string, interpreter: (procedure: Procedure) => string): string => {
    const functions = file.table('RPC_DISPATCH_FUNCTION', `${name}${infix}_table`, [...served.map(interpreter), 0]);
    const table = `${name}${infix}${interfaceStem(program, iface).slice(name.length)}_DispatchTable`;
    file.add(
      initializer(`static const RPC_DISPATCH_TABLE ${table}`, [
        served.length,
        `( RPC_DISPATCH_FUNCTION * )${functions}`,
        0,
      ]),
    );
    return table;
  };
  const { hasNdr20, hasNdr64 } = syntaxes;
  const dispatch = {
    ndr20: hasNdr20
      ? table('', (it) => (isSerialized(it) ? writeUnserved(file, it) : ndr20Interpreter(it)))
      : undefined,
    ndr64: hasNdr64 ? table('_NDR64_', (it) => ndr64Interpreter(it, hasNdr20)) : undefined,
  };
  syntaxes.writeProcedures(served, 0, side === 'client' ? '_callback' : '');
  syntaxes.writeServerInfo(
    file.table('SERVER_ROUTINE', `${name}_ServerRoutineTable`, routines),
    thunks.some(Boolean) ? file.table('STUB_THUNK', `${name}_StubThunkTable`, thunks) : undefined,
    dispatch,
  );
  return dispatch.ndr20 ?? dispatch.ndr64;
}

function ndr20Interpreter({ async }: Procedure): string {
  return async ? 'NdrAsyncServerCall' : 'NdrServerCall2';
}

function ndr64Interpreter({ async }: Procedure, amongSeveral: boolean): string {
  if (amongSeveral) return async ? 'Ndr64AsyncServerCallAll' : 'NdrServerCallAll';
  return async ? 'Ndr64AsyncServerCall64' : 'NdrServerCallNdr64';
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
