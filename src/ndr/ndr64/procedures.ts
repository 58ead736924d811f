/** The fragment of a procedure: a header, its binding handle, a descriptor for each parameter, and ARM64's registers. */
import type { Program } from '../../model/program';
import { CONTEXT_FLAGS, type ContextUse } from '../context-handles';
import { isConformant, referent, refPointer, type WireType } from '../graph';
import type { Parameter } from '../parameters';
import type { Procedure } from '../procedures';
import { Reach, Reaches } from '../reach';
import { arm64Layout, floatMask } from '../registers';
import type { Tables } from '../tables';
import {
  bare,
  bits,
  type Fragment,
  fc,
  type Group,
  group,
  POINTER_SIZE,
  struct,
  u8,
  u16,
  u32,
  unrecorded,
} from './format';
import type { TypeWriter } from './types';

const HANDLE_TYPES = { explicit: 0, implicit: 2, auto: 3 } as const;

const PROCEDURE_FLAGS = {
  IsInterpreted: 0x40,
  '[object]': 0x100,
  '[ptr]': 0x1000,
  pipe: 0x4000,
  ServerMustSize: 0x20000,
  ClientMustSize: 0x40000,
  HasReturn: 0x80000,
  ServerCorrelation: 0x200000,
  ClientCorrelation: 0x400000,
  HasExtensions: 0x1000000,
  HasBigByValueParam: 0x2000000,
  HasArmParamLayout: 0x4000000,
} as const;

const PARAM_FLAGS = {
  MustSize: 0x0001,
  MustFree: 0x0002,
  pipe: 0x0004,
  '[in]': 0x0008,
  '[out]': 0x0010,
  IsReturn: 0x0020,
  Basetype: 0x0040,
  ByValue: 0x0080,
  SimpleRef: 0x0100,
  UseCache: 0x8000,
} as const;

/** `NDR64_PARAM_FLAGS` has this many one-bit fields before the two reserved bits. */
const LOW_PARAM_FLAGS = 13;
const BINDING_SIZE = 8;
const HANDLE_BY_POINTER = 0x80;
/** The largest target of an `[out]` pointer that the server takes from its cache of memory. */
const MAX_CACHED = 56;
const MAX_BUFFER_SIZE = 0x7fffffff;
/** With one more, the codes of those on the stack would be shortened to a run. */
const MAX_RECORDED_ARM64_SLOTS = 11;
const CALL_ATTRIBUTES = ['idempotent', 'broadcast', 'maybe', 'message', 'input_sync'];

/** A procedure with what both transfer syntaxes say of its parameters. */
export interface Call {
  readonly procedure: Procedure;
  readonly sent: readonly Parameter[];
  readonly contexts: ReadonlyMap<Parameter, ContextUse>;
}

interface Descriptor {
  readonly param: Parameter;
  readonly type: Fragment;
  readonly flags: number;
  readonly correlated: boolean;
  /** The room that it takes in the buffer, or 0 where the flags have `MustSize`. */
  readonly bufferSize: number;
}

function namesOf(flags: number, names: Readonly<Record<string, number>>): string {
  return Object.keys(names)
    .filter((name) => flags & names[name])
    .join(', ');
}

export class ProcedureWriter {
  private readonly reach = new Reach();

  constructor(
    private readonly program: Program,
    private readonly types: TypeWriter,
    private readonly tables: Tables,
  ) {}

  write(call: Call): Fragment {
    const { procedure, sent, contexts } = call;
    this.checkRecorded(procedure);
    const fragment = this.types.fragments.reserve();
    const descriptors = sent.map((param) => this.descriptor(procedure, param, contexts.get(param)));
    const binding = this.binding(call);
    const arm64 = this.program.options.target === 'arm64';
    const flags = this.flags(procedure, descriptors) | (arm64 ? PROCEDURE_FLAGS.HasArmParamLayout : 0);
    const room = (side: 'in' | 'out'): number =>
      descriptors.reduce((sum, { param, bufferSize }) => sum + (param[side] ? bufferSize : 0), 0);
    const fields = [
      u32(flags),
      u32(procedure.stackSize),
      u32(room('in')),
      u32(room('out')),
      u16(0),
      u16(arm64 ? 0 : floatMask(procedure)),
      u16(descriptors.length),
      u16(binding ? BINDING_SIZE : 0),
    ];
    const header = struct('PROC_FORMAT', fields, `procedure ${procedure.name}: ${namesOf(flags, PROCEDURE_FLAGS)}`);
    const parts = [header, binding ?? [], descriptors.map(paramFormat), arm64 ? registers(procedure) : []];
    fragment.body = group(parts.flat(), procedure.name);
    return fragment;
  }

