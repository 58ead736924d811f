import { FILLER } from './format';

const MIN_CAPACITY = 1024;
const NO_BYTES = new Uint8Array(0);
const NO_VIEW = new DataView(NO_BYTES.buffer);

/** One segment as it grows. Its length is a multiple of four between records. */
export class SegmentBuffer {
  length = 0;
  bytes = NO_BYTES;
  private view = NO_VIEW;

  /** Makes room for `size` more bytes and returns their offset. */
  reserve(size: number): number {
    const offset = this.length;
    if (offset + size > this.bytes.length) this.resize(Math.max(4 * (offset + size), MIN_CAPACITY));
    this.length += size;
    return offset;
  }

  resize(capacity: number): void {
    const bytes = new Uint8Array(capacity);
    bytes.set(this.contents());
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  word(value: number): void {
    this.setI32(this.reserve(4), value);
  }

  /** Returns the offset of the first word. */
  words(values: readonly number[]): number {
    const offset = this.reserve(4 * values.length);
    for (let i = 0; i < values.length; i++) this.view.setInt32(offset + 4 * i, values[i], true);
    return offset;
  }

  append(bytes: Uint8Array): number {
    const offset = this.reserve(bytes.length);
    this.bytes.set(bytes, offset);
    return offset;
  }

  /** Fills up to a multiple of four, and at least to the offset `end`. */
  pad(end = 0): void {
    const from = this.reserve(Math.max(end - this.length, -this.length & 3));
    for (let i = from; i < this.length; i++) this.bytes[i] = FILLER;
  }

  contents(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  i32(offset: number): number {
    return this.view.getInt32(offset, true);
  }

  setI32(offset: number, value: number): void {
    this.view.setInt32(offset, value, true);
  }

  setU16(offset: number, value: number): void {
    this.view.setUint16(offset, value, true);
  }

  setI64(offset: number, value: bigint): void {
    this.view.setBigInt64(offset, value, true);
  }

  setF64(offset: number, value: number): void {
    this.view.setFloat64(offset, value, true);
  }
}
