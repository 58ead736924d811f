/** `_p.c`: the proxies and stubs of COM interfaces. */

import { asyncInterface } from '../../model/async';
import { hasAttr } from '../../model/attributes';
import { cName } from '../../model/interfaces';
import type { Program } from '../../model/program';
import {
  expectsProxyFile,
  IUNKNOWN_SLOTS,
  type ProxiedInterface,
  type ProxySlot,
  proxiesOf,
  SlotBuilder,
} from '../../ndr/com';
import { encode } from '../../ndr/ndr20/encode';
import type { Procedure } from '../../ndr/procedures';
import { TypeBuilder } from '../../ndr/types';
import type { Interface } from '../../syntax/tree';
import { objectRoutine } from '../header/remoting';
import { callBody, writeThunk } from './calls';
import { type Candidate, chooseNdr64 } from './protocols';
import { initializer, StubFile } from './stub-file';
import { Syntaxes } from './syntaxes';

const INCLUDES = `#define USE_STUBLESS_PROXY

#ifndef __REQUIRED_RPCPROXY_H_VERSION__
#define __REQUIRED_RPCPROXY_H_VERSION__ 475
#endif

#include "objbase.h"
#include "rpcproxy.h"
`;

/** MinGW's headers declare them only for C++. */
const IUNKNOWN_PROXIES = `#ifdef __MINGW32__
HRESULT STDMETHODCALLTYPE IUnknown_QueryInterface_Proxy( IUnknown *This, REFIID riid, void **ppvObject );
ULONG STDMETHODCALLTYPE IUnknown_AddRef_Proxy( IUnknown *This );
ULONG STDMETHODCALLTYPE IUnknown_Release_Proxy( IUnknown *This );
#endif

`;

/** Wine has no `NdrStubCall3`, and no NDR64 that would need it. */
const STUB_CALL = `static LONG __RPC_API Object_StubCall(
    IRpcStubBuffer *This, IRpcChannelBuffer *pChannel, PRPC_MESSAGE pMessage, DWORD *pdwStubPhase )
{
    static volatile LONG version;
    if ( !version ) version = GetProcAddress( GetModuleHandleW( L"rpcrt4.dll" ), "NdrStubCall3" ) ? 3 : 2;
    if ( version == 3 ) return NdrStubCall3( This, pChannel, pMessage, pdwStubPhase );
    return NdrStubCall2( This, pChannel, pMessage, pdwStubPhase );
}

`;

/** Bits of `TableVersion`. */
const enum TableVersion {
  Stubless = 2,
  AsyncTable = 4,
}

export function emitProxy(program: Program): Uint8Array | undefined {
  const proxies = proxiesOf(program);
  // A build that runs widl expects the file that it asked for.
  if (proxies.length === 0 && program.options.dialect !== 'widl' && !expectsProxyFile(program)) return undefined;
  const types = new TypeBuilder(program);
  const builder = new SlotBuilder(types);
  const slots = proxies.map((proxy) => program.diagnostics.attempt(() => builder.slotsOf(proxy)) ?? []);
  const delegated = slots.flat().flatMap((slot) => (slot.delegated ? slot.method : []));
  const encoding = encode(types, builder.procedures, delegated);
  if (!encoding) return undefined;

  const candidates = proxies.map((proxy, index) => candidateOf(proxy, slots[index]));
  const ndr64 = chooseNdr64(types, encoding, candidates);
  if (program.diagnostics.errorCount > 0) return undefined;

  const file = new StubFile(program, encoding, ndr64, 'The proxies and stubs', INCLUDES);
  file.add(IUNKNOWN_PROXIES);
  const parts = {
    allocate: 'NdrOleAllocate',
    free: 'NdrOleFree',
    notifications: file.notifications(builder.procedures),
  };
  const descriptors = new Map(proxies.map(({ iface }) => [descriptorOf(file, iface), hasNdr64(file, iface)]));
  for (const [name, hasNdr64] of descriptors) file.descriptor(name, { ...parts, hasNdr64 });
  const namesStubCall = ({ iface, delegate }: ProxiedInterface, index: number): boolean =>
    delegate !== undefined && hasNdr64(file, iface) && slots[index].some((slot) => !slot.delegated);
  if (proxies.some(namesStubCall)) file.add(STUB_CALL);
  const thunks = new Map<Procedure, string>();
  for (const [index, proxy] of proxies.entries()) writeInterface(file, proxy, slots[index], thunks);
  writeFileInfo(file, proxies);
  return file.finish();
}

