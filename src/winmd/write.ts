/** `Metadata` to bytes. As in Windows' own files, even a type of the same file is named through a `TypeRef`. */
import { ByteWriter } from './bytes';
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
import { imageOfMetadata } from './image';
import {
  CORE_ASSEMBLY,
  type CustomAttribute,
  type Field,
  type Metadata,
  type Method,
  MethodFlag,
  type MethodReference,
  PRIMITIVES,
  type TypeDefinition,
  type TypeName,
  type TypeSignature,
} from './metadata';
import { TableWriter } from './table-writer';
import { writeArguments, writeConstant } from './values';

const ANY_VERSION = { major: 0xff, minor: 0xff, build: 0xff, revision: 0xff };
const WINDOWS_RUNTIME_ASSEMBLY = 0x200;
const HASH_SHA1 = 0x8004;
const CORE_PUBLIC_KEY_TOKEN = [0xb7, 0x7a, 0x5c, 0x56, 0x19, 0x34, 0xe0, 0x89];
const VOID: TypeSignature = { kind: 'primitive', name: 'Void' };
const WRAPPERS = { array: Element.Array, byref: Element.ByRef, pointer: Element.Pointer } as const;

export function writeMetadata(metadata: Metadata): Uint8Array {
  return imageOfMetadata(new MetadataWriter().write(metadata));
}

class MetadataWriter {
  private readonly tables = new TableWriter();
  /** The rows that refer to something, each of which is written once. */
  private readonly references = new Map<string, number>();

  write({ assembly, types }: Metadata): Uint8Array {
    const { tables } = this;
    tables.add(Table.Module, {
      generation: 0,
      name: tables.string(`${assembly}.winmd`),
      mvid: 1,
      encId: 0,
      encBaseId: 0,
    });
    tables.add(Table.Assembly, {
      hashAlgorithm: HASH_SHA1,
      ...ANY_VERSION,
      flags: WINDOWS_RUNTIME_ASSEMBLY,
      publicKey: 0,
      name: tables.string(assembly),
      culture: 0,
    });
    // The CLR refuses a file without this reference.
    this.assemblyRef(CORE_ASSEMBLY);
    tables.add(Table.TypeDef, { flags: 0, ...this.splitName('<Module>'), extends: 0, fieldList: 1, methodList: 1 });
    for (const type of types) this.definition(type);
    return tables.finish();
  }

  private definition(type: TypeDefinition): void {
    const { tables } = this;
    const firstMethod = tables.nextRow(Table.MethodDef);
    const row = tables.add(Table.TypeDef, {
      flags: type.flags,
      ...this.splitName(type.name),
      extends: type.base ? this.typeIndex(type.base) : 0,
      fieldList: tables.nextRow(Table.Field),
      methodList: firstMethod,
    });
    this.attributes(Table.TypeDef, row, type.attributes);
    type.genericParams.forEach((name, number) => {
      const owner = encodeIndex(TypeOrMethodDef, Table.TypeDef, row);
      tables.add(Table.GenericParam, { number, flags: 0, owner, name: tables.string(name) });
    });
    for (const it of type.interfaces) {
      const added = tables.add(Table.InterfaceImpl, { class: row, interface: this.typeIndex(it.type) });
      this.attributes(Table.InterfaceImpl, added, it.attributes);
    }
    for (const field of type.fields) this.field(field);
    for (const method of type.methods) this.method(method, row);
    this.accessors(type, row, firstMethod);
  }

  private accessors({ properties, events }: TypeDefinition, parent: number, firstMethod: number): void {
    const { tables } = this;
    const link = (table: Table, row: number, semantics: Semantics, index: number | undefined): void => {
      const association = encodeIndex(HasSemantics, table, row);
      if (index !== undefined)
        tables.add(Table.MethodSemantics, { semantics, method: firstMethod + index, association });
    };
    if (properties.length > 0) tables.add(Table.PropertyMap, { parent, list: tables.nextRow(Table.Property) });
    for (const it of properties) {
      const type = this.signature(SignatureKind.Property | (it.isStatic ? 0 : SignatureKind.HasThis), it.type, []);
      const row = tables.add(Table.Property, { flags: 0, name: tables.string(it.name), type });
      link(Table.Property, row, Semantics.Getter, it.getter);
      link(Table.Property, row, Semantics.Setter, it.setter);
      this.attributes(Table.Property, row, it.attributes);
    }
    if (events.length > 0) tables.add(Table.EventMap, { parent, list: tables.nextRow(Table.Event) });
    for (const it of events) {
      const row = tables.add(Table.Event, { flags: 0, name: tables.string(it.name), type: this.typeIndex(it.type) });
      link(Table.Event, row, Semantics.AddOn, it.adder);
      link(Table.Event, row, Semantics.RemoveOn, it.remover);
      this.attributes(Table.Event, row, it.attributes);
    }
  }

  private field({ name, flags, type, constant, attributes }: Field): void {
    const { tables } = this;
    const signature = tables.blob(this.type(new ByteWriter().u8(SignatureKind.Field), type));
    const row = tables.add(Table.Field, { flags, name: tables.string(name), signature });
    if (constant?.type.kind === 'primitive') {
      const value = tables.blob(writeConstant(constant));
      tables.add(Table.Constant, {
        type: PRIMITIVES[constant.type.name],
        parent: encodeIndex(HasConstant, Table.Field, row),
        value,
      });
    }
    this.attributes(Table.Field, row, attributes);
  }

