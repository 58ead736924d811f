/** The model's definitions as the types of a metadata file. `model/lift.ts` goes the other way. */
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { NO_POS, type Pos } from '../../source/positions';
import { guidMembers } from '../../winmd/guid';
import type * as md from '../../winmd/metadata';
import { FieldFlag, MethodFlag, MethodImplFlag, ParamFlag, TypeFlag } from '../../winmd/metadata';
import { BASES } from '../model/lift';
import type { Model } from '../model/model';
import { signatureOf } from '../model/signature';
import {
  argument,
  coreType,
  ENUM_WORDS,
  enumArgument,
  FLAGS_ATTRIBUTE,
  FOUNDATION_ASSEMBLY,
  findSystem,
  stagingOf,
  systemAttribute,
  systemName,
  typeArgument,
  versionArguments,
} from '../model/system-attributes';
import {
  type Annotated,
  type AttributeDefinition,
  type ClassDefinition,
  type Definition,
  type EnumDefinition,
  type Factory,
  type Implementation,
  type InterfaceDefinition,
  instantiate,
  METADATA,
  type Method,
  type NamedType,
  type Parameter,
  substitute,
  type Type,
  type TypedMember,
  typeOf,
  typeText,
  type Version,
} from '../model/types';

const PUBLIC_TYPE = TypeFlag.Public | TypeFlag.WindowsRuntime;
const VIRTUAL = MethodFlag.Virtual | MethodFlag.HideBySig | MethodFlag.NewSlot;
const CONSTRUCTOR = MethodFlag.HideBySig | MethodFlag.SpecialName | MethodFlag.RuntimeSpecialName;
const IS_CONST = 'System.Runtime.CompilerServices.IsConst';
/** The two parameters that a composable factory has after those of the constructor. */
const COMPOSITION_PARAMETERS = 2;
const GUID_MEMBERS = ['UInt32', 'UInt16', 'UInt16'] as const;
const FACTORY_ATTRIBUTES = { activatable: 'Activatable', composable: 'Composable', static: 'Static' } as const;

const NO_RESULT: md.Param = {
  name: '',
  flags: ParamFlag.None,
  type: { kind: 'primitive', name: 'Void' },
  attributes: [],
};
const EMPTY = {
  base: undefined,
  genericParams: [],
  interfaces: [],
  fields: [],
  methods: [],
  properties: [],
  events: [],
};

type Body = Partial<md.TypeDefinition> & Pick<md.TypeDefinition, 'flags'>;

/** The rows of a type's members, which grow as interfaces are added to a class. */
interface Rows {
  readonly methods: md.Method[];
  readonly properties: md.Property[];
  readonly events: md.Event[];
}

interface ClassContext {
  readonly args: readonly Type[];
  readonly isStatic: boolean;
  readonly versions: readonly Version[];
  readonly added: readonly md.CustomAttribute[];
}

export function buildMetadata(model: Model, assembly: string): md.Metadata {
  const builder = new MetadataBuilder(model);
  return {
    assembly,
    types: model.definitions.flatMap((it) => model.diagnostics.attempt(() => builder.definition(it)) ?? []),
  };
}

class MetadataBuilder {
  private readonly systemAssembly: string | undefined;

  constructor(private readonly model: Model) {
    // Windows keeps these types in another file than the SDK does.
    const guid = model.find(`${METADATA}.GuidAttribute`);
    this.systemAssembly = guid ? guid.assembly : FOUNDATION_ASSEMBLY;
  }

  definition(definition: Definition): md.TypeDefinition {
    const body = this.body(definition);
    const base = definition.kind === 'interface' ? undefined : coreType(BASES[definition.kind]);
    const attributes = [...(body.attributes ?? []), ...this.attributes(definition, 'type')];
    return { name: definition.name, ...EMPTY, base, ...body, attributes: attributes.map((it) => this.placed(it)) };
  }

  private body(definition: Definition): Body {
    const sealed = PUBLIC_TYPE | TypeFlag.Sealed;
    switch (definition.kind) {
      case 'enum':
        return { flags: sealed, ...this.enumBody(definition) };
      case 'struct':
        return { flags: sealed | TypeFlag.Sequential, fields: definition.fields.map((it) => this.field(it)) };
      case 'contract':
        return { flags: sealed | TypeFlag.Sequential, attributes: [systemAttribute('ApiContract')] };
      case 'attribute':
        return { flags: sealed, ...this.attributeBody(definition) };
      case 'class':
        return this.classBody(definition);
      default:
        return this.interfaceBody(definition);
    }
  }

