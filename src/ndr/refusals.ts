/** The procedures and parameters for which the run-time library would go wrong, or would pass over an attribute. */
import { ndrMessages } from '../diagnostics/messages/ndr';
import { hasAttr } from '../model/attributes';
import type { Program } from '../model/program';
import { type Expression, isConformant, referent, type Variable, type WireType } from './graph';
import type { Parameter } from './parameters';
import type { Procedure } from './procedures';
import { Reach, Reaches } from './reach';
import { refuse } from './use';

const NOT_FOR_COM = ['enable_allocate', 'encode', 'decode', 'implicit_handle', 'explicit_handle', 'callback'];
const STATUS_SIZE = 4;

export function checkProcedure(program: Program, procedure: Procedure): void {
  const { diagnostics } = program;
  const { method, object, async, binding, encodes, decodes, notify } = procedure;
  if (object) reportIdleInCom(program, procedure);
  const plainNotify = notify?.withFlag ? program.acf.attr(method, 'notify') : undefined;
  if (plainNotify) {
    diagnostics.report(ndrMessages.noEffect, plainNotify.pos, {
      attribute: 'notify',
      what: 'a procedure with [notify_flag]',
    });
  }
  const notified = notify && hasAttr(procedure.iface, 'async_uuid') ? program.acf.attrs(method) : [];
  for (const { name, pos } of notified.filter((it) => it.name.startsWith('notify')))
    diagnostics.report(ndrMessages.noEffect, pos, { attribute: name, what: 'the Begin_ and Finish_ methods' });
  const serializes = encodes || decodes;
  if (binding.kind === 'callback' && (async || serializes))
    refuse(method, `a callback cannot ${async ? 'be [async]' : 'serialize'}`);
  if (serializes && (async || notify))
    refuse(method, `a procedure that serializes cannot have [${async ? 'async' : 'notify'}]`);
  if ((object || serializes) && (procedure.commStatus || procedure.faultStatus))
    refuse(method, '[comm_status] and [fault_status] are for remote RPC procedures');
  if (object && program.options.target === 'win32' && method.type.convention === 'fastcall')
    refuse(method, 'on win32 a proxy takes its object from the stack, and __fastcall passes it in a register');
  for (const status of [procedure.commStatus, procedure.faultStatus]) if (status) checkStatus(procedure, status);
  if (serializes && procedure.result) checkSerializable(procedure.result.variable.type, method);
  for (const param of procedure.params) diagnostics.attempt(() => checkParameter(procedure, param));
}

export function checkSerializable(type: WireType, at: Parameters<typeof refuse>[0]): void {
  if (new Reach().has(type, Reaches.SystemHandle))
    refuse(at, 'a [system_handle] is duplicated into the other process of a call, so it cannot be serialized');
}

/** The library stores the status of a failed call there as 32 bits, whatever the description says. */
function checkStatus({ method, result }: Procedure, status: Parameter): void {
  const target = referent(status.variable.type);
  if (target.kind !== 'scalar' || target.size !== STATUS_SIZE || (status === result && target.range))
    refuse(status === result ? method : status.declared, 'a status must be one error_status_t that travels as itself');
}

function reportIdleInCom({ acf, diagnostics }: Program, { iface, method, async }: Procedure): void {
  if (async) return;
  const isFirst = method === iface.methods.find((it) => !hasAttr(it, 'local'));
  const typedefs = isFirst ? iface.body.flatMap((it) => (it.kind === 'typedefs' ? it.declarators : [])) : [];
  for (const node of isFirst ? [iface, ...typedefs, method] : [method]) {
    for (const { name, pos } of acf.attrs(node)) {
      // Only a `call_as` method has code of its own to leave out.
      if (NOT_FOR_COM.includes(name) || (name === 'nocode' && !hasAttr(node, 'call_as')))
        diagnostics.report(ndrMessages.noEffect, pos, { attribute: name, what: 'a COM interface' });
    }
  }
}

function variablesOf(value: Expression): Variable[] {
  switch (value.kind) {
    case 'constant':
      return [];
    case 'variable':
      return [value.variable];
    case 'deref':
      return variablesOf(value.pointer);
    case 'binary':
      return [value.left, value.right].flatMap(variablesOf);
    case 'conditional':
      return [value.condition, value.whenTrue, value.whenFalse].flatMap(variablesOf);
    default:
      return variablesOf(value.operand);
  }
}

function checkParameter({ binding, object, name, async, params, encodes, decodes }: Procedure, param: Parameter): void {
  const { type } = param.variable;
  const at = { name: param.declared.name || name, pos: param.declared.pos };
  const target = referent(type);
  if (target.kind === 'binding' && (binding.kind !== 'explicit' || binding.param !== param.declared)) {
    refuse(at, 'a handle_t can only be the binding handle of an RPC procedure');
  }
  if (object && (target.kind === 'contextHandle' || target.kind === 'pipe')) {
    refuse(at, `a COM method takes no ${target.kind === 'pipe' ? 'pipe' : 'context handle'}`);
  }
  if ((encodes || decodes) && target.kind === 'contextHandle') refuse(at, 'a context handle cannot be serialized');
  if (encodes || decodes) checkSerializable(type, at);
  if (async && type.kind === 'pipe') refuse(at, 'an [async] call takes its pipes by pointer');
  if (type.kind === 'struct' && type.tail) refuse(at, 'a conformant struct can be passed only by pointer');
  if (param.byteCount) checkByteCount(param, at);
  if (param.partialIgnore && (type.kind !== 'pointer' || type.pointer !== 'unique')) {
    refuse(at, '[partial_ignore] needs a [unique] pointer to data');
  }
  const size = (target.kind === 'array' || target.kind === 'string') && target.conformance;
  const unsent = size && params.find((it) => it.partialIgnore && variablesOf(size.value).includes(it.variable));
  if (unsent) refuse(at, `its size comes from '${unsent.declared.name}', whose target [partial_ignore] does not send`);
  if (!param.out) return;
  // midl.exe lets `[in, out] IFoo *` and `[in, out] BSTR` through, and the SDK has one of the first.
  const isLetThrough =
    param.in && (type.kind === 'interface' || (type.kind === 'translated' && type.wire.kind === 'pointer'));
  if (!isLetThrough && type.kind !== 'pointer' && type.kind !== 'pipe' && !param.slot.decayed) {
    refuse(at, 'an [out] parameter must point at the place for its value');
  }
  if (param.in && !param.partialIgnore) return;
  if (!param.in && type.kind === 'pointer' && type.pointer !== 'ref')
    refuse(at, 'an [out] pointer must be [ref], or also [in]');
  const unsized = target.kind === 'string' && isConformant(target) && !target.conformance;
  if (unsized || (target.kind === 'struct' && target.tail)) {
    refuse(
      at,
      'the server cannot know how much room to make for it',
      'give it a size, or pass a pointer to the pointer',
    );
  }
}

function checkByteCount({ variable: { type }, forceAllocate }: Parameter, at: Parameters<typeof refuse>[0]): void {
  if (type.kind !== 'pointer' || type.target.kind === 'contextHandle' || type.target.kind === 'pipe') {
    refuse(at, '[byte_count] needs a pointer to data');
  }
  if (type.allNodes || type.dontFree || forceAllocate) {
    refuse(at, `[byte_count] cannot go with [${forceAllocate ? 'force_allocate' : 'allocate'}]`);
  }
}
