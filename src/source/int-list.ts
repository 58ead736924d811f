/** A growable list of 32-bit integers that the garbage collector never has to walk. */
export class IntList {
  items: Int32Array;
  length = 0;

  constructor(capacity = 256) {
    this.items = new Int32Array(capacity);
  }

  /** Makes room for `count` more. `items` may be a new array afterwards. */
  reserve(count: number): void {
    if (this.length + count <= this.items.length) return;
    // Room costs nothing until it is written to, and each copy does.
    const grown = new Int32Array(Math.max(this.items.length * 4, this.length + count));
    grown.set(this.items.subarray(0, this.length));
    this.items = grown;
  }

  push(value: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = value;
  }

  pushPair(first: number, second: number): void {
    if (this.length + 2 > this.items.length) this.reserve(2);
    this.items[this.length++] = first;
    this.items[this.length++] = second;
  }
}