  private checkRecorded(procedure: Procedure): void {
    const { acf } = this.program;
    const { method, iface, params } = procedure;
    if (procedure.async === 'com') unrecorded('[async_uuid]');
    if (procedure.encodes || procedure.decodes) unrecorded('serialization');
    if (procedure.commStatus || procedure.faultStatus) unrecorded('[comm_status] or [fault_status]');
    if (procedure.notify) unrecorded('[notify]');
    if (procedure.rpcss) unrecorded('[enable_allocate]');
    for (const name of CALL_ATTRIBUTES) if (acf.attr(method, name) ?? acf.attr(iface, name)) unrecorded(`[${name}]`);
    if (params.some((param) => param.byteCount)) unrecorded('[byte_count]');
    if (params.some((param) => param.partialIgnore)) unrecorded('[partial_ignore]');
    if (params.some((param) => param.forceAllocate)) unrecorded('[force_allocate]');
  }

  private flags({ binding, object }: Procedure, descriptors: readonly Descriptor[]): number {
    if (binding.kind === 'callback') unrecorded('[callback]');
    if (binding.kind === 'implicit' && binding.handle.kind === 'generic') unrecorded('an implicit [handle] type');
    let flags = HANDLE_TYPES[binding.kind] | PROCEDURE_FLAGS.IsInterpreted;
    if (object) flags |= PROCEDURE_FLAGS['[object]'];
    if (binding.kind === 'explicit') flags |= PROCEDURE_FLAGS.HasExtensions;
    for (const { param, flags: own, correlated } of descriptors) {
      const { variable, slot } = param;
      const sized = (own & PARAM_FLAGS.MustSize) !== 0;
      if (param.in && sized) flags |= PROCEDURE_FLAGS.ClientMustSize;
      if (param.out && sized) flags |= PROCEDURE_FLAGS.ServerMustSize;
      if (param.in && correlated) flags |= PROCEDURE_FLAGS.ServerCorrelation;
      if (param.out && correlated) flags |= PROCEDURE_FLAGS.ClientCorrelation;
      if (own & PARAM_FLAGS.pipe) flags |= PROCEDURE_FLAGS.pipe;
      if (own & PARAM_FLAGS.IsReturn) flags |= PROCEDURE_FLAGS.HasReturn;
      if (slot.indirect && !slot.decayed) flags |= PROCEDURE_FLAGS.HasBigByValueParam;
      if (this.reach.has(variable.type, Reaches.FullPointer)) flags |= PROCEDURE_FLAGS['[ptr]'];
    }
    return flags;
  }

  private binding({ procedure, contexts }: Call): Group | undefined {
    const { binding, params, handleAddress } = procedure;
    const param = binding.kind === 'explicit' && params.find(({ declared }) => declared === binding.param);
    if (!param) return undefined;
    const { handle } = binding;
    const context = contexts.get(param);
    const offset = u16(handleAddress ?? param.variable.offset);
    const flags = u8(handle.byPointer && handleAddress === undefined ? HANDLE_BY_POINTER : 0);
    let fields = [fc('BIND_PRIMITIVE'), flags, offset, u8(0), u8(0)];
    if (context) {
      const own = u8(context.flags & ~CONTEXT_FLAGS["can't be null"]);
      fields = [fc('BIND_CONTEXT'), own, offset, u8(context.rundown), u8(context.ordinal)];
    } else if (handle.kind === 'generic') {
      const size = handle.wide ? POINTER_SIZE : this.program.layout.of(handle.typedef.type).size;
      fields = [fc('BIND_GENERIC'), flags, offset, u8(this.tables.genericHandles.indexOf(handle.typedef)), u8(size)];
    }
    return struct('BIND_AND_NOTIFY_EXTENSION', [group(fields), u16(0)]);
  }

