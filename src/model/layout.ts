/** Sizes, alignments and offsets in memory, as Microsoft C lays out the generated header for the target. */

import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { limits } from '../limits';
import { type Options, pointerSize } from '../options';
import {
  type ArrayType,
  type Field,
  Qualifier,
  type StructDefinition,
  type TagDefinition,
  type Type,
  type UnionDefinition,
} from '../syntax/tree';
import { baseSize } from './base-types';
import type { Constants } from './constants';
import type { Scope } from './scope';
import type { Types, View } from './types';

export interface Extent {
  readonly size: number;
  readonly align: number;
}

export interface FieldLayout {
  readonly field: Field;
  /** From the start of the record. For a bit-field, that of its storage unit. */
  readonly offset: number;
  readonly size: number;
  readonly bits: { readonly offset: number; readonly width: number } | undefined;
}

/** An encapsulated union has its discriminant at 0, and its arms all at one later offset. */
export interface RecordLayout extends Extent {
  /** In the order of the definition's `fields`. */
  readonly fields: readonly FieldLayout[];
}

export function alignUp(offset: number, align: number): number {
  return Math.ceil(offset / align) * align;
}

export class Layout {
  /** `undefined` while a record is being laid out. */
  private readonly records = new Map<StructDefinition | UnionDefinition, RecordLayout | undefined>();
  private depth = 0;

  constructor(
    private readonly scope: Scope,
    private readonly types: Types,
    private readonly constants: Constants,
    private readonly options: Options,
  ) {}

  /** An array without a bound counts as one element, which is how the header declares it in a struct. */
  of(declared: Type): Extent {
    let count = 1;
    let view = this.types.of(declared);
    for (; view.type.kind === 'array'; view = view.inner as View) count *= this.arrayLength(view.type) ?? 1;
    const element = this.ofElement(view.type);
    return count === 1 ? element : { size: element.size * count, align: element.align };
  }

  /** Nothing for a conformant array. */
  arrayLength(type: ArrayType): number | undefined {
    if (!type.size) return undefined;
    return Number(this.constants.integer(type.size) - (type.lower ? this.constants.integer(type.lower) : 0n));
  }

  record(definition: StructDefinition | UnionDefinition): RecordLayout {
    const known = this.records.get(definition);
    if (known) return known;
    if (this.records.has(definition)) {
      fail(frontEndMessages.recursiveDefinition, definition.pos, { name: definition.typedefName ?? definition.name });
    }
    if (this.depth > limits.nesting) {
      fail(frontEndMessages.limitExceeded, definition.pos, { what: 'the nesting of records', limit: limits.nesting });
    }
    this.records.set(definition, undefined);
    this.depth++;
    try {
      const pack = definition.pack || this.options.pack;
      const layout = definition.kind === 'struct' ? this.struct(definition, pack) : this.union(definition, pack);
      this.records.set(definition, layout);
      return layout;
    } catch (thrown) {
      this.records.delete(definition);
      throw thrown;
    } finally {
      this.depth--;
    }
  }

  private ofElement(type: Type): Extent {
    const pointer = pointerSize(this.options.target);
    switch (type.kind) {
      case 'base':
        return scalar(baseSize(type.name, this.options));
      case 'tag': {
        if (type.keyword === 'enum') return scalar(4);
        const definition = this.scope.definitionOf(type);
        return definition.kind === 'enum' ? scalar(4) : this.record(definition);
      }
      case 'pointer':
        return scalar(type.qualifiers & Qualifier.Ptr32 ? 4 : type.qualifiers & Qualifier.Ptr64 ? 8 : pointer);
      case 'pipe':
        // Three routines and their state.
        return { size: 4 * pointer, align: pointer };
      default:
        return scalar(pointer);
    }
  }

  demanded({ minimumAlign }: Field | TagDefinition): number {
    return minimumAlign ? Math.max(1, this.constants.int32(minimumAlign)) : 1;
  }

  /** Packing lowers a natural alignment, but not one that `__declspec(align(n))` demands. */
  fieldAlign(field: Field, extent: Extent, pack: number): number {
    if (extent.align <= pack) return Math.max(extent.align, this.demanded(field));
    let view = this.types.of(field.type);
    while (view.type.kind === 'array') view = view.inner as View;
    const { type } = view;
    const own = type.kind === 'tag' && type.keyword !== 'enum' ? this.demanded(this.scope.definitionOf(type)) : 1;
    return Math.max(pack, own, this.demanded(field));
  }

  private struct(definition: StructDefinition, pack: number): RecordLayout {
    const fields: FieldLayout[] = [];
    let end = 0;
    let align = this.demanded(definition);
    for (const field of definition.fields) {
      const extent = this.of(field.type);
      const width = field.bits && Number(this.constants.integer(field.bits));
      const last = fields.at(-1);
      const used = last?.bits?.width ? last.bits.offset + last.bits.width : 0;
      // Bit-fields share a unit only while their types have the same size.
      if (width && last && used > 0 && last.size === extent.size && used + width <= extent.size * 8) {
        fields.push({ field, offset: last.offset, size: extent.size, bits: { offset: used, width } });
        continue;
      }
      // A zero width only ends a run of bit-fields.
      const fieldAlign = width === 0 && used === 0 ? 1 : this.fieldAlign(field, extent, pack);
      const offset = alignUp(end, fieldAlign);
      const size = width === 0 ? 0 : extent.size;
      fields.push({ field, offset, size, bits: width === undefined ? undefined : { offset: 0, width } });
      end = offset + size;
      align = Math.max(align, fieldAlign);
    }
    return { size: alignUp(end, align), align, fields };
  }

  private union(definition: UnionDefinition, pack: number): RecordLayout {
    const arms = definition.fields.map((field) =>
      field.bits && this.constants.integer(field.bits) === 0n ? scalar(0) : this.of(field.type),
    );
    // In a union, Microsoft C gives a bit-field its size but not its alignment.
    const armsAlign = definition.fields.reduce(
      (most, field, i) => (field.bits ? most : Math.max(most, this.fieldAlign(field, arms[i], pack))),
      this.demanded(definition),
    );
    const armsSize = arms.reduce((most, arm) => Math.max(most, arm.size), 0);
    const tag = definition.encapsulated ? this.of(definition.encapsulated.discriminant.type) : scalar(0);
    const offset = alignUp(tag.size, armsAlign);
    const align = Math.max(armsAlign, Math.min(pack, tag.align));
    const fields = definition.fields.map((field, i) => {
      const bits = field.bits && { offset: 0, width: Number(this.constants.integer(field.bits)) };
      return { field, offset, size: arms[i].size, bits };
    });
    return { size: alignUp(offset + armsSize, align), align, fields };
  }
}

function scalar(size: number): Extent {
  return { size, align: size || 1 };
}
