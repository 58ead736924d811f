/** Files as people save them, brought to UTF-8 without a byte-order mark. */
import { isUtf8 } from 'node:buffer';
import { codePageOfLcid, decodeCodePage, latin1 } from './code-pages';

const CTRL_Z = 0x1a;

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, text starts with two ASCII characters, each with a zero byte on the same side.
  if (bytes[0] && bytes[1] === 0 && bytes[2] && bytes[3] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] && bytes[2] === 0 && bytes[3]) return 'utf-16be';
  return undefined;
}

/** `codePage` is asked only if the file is not Unicode. */
export function toUtf8(raw: Uint8Array, codePage: () => number): Uint8Array {
  const order = utf16Order(raw);
  let bytes = raw;
  if (order) {
    const even = raw.subarray(0, raw.length & ~1);
    const little = order === 'utf-16le' ? even : even.map((_, i) => even[i ^ 1]);
    bytes = new TextEncoder().encode(new TextDecoder('utf-16le').decode(little));
  } else if (raw[0] === 0xef && raw[1] === 0xbb && raw[2] === 0xbf) bytes = raw.subarray(3);
  else if (!isUtf8(raw)) bytes = new TextEncoder().encode(decodeCodePage(raw, codePage()));
  // DOS editors end a file with Ctrl-Z, and some pad it with zeros.
  let end = bytes.length;
  for (let i = end - 1; i >= 0 && bytes[i] <= 0x20; i--) if (bytes[i] === CTRL_Z || bytes[i] === 0) end = i;
  return bytes.subarray(0, end);
}

export function utf8Text(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

/** The code page of the `lcid(...)` in a file, found before it can be parsed: a trail byte may look like `\`. */
export function declaredCodePage(raw: Uint8Array): number | undefined {
  const text = latin1(raw)
    .replaceAll('\0', '')
    .replace(/\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, '');
  let value = /\blcid\s*\(\s*(\w+)\s*\)/.exec(text)?.[1];
  if (value && !/^\d/.test(value)) value = new RegExp(`#\\s*define\\s+${value}\\s+\\(?(\\w+)`).exec(text)?.[1];
  if (!value || !/^\d/.test(value)) return undefined;
  return codePageOfLcid(Number.parseInt(value, /^0x/i.test(value) ? 16 : /^0/.test(value) ? 8 : 10));
}
