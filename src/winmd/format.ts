/** The numbers and the table layouts of ECMA-335, partition II, chapters 22 to 25. */

export const enum Table {
  Module = 0x00,
  TypeRef = 0x01,
  TypeDef = 0x02,
  Field = 0x04,
  MethodDef = 0x06,
  Param = 0x08,
  InterfaceImpl = 0x09,
  MemberRef = 0x0a,
  Constant = 0x0b,
  CustomAttribute = 0x0c,
  FieldMarshal = 0x0d,
  DeclSecurity = 0x0e,
  ClassLayout = 0x0f,
  FieldLayout = 0x10,
  StandAloneSig = 0x11,
  EventMap = 0x12,
  Event = 0x14,
  PropertyMap = 0x15,
  Property = 0x17,
  MethodSemantics = 0x18,
  MethodImpl = 0x19,
  ModuleRef = 0x1a,
  TypeSpec = 0x1b,
  ImplMap = 0x1c,
  FieldRva = 0x1d,
  Assembly = 0x20,
  AssemblyProcessor = 0x21,
  AssemblyOs = 0x22,
  AssemblyRef = 0x23,
  AssemblyRefProcessor = 0x24,
  AssemblyRefOs = 0x25,
  File = 0x26,
  ExportedType = 0x27,
  ManifestResource = 0x28,
  NestedClass = 0x29,
  GenericParam = 0x2a,
  MethodSpec = 0x2b,
  GenericParamConstraint = 0x2c,
  /** A tag of a coded index that stands for no table. */
  Unused = 0x3f,
}

export const TABLE_SLOTS = 64;

/** An index into one of several tables, whose low bits say which. */
export type CodedIndex = readonly Table[];

export const TypeDefOrRef: CodedIndex = [Table.TypeDef, Table.TypeRef, Table.TypeSpec];
export const HasConstant: CodedIndex = [Table.Field, Table.Param, Table.Property];
export const HasCustomAttribute: CodedIndex = [
  Table.MethodDef,
  Table.Field,
  Table.TypeRef,
  Table.TypeDef,
  Table.Param,
  Table.InterfaceImpl,
  Table.MemberRef,
  Table.Module,
  Table.DeclSecurity,
  Table.Property,
  Table.Event,
  Table.StandAloneSig,
  Table.ModuleRef,
  Table.TypeSpec,
  Table.Assembly,
  Table.AssemblyRef,
  Table.File,
  Table.ExportedType,
  Table.ManifestResource,
  Table.GenericParam,
  Table.GenericParamConstraint,
  Table.MethodSpec,
];
export const MemberRefParent: CodedIndex = [
  Table.TypeDef,
  Table.TypeRef,
  Table.ModuleRef,
  Table.MethodDef,
  Table.TypeSpec,
];
export const HasSemantics: CodedIndex = [Table.Event, Table.Property];
export const MethodDefOrRef: CodedIndex = [Table.MethodDef, Table.MemberRef];
export const CustomAttributeType: CodedIndex = [
  Table.Unused,
  Table.Unused,
  Table.MethodDef,
  Table.MemberRef,
  Table.Unused,
];
export const ResolutionScope: CodedIndex = [Table.Module, Table.ModuleRef, Table.AssemblyRef, Table.TypeRef];
export const TypeOrMethodDef: CodedIndex = [Table.TypeDef, Table.MethodDef];
const HasFieldMarshal: CodedIndex = [Table.Field, Table.Param];
const HasDeclSecurity: CodedIndex = [Table.TypeDef, Table.MethodDef, Table.Assembly];
const MemberForwarded: CodedIndex = [Table.Field, Table.MethodDef];
const Implementation: CodedIndex = [Table.File, Table.AssemblyRef, Table.ExportedType];

export function tagBits(index: CodedIndex): number {
  return 32 - Math.clz32(index.length - 1);
}

export function encodeIndex(index: CodedIndex, table: Table, row: number): number {
  return (row << tagBits(index)) | index.indexOf(table);
}

type Column = 'u16' | 'u32' | 'string' | 'guid' | 'blob' | Table | CodedIndex;

/** The columns by which an assembly names itself, and others refer to it. */
const ASSEMBLY_IDENTITY = {
  major: 'u16',
  minor: 'u16',
  build: 'u16',
  revision: 'u16',
  flags: 'u32',
  publicKey: 'blob',
  name: 'string',
  culture: 'string',
} as const;