/**
 * An interface and its asynchronous twin are one on the wire. The proxy routine of a `call_as` method serves every
 * interface that inherits it.
 */
function candidateOf({ iface }: ProxiedInterface, slots: readonly ProxySlot[]): Candidate {
  const procedures = slots.flatMap(({ procedure }) => procedure ?? []);
  const callAs = procedures.filter(({ method }) => hasAttr(method, 'call_as'));
  return { iface, procedures, ties: [asyncInterface(iface) ?? iface, ...callAs] };
}

function hasNdr64({ ndr64 }: StubFile, iface: Interface): boolean {
  return ndr64?.interfaces.has(iface) ?? false;
}

/** The library learns from the stub descriptor whether an interface has NDR64, so a file may need two. */
function descriptorOf(file: StubFile, iface: Interface): string {
  return file.ndr64 && !hasNdr64(file, iface) ? 'Object_Ndr20_StubDesc' : 'Object_StubDesc';
}

/** The library's own proxy routines are `__stdcall`, and on win32 would pop the arguments that the caller pops too. */
function isCdecl({ program }: StubFile, { method }: Procedure): boolean {
  return program.options.target === 'win32' && method.type.convention === 'cdecl';
}

/**
 * For each new `call_as` method, its proxy, and a thunk that leads the stub to the application's `_Stub` routine.
 * Likewise for a `__cdecl` method, whose thunk calls the object.
 */
function writeRoutines(
  file: StubFile,
  iface: Interface,
  slots: readonly ProxySlot[],
  thunks: Map<Procedure, string>,
): void {
  const proxyInfo = `${iface.name}_ProxyInfo`;
  const route = hasNdr64(file, iface) ? { proxyInfo } : { descriptor: descriptorOf(file, iface) };
  for (const { owner, method, procedure } of slots) {
    if (!procedure || thunks.has(procedure)) continue;
    const callAs = hasAttr(procedure.method, 'call_as');
    if (!callAs && !isCdecl(file, procedure)) continue;
    if (!callAs || !file.program.acf.attr(procedure.method, 'nocode')) {
      const head = objectRoutine(file.c, owner, procedure.method, `${owner.name}_${procedure.name}_Proxy`);
      file.add(`${head}\n${callBody(file, procedure, route)}`);
    }
    const member = `( *( ${owner.name} ** )pStubMsg->StackTop )->lpVtbl->${cName(method)}`;
    thunks.set(procedure, writeThunk(file, procedure, callAs ? `${owner.name}_${cName(method)}_Stub` : member));
  }
}

function writeInterface(
  file: StubFile,
  proxy: ProxiedInterface,
  slots: readonly ProxySlot[],
  thunks: Map<Procedure, string>,
): void {
  const { iface, iid, delegate, isAsync } = proxy;
  const { name } = iface;
  const count = IUNKNOWN_SLOTS + slots.length;
  /** The library indexes these by slot, and never reads those of `IUnknown`. */
  const slotTable = (type: string, table: string, entries: readonly (string | number)[]): string =>
    `&${file.table(type, table, entries.length > 0 ? entries : [0])}[-${IUNKNOWN_SLOTS}]`;
  file.add(`/* Object interface: ${name}, GUID={${iid}} */\n\n`);

  const syntaxes = new Syntaxes(file, iface, descriptorOf(file, iface));
  const procedures = slots.map(({ procedure }) => procedure);
  syntaxes.writeProcedures(procedures, IUNKNOWN_SLOTS);
  syntaxes.writeProxyInfo();
  writeRoutines(file, iface, slots, thunks);
  const ownThunks = slots.map(({ procedure }) => (procedure && thunks.get(procedure)) ?? 0);
  const thunkTable = ownThunks.some(Boolean) ? slotTable('STUB_THUNK', `${name}_StubThunkTable`, ownThunks) : undefined;
  syntaxes.writeServerInfo(undefined, thunkTable);

  const entries = slots.map(({ owner, method, procedure }) => {
    if (procedure && thunks.has(procedure)) return `( void * )${owner.name}_${cName(method)}_Proxy`;
    return `${procedure ? '(void *) (INT_PTR) -1' : 0} /* ${owner.name}::${cName(method)} */`;
  });
  const unknown = ['QueryInterface', 'AddRef', 'Release'].map((method) => `( void * )IUnknown_${method}_Proxy`);
  // The library fills in the -1 and delegated entries of both vtables, so neither can be const.
  file.add(
    initializer(`CINTERFACE_PROXY_VTABLE(${count}) _${name}ProxyVtbl`, [
      `{ &${name}_ProxyInfo, &IID_${name} }`,
      `{\n    ${[...unknown, ...entries].join(',\n    ')}\n    }`,
    ]),
  );

  const interpreter = syntaxes.hasNdr64 ? 'Object_StubCall' : isAsync ? 'NdrDcomAsyncStubCall' : 'NdrStubCall2';
  const stubs = slots.map(({ delegated }) =>
    delegated ? 'STUB_FORWARDING_FUNCTION' : `( PRPC_STUB_FUNCTION )${interpreter}`,
  );
  const dispatch = delegate ? slotTable('PRPC_STUB_FUNCTION', `${name}_table`, stubs) : '0 /* pure interpreted */';
  file.add(
    initializer(`CInterfaceStubVtbl _${name}StubVtbl`, [
      `{ &IID_${name}, &${name}_ServerInfo, ${count}, ${dispatch} }`,
      `{ CStd${isAsync ? 'Async' : ''}StubBuffer_${delegate ? 'DELEGATING_' : ''}METHODS }`,
    ]),
  );
}

