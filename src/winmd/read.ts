/** Bytes to `Metadata`. A type is read when it is asked for, since a compile uses little of what it references. */
import { type ByteReader, damaged } from './bytes';
import {
  CustomAttributeType,
  Element,
  encodeIndex,
  HasConstant,
  HasCustomAttribute,
  HasSemantics,
  MemberRefParent,
  MethodDefOrRef,
  ResolutionScope,
  Semantics,
  SignatureKind,
  Table,
  TypeDefOrRef,
  TypeOrMethodDef,
} from './format';
import type {
  Argument,
  CustomAttribute,
  Event,
  Field,
  Metadata,
  Method,
  MethodReference,
  Param,
  Property,
  TypeDefinition,
  TypeName,
  TypeSignature,
} from './metadata';
import { decodeIndex, type RowReference, TableReader } from './table-reader';
import { primitiveOf, readArguments, readConstant } from './values';

const DEEPEST_SIGNATURE = 64;
/** Rows may share one blob, so a small file can stand for a huge value. Windows' own files stay below 2. */
const MOST_WORK_PER_BYTE = 32;
/** The first row of `TypeDef` holds what belongs to no type. */
const FIRST_TYPE = 2;

type MethodSignature = Pick<MethodReference, 'returns' | 'params'>;

/** Each method throws a `MetadataError` where what it reads is damaged. */
export class MetadataFile {
  readonly assembly: string;
  private readonly tables: TableReader;
  /** The rows of `TypeDef` by namespace, and then by name. Only the namespaces that are asked for get the second step. */
  private readonly namespaces = new Map<string, { rows: number[]; byName?: Map<string, number> }>();
  private readonly constructors = new Map<number, MethodReference>();
  private workLeft: number;

  constructor(bytes: Uint8Array) {
    const tables = new TableReader(bytes);
    this.tables = tables;
    this.workLeft = MOST_WORK_PER_BYTE * bytes.length;
    this.assembly =
      tables.count(Table.Assembly) > 0
        ? tables.string(Table.Assembly, 1, 'name')
        : tables.string(Table.Module, 1, 'name').replace(/\.winmd$/i, '');
    for (let row = FIRST_TYPE; row <= tables.count(Table.TypeDef); row++) {
      const namespace = tables.string(Table.TypeDef, row, 'namespace');
      const known = this.namespaces.get(namespace);
      if (known) known.rows.push(row);
      else this.namespaces.set(namespace, { rows: [row] });
    }
  }

  /** In the order of the file. */
  typeNames(): string[] {
    const count = this.tables.count(Table.TypeDef) + 1 - FIRST_TYPE;
    return Array.from({ length: count }, (_, i) => this.fullName(Table.TypeDef, FIRST_TYPE + i));
  }

  findType(name: string): TypeDefinition | undefined {
    const dot = name.lastIndexOf('.');
    const namespace = this.namespaces.get(name.slice(0, Math.max(dot, 0)));
    if (!namespace) return undefined;
    namespace.byName ??= new Map(namespace.rows.map((row) => [this.tables.string(Table.TypeDef, row, 'name'), row]));
    const row = namespace.byName.get(name.slice(dot + 1));
    return row === undefined ? undefined : this.definition(row);
  }

  readAll(): Metadata {
    return { assembly: this.assembly, types: this.typeNames().map((_, i) => this.definition(FIRST_TYPE + i)) };
  }

  private definition(row: number): TypeDefinition {
    const { tables } = this;
    const base = tables.cell(Table.TypeDef, row, 'extends');
    const methodRows = this.spend(tables.list(Table.TypeDef, row, 'methodList', Table.MethodDef));
    const overrides = new Map<number, MethodReference>();
    for (const it of tables.find(Table.MethodImpl, 'class', row)) {
      const declaration = decodeIndex(MethodDefOrRef, tables.cell(Table.MethodImpl, it, 'declaration'));
      overrides.set(
        decodeIndex(MethodDefOrRef, tables.cell(Table.MethodImpl, it, 'body')).row,
        this.methodReference(declaration),
      );
    }
    const mapped = (map: Table.EventMap | Table.PropertyMap, target: Table): number[] =>
      tables.find(map, 'parent', row).flatMap((it) => this.spend(tables.list(map, it, 'list', target)));
    return {
      name: this.fullName(Table.TypeDef, row),
      flags: tables.cell(Table.TypeDef, row, 'flags'),
      base: decodeIndex(TypeDefOrRef, base).row === 0 ? undefined : this.typeAt(decodeIndex(TypeDefOrRef, base)),
      genericParams: tables
        .find(Table.GenericParam, 'owner', encodeIndex(TypeOrMethodDef, Table.TypeDef, row))
        .map((it) => tables.string(Table.GenericParam, it, 'name')),
      interfaces: tables.find(Table.InterfaceImpl, 'class', row).map((it) => ({
        type: this.typeAt(decodeIndex(TypeDefOrRef, tables.cell(Table.InterfaceImpl, it, 'interface'))),
        attributes: this.attributes(Table.InterfaceImpl, it),
      })),
      fields: this.spend(tables.list(Table.TypeDef, row, 'fieldList', Table.Field)).map((it) => this.field(it)),
      methods: methodRows.map((it) => this.method(it, overrides.get(it))),
      properties: mapped(Table.PropertyMap, Table.Property).map((it) => this.property(it, methodRows)),
      events: mapped(Table.EventMap, Table.Event).map((it) => this.event(it, methodRows)),
      attributes: this.attributes(Table.TypeDef, row),
    };
  }

