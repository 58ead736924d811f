/** The expressions of `size_is`, `length_is`, `switch_is`, `iid_is` and their kin, which name other data. */
import { fail } from '../diagnostics/diagnostic';
import { marshallingMessages as messages } from '../diagnostics/messages/rules-marshalling';
import { didYouMean } from '../diagnostics/spelling';
import type { Expr, Field, Home, MemberExpr, NameExpr, Param } from '../syntax/tree';
import type { Program } from './program';
import { isIndirect, isInteger, type RecordDefinition, type View } from './types';

export type Sibling = Param | Field;

/** The parameters or fields that an attribute among them may name. */
export class Siblings {
  private byName: Map<string, Sibling> | undefined;

  private static readonly records = new WeakMap<RecordDefinition, Siblings>();

  constructor(
    readonly members: readonly Sibling[],
    readonly home: Home,
    private readonly outer?: Siblings,
  ) {}

  /** A record's fields, with its discriminant, and the fields of any record around it. */
  static of(record: RecordDefinition): Siblings {
    const { fields, home, outer } = record;
    const discriminant = record.kind === 'union' ? record.encapsulated?.discriminant : undefined;
    const siblings =
      Siblings.records.get(record) ??
      new Siblings(discriminant ? [discriminant, ...fields] : fields, home, outer && Siblings.of(outer));
    Siblings.records.set(record, siblings);
    return siblings;
  }

  find(name: string): Sibling | undefined {
    this.byName ??= new Map(flatten(this.members).map((member) => [member.name, member]));
    return this.byName.get(name) ?? this.outer?.find(name);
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
  /** The siblings that the expressions have named so far, and whether as a pointer to follow. */
  readonly uses: { readonly sibling: Sibling; readonly pos: number; isFollowed: boolean }[] = [];

  constructor(
    private readonly program: Program,
    private readonly attribute: string,
    private readonly siblings: Siblings,
  ) {}

  /** Fails on a name or an operation that makes no sense. */
  typeOf(expr: Expr): Operand {
    const { constants, scope, types } = this.program;
    switch (expr.kind) {
      case 'name':
        return this.named(expr);
      case 'paren':
        return this.typeOf(expr.operand);
      case 'cast':
        this.typeOf(expr.operand);
        return types.of(expr.type);
      case 'unary':
        if (expr.operator === '*') return this.target(expr.operand, '*');
        if (expr.operator === '&') return this.addressOf(this.typeOf(expr.operand));
        return isIntegerOperand(this.typeOf(expr.operand)) || expr.operator === '!' ? 'integer' : 'other';
      case 'binary': {
        const meant = scope.disambiguate(expr, this.siblings.home);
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
        return (typeof array !== 'string' && isIndirect(array) && array.inner) || fail(messages.notAnArray, expr);
      }
      case 'member':
        return types.of(this.fieldOf(expr).type);
      default:
        return constants.evaluate(expr, this.siblings.home).kind === 'int' ? 'integer' : 'other';
    }
  }

  fieldOf(expr: MemberExpr): Sibling {
    const holder = expr.operator === '->' ? this.target(expr.operand, '->') : this.typeOf(expr.operand);
    const record = typeof holder === 'string' ? undefined : this.program.types.record(holder);
    const field = record && flatten(record.fields).find((it) => it.name === expr.name);
    return field ?? fail(messages.notARecord, expr, { name: expr.name });
  }

  private named(expr: NameExpr): Operand {
    const { constants, scope, types } = this.program;
    const { siblings } = this;
    const { name, pos } = expr;
    const sibling = siblings.find(name);
    if (sibling) {
      this.uses.push({ sibling, pos, isFollowed: false });
      return types.of(sibling.type);
    }
    const found = scope.lookup(name, siblings.home);
    if (found?.kind === 'variable') return types.of(found.type);
    if (found?.kind === 'enumerator' || constants.tryEvaluate(expr, siblings.home)) return 'integer';
    return fail(messages.unresolvedName, pos, {
      attribute: this.attribute,
      name,
      sibling: siblings.members[0]?.kind === 'param' ? 'a parameter' : 'a field',
      hint: didYouMean(
        name,
        siblings.members.map((member) => member.name),
      ),
    });
  }

  private target(operand: Expr, operator: string): View {
    const pointer = this.typeOf(operand);
    if (typeof pointer === 'string' || !pointer.inner || !isIndirect(pointer))
      fail(messages.notAPointer, operand, { operator });
    const use = this.uses.at(-1);
    if (use?.pos === operand.pos && operand.kind === 'name') use.isFollowed = true;
    return pointer.inner;
  }

  private addressOf(operand: Operand): Operand {
    if (typeof operand === 'string') return 'other';
    return this.program.types.of({ kind: 'pointer', target: operand.type, qualifiers: 0, home: this.siblings.home });
  }
}
