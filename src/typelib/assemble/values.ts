/** Default values, constants and custom data as `VARIANT`s. */

import { fail } from '../../diagnostics/diagnostic';
import { typelibMessages } from '../../diagnostics/messages/typelib';
import { limits } from '../../limits';
import type { Program } from '../../model/program';
import { isBase, isIndirect, isPointer, type View } from '../../model/types';
import type { Pos } from '../../source/positions';
import type { Expr, Home, Type } from '../../syntax/tree';
import { impliedValueVt, interfacePointerVt, type ValueUse } from '../implied';
import { type Variant, Vt } from '../library';
import { CURRENCY_SCALE, fixedSize, variantFromBits } from '../variants';
import type { BuildContext } from './context';
import { automationVt, baseVt, isAlias } from './type-descs';

type Literal = bigint | number | string;

const NUMBER = /^\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\s*$/i;
const DECIMAL_FRACTION = /^\s*([+-]?)(\d+)(?:\.(\d{0,4}))?\s*$/;
const DATE_TIME = /^(?:(\d{4})-(\d\d?)-(\d\d?)|(\d\d?)\/(\d\d?)\/(\d{4}))(?:[ T](\d\d?):(\d\d)(?::(\d\d))?)?$/;
const MS_PER_DAY = 86_400_000;
/** 1970-01-01 as a `DATE`. */
const UNIX_EPOCH = 25569;

/** `declared` is the type of the parameter or constant; custom data has none. A cast chooses the `VARIANT` type. */
export function variantOf(
  context: BuildContext,
  expr: Expr,
  declared: Type | undefined,
  use: ValueUse,
  home: Home,
): Variant {
  const { program } = context;
  let declaredVt = declared ? underlyingVt(program, declared, expr.pos) : Vt.Variant;
  const isTruth = expr.kind === 'name' && (expr.name === 'VARIANT_TRUE' || expr.name === 'VARIANT_FALSE');
  if (isTruth && declaredVt === Vt.Variant) declaredVt = Vt.Bool;
  const cast = castOf(program, expr, home, declaredVt === Vt.Variant);
  const castVt = cast && underlyingVt(program, cast.type, expr.pos);
  const literal = program.constants.evaluate(cast?.operand ?? expr, home).value;
  const exact = castVt === Vt.Int || castVt === Vt.UI4 ? castVt : undefined;
  let vt = exact ?? impliedValueVt(castVt ?? declaredVt, use, literal);
  if (use === 'constant' && !cast && declaredVt === Vt.Int && keepsIntConstants(program)) vt = Vt.Int;
  if (use !== 'constant' && !cast && declared && staysShort(program, declared, literal, expr)) vt = Vt.I2;
  if (typeof literal === 'string' && !cast && declared && isCharacterPointer(program, declared)) vt = Vt.Bstr;
  const value = coerce(literal, vt);
  if (value === undefined) {
    return fail(typelibMessages.badValue, expr.pos, { value: typeof literal === 'string' ? `"${literal}"` : literal });
  }
  return { vt, value: typeof value === 'string' ? context.text.string(value, expr.pos, limits.fileBytes) : value };
}

/**
 * MkTypLib and midl.exe up to version 7 give an `int` constant a `VT_I4` value, and version 8 a `VT_INT` one. A library
 * that imports no IDL is taken to be in the older tools' manner, and its clients have only ever had the former.
 */
function keepsIntConstants({ options, main }: Program): boolean {
  if (options.midlVersion !== undefined) return options.midlVersion >= 8;
  return options.dialect === 'midl' && !options.mktyplib203 && main.outline.some((item) => item.kind === 'import');
}

/** MkTypLib, like Visual Basic, reads a small number as a short, and converts it only to a type that has a `VARTYPE`. */
function staysShort(program: Program, declared: Type, literal: Literal, expr: Expr): boolean {
  if (program.options.dialect !== 'mktyplib' || expr.kind === 'name') return false;
  if (typeof literal !== 'bigint' || BigInt.asIntN(16, literal) !== literal) return false;
  for (let view = program.types.of(declared); ; view = (view.aliased ?? view.inner) as View) {
    const vt = automationVt(view, program);
    if (vt !== undefined) return vt === Vt.Variant;
    if (view.typedef && isAlias(view.typedef, program)) return true;
    if (!view.aliased && !isPointer(view)) return isBase(view, 'void');
  }
}

