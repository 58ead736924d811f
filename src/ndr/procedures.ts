/** Builds the description of one remote call: its parameters, where they lie on the stack, and how it is made. */
import { fail } from '../diagnostics/diagnostic';
import { ndrMessages } from '../diagnostics/messages/ndr';
import { hasAttr, isIn, isOut } from '../model/attributes';
import { cName, isObject } from '../model/interfaces';
import { alignUp } from '../model/layout';
import type { Program } from '../model/program';
import type { Attributed, Interface, Method, Param, Type, Typedef } from '../syntax/tree';
import { type Binding, bindingOf, boundParams } from './binding';
import {
  type Correlation,
  type Frame,
  isConformant,
  isInteger,
  referent,
  refPointer,
  type Serialization,
  type Variable,
  type WireType,
} from './graph';
import { type Slot, slotOf } from './stack';
import { serializationOf, type TypeBuilder, Windows } from './types';
import { refuse, type Site, useOf, variableOf } from './use';

const MAX_STACK = 0xffff;

export interface Parameter {
  readonly declared: Param;
  readonly variable: Variable;
  readonly slot: Slot;
  readonly in: boolean;
  readonly out: boolean;
  /** False for `handle_t`, and for a status parameter that only the ACF has. */
  readonly sent: boolean;
  readonly partialIgnore: boolean;
  readonly forceAllocate: boolean;
  readonly byteCount: Correlation | undefined;
  readonly serialization: Serialization | undefined;
}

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

interface Notification {
  readonly routine: string;
  readonly withFlag: boolean;
}

export function notificationOf({ acf }: Program, iface: Interface, method: Method): Notification | undefined {
  const attr = acf.attr(method, 'notify_flag') ?? acf.attr(method, 'notify');
  const owner = isObject(iface) ? `${iface.name}_` : '';
  return attr && { routine: `${owner}${cName(method)}_${attr.name}`, withFlag: attr.name === 'notify_flag' };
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

export function buildProcedure(
  types: TypeBuilder,
  iface: Interface,
  method: Method,
  number: number,
  half?: AsyncHalf,
): Procedure {
  const { program, pointerSize } = types;
  const { acf } = program;
  const name = cName(method);
  const object = isObject(iface);
  if (method.type.variadic) refuse(method, 'it takes a variable number of arguments');
  const async = half ? 'com' : !object && acf.attr(method, 'async') ? 'rpc' : undefined;
  const binding: Binding = object ? { kind: 'auto' } : bindingOf(program, iface, method);
  if ('handle' in binding && binding.handle.kind === 'generic') checkGenericHandle(types, binding.handle.typedef);
  const declared = boundParams(program, method, binding);
  const variables = declared.map((param, index) => variableOf(param.name, index));
  const frame: Frame = { kind: 'params', name, variables, begin: half?.begin?.frame };
  const pointerDefault =
    types.defaultAt({ ...method.home, container: iface }) ?? (program.options.osf ? 'full' : 'unique');

  let resultByPointer = false;
  let offset = object || async ? pointerSize : 0;
  const place = (param: Param, subject: Variable, isResult: boolean): Parameter => {
    const site: Site = { name: param.name || name, pos: param.pos, home: method.home, frame, subject, pointerDefault };
    // A result has no caller's storage to refer to.
    const use = useOf(
      isResult && pointerDefault === 'ref' ? { ...site, pointerDefault: 'unique' } : site,
      acf.attrs(param),
      !isResult,
    );
    const type = types.build(param.type, use);
    const byPointer = isResult && !async && !fitsResultRegister(type, pointerSize);
    resultByPointer ||= byPointer;
    subject.type = byPointer ? refPointer(type, pointerSize) : type;
    const slot = slotOf(program, subject.type, site);
    subject.indirect = slot.indirect;
    subject.offset = offset;
    offset += alignUp(slot.size, pointerSize);
    const [partialIgnore, forceAllocate] = ['partial_ignore', 'force_allocate'].map((attr) => {
      if (hasAttr(use, attr)) types.require(Windows.Nt51, `[${attr}]`, param.pos);
      return hasAttr(use, attr);
    });
    const parameter: Parameter = {
      declared: param,
      variable: subject,
      slot,
      in: !isResult && isIn(use),
      out: isResult || isOut(use),
      sent: type.kind !== 'binding' && (isResult || method.type.params.includes(param)),
      partialIgnore,
      forceAllocate,
      byteCount: types.correlations.byteCount(use),
      serialization: serializationOf(use) ?? serializationOf({ attrs: acf.attrs(method) }),
    };
    if (isResult && isConformant(type)) refuse(site, 'a result must be of fixed size');
    if (isResult && !byPointer && !isInteger(type) && !fitsResultRegister(type, pointerSize)) {
      refuse(site, 'an asynchronous call can return only an integer or a pointer', 'use an [out] parameter');
    }
    if (byPointer && object) refuse(site, 'a proxy can return only an integer or a pointer', 'use an [out] parameter');
    return parameter;
  };

  const params = declared.flatMap(
    (param, index) => program.diagnostics.attempt(() => place(param, variables[index], false)) ?? [],
  );
  const { returns } = method.type;
  const resultParam: Param = { kind: 'param', name: '', type: returns, attrs: method.attrs, pos: method.pos };
  const result = isVoid(types, returns) ? undefined : place(resultParam, variableOf('', declared.length), true);
  if (offset > MAX_STACK) fail(ndrMessages.stackTooBig, method.pos, { name, size: offset });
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
    params: params.map((param) => (isBindingPointer(param.variable.type) ? { ...param, sent: false } : param)),
    result,
    resultByPointer,
    stackSize: offset,
    frame,
    ...serialization(program, iface, method),
    rpcss: !object && (program.options.rpcss || [method, iface].some((node) => acf.attr(node, 'enable_allocate'))),
    notify: notificationOf(program, iface, method),
    commStatus: status('comm_status'),
    faultStatus: status('fault_status'),
  };
  for (const param of procedure.params) program.diagnostics.attempt(() => checkParameter(procedure, param));
  return procedure;
}

