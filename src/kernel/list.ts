/** Memory is never given back, so a list is kept and used again. Room costs nothing until it is written to. */
const MOST_TO_QUADRUPLE: usize = 1 << 24;

/** A block of at least `needed` bytes that starts with the `used` ones of `start`. */
function moved(start: usize, used: usize, needed: usize): usize {
  const block = heap.alloc(needed);
  memory.copy(block, start, used);
  return block;
}

function roomFor(needed: usize): usize {
  return needed * (needed > MOST_TO_QUADRUPLE ? 2 : 4);
}

/** Of 32-bit integers. No index is checked. */
export class List {
  items: usize = 0;
  length: i32 = 0;
  private capacity: i32 = 0;

  constructor(capacity: i32 = 256) {
    this.items = heap.alloc(capacity << 2);
    this.capacity = capacity;
  }

  get(index: i32): i32 {
    return load<i32>(this.items + (index << 2));
  }

  set(index: i32, value: i32): void {
    store<i32>(this.items + (index << 2), value);
  }

  /** The integer `back` places before the end. */
  last(back: i32): i32 {
    return this.get(this.length - back);
  }

  reserve(count: i32): void {
    if (this.length + count <= this.capacity) return;
    const bytes = roomFor((this.length + count) << 2);
    this.items = moved(this.items, this.length << 2, bytes);
    this.capacity = i32(bytes >> 2);
  }

  /** Gives its items to a list of their own, where they lie, and goes on empty in the room after them. */
  detach(): List {
    const kept = new List(0);
    kept.items = this.items;
    kept.length = kept.capacity = this.length;
    this.items += this.length << 2;
    this.capacity -= this.length;
    this.length = 0;
    return kept;
  }

  push(value: i32): void {
    if (this.length === this.capacity) this.reserve(1);
    this.set(this.length++, value);
  }

  @inline
  pushPair(first: i32, second: i32): void {
    const length = this.length;
    if (length + 2 > this.capacity) this.reserve(2);
    const at = this.items + (length << 2);
    store<i32>(at, first);
    store<i32>(at, second, 4);
    this.length = length + 2;
  }
}

export class Bytes {
  items: usize = 0;
  length: i32 = 0;
  private capacity: i32 = 0;

  constructor(capacity: i32) {
    this.items = heap.alloc(capacity);
    this.capacity = capacity;
  }

  reserve(count: i32): void {
    if (this.length + count <= this.capacity) return;
    this.capacity = i32(roomFor(this.length + count));
    this.items = moved(this.items, this.length, this.capacity);
  }

  push(byte: i32): void {
    this.reserve(1);
    store<u8>(this.items + this.length++, byte);
  }

  append(start: usize, count: i32): void {
    this.reserve(count);
    memory.copy(this.items + this.length, start, count);
    this.length += count;
  }
}

export function itemsOf(list: List): usize {
  return list.items;
}

export function lengthOf(list: List): i32 {
  return list.length;
}

export function byteAt(address: usize): i32 {
  return i32(load<u8>(address));
}