  /** Counts a list or a blob against the limit. */
  private spend<T extends number[] | ByteReader>(item: T): T {
    this.workLeft -= Array.isArray(item) ? item.length : item.end - item.at;
    if (this.workLeft < 0) damaged(`its types would take more than ${MOST_WORK_PER_BYTE} times its size`);
    return item;
  }

  private field(row: number): Field {
    const { tables } = this;
    const signature = this.spend(tables.blob(Table.Field, row, 'signature'));
    if (signature.u8() !== SignatureKind.Field) damaged('a field has the signature of something else');
    const [constant] = tables.find(Table.Constant, 'parent', encodeIndex(HasConstant, Table.Field, row));
    return {
      name: tables.string(Table.Field, row, 'name'),
      flags: tables.cell(Table.Field, row, 'flags'),
      type: this.type(signature, 0),
      constant: constant === undefined ? undefined : this.constant(constant),
      attributes: this.attributes(Table.Field, row),
    };
  }

  private constant(row: number): Argument {
    const type =
      primitiveOf(this.tables.cell(Table.Constant, row, 'type')) ?? damaged('a constant has an unknown type');
    return { type, value: readConstant(this.spend(this.tables.blob(Table.Constant, row, 'value')), type) };
  }

  private method(row: number, overrides: MethodReference | undefined): Method {
    const { tables } = this;
    const { returns, params } = this.methodSignature(tables.blob(Table.MethodDef, row, 'signature'));
    const all = [returns, ...params].map((type): Param => ({ name: '', flags: 0, type, attributes: [] }));
    for (const it of this.spend(tables.list(Table.MethodDef, row, 'paramList', Table.Param))) {
      const sequence = tables.cell(Table.Param, it, 'sequence');
      all[sequence] = {
        name: tables.string(Table.Param, it, 'name'),
        flags: tables.cell(Table.Param, it, 'flags'),
        type: (all[sequence] ?? damaged('a method names more parameters than it has')).type,
        attributes: this.attributes(Table.Param, it),
      };
    }
    return {
      name: tables.string(Table.MethodDef, row, 'name'),
      flags: tables.cell(Table.MethodDef, row, 'flags'),
      implFlags: tables.cell(Table.MethodDef, row, 'implFlags'),
      result: all[0],
      params: all.slice(1),
      overrides,
      attributes: this.attributes(Table.MethodDef, row),
    };
  }

  private accessor(owner: RowReference, role: Semantics, methodRows: readonly number[]): number | undefined {
    const { tables } = this;
    const found = this.spend(
      tables.find(Table.MethodSemantics, 'association', encodeIndex(HasSemantics, owner.table, owner.row)),
    ).find((it) => tables.cell(Table.MethodSemantics, it, 'semantics') === role);
    if (found === undefined) return undefined;
    const index = tables.cell(Table.MethodSemantics, found, 'method') - methodRows[0];
    return index >= 0 && index < methodRows.length ? index : damaged('an accessor belongs to another type');
  }

  private property(row: number, methodRows: readonly number[]): Property {
    const signature = this.tables.blob(Table.Property, row, 'type');
    const owner = { table: Table.Property, row };
    return {
      name: this.tables.string(Table.Property, row, 'name'),
      isStatic: (signature.bytes[signature.at] & SignatureKind.HasThis) === 0,
      type: this.methodSignature(signature).returns,
      getter: this.accessor(owner, Semantics.Getter, methodRows),
      setter: this.accessor(owner, Semantics.Setter, methodRows),
      attributes: this.attributes(Table.Property, row),
    };
  }

  private event(row: number, methodRows: readonly number[]): Event {
    const owner = { table: Table.Event, row };
    return {
      name: this.tables.string(Table.Event, row, 'name'),
      type: this.typeAt(decodeIndex(TypeDefOrRef, this.tables.cell(Table.Event, row, 'type'))),
      adder: this.accessor(owner, Semantics.AddOn, methodRows),
      remover: this.accessor(owner, Semantics.RemoveOn, methodRows),
      attributes: this.attributes(Table.Event, row),
    };
  }