function isVoid({ program }: TypeBuilder, type: Type): boolean {
  const stripped = program.scope.strip(type);
  return stripped.kind === 'base' && stripped.name === 'void';
}

function fitsResultRegister(type: WireType, pointerSize: number): boolean {
  if (isInteger(type)) return type.size <= pointerSize && !type.range;
  return type.kind === 'pointer' || type.kind === 'interface' || type.kind === 'contextHandle';
}

/** The run-time library passes it to the `bind` routine as an integer. */
function checkGenericHandle({ program, pointerSize }: TypeBuilder, typedef: Typedef): void {
  const { size } = program.layout.of(typedef.type);
  if (size > pointerSize || (size & (size - 1)) !== 0 || program.scope.strip(typedef.type).kind === 'array') {
    refuse(typedef, 'a [handle] type must be of 1, 2 or 4 bytes, or the size of a pointer', 'make it a pointer');
  }
}

function isBindingPointer(type: WireType): boolean {
  return type.kind === 'pointer' && type.target.kind === 'binding';
}

/** Refuses what would have the run-time library write where there is no room. */
function checkParameter({ binding, object, name }: Procedure, param: Parameter): void {
  const { type } = param.variable;
  const at = { name: param.declared.name || name, pos: param.declared.pos };
  const target = referent(type);
  if (target.kind === 'binding' && (binding.kind !== 'explicit' || binding.param !== param.declared)) {
    refuse(at, 'a handle_t can only be the binding handle of an RPC procedure');
  }
  if (object && (target.kind === 'contextHandle' || target.kind === 'pipe')) {
    refuse(at, `a COM method takes no ${target.kind === 'pipe' ? 'pipe' : 'context handle'}`);
  }
  if (type.kind === 'struct' && type.tail) refuse(at, 'a conformant struct can be passed only by pointer');
  if (param.byteCount && type.kind !== 'pointer') refuse(at, '[byte_count] needs a pointer');
  if (!param.out) return;
  // midl.exe lets `[in, out] IFoo *` through, and the SDK has one.
  const byAddress =
    (type.kind === 'interface' && param.in) || type.kind === 'pointer' || type.kind === 'pipe' || param.slot.decayed;
  if (!byAddress) refuse(at, 'an [out] parameter must point at the place for its value');
  if (param.in) return;
  if (type.kind === 'pointer' && type.pointer !== 'ref') refuse(at, 'an [out] pointer must be [ref], or also [in]');
  const unsized = target.kind === 'string' && isConformant(target) && !target.conformance;
  if (unsized || (target.kind === 'struct' && target.tail)) {
    refuse(at, 'the server cannot know how much room to make for it', 'pass a pointer to the pointer');
  }
}
