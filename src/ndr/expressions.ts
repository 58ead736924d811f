/** Resolves the argument of `size_is`, `switch_is` and their like to reads of memory. */

import { fail } from '../diagnostics/diagnostic';
import { ndrMessages } from '../diagnostics/messages/ndr';
import type { Site } from '../model/forms';
import type { Program } from '../model/program';
import type { Expr, IndexExpr, MemberExpr, Type, UnaryExpr } from '../syntax/tree';
import { type Expression, type Frame, isInteger, type Place, type Variable, type WireType } from './graph';

export function constant(value: bigint | number): Expression {
  return { kind: 'constant', value: BigInt(value) };
}

export function add(left: Expression, operator: '+' | '-', right: Expression): Expression {
  if (right.kind === 'constant' && right.value === 0n) return left;
  if (left.kind !== 'constant' || right.kind !== 'constant') return { kind: 'binary', operator, left, right };
  return constant(operator === '+' ? left.value + right.value : left.value - right.value);
}

export function isPlace(value: Expression): value is Place {
  return value.kind === 'variable' || value.kind === 'deref';
}

/** One attribute's resolver. It notes whose variables it met, since an expression can read only one stack. */
export class ExpressionResolver {
  usesOwn = false;
  readonly fromBegin: Variable[] = [];

  constructor(
    private readonly program: Program,
    private readonly frame: Frame,
    private readonly site: Site,
    private readonly attribute: string,
    private readonly castTarget: (type: Type) => WireType,
  ) {}

  integer(expr: Expr): Expression {
    const value = this.resolve(expr);
    const numeric = isPlace(value) ? isInteger(value.type) : value.kind !== 'address';
    return numeric ? value : this.reject(expr, 'this is not an integer');
  }

  /** The address of an IID. As in midl.exe, the IID itself will do. */
  iidPointer(expr: Expr): Expression {
    const value = this.resolve(expr);
    if (isPlace(value) && value.type.kind === 'struct') return { kind: 'address', operand: value };
    const pointer = isPlace(value) ? value.type.kind === 'pointer' : value.kind === 'address';
    return pointer ? value : this.reject(expr, 'this does not point at an IID');
  }

  reject(expr: Expr, reason: string): never {
    return fail(ndrMessages.badCorrelation, expr, { attribute: this.attribute, reason });
  }

  private resolve(expr: Expr): Expression {
    switch (expr.kind) {
      case 'paren':
        return this.resolve(expr.operand);
      case 'name':
        // A field of an outer or a nameless record hides any constant of its name, but is out of a descriptor's reach.
        return (
          this.variable(expr.name) ??
          (this.site.siblings.find(expr.name)
            ? this.reject(expr, `'${expr.name}' is not a field of the same struct`)
            : this.fold(expr))
        );
      case 'member':
        return this.member(expr);
      case 'index':
        return this.index(expr);
      case 'unary':
        return this.unary(expr);
      case 'binary': {
        const recast = this.program.scope.disambiguate(expr, this.site.home);
        if (recast !== expr) return this.resolve(recast);
        const { operator } = expr;
        const tests = operator === '&&' || operator === '||' || operator === '==' || operator === '!=';
        const [left, right] = [expr.left, expr.right].map((side) => (tests ? this.truth(side) : this.integer(side)));
        if (left.kind === 'constant' && right.kind === 'constant') return this.fold(expr);
        if ((operator === '/' || operator === '%') && right.kind === 'constant' && right.value === 0n)
          this.reject(expr, 'it divides by zero');
        return { kind: 'binary', operator, left, right };
      }
      case 'conditional': {
        const condition = this.truth(expr.condition);
        const whenTrue = this.integer(expr.whenTrue);
        const whenFalse = this.integer(expr.whenFalse);
        if (condition.kind === 'constant') return condition.value ? whenTrue : whenFalse;
        return { kind: 'conditional', condition, whenTrue, whenFalse };
      }
      case 'cast': {
        const operand = this.integer(expr.operand);
        if (operand.kind === 'constant') return this.fold(expr);
        const to = this.castTarget(expr.type);
        return isInteger(to) ? { kind: 'cast', to, operand } : this.reject(expr, 'the cast is not to an integer type');
      }
      default:
        return this.fold(expr);
    }
  }

  private fold(expr: Expr): Expression {
    return constant(this.program.constants.integer(expr, this.site.home));
  }

  /** An integer, or a pointer that is tested for null. */
  private truth(expr: Expr): Expression {
    const value = this.resolve(expr);
    if (!isPlace(value) || isInteger(value.type)) return value;
    const pointer = value.type.kind === 'pointer' || value.type.kind === 'interface';
    return pointer ? value : this.reject(expr, 'this is neither an integer nor a pointer');
  }

  private variable(name: string): Place | undefined {
    const named = (variable: Variable): boolean => variable.name === name;
    const own = this.frame.variables.find(named);
    const variable = own ?? this.frame.begin?.variables.find(named);
    if (!variable) return undefined;
    if (own) this.usesOwn = true;
    else this.fromBegin.push(variable);
    const { type } = variable;
    const place: Place = { kind: 'variable', variable, offset: 0, type };
    return variable.indirect ? { kind: 'deref', pointer: place, offset: 0, type } : place;
  }

  private unary(expr: UnaryExpr): Expression {
    const { operator } = expr;
    if (operator === '*') return this.element(expr.operand, 0);
    if (operator === '&') return { kind: 'address', operand: this.place(expr.operand) };
    const operand = operator === '!' ? this.truth(expr.operand) : this.integer(expr.operand);
    return operand.kind === 'constant' ? this.fold(expr) : { kind: 'unary', operator, operand };
  }

  private index(expr: IndexExpr): Place {
    const index = this.integer(expr.index);
    if (index.kind !== 'constant') this.reject(expr.index, 'an index must be constant');
    return this.element(expr.operand, Number(index.value));
  }

  private element(expr: Expr, index: number): Place {
    const place = this.place(expr);
    const { type } = place;
    if (type.kind === 'array')
      return { ...place, offset: place.offset + index * type.element.size, type: type.element };
    if (type.kind !== 'pointer') this.reject(expr, 'this is not a pointer');
    const target = type.target.kind === 'array' ? type.target.element : type.target;
    return { kind: 'deref', pointer: place, offset: index * target.size, type: target };
  }

  private member(expr: MemberExpr): Place {
    const record = expr.operator === '->' ? this.element(expr.operand, 0) : this.place(expr.operand);
    const { type } = record;
    const member = type.kind === 'struct' ? type.members.find(({ name }) => name === expr.name) : undefined;
    if (!member) this.reject(expr, `there is no field '${expr.name}' to read`);
    return { ...record, offset: record.offset + member.offset, type: member.type };
  }

  private place(expr: Expr): Place {
    const value = this.resolve(expr);
    return isPlace(value) ? value : this.reject(expr, 'this is not a parameter or a field');
  }
}
