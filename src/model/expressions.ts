import type { Expr } from '../syntax/tree';

export function operandsOf(expr: Expr): readonly Expr[] {
  if (expr.kind === 'index') return [expr.operand, expr.index];
  if (expr.kind === 'binary') return [expr.left, expr.right];
  if (expr.kind === 'conditional') return [expr.condition, expr.whenTrue, expr.whenFalse];
  return expr.kind === 'list' ? expr.items : 'operand' in expr ? [expr.operand] : [];
}

/** Whether `expr` names one of `variables`, which hide any constants of the same names. */
export function namesAny(expr: Expr, variables: readonly { readonly name: string }[]): boolean {
  if (expr.kind === 'name') return variables.some(({ name }) => name === expr.name);
  return operandsOf(expr).some((operand) => namesAny(operand, variables));
}
