/** GUIDs as text and bytes, and those that are made from a name. SHA-1 is here since a browser's is asynchronous. */
import { ByteWriter } from './bytes';

const BLOCK = 64;
const LENGTH_FIELD = 8;
const INITIAL_STATE = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0];
const ROUND_CONSTANTS = [0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6];

/** FIPS 180-4. */
export function sha1(message: Uint8Array): Uint8Array {
  const padded = new Uint8Array(Math.ceil((message.length + 1 + LENGTH_FIELD) / BLOCK) * BLOCK);
  padded.set(message);
  padded[message.length] = 0x80;
  const view = new DataView(padded.buffer);
  view.setUint32(padded.length - 8, message.length >>> 29);
  view.setUint32(padded.length - 4, message.length << 3);
  const state = new Int32Array(INITIAL_STATE);
  const words = new Int32Array(80);
  for (let block = 0; block < padded.length; block += BLOCK) {
    let a = state[0];
    let b = state[1];
    let c = state[2];
    let d = state[3];
    let e = state[4];
    for (let t = 0; t < 80; t++) {
      if (t < 16) words[t] = view.getInt32(block + 4 * t);
      else {
        const mixed = words[t - 3] ^ words[t - 8] ^ words[t - 14] ^ words[t - 16];
        words[t] = (mixed << 1) | (mixed >>> 31);
      }
      const round = (t / 20) | 0;
      const f = round === 0 ? (b & c) | (~b & d) : round === 2 ? (b & c) | (b & d) | (c & d) : b ^ c ^ d;
      const next = (((a << 5) | (a >>> 27)) + f + e + ROUND_CONSTANTS[round] + words[t]) | 0;
      e = d;
      d = c;
      c = (b << 30) | (b >>> 2);
      b = a;
      a = next;
    }
    state.set([state[0] + a, state[1] + b, state[2] + c, state[3] + d, state[4] + e]);
  }
  const digest = new Uint8Array(4 * state.length);
  for (let i = 0; i < digest.length; i++) digest[i] = state[i >> 2] >>> (24 - 8 * (i & 3));
  return digest;
}

function hex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, '0');
}

function dashed(digits: string): string {
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** The version 5 UUID of RFC 4122. */
export function nameBasedGuid(namespace: string, name: string): string {
  const message = new ByteWriter();
  for (const pair of namespace.match(/\w\w/g) ?? []) message.u8(Number.parseInt(pair, 16));
  const digest = sha1(message.text(name).toBytes());
  digest[6] = (digest[6] & 0x0f) | 0x50;
  digest[8] = (digest[8] & 0x3f) | 0x80;
  let digits = '';
  for (let i = 0; i < 16; i++) digits += hex(digest[i], 2);
  return dashed(digits);
}

/** The digits of each member of C's `GUID`: three integers and eight bytes. */
const MEMBER_DIGITS = [8, 4, 4, 2, 2, 2, 2, 2, 2, 2, 2];

export function guidMembers(guid: string): number[] {
  const digits = guid.replaceAll('-', '');
  let at = 0;
  return MEMBER_DIGITS.map((count) => {
    at += count;
    return Number.parseInt(digits.slice(at - count, at), 16);
  });
}

/** Nothing unless they are the members of a GUID. */
export function guidOfMembers(members: readonly unknown[]): string | undefined {
  const fits = (it: unknown, i: number): it is number =>
    typeof it === 'number' && Number.isInteger(it) && it >= 0 && it < 16 ** MEMBER_DIGITS[i];
  if (members.length !== MEMBER_DIGITS.length || !members.every(fits)) return undefined;
  return dashed(members.map((it, i) => hex(it, MEMBER_DIGITS[i])).join(''));
}
