/** Reads the format strings out of a C file that midl.exe or midlc wrote. */

import { IUNKNOWN_SLOTS } from '../../src/ndr/com';

export interface FormatStrings {
  readonly types: Uint8Array;
  /** Each procedure's place in its interface, and its bytes with the type offsets zeroed. */
  readonly procedures: readonly { readonly name: string; readonly bytes: Uint8Array }[];
}

const TOKEN = /\/\*(.*?)\*\/|NdrFc(Short|Long)\(\s*(\w+)\s*\)|\b(0x[\da-f]+|\d+)\b/gs;
/** Up to version 5, each offset on the stack is given for x86 and then for other processors. */
const OTHER_PROCESSORS = /^#(?:else|elif).*?^#endif|^#[^\n]*/gms;

function readTable(text: string, kind: 'Proc' | 'Type'): Uint8Array {
  const body = new RegExp(`_MIDL_${kind}FormatString =\\s*\\{\\s*0,\\s*\\{(.*?)\\}\\s*\\};`, 's').exec(text)?.[1];
  if (body === undefined) throw new Error(`there is no ${kind}FormatString`);
  const bytes: number[] = [];
  for (const [, comment, width, wide, byte] of body.replace(OTHER_PROCESSORS, '').matchAll(TOKEN)) {
    if (comment !== undefined) continue;
    for (let i = 0; i < (width ? (width === 'Short' ? 2 : 4) : 1); i++) bytes.push(Number(wide ?? byte) >> (8 * i));
  }
  // The last byte is only a terminator.
  return Uint8Array.from(bytes.slice(0, -1));
}

const HAS_RPC_FLAGS = 0x08;
const HAS_EXTENSION = 0x40;
const BASE_TYPE = 0x40;
const BIND_PRIMITIVE = 0x32;
const PARAMETER_SIZE = 6;

/** Copies the procedure at `start`, zeroing its type offsets. */
function readProcedure(format: Uint8Array, start: number): Uint8Array {
  let at = start + (format[start + 1] & HAS_RPC_FLAGS ? 10 : 6);
  if (format[start] === 0) at += format[at] === BIND_PRIMITIVE ? 4 : 6;
  const [flags, count] = format.subarray(at + 4);
  at += 6;
  if (flags & HAS_EXTENSION) at += format[at];
  const bytes = format.slice(start, at + count * PARAMETER_SIZE);
  for (let param = at - start; param < bytes.length; param += PARAMETER_SIZE) {
    if (!(bytes[param] & BASE_TYPE)) bytes.fill(0, param + 4, param + PARAMETER_SIZE);
  }
  return bytes;
}

/** The procedures are those of the file's offset tables, so each counts once for each interface that has it. */
export function readFormatStrings(whole: string): FormatStrings {
  // Version 5.03 writes the stubs for Itanium after those for x86, under a banner of their own.
  const isDouble = whole.split('_MIDL_ProcFormatString =').length > 2;
  const text = isDouble ? whole.slice(0, whole.lastIndexOf('ALWAYS GENERATED')) : whole;
  const format = readTable(text, 'Proc');
  const procedures: FormatStrings['procedures'][number][] = [];
  for (const [, table, entries] of text.matchAll(/unsigned short (\w+)_FormatStringOffsetTable\[\] =\s*\{(.*?)\}/gs)) {
    const offsets = entries.split(',').map((entry) => entry.trim());
    // midl.exe ends the table of an interface that adds no method with a 0 that stands for nothing.
    const slots = new RegExp(`VTABLE\\((\\d+)\\) _${table}ProxyVtbl`).exec(text)?.[1];
    if (slots) offsets.length = Number(slots) - IUNKNOWN_SLOTS;
    offsets.forEach((offset, index) => {
      if (!/^\d+$/.test(offset) || Number(offset) >= format.length || table.includes('__MIDL')) return;
      procedures.push({ name: `${table}[${index}]`, bytes: readProcedure(format, Number(offset)) });
    });
  }
  return { types: readTable(text, 'Type'), procedures };
}
