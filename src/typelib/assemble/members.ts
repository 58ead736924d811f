/** Functions and variables, once their types have been described. */

import { fail } from '../../diagnostics/diagnostic';
import { typelibMessages } from '../../diagnostics/messages/typelib';
import { findAttr } from '../../model/attributes';
import { type FuncIds, impliedVarId } from '../../model/dispids';
import type { Pos } from '../../source/positions';
import { fileScopeName, fourDigits } from '../../syntax/invented-names';
import type { CallingConvention, Enumerator, Expr, Field, Home, Method, Param, Variable } from '../../syntax/tree';
import { FUNC_FLAGS, flagsOf, INVOKE_KINDS, PARAM_FLAGS, VAR_FLAGS } from '../flags';
import { impliedOptionalCount, isPut } from '../implied';
import {
  CallConv,
  type Func,
  FuncKind,
  InvokeKind,
  NO_CUSTOM_DATA,
  type Parameter,
  ParamFlag,
  simpleType,
  type TypeDesc,
  VARARG,
  type Var,
  type Variant,
  VarKind,
  Vt,
} from '../library';
import { DescriptorSize, FormatLimit } from '../msft/format';
import { descriptorSize } from '../msft/type-codes';
import { withLowerBounds } from '../overrides';
import { annotate, argument, customData, NO_OVERRIDES, numberAttr, overridesOf } from './annotations';
import type { BuildContext } from './context';
import { variantOf } from './values';

const CONVENTIONS: Readonly<Record<CallingConvention, CallConv>> = {
  cdecl: CallConv.Cdecl,
  stdcall: CallConv.Stdcall,
  pascal: CallConv.Pascal,
  fortran: CallConv.Pascal,
  fastcall: CallConv.Fastcall,
};

interface MethodAttributes {
  id: Expr | undefined;
  invoke: InvokeKind;
  flags: number;
  isVararg: boolean;
  /** Whether there may be help, custom data or an override. */
  isAnnotated: boolean;
}

/** In one pass, since a large library has tens of thousands of methods. */
function summarize({ attrs }: Method): MethodAttributes {
  const found: MethodAttributes = {
    id: undefined,
    invoke: InvokeKind.Func,
    flags: 0,
    isVararg: false,
    isAnnotated: false,
  };
  for (let i = 0; i < attrs.length; i++) {
    const { name } = attrs[i];
    if (name === 'id') found.id = argument(attrs[i]);
    else if (name === 'propget' || name === 'propput' || name === 'propputref') found.invoke = INVOKE_KINDS[name];
    else if (name === 'vararg') found.isVararg = true;
    else if (Object.hasOwn(FUNC_FLAGS, name)) found.flags |= FUNC_FLAGS[name];
    else found.isAnnotated = true;
  }
  return found;
}

export class Members {
  /** How many names have been invented, by the prefix that they share. */
  private readonly invented = new Map<string, number>();

  constructor(private readonly context: BuildContext) {}

  func(method: Method, result: TypeDesc, types: readonly TypeDesc[], kind: FuncKind, slot: number, ids: FuncIds): Func {
    const { context } = this;
    const { home, pos } = method;
    const { params: declared, convention } = method.type;
    const attrs = summarize(method);
    const overrides = attrs.isAnnotated ? overridesOf(context, method) : NO_OVERRIDES;
    let size = DescriptorSize.FuncDesc + descriptorSize(result);
    const count = declared.length;
    for (let i = 0; i < count; i++) {
      size += DescriptorSize.ElemDesc + DescriptorSize.ParamDescEx + descriptorSize(types[i]);
    }
    if (size > FormatLimit.Word) {
      fail(typelibMessages.tooLarge, pos, { what: 'the description of these parameters', limit: FormatLimit.Word });
    }
    const name = context.text.name(overrides.name ?? method.name, pos);
    const invoke: InvokeKind = overrides.invoke ?? attrs.invoke;
    const valueIndex = isPut(invoke) ? count - 1 : -1;
    const params = new Array<Parameter>(count);
    for (let i = 0; i < count; i++) params[i] = this.parameter(declared[i], types[i], i === valueIndex, home);
    const func: Func = {
      name,
      id:
        overrides.id ??
        (attrs.id ? context.program.constants.int32(attrs.id, home) : ids.implied(name, invoke !== InvokeKind.Func)),
      kind,
      invoke,
      convention: overrides.cc ?? (convention ? CONVENTIONS[convention] : CallConv.Stdcall),
      flags: overrides.flags ?? attrs.flags,
      slot: overrides.slot ?? slot,
      optionalCount: overrides.optional ?? (attrs.isVararg ? VARARG : impliedOptionalCount(params, invoke)),
      returns: result,
      params,
      entry: kind === FuncKind.Static ? this.entry(method) : undefined,
      helpString: undefined,
      helpContext: 0,
      helpStringContext: 0,
      custom: NO_CUSTOM_DATA,
    };
    ids.add(func, invoke !== InvokeKind.Func);
    return attrs.isAnnotated ? annotate(context, func, method, home) : func;
  }