  private descriptor(procedure: Procedure, param: Parameter, context: ContextUse | undefined): Descriptor {
    const { types } = this;
    const { variable, slot } = param;
    types.objectOut = procedure.object && param.out;
    const isReturn = param === procedure.result && !procedure.resultByPointer;
    const type = slot.indirect && !slot.decayed ? refPointer(variable.type, slot.size) : variable.type;
    const target = referent(type);
    const plain = type.kind === 'pointer' && type.pointer === 'ref' && !type.allNodes && !type.dontFree;
    const simpleRef = plain && target.kind !== 'pointer' && target.kind !== 'interface';
    const cached = plain && (target.kind === 'pointer' || (!param.in && isCached(target)));

    let flags = (param.in ? PARAM_FLAGS['[in]'] : 0) | (param.out ? PARAM_FLAGS['[out]'] : 0);
    if (isReturn) flags |= PARAM_FLAGS.IsReturn;
    if (simpleRef) flags |= PARAM_FLAGS.SimpleRef;
    if (cached) flags |= PARAM_FLAGS.UseCache;
    if (!slot.decayed && isByValue(type)) flags |= PARAM_FLAGS.ByValue;
    const described = simpleRef ? target : type;
    if (described.kind === 'pipe') flags |= PARAM_FLAGS.pipe;
    else if (described.kind === 'scalar' && !described.range) flags |= PARAM_FLAGS.Basetype;
    else if (type.kind !== 'scalar' && described.kind !== 'contextHandle') flags |= PARAM_FLAGS.MustFree;

    const size = described.kind === 'pipe' ? 0 : types.shapes.bufferSize(type);
    if (size > MAX_BUFFER_SIZE) flags |= PARAM_FLAGS.MustSize;
    const { freshCount } = types;
    let fragment: Fragment;
    if (context && described.kind === 'contextHandle') fragment = types.fragments.share(contextFormat(context));
    else if (described.kind !== 'pointer') fragment = types.describe(described);
    else fragment = types.fragments.share(types.pointer(described, 0, { onStack: cached }));
    // An encapsulated union has nothing to check, and midl.exe counts it only for a type that it had not described.
    const counted = Reaches.Correlation | (types.freshCount > freshCount ? Reaches.EncapsulatedUnion : 0);
    const correlated = this.reach.has(type, counted);
    return { param, type: fragment, flags, correlated, bufferSize: size > MAX_BUFFER_SIZE ? 0 : size };
  }
}

function isByValue({ kind }: WireType): boolean {
  return kind === 'scalar' || kind === 'struct' || kind === 'union' || kind === 'translated' || kind === 'systemHandle';
}

function isCached(target: WireType): boolean {
  return target.kind === 'pipe' || (isByValue(target) && !isConformant(target) && target.size <= MAX_CACHED);
}

function contextFormat({ flags, rundown, ordinal, typeStrict }: ContextUse): Group {
  if (typeStrict) unrecorded('[type_strict_context_handle]');
  return struct('CONTEXT_HANDLE_FORMAT', [fc('BIND_CONTEXT'), u8(flags), u8(rundown), u8(ordinal)]);
}

function paramFormat({ param, type, flags }: Descriptor): Group {
  const attributes = [...bits(flags, LOW_PARAM_FLAGS), u16(0), bare(flags & PARAM_FLAGS.UseCache ? 1 : 0)];
  const fields = [type, group(attributes, namesOf(flags, PARAM_FLAGS)), u16(0), u32(param.variable.offset)];
  return struct('PARAM_FORMAT', fields, param.declared.name ? `parameter ${param.declared.name}` : 'result');
}

function registers(procedure: Procedure): Group {
  if (procedure.params.some(({ slot }) => slot.float)) unrecorded('a floating-point parameter on ARM64');
  const { slots, bytes } = arm64Layout(procedure);
  if (slots > MAX_RECORDED_ARM64_SLOTS) unrecorded('so many parameters on ARM64');
  // C has no empty array.
  const codes = bytes.length > 0 ? bytes : [0];
  const type = `struct { NDR64_UINT16 frag1; NDR64_UINT8 frag2; NDR64_UINT8 frag3[ ${codes.length} ]; }`;
  return group([u16(slots), u8(bytes.length), group(codes.map(u8))], 'ARM register placement data', type);
}
