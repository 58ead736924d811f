import type { Expr } from '../syntax/tree';

/** Whether `expr` names one of `variables`, which hide any constants of the same names. */
export function namesAny(expr: Expr, variables: readonly { readonly name: string }[]): boolean {
  switch (expr.kind) {
    case 'name':
      return variables.some(({ name }) => name === expr.name);
    case 'paren':
    case 'unary':
    case 'cast':
    case 'member':
      return namesAny(expr.operand, variables);
    case 'index':
      return namesAny(expr.operand, variables) || namesAny(expr.index, variables);
    case 'binary':
      return namesAny(expr.left, variables) || namesAny(expr.right, variables);
    case 'conditional':
      return [expr.condition, expr.whenTrue, expr.whenFalse].some((part) => namesAny(part, variables));
    default:
      return false;
  }
}
