/** The Windows Runtime's types, the same whether they come from either syntax or from metadata. */
import type { Pos } from '../../source/positions';
import type { CustomAttribute } from '../../winmd/metadata';

export const FOUNDATION = 'Windows.Foundation';
export const COLLECTIONS = `${FOUNDATION}.Collections`;
export const METADATA = `${FOUNDATION}.Metadata`;
export const HRESULT = `${FOUNDATION}.HResult`;
export const EVENT_TOKEN = `${FOUNDATION}.EventRegistrationToken`;

/** The code of each in the signature of an instance. */
export const FUNDAMENTALS = {
  Boolean: 'b1',
  Char: 'c2',
  UInt8: 'u1',
  Int16: 'i2',
  UInt16: 'u2',
  Int32: 'i4',
  UInt32: 'u4',
  Int64: 'i8',
  UInt64: 'u8',
  Single: 'f4',
  Double: 'f8',
  String: 'string',
  Guid: 'g16',
  Object: 'cinterface(IInspectable)',
} as const;

export type FundamentalName = keyof typeof FUNDAMENTALS;

/** A declared type, or an instance of a generic one. `Model.find` gives its definition. */
export interface NamedType {
  readonly kind: 'named';
  readonly name: string;
  readonly args: readonly Type[];
  readonly isValueType: boolean;
  /** Where it is defined; missing for a type of the input. */
  readonly assembly: string | undefined;
}

export type Type =
  | NamedType
  /** `Type` stands only in an attribute, for the name of a type. */
  | { readonly kind: 'fundamental'; readonly name: FundamentalName | 'Type' }
  | { readonly kind: 'parameter'; readonly name: string; readonly index: number }
  /** Stands for a type that has been reported. */
  | { readonly kind: 'invalid'; readonly name: string };

export const MINOR_BITS = 16;

/** When something came to be: a version of a contract, or else of a platform. */
export interface Version {
  readonly contract: string | undefined;
  /** For `2.1`, the major version is in the high 16 bits. */
  readonly number: number;
  readonly platform: number | undefined;
}

export interface Annotated {
  /** `NO_POS` in what comes from metadata. */
  readonly pos: Pos;
  readonly versions: readonly Version[];
  /** Those that no other field stands for. */
  readonly attributes: readonly CustomAttribute[];
}

export interface Member extends Annotated {
  readonly name: string;
}

export interface Parameter extends Member {
  /** For an array, of its elements. */
  readonly type: Type;
  readonly isArray: boolean;
  /** `const` is a pointer to an input, and `fill` an array that the caller allocates and the callee writes. */
  readonly mode: 'in' | 'const' | 'out' | 'fill';
  /** What the older syntax called an array's length. */
  readonly lengthName?: string | undefined;
}

export type Role = 'get' | 'put' | 'add' | 'remove';

export interface Method extends Member {
  /** The name in metadata, which overloads share. That of an accessor starts with its role: `get_Size`. */
  readonly name: string;
  readonly role: Role | undefined;
  /** Its name in the vtable, if it is an overload. */
  readonly overload: string | undefined;
  readonly params: readonly Parameter[];
  readonly result: Parameter | undefined;
}

/** A field, a property or an event. */
export interface TypedMember extends Member {
  readonly type: Type;
  /** Only a property can be one. */
  readonly isArray: boolean;
}

export interface Enumerator extends Member {
  readonly value: number;
}

interface Defined extends Member {
  /** In full. That of a generic type ends in a backtick and the number of its parameters. */
  readonly name: string;
  readonly assembly: string | undefined;
  /** It is declared, but nothing defines it. */
  readonly isForward?: boolean;
}

export interface EnumDefinition extends Defined {
  readonly kind: 'enum';
  readonly isFlags: boolean;
  readonly members: readonly Enumerator[];
}

export interface StructDefinition extends Defined {
  readonly kind: 'struct';
  readonly fields: readonly TypedMember[];
}

export interface AttributeDefinition extends Defined {
  readonly kind: 'attribute';
  readonly fields: readonly TypedMember[];
  readonly constructors: readonly (readonly Parameter[])[];
}

/** Its one version is its latest. */
export interface ContractDefinition extends Defined {
  readonly kind: 'contract';
}

/** What stands for a `Guid` by value in the text from which an IID is made. */
export interface GuidTag {
  readonly text: string;
  /** The name of the file, which is part of it. */
  readonly file: string;
  /** The import that brings `GUID`, if one does. It is taken to import what it does in today's SDK. */
  readonly through: string | undefined;
}

/** A delegate has one method, `Invoke`. */
export interface InterfaceDefinition extends Defined {
  readonly kind: 'interface' | 'delegate';
  readonly guid: string;
  /** Why midl.exe might make another, where no `uuid` gives it. */
  readonly guidDoubt?: string | undefined;
  readonly guidTag?: GuidTag | undefined;
  readonly genericParams: readonly string[];
  readonly requires: readonly NamedType[];
  /** Those of `requires` that the source names. */
  readonly namedRequires?: readonly NamedType[];
  readonly exclusiveTo: string | undefined;
  /** In the order of the vtable. */
  readonly methods: readonly Method[];
  readonly properties: readonly TypedMember[];
  readonly events: readonly TypedMember[];
  /** It holds members that were written in a class. */
  readonly isSynthesized?: boolean;
}

