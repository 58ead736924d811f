/** Types and values as a finding quotes them. */
import { CPrinter } from '../../emit/c-types';
import type { Value } from '../../model/constants';
import type { Program } from '../../model/program';
import { type Expr, type Home, Qualifier, type Type } from '../../syntax/tree';

/** Short, and without array bounds or bodies, which the shapes hold. */
export function spell(type: Type): string {
  const isConst = 'qualifiers' in type && type.qualifiers & Qualifier.Const;
  switch (type.kind) {
    case 'pointer':
      return `${spell(type.target)} *${isConst ? 'const' : ''}`.replace('* *', '**');
    case 'array':
      return `${spell(type.element)}[]`;
    case 'safearray':
      return `SAFEARRAY(${spell(type.element)})`;
    case 'pipe':
      return `pipe ${spell(type.element)}`;
    case 'function':
      return 'function';
    case 'tag':
      return `${isConst ? 'const ' : ''}${type.keyword} ${type.definition?.anonymous ? '{...}' : type.name}`;
    default:
      return `${isConst ? 'const ' : ''}${type.kind === 'base' && type.sign ? `${type.sign} ` : ''}${type.name}`;
  }
}

export function valueText({ value }: Value | { readonly value: null }): string {
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

/** The value, or the text of an expression that only a C compiler can evaluate. */
export function expressionText(program: Program, expr: Expr, home: Home): string {
  const value = program.constants.tryEvaluate(expr, home);
  return value ? valueText(value) : new CPrinter(program).expression(expr);
}
