/** Writes a text back in the encoding that it came in. */
import { encodeCodePage } from '../source/code-pages';
import { toUtf8, utf8Text } from '../source/decode';

type Encode = (text: string) => Uint8Array;

const utf8: Encode = (text) => new TextEncoder().encode(text);

function utf16(isLittle: boolean): Encode {
  return (text) => {
    const view = new DataView(new ArrayBuffer(2 * text.length));
    for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), isLittle);
    return new Uint8Array(view.buffer);
  };
}

/** Takes UTF-8, and keeps any byte-order mark and end-of-file padding. Nothing if the file does not survive that. */
export function encoderOf(raw: Uint8Array, codePage: () => number): ((bytes: Uint8Array) => Uint8Array) | undefined {
  const decoded = toUtf8(raw, codePage);
  const text = utf8Text(decoded);
  for (const encode of [utf8, utf16(true), utf16(false), (it: string) => encodeCodePage(it, codePage())]) {
    for (const mark of ['\ufeff', '']) {
      const same = encode(mark + text);
      if (same.length > raw.length || same.some((byte, i) => byte !== raw[i])) continue;
      const tail = raw.subarray(same.length);
      if (tail.some((byte) => byte > 0x20)) continue;
      return (bytes) => {
        const body = encode(mark + utf8Text(bytes));
        const whole = new Uint8Array(body.length + tail.length);
        whole.set(body);
        whole.set(tail, body.length);
        return whole;
      };
    }
  }
  return undefined;
}