export function isCharacterPointer({ types }: Program, type: Type): boolean {
  const view = types.of(type);
  return isIndirect(view) && (isBase(view.inner as View, 'char') || isBase(view.inner as View, 'wchar_t'));
}

/** The cast that `expr` is. Where no type is declared, also one in parentheses, or the type of a named constant. */
function castOf(program: Program, expr: Expr, home: Home, isOpen: boolean): { type: Type; operand: Expr } | undefined {
  const meant = expr.kind === 'binary' ? program.scope.disambiguate(expr, home) : expr;
  if (meant.kind === 'cast') return meant;
  if (!isOpen) return undefined;
  if (meant.kind === 'paren') return castOf(program, meant.operand, home, true);
  const constant = meant.kind === 'name' ? program.scope.lookup(meant.name, home) : undefined;
  const isBool = constant?.kind === 'variable' && underlyingVt(program, constant.type, expr.pos) === Vt.Bool;
  return isBool ? { type: constant.type, operand: meant } : undefined;
}

/** The simple type under any pointers and typedefs: `Vt.I4` for an enum, `Vt.UserDefined` for other things. */
function underlyingVt(program: Program, declared: Type, pos: Pos): Vt {
  let view = program.types.of(declared);
  for (; ; view = (view.aliased ?? view.inner) as View) {
    const vt = automationVt(view, program) ?? interfacePointerVt((view.typedef ?? view.block)?.name ?? '');
    if (vt !== undefined) return vt;
    if (!view.aliased && !isPointer(view)) break;
  }
  const { type } = view;
  return type.kind === 'base'
    ? baseVt(type, program, pos)
    : type.kind === 'tag' && type.keyword === 'enum'
      ? Vt.I4
      : Vt.UserDefined;
}

function coerce(literal: Literal, vt: Vt): Variant['value'] | undefined {
  if (vt === Vt.Bstr) return literal === 0n ? null : String(literal);
  if (typeof literal === 'string') return parse(literal, vt);
  if (typeof literal === 'number' && !Number.isFinite(literal)) return undefined;
  const integer = typeof literal === 'bigint' ? literal : BigInt(Math.trunc(literal));
  switch (vt) {
    case Vt.R4:
      return Math.fround(Number(literal));
    case Vt.R8:
    case Vt.Date:
      return Number(literal);
    case Vt.Currency: {
      const fraction = typeof literal === 'bigint' ? 0 : Math.round((literal % 1) * CURRENCY_SCALE);
      return BigInt.asIntN(64, integer * BigInt(CURRENCY_SCALE) + BigInt(fraction));
    }
    case Vt.I8:
      return BigInt.asIntN(64, integer);
    case Vt.UI8:
      return BigInt.asUintN(64, integer);
    case Vt.Unknown:
    case Vt.Dispatch:
      return integer === 0n ? 0 : undefined;
    default:
      return fixedSize(vt) ? variantFromBits(vt, Number(BigInt.asIntN(32, integer))).value : undefined;
  }
}

/** midl.exe wants a number with an exponent, and a date, in quotes. */
function parse(text: string, vt: Vt): Variant['value'] | undefined {
  const decimal = DECIMAL_FRACTION.exec(text);
  if (decimal && vt === Vt.Currency) {
    return BigInt.asIntN(64, BigInt(decimal[1] + decimal[2] + (decimal[3] ?? '').padEnd(4, '0')));
  }
  if (NUMBER.test(text)) return coerce(decimal && !decimal[3] ? BigInt(decimal[1] + decimal[2]) : Number(text), vt);
  if ((vt === Vt.R4 || vt === Vt.R8 || vt === Vt.Date) && /^(?:NaN|-?Infinity)$/.test(text)) return Number(text);
  const date = vt === Vt.Date ? DATE_TIME.exec(text) : null;
  if (!date) return undefined;
  const [year, month, day] = date[1] ? [date[1], date[2], date[3]] : [date[6], date[4], date[5]];
  const midnight = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  if (midnight.getUTCMonth() !== Number(month) - 1) return undefined;
  const days = midnight.getTime() / MS_PER_DAY + UNIX_EPOCH;
  const time = ((Number(date[7] ?? 0) * 60 + Number(date[8] ?? 0)) * 60 + Number(date[9] ?? 0)) / (MS_PER_DAY / 1000);
  // Before 1899-12-30 the day is negative, and the time still counts away from zero.
  return days < 0 ? days - time : days + time;
}
