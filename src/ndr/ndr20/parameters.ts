/** Parameter descriptors, and the type descriptions that depend on the parameter. */
import { alignUp } from '../../model/layout';
import { CONTEXT_FLAGS, type ContextUse } from '../context-handles';
import { isConformant, referent, refPointer, type WirePointer, type WireType } from '../graph';
import type { Parameter } from '../parameters';
import type { Procedure } from '../procedures';
import { Reaches } from '../reach';
import { variableOf } from '../use';
import { type Fc, Fragment, flagNames, type Label } from './format';
import { scalarFc, scalarWireSize } from './shape';
import { isSimpleTarget, type TypeWriter } from './types';

export const PARAM_FLAGS = {
  'must size': 0x0001,
  'must free': 0x0002,
  pipe: 0x0004,
  in: 0x0008,
  out: 0x0010,
  return: 0x0020,
  'base type': 0x0040,
  'by val': 0x0080,
  'simple ref': 0x0100,
  "don't call freeinst": 0x0200,
  'save for async finish': 0x0400,
  'partial ignore': 0x0800,
  'force allocate': 0x1000,
} as const;

/** The top three bits of the flags count units of room on the server's stack. */
const SERVER_ALLOC = { shift: 13, unit: 8, max: 56 } as const;
const PIPE_SERVER_ALLOC = 16;

/** A base type stands in the descriptor itself; anything else is in the type format string. */
export interface Descriptor {
  readonly param: Parameter;
  flags: number;
  readonly serverAlloc: number;
  readonly type: Fc | Label;
  /** The room that it takes in the buffer, unless the flags have `must size`. */
  bufferSize: number;
}

type Form = Pick<Descriptor, 'flags' | 'serverAlloc' | 'type'>;

export function writeContextFlags(out: Fragment, flags: number): Fragment {
  return out.byte(flags, `Ctxt flags: ${flagNames(flags, CONTEXT_FLAGS).join(', ')}`);
}

export function describeParameter(
  writer: TypeWriter,
  procedure: Procedure,
  param: Parameter,
  context: ContextUse | undefined,
): Descriptor {
  const { variable, slot } = param;
  const { reach } = writer.shapes;
  writer.pos = param.declared.pos;
  writer.objectOut = procedure.object && param.out;
  const isReturn = param === procedure.result && !procedure.resultByPointer;
  const type = slot.indirect && !slot.decayed ? refPointer(variable.type, slot.size) : allocatable(param);
  const target = referent(type);
  const describeTarget = (): Label => (context ? contextHandle(writer, context) : writer.describe(target));
  const form =
    type.kind === 'pointer' && !isReturn
      ? pointerForm(writer, param, type, describeTarget)
      : valueForm(type, slot.decayed, type === target ? describeTarget : () => writer.describe(type));

  let { flags } = form;
  if (param.in) flags |= PARAM_FLAGS.in;
  if (param.out) flags |= PARAM_FLAGS.out;
  if (isReturn) flags |= PARAM_FLAGS.return;
  if (param.partialIgnore) flags |= PARAM_FLAGS['partial ignore'];
  if (param.forceAllocate) flags |= PARAM_FLAGS['force allocate'];
  // Only a parameter's own `free_inst` is called when it does not come back, never that of a part.
  if (!param.out && target.kind !== 'translated' && reach.has(type, Reaches.Transmitted)) {
    flags |= PARAM_FLAGS["don't call freeinst"];
  }
  if (target.kind === 'contextHandle' || target.kind === 'pipe') flags &= ~PARAM_FLAGS['must free'];
  if (target.kind === 'pipe') flags |= PARAM_FLAGS.pipe;
  return { ...form, param, flags, bufferSize: target.kind === 'pipe' ? 0 : writer.shapes.bufferSize(type) };
}

/**
 * The library leaves a base type in the buffer or on its stack, whatever the flags say. A struct of one field is the
 * same on the wire, and is allocated.
 */
function allocatable({ variable, forceAllocate, declared: { name, pos } }: Parameter): WireType {
  const { type } = variable;
  if (!forceAllocate || type.kind !== 'pointer' || type.target.kind !== 'scalar') return type;
  const { size, align } = type.target;
  const members = [{ ...variableOf(name, 0), type: type.target }];
  return { ...type, target: { kind: 'struct', name, pos, members, tail: undefined, size, align } };
}

