/** The expression of `#if`, after macro expansion. All of its arithmetic is 64-bit. */
import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import type { Atoms } from '../lexer/atoms';
import {
  type BinaryOperator,
  characterValue,
  type IntValue,
  intOperation,
  intValue,
  parseNumber,
} from '../lexer/literals';
import { FLAG_BITS, Kind, precedence, Tok } from '../lexer/tokens';
import { limits } from '../limits';
import type { Pos } from '../source/positions';

export function evaluateCondition(tokens: Int32Array, atoms: Atoms, linePos: Pos): boolean {
  const { kinds } = atoms;
  let at = 0;
  let depth = 0;
  const peek = (): number => (at < tokens.length ? tokens[at] >> FLAG_BITS : Tok.End);
  const pos = (): Pos => (at < tokens.length ? tokens[at + 1] : linePos);
  const signed = (value: bigint | boolean): IntValue => intValue(BigInt(value), 64);

  function unexpected(expected: string): never {
    const found = at < tokens.length ? `'${atoms.text(peek())}'` : 'the end of the line';
    return fail(frontEndMessages.badDirective, pos(), { problem: `#if needs ${expected}, not ${found}` });
  }

  function accept(atom: number): boolean {
    if (peek() !== atom) return false;
    at += 2;
    return true;
  }

  function nested(read: () => IntValue): IntValue {
    if (++depth > limits.nesting) {
      fail(frontEndMessages.limitExceeded, pos(), { what: 'the nesting of #if', limit: limits.nesting });
    }
    const value = read();
    depth--;
    return value;
  }

  /** `live` is false in an operand that is not evaluated, where dividing by zero is no error. */
  function conditional(live: boolean): IntValue {
    const condition = binary(1, live);
    if (!accept(Tok.Question)) return condition;
    const whenTrue = nested(() => conditional(live && condition.value !== 0n));
    if (!accept(Tok.Colon)) unexpected("':'");
    const whenFalse = nested(() => conditional(live && condition.value === 0n));
    return intValue((condition.value ? whenTrue : whenFalse).value, 64, whenTrue.unsigned || whenFalse.unsigned);
  }

  function binary(lowest: number, live: boolean): IntValue {
    let left = unary(live);
    for (let atom = peek(); precedence(atom) >= lowest; atom = peek()) {
      const operatorPos = pos();
      at += 2;
      const decided = atom === Tok.And ? left.value === 0n : atom === Tok.Or && left.value !== 0n;
      const right = binary(precedence(atom) + 1, live && !decided);
      if (!live) continue;
      const result = intOperation(atoms.text(atom) as BinaryOperator, left, right, operatorPos);
      left = intValue(result.value, 64, result.unsigned);
    }
    return left;
  }

  function unary(live: boolean): IntValue {
    const atom = peek();
    if (atom !== Tok.Not && atom !== Tok.Minus && atom !== Tok.Plus && atom !== Tok.Tilde) return primary(live);
    at += 2;
    const { value, unsigned } = nested(() => unary(live));
    if (atom === Tok.Not) return signed(value === 0n);
    return intValue(atom === Tok.Minus ? -value : atom === Tok.Tilde ? ~value : value, 64, unsigned);
  }

  function primary(live: boolean): IntValue {
    if (accept(Tok.LeftParen)) {
      const value = nested(() => conditional(live));
      return accept(Tok.RightParen) ? value : unexpected("')'");
    }
    if (accept(Tok.Defined)) return defined();
    const text = atoms.text(peek());
    const kind = kinds[peek()];
    const number = kind === Kind.Number ? parseNumber(text, pos()) : undefined;
    if (kind !== Kind.Word && kind !== Kind.Character && number?.kind !== 'int') unexpected('an integer');
    at += 2;
    if (number?.kind === 'int') return intValue(number.value, 64, /u/i.test(text) || number.value >> 63n !== 0n);
    if (kind === Kind.Character) return signed(characterValue(text.slice(text.indexOf("'") + 1, -1)).value);
    // A name that is no macro is 0. So is a call of one, such as `__has_feature(x)`, as in Microsoft C.
    for (let open = Number(accept(Tok.LeftParen)); open > 0 && at < tokens.length; at += 2) {
      open += Number(peek() === Tok.LeftParen) - Number(peek() === Tok.RightParen);
    }
    return signed(0n);
  }

  function defined(): IntValue {
    const parenthesized = accept(Tok.LeftParen);
    const name = peek();
    if (kinds[name] !== Kind.Word) unexpected("a name after 'defined'");
    at += 2;
    if (parenthesized && !accept(Tok.RightParen)) unexpected("')'");
    return signed(atoms.kernel.exports.savedMacro(name) !== 0);
  }

  const result = conditional(true);
  // Microsoft C passes over a stray closing parenthesis, and SDK files have them.
  if (at < tokens.length && peek() !== Tok.RightParen) unexpected('an operator');
  return result.value !== 0n;
}
