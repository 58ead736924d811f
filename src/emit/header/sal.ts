/** `/sal`: the macro of `rpcsal.h` that says what a parameter's attributes say. */
import { isAsyncInterface } from '../../model/async';
import { findAttr, hasAttr, isIn, isOut } from '../../model/attributes';
import type { Bounds, Form } from '../../model/forms';
import type { Program } from '../../model/program';
import { isIndirect } from '../../model/types';
import type { Attributed, Expr, Method, Param } from '../../syntax/tree';

type Print = (expr: Expr) => string;

/** One level of a parameter as C sees it, where a type that marshals itself may be a pointer. */
interface Indirection {
  readonly optional: boolean;
  readonly isString: boolean;
  /** `count_full` or `count_part`, and the arguments of the macro. */
  readonly extent: readonly [suffix: string, args: string] | undefined;
  readonly target: Form | undefined;
}

export function hasSal({ options }: Program, method: Method, owner: Attributed | undefined): boolean {
  return options.sal && (options.salLocal || !(hasAttr(method, 'local') || (owner && hasAttr(owner, 'local'))));
}

function extentOf({ size, max, length }: Bounds, fixed: Expr | undefined, print: Print): Indirection['extent'] {
  const whole = size ?? fixed;
  const count = whole ? print(whole) : max && `( ${max.kind === 'binary' ? `( ${print(max)} ) ` : print(max)} + 1 ) `;
  if (count === undefined) return undefined;
  return length ? ['count_part', `(${count}, ${print(length)})`] : ['count_full', `(${count})`];
}

function indirectionOf(form: Form, print: Print): Indirection | undefined {
  if (!isIndirect(form.view) && form.kind !== 'safearray') return undefined;
  const target = form.kind === 'pointer' ? form.target : form.kind === 'sequence' ? form : undefined;
  const optional =
    form.kind === 'pointer'
      ? form.pointer !== 'ref'
      : form.kind === 'interface' || hasAttr(form, 'unique') || hasAttr(form, 'ptr');
  if (target?.kind !== 'sequence') return { optional, isString: false, extent: undefined, target };
  const extent = extentOf(target.bounds, target.array?.size, print);
  return { optional, isString: false, extent, target: target.element };
}

export function salOf(program: Program, method: Method, param: Param, print: Print): string | undefined {
  const form = program.uses.param(method, param);
  const top = indirectionOf(form, print);
  if (!top) {
    const range = form.kind === 'base' ? findAttr(param, 'range')?.args : undefined;
    return range?.length === 2 ? `__RPC__in_range(${range.map(print).join(',')})` : undefined;
  }
  const direction = isOut(param) ? (isIn(param) ? 'inout' : 'out') : 'in';
  const inner = top.target && !top.extent ? indirectionOf(top.target, print) : undefined;
  // `rpcsal.h` has no macro for an optional or unsized `out` string, nor for the size behind an optional `in` pointer.
  const optional = top.optional && direction !== 'out';
  const [extent, args] = (inner && optional && direction === 'in' ? undefined : (inner ?? top).extent) ?? ['', ''];
  const atText = inner || (!(top.target && isIndirect(top.target.view)) && (direction !== 'out' || extent));
  const start = inner ? `deref_${optional ? 'opt_' : ''}` : '';
  const end = `${inner || optional ? '_opt' : ''}${atText && hasAttr(param, 'string') ? '_string' : ''}`;
  // The count may be a parameter of the other half of an asynchronous method, which an `_xcount` macro does not read.
  const unit = extent && (isAsyncInterface(method.home.container) ? '_x' : '_e');
  return `__RPC__${start}${direction}${unit}${extent}${end}${args}`;
}
