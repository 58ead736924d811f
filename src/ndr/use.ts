/** Where in memory the thing that is being described lies. What it is, the model's `Form` says. */
import { fail } from '../diagnostics/diagnostic';
import { ndrMessages } from '../diagnostics/messages/ndr';
import type { Pos } from '../source/positions';
import type { Correlation, Variable } from './graph';

/** The parameter, field or arm, among those that its attributes can read. */
export type Use = Pick<Correlation, 'frame' | 'subject' | 'behindPointer'>;

/** A variable, until its type and offset are known. */
export function variableOf(name: string, index: number): Variable {
  return { name, index, type: { kind: 'binding', size: 0, align: 1 }, offset: 0, indirect: false };
}

/** For a type that stands by itself, or an arm, which have no variables to read. */
export function loneUse(name: string): Use {
  return {
    frame: { kind: 'fields', name, variables: [], begin: undefined },
    subject: variableOf(name, 0),
    behindPointer: false,
  };
}

export function refuse(at: { readonly name: string; readonly pos: Pos }, reason: string, hint?: string): never {
  return fail(ndrMessages.cannotMarshal, at.pos, { name: at.name, reason, hint });
}