  private attributes(table: Table, row: number): CustomAttribute[] {
    const { tables, constructors } = this;
    return this.spend(tables.find(Table.CustomAttribute, 'parent', encodeIndex(HasCustomAttribute, table, row))).map(
      (it) => {
        const index = tables.cell(Table.CustomAttribute, it, 'type');
        const method = constructors.get(index) ?? this.methodReference(decodeIndex(CustomAttributeType, index));
        constructors.set(index, method);
        const type = method.owner.kind === 'named' ? method.owner : damaged('an attribute is of a generic type');
        return { type, ...readArguments(this.spend(tables.blob(Table.CustomAttribute, it, 'value')), method.params) };
      },
    );
  }

  private methodReference({ table, row }: RowReference): MethodReference {
    const { tables } = this;
    const source = table === Table.MemberRef ? Table.MemberRef : Table.MethodDef;
    const owner =
      source === Table.MemberRef
        ? decodeIndex(MemberRefParent, tables.cell(source, row, 'class'))
        : { table: Table.TypeDef, row: this.ownerOfMethod(row) };
    const signature = this.methodSignature(tables.blob(source, row, 'signature'));
    return { owner: this.typeAt(owner), name: tables.string(source, row, 'name'), ...signature };
  }

  /** The last type whose methods start at or before `method`. */
  private ownerOfMethod(method: number): number {
    let low = 1;
    for (let high = this.tables.count(Table.TypeDef); low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (this.tables.cell(Table.TypeDef, middle, 'methodList') <= method) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private methodSignature(from: ByteReader): MethodSignature {
    if (this.spend(from).u8() & SignatureKind.Generic)
      damaged('a method is generic, which the Windows Runtime does not allow');
    const count = from.compressed();
    return { returns: this.type(from, 0), params: this.types(from, count, 0) };
  }

  private types(from: ByteReader, count: number, depth: number): TypeSignature[] {
    const types: TypeSignature[] = [];
    while (types.length < count) types.push(this.type(from, depth));
    return types;
  }

  private type(from: ByteReader, depth: number): TypeSignature {
    if (depth > DEEPEST_SIGNATURE) damaged(`a type is nested more than ${DEEPEST_SIGNATURE} deep`);
    const element = from.u8();
    const name = (): TypeName =>
      this.typeName(decodeIndex(TypeDefOrRef, from.compressed()), element === Element.ValueType);
    switch (element) {
      case Element.Class:
      case Element.ValueType:
        return name();
      case Element.Array:
        return { kind: 'array', target: this.type(from, depth + 1) };
      case Element.ByRef:
        return { kind: 'byref', target: this.type(from, depth + 1) };
      case Element.Pointer:
        return { kind: 'pointer', target: this.type(from, depth + 1) };
      case Element.Parameter:
        return { kind: 'parameter', index: from.compressed() };
      case Element.RequiredModifier:
      case Element.OptionalModifier: {
        const isRequired = element === Element.RequiredModifier;
        return { kind: 'modified', modifier: name(), isRequired, target: this.type(from, depth + 1) };
      }
      case Element.Instance: {
        const generic = this.type(from, depth + 1);
        if (generic.kind !== 'named') damaged('an instance has no generic type');
        return { kind: 'instance', generic, args: this.types(from, from.compressed(), depth + 1) };
      }
      default:
        return primitiveOf(element) ?? damaged(`element type ${element} is not one of the Windows Runtime`);
    }
  }

  private typeAt(at: RowReference): TypeSignature {
    if (at.table !== Table.TypeSpec) return this.typeName(at, false);
    return this.type(this.spend(this.tables.blob(Table.TypeSpec, at.row, 'signature')), 0);
  }

  private typeName({ table, row }: RowReference, isValueType: boolean): TypeName {
    if (table !== Table.TypeDef && table !== Table.TypeRef) damaged('the name of a type is missing');
    const scope =
      table === Table.TypeRef ? decodeIndex(ResolutionScope, this.tables.cell(table, row, 'scope')) : undefined;
    const assembly =
      scope?.table === Table.AssemblyRef ? this.tables.string(scope.table, scope.row, 'name') : undefined;
    return { kind: 'named', name: this.fullName(table, row), isValueType, assembly };
  }

  private fullName(table: Table.TypeDef | Table.TypeRef, row: number): string {
    const [namespace, name] = [this.tables.string(table, row, 'namespace'), this.tables.string(table, row, 'name')];
    return namespace === '' ? name : `${namespace}.${name}`;
  }
}