export interface Implementation extends Annotated {
  readonly type: NamedType;
  readonly isDefault: boolean;
  readonly isProtected: boolean;
  readonly isOverridable: boolean;
  /** The source does not list it, but another interface requires it. */
  readonly isImplied?: boolean;
}

/** An interface of a class's activation factory. */
export interface Factory {
  readonly kind: 'activatable' | 'composable' | 'static';
  /** Missing for the constructor without parameters, which `IActivationFactory` provides. */
  readonly type: NamedType | undefined;
  readonly isProtected: boolean;
  readonly version: Version;
  readonly pos: Pos;
}

export interface ClassDefinition extends Defined {
  readonly kind: 'class';
  readonly isSealed: boolean;
  readonly base: NamedType | undefined;
  /** With those that they require. */
  readonly interfaces: readonly Implementation[];
  readonly factories: readonly Factory[];
}

export type Definition =
  EnumDefinition | StructDefinition | AttributeDefinition | ContractDefinition | InterfaceDefinition | ClassDefinition;

export type DefinitionKind = Definition['kind'];

export const KIND_NAMES: Readonly<Record<DefinitionKind, string>> = {
  enum: 'an enum',
  struct: 'a struct',
  attribute: 'an attribute',
  contract: 'an API contract',
  interface: 'an interface',
  delegate: 'a delegate',
  class: 'a class',
};

export function isValueKind(kind: DefinitionKind): boolean {
  return kind === 'enum' || kind === 'struct' || kind === 'contract';
}

export function hasMethods(definition: Definition | undefined): definition is InterfaceDefinition {
  return definition?.kind === 'interface' || definition?.kind === 'delegate';
}

export function fundamental(name: FundamentalName | 'Type'): Type {
  return { kind: 'fundamental', name };
}

export function typeOf({ name, kind, assembly }: Pick<Definition, 'name' | 'kind' | 'assembly'>): NamedType {
  return { kind: 'named', name, args: [], isValueType: isValueKind(kind), assembly };
}

/** Whether the ABI passes it as a pointer to an object. */
export function isObject(type: Type): boolean {
  return type.kind === 'named' ? !type.isValueType : type.kind === 'fundamental' && type.name === 'Object';
}

export function namespaceOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf('.')));
}

export function withoutArity(name: string): string {
  const tick = name.indexOf('`');
  return tick < 0 ? name : name.slice(0, tick);
}

export function arityOf(name: string): number {
  return Number(name.split('`')[1] ?? 0);
}

export function isIdentifier(text: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(text) || /^[\p{L}_$][\p{L}\p{M}\p{N}_$]*$/u.test(text);
}

/** Without its namespace and arity. */
export function shortName(name: string): string {
  return withoutArity(name.slice(name.lastIndexOf('.') + 1));
}

export function abiName(method: Method): string {
  return method.overload ?? method.name;
}

/** The name of the method, or of the property or event whose accessor it is. */
export function memberName({ name, role }: Method): string {
  return role ? name.slice(role.length + 1) : name;
}

/** How many methods a vtable has from `IInspectable` or, for a delegate, from `IUnknown`. */
export function firstSlot({ kind }: InterfaceDefinition): number {
  return kind === 'delegate' ? 3 : 6;
}

/** As MIDL 3 writes it. Two types are the same if their texts are. */
export function typeText(type: Type, spell: (name: string) => string = withoutArity): string {
  if (type.kind !== 'named') return type.name;
  const args = type.args.map((arg) => typeText(arg, spell)).join(', ');
  // midl.exe reads `>>` as a shift.
  return args === '' ? spell(type.name) : `${spell(type.name)}<${args}${args.endsWith('>') ? ' ' : ''}>`;
}

export function substitute<T extends Type>(type: T, args: readonly Type[]): T | Type {
  if (type.kind === 'parameter') return args[type.index] ?? type;
  if (type.kind !== 'named' || type.args.length === 0) return type;
  return { ...type, args: type.args.map((arg) => substitute(arg, args)) };
}

/** The method as an instance with the type arguments `args` has it. */
export function instantiate(method: Method, args: readonly Type[]): Method {
  if (args.length === 0) return method;
  const bound = (param: Parameter): Parameter => ({ ...param, type: substitute(param.type, args) });
  return { ...method, params: method.params.map(bound), result: method.result && bound(method.result) };
}

/** The parameters, and then the result. */
export function allParameters({ params, result }: Method): readonly Parameter[] {
  return result ? [...params, result] : params;
}

export function versionText(number: number): string {
  return `${number >>> MINOR_BITS}.${number % (1 << MINOR_BITS)}`;
}

export function sameVersion(a: Version | undefined, b: Version | undefined): boolean {
  return a?.contract === b?.contract && a?.number === b?.number && a?.platform === b?.platform;
}
