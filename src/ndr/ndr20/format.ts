/** The format characters of NDR 2.0, and the annotated byte strings that are made of them. */

export const FC = {
  BYTE: 0x01,
  CHAR: 0x02,
  SMALL: 0x03,
  USMALL: 0x04,
  WCHAR: 0x05,
  SHORT: 0x06,
  USHORT: 0x07,
  LONG: 0x08,
  ULONG: 0x09,
  FLOAT: 0x0a,
  HYPER: 0x0b,
  DOUBLE: 0x0c,
  ENUM16: 0x0d,
  ENUM32: 0x0e,
  IGNORE: 0x0f,
  ERROR_STATUS_T: 0x10,
  RP: 0x11,
  UP: 0x12,
  OP: 0x13,
  FP: 0x14,
  STRUCT: 0x15,
  PSTRUCT: 0x16,
  CSTRUCT: 0x17,
  CPSTRUCT: 0x18,
  CVSTRUCT: 0x19,
  BOGUS_STRUCT: 0x1a,
  CARRAY: 0x1b,
  CVARRAY: 0x1c,
  SMFARRAY: 0x1d,
  LGFARRAY: 0x1e,
  SMVARRAY: 0x1f,
  LGVARRAY: 0x20,
  BOGUS_ARRAY: 0x21,
  C_CSTRING: 0x22,
  C_WSTRING: 0x25,
  CSTRING: 0x26,
  WSTRING: 0x29,
  ENCAPSULATED_UNION: 0x2a,
  NON_ENCAPSULATED_UNION: 0x2b,
  BYTE_COUNT_POINTER: 0x2c,
  TRANSMIT_AS: 0x2d,
  REPRESENT_AS: 0x2e,
  IP: 0x2f,
  BIND_CONTEXT: 0x30,
  BIND_GENERIC: 0x31,
  BIND_PRIMITIVE: 0x32,
  AUTO_HANDLE: 0x33,
  CALLBACK_HANDLE: 0x34,
  POINTER: 0x36,
  SYSTEM_HANDLE: 0x3c,
  STRUCTPAD1: 0x3d,
  STRING_SIZED: 0x44,
  NO_REPEAT: 0x46,
  FIXED_REPEAT: 0x47,
  VARIABLE_REPEAT: 0x48,
  FIXED_OFFSET: 0x49,
  VARIABLE_OFFSET: 0x4a,
  PP: 0x4b,
  EMBEDDED_COMPLEX: 0x4c,
  DEREFERENCE: 0x54,
  DIV_2: 0x55,
  MULT_2: 0x56,
  ADD_1: 0x57,
  SUB_1: 0x58,
  CALLBACK: 0x59,
  CONSTANT_IID: 0x5a,
  END: 0x5b,
  PAD: 0x5c,
  USER_MARSHAL: 0xb4,
  PIPE: 0xb5,
  SUPPLEMENT: 0xb6,
  RANGE: 0xb7,
  INT3264: 0xb8,
  UINT3264: 0xb9,
} as const;

export type Fc = keyof typeof FC;

export const MAX_SHORT = 0xffff;

/** Where a description starts. It is unknown while the description is being made, which recursive types meet. */
export interface Label {
  offset: number | undefined;
}

/** One line of the C initializer. A `pair` is two bytes on one line, low one first. */
export interface Item {
  readonly form: 'byte' | 'pair' | 'short' | 'long';
  /** A string is a C expression. */
  value: number | string;
  comment: string | undefined;
  /** Makes it the distance to that description. */
  target: Label | undefined;
  /** The comments that stand above it. */
  headings: string[] | undefined;
}

export function sizeOf({ form }: Item): number {
  return form === 'byte' ? 1 : form === 'long' ? 4 : 2;
}

/** The names of the bits that are set, for a comment. */
export function flagNames(bits: number, names: Readonly<Record<string, number>>): string[] {
  const set: string[] = [];
  for (const name in names) if (bits & names[name]) set.push(name);
  return set;
}

