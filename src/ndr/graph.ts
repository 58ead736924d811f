/**
 * What goes on the wire, and where it lies in memory. The graph knows no transfer syntax: an encoder turns it into
 * format strings. It has cycles, all through `WirePointer.target`.
 */
import type { PointerKind, Range, Serialization } from '../model/forms';
import type { Pos } from '../source/positions';
import type { BinaryOperator, Type } from '../syntax/tree';

export type { PointerKind, Range, Serialization };

interface Node {
  /** In memory. For a conformant type, that of its fixed part. */
  readonly size: number;
  readonly align: number;
}

/** A node that may turn out too big to describe, and so has a name and a place for the error. */
interface Placed extends Node {
  readonly name: string;
  readonly pos: Pos;
}

/** `int3264` has 8 bytes in memory and 4 on the wire. `ignored` is an `[ignore]` pointer. */
export type ScalarName =
  | 'byte'
  | 'char'
  | 'small'
  | 'wchar'
  | 'short'
  | 'long'
  | 'hyper'
  | 'float'
  | 'double'
  | 'enum16'
  | 'enum32'
  | 'int3264'
  | 'status'
  | 'ignored';

export interface WireScalar extends Node {
  readonly kind: 'scalar';
  readonly scalar: ScalarName;
  readonly unsigned: boolean;
  readonly range: Range | undefined;
}

/** A sized pointer is one whose target is an array. */
export interface WirePointer extends Node {
  readonly kind: 'pointer';
  readonly pointer: PointerKind;
  readonly allNodes: boolean;
  readonly dontFree: boolean;
  /** `disable_consistency_check`: it may be null though its size is not 0. */
  readonly anySizeIfNull: boolean;
  target: WireType;
}

export interface WireInterface extends Node {
  readonly kind: 'interface';
  readonly iid: string | Correlation;
}

export interface WireArray extends Placed {
  readonly kind: 'array';
  readonly element: WireType;
  /** Missing where there is a `conformance`. */
  readonly length: number | undefined;
  readonly conformance: Correlation | undefined;
  readonly variance: Correlation | undefined;
  /** Declared as a pointer with `size_is`. */
  readonly sizedPointer: boolean;
}

/** With neither `length` nor `conformance`, its terminator alone gives its size. */
export interface WireString extends Placed {
  readonly kind: 'string';
  readonly wide: boolean;
  readonly length: number | undefined;
  readonly conformance: Correlation | undefined;
  readonly range: Range | undefined;
}

/** A field or a parameter: what an expression can name. */
export interface Variable {
  readonly name: string;
  readonly index: number;
  type: WireType;
  /** From the start of the struct, or of the parameters on the stack. */
  offset: number;
  /** The stack holds its address, although C declares it by value. */
  indirect: boolean;
}

export interface WireStruct extends Placed {
  readonly kind: 'struct';
  readonly members: readonly Variable[];
  /** The conformant array that ends it, however deep in its last member. */
  readonly tail: WireArray | WireString | undefined;
}

/** What all uses of one union share. An empty arm has no type. */
export interface Arms extends Placed {
  readonly cases: readonly { readonly label: number; readonly type: WireType | undefined }[];
  readonly fallback: { readonly type: WireType | undefined } | undefined;
  /** `ms_union`: every arm is aligned on the wire as the most aligned one. */
  readonly alignedAsOne: boolean;
}

export interface WireUnion extends Node {
  readonly kind: 'union';
  readonly arms: Arms;
  /** Missing for an encapsulated union, which holds its discriminant before `armsOffset`. */
  readonly selector: Correlation | undefined;
  readonly armsOffset: number;
  discriminant: WireScalar;
}

/** A type that the application's own routines turn into another for the wire. */
export interface WireTranslated extends Placed {
  readonly kind: 'translated';
  readonly how: 'userMarshal' | 'transmitAs' | 'representAs';
  /** What the routines' names start with. */
  readonly routines: string;
  /** As C names it. */
  readonly presentedName: string;
  /** Missing where only the C compiler knows the type, and so its size. */
  readonly presented: Type | undefined;
  readonly wire: WireType;
}

export interface WireContextHandle extends Node {
  readonly kind: 'contextHandle';
  /** The typedef whose rundown routine it has, if any. */
  readonly typeName: string | undefined;
  readonly serialization: Serialization | undefined;
}

export interface WireSystemHandle extends Node {
  readonly kind: 'systemHandle';
  /** A value of `system_handle_t`. */
  readonly resource: number;
  readonly access: number;
}

export interface WirePipe extends Placed {
  readonly kind: 'pipe';
  readonly element: WireType;
}

/** `handle_t`, which binds a call and is not sent. */
export interface WireBinding extends Node {
  readonly kind: 'binding';
}

export type WireType =
  | WireScalar
  | WirePointer
  | WireInterface
  | WireArray
  | WireString
  | WireStruct
  | WireUnion
  | WireTranslated
  | WireContextHandle
  | WireSystemHandle
  | WirePipe
  | WireBinding;

/** Memory that an expression reads: `offset` bytes into a variable, or into what a pointer points at. */
export type Place = { readonly offset: number; readonly type: WireType } & (
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'deref'; readonly pointer: Expression }
);

export type Expression =
  | Place
  | { readonly kind: 'constant'; readonly value: bigint }
  | { readonly kind: 'address'; readonly operand: Place }
  | { readonly kind: 'cast'; readonly to: WireScalar; readonly operand: Expression }
  | { readonly kind: 'unary'; readonly operator: '+' | '-' | '~' | '!'; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'conditional';
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    };

/** The variables that the attributes of one parameter, field or arm can name. */
export interface Frame {
  readonly kind: 'params' | 'fields';
  /** For the names of generated routines. */
  readonly name: string;
  readonly variables: readonly Variable[];
  /** Of a `Finish_` method: the parameters of its `Begin_`, which stay on a stack of their own. */
  readonly begin: Frame | undefined;
}

/** A size, length, discriminant or IID that depends on other values of the call. */
export interface Correlation {
  readonly role: 'size' | 'length' | 'switch' | 'iid';
  readonly frame: Frame;
  /** The parameter or field that it describes. */
  readonly subject: Variable;
  /** The described thing lies behind a pointer, not within the struct of its variables. */
  readonly behindPointer: boolean;
  value: Expression;
  /** The index of the first element sent. */
  first: Expression | undefined;
  range: Range | undefined;
  /** Its variables are those of `frame.begin`. */
  split: boolean;
}

export function isConformant(type: WireType): boolean {
  if (type.kind === 'struct') return type.tail !== undefined;
  return (type.kind === 'array' || type.kind === 'string') && type.length === undefined;
}

/** What a pointer points at, or else the type itself. */
export function referent(type: WireType): WireType {
  return type.kind === 'pointer' ? type.target : type;
}

export function isInteger(type: WireType): type is WireScalar {
  return type.kind === 'scalar' && type.scalar !== 'float' && type.scalar !== 'double' && type.scalar !== 'ignored';
}

export function armTypes({ cases, fallback }: Arms): WireType[] {
  return [...cases, ...(fallback ? [fallback] : [])].flatMap((arm) => arm.type ?? []);
}

export function scalar(name: ScalarName, size: number, unsigned = false): WireScalar {
  return { kind: 'scalar', scalar: name, size, align: size, unsigned, range: undefined };
}

export function refPointer(target: WireType, size: number): WirePointer {
  return {
    kind: 'pointer',
    pointer: 'ref',
    allNodes: false,
    dontFree: false,
    anySizeIfNull: false,
    target,
    size,
    align: size,
  };
}
