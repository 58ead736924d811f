import { CompileError, fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import {
  characterValue,
  compare,
  type FloatValue,
  type IntValue,
  intOperation,
  intValue,
  parseNumber,
  truth,
  unescapeText,
} from '../lexer/literals';
import { limits } from '../limits';
import { type Options, pointerSize } from '../options';
import type { BinaryExpr, Enumerator, Expr, Home, NameExpr, Type, UnaryExpr, Variable } from '../syntax/tree';
import { baseSize, isIntegral, isUnsigned } from './base-types';
import { Layout } from './layout';
import type { Scope } from './scope';
import type { Types } from './types';

export interface StringValue {
  readonly kind: 'string';
  readonly value: string;
  readonly wide: boolean;
}

export type Value = IntValue | FloatValue | StringValue;

const PREDEFINED = new Map([
  ['TRUE', 1n],
  ['true', 1n],
  ['FALSE', 0n],
  ['false', 0n],
  ['NULL', 0n],
  // The SDK defines these only for C, yet projects write them in `defaultvalue`.
  ['VARIANT_TRUE', -1n],
  ['VARIANT_FALSE', 0n],
]);

/** Evaluates constant expressions with C's types. Each method fails with a `CompileError` on anything else. */
export class Constants {
  /** Sizes need array bounds and bounds may use `sizeof`, so the two are made together. */
  readonly layout: Layout;
  /** `undefined` while a value is being worked out. */
  /** The enum of the enumerator whose value is being worked out. */
  private currentEnum: Enumerator['parent'] | undefined;
  private readonly values = new Map<Variable | Enumerator, Value | undefined>();
  private depth = 0;

  constructor(
    private readonly scope: Scope,
    private readonly types: Types,
    private readonly options: Options,
  ) {
    this.layout = new Layout(scope, types, this, options);
  }

  evaluate(expr: Expr, from?: Home): Value {
    if (this.depth > 2 * limits.chain) {
      fail(frontEndMessages.limitExceeded, expr.pos, { what: 'the chain of constants', limit: limits.chain });
    }
    this.depth++;
    try {
      return this.evaluateNode(expr, from);
    } finally {
      this.depth--;
    }
  }

  /** Nothing where `expr` is not constant, as one that names a parameter. */
  tryEvaluate(expr: Expr, from?: Home): Value | undefined {
    try {
      return this.evaluate(expr, from);
    } catch (thrown) {
      if (thrown instanceof CompileError) return undefined;
      throw thrown;
    }
  }

  integer(expr: Expr, from?: Home): bigint {
    return this.integerValue(expr, from).value;
  }

  /** The low 32 bits, signed: a dispid, a help context, a case label. */
  int32(expr: Expr, from?: Home): number {
    return expr.kind === 'sum' ? expr.value : Number(BigInt.asIntN(32, this.integer(expr, from)));
  }

  string(expr: Expr, from?: Home): string {
    const result = this.evaluate(expr, from);
    if (result.kind !== 'string') fail(frontEndMessages.constantExpected, expr, { expected: 'a string' });
    return result.value;
  }

  /** A constant's value, converted to its type, or an enumerator's, as an `int`. */
  valueOf(declaration: Variable | Enumerator): Value {
    const known = this.values.get(declaration);
    if (known) return known;
    if (declaration.kind === 'enumerator') return this.enumeratorValue(declaration);
    const { value, type, home, pos } = declaration;
    if (!value) fail(frontEndMessages.constantExpected, pos, { expected: 'a value' });
    return this.remember(declaration, () => this.convert(this.evaluate(value, home), type));
  }

  private remember(declaration: Variable | Enumerator, compute: () => Value): Value {
    if (this.values.has(declaration)) {
      fail(frontEndMessages.recursiveDefinition, declaration.pos, { name: declaration.name });
    }
    this.values.set(declaration, undefined);
    const outer = this.currentEnum;
    this.currentEnum = declaration.kind === 'enumerator' ? declaration.parent : undefined;
    try {
      const value = compute();
      this.values.set(declaration, value);
      return value;
    } catch (thrown) {
      this.values.delete(declaration);
      throw thrown;
    } finally {
      this.currentEnum = outer;
    }
  }

  /** Counts on from the nearest member before it that is known or has a value of its own. */
  private enumeratorValue(enumerator: Enumerator): Value {
    const { value, home, parent } = enumerator;
    if (value) return this.remember(enumerator, () => intValue(BigInt(this.int32(value, home))));
    const members = parent.members;
    const index = members.indexOf(enumerator);
    let start = index;
    while (start > 0 && !members[start].value) start--;
    const first = members[start].value ? BigInt(this.valueOf(members[start]).value) : 0n;
    for (let i = start; i < members.length && (i === start || !members[i].value); i++) {
      this.values.set(members[i], intValue(first + BigInt(i - start)));
    }
    return intValue(first + BigInt(index - start));
  }

  private integerValue(expr: Expr, from: Home | undefined): IntValue {
    const result = this.evaluate(expr, from);
    if (result.kind !== 'int') fail(frontEndMessages.constantExpected, expr, { expected: 'an integer' });
    return result;
  }

  private numeric(expr: Expr, from: Home | undefined): IntValue | FloatValue {
    const result = this.evaluate(expr, from);
    if (result.kind === 'string') fail(frontEndMessages.constantExpected, expr, { expected: 'a number' });
    return result;
  }

  private evaluateNode(expr: Expr, from: Home | undefined): Value {
    switch (expr.kind) {
      case 'sum':
        return intValue(BigInt(expr.value), 32, expr.isUnsigned);
      case 'number':
        return parseNumber(expr.text, expr.pos);
      case 'string':
        return { kind: 'string', value: unescapeText(expr.text), wide: expr.wide };
      case 'char':
        return characterValue(expr.text);
      case 'name':
        return this.named(expr, from);
      case 'paren':
        return this.evaluate(expr.operand, from);
      case 'unary':
        return this.unary(expr, from);
      case 'binary': {
        const meant = this.scope.disambiguate(expr, from);
        return meant === expr ? this.binary(expr, from) : this.evaluate(meant, from);
      }
      case 'conditional':
        return this.evaluate(this.numeric(expr.condition, from).value ? expr.whenTrue : expr.whenFalse, from);
      case 'cast':
        return this.convert(this.evaluate(expr.operand, from), expr.type);
      case 'sizeof':
        return intValue(BigInt(this.layout.of(expr.type).size), 32, true);
      case 'alignof':
        return intValue(BigInt(this.layout.of(expr.type).align), 32, true);
      default:
        return fail(frontEndMessages.constantExpected, expr, { expected: 'a constant' });
    }
  }

  private named({ name, pos }: NameExpr, from: Home | undefined): Value {
    const found = this.scope.lookupValue(name, from, this.currentEnum);
    if (found?.kind === 'enumerator' || (found?.kind === 'variable' && found.value)) return this.valueOf(found);
    return intValue(PREDEFINED.get(name) ?? fail(frontEndMessages.undefinedSymbol, pos, { name }));
  }

  private unary({ operator, operand, pos }: UnaryExpr, from: Home | undefined): Value {
    if (operator === '*' || operator === '&') fail(frontEndMessages.constantExpected, pos, { expected: 'a constant' });
    const it = operator === '~' ? this.integerValue(operand, from) : this.numeric(operand, from);
    if (operator === '+') return it;
    if (operator === '!') return truth(!it.value);
    if (it.kind === 'float') return { kind: 'float', value: -it.value };
    return intValue(operator === '~' ? ~it.value : -it.value, it.bits, it.unsigned);
  }

  private binary(expr: BinaryExpr, from: Home | undefined): Value {
    const { operator, pos } = expr;
    const left = this.numeric(expr.left, from);
    if (operator === '&&' && !left.value) return truth(false);
    if (operator === '||' && left.value) return truth(true);
    const right = this.numeric(expr.right, from);
    if (left.kind === 'int' && right.kind === 'int') return intOperation(operator, left, right, pos);
    const a = Number(left.value);
    const b = Number(right.value);
    switch (operator) {
      case '+':
        return { kind: 'float', value: a + b };
      case '-':
        return { kind: 'float', value: a - b };
      case '*':
        return { kind: 'float', value: a * b };
      case '/':
        return { kind: 'float', value: b === 0 ? fail(frontEndMessages.divideByZero, pos) : a / b };
      case '%':
      case '<<':
      case '>>':
      case '&':
      case '^':
      case '|':
        return fail(frontEndMessages.constantExpected, pos, { expected: 'an operation on integers' });
      default:
        return truth(compare(operator, a, b));
    }
  }

  private convert(from: Value, declared: Type): Value {
    if (from.kind === 'string') return from;
    const { type } = this.types.of(declared);
    if (type.kind === 'base' && (type.name === 'float' || type.name === 'double')) {
      return { kind: 'float', value: type.name === 'float' ? Math.fround(Number(from.value)) : Number(from.value) };
    }
    if (from.kind === 'float' && !Number.isFinite(from.value)) return from;
    const value = from.kind === 'int' ? from.value : BigInt(Math.trunc(from.value));
    if (type.kind === 'tag' && type.keyword === 'enum') return intValue(value);
    if (type.kind === 'pointer') return intValue(value, pointerSize(this.options.target) === 8 ? 64 : 32);
    if (type.kind !== 'base' || !isIntegral(type.name)) return from;
    const bits = baseSize(type.name, this.options) * 8;
    const unsigned = isUnsigned(type, this.options);
    if (bits === 32 || bits === 64) return intValue(value, bits, unsigned);
    return intValue(unsigned ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value));
  }
}
