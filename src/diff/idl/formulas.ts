/** The arguments of `size_is` and its like, in a normal form: `max_is(n - 1)` is `size_is(n)`. */
import { CPrinter } from '../../emit/c-types';
import { namesAny } from '../../model/expressions';
import type { Program } from '../../model/program';
import type { Expr, Field, Home, Param, Type } from '../../syntax/tree';
import type { Formula } from '../surface';
import { spell } from './spelling';

/** `text` plus `constant`, where `text` may be empty. */
interface Sum {
  readonly text: string;
  readonly constant: bigint;
  /** Of a parameter or field. */
  readonly type?: Type | undefined;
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
  typeOf(expr: Expr): Type | undefined {
    return this.sum(expr, true).type;
  }

  private sum(expr: Expr, named: boolean): Sum {
    const { scope, constants } = this.program;
    const plain = (text: string, type?: Type): Sum => ({ text, constant: 0n, type });
    const part = (operand: Expr): string => show(this.sum(operand, named));
    const variableIn = (variables: readonly (Param | Field)[], name: string, prefix: string): Sum | undefined => {
      const index = variables.findIndex((it) => it.name === name);
      return index < 0 ? undefined : plain(prefix + (named ? name : `#${index}`), variables[index].type);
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
        const type = this.referent(record.type);
        const definition = type?.kind === 'tag' ? scope.findDefinition(type) : undefined;
        const fields = definition && definition.kind !== 'enum' ? definition.fields : [];
        return variableIn(fields, expr.name, `${record.text}.`) ?? plain(`${record.text}.${expr.name}`);
      }
      case 'unary': {
        const operand = this.sum(expr.operand, named);
        // A value passed by pointer is sent as the value, and the variable's own shape tells the rest.
        if (expr.operator === '*' || expr.operator === '&') return { ...operand, type: this.referent(operand.type) };
        return expr.operator === '+' ? operand : plain(expr.operator + show(operand));
      }
      case 'cast':
        return plain(`(${spell(scope.strip(expr.type))})${part(expr.operand)}`, expr.type);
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

  private referent(declared: Type | undefined): Type | undefined {
    const { scope } = this.program;
    const type = declared && scope.strip(declared);
    return type?.kind === 'pointer' ? scope.strip(type.target) : type;
  }
}
