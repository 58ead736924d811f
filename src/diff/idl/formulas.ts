/** The arguments of `size_is` and its like, in a normal form: `max_is(n - 1)` is `size_is(n)`. */
import { attempted } from '../../diagnostics/diagnostic';
import { CPrinter } from '../../emit/c-types';
import { Correlation, Siblings } from '../../model/correlations';
import { namesAny } from '../../model/expressions';
import type { Program } from '../../model/program';
import { referentOf, type View } from '../../model/types';
import type { Expr, Field, Home, Param } from '../../syntax/tree';
import type { Formula } from '../surface';
import { spell } from './spelling';

/** `text` plus `constant`, where `text` may be empty. */
interface Sum {
  readonly text: string;
  readonly constant: bigint;
}

const COMMUTATIVE = ['+', '*', '&', '|', '^', '==', '!='];

function show({ text, constant }: Sum): string {
  if (text === '') return String(constant);
  return constant === 0n ? text : `(${text} ${constant < 0n ? '-' : '+'} ${constant < 0n ? -constant : constant})`;
}

/** The parameters or fields that an attribute can name. */
export class Frame {
  constructor(
    private readonly program: Program,
    private readonly variables: readonly (Param | Field)[],
    readonly home: Home,
  ) {}

  formula(expr: Expr, plus = 0n): Formula {
    const [byName, byPosition] = [true, false].map((named) => {
      const { text, constant } = this.sum(expr, named);
      return show({ text, constant: constant + plus });
    });
    return { byName, byPosition };
  }

  /** Of the variable that `expr` reads, or of its cast. */
  typeOf(expr: Expr): View | undefined {
    const operand = attempted(() =>
      new Correlation(this.program, '', new Siblings(this.variables, this.home)).typeOf(expr),
    );
    return typeof operand === 'object' ? operand : undefined;
  }

  private sum(expr: Expr, named: boolean): Sum {
    const { scope, constants, types } = this.program;
    const plain = (text: string): Sum => ({ text, constant: 0n });
    const part = (operand: Expr): string => show(this.sum(operand, named));
    const variableIn = (variables: readonly (Param | Field)[], name: string, prefix: string): Sum | undefined => {
      const index = variables.findIndex((it) => it.name === name);
      return index < 0 ? undefined : plain(prefix + (named ? name : `#${index}`));
    };
    const isFixed = !namesAny(expr, this.variables);
    const value = isFixed ? constants.tryEvaluate(expr, this.home) : undefined;
    if (value?.kind === 'int') return { text: '', constant: value.value };
    switch (expr.kind) {
      case 'name':
        return variableIn(this.variables, expr.name, '') ?? plain(expr.name);
      case 'paren':
        return this.sum(expr.operand, named);
      case 'member': {
        const record = this.sum(expr.operand, named);
        const holder = this.typeOf(expr.operand);
        const fields = (holder && types.record(referentOf(holder))?.fields) ?? [];
        return variableIn(fields, expr.name, `${record.text}.`) ?? plain(`${record.text}.${expr.name}`);
      }
      case 'unary': {
        const operand = this.sum(expr.operand, named);
        // A value passed by pointer is sent as the value, and the variable's own shape tells the rest.
        if (expr.operator === '*' || expr.operator === '&') return operand;
        return expr.operator === '+' ? operand : plain(expr.operator + show(operand));
      }
      case 'cast':
        return plain(`(${spell(types.of(expr.type).type)})${part(expr.operand)}`);
      case 'index':
        return plain(`${part(expr.operand)}[${part(expr.index)}]`);
      case 'conditional':
        return plain(`(${part(expr.condition)} ? ${part(expr.whenTrue)} : ${part(expr.whenFalse)})`);
      case 'binary': {
        const recast = scope.disambiguate(expr, this.home);
        if (recast !== expr) return this.sum(recast, named);
        const { operator } = expr;
        const sides = [expr.left, expr.right].map((side) => this.sum(side, named));
        const [left, right] = sides;
        if (operator === '-' && right.text === '') return { text: left.text, constant: left.constant - right.constant };
        if (operator === '+' && (left.text === '' || right.text === '')) {
          return { text: left.text || right.text, constant: left.constant + right.constant };
        }
        const texts = sides.map(show);
        return plain(`(${(COMMUTATIVE.includes(operator) ? texts.sort() : texts).join(` ${operator} `)})`);
      }
      default:
        return plain(new CPrinter(this.program).expression(expr));
    }
  }
}
