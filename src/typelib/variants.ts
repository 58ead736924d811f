/** What each `VARIANT` type holds. */
import { type Variant, Vt } from './library';

/** Currency counts ten-thousandths. */
export const CURRENCY_SCALE = 10000;

/** The bytes that a value of the type takes, where that is the same on every target. */
export function fixedSize(vt: Vt): number | undefined {
  switch (vt) {
    case Vt.Void:
    case Vt.Empty:
    case Vt.Null:
      return 0;
    case Vt.I1:
    case Vt.UI1:
      return 1;
    case Vt.I2:
    case Vt.UI2:
    case Vt.Bool:
      return 2;
    case Vt.I4:
    case Vt.UI4:
    case Vt.Int:
    case Vt.UInt:
    case Vt.R4:
    case Vt.Error:
    case Vt.Hresult:
      return 4;
    case Vt.I8:
    case Vt.UI8:
    case Vt.R8:
    case Vt.Currency:
    case Vt.Date:
    case Vt.FileTime:
      return 8;
    case Vt.Decimal:
      return 16;
    default:
      return undefined;
  }
}

export function isUnsignedVt(vt: Vt): boolean {
  return vt === Vt.UI1 || vt === Vt.UI2 || vt === Vt.UI4 || vt === Vt.UI8 || vt === Vt.UInt;
}

/** The value of a type of at most four bytes, from its bits. */
export function variantFromBits(vt: Vt, bits: number): Variant {
  if (vt === Vt.R4) return { vt, value: new Float32Array(Int32Array.of(bits).buffer)[0] };
  const unused = 32 - 8 * (fixedSize(vt) || 4);
  return { vt, value: isUnsignedVt(vt) ? (bits << unused) >>> unused : (bits << unused) >> unused };
}

/** The reverse of `variantFromBits`. */
export function bitsOfVariant(vt: Vt, value: number): number {
  if (vt === Vt.R4) return new Uint32Array(Float32Array.of(value).buffer)[0];
  const unused = 32 - 8 * (fixedSize(vt) || 4);
  return (value << unused) >>> unused;
}
