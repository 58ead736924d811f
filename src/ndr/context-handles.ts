/** How a procedure uses each of its context handles. Both transfer syntaxes say it with the same flags. */
import { fail } from '../diagnostics/diagnostic';
import { ndrMessages } from '../diagnostics/messages/ndr';
import type { Program } from '../model/program';
import { referent } from './graph';
import type { Parameter } from './parameters';
import { type Procedure, sentParameters } from './procedures';
import type { Tables } from './tables';

export const CONTEXT_FLAGS = {
  'via ptr': 0x80,
  in: 0x40,
  out: 0x20,
  return: 0x10,
  strict: 0x08,
  'no serialize': 0x04,
  serialize: 0x02,
  "can't be null": 0x01,
} as const;

const MAX_RUNDOWN_INDEX = 0xff;

export interface ContextUse {
  readonly flags: number;
  readonly rundown: number;
  /** Its number among the context handles of the procedure. */
  readonly ordinal: number;
  readonly typeStrict: boolean;
}

export function contextUses({ acf }: Program, procedure: Procedure, tables: Tables): Map<Parameter, ContextUse> {
  const { iface, binding, result, name, method } = procedure;
  const typeStrict = acf.attr(iface, 'type_strict_context_handle') !== undefined;
  const uses = new Map<Parameter, ContextUse>();
  for (const param of sentParameters(procedure)) {
    const { type } = param.variable;
    const handle = referent(type);
    if (handle.kind !== 'contextHandle') continue;
    let flags = type === handle ? 0 : CONTEXT_FLAGS['via ptr'];
    if (param.in) flags |= CONTEXT_FLAGS.in;
    if (param.out) flags |= CONTEXT_FLAGS.out;
    if (param === result) flags |= CONTEXT_FLAGS.return;
    if (typeStrict || acf.attr(iface, 'strict_context_handle')) flags |= CONTEXT_FLAGS.strict;
    const serialization = param.serialization ?? handle.serialization;
    if (serialization) flags |= serialization === 'serialize' ? CONTEXT_FLAGS.serialize : CONTEXT_FLAGS['no serialize'];
    const binds = binding.kind === 'explicit' && binding.param === param.declared;
    if (param.in && (binds || !param.out)) flags |= CONTEXT_FLAGS["can't be null"];
    const rundown = tables.rundowns.indexOf(handle.typeName);
    if (rundown > MAX_RUNDOWN_INDEX) {
      const what = 'context handle types before it';
      fail(ndrMessages.tooManyForStubs, method.pos, { name, limit: MAX_RUNDOWN_INDEX, what });
    }
    uses.set(param, { flags, rundown, ordinal: uses.size, typeStrict });
  }
  return uses;
}
