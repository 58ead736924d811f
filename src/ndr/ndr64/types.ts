/** The fragments that describe types. */
import {
  armTypes,
  type Correlation,
  type WireInterface,
  type WirePipe,
  type WirePointer,
  type WireTranslated,
  type WireType,
  type WireUnion,
} from '../graph';
import type { Tables } from '../tables';
import { arrayFormat, stringFormat } from './arrays';
import { correlationFormat, rangeFormat } from './correlation';
import { bare, type Fragment, Fragments, fc, type Group, group, i64, struct, u8, u16, u32, unrecorded } from './format';
import { Form, integerFc, isPointer, Shapes, scalarFc } from './shape';
import { structFormat } from './structs';

const POINTER_FLAGS = { allocedOnStack: 0x04, simplePointer: 0x08, pointerDeref: 0x10, maybeNullSizeIs: 0x20 } as const;
const CONSTANT_IID = 0x01;
const UNIQUE_WIRE_TYPE = 0x80;
const PIPE_BLOCK_COPY = 0x40;
const NO_DEFAULT_ARM = 0xffffffff;
const EMPTY_DEFAULT_ARM = 0;

/** MinGW's `ndr64types.h` lacks it. */
const SYSTEM_HANDLE_FORMAT =
  'struct /* _NDR64_SYSTEM_HANDLE_FORMAT */ { NDR64_FORMAT_CHAR FormatCode; NDR64_UINT8 HandleType; NDR64_UINT32 DesiredAccess; }';

export class TypeWriter {
  readonly fragments = new Fragments();
  readonly shapes: Shapes;
  /** In an `[out]` parameter of a COM method, where the old target of a unique pointer is freed. */
  objectOut = false;
  /** By the variant of the description: a shift, or for a translated type whether it is `objectOut`. */
  private readonly known = new Map<WireType, Map<number, Fragment>>();
  private fresh: [Map<number, Fragment>, number][] = [];

  /** `vista`: the stubs are for Windows Vista or later, which checks more. */
  constructor(
    private readonly tables: Tables,
    private readonly vista: boolean,
    zeroPadding: boolean,
  ) {
    this.shapes = new Shapes(vista && zeroPadding);
  }

  /** If `work` throws, forgets what it described, since some of that leads to fragments that have no body. */
  atomically<T>(work: () => T): T {
    this.fresh = [];
    try {
      return work();
    } catch (thrown) {
      for (const [variants, variant] of this.fresh) variants.delete(variant);
      throw thrown;
    }
  }

  /** How many types the work in hand has been the first to describe. */
  get freshCount(): number {
    return this.fresh.length;
  }

  /** `shift`: see `correlationFormat`. */
  describe(type: WireType, shift = 0): Fragment {
    const { fragments } = this;
    switch (type.kind) {
      case 'scalar': {
        if (!type.range) return fragments.share(fc(scalarFc(type)));
        // midl.exe names the signed type. That compares rightly only while the bounds fit it.
        const needsSign = type.unsigned && type.range.high >= 1n << BigInt(type.size * 8 - 1);
        const isChar = type.scalar === 'char' && type.unsigned && !needsSign;
        return fragments.share(rangeFormat(isChar ? 'CHAR' : integerFc({ ...type, unsigned: needsSign }), type.range));
      }
      case 'pointer':
      case 'interface':
        return fragments.share(this.pointer(type, shift));
      case 'string':
        return fragments.share(stringFormat(this, type, shift));
      case 'array':
        return this.once(type, shift, () => arrayFormat(this, type, shift));
      case 'struct':
        return this.once(type, 0, () => structFormat(this, type));
      case 'union':
        return this.once(type, type.selector ? shift : 0, () => this.union(type, shift));
      case 'translated':
        return Object.assign(
          this.once(type, Number(this.objectOut), () => this.translated(type)),
          { userMarshal: type },
        );
      case 'systemHandle': {
        const fields = [fc('SYSTEM_HANDLE'), u8(type.resource), u32(type.access >>> 0)];
        return fragments.share(group(fields, 'HANDLE', SYSTEM_HANDLE_FORMAT));
      }
      case 'pipe':
        return fragments.share(this.pipe(type));
      case 'contextHandle':
      case 'binding':
        return unrecorded('such a pointer to a handle');
    }
  }

  correlation(correlation: Correlation, shift: number): Fragment {
    return this.fragments.share(correlationFormat(correlation, shift));
  }

