/** The format characters of NDR64, and its descriptions: C structs of `ndr64types.h` that point at each other. */
import type { WireTranslated } from '../graph';

export const FC64 = {
  ZERO: 0x00,
  UINT8: 0x01,
  INT8: 0x02,
  UINT16: 0x03,
  INT16: 0x04,
  INT32: 0x05,
  UINT32: 0x06,
  INT64: 0x07,
  UINT64: 0x08,
  FLOAT32: 0x0b,
  FLOAT64: 0x0c,
  CHAR: 0x10,
  WCHAR: 0x11,
  ERROR_STATUS_T: 0x13,
  POINTER: 0x14,
  RP: 0x20,
  UP: 0x21,
  OP: 0x22,
  FP: 0x23,
  IP: 0x24,
  STRUCT: 0x30,
  PSTRUCT: 0x31,
  CONF_STRUCT: 0x32,
  BOGUS_STRUCT: 0x34,
  FORCED_BOGUS_STRUCT: 0x35,
  CONF_BOGUS_STRUCT: 0x36,
  SYSTEM_HANDLE: 0x3c,
  FIX_ARRAY: 0x40,
  CONF_ARRAY: 0x41,
  CONFVAR_ARRAY: 0x43,
  FORCED_BOGUS_ARRAY: 0x46,
  BOGUS_ARRAY: 0x47,
  ENCAPSULATED_UNION: 0x50,
  NON_ENCAPSULATED_UNION: 0x51,
  CHAR_STRING: 0x60,
  WCHAR_STRING: 0x61,
  CONF_CHAR_STRING: 0x63,
  CONF_WCHAR_STRING: 0x64,
  BIND_CONTEXT: 0x70,
  BIND_GENERIC: 0x71,
  BIND_PRIMITIVE: 0x72,
  NO_REPEAT: 0x80,
  FIXED_REPEAT: 0x81,
  VARIABLE_REPEAT: 0x82,
  STRUCTPADN: 0x90,
  EMBEDDED_COMPLEX: 0x91,
  BUFFER_ALIGN: 0x92,
  END: 0x93,
  USER_MARSHAL: 0xa2,
  PIPE: 0xa3,
  RANGE: 0xa4,
} as const;

export type Fc64 = keyof typeof FC64;

export const POINTER_SIZE = 8;

/** A number. A format character has a `name` and no cast, and a bit-field has neither. */
export interface Leaf {
  readonly kind: 'leaf';
  readonly value: number | bigint;
  readonly type: string;
  readonly name?: string;
  readonly bare?: boolean;
}

/** One initializer in braces. Without a `type`, C gets a struct made of its fields' types. */
export interface Group {
  readonly kind: 'group';
  readonly type: string | undefined;
  readonly fields: readonly Value[];
  readonly comment: string | undefined;
}

/** A C variable. Its body is missing while it is being made, which recursive types meet. */
export interface Fragment {
  readonly kind: 'fragment';
  readonly id: number;
  body: Leaf | Group | undefined;
  /** The type whose `_UserSize64` and like routines it calls for. */
  userMarshal?: WireTranslated;
}

/** As a field, a fragment stands for its address. */
export type Value = Leaf | Group | Fragment;

export function code(name: string, value: number): Leaf {
  return { kind: 'leaf', value, type: 'NDR64_FORMAT_CHAR', name };
}

export function fc(name: Fc64): Leaf {
  return code(`FC64_${name}`, FC64[name]);
}

export function u8(value: number): Leaf {
  return { kind: 'leaf', value, type: 'NDR64_UINT8' };
}

export function u16(value: number): Leaf {
  return { kind: 'leaf', value, type: 'NDR64_UINT16' };
}

export function u32(value: number): Leaf {
  return { kind: 'leaf', value, type: 'NDR64_UINT32' };
}

export function i64(value: number | bigint): Leaf {
  return { kind: 'leaf', value, type: 'NDR64_INT64' };
}

/** A bit-field's value, or with 0 a null pointer. */
export function bare(value: number): Leaf {
  return { kind: 'leaf', value, type: 'NDR64_UINT32', bare: true };
}

/** `type` is a struct of `ndr64types.h`, without the `_NDR64_` that starts its tag. */
export function struct(type: string, fields: readonly Value[], comment?: string): Group {
  return { kind: 'group', type: `struct _NDR64_${type}`, fields, comment };
}

export function group(fields: readonly Value[], comment?: string, type?: string): Group {
  return { kind: 'group', type, fields, comment };
}

/** A struct of one-bit fields, the lowest first. */
export function bits(flags: number, count = 8): Leaf[] {
  return Array.from({ length: count }, (_, bit) => bare((flags >> bit) & 1));
}

/** Thrown for a form that no recorded output of midl.exe shows. Nothing can test a guess, so none is made. */
export class Unrecorded {
  constructor(readonly form: string) {}
}

export function unrecorded(form: string): never {
  throw new Unrecorded(form);
}

function keyOf(value: Value): string {
  if (value.kind === 'fragment') return `@${value.id}`;
  return value.kind === 'leaf' ? `${value.value}` : `${value.type}{${value.fields.map(keyOf)}}`;
}

export class Fragments {
  /** midl.exe's first fragment describes nothing. */
  private count = 1;
  private readonly shared = new Map<string, Fragment>();

  reserve(): Fragment {
    return { kind: 'fragment', id: ++this.count, body: undefined };
  }

  /** The one fragment with this body. */
  share(body: Leaf | Group): Fragment {
    const key = keyOf(body);
    const fragment = this.shared.get(key) ?? { ...this.reserve(), body };
    this.shared.set(key, fragment);
    return fragment;
  }
}

/** All that `roots` lead to, themselves included, in the order in which they were made. */
export function reachable(roots: Iterable<Fragment>): Fragment[] {
  const found = new Set(roots);
  const visit = (value: Value | undefined): void => {
    if (value?.kind === 'fragment') found.add(value);
    else if (value?.kind === 'group') for (const field of value.fields) visit(field);
  };
  for (const fragment of found) visit(fragment.body);
  return [...found].sort((a, b) => a.id - b.id);
}