  /** A type names its contract as a type, and anything else as a string. */
  private attributes(it: Annotated & { kind?: string }, place: 'type' | 'member' = 'member'): md.CustomAttribute[] {
    const version = (version: Version): md.CustomAttribute => {
      const number = argument('UInt32', version.number);
      if (it.kind === 'contract') return systemAttribute('ContractVersion', number);
      if (version.contract === undefined) return systemAttribute('Version', ...versionArguments(version));
      return systemAttribute(
        'ContractVersion',
        place === 'type' ? typeArgument(version.contract) : argument('String', version.contract),
        number,
      );
    };
    return [...it.versions.map(version), ...it.attributes].map((attribute) => this.placed(attribute));
  }

  private placed(attribute: md.CustomAttribute): md.CustomAttribute {
    const { systemAssembly: assembly } = this;
    if (attribute.type.assembly !== FOUNDATION_ASSEMBLY || assembly === FOUNDATION_ASSEMBLY) return attribute;
    const moved = (it: md.Argument): md.Argument =>
      it.type.kind === 'named' && it.type.assembly === FOUNDATION_ASSEMBLY
        ? { ...it, type: { ...it.type, assembly } }
        : it;
    return { ...attribute, type: { ...attribute.type, assembly }, args: attribute.args.map(moved) };
  }

  /** Fails where the type is only declared, since nothing says in which file to find it. */
  private type(type: Type, pos: Pos, isArray = false): md.TypeSignature {
    this.requireDefined(type, pos);
    return isArray ? { kind: 'array', target: signatureOf(type) } : signatureOf(type);
  }

  private requireDefined(type: Type, pos: Pos): void {
    if (type.kind !== 'named' || pos === NO_POS) return;
    if (this.model.names.entries.get(type.name)?.isForward) this.model.definitionOf(type, pos);
    for (const arg of type.args) this.requireDefined(arg, pos);
  }

  private field(field: TypedMember): md.Field {
    return {
      name: field.name,
      flags: FieldFlag.Public,
      type: this.type(field.type, field.pos),
      constant: undefined,
      attributes: this.attributes(field),
    };
  }

  private enumBody(definition: EnumDefinition): Partial<Body> {
    const storage = definition.isFlags ? 'UInt32' : 'Int32';
    const value: md.Field = {
      name: 'value__',
      flags: FieldFlag.Private | FieldFlag.SpecialName | FieldFlag.RuntimeSpecialName,
      type: { kind: 'primitive', name: storage },
      constant: undefined,
      attributes: [],
    };
    const members = definition.members.map(
      (it): md.Field => ({
        name: it.name,
        flags: FieldFlag.Public | FieldFlag.Static | FieldFlag.Literal | FieldFlag.HasDefault,
        type: signatureOf(typeOf(definition)),
        constant: argument(storage, it.value),
        attributes: this.attributes(it),
      }),
    );
    return {
      fields: [value, ...members],
      attributes: definition.isFlags ? [{ type: coreType(FLAGS_ATTRIBUTE), args: [], named: [] }] : [],
    };
  }

  private attributeBody({ fields, constructors }: AttributeDefinition): Partial<Body> {
    return {
      fields: fields.map((it) => this.field(it)),
      methods: constructors.map((params) =>
        this.constructorOf(
          MethodFlag.Public,
          params.map((it) => this.param(it)),
        ),
      ),
    };
  }

  private constructorOf(
    access: MethodFlag,
    params: readonly md.Param[],
    attributes: readonly md.CustomAttribute[] = [],
  ): md.Method {
    return {
      name: '.ctor',
      flags: access | CONSTRUCTOR,
      implFlags: MethodImplFlag.Runtime,
      result: NO_RESULT,
      params,
      overrides: undefined,
      attributes,
    };
  }

