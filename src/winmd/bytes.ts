/** Little-endian reading with bounds, and writing into a buffer that grows. */
import { MetadataError } from './metadata';

const ONE_BYTE_LIMIT = 0x80;
const TWO_BYTE_LIMIT = 0x4000;
const TWO_BYTE_MARK = 0x80;
const FOUR_BYTE_MARK = 0xc0;

export function damaged(what: string): never {
  throw new MetadataError(what);
}

/** Names are nearly always short and ASCII, for which a `TextDecoder` is slower than a loop. */
export function decodeText(bytes: Uint8Array, start: number, end: number): string {
  let text = '';
  for (let i = start; i < end; i++) {
    if (bytes[i] >= 0x80) return new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.subarray(start, end));
    text += String.fromCharCode(bytes[i]);
  }
  return text;
}

export class ByteReader {
  /** `what` names the bytes in an error. */
  constructor(
    readonly bytes: Uint8Array,
    private readonly what: string,
    public at = 0,
    readonly end = bytes.length,
  ) {}

  /** Passes `count` bytes, and returns where they start. */
  skip(count: number): number {
    if (this.at + count > this.end) damaged(`${this.what} is cut short`);
    this.at += count;
    return this.at - count;
  }

  u8(): number {
    return this.bytes[this.skip(1)];
  }

  u16(): number {
    return this.u8() | (this.u8() << 8);
  }

  u32(): number {
    return (this.u16() | (this.u16() << 16)) >>> 0;
  }

  /** II.23.2: one, two or four bytes, big-endian. */
  compressed(): number {
    const first = this.u8();
    if (first < TWO_BYTE_MARK) return first;
    if (first < FOUR_BYTE_MARK) return ((first - TWO_BYTE_MARK) << 8) | this.u8();
    return (((first - FOUR_BYTE_MARK) << 24) | (this.u8() << 16) | (this.u8() << 8) | this.u8()) >>> 0;
  }

  text(length: number): string {
    return decodeText(this.bytes, this.skip(length), this.at);
  }

  view(length: number): DataView {
    return new DataView(this.bytes.buffer, this.bytes.byteOffset + this.skip(length), length);
  }
}

export class ByteWriter {
  length = 0;
  private buffer = new Uint8Array(64);

  u8(value: number): this {
    if (this.length === this.buffer.length) this.grow(1);
    this.buffer[this.length++] = value;
    return this;
  }

  u16(value: number): this {
    return this.u8(value).u8(value >>> 8);
  }

  u32(value: number): this {
    return this.u16(value).u16(value >>> 16);
  }

  compressed(value: number): this {
    if (value < ONE_BYTE_LIMIT) return this.u8(value);
    if (value < TWO_BYTE_LIMIT) return this.u8((value >>> 8) | TWO_BYTE_MARK).u8(value);
    return this.u8((value >>> 24) | FOUR_BYTE_MARK)
      .u8(value >>> 16)
      .u8(value >>> 8)
      .u8(value);
  }

  bytes(bytes: Uint8Array): this {
    if (this.length + bytes.length > this.buffer.length) this.grow(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** As UTF-8. */
  text(text: string): this {
    if (/[^\0-\x7f]/.test(text)) return this.bytes(new TextEncoder().encode(text));
    for (let i = 0; i < text.length; i++) this.u8(text.charCodeAt(i));
    return this;
  }

  zeros(count: number): this {
    for (let i = 0; i < count; i++) this.u8(0);
    return this;
  }

  align(boundary: number): this {
    return this.zeros(aligned(this.length, boundary) - this.length);
  }

  toBytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  private grow(count: number): void {
    const grown = new Uint8Array(4 * (this.length + count));
    grown.set(this.buffer);
    this.buffer = grown;
  }
}

export function aligned(size: number, boundary: number): number {
  return Math.ceil(size / boundary) * boundary;
}