  /** `parameter` is given for a parameter's own pointer. */
  pointer(type: WirePointer | WireInterface, shift: number, parameter?: { readonly onStack: boolean }): Group {
    if (type.kind === 'interface') return struct('POINTER_FORMAT', [fc('IP'), u8(0), u16(0), this.iid(type, shift)]);
    const { pointer, target } = type;
    if (type.allNodes || type.dontFree) unrecorded('[allocate]');
    let flags = parameter?.onStack ? POINTER_FLAGS.allocedOnStack : 0;
    if (target.kind === 'scalar' && !target.range) flags |= POINTER_FLAGS.simplePointer;
    if (isPointer(target)) flags |= POINTER_FLAGS.pointerDeref;
    const sized = (target.kind === 'array' || target.kind === 'string') && target.conformance;
    if (sized && this.vista && pointer !== 'ref' && !type.anySizeIfNull) flags |= POINTER_FLAGS.maybeNullSizeIs;
    const unique = this.objectOut && !parameter ? 'OP' : 'UP';
    const code = pointer === 'ref' ? 'RP' : pointer === 'full' ? 'FP' : unique;
    return struct('POINTER_FORMAT', [fc(code), u8(flags), u16(0), this.describe(target, shift)]);
  }

  /** The fragment exists before its body does, so that a recursive type can refer to it. */
  private once(type: WireType, variant: number, body: () => Group): Fragment {
    const variants = this.known.get(type) ?? new Map<number, Fragment>();
    this.known.set(type, variants);
    const known = variants.get(variant);
    if (known) return known;
    const fragment = this.fragments.reserve();
    variants.set(variant, fragment);
    this.fresh.push([variants, variant]);
    fragment.body = body();
    return fragment;
  }

  private iid({ iid }: WireInterface, shift: number): Fragment {
    if (typeof iid !== 'string')
      return this.fragments.share(struct('IID_FORMAT', [fc('IP'), u8(0), u16(0), this.correlation(iid, shift)]));
    const digits = iid.replaceAll('-', '');
    const part = (from: number, count: number): number => Number.parseInt(digits.slice(from, from + count), 16);
    const last = Array.from({ length: 8 }, (_, index) => u8(part(16 + 2 * index, 2)));
    const guid = group([u32(part(0, 8)), u16(part(8, 4)), u16(part(12, 4)), group(last)]);
    return this.fragments.share(struct('CONSTANT_IID_FORMAT', [fc('IP'), u8(CONSTANT_IID), u16(0), guid], iid));
  }

  private union(type: WireUnion, shift: number): Group {
    const { arms, selector, discriminant, armsOffset, size } = type;
    if (arms.fallback?.type) unrecorded('a default arm that is not empty');
    const common = [u8(this.shapes.wireAlign(type) - 1), u8(0), fc(integerFc(discriminant))];
    const header = selector
      ? struct('NON_ENCAPSULATED_UNION', [
          fc('NON_ENCAPSULATED_UNION'),
          ...common,
          u32(size),
          this.correlation(selector, shift),
          u32(0),
        ])
      : struct('ENCAPSULATED_UNION', [fc('ENCAPSULATED_UNION'), ...common, u32(armsOffset), u32(size), u32(0)]);
    const align = this.shapes.mostAligned(armTypes(arms));
    const table = struct('UNION_ARM_SELECTOR', [u8(0), u8(align - 1), u16(0), u32(arms.cases.length)]);
    const cases = arms.cases.map(({ label, type: arm }) =>
      struct('UNION_ARM', [
        i64(discriminant.unsigned ? label >>> 0 : label),
        arm ? this.describe(arm) : bare(0),
        u32(0),
      ]),
    );
    return group([header, table, ...cases, u32(arms.fallback ? EMPTY_DEFAULT_ARM : NO_DEFAULT_ARM)], arms.name);
  }

  private translated(type: WireTranslated): Group {
    const { how, wire, presented, name } = type;
    if (how !== 'userMarshal') unrecorded(how === 'transmitAs' ? '[transmit_as]' : '[represent_as]');
    if (wire.kind !== 'pointer' || wire.pointer !== 'unique') unrecorded('a wire type that is no [unique] pointer');
    if (!presented) unrecorded('[user_marshal] with a type that the IDL does not declare');
    const index = this.tables.userMarshals.indexOf(type);
    const alignments = [u16(this.shapes.wireAlign(wire) - 1), u16(type.align)];
    const fields = [fc('USER_MARSHAL'), u8(UNIQUE_WIRE_TYPE), u16(index), ...alignments, u32(type.size), u32(0)];
    return struct('USER_MARSHAL_FORMAT', [...fields, this.describe(wire)], name);
  }

  private pipe({ element, name }: WirePipe): Group {
    if (this.shapes.formOf(element) !== Form.Block) unrecorded('a pipe of elements with padding');
    const head = [fc('PIPE'), u8(PIPE_BLOCK_COPY), u8(this.shapes.wireAlign(element) - 1), u8(0)];
    return struct('PIPE_FORMAT', [...head, this.describe(element), u32(element.size), u32(element.size)], name);
  }
}
