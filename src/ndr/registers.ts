/** What a 64-bit procedure header says about registers, so that the library can move arguments to its stack and back. */
import type { Procedure } from './procedures';
import type { Slot } from './stack';

const SLOT_SIZE = 8;
const X64_MASK = { float: 1, double: 2, bitsEach: 2, arguments: 8 } as const;
const ARM64 = { registers: 8, integer: 0x80, float: 0x88, repeat: 0x9d, shortestRun: 4 } as const;

function slotsOf({ object, async, params, handleAddress, resultByPointer }: Procedure): Slot[] {
  const pointerIf = (present: unknown): Slot[] =>
    present ? [{ size: SLOT_SIZE, indirect: false, decayed: false, float: false }] : [];
  const last = [...pointerIf(handleAddress !== undefined), ...pointerIf(resultByPointer)];
  return [...pointerIf(object || async), ...params.map((param) => param.slot), ...last];
}

/** Which of the first arguments x64 passes in floating-point registers. */
export function floatMask(procedure: Procedure): number {
  let mask = 0;
  slotsOf(procedure)
    .slice(0, X64_MASK.arguments)
    .forEach(({ float, size }, index) => {
      if (float) mask |= (size === 4 ? X64_MASK.float : X64_MASK.double) << (index * X64_MASK.bitsEach);
    });
  return mask;
}

/** A code for each 8 bytes of the library's stack: a register, or the (negative) distance to its real stack slot. */
function arm64Codes(procedure: Procedure): number[] {
  const codes: number[] = [];
  let integers = 0;
  let floats = 0;
  let stack = 0;
  for (const { size, float } of slotsOf(procedure)) {
    const count = Math.ceil(size / SLOT_SIZE);
    // A record is never split between registers and the stack.
    if (!float && integers + count > ARM64.registers) integers = ARM64.registers;
    for (let i = 0; i < count; i++) {
      if (float && floats < ARM64.registers) codes.push(ARM64.float + floats++);
      else if (!float && integers < ARM64.registers) codes.push(ARM64.integer + integers++);
      else codes.push((stack++ - codes.length) & 0xff);
    }
  }
  return codes;
}

/** The number of slots, and their codes with each run shortened. */
export function arm64Layout(procedure: Procedure): { readonly slots: number; readonly bytes: readonly number[] } {
  const codes = arm64Codes(procedure);
  const bytes: number[] = [];
  for (let at = 0; at < codes.length; ) {
    let run = 1;
    while (codes[at + run] === codes[at]) run++;
    if (run >= ARM64.shortestRun) bytes.push(ARM64.repeat, codes[at], run & 0xff, run >> 8);
    else bytes.push(...codes.slice(at, at + run));
    at += run;
  }
  return { slots: codes.length, bytes };
}