export function writeDescriptor(out: Fragment, { param, flags, serverAlloc, type }: Descriptor): void {
  const names = flagNames(flags, PARAM_FLAGS);
  if (serverAlloc) names.push(`srv alloc size=${serverAlloc}`);
  out.short(flags | ((serverAlloc / SERVER_ALLOC.unit) << SERVER_ALLOC.shift), `Flags: ${names.join(', ')}`);
  out.short(param.variable.offset, `Stack offset = ${param.variable.offset}`);
  if (typeof type === 'string') out.fc(type).byte(0);
  else out.short(type.offset ?? 0, `Type Offset=${type.offset}`);
}

function valueForm(type: WireType, decayed: boolean, describe: () => Label): Form {
  if (type.kind === 'scalar') {
    if (type.range) return { flags: PARAM_FLAGS['by val'], serverAlloc: 0, type: describe() };
    return { flags: PARAM_FLAGS['base type'], serverAlloc: 0, type: scalarFc(type) };
  }
  const compound = type.kind === 'struct' || type.kind === 'union' || type.kind === 'translated';
  const byValue = (compound && !decayed) || type.kind === 'systemHandle';
  return { flags: PARAM_FLAGS['must free'] | (byValue ? PARAM_FLAGS['by val'] : 0), serverAlloc: 0, type: describe() };
}

function pointerForm(writer: TypeWriter, param: Parameter, type: WirePointer, describeTarget: () => Label): Form {
  const { target } = type;
  const mustFree = PARAM_FLAGS['must free'];
  if (param.byteCount) return { flags: mustFree, serverAlloc: 0, type: byteCountPointer(writer, param, target) };
  const plain = type.pointer === 'ref' && !type.allNodes && !type.dontFree;
  // The buffer's bytes cannot stand for these, so the server needs other room even for an `[in]` one.
  const resized = target.kind === 'scalar' && !target.range && scalarWireSize(target) !== target.size;
  const converted = resized && (param.in || target.scalar !== 'int3264');
  const needsRoom = converted || target.kind === 'pointer' || (target.kind === 'interface' && param.in);
  const room = needsRoom ? target.size : param.in ? 0 : roomForOut(target);
  const serverAlloc = plain && (!param.forceAllocate || target.kind === 'pipe') ? alignUp(room, SERVER_ALLOC.unit) : 0;
  const described = writer.pointer(type, serverAlloc > 0 || target.kind === 'contextHandle', describeTarget);
  if (!plain || needsRoom || target.kind === 'interface') {
    return { flags: converted && serverAlloc ? 0 : mustFree, serverAlloc, type: described.label };
  }
  const flags = PARAM_FLAGS['simple ref'];
  if (target.kind !== 'scalar' || target.range) return { flags: flags | mustFree, serverAlloc, type: described.target };
  return { flags: flags | PARAM_FLAGS['base type'], serverAlloc, type: scalarFc(target) };
}

/** What the server keeps on its stack for the target of an `[out]` pointer, where that is small. */
function roomForOut(target: WireType): number {
  if (target.kind === 'pipe') return PIPE_SERVER_ALLOC;
  if (target.kind === 'contextHandle' || target.kind === 'interface' || isConformant(target)) return 0;
  if (target.kind === 'array' || target.kind === 'string') return 0;
  return target.size <= SERVER_ALLOC.max ? target.size : 0;
}

function byteCountPointer(writer: TypeWriter, param: Parameter, target: WireType): Label {
  const simple = isSimpleTarget(target) && target.kind === 'scalar';
  const label = simple ? undefined : writer.describe(target);
  const out = new Fragment().fc('BYTE_COUNT_POINTER').fc(simple ? scalarFc(target) : 'PAD');
  writer.correlations.write(out, param.byteCount, 0);
  return writer.shared(label ? out.offsetTo(label) : out);
}

function contextHandle(writer: TypeWriter, { flags, rundown, ordinal, typeStrict }: ContextUse): Label {
  const out = writeContextFlags(new Fragment().fc('BIND_CONTEXT'), flags).byte(rundown).byte(ordinal);
  return typeStrict ? writer.supplemented('BIND_CONTEXT', flags, rundown, out) : writer.shared(out);
}
