import { type FlagTable, flagNames } from '../flags';
import type { ValueUse } from '../implied';
import { type CustomDatum, type Described, type Variant, Vt } from '../library';
import { OVERRIDE_MACRO, type Overrides } from '../overrides';
import { hex, quoted, variantText } from './literals';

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

  /** With a space after it, unless it is empty. */
  inline(): string {
    return this.items.length === 0 ? '' : `[${this.items.join(', ')}] `;
  }
}