  private param(param: Parameter): md.Param {
    const { name, mode } = param;
    let type = this.type(param.type, param.pos, param.isArray);
    if (mode === 'out' || mode === 'const') type = { kind: 'byref', target: type };
    if (mode === 'const') type = { kind: 'modified', modifier: coreType(IS_CONST), isRequired: false, target: type };
    return {
      name,
      flags: mode === 'out' || mode === 'fill' ? ParamFlag.Out : ParamFlag.In,
      type,
      attributes: this.attributes(param),
    };
  }

  /** The methods of a deprecated type are deprecated too. */
  private method(method: Method, owner: InterfaceDefinition, flags: number, implFlags: MethodImplFlag): md.Method {
    const { name, role, overload, params, result } = method;
    const inherited = findSystem(method.attributes, 'Deprecated')
      ? []
      : owner.attributes.filter((it) => systemName(it) === 'Deprecated');
    const overloading = overload === undefined ? [] : [systemAttribute('Overload', argument('String', overload))];
    return {
      name,
      flags: flags | (role ? MethodFlag.SpecialName : 0),
      implFlags,
      result: result ? { ...this.param({ ...result, mode: 'in' }), flags: ParamFlag.None } : NO_RESULT,
      params: params.map((it) => this.param(it)),
      overrides: undefined,
      attributes: this.attributes({ ...method, attributes: [...overloading, ...method.attributes, ...inherited] }),
    };
  }

  private interfaceBody(definition: InterfaceDefinition): Body {
    const { guid, exclusiveTo, genericParams, requires, pos } = definition;
    const members = guidMembers(guid).map((it, i) => argument(GUID_MEMBERS[i] ?? 'UInt8', it));
    const attributes = [
      systemAttribute('Guid', ...members),
      ...(exclusiveTo === undefined ? [] : [systemAttribute('ExclusiveTo', typeArgument(exclusiveTo))]),
    ];
    if (definition.kind === 'delegate') {
      // Like every delegate of the CLR, it is made from an object and the address of a method.
      const made = (name: string, type: md.PrimitiveName): md.Param => ({
        ...NO_RESULT,
        name,
        type: { kind: 'primitive', name: type },
      });
      const flags =
        MethodFlag.Public |
        MethodFlag.SpecialName |
        (genericParams.length > 0 ? VIRTUAL & ~MethodFlag.NewSlot : VIRTUAL);
      const methods = [
        this.constructorOf(MethodFlag.Private, [made('object', 'Object'), made('method', 'IntPtr')]),
        ...definition.methods.map((it) => this.method(it, definition, flags, MethodImplFlag.Runtime)),
      ];
      return { flags: PUBLIC_TYPE | TypeFlag.Sealed, genericParams, methods, attributes };
    }
    const rows: Rows = { methods: [], properties: [], events: [] };
    rows.methods.push(
      ...definition.methods.map((it) =>
        this.method(it, definition, MethodFlag.Public | VIRTUAL | MethodFlag.Abstract, MethodImplFlag.None),
      ),
    );
    this.associate(rows, definition);
    return {
      flags:
        TypeFlag.WindowsRuntime |
        TypeFlag.Interface |
        TypeFlag.Abstract |
        (exclusiveTo === undefined ? TypeFlag.Public : 0),
      genericParams,
      interfaces: requires.map((it) => ({ type: this.type(it, pos), attributes: [] })),
      attributes,
      ...rows,
    };
  }

