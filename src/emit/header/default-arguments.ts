/** `defaultvalue` as C++'s default arguments, which callers leave out. */
import { findAttr } from '../../model/attributes';
import type { Program } from '../../model/program';
import { isBase, isPointer, type View } from '../../model/types';
import type { Expr, Home, Param } from '../../syntax/tree';
import type { CPrinter } from '../c-types';

/** The defaults of the last parameters, as far back as each has one that C++ can say. */
export function defaultArguments(program: Program, c: CPrinter, params: readonly Param[], home: Home): string[] {
  const found: string[] = [];
  for (let i = params.length - 1; i >= 0; i--) {
    const expr = findAttr(params[i], 'defaultvalue')?.args[0];
    const text = expr && argumentFor(program, c, params[i], expr, home);
    if (!text) break;
    found.unshift(text);
  }
  return found;
}

/** A value, not the expression: the names in that may be declared later, or only in a type library. */
function argumentFor(program: Program, c: CPrinter, param: Param, expr: Expr, home: Home): string | undefined {
  const view = program.types.of(param.type);
  const cast = `( ${c.declare(param.type, '')} )`;
  let bare = expr;
  while (bare.kind === 'paren' || bare.kind === 'cast') bare = bare.operand;
  if (bare.kind === 'string') {
    const wide = isPointer(view) ? isWide(view.inner as View) : undefined;
    return wide === undefined ? undefined : cast + c.expression({ ...bare, wide });
  }
  const value = program.constants.tryEvaluate(expr, home)?.value;
  if (value === undefined || typeof value === 'string') return undefined;
  const { type } = view;
  if (isPointer(view) || type.kind === 'safearray') return value === 0n ? '0' : undefined;
  const isEnum = type.kind === 'tag' && type.keyword === 'enum';
  if (!isEnum && (type.kind !== 'base' || type.name === 'void' || type.name === 'handle_t')) return undefined;
  if (typeof value === 'number') return Number.isFinite(value) ? cast + value : undefined;
  if (value !== BigInt.asIntN(32, value)) return `${cast}0x${BigInt.asUintN(64, value).toString(16)}ULL`;
  return isEnum || value !== BigInt.asIntN(8, value) ? cast + value : String(value);
}

/** Nothing for what is no character. */
function isWide(character: View): boolean | undefined {
  if (isBase(character, 'wchar_t') || isBase(character, 'short')) return true;
  return isBase(character, 'char') ? false : undefined;
}
