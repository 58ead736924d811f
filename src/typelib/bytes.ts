/** Little-endian reading that trusts no offset, and the GUID's binary form. */
import { fail } from '../diagnostics/diagnostic';
import { typelibMessages } from '../diagnostics/messages/typelib';
import { NO_POS } from '../source/positions';

/** Shared text and types let a real library stand for a few times its own size, never for this many. */
const MAX_GROWTH = 64;
const MIN_ALLOWANCE = 1 << 20;

export const GUID_SIZE = 16;
/** Where each byte of a GUID's text lies in memory. */
const GUID_BYTE_ORDER = [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15];
const GUID_TEXT_OFFSETS = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];

export class ByteReader {
  private readonly view: DataView;
  private allowance: number;

  constructor(
    readonly bytes: Uint8Array,
    readonly file: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.allowance = MIN_ALLOWANCE + bytes.length * MAX_GROWTH;
  }

  corrupt(problem: string): never {
    return fail(typelibMessages.corruptLibrary, NO_POS, { path: this.file, problem, file: this.file });
  }

  /** Counts what has been made from the file. Records that overlap or loop soon use the allowance up. */
  spend(size: number): void {
    this.allowance -= size;
    if (this.allowance < 0) this.corrupt('its records overlap or form a loop');
  }

  check(offset: number, size: number): number {
    if (offset < 0 || size < 0 || offset + size > this.bytes.length) this.corrupt('it refers to data past its end');
    return offset;
  }

  u8(offset: number): number {
    return this.bytes[this.check(offset, 1)];
  }

  u16(offset: number): number {
    return this.view.getUint16(this.check(offset, 2), true);
  }

  i32(offset: number): number {
    return this.view.getInt32(this.check(offset, 4), true);
  }

  u32(offset: number): number {
    return this.i32(offset) >>> 0;
  }

  i64(offset: number): bigint {
    return this.view.getBigInt64(this.check(offset, 8), true);
  }

  f64(offset: number): number {
    return this.view.getFloat64(this.check(offset, 8), true);
  }

  slice(offset: number, size: number): Uint8Array {
    return this.bytes.subarray(this.check(offset, size), offset + size);
  }

  guid(offset: number): string {
    this.check(offset, GUID_SIZE);
    const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');
    const { view } = this;
    const head = `${hex(this.u32(offset), 8)}-${hex(this.u16(offset + 4), 4)}-${hex(this.u16(offset + 6), 4)}`;
    const tail = hex(view.getUint16(offset + 10), 4) + hex(view.getUint32(offset + 12), 8);
    return `${head}-${hex(view.getUint16(offset + 8), 4)}-${tail}`;
  }
}

export function guidBytes(text: string): Uint8Array {
  const bytes = new Uint8Array(GUID_SIZE);
  for (let i = 0; i < GUID_SIZE; i++) {
    const at = GUID_TEXT_OFFSETS[i];
    bytes[GUID_BYTE_ORDER[i]] = Number.parseInt(text.slice(at, at + 2), 16);
  }
  return bytes;
}