/** One description, before it has its place. */
export class Fragment {
  readonly items: Item[] = [];
  size = 0;
  private heading: string | undefined;

  head(text: string): this {
    this.heading = text;
    return this;
  }

  fc(name: Fc): this {
    return this.add('byte', FC[name], `FC_${name}`);
  }

  byte(value: number, comment?: string): this {
    return this.add('byte', value, comment);
  }

  pair(name: Fc, flags: number, comment: string): this {
    return this.add('pair', FC[name] | (flags << 8), `FC_${name}${comment}`);
  }

  short(value: number | string, comment?: string): this {
    return this.add('short', value, comment);
  }

  long(value: number, comment?: string): this {
    return this.add('long', value, comment);
  }

  /** A relative offset. Without a label it is 0, until `last.target` is set. */
  offsetTo(target: Label | undefined): this {
    this.add('short', 0, undefined).last.target = target;
    return this;
  }

  include(other: Fragment): this {
    this.items.push(...other.items);
    this.size += other.size;
    return this;
  }

  /** Ends a list of members or elements. Every description has an even length. */
  end(): this {
    return (this.size % 2 === 0 ? this.fc('PAD') : this).fc('END');
  }

  get last(): Item {
    return this.items[this.items.length - 1];
  }

  /** Equal for descriptions that say the same. Nothing while it refers to one that has no place yet. */
  key(): string | undefined {
    let key = '';
    for (const { value, target } of this.items) {
      if (target && target.offset === undefined) return undefined;
      key += target ? `@${target.offset} ` : `${value} `;
    }
    return key;
  }

  private add(form: Item['form'], value: number | string, comment: string | undefined): this {
    const item: Item = { form, value, comment, target: undefined, headings: this.heading ? [this.heading] : undefined };
    this.heading = undefined;
    this.items.push(item);
    this.size += sizeOf(item);
    return this;
  }
}

export class FormatString {
  readonly items: Item[] = [];
  size = 0;
  private readonly shared = new Map<string, { readonly offset: number; readonly fragment: Fragment }>();
  private linked = { items: 0, size: 0 };

  /** `reuse` is false for `/no_format_opt`. */
  constructor(private readonly reuse: boolean) {}

  append(fragment: Fragment): number {
    const offset = this.size;
    for (const item of fragment.items) this.items.push(item);
    this.size += fragment.size;
    return offset;
  }

  /** Appends `fragment`, unless an equal one is there already. */
  share(fragment: Fragment): number {
    return this.settle(fragment, this.append(fragment));
  }

  /** Takes back a fragment that was appended at `offset`, if it is still the last and an earlier one is equal. */
  settle(fragment: Fragment, offset: number): number {
    const key = this.reuse ? fragment.key() : undefined;
    if (key === undefined) return offset;
    const earlier = this.shared.get(key);
    if (!earlier) this.shared.set(key, { offset, fragment });
    if (!earlier || offset + fragment.size !== this.size) return offset;
    this.items.length -= fragment.items.length;
    this.size = offset;
    fragment.items.forEach(({ headings }, index) => {
      if (headings) earlier.fragment.items[index].headings?.push(...headings);
    });
    return earlier.offset;
  }

  /** Fills in the relative offsets added since the last call. False if one, or the string, is too big for 16 bits. */
  link(): boolean {
    let fits = this.size <= MAX_SHORT;
    let offset = this.linked.size;
    for (let i = this.linked.items; i < this.items.length; i++) {
      const item = this.items[i];
      const target = item.target?.offset;
      if (target !== undefined) {
        item.value = target - offset;
        item.comment = `Offset= ${item.value} (${target})`;
        fits &&= item.value >= MIN_OFFSET && item.value <= MAX_OFFSET;
      }
      offset += sizeOf(item);
    }
    this.linked = { items: this.items.length, size: offset };
    return fits;
  }
}

/** Below this, an offset would read as 0x80xx, which in a union stands for a simple type. */
const MIN_OFFSET = -0x7f00;
const MAX_OFFSET = 0x7fff;
