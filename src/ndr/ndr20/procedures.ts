/** The procedure format string: for each procedure a header, then a descriptor for each parameter. */
import { fail } from '../../diagnostics/diagnostic';
import { ndrMessages } from '../../diagnostics/messages/ndr';
import type { Program } from '../../model/program';
import { pointerSize } from '../../options';
import type { Binding } from '../binding';
import { CONTEXT_FLAGS, type ContextUse, contextUses } from '../context-handles';
import type { Variable } from '../graph';
import type { Parameter } from '../parameters';
import { type Procedure, sentParameters } from '../procedures';
import { Reaches } from '../reach';
import { arm64Layout, floatMask } from '../registers';
import { FormatString, Fragment, flagNames, MAX_SHORT } from './format';
import { type Descriptor, describeParameter, PARAM_FLAGS, writeContextFlags, writeDescriptor } from './parameters';
import type { TypeWriter } from './types';

const OI_FLAGS = {
  'full ptr': 0x01,
  'DCE mem package': 0x02,
  object: 0x04,
  'has rpc flags': 0x08,
  'new init': 0x40,
} as const;
/** The two bits between mean something else for each kind of procedure. */
const OBJECT_OI_FLAGS = { Oi2: 0x20 } as const;
const PICKLE_OI_FLAGS = { encode: 0x10, decode: 0x20 } as const;
const RPC_OI_FLAGS = { 'comm or fault': 0x20 } as const;

/** By attribute. */
const RPC_FLAGS = { idempotent: 0x1, broadcast: 0x2, maybe: 0x4, message: 0x01000000, input_sync: 0x20000000 } as const;

const OI2_FLAGS = {
  'srv must size': 0x01,
  'clt must size': 0x02,
  'has return': 0x04,
  'has pipes': 0x08,
  'has async uuid': 0x20,
  'has ext': 0x40,
  'has async handle': 0x80,
} as const;

const EXTENSION_FLAGS = {
  'new corr desc': 0x01,
  'clt corr check': 0x02,
  'srv corr check': 0x04,
  'has notify': 0x08,
  'has notify_flag': 0x10,
  'has range on conformance': 0x40,
  'has big byval param': 0x80,
} as const;

const HANDLE_BY_POINTER = 0x80;
const MAX_BYTE = 0xff;

function writeFlags(out: Fragment, title: string, bits: number, names: Readonly<Record<string, number>>): void {
  out.byte(bits, `${title}: ${flagNames(bits, names).join(', ')}`);
}

export class ProcedureWriter {
  readonly format: FormatString;

  constructor(
    private readonly program: Program,
    private readonly types: TypeWriter,
    private readonly savedForFinish: ReadonlySet<Variable>,
  ) {
    this.format = new FormatString(program.options.formatOpt);
  }

  /** Returns its offset. */
  write(procedure: Procedure): number {
    const { result, method, name } = procedure;
    const sent = sentParameters(procedure);
    if (sent.length > MAX_BYTE)
      fail(ndrMessages.tooManyForStubs, method.pos, { name, limit: MAX_BYTE, what: 'parameters' });
    const contexts = contextUses(this.program, procedure, this.types.tables);
    const descriptors = sent.map((param) => describeParameter(this.types, procedure, param, contexts.get(param)));
    for (const descriptor of descriptors) {
      if (this.savedForFinish.has(descriptor.param.variable)) descriptor.flags |= PARAM_FLAGS['save for async finish'];
    }

    const out = new Fragment().head(`Procedure ${name}`);
    this.writeOldHeader(out, procedure, sent);
    this.writeExplicitHandle(out, procedure, contexts);
    const extension = this.extension(procedure, sent);
    this.writeSizesAndFlags(out, procedure, descriptors, extension !== undefined);
    if (extension) out.include(extension);
    for (const descriptor of descriptors) {
      const { param } = descriptor;
      writeDescriptor(out.head(param === result ? 'Return value' : `Parameter ${param.declared.name}`), descriptor);
    }
    return this.format.share(out);
  }

  private writeOldHeader(out: Fragment, procedure: Procedure, sent: readonly Parameter[]): void {
    const { acf } = this.program;
    const { binding, object, method, iface, encodes, decodes } = procedure;
    writeImplicitHandle(out, binding);
    let flags: number = OI_FLAGS['has rpc flags'] | OI_FLAGS['new init'];
    if (sent.some(({ variable }) => this.types.shapes.reach.has(variable.type, Reaches.FullPointer)))
      flags |= OI_FLAGS['full ptr'];
    if (procedure.rpcss) flags |= OI_FLAGS['DCE mem package'];
    if (object) flags |= OI_FLAGS.object | OBJECT_OI_FLAGS.Oi2;
    if (encodes) flags |= PICKLE_OI_FLAGS.encode;
    if (decodes) flags |= PICKLE_OI_FLAGS.decode;
    const pickles = encodes || decodes;
    if (procedure.commStatus || procedure.faultStatus) flags |= RPC_OI_FLAGS['comm or fault'];
    writeFlags(out, 'Old Flags', flags, {
      ...OI_FLAGS,
      ...(object ? OBJECT_OI_FLAGS : pickles ? PICKLE_OI_FLAGS : RPC_OI_FLAGS),
    });

    let rpcFlags = 0;
    for (const { name } of acf.attrs(method))
      if (Object.hasOwn(RPC_FLAGS, name)) rpcFlags |= RPC_FLAGS[name as keyof typeof RPC_FLAGS];
    if (acf.attr(iface, 'message')) rpcFlags |= RPC_FLAGS.message;
    out.long(rpcFlags, `Rpc flags: ${flagNames(rpcFlags, RPC_FLAGS).join(', ')}`);
    out.short(procedure.number, `Opnum = ${procedure.number}`);
    out.short(procedure.stackSize, `Stack size = ${procedure.stackSize}`);
  }

