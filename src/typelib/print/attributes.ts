import { type FlagTable, flagNames } from '../flags';
import type { ValueUse } from '../implied';
import { type CustomDatum, type Described, type TypeDesc, type Variant, Vt } from '../library';
import { OVERRIDE_MACRO, type Overrides } from '../overrides';
import { hex, quoted, variantText } from './literals';

export const INDENT = '    ';
/** What is left of 120 columns for a member of a type. */
export const LINE_ROOM = 120 - 2 * INDENT.length;

/** The GUIDs under which midl.exe and widl note their version and the time. */
const STAMP = /^de77ba6[345]-517c-11d1-a2da-0000f8773ce9$/;

/** One bracketed list as it is put together. */
export class AttributeList {
  readonly items: string[] = [];

  /** `notes` is shared by the whole file. */
  constructor(private readonly notes: { hasOverrides: boolean }) {}

  add(...items: string[]): this {
    this.items.push(...items);
    return this;
  }

  string(name: string, text: string | undefined): this {
    return text === undefined ? this : this.add(`${name}(${quoted(text)})`);
  }

  override(key: keyof Overrides, value: string | number): this {
    this.notes.hasOverrides = true;
    return this.add(`${OVERRIDE_MACRO}(${quoted(`${key} ${value}`.trimEnd())})`);
  }

  /** Overrides `key` unless the compiler would come to `actual` by itself. */
  expect(key: keyof Overrides, actual: string | number, implied: string | number): this {
    return actual === implied ? this : this.override(key, key === 'flags' ? hex(Number(actual)) : actual);
  }

  /** Adds the attributes that `table` has for `flags`, and returns the flags that they give. */
  flags(flags: number, table: FlagTable): number {
    const names = flagNames(flags, table);
    this.add(...names);
    return names.reduce((given, name) => given | table[name], 0);
  }

  described({ helpString, helpContext, helpStringContext, custom }: Described): this {
    this.string('helpstring', helpString);
    if (helpContext) this.add(`helpcontext(${hex(helpContext, 8)})`);
    if (helpStringContext) this.add(`helpstringcontext(${hex(helpStringContext, 8)})`);
    return this.custom(custom);
  }

  custom(list: readonly CustomDatum[]): this {
    for (const { guid, value } of list) {
      if (!STAMP.test(guid)) this.add(`custom(${guid}, ${variantText(value, Vt.Variant, 'constant') ?? 0})`);
    }
    return this;
  }

  /** The expression for a default value or a constant. `declared` is missing where the type is in doubt. */
  value(variant: Variant, declared: Vt | undefined, use: ValueUse): string {
    const text = variantText(variant, declared ?? Vt.Null, use);
    if (text === undefined) this.override('value', `${variant.vt} ${variant.value}`);
    return text ?? '0';
  }

  lowerBounds(type: TypeDesc | undefined): this {
    const bounds = type?.kind === 'array' ? type.bounds.map(({ lower }) => lower) : [];
    return bounds.some((lower) => lower !== 0) ? this.override('lower', bounds.join(' ')) : this;
  }

  /** On a line of their own, or one to a line. */
  lines(): string[] {
    const { items } = this;
    const line = `[${items.join(', ')}]`;
    if (line.length <= LINE_ROOM) return items.length === 0 ? [] : [line];
    return ['[', ...items.map((item, i) => INDENT + item + (i < items.length - 1 ? ',' : '')), ']'];
  }

  /** `typedef [attributes] rest`, on one line if it fits. */
  typedef(rest: string): string[] {
    const line = `typedef ${this.inline()}${rest}`;
    return line.length <= LINE_ROOM ? [line] : ['typedef', ...this.lines(), rest];
  }

  /** With a space after it, unless it is empty. */
  inline(): string {
    return this.items.length === 0 ? '' : `[${this.items.join(', ')}] `;
  }
}
