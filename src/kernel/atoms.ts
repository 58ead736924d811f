/** Atoms number the distinct texts of a run. */
import { Kind } from '../lexer/tokens';
import { Bytes, byteAt, List } from './list';

/** The integers that each atom has. */
export const enum Of {
  Hash,
  /** Of its bytes in the pool. */
  End,
  Macro,
  /** Its latest declaration in an import. */
  Entry,
  Size,
}

const SLOT_SPREAD: u32 = 0x9e3779b1;
/** A table up to this size stays in the processor's cache. */
const QUICK_BITS = 17;
const SPACE = 32;
export const LOWER_CASE_BIT = 0x20;
/** Lets the scanner look ahead without checking the length. */
export const PADDING = 4;

/** Atom 0 is the empty text. */
const records = new List(Of.Size << 15);
records.length = Of.Size;
const kinds = new Bytes(1 << 15);
kinds.length = 1;
const pool = new Bytes(1 << 20);
/** Atoms by their hash, with open addressing. Above its atom, a slot has more bits of the hash, which spares reading most others. */
let slotBits = 13;
let slots = new List(1 << slotBits);

/** Where a short text is put together, by either side. */
export const text = new Bytes(1 << 12);

export function field(atom: i32, which: Of): i32 {
  return records.get(atom * Of.Size + which);
}

export function setField(atom: i32, which: Of, value: i32): void {
  records.set(atom * Of.Size + which, value);
}

export function kindOf(atom: i32): i32 {
  return byteAt(kinds.items + atom);
}

export function atomKinds(): usize {
  return kinds.items;
}

export function atomStart(atom: i32): usize {
  return pool.items + (atom === 0 ? 0 : field(atom - 1, Of.End));
}

export function atomLength(atom: i32): i32 {
  return atom === 0 ? 0 : field(atom, Of.End) - field(atom - 1, Of.End);
}

/** It ignores letter case, so that all spellings of a name lie in one run of slots. */
export function nextHash(hash: i32, byte: i32): i32 {
  return (hash << 5) - hash + (byte | LOWER_CASE_BIT);
}

function hashOf(start: usize, end: usize): i32 {
  let hash = 0;
  for (let at = start; at < end; at++) hash = nextHash(hash, byteAt(at));
  return hash;
}

function tagOf(hash: i32): i32 {
  return (hash * SLOT_SPREAD) << slotBits;
}

function atomIn(slot: i32): i32 {
  return slots.get(slot) & ((1 << slotBits) - 1);
}

function firstSlot(hash: i32): i32 {
  return i32((u32(hash) * SLOT_SPREAD) >> (32 - slotBits));
}

/** The last eight bytes overlap the others, or those before a short text, so that no loop goes byte by byte. */
function areSame(one: usize, other: usize, length: i32): boolean {
  for (let i = 0; i + 8 < length; i += 8) if (load<u64>(one + i) !== load<u64>(other + i)) return false;
  const last = load<u64>(one + length - 8) ^ load<u64>(other + length - 8);
  return length === 0 || last >> (64 - 8 * min(length, 8)) === 0;
}

/** The slot that has the text's atom, or the free one where it belongs. */
function slotOf(start: usize, end: usize, hash: i32): i32 {
  const length = i32(end - start);
  let slot = firstSlot(hash);
  const mask = (1 << slotBits) - 1;
  const tag = tagOf(hash);
  for (let held = slots.get(slot); held !== 0; held = slots.get(slot)) {
    const atom = held & mask;
    if (held - atom === tag && atomLength(atom) === length && areSame(atomStart(atom), start, length)) break;
    slot = (slot + 1) & mask;
  }
  return slot;
}

export function intern(start: usize, end: usize, hash: i32, kind: Kind): i32 {
  const slot = slotOf(start, end, hash);
  if (slots.get(slot) !== 0) return atomIn(slot);
  const atom = kinds.length;
  kinds.push(kind);
  pool.append(start, i32(end - start));
  records.pushPair(hash, pool.length);
  records.pushPair(0, 0);
  slots.set(slot, tagOf(hash) | atom);
  if (atom > 3 << (slotBits - 2)) spread();
  return atom;
}

function spread(): void {
  slotBits += slotBits < QUICK_BITS ? 2 : 1;
  slots = new List(1 << slotBits);
  for (let atom = 1; atom < kinds.length; atom++) {
    let slot = firstSlot(field(atom, Of.Hash));
    while (slots.get(slot) !== 0) slot = (slot + 1) & ((1 << slotBits) - 1);
    slots.set(slot, tagOf(field(atom, Of.Hash)) | atom);
  }
}

export function internBytes(start: usize, end: usize, kind: Kind): i32 {
  return intern(start, end, hashOf(start, end), kind);
}

/** Makes `text` this long, and gives its address. */
export function textRoom(length: i32): usize {
  text.length = 0;
  text.reserve(length + PADDING);
  text.length = length;
  return text.items;
}

export function internText(length: i32, kind: Kind): i32 {
  return internBytes(text.items, text.items + length, kind);
}

/** 0 if it is no atom. */
export function findText(length: i32): i32 {
  return findBytes(text.items, text.items + length);
}

export function findBytes(start: usize, end: usize): i32 {
  return atomIn(slotOf(start, end, hashOf(start, end)));
}

const alike = new List();

/** The atoms that have the hash of `text`. Among them are all that differ from it only in the case of ASCII letters. */
export function atomsAlike(length: i32): List {
  const hash = hashOf(text.items, text.items + length);
  alike.length = 0;
  for (let slot = firstSlot(hash); slots.get(slot) !== 0; slot = (slot + 1) & ((1 << slotBits) - 1))
    if (field(atomIn(slot), Of.Hash) === hash) alike.push(atomIn(slot));
  return alike;
}

/** The offset of the next blank in `text`, or its length. */
export function wordEnd(start: i32): i32 {
  let at = start;
  while (at < text.length && byteAt(text.items + at) !== SPACE) at++;
  return at;
}

/** Each part of the text between blanks, in order. Gives the number of atoms. */
export function internWords(length: i32, kind: Kind): i32 {
  text.length = length;
  for (let start = 0, end = 0; end < length; start = end + 1) {
    end = wordEnd(start);
    internBytes(text.items + start, text.items + end, kind);
  }
  return kinds.length;
}

export function appendAtom(atom: i32): void {
  text.append(atomStart(atom), atomLength(atom));
}