/** An IID's bytes as they lie in memory, in hexadecimal. */
function memoryOrder(iid: string): string {
  const groups = iid.split('-');
  return groups.map((group, index) => (index < 3 ? (group.match(/../g) ?? []).reverse().join('') : group)).join('');
}

/** The lists are in the order of `memcmp`, as midl.exe's are: the first IID is also the default CLSID of the DLL. */
function writeFileInfo(file: StubFile, proxies: readonly ProxiedInterface[]): void {
  const { stem } = file;
  const sorted = proxies
    .map((proxy) => ({ proxy, key: memoryOrder(proxy.iid) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ proxy }) => proxy);
  const list = (type: string, suffix: string, entry: (proxy: ProxiedInterface) => string): string => {
    file.add(initializer(`${type} const _${stem}_${suffix}[]`, [...sorted.map(entry), 0]));
    return `_${stem}_${suffix}`;
  };
  const proxyList = list(
    'const CInterfaceProxyVtbl *',
    'ProxyVtblList',
    ({ iface }) => `( CInterfaceProxyVtbl * )&_${iface.name}ProxyVtbl`,
  );
  const stubList = list('const CInterfaceStubVtbl *', 'StubVtblList', ({ iface }) => `&_${iface.name}StubVtbl`);
  const names = list('PCInterfaceName', 'InterfaceNamesList', ({ iface }) => `"${iface.name}"`);
  const bases = sorted.some((proxy) => proxy.delegate)
    ? `( const IID ** )${list('const IID *', 'BaseIIDList', ({ delegate }) => (delegate ? `&IID_${delegate.name}` : '0'))}`
    : '0 /* no delegation */';
  const twinOf = ({ iface, isAsync }: ProxiedInterface): string => {
    const twin = asyncInterface(iface);
    return twin ? `&IID_${twin.name}` : isAsync ? '( const IID * )(LONG_PTR) -1' : '0';
  };
  const hasAsync = sorted.some((proxy) => proxy.isAsync);
  const twins = hasAsync
    ? `( const IID ** )${list('static const IID *', 'AsyncInterfaceTable', twinOf)}`
    : '0 /* no [async_uuid] interfaces */';

  file.add(`int __stdcall _${stem}_IID_Lookup( const IID *pIID, int *pIndex )
{
    int low = 0, high = ${sorted.length};
    while ( low < high )
        {
        int middle = ( low + high ) / 2;
        int order = memcmp( pIID, ${stubList}[ middle ]->header.piid, sizeof( IID ) );
        if ( order == 0 )
            {
            *pIndex = middle;
            return 1;
            }
        if ( order < 0 ) high = middle;
        else low = middle + 1;
        }
    return 0;
}

`);
  file.add(
    initializer(`const ExtendedProxyFileInfo ${stem}_ProxyFileInfo`, [
      `( const PCInterfaceProxyVtblList * )${proxyList}`,
      `( const PCInterfaceStubVtblList * )${stubList}`,
      names,
      bases,
      `&_${stem}_IID_Lookup`,
      sorted.length,
      TableVersion.Stubless | (hasAsync ? TableVersion.AsyncTable : 0),
      twins,
      '0, 0, 0',
    ]),
  );
}
