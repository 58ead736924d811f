/** The answers of `Uses`. A form is a finite tree: it stops at a record, whose fields have forms of their own. */
import type { Pos } from '../source/positions';
import type {
  ArrayType,
  Attribute,
  Attributed,
  BaseType,
  EnumDefinition,
  Expr,
  Home,
  TagType,
  Type,
  Typedef,
} from '../syntax/tree';
import type { Siblings } from './correlations';
import type { RecordDefinition, View } from './types';

export type PointerKind = 'ref' | 'unique' | 'full';
export type Serialization = 'serialize' | 'noserialize';

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

/** The arguments of `size_is` and its kin that belong to one level. */
export type Bounds = Readonly<Partial<Record<'size' | 'max' | 'min' | 'length' | 'first' | 'last', Expr>>>;

/** The declaration whose type is being followed. */
export interface Site {
  readonly kind: 'param' | 'result' | 'field' | 'typedef';
  readonly name: string;
  readonly pos: Pos;
  readonly home: Home;
  /** What its attributes can name. */
  readonly siblings: Siblings;
  /** What a pointer is where neither it nor its own interface says. */
  readonly pointerDefault: PointerKind;
}

/** One level of a declarator. `attrs` are those that hold here, from the use, the ACF and the typedefs so far. */
export interface Level extends Attributed {
  readonly site: Site;
  readonly view: View;
  /** The `Has` bits of `attrs`. */
  readonly has: number;
  /** How many pointers and arrays lie above. */
  readonly level: number;
}

/** A typedef that the application's own routines turn into another type for the wire. */
export interface Conversion {
  readonly typedef: Typedef;
  readonly how: 'wire_marshal' | 'transmit_as' | 'user_marshal' | 'represent_as';
  /** What C has in memory. Missing where only the C compiler knows that type. */
  readonly presented: Type | undefined;
  /** The type that the ACF puts in the typedef's place, if it does. */
  readonly local: Type | undefined;
  readonly wire: Form;
}

export interface PointerForm extends Level {
  readonly kind: 'pointer';
  readonly pointer: PointerKind;
  /** It is the parameter itself. */
  readonly isTop: boolean;
  /** Only a `pointer_default`, or the lack of one, gave its kind. */
  readonly isByDefault: boolean;
  readonly allNodes: boolean;
  readonly dontFree: boolean;
  /** It may be null though its size is not 0. */
  readonly anySizeIfNull: boolean;
  readonly target: Form;
}

/** An array, or the several elements that a pointer points at. */
export interface SequenceForm extends Level {
  readonly kind: 'sequence';
  readonly array: ArrayType | undefined;
  readonly isString: boolean;
  readonly bounds: Bounds;
  /** Of the number of elements. */
  readonly range: Range | undefined;
  readonly element: Form;
}

export interface RecordForm extends Level {
  readonly kind: 'record';
  readonly definition: RecordDefinition;
  /** That of its fields. */
  readonly pointerDefault: PointerKind;
  /** `ms_union`: every arm is aligned on the wire as the most aligned one. */
  readonly alignedAsOne: boolean;
  readonly switchIs: Expr | undefined;
  /** A union's own discriminant, or its `switch_type`. */
  readonly switchType: Form | undefined;
}

type Block = NonNullable<View['block']>;

export type Form =
  | PointerForm
  | SequenceForm
  | RecordForm
  | (Level &
      (
        | { readonly kind: 'base'; readonly type: BaseType; readonly range: Range | undefined }
        | {
            readonly kind: 'enum';
            readonly definition: EnumDefinition;
            readonly isWide: boolean;
            readonly range: Range | undefined;
          }
        | { readonly kind: 'converted'; readonly conversion: Conversion }
        /** A pointer to an interface. */
        | { readonly kind: 'interface'; readonly block: Block | undefined; readonly iidIs: Expr | undefined }
        /** An interface without a pointer. */
        | { readonly kind: 'object'; readonly block: Block }
        | {
            readonly kind: 'contextHandle';
            readonly typedef: Typedef | undefined;
            readonly serialization: Serialization | undefined;
          }
        | { readonly kind: 'systemHandle'; readonly attr: Attribute }
        /** It travels as `LPSAFEARRAY`, whatever it holds, so few ask for both. */
        | { readonly kind: 'safearray'; sent(): Form; element(): Form }
        | { readonly kind: 'pipe'; readonly element: Form }
        | { readonly kind: 'incomplete'; readonly type: TagType }
        | { readonly kind: 'ignored' | 'function' }
      ));
