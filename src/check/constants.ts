/** Constants and enumerators. */
import { declarationMessages as messages } from '../diagnostics/messages/rules-declarations';
import { isSmallInteger } from '../lexer/literals';
import { Has, On } from '../model/attribute-table';
import { baseSize } from '../model/base-types';
import { isIndirect, isInteger, leafOf } from '../model/types';
import type { EnumDefinition, Enumerator, Expr, Variable } from '../syntax/tree';
import { checkAttributes } from './attributes';
import type { Checker } from './checker';

/** Whether `value` can be stored in `bits` bits, as signed or as unsigned. */
export function fits(value: bigint, bits: number): boolean {
  return value === BigInt.asIntN(bits, value) || value === BigInt.asUintN(bits, value);
}

export function checkVariable(c: Checker, variable: Variable): void {
  const { constants, options } = c.program;
  const { name, value, home, pos, storage } = variable;
  const view = c.types.of(variable.type);
  if (!value) {
    const hint = "write 'extern' before it, or make it a constant with a value";
    if (!storage) c.report(messages.dataDefined, pos, { name, hint });
    return;
  }
  const isNumber = isInteger(view) || (view.type.kind === 'base' && /^(?:float|double)$/.test(view.type.name));
  const isConst = (view.has | leafOf(view).has) & Has.Const;
  if (value.kind === 'list') c.report(messages.compoundInitializer, value, { name });
  else if (!isConst && !storage) c.report(messages.valueWithoutConst, pos, { name });
  else if (!isNumber && !isIndirect(view) && !home.library) c.report(messages.constantType, pos, { name });
  else {
    const stored = constants.valueOf(variable);
    const given = constants.evaluate(value, home);
    // In a library, midl.exe wants dates and numbers with an exponent in quotes.
    if (given.kind === 'string' ? isNumber && !home.library : given.kind === 'float' && isIndirect(view)) {
      const [declared, found] = isNumber ? ['a number', 'a string'] : ['a pointer', 'a fraction'];
      c.report(messages.valueMismatch, value, { name, declared, found });
    } else if (given.kind === 'int' && stored.kind === 'int' && view.type.kind === 'base') {
      if (fits(given.value, 8 * baseSize(view.type.name, options))) return;
      c.report(messages.constantOutOfRange, value, { name, value: given.value, stored: stored.value });
    }
  }
}

export function checkEnum(c: Checker, { members, home }: EnumDefinition): void {
  for (let i = 0; i < members.length; i++) {
    const { attrs, value } = members[i];
    if (attrs.length > 0) checkAttributes(c, attrs, On.Enumerator, home);
    if (!value || (value.kind === 'number' && isSmallInteger(value.text))) continue;
    try {
      checkEnumerator(c, members[i], value);
    } catch (thrown) {
      c.recover(thrown);
    }
  }
}

function checkEnumerator(c: Checker, member: Enumerator, value: Expr): void {
  const { constants } = c.program;
  const { name, pos, parent } = member;
  const given = constants.evaluate(value, parent.home);
  if (given.kind !== 'int') {
    c.report(messages.enumeratorNotInteger, pos, { name });
    return;
  }
  // Later members that name this one then find it ready, however long their chain.
  const stored = constants.valueOf(member).value;
  if (given.bits === 64 && !fits(given.value, 32))
    c.report(messages.constantOutOfRange, value, { name, value: given.value, stored });
}