  /**
   * Adds the properties and events of `source`, whose methods are the last of `rows`. In a class they also get the
   * attributes `added`, and a property gets `versions`.
   */
  private associate(rows: Rows, source: InterfaceDefinition, inClass?: ClassContext): void {
    const { args = [], isStatic = false, versions = [], added = [] } = inClass ?? {};
    const first = rows.methods.length - source.methods.length;
    const indexes = new Map(source.methods.map((it, i) => [it.name, first + i]));
    // As from midl.exe, it has those of each accessor, even where they are the same.
    const attributesOf = (...accessors: (number | undefined)[]): md.CustomAttribute[] =>
      [
        ...accessors
          .flatMap((i) => (i === undefined ? [] : source.methods[i - first].attributes))
          .filter((it) => systemName(it) !== 'Deprecated'),
        ...added,
      ].map((it) => this.placed(it));
    for (const { name, type, isArray, pos } of source.properties) {
      const [getter, setter] = [indexes.get(`get_${name}`), indexes.get(`put_${name}`)];
      // In a class, the getter and the setter may come from two interfaces, in either order.
      const lacking = getter === undefined ? 'setter' : setter === undefined ? 'getter' : undefined;
      const half = lacking
        ? rows.properties.findIndex((it) => it.name === name && it.isStatic === isStatic && it[lacking] === undefined)
        : -1;
      const attributes = [...this.attributes({ versions, attributes: [], pos }), ...attributesOf(getter, setter)];
      if (lacking && half >= 0) rows.properties[half] = { ...rows.properties[half], [lacking]: getter ?? setter };
      else
        rows.properties.push({
          name,
          type: this.type(substitute(type, args), pos, isArray),
          isStatic,
          getter,
          setter,
          attributes,
        });
    }
    for (const { name, type, pos } of source.events) {
      const [adder, remover] = [indexes.get(`add_${name}`), indexes.get(`remove_${name}`)];
      rows.events.push({
        name,
        type: this.type(substitute(type, args), pos),
        adder,
        remover,
        attributes: attributesOf(adder, remover),
      });
    }
  }

  /** A class repeats the members of all its interfaces, for languages that show it as one type. */
  private classBody(definition: ClassDefinition): Body {
    const { base, interfaces, factories, isSealed, pos } = definition;
    const rows: Rows = { methods: [], properties: [], events: [] };
    const makers = factories.filter((it) => it.kind !== 'static');
    // midl.exe takes the factories from last to first.
    for (const it of makers.toReversed().sort((a, b) => Number(!a.type) - Number(!b.type)))
      rows.methods.push(...this.constructors(it));
    for (const it of interfaces) this.addMembers(rows, it.type, it, it.pos, definition);
    for (const it of factories.toReversed())
      if (it.kind === 'static' && it.type) this.addMembers(rows, it.type, undefined, it.pos, definition);
    const isStatic = interfaces.length === 0 && makers.length === 0 && !base;
    return {
      flags: PUBLIC_TYPE | (isSealed ? TypeFlag.Sealed : 0) | (isStatic ? TypeFlag.Abstract : 0),
      ...(base && { base: this.type(base, pos) }),
      interfaces: this.inRowOrder(interfaces).map((it) => this.implementation(it)),
      attributes: factories.map(factoryAttribute),
      ...withoutClashes(rows, (names) =>
        this.model.diagnostics.report(winRtMessages.qualifiedMember, pos, { names, owner: definition.name }),
      ),
    };
  }

  /** Where midl.exe has to add what the interfaces require, it takes that from last to first. */
  private inRowOrder(interfaces: readonly Implementation[]): readonly Implementation[] {
    if (!interfaces.some((it) => it.isImplied)) return interfaces;
    const byType = new Map(interfaces.map((it) => [typeText(it.type), it]));
    const rows = new Set<Implementation>();
    const add = (it: Implementation | undefined): void => {
      if (!it || rows.has(it)) return;
      rows.add(it);
      const { requires, namedRequires = requires } = this.model.interfaceOf(it.type, it.pos);
      for (const type of namedRequires.toReversed()) add(byType.get(typeText(substitute(type, it.type.args))));
    };
    for (const it of interfaces) add(it);
    return [...rows];
  }

  private implementation(it: Implementation): md.Implementation {
    const marks = Object.entries({ Default: it.isDefault, Protected: it.isProtected, Overridable: it.isOverridable });
    const staging = stagingOf(this.model.interfaceOf(it.type, it.pos));
    const attributes = [
      ...marks.flatMap(([name, isSet]) => (isSet ? systemAttribute(name) : [])),
      ...it.attributes,
      ...staging.filter(({ type }) => !it.attributes.some((own) => own.type.name === type.name)),
    ];
    return { type: this.type(it.type, it.pos), attributes: this.attributes({ ...it, attributes }) };
  }

  private constructors({ kind, type, isProtected, pos }: Factory): md.Method[] {
    const access = isProtected ? MethodFlag.Family : MethodFlag.Public;
    if (!type) return [this.constructorOf(access, [])];
    const factory = this.model.interfaceOf(type, pos);
    return factory.methods.map((it) => {
      const { params, attributes } = this.method({ ...it, overload: undefined }, factory, 0, MethodImplFlag.Runtime);
      return this.constructorOf(access, kind === 'composable' ? params.slice(0, -COMPOSITION_PARAMETERS) : params, [
        ...attributes,
        ...stagingOf(factory).map((attribute) => this.placed(attribute)),
      ]);
    });
  }

