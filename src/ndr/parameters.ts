/** The parameters and the result of one procedure, each at its place on the interpreter's stack. */
import { hasAttr, isIn, isOut } from '../model/attributes';
import { cName } from '../model/interfaces';
import { alignUp } from '../model/layout';
import type { Interface, Method, Param } from '../syntax/tree';
import {
  type Correlation,
  type Frame,
  isConformant,
  isInteger,
  type PointerKind,
  referent,
  refPointer,
  type Serialization,
  type Variable,
  type WireType,
} from './graph';
import { type Slot, slotOf } from './stack';
import { serializationOf, type TypeBuilder, Windows } from './types';
import { pointerDefaultAt, refuse, type Use, useOf, variableOf } from './use';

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
  private readonly pointerDefault: PointerKind;

  constructor(
    private readonly types: TypeBuilder,
    iface: Interface,
    private readonly method: Method,
    private readonly declared: readonly Param[],
    begin: Frame | undefined,
  ) {
    const variables = declared.map((param, index) => variableOf(param.name, index));
    this.frame = { kind: 'params', name: cName(method), variables, begin };
    const unstated = types.program.options.osf ? 'full' : 'unique';
    this.pointerDefault = pointerDefaultAt({ ...method.home, container: iface }) ?? unstated;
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
      const use = this.useOf(param, this.frame.variables[index], true);
      const build = (): Parameter => this.place(param, use, this.types.build(param.type, use), isIn(use), isOut(use));
      return program.diagnostics.attempt(build) ?? [];
    });
  }

  /** Only a plain RPC procedure has C on both ends that can pass a last parameter for it. */
  result(kind: 'plain' | 'object' | 'async'): Parameter | undefined {
    const { program, pointerSize } = this.types;
    const { type: signature, attrs, pos } = this.method;
    const stripped = program.scope.strip(signature.returns);
    if (stripped.kind === 'base' && stripped.name === 'void') return undefined;
    const param: Param = { kind: 'param', name: '', type: signature.returns, attrs, pos };
    const use = this.useOf(param, variableOf('', this.declared.length), false);
    const type = this.types.build(param.type, use);
    if (isConformant(type)) refuse(use.site, 'a result must be of fixed size');
    // An asynchronous result never passes through a register.
    const stored = isInteger(type) && !type.range && kind === 'async';
    this.resultByPointer = !stored && !fitsResultRegister(type, pointerSize);
    if (this.resultByPointer && kind !== 'plain') {
      refuse(
        use.site,
        'a COM method or an [async] call can return only an integer or a pointer',
        'use an [out] parameter',
      );
    }
    const placed = this.place(param, use, this.resultByPointer ? refPointer(type, pointerSize) : type, false, true);
    return { ...placed, inIdl: true };
  }

  private useOf(param: Param, subject: Variable, topLevel: boolean): Use {
    const { frame, method } = this;
    // A result has no storage of the caller's to refer to.
    const pointerDefault = !topLevel && this.pointerDefault === 'ref' ? 'unique' : this.pointerDefault;
    const site = { name: param.name || frame.name, pos: param.pos, home: method.home, frame, subject, pointerDefault };
    return useOf(site, this.types.program.acf.attrs(param), topLevel);
  }

  private place(declared: Param, use: Use, type: WireType, isInput: boolean, isOutput: boolean): Parameter {
    const { types, method } = this;
    const variable = use.site.subject;
    const slot = slotOf(types.program, type, use.site);
    variable.type = type;
    variable.indirect = slot.indirect;
    variable.offset = this.reserve(slot.size);
    const [partialIgnore, forceAllocate] = ['partial_ignore', 'force_allocate'].map((attr) => {
      if (hasAttr(use, attr)) types.require(Windows.Nt51, `[${attr}]`, declared.pos);
      return hasAttr(use, attr);
    });
    return {
      declared,
      variable,
      slot,
      in: isInput,
      out: isOutput,
      inIdl: method.type.params.includes(declared),
      partialIgnore,
      forceAllocate,
      byteCount: types.correlations.byteCount(use),
      serialization: serializationOf(use) ?? serializationOf({ attrs: types.program.acf.attrs(method) }),
    };
  }
}

function fitsResultRegister(type: WireType, pointerSize: number): boolean {
  if (isInteger(type)) return type.size <= pointerSize && !type.range;
  return type.kind === 'pointer' || type.kind === 'interface' || type.kind === 'contextHandle';
}