  private writeExplicitHandle(out: Fragment, procedure: Procedure, contexts: Map<Parameter, ContextUse>): void {
    const { binding, params } = procedure;
    const param = binding.kind === 'explicit' && params.find(({ declared }) => declared === binding.param);
    if (!param) return;
    const { handle } = binding;
    const { offset } = param.variable;
    const context = contexts.get(param);
    const byPointer = handle.byPointer ? HANDLE_BY_POINTER : 0;
    if (context) {
      writeContextFlags(out.fc('BIND_CONTEXT'), context.flags & ~CONTEXT_FLAGS["can't be null"]);
      out.short(offset, `Stack offset = ${offset}`).byte(context.rundown).byte(context.ordinal);
    } else if (handle.kind === 'generic') {
      const size = handle.wide
        ? pointerSize(this.program.options.target)
        : this.program.layout.of(handle.typedef.type).size;
      const at = procedure.handleAddress ?? offset;
      out.fc('BIND_GENERIC').byte(handle.wide ? size : byPointer | size);
      out.short(at, `Stack offset = ${at}`);
      out.byte(this.types.tables.genericHandles.indexOf(handle.typedef)).fc('PAD');
    } else {
      out.fc('BIND_PRIMITIVE').byte(byPointer).short(offset, `Stack offset = ${offset}`);
    }
  }

  private writeSizesAndFlags(out: Fragment, procedure: Procedure, descriptors: Descriptor[], extended: boolean): void {
    let [client, server] = [0, 0];
    let flags = extended ? OI2_FLAGS['has ext'] : 0;
    for (const descriptor of descriptors) {
      const { param, bufferSize } = descriptor;
      if (descriptor.flags & PARAM_FLAGS.pipe) flags |= OI2_FLAGS['has pipes'];
      if (descriptor.flags & PARAM_FLAGS.return) flags |= OI2_FLAGS['has return'];
      if (Math.max(param.in ? client : 0, param.out ? server : 0) + bufferSize > MAX_SHORT) {
        descriptor.flags |= PARAM_FLAGS['must size'];
        if (param.in) flags |= OI2_FLAGS['clt must size'];
        if (param.out) flags |= OI2_FLAGS['srv must size'];
      } else {
        if (param.in) client += bufferSize;
        if (param.out) server += bufferSize;
      }
    }
    if (procedure.async)
      flags |= procedure.async === 'com' ? OI2_FLAGS['has async uuid'] : OI2_FLAGS['has async handle'];
    out.short(client, `Client buffer = ${client}`).short(server, `Server buffer = ${server}`);
    writeFlags(out, 'Oi2 Flags', flags, OI2_FLAGS);
    out.byte(descriptors.length, `${descriptors.length} parameters`);
  }

  /** What Windows 2000 added to the header. A 32-bit stub made with `/no_robust` seldom needs it. */
  private extension(procedure: Procedure, sent: readonly Parameter[]): Fragment | undefined {
    const { target } = this.program.options;
    const { correlations, shapes, tables } = this.types;
    const robust = correlations.form !== 'short';
    const { notify } = procedure;
    if (target === 'win32' && !robust && !notify && !procedure.async) return undefined;

    const checks = (side: 'in' | 'out'): boolean =>
      robust &&
      sent.some(
        (param) =>
          param[side] &&
          (param.byteCount || shapes.reach.has(param.variable.type, Reaches.Correlation | Reaches.EncapsulatedUnion)),
      );
    const [client, server] = [checks('out'), checks('in')];
    let flags = robust ? EXTENSION_FLAGS['new corr desc'] : 0;
    if (client) flags |= EXTENSION_FLAGS['clt corr check'];
    if (server) flags |= EXTENSION_FLAGS['srv corr check'];
    if (notify) flags |= notify.withFlag ? EXTENSION_FLAGS['has notify_flag'] : EXTENSION_FLAGS['has notify'];
    if (correlations.form === 'ranged') flags |= EXTENSION_FLAGS['has range on conformance'];
    if (sent.some(({ slot }) => slot.indirect && !slot.decayed)) flags |= EXTENSION_FLAGS['has big byval param'];

    const out = new Fragment().byte(0);
    const size = out.last;
    writeFlags(out, 'Ext Flags', flags, EXTENSION_FLAGS);
    out.short(Number(client), 'Client correlation hint').short(Number(server), 'Server correlation hint');
    out.short(notify ? tables.notifications.indexOf(notify.routine) : 0, 'Notify index');
    if (target === 'x64') out.short(floatMask(procedure), 'Float and double mask');
    if (target === 'arm64') writeArm64Layout(out, procedure);
    size.value = out.size;
    size.comment = `Extension size = ${out.size}`;
    return out;
  }
}

function writeImplicitHandle(out: Fragment, binding: Binding): void {
  if (binding.kind === 'explicit') out.byte(0, 'Explicit handle');
  else if (binding.kind === 'implicit') out.fc(binding.handle.kind === 'generic' ? 'BIND_GENERIC' : 'BIND_PRIMITIVE');
  else out.fc(binding.kind === 'auto' ? 'AUTO_HANDLE' : 'CALLBACK_HANDLE');
}

function writeArm64Layout(out: Fragment, procedure: Procedure): void {
  const { slots, bytes } = arm64Layout(procedure);
  out.short(slots, `${slots} argument slots`).byte(bytes.length, `${bytes.length} bytes of layout`);
  for (const code of bytes) out.byte(code);
  if (out.size % 2 !== 0) out.byte(0);
}
