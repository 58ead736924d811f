/** A metadata file as one plain value: the part of ECMA-335, partition II, that the Windows Runtime uses. */

export const enum TypeFlag {
  Public = 0x1,
  Sequential = 0x8,
  Interface = 0x20,
  Abstract = 0x80,
  Sealed = 0x100,
  WindowsRuntime = 0x4000,
}

export const enum FieldFlag {
  Private = 0x1,
  Public = 0x6,
  Static = 0x10,
  Literal = 0x40,
  SpecialName = 0x200,
  RuntimeSpecialName = 0x400,
  HasDefault = 0x8000,
}

export const enum MethodFlag {
  Private = 0x1,
  Family = 0x4,
  Public = 0x6,
  Static = 0x10,
  Final = 0x20,
  Virtual = 0x40,
  HideBySig = 0x80,
  NewSlot = 0x100,
  Abstract = 0x400,
  SpecialName = 0x800,
  RuntimeSpecialName = 0x1000,
}

export const enum MethodImplFlag {
  None = 0,
  Runtime = 0x3,
}

export const enum ParamFlag {
  None = 0,
  In = 0x1,
  Out = 0x2,
  Optional = 0x10,
}

/** The element type of each primitive (II.23.1.16), under its name in the Windows Runtime. */
export const PRIMITIVES = {
  Void: 0x01,
  Boolean: 0x02,
  Char: 0x03,
  Int8: 0x04,
  UInt8: 0x05,
  Int16: 0x06,
  UInt16: 0x07,
  Int32: 0x08,
  UInt32: 0x09,
  Int64: 0x0a,
  UInt64: 0x0b,
  Single: 0x0c,
  Double: 0x0d,
  String: 0x0e,
  IntPtr: 0x18,
  UIntPtr: 0x19,
  Object: 0x1c,
} as const;

export type PrimitiveName = keyof typeof PRIMITIVES;

export interface TypeName {
  readonly kind: 'named';
  /** With its namespace. That of a generic type ends in a backtick and the number of its parameters. */
  readonly name: string;
  readonly isValueType: boolean;
  /** Missing for a type of the same file. */
  readonly assembly: string | undefined;
}

export type TypeSignature =
  | TypeName
  | { readonly kind: 'primitive'; readonly name: PrimitiveName }
  | { readonly kind: 'instance'; readonly generic: TypeName; readonly args: readonly TypeSignature[] }
  | { readonly kind: 'parameter'; readonly index: number }
  | { readonly kind: 'array' | 'byref' | 'pointer'; readonly target: TypeSignature }
  | {
      readonly kind: 'modified';
      readonly modifier: TypeName;
      readonly isRequired: boolean;
      readonly target: TypeSignature;
    };

/** A 64-bit integer is a `bigint`, an enumerator a signed number, and a `System.Type` the type's name. */
export type Constant = number | bigint | boolean | string | null;

export interface Argument {
  readonly type: TypeSignature;
  readonly value: Constant;
}

export interface CustomAttribute {
  readonly type: TypeName;
  /** Their types choose the constructor. */
  readonly args: readonly Argument[];
  /** Values for its fields. */
  readonly named: readonly (Argument & { readonly name: string })[];
}

interface Member {
  readonly name: string;
  readonly attributes: readonly CustomAttribute[];
}

export interface Field extends Member {
  readonly flags: number;
  readonly type: TypeSignature;
  readonly constant: Argument | undefined;
}

/** Also a method's result. One without a name, flags or attributes has no row. */
export interface Param extends Member {
  readonly flags: number;
  readonly type: TypeSignature;
}

export interface MethodReference {
  readonly owner: TypeSignature;
  readonly name: string;
  readonly returns: TypeSignature;
  readonly params: readonly TypeSignature[];
}

export interface Method extends Member {
  readonly flags: number;
  readonly implFlags: number;
  readonly result: Param;
  readonly params: readonly Param[];
  /** The method of an interface that it implements. */
  readonly overrides: MethodReference | undefined;
}

/** Accessors are indexes into the methods of the type. */
export interface Property extends Member {
  readonly type: TypeSignature;
  readonly isStatic: boolean;
  readonly getter: number | undefined;
  readonly setter: number | undefined;
}

export interface Event extends Member {
  readonly type: TypeSignature;
  readonly adder: number | undefined;
  readonly remover: number | undefined;
}

export interface Implementation {
  readonly type: TypeSignature;
  readonly attributes: readonly CustomAttribute[];
}

export interface TypeDefinition extends Member {
  readonly flags: number;
  readonly base: TypeSignature | undefined;
  readonly genericParams: readonly string[];
  readonly interfaces: readonly Implementation[];
  readonly fields: readonly Field[];
  readonly methods: readonly Method[];
  readonly properties: readonly Property[];
  readonly events: readonly Event[];
}

export interface Metadata {
  readonly assembly: string;
  readonly types: readonly TypeDefinition[];
}

/** Where the types of the namespace `System` are said to be. They are markers, and never loaded. */
export const CORE_ASSEMBLY = 'mscorlib';

/** A file that breaks the format, or one of the reader's limits. */
export class MetadataError extends Error {}
