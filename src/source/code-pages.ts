/** Windows code pages. The tables of all but 1252 are loaded on first use, since they cost as much as a compile. */
import type * as IconvLite from 'iconv-lite';

export const WESTERN = 1252;
export const UTF8 = 65001;

/** Bytes 0x80 to 0x9F of Windows-1252. The rest of it is Latin-1. */
const WESTERN_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Primary language ids by the ANSI code page that Windows gives them. */
const LANGUAGES: readonly (readonly [number, readonly number[]])[] = [
  [874, [0x1e]],
  [932, [0x11]],
  [936, [0x04]],
  [949, [0x12]],
  [1250, [0x05, 0x0e, 0x15, 0x18, 0x1a, 0x1b, 0x1c, 0x24, 0x42]],
  [1251, [0x02, 0x19, 0x22, 0x23, 0x28, 0x2f, 0x3f, 0x40, 0x44, 0x50, 0x6d, 0x85]],
  [1253, [0x08]],
  [1254, [0x1f, 0x2c, 0x43]],
  [1255, [0x0d]],
  [1256, [0x01, 0x20, 0x29, 0x80, 0x8c]],
  [1257, [0x25, 0x26, 0x27]],
  [1258, [0x2a]],
];
const TRADITIONAL_CHINESE = [0x0404, 0x0c04, 0x1404, 0x7c04];
const CYRILLIC_VARIANTS = [0x0c1a, 0x1c1a, 0x201a, 0x281a, 0x301a, 0x082c, 0x0843];

export function codePageOfLcid(lcid: number): number {
  if (TRADITIONAL_CHINESE.includes(lcid & 0xffff)) return 950;
  if (CYRILLIC_VARIANTS.includes(lcid & 0xffff)) return 1251;
  return LANGUAGES.find(([, languages]) => languages.includes(lcid & 0x3ff))?.[0] ?? WESTERN;
}

function iconv(): typeof IconvLite {
  return require('iconv-lite');
}

function encodingName(codePage: number): string {
  return codePage === UTF8 ? 'utf8' : `cp${codePage}`;
}

export function isKnownCodePage(codePage: number): boolean {
  return codePage === WESTERN || iconv().encodingExists(encodingName(codePage));
}

/** One character for each byte. */
export function latin1(bytes: Uint8Array): string {
  if (bytes.length <= 4096) return String.fromCharCode.apply(null, bytes as unknown as number[]);
  let text = '';
  for (let i = 0; i < bytes.length; i += 4096) {
    text += latin1(bytes.subarray(i, i + 4096));
  }
  return text;
}

export function decodeCodePage(bytes: Uint8Array, codePage: number): string {
  const text = latin1(bytes);
  if (codePage === WESTERN) return text.replace(/[\x80-\x9f]/g, (high) => WESTERN_HIGH[high.charCodeAt(0) - 0x80]);
  return /[\x80-\xff]/.test(text) ? iconv().decode(bytes as Buffer, encodingName(codePage)) : text;
}

/** A character that the code page lacks becomes `?`. */
export function encodeCodePage(text: string, codePage: number): Uint8Array {
  if (codePage !== WESTERN && /[\x80-\uffff]/.test(text)) return iconv().encode(text, encodingName(codePage));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    const high = code < 0x80 || (code >= 0xa0 && code <= 0xff) ? undefined : WESTERN_HIGH.indexOf(text[i]);
    bytes[i] = high === undefined ? code : high < 0 ? 0x3f : 0x80 + high;
  }
  return bytes;
}
