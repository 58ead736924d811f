/** The parameters and the result of one procedure, each at its place on the interpreter's stack. */

import { findAttr, hasAttr, isIn, isOut } from '../model/attributes';
import type { Form } from '../model/forms';
import { levelsOf } from '../model/idle-attributes';
import { cName } from '../model/interfaces';
import { alignUp } from '../model/layout';
import { isBase } from '../model/types';
import { serializationOf } from '../model/uses';
import type { Method, Param } from '../syntax/tree';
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
import { type TypeBuilder, Windows } from './types';
import { refuse, type Use, variableOf } from './use';

export interface Parameter {
  readonly declared: Param;
  readonly variable: Variable;
  readonly slot: Slot;
  readonly in: boolean;
  readonly out: boolean;
  /** False for a status parameter that only the ACF has, and for an added `IDL_handle`. */
  readonly inIdl: boolean;
  readonly partialIgnore: boolean;
  readonly forceAllocate: boolean;
  readonly byteCount: Correlation | undefined;
  readonly serialization: Serialization | undefined;
}

export function isSent({ inIdl, variable }: Parameter): boolean {
  return inIdl && referent(variable.type).kind !== 'binding';
}

export class ParameterBuilder {
  readonly frame: Frame;
  size = 0;
  resultByPointer = false;

  constructor(
    private readonly types: TypeBuilder,
    private readonly method: Method,
    private readonly declared: readonly Param[],
    begin: Frame | undefined,
    /** The procedure or its interface has `force_allocate`. */
    private readonly forcesAllocation: boolean,
  ) {
    const variables = declared.map((param, index) => variableOf(param.name, index));
    this.frame = { kind: 'params', name: cName(method), variables, begin };
  }

  /** Takes a slot for a pointer that is no parameter of the IDL, and gives its offset. */
  reserve(size = this.types.pointerSize): number {
    const offset = this.size;
    this.size += alignUp(size, this.types.pointerSize);
    return offset;
  }

  parameters(): Parameter[] {
    const { program } = this.types;
    return this.declared.flatMap((param, index) => {
      const use = { frame: this.frame, subject: this.frame.variables[index], behindPointer: false };
      const build = (): Parameter => {
        const form = program.uses.param(this.method, param);
        return this.place(param, form, use, this.types.build(form, use), isIn(param), isOut(param));
      };
      return program.diagnostics.attempt(build) ?? [];
    });
  }

  /** Only a plain RPC procedure has C on both ends that can pass a last parameter for it. */
  result(kind: 'plain' | 'object' | 'async'): Parameter | undefined {
    const { program, pointerSize } = this.types;
    const { type: signature, attrs, pos } = this.method;
    if (isBase(program.types.of(signature.returns), 'void')) {
      this.types.reportIdle(program.uses.result(this.method));
      return undefined;
    }
    const param: Param = { kind: 'param', name: '', type: signature.returns, attrs, pos };
    const use = { frame: this.frame, subject: variableOf('', this.declared.length), behindPointer: false };
    const form = program.uses.result(this.method);
    const type = this.types.build(form, use);
    if (isConformant(type)) refuse(form.site, 'a result must be of fixed size');
    if (form.view.type.kind === 'array') refuse(form.site, 'C cannot return an array');
    // An asynchronous result never passes through a register.
    const stored = isInteger(type) && !type.range && kind === 'async';
    this.resultByPointer = !stored && !fitsResultRegister(type, pointerSize);
    if (this.resultByPointer && kind !== 'plain') {
      refuse(
        form.site,
        'a COM method or an [async] call can return only an integer or a pointer',
        'use an [out] parameter',
      );
    }
    const placed = this.place(
      param,
      form,
      use,
      this.resultByPointer ? refPointer(type, pointerSize) : type,
      false,
      true,
    );
    return { ...placed, inIdl: true };
  }

  private place(declared: Param, form: Form, use: Use, type: WireType, isInput: boolean, isOutput: boolean): Parameter {
    const { types, method } = this;
    const variable = use.subject;
    const own = { attrs: types.program.acf.attrs(declared) };
    const byteCount = findAttr(own, 'byte_count')?.args[0];
    types.reportIdle(form);
    const slot = slotOf(types.program, type, form.site);
    variable.type = type;
    variable.indirect = slot.indirect;
    variable.offset = this.reserve(slot.size);
    const partialIgnore = hasAttr(own, 'partial_ignore');
    const forceAllocate =
      levelsOf(form).some((it) => hasAttr(it, 'force_allocate')) || (this.forcesAllocation && type.kind !== 'scalar');
    if (partialIgnore) types.require(Windows.Nt51, '[partial_ignore]', declared.pos);
    if (forceAllocate) types.require(Windows.Nt51, '[force_allocate]', declared.pos);
    return {
      declared,
      variable,
      slot,
      in: isInput,
      out: isOutput,
      inIdl: method.type.params.includes(declared),
      partialIgnore,
      forceAllocate,
      byteCount: byteCount && types.correlations.byteCount(byteCount, form.site, use),
      serialization: serializationOf(own) ?? serializationOf({ attrs: types.program.acf.attrs(method) }),
    };
  }
}

function fitsResultRegister(type: WireType, pointerSize: number): boolean {
  if (isInteger(type)) return type.size <= pointerSize && !type.range;
  return type.kind === 'pointer' || type.kind === 'interface' || type.kind === 'contextHandle';
}
