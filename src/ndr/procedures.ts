/** Builds the description of one remote call: its parameters, and how it is made. */
import { fail } from '../diagnostics/diagnostic';
import { ndrMessages } from '../diagnostics/messages/ndr';
import { hasAttr } from '../model/attributes';
import { cName, isObject } from '../model/interfaces';
import type { Interface, Method } from '../syntax/tree';
import { type Binding, bindingOf, boundParams } from './binding';
import { isAsync, type Notification, notificationOf, serialization } from './configured';
import type { Frame } from './graph';
import { isSent, type Parameter, ParameterBuilder } from './parameters';
import { checkProcedure } from './refusals';
import { checkTarget } from './target';
import type { TypeBuilder } from './types';
import { refuse } from './use';

const MAX_STACK = 0xffff;

export interface Procedure {
  readonly iface: Interface;
  readonly method: Method;
  readonly name: string;
  /** The operation number, or the slot in the vtable. */
  readonly number: number;
  readonly object: boolean;
  /** `rpc`: it has `[async]`. `com`: it is half of a method of an `async_uuid` interface. */
  readonly async: 'rpc' | 'com' | undefined;
  readonly binding: Binding;
  /** After `This` or the handle of an `[async]` call, which come first on the stack. */
  readonly params: readonly Parameter[];
  /** The offset of a slot, after the parameters, for the address of a `wide` generic handle. */
  readonly handleAddress: number | undefined;
  readonly result: Parameter | undefined;
  /** The result does not fit an integer register, so the stubs pass it as a last `[out]` parameter. */
  readonly resultByPointer: boolean;
  readonly stackSize: number;
  readonly frame: Frame;
  readonly encodes: boolean;
  readonly decodes: boolean;
  /** The server's memory comes from the `RpcSs` package. */
  readonly rpcss: boolean;
  /** The routine to call when the server is done with the call. */
  readonly notify: Notification | undefined;
  /** Where the status of a failed call goes in place of an exception. */
  readonly commStatus: Parameter | undefined;
  readonly faultStatus: Parameter | undefined;
}

/** Which half of an `async_uuid` method this is. */
export type AsyncHalf = { readonly begin: Procedure | undefined };

/** The parameters that have a descriptor, then the result. */
export function sentParameters({ params, result }: Procedure): Parameter[] {
  return [...params.filter(isSent), ...(result ? [result] : [])];
}

export function buildProcedure(
  types: TypeBuilder,
  iface: Interface,
  method: Method,
  number: number,
  half?: AsyncHalf,
): Procedure {
  const { program } = types;
  const { acf, options } = program;
  const name = cName(method);
  const object = isObject(iface);
  const inherits = (attr: string): boolean => Boolean(acf.attr(method, attr) ?? acf.attr(iface, attr));
  if (method.type.variadic) refuse(method, 'it takes a variable number of arguments');
  if (hasAttr(iface, 'ms_conf_struct')) refuse(iface, 'the old wire format of [ms_conf_struct] is not supported');
  if (object && isAsync(program, iface, method))
    refuse(method, '[async] is for RPC', 'give the interface [async_uuid]');
  const async = half ? 'com' : isAsync(program, iface, method) ? 'rpc' : undefined;
  const binding: Binding = object ? { kind: 'auto' } : bindingOf(program, iface, method);

  const stack = new ParameterBuilder(
    types,
    method,
    boundParams(program, method, binding),
    half?.begin?.frame,
    inherits('force_allocate'),
  );
  if (object || async) stack.reserve();
  const params = stack.parameters();
  const wide = binding.kind === 'explicit' && binding.handle.kind === 'generic' && binding.handle.wide;
  if (wide && async) refuse(method, 'the [handle] of an [async] call must fit in a pointer');
  const handleAddress = wide ? stack.reserve() : undefined;
  const result = stack.result(object ? 'object' : async ? 'async' : 'plain');
  if (stack.size > MAX_STACK) fail(ndrMessages.stackTooBig, method.pos, { name, size: stack.size });
  types.finish();

  const status = (attr: string): Parameter | undefined =>
    acf.attr(method, attr) ? result : params.find((param) => acf.attr(param.declared, attr));
  const procedure: Procedure = {
    iface,
    method,
    name,
    number,
    object,
    async,
    binding,
    params,
    handleAddress,
    result,
    resultByPointer: stack.resultByPointer,
    stackSize: stack.size,
    frame: stack.frame,
    ...serialization(program, iface, method),
    rpcss: !object && (options.rpcss || options.osf || inherits('enable_allocate')),
    notify: notificationOf(program, iface, method),
    commStatus: status('comm_status'),
    faultStatus: status('fault_status'),
  };
  checkProcedure(program, procedure);
  checkTarget(types, procedure);
  return procedure;
}