  enumerator(member: Enumerator, index: number, vt: Vt): Var {
    const value = { vt: Vt.I4, value: Number(this.context.program.constants.valueOf(member).value) };
    return this.variable(member, VarKind.Const, simpleType(vt), value, index, member.home);
  }

  constant(constant: Variable, desc: TypeDesc, value: Expr, index: number): Var {
    const variant = variantOf(this.context, value, constant.type, 'constant', constant.home);
    return this.variable(constant, VarKind.Const, desc, variant, index, constant.home);
  }

  /** `index` counts the type's functions too. */
  variable(
    node: Pick<Field, 'name' | 'attrs' | 'pos'>,
    kind: VarKind,
    type: TypeDesc,
    value: Variant | undefined,
    index: number,
    home: Home,
  ): Var {
    const { context } = this;
    const overrides = overridesOf(context, node);
    const variable: Var = {
      name: context.text.name(overrides.name ?? (node.name || this.invent(home)), node.pos),
      id: overrides.id ?? numberAttr(context, node, 'id', home) ?? impliedVarId(index),
      kind,
      flags: overrides.flags ?? flagsOf(node.attrs, VAR_FLAGS),
      type: withLowerBounds(type, overrides),
      offset: overrides.offset ?? (kind === VarKind.PerInstance ? NOT_PLACED : 0),
      value: overrides.value === undefined ? value : rawVariant(overrides.value, node.pos),
      helpString: undefined,
      helpContext: 0,
      helpStringContext: 0,
      custom: NO_CUSTOM_DATA,
    };
    return annotate(context, variable, node, home);
  }

  private parameter(param: Param, type: TypeDesc, isPutValue: boolean, home: Home): Parameter {
    const { context } = this;
    const overrides = overridesOf(context, param);
    const attr = findAttr(param, 'defaultvalue');
    let defaultValue = attr && variantOf(context, argument(attr), param.type, 'default', home);
    if (overrides.value !== undefined) defaultValue = rawVariant(overrides.value, param.pos);
    const flags = flagsOf(param.attrs, PARAM_FLAGS) | (defaultValue ? ParamFlag.Optional | ParamFlag.HasDefault : 0);
    // The value of a put loses its name, but an invented one has used up its number.
    const given = param.name || this.invent(home);
    const name = overrides.name ?? (isPutValue ? '' : given);
    return {
      name: name && context.text.name(name, param.pos, true),
      type: withLowerBounds(type, overrides),
      flags: overrides.flags ?? flags,
      defaultValue,
      custom: customData(context, param, home),
    };
  }

  private entry(method: Method): string | number | undefined {
    const attr = findAttr(method, 'entry');
    if (!attr) return undefined;
    const { value } = this.context.program.constants.evaluate(argument(attr), method.home);
    if (typeof value === 'string') return this.context.text.string(value, attr.pos);
    if (value < 0 || value > FormatLimit.Word) {
      fail(typelibMessages.tooLarge, attr.pos, { what: 'this ordinal', limit: FormatLimit.Word });
    }
    return Math.trunc(Number(value));
  }

  /** midl.exe's name for a nameless field or parameter. */
  private invent({ container }: Home): string {
    const prefix = `__MIDL__${container?.name ?? fileScopeName(this.context.program.main.path, 0)}`;
    const count = this.invented.get(prefix) ?? 0;
    this.invented.set(prefix, count + 1);
    return prefix + fourDigits(count);
  }
}

/** `Var.offset` of a field until its record is laid out. */
export const NOT_PLACED = -1;

/** The `value` override: a `VARENUM` and a number, for a value that no literal gives. */
function rawVariant(text: string, pos: Pos): Variant {
  const match =
    /^(\d{1,5}) (-?\d{1,21}(?:\.\d{1,20})?(?:e[+-]\d{1,3})?)$/.exec(text) ??
    fail(typelibMessages.badOverride, pos, { text: `value ${text}` });
  return { vt: Number(match[1]), value: Number(match[2]) };
}
