/** The expressions of `size_is`, `length_is`, `switch_is`, `iid_is` and their kin, which name other data. */
import { fail } from '../diagnostics/diagnostic';
import { marshallingMessages as messages } from '../diagnostics/messages/rules-marshalling';
import { didYouMean } from '../diagnostics/spelling';
import { Has } from '../model/attribute-table';
import { bitsOf, isIndirect, isInteger, type View } from '../model/types';
import type { Attribute, Expr, Field, Home, NameExpr, Param } from '../syntax/tree';
import type { Checker } from './checker';

export type Sibling = Param | Field;

/** The parameters or fields that an attribute among them may name. */
export class Siblings {
  private byName: Map<string, Sibling> | undefined;

  constructor(
    private readonly members: readonly Sibling[],
    readonly home: Home,
    private readonly outer: Siblings | undefined,
  ) {}

  find(name: string): Sibling | undefined {
    this.byName ??= new Map(flatten(this.members).map((member) => [member.name, member]));
    return this.byName.get(name) ?? this.outer?.find(name);
  }

  names(): string[] {
    return this.members.map((member) => member.name);
  }
}

/** C sees the fields of a nameless struct or union as its parent's. */
function flatten(members: readonly Sibling[]): Sibling[] {
  return members.flatMap((member) => {
    const nested = !member.name && member.type.kind === 'tag' ? member.type.definition : undefined;
    return nested && nested.kind !== 'enum' ? flatten(nested.fields) : member;
  });
}

/** The type of an expression: that of some data, or one that operators and literals give. */
export type Operand = View | 'integer' | 'other';

export function isIntegerOperand(operand: Operand): boolean {
  return typeof operand === 'string' ? operand === 'integer' : isInteger(operand);
}

export class Correlation {
  /** The siblings that the expressions have named so far. */
  readonly uses: { readonly sibling: Sibling; readonly pos: number }[] = [];

  constructor(
    private readonly c: Checker,
    private readonly attr: Attribute,
    private readonly owner: Sibling,
    private readonly siblings: Siblings,
  ) {}

  /** Fails on a name or an operation that makes no sense. */
  typeOf(expr: Expr): Operand {
    const { c } = this;
    switch (expr.kind) {
      case 'name':
        return this.named(expr);
      case 'paren':
        return this.typeOf(expr.operand);
      case 'cast':
        this.typeOf(expr.operand);
        return c.views.of(expr.type);
      case 'unary':
        if (expr.operator === '*') return this.target(expr.operand, '*');
        if (expr.operator === '&') return this.addressOf(this.typeOf(expr.operand));
        return isIntegerOperand(this.typeOf(expr.operand)) || expr.operator === '!' ? 'integer' : 'other';
      case 'binary': {
        const meant = c.scope.disambiguate(expr, this.siblings.home);
        if (meant !== expr) return this.typeOf(meant);
        const integers = [this.typeOf(expr.left), this.typeOf(expr.right)].every(isIntegerOperand);
        return integers || /^(?:[<>]=?|[=!]=|&&|\|\|)$/.test(expr.operator) ? 'integer' : 'other';
      }
      case 'conditional':
        this.typeOf(expr.condition);
        return [this.typeOf(expr.whenTrue), this.typeOf(expr.whenFalse)][0];
      case 'index': {
        const array = this.typeOf(expr.operand);
        this.typeOf(expr.index);
        return (typeof array !== 'string' && isIndirect(array) && array.inner) || fail(messages.notAnArray, expr.pos);
      }
      case 'member': {
        const holder = expr.operator === '->' ? this.target(expr.operand, '->') : this.typeOf(expr.operand);
        const record = typeof holder === 'string' ? undefined : c.views.record(holder);
        const field = record && flatten(record.fields).find((it) => it.name === expr.name);
        return c.views.of((field ?? fail(messages.notARecord, expr.pos, { name: expr.name })).type);
      }
      default:
        return c.program.constants.evaluate(expr, this.siblings.home).kind === 'int' ? 'integer' : 'other';
    }
  }

  private named(expr: NameExpr): Operand {
    const { c, siblings } = this;
    const { name, pos } = expr;
    const sibling = siblings.find(name);
    if (sibling) {
      this.uses.push({ sibling, pos });
      return c.views.of(sibling.type);
    }
    const found = c.scope.lookup(name, siblings.home);
    if (found?.kind === 'variable') return c.views.of(found.type);
    if (found?.kind === 'enumerator' || c.program.constants.tryEvaluate(expr, siblings.home)) return 'integer';
    return fail(messages.unresolvedName, pos, {
      attribute: this.attr.name,
      name,
      sibling: this.owner.kind === 'param' ? 'a parameter' : 'a field',
      hint: didYouMean(name, siblings.names()),
    });
  }

  private target(operand: Expr, operator: string): View {
    const pointer = this.typeOf(operand);
    if (typeof pointer === 'string' || !pointer.inner || !isIndirect(pointer))
      fail(messages.notAPointer, operand.pos, { operator });
    const sibling = operand.kind === 'name' ? this.siblings.find(operand.name) : undefined;
    if (sibling && (bitsOf(sibling.attrs) | pointer.has) & (Has.Unique | Has.Ptr)) {
      this.c.report(messages.nullableCorrelation, operand.pos, { attribute: this.attr.name, name: sibling.name });
    }
    return pointer.inner;
  }

  private addressOf(operand: Operand): Operand {
    if (typeof operand === 'string') return 'other';
    return this.c.views.of({ kind: 'pointer', target: operand.type, qualifiers: 0, home: this.siblings.home });
  }
}
