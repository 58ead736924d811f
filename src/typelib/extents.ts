/** Sizes and offsets as oleaut32 lays a library out: from the library's own types, not from the C declarations. */
import { alignUp, type Extent } from '../model/layout';
import { type TypeDesc, type TypeInfo, TypeKind, type TypeRef, Vt } from './library';
import { fixedSize } from './variants';

export interface TypeLayout extends Extent {
  /** Of each variable. */
  readonly offsets: readonly number[];
}

const MODULE_LAYOUT: TypeLayout = { size: 2, align: 1, offsets: [] };
const ENUM_LAYOUT: TypeLayout = { size: 4, align: 4, offsets: [] };
const MAX_NATURAL_ALIGNMENT = 8;

export function extentOf(desc: TypeDesc, pointerSize: number, ofRef: (ref: TypeRef) => Extent): Extent {
  switch (desc.kind) {
    case 'user':
      return ofRef(desc.ref);
    case 'array': {
      const { size, align } = extentOf(desc.element, pointerSize, ofRef);
      return { size: desc.bounds.reduce((total, bound) => total * bound.count, size), align };
    }
    case 'simple': {
      if (desc.vt === Vt.Variant) return { size: 8 + 2 * pointerSize, align: MAX_NATURAL_ALIGNMENT };
      const size = fixedSize(desc.vt) ?? pointerSize;
      return { size, align: Math.min(size, MAX_NATURAL_ALIGNMENT) };
    }
    default:
      return { size: pointerSize, align: pointerSize };
  }
}

/** No member is aligned to more than `pack`. */
export function layOut(type: TypeInfo, pack: number, pointerSize: number, ofRef: (ref: TypeRef) => Extent): TypeLayout {
  if (type.aliased) {
    const { size, align } = extentOf(type.aliased, pointerSize, ofRef);
    return { size, align: Math.min(align, pack), offsets: [] };
  }
  if (type.kind === TypeKind.Enum) return ENUM_LAYOUT;
  if (type.kind === TypeKind.Module) return MODULE_LAYOUT;
  if (type.kind !== TypeKind.Record && type.kind !== TypeKind.Union) {
    return { size: pointerSize, align: Math.min(pointerSize, pack), offsets: [] };
  }
  let end = 0;
  let align = 1;
  const offsets = type.vars.map((field) => {
    const extent = extentOf(field.type, pointerSize, ofRef);
    const fieldAlign = Math.min(extent.align, pack) || 1;
    const offset = type.kind === TypeKind.Union ? 0 : alignUp(end, fieldAlign);
    end = Math.max(end, offset + extent.size);
    align = Math.max(align, fieldAlign);
    return offset;
  });
  return { size: alignUp(end, align), align, offsets };
}