  /** Without an `implementation` they are static. */
  private addMembers(
    rows: Rows,
    type: NamedType,
    implementation: Implementation | undefined,
    pos: Pos,
    owner: ClassDefinition,
  ): void {
    const versions = owner.versions.filter((it) => it.contract === undefined);
    const source = this.model.interfaceOf(type, pos);
    const added = stagingOf(source);
    const isHidden = implementation?.isProtected || implementation?.isOverridable;
    const kind = !implementation
      ? MethodFlag.Static | MethodFlag.HideBySig
      : VIRTUAL | (implementation.isOverridable ? 0 : MethodFlag.Final);
    for (const it of source.methods) {
      const method = this.method(
        inClass(instantiate(it, type.args), source),
        source,
        kind | (isHidden ? MethodFlag.Family : MethodFlag.Public),
        MethodImplFlag.Runtime,
      );
      const declared = type.args.length === 0 ? method : this.method(it, source, 0, MethodImplFlag.None);
      const overrides = implementation && {
        owner: signatureOf(type),
        name: it.name,
        returns: declared.result.type,
        params: declared.params.map((param) => param.type),
      };
      rows.methods.push({
        ...method,
        overrides,
        attributes: [...method.attributes, ...added.map((attribute) => this.placed(attribute))],
      });
    }
    this.associate(rows, source, { args: type.args, isStatic: !implementation, versions, added });
  }
}

/** midl.exe has the foundation's generic interfaces built in, with one name for all results and no lengths. */
function inClass(method: Method, { genericParams }: InterfaceDefinition): Method {
  const { params, result } = method;
  const isGeneric = genericParams.length > 0;
  return {
    ...method,
    params: isGeneric ? params.map((it) => ({ ...it, attributes: [] })) : params,
    result: result && (isGeneric || result.name === '') ? { ...result, name: 'returnValue' } : result,
  };
}

function signatureText(type: md.TypeSignature): string {
  if (type.kind === 'instance') return `${type.generic.name}<${type.args.map(signatureText)}>`;
  return 'name' in type ? type.name : 'target' in type ? `${type.kind} ${signatureText(type.target)}` : `${type.index}`;
}

/** Where two interfaces have the same method, the class has both in private, each under the name of its interface. */
function withoutClashes({ methods, properties, events }: Rows, report: (names: string) => void): Rows {
  const keyOf = (it: md.Method): string => `${it.name}(${it.params.map((param) => signatureText(param.type))})`;
  const counts = new Map<string, number>();
  for (const it of methods) if (it.overrides) counts.set(keyOf(it), (counts.get(keyOf(it)) ?? 0) + 1);
  const prefixes = methods.map((it) =>
    it.overrides && counts.get(keyOf(it)) !== 1 ? `${signatureText(it.overrides.owner)}.` : '',
  );
  const clashing = new Set(methods.filter((_, i) => prefixes[i]).map((it) => `'${it.name}'`));
  if (clashing.size > 0) report([...clashing].join(', '));
  const renamed = <T extends { name: string }>(it: T, accessor: number | undefined): T => ({
    ...it,
    name: (prefixes[accessor ?? -1] ?? '') + it.name,
  });
  return {
    methods: methods.map((it, i) =>
      prefixes[i] ? { ...renamed(it, i), flags: (it.flags & ~MethodFlag.Public) | MethodFlag.Private } : it,
    ),
    properties: properties.map((it) => renamed(it, it.getter ?? it.setter)),
    events: events.map((it) => renamed(it, it.adder)),
  };
}

function factoryAttribute({ kind, type, isProtected, version }: Factory): md.CustomAttribute {
  const access = enumArgument(
    'CompositionType',
    ENUM_WORDS.CompositionType.indexOf(isProtected ? 'protected' : 'public'),
  );
  const args = [
    ...(type ? [typeArgument(type.name)] : []),
    ...(kind === 'composable' ? [access] : []),
    ...versionArguments(version),
  ];
  return systemAttribute(FACTORY_ATTRIBUTES[kind], ...args);
}