  private method({ name, flags, implFlags, result, params, overrides, attributes }: Method, owner: number): void {
    const { tables } = this;
    const kind = flags & MethodFlag.Static ? SignatureKind.Method : SignatureKind.HasThis;
    const signature = this.signature(
      kind,
      result.type,
      params.map((param) => param.type),
    );
    const paramList = tables.nextRow(Table.Param);
    const row = tables.add(Table.MethodDef, {
      rva: 0,
      implFlags,
      flags,
      name: tables.string(name),
      signature,
      paramList,
    });
    [result, ...params].forEach((param, sequence) => {
      if (param.name === '' && param.flags === 0 && param.attributes.length === 0) return;
      const added = tables.add(Table.Param, { flags: param.flags, sequence, name: tables.string(param.name) });
      this.attributes(Table.Param, added, param.attributes);
    });
    if (overrides) {
      const declaration = encodeIndex(MethodDefOrRef, Table.MemberRef, this.memberRef(overrides));
      tables.add(Table.MethodImpl, {
        class: owner,
        body: encodeIndex(MethodDefOrRef, Table.MethodDef, row),
        declaration,
      });
    }
    this.attributes(Table.MethodDef, row, attributes);
  }

  private attributes(table: Table, row: number, attributes: readonly CustomAttribute[]): void {
    for (const it of attributes) {
      const method = this.memberRef({
        owner: it.type,
        name: '.ctor',
        returns: VOID,
        params: it.args.map((arg) => arg.type),
      });
      this.tables.add(Table.CustomAttribute, {
        parent: encodeIndex(HasCustomAttribute, table, row),
        type: encodeIndex(CustomAttributeType, Table.MemberRef, method),
        value: this.tables.blob(writeArguments(it)),
      });
    }
  }

  private signature(kind: number, returns: TypeSignature, params: readonly TypeSignature[]): number {
    const out = this.type(new ByteWriter().u8(kind).compressed(params.length), returns);
    for (const param of params) this.type(out, param);
    return this.tables.blob(out);
  }

  private type(out: ByteWriter, type: TypeSignature): ByteWriter {
    switch (type.kind) {
      case 'primitive':
        return out.u8(PRIMITIVES[type.name]);
      case 'named':
        return out.u8(type.isValueType ? Element.ValueType : Element.Class).compressed(this.typeIndex(type));
      case 'parameter':
        return out.u8(Element.Parameter).compressed(type.index);
      case 'modified':
        out.u8(type.isRequired ? Element.RequiredModifier : Element.OptionalModifier);
        return this.type(out.compressed(this.typeIndex(type.modifier)), type.target);
      case 'instance':
        this.type(out.u8(Element.Instance), type.generic).compressed(type.args.length);
        for (const arg of type.args) this.type(out, arg);
        return out;
      default:
        return this.type(out.u8(WRAPPERS[type.kind]), type.target);
    }
  }

  private typeIndex(type: TypeSignature, index = TypeDefOrRef): number {
    if (type.kind === 'named') return encodeIndex(index, Table.TypeRef, this.typeRef(type));
    const signature = this.tables.blob(this.type(new ByteWriter(), type));
    const row = this.once(`spec ${signature}`, () => this.tables.add(Table.TypeSpec, { signature }));
    return encodeIndex(index, Table.TypeSpec, row);
  }

  private typeRef({ name, assembly }: TypeName): number {
    return this.once(`type ${name}`, () => {
      const scope =
        assembly === undefined
          ? encodeIndex(ResolutionScope, Table.Module, 1)
          : encodeIndex(ResolutionScope, Table.AssemblyRef, this.assemblyRef(assembly));
      return this.tables.add(Table.TypeRef, { scope, ...this.splitName(name) });
    });
  }

  private memberRef({ owner, name, returns, params }: MethodReference): number {
    const parent = this.typeIndex(owner, MemberRefParent);
    const signature = this.signature(SignatureKind.HasThis, returns, params);
    return this.once(`member ${parent} ${signature} ${name}`, () =>
      this.tables.add(Table.MemberRef, { class: parent, name: this.tables.string(name), signature }),
    );
  }

  private assemblyRef(name: string): number {
    const { tables } = this;
    const isCore = name === CORE_ASSEMBLY;
    return this.once(`assembly ${name}`, () =>
      tables.add(Table.AssemblyRef, {
        ...ANY_VERSION,
        flags: isCore ? 0 : WINDOWS_RUNTIME_ASSEMBLY,
        publicKey: isCore ? tables.blob(new ByteWriter().bytes(new Uint8Array(CORE_PUBLIC_KEY_TOKEN))) : 0,
        name: tables.string(name),
        culture: 0,
        hash: 0,
      }),
    );
  }

  private once(key: string, add: () => number): number {
    const row = this.references.get(key) ?? add();
    this.references.set(key, row);
    return row;
  }

  private splitName(name: string): { name: number; namespace: number } {
    const dot = name.lastIndexOf('.');
    return {
      name: this.tables.string(name.slice(dot + 1)),
      namespace: this.tables.string(name.slice(0, Math.max(dot, 0))),
    };
  }
}
