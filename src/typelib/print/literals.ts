/** Strings, numbers and `VARIANT`s as IDL. */
import { impliedValueVt, type ValueUse } from '../implied';
import { type Variant, Vt } from '../library';
import { spellingOf } from '../spellings';
import { CURRENCY_SCALE } from '../variants';

const ESCAPES: Readonly<Record<string, string>> = { '"': '\\"', '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };
/** A double holds this many ten-thousandths exactly, with room for rounding. */
const MAX_PLAIN_CURRENCY = 10n ** 14n;

/** A string literal. Other control characters, and the second `?` of a trigraph, get three octal digits. */
export function quoted(text: string): string {
  const octal = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `"${text.replace(/["\\\p{Cc}]|(?<=\?)\?(?=[=/'()!<>-])/gu, (it) => ESCAPES[it] ?? octal(it))}"`;
}

export function hex(value: number, digits = 1): string {
  return `0x${(value >>> 0).toString(16).padStart(digits, '0')}`;
}

/** Large numbers are mostly masks and codes, which read better in hexadecimal. */
export function integer(value: number): string {
  return Math.abs(value) < 0x100000 ? String(value) : hex(value, 8);
}

/** A simple type, as in `unsigned long` or `IDispatch *`. */
export function simpleTypeText(vt: Vt): string {
  const spelling = spellingOf(vt) ?? { base: 'void' };
  if ('base' in spelling) return spelling.sign ? `${spelling.sign} ${spelling.base}` : spelling.base;
  return spelling.isPointer ? `${spelling.name} *` : spelling.name;
}

/**
 * An expression for the value, with a cast unless a declaration of the type `declared` implies its `VARIANT` type.
 * Nothing where no expression gives that type.
 */
export function variantText(variant: Variant, declared: Vt, use: ValueUse): string | undefined {
  const { vt } = variant;
  const { text, value } = literal(variant);
  const isString = typeof variant.value === 'string';
  if ((vt === Vt.Unknown || vt === Vt.Dispatch) && value !== 0n) return undefined;
  if (impliedValueVt(declared, use, value) === vt && isString === (vt === Vt.Bstr && value !== 0n)) return text;
  const isCastable = vt === Vt.Int || vt === Vt.UI4 || (spellingOf(vt) && impliedValueVt(vt, use, value) === vt);
  return isCastable ? `(${simpleTypeText(vt)})${text}` : undefined;
}

/** The text, and what the compiler reads it as. */
function literal({ vt, value }: Variant): { text: string; value: bigint | number | string } {
  if (value === null) return { text: '0', value: 0n };
  if (typeof value === 'string') return { text: quoted(value), value };
  if (typeof value === 'bigint' && vt !== Vt.Currency) {
    return { text: BigInt.asIntN(32, value) === value ? String(value) : `${value}LL`, value };
  }
  if (typeof value === 'number' && vt !== Vt.R4 && vt !== Vt.R8 && vt !== Vt.Date) {
    const text = integer(value);
    return { text, value: BigInt(Number(text)) };
  }
  const text = typeof value === 'bigint' ? currency(value) : real(value, vt);
  // midl.exe takes an exponent only in quotes.
  const isLong = typeof value === 'bigint' && (value > MAX_PLAIN_CURRENCY || value < -MAX_PLAIN_CURRENCY);
  return isLong || /[a-z]/i.test(text) ? { text: quoted(text), value: text } : { text, value: Number(text) };
}

function currency(scaled: bigint): string {
  const digits = String(scaled < 0n ? -scaled : scaled).padStart(String(CURRENCY_SCALE).length, '0');
  return (scaled < 0n ? '-' : '') + digits.replace(/(\d{4})$/, '.$1').replace(/(\.\d+?)0+$/, '$1');
}

/** The shortest text that reads back as the same `float` or `double`. */
function real(value: number, vt: Vt): string {
  let shortest = value;
  for (let digits = 9; vt === Vt.R4 && digits > 0; digits--) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) shortest = rounded;
  }
  const text = Object.is(value, -0) ? '-0' : String(shortest);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}