/** The columns of each table, in order, under the names that chapter 22 gives them. */
export const COLUMNS = {
  [Table.Module]: { generation: 'u16', name: 'string', mvid: 'guid', encId: 'guid', encBaseId: 'guid' },
  [Table.TypeRef]: { scope: ResolutionScope, name: 'string', namespace: 'string' },
  [Table.TypeDef]: {
    flags: 'u32',
    name: 'string',
    namespace: 'string',
    extends: TypeDefOrRef,
    fieldList: Table.Field,
    methodList: Table.MethodDef,
  },
  [Table.Field]: { flags: 'u16', name: 'string', signature: 'blob' },
  [Table.MethodDef]: {
    rva: 'u32',
    implFlags: 'u16',
    flags: 'u16',
    name: 'string',
    signature: 'blob',
    paramList: Table.Param,
  },
  [Table.Param]: { flags: 'u16', sequence: 'u16', name: 'string' },
  [Table.InterfaceImpl]: { class: Table.TypeDef, interface: TypeDefOrRef },
  [Table.MemberRef]: { class: MemberRefParent, name: 'string', signature: 'blob' },
  [Table.Constant]: { type: 'u16', parent: HasConstant, value: 'blob' },
  [Table.CustomAttribute]: { parent: HasCustomAttribute, type: CustomAttributeType, value: 'blob' },
  [Table.FieldMarshal]: { parent: HasFieldMarshal, nativeType: 'blob' },
  [Table.DeclSecurity]: { action: 'u16', parent: HasDeclSecurity, permissionSet: 'blob' },
  [Table.ClassLayout]: { packingSize: 'u16', classSize: 'u32', parent: Table.TypeDef },
  [Table.FieldLayout]: { offset: 'u32', field: Table.Field },
  [Table.StandAloneSig]: { signature: 'blob' },
  [Table.EventMap]: { parent: Table.TypeDef, list: Table.Event },
  [Table.Event]: { flags: 'u16', name: 'string', type: TypeDefOrRef },
  [Table.PropertyMap]: { parent: Table.TypeDef, list: Table.Property },
  [Table.Property]: { flags: 'u16', name: 'string', type: 'blob' },
  [Table.MethodSemantics]: { semantics: 'u16', method: Table.MethodDef, association: HasSemantics },
  [Table.MethodImpl]: { class: Table.TypeDef, body: MethodDefOrRef, declaration: MethodDefOrRef },
  [Table.ModuleRef]: { name: 'string' },
  [Table.TypeSpec]: { signature: 'blob' },
  [Table.ImplMap]: { flags: 'u16', member: MemberForwarded, name: 'string', scope: Table.ModuleRef },
  [Table.FieldRva]: { rva: 'u32', field: Table.Field },
  [Table.Assembly]: {
    hashAlgorithm: 'u32',
    ...ASSEMBLY_IDENTITY,
  },
  [Table.AssemblyProcessor]: { processor: 'u32' },
  [Table.AssemblyOs]: { platform: 'u32', major: 'u32', minor: 'u32' },
  [Table.AssemblyRef]: {
    ...ASSEMBLY_IDENTITY,
    hash: 'blob',
  },
  [Table.AssemblyRefProcessor]: { processor: 'u32', assembly: Table.AssemblyRef },
  [Table.AssemblyRefOs]: { platform: 'u32', major: 'u32', minor: 'u32', assembly: Table.AssemblyRef },
  [Table.File]: { flags: 'u32', name: 'string', hash: 'blob' },
  [Table.ExportedType]: {
    flags: 'u32',
    id: 'u32',
    name: 'string',
    namespace: 'string',
    implementation: Implementation,
  },
  [Table.ManifestResource]: { offset: 'u32', flags: 'u32', name: 'string', implementation: Implementation },
  [Table.NestedClass]: { nested: Table.TypeDef, enclosing: Table.TypeDef },
  [Table.GenericParam]: { number: 'u16', flags: 'u16', owner: TypeOrMethodDef, name: 'string' },
  [Table.MethodSpec]: { method: MethodDefOrRef, instantiation: 'blob' },
  [Table.GenericParamConstraint]: { owner: Table.GenericParam, constraint: TypeDefOrRef },
} as const satisfies Partial<Record<Table, Record<string, Column>>>;

export type KnownTable = keyof typeof COLUMNS;
export type ColumnOf<T extends KnownTable> = keyof (typeof COLUMNS)[T] & string;
export type Row<T extends KnownTable> = Record<ColumnOf<T>, number>;

/** The tables that readers search by one column, which must be sorted by it. */
export const SORT_KEYS: Readonly<Partial<Record<Table, string>>> = {
  [Table.InterfaceImpl]: 'class',
  [Table.Constant]: 'parent',
  [Table.CustomAttribute]: 'parent',
  [Table.MethodSemantics]: 'association',
  [Table.MethodImpl]: 'class',
  [Table.GenericParam]: 'owner',
};

/** Bits that say which heaps need indexes of four bytes. */
export const WIDE_HEAP = { string: 0x1, guid: 0x2, blob: 0x4 } as const;

export function columnWidth(column: Column, rowCounts: readonly number[], wideHeaps: number): 2 | 4 {
  if (column === 'u16' || column === 'u32') return column === 'u16' ? 2 : 4;
  if (typeof column === 'string') return wideHeaps & WIDE_HEAP[column] ? 4 : 2;
  if (typeof column === 'number') return rowCounts[column] > 0xffff ? 4 : 2;
  return column.some((table) => rowCounts[table] >= 1 << (16 - tagBits(column))) ? 4 : 2;
}

/** The element types that are no primitives (II.23.1.16). */
export const enum Element {
  Pointer = 0x0f,
  ByRef = 0x10,
  ValueType = 0x11,
  Class = 0x12,
  Parameter = 0x13,
  Instance = 0x15,
  Array = 0x1d,
  RequiredModifier = 0x1f,
  OptionalModifier = 0x20,
  // In the value of a custom attribute.
  SystemType = 0x50,
  NamedField = 0x53,
  NamedProperty = 0x54,
  Enum = 0x55,
}

/** The first byte of a signature. */
export const enum SignatureKind {
  Method = 0x00,
  Field = 0x06,
  Property = 0x08,
  Generic = 0x10,
  HasThis = 0x20,
}

export const enum Semantics {
  Setter = 0x01,
  Getter = 0x02,
  AddOn = 0x08,
  RemoveOn = 0x10,
}

export const ATTRIBUTE_PROLOG = 0x0001;
export const NULL_STRING = 0xff;
/** "BSJB" */
export const METADATA_SIGNATURE = 0x424a5342;
export const SYSTEM_TYPE = 'System.Type';
export const GUID_SIZE = 16;
