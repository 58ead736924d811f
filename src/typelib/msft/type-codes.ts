import { innermostRef, type TypeDesc, type TypeInfo, TypeKind, type TypeRef, Vt } from '../library';
import { ArrayRecord, DescriptorSize, PassedAs, Segment, SIMPLE_TYPE } from './format';
import type { Tables } from './tables';

/** The word that stands for a type in a record. */
export class TypeCodes {
  /** Offsets in `Segment.TypeDescs`, by an entry's second word. oleaut32 shares all entries but those of arrays. */
  private readonly known = {
    pointer: new Map<number, number>(),
    safearray: new Map<number, number>(),
    user: new Map<number, number>(),
  };

  constructor(
    private readonly types: readonly TypeInfo[],
    private readonly tables: Tables,
    /** Writes the type first, if it has not been begun. */
    private readonly href: (ref: TypeRef) => number,
  ) {}

  /** midl.exe describes every type that a member names before it adds the member. */
  describeTarget(desc: TypeDesc): void {
    const ref = desc.kind === 'simple' ? undefined : innermostRef(desc);
    if (ref !== undefined) this.href(ref);
  }

  of(desc: TypeDesc): number {
    if (desc.kind === 'simple') return SIMPLE_TYPE | (this.passedAs(desc) << 16) | desc.vt;
    const entries = this.tables.segments[Segment.TypeDescs];
    const detail = desc.kind === 'user' ? this.href(desc.ref) : this.of(desc.element);
    if (desc.kind === 'array') {
      const rank = desc.bounds.length;
      const bounds = desc.bounds.flatMap(({ count, lower }) => [count, lower]);
      const arrays = this.tables.segments[Segment.ArrayDescs];
      const array = arrays.words([detail, rank | ((rank * ArrayRecord.BoundSize) << 16), ...bounds]);
      return entries.words([Vt.CArray | (PassedAs.Nothing << 16), array]);
    }
    const known = this.known[desc.kind];
    let offset = known.get(detail);
    if (offset === undefined) {
      const vt = desc.kind === 'user' ? Vt.UserDefined : desc.kind === 'pointer' ? Vt.Pointer : Vt.SafeArray;
      offset = entries.words([vt | (this.passedAs(desc) << 16), detail]);
      known.set(detail, offset);
    }
    return offset;
  }

  private passedAs(desc: TypeDesc): number {
    switch (desc.kind) {
      case 'simple':
        if (desc.vt === Vt.LpStr || desc.vt === Vt.LpWStr) return PassedAs.Nothing;
        return desc.vt === Vt.Int ? Vt.I4 : desc.vt === Vt.UInt ? Vt.UI4 : desc.vt === Vt.Void ? Vt.Empty : desc.vt;
      case 'user': {
        const { kind } = typeof desc.ref === 'number' ? this.types[desc.ref] : desc.ref;
        return kind === TypeKind.Enum ? Vt.I4 : PassedAs.Deferred;
      }
      case 'array':
        return PassedAs.Nothing;
      default: {
        const element = this.passedAs(desc.element);
        if (element >= PassedAs.Nothing) return element;
        const wrapper = desc.kind === 'pointer' ? PassedAs.ReferenceTo : PassedAs.ArrayOf;
        return element & (wrapper | PassedAs.ReferenceTo) ? PassedAs.Nothing : element | wrapper;
      }
    }
  }
}

/** What oleaut32 allocates for the type beyond its first `TYPEDESC`. */
export function descriptorSize(desc: TypeDesc): number {
  if (desc.kind === 'simple' || desc.kind === 'user') return 0;
  const bounds = desc.kind === 'array' ? desc.bounds.length * DescriptorSize.ArrayBound : 0;
  return (bounds ? DescriptorSize.ArrayDesc + bounds : DescriptorSize.TypeDesc) + descriptorSize(desc.element);
}
