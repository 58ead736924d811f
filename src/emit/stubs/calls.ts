/** The C on either end of a call: a body that hands arguments to the interpreter, and a thunk that takes them back. */

import { isSerialized } from '../../ndr/configured';
import { referent } from '../../ndr/graph';
import type { Parameter } from '../../ndr/parameters';
import type { Procedure } from '../../ndr/procedures';
import type { Type } from '../../syntax/tree';
import { paramName } from '../c-types';
import { asyncHandleName } from '../header/remoting';
import { plus } from './evaluators';
import type { StubFile } from './stub-file';

const WIN32_SLOT = 4;
const FLOAT_SIZE = 4;

/** A status parameter that only the ACF has. It is not sent, so the interpreter writes it only when a call fails. */
export function isAddedStatus({ inIdl, out }: Parameter): boolean {
  return !inIdl && out;
}

function pointerTo({ method }: Procedure, target: Type): Type {
  return { kind: 'pointer', target, qualifiers: 0, home: method.home };
}

/** What a call hands to the interpreter: the stub descriptor or, where there is NDR64, the interface's proxy info. */
export type Route = { readonly descriptor: string } | { readonly proxyInfo: string };

/** The interpreter's name, and its arguments before those of the procedure. */
function interpreterOf(file: StubFile, procedure: Procedure, route: Route): [name: string, ...args: string[]] {
  const { async, number } = procedure;
  if ('proxyInfo' in route) {
    const name = async ? 'Ndr64AsyncClientCall' : 'NdrClientCall3';
    return [name, `( PMIDL_STUBLESS_PROXY_INFO )&${route.proxyInfo}`, `${number}`, '0'];
  }
  const plain = isSerialized(procedure) ? 'NdrMesProcEncodeDecode2' : 'NdrClientCall2';
  return [
    async === 'rpc' ? 'NdrAsyncClientCall' : async === 'com' ? 'NdrDcomAsyncClientCall' : plain,
    `( PMIDL_STUB_DESC )&${route.descriptor}`,
    `( PFORMAT_STRING )&${file.procedureFormat}[${file.offsetOf(procedure)}]`,
  ];
}

/** The body of a client stub or of a `call_as` proxy. `serializer` is the handle of one that encodes or decodes. */
export function callBody(file: StubFile, procedure: Procedure, route: Route, serializer?: string): string {
  const { method, params, result, resultByPointer, object, async, stackSize } = procedure;
  const { returns } = method.type;
  const lines: string[] = [];
  const args = params.map(({ declared, variable, slot }) => ({
    name: paramName(method, declared),
    offset: variable.offset,
    size: slot.size,
  }));
  if (object || async) args.unshift({ name: object ? 'This' : asyncHandleName(method), offset: 0, size: WIN32_SLOT });
  const { binding, handleAddress } = procedure;
  if (binding.kind === 'explicit' && handleAddress !== undefined) {
    const isAddress = binding.handle.byPointer || params.some((it) => it.declared === binding.param && it.slot.decayed);
    lines.push(`const void *_pHandle = ${isAddress ? '' : '&'}${paramName(method, binding.param)};`);
    args.push({ name: '_pHandle', offset: handleAddress, size: WIN32_SLOT });
  }
  if (result && resultByPointer) {
    lines.push(`${file.c.declare(returns, '_RetVal')};`, 'void *_pRetVal = ( void * )&_RetVal;');
    args.push({ name: '_pRetVal', offset: result.variable.offset, size: WIN32_SLOT });
  }

  for (const { declared } of params.filter(isAddedStatus)) lines.push(`*${paramName(method, declared)} = 0;`);

  let passed = args.length > 0 ? args.map((arg) => arg.name) : ['0'];
  if (file.program.options.target === 'win32') {
    // There the interpreter takes the address of the arguments. A copy is safe at every level of optimization.
    lines.push(`ULONG_PTR _Stack[ ${Math.max(1, stackSize / WIN32_SLOT)} ] = { 0 };`);
    for (const { name, offset, size } of args)
      lines.push(`memcpy( &_Stack[ ${offset / WIN32_SLOT} ], ( const void * )&${name}, ${size} );`);
    passed = ['( unsigned char * )_Stack'];
  } else {
    // C would widen it to a double, and the interpreter narrows only what it knows to be a float.
    for (const { declared, variable, slot } of params) {
      if (!slot.float || slot.size !== FLOAT_SIZE || variable.type.kind !== 'translated') continue;
      const name = paramName(method, declared);
      lines.push(`union { float value; ULONG bits; } _Bits_${name} = { ${name} };`);
      passed = passed.map((it) => (it === name ? `_Bits_${name}.bits` : it));
    }
  }
  if (resultByPointer) lines.push('memset( _pRetVal, 0, sizeof _RetVal );');

  const [interpreter, ...first] = interpreterOf(file, procedure, route);
  const all = [...(serializer ? [serializer] : []), ...first, ...passed];
  const call = `${interpreter}(\n        ${all.join(',\n        ')} )`;
  if (!result || async === 'rpc') lines.push(`${call};`);
  else if (resultByPointer) lines.push(`${call};`, 'return _RetVal;');
  else lines.push(`return ( ${file.c.declare(returns, '')} )${call}.Simple;`);
  return `{\n    ${lines.join('\n    ')}\n}\n\n`;
}

/** Writes a function that calls `callee` with the arguments on the interpreter's stack, and gives its name. */
export function writeThunk(file: StubFile, procedure: Procedure, callee: string): string {
  const { iface, params, result, object, async } = procedure;
  const stack = (offset: number): string => plus('pStubMsg->StackTop', offset);
  const read = ({ declared, variable, slot }: Parameter, indirect = slot.indirect): string => {
    // Neither an array nor an [async] call's pipe has the C type that the IDL gives it.
    if (slot.decayed || (async && referent(variable.type).kind === 'pipe'))
      return `*( void ** )${stack(variable.offset)}`;
    const type = pointerTo(procedure, declared.type);
    const cast = file.c.declare(indirect ? pointerTo(procedure, type) : type, '');
    return `${indirect ? '**' : '*'}( ${cast} )${stack(variable.offset)}`;
  };
  const args = params.map((param) => (isAddedStatus(param) ? '&_Status' : read(param)));
  // What the routine writes there goes nowhere. An [async] routine may write it after it has returned.
  const status = params.some(isAddedStatus) ? `${async ? 'static ' : ''}error_status_t _Status = 0;\n    ` : '';
  if (object) args.unshift(`*( ${iface.name} ** )${stack(0)}`);
  if (async === 'rpc') args.unshift(`*( PRPC_ASYNC_STATE * )${stack(0)}`);
  const call = `${callee}(${args.map((arg) => `\n        ${arg}`).join(',')} )`;
  const name = `${iface.name}_${procedure.name}_Thunk`;
  const assignment = result && async !== 'rpc' ? `${read(result, procedure.resultByPointer)} = ` : '';
  file.add(
    `static void __RPC_API ${name}( PMIDL_STUB_MESSAGE pStubMsg )\n{\n    ${status}${assignment}${call};\n}\n\n`,
  );
  return name;
}
