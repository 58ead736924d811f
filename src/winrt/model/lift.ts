/** A type of a metadata file as the model has it. `outputs/metadata.ts` goes the other way. */
import { NO_POS } from '../../source/positions';
import { damaged } from '../../winmd/bytes';
import { SYSTEM_TYPE } from '../../winmd/format';
import { guidOfMembers } from '../../winmd/guid';
import * as md from '../../winmd/metadata';
import { ENUM_WORDS, FLAGS_ATTRIBUTE, findSystem, systemName, versionOfArguments } from './system-attributes';
import {
  type Annotated,
  arityOf,
  type ClassDefinition,
  type Definition,
  type DefinitionKind,
  type Factory,
  FUNDAMENTALS,
  type FundamentalName,
  fundamental,
  type InterfaceDefinition,
  isIdentifier,
  type Method,
  type NamedType,
  type Parameter,
  type Role,
  type Type,
  type TypedMember,
  type Version,
} from './types';

/** The types of `System` that a definition extends to say what it is. */
export const BASES = {
  enum: 'System.Enum',
  struct: 'System.ValueType',
  contract: 'System.ValueType',
  delegate: 'System.MulticastDelegate',
  attribute: 'System.Attribute',
  class: 'System.Object',
} as const;

export const SYSTEM_GUID = 'System.Guid';

const FACTORY_KINDS: Readonly<Record<string, Factory['kind']>> = {
  Activatable: 'activatable',
  Composable: 'composable',
  Static: 'static',
};

/** The attributes that the model has fields for. */
const STRUCTURAL = new Set([
  ...Object.keys(FACTORY_KINDS),
  ...[
    'Version',
    'ContractVersion',
    'ApiContract',
    'Guid',
    'ExclusiveTo',
    'Overload',
    'Default',
    'Protected',
    'Overridable',
  ],
]);

/** Throws a `MetadataError` where the type is not one of the Windows Runtime. */
export function lift(type: md.TypeDefinition, assembly: string): Definition {
  return new Lifter(type, assembly).definition();
}

/** Names go on into C and IDL, where anything else could be code. */
function checked(name: string, isType = false): string {
  const isSound = isType
    ? name
        .replace(/`\d{1,4}$/, '')
        .split('.')
        .every(isIdentifier)
    : isIdentifier(name);
  return isSound ? name : damaged(`${JSON.stringify(name)} is not a name`);
}

function kindOf({ flags, base, attributes }: md.TypeDefinition): DefinitionKind {
  if (flags & md.TypeFlag.Interface) return 'interface';
  const name = base?.kind === 'named' ? base.name : '';
  if (name === BASES.struct) return findSystem(attributes, 'ApiContract') ? 'contract' : 'struct';
  return (['enum', 'delegate', 'attribute'] as const).find((kind) => BASES[kind] === name) ?? 'class';
}

function versionOf(attribute: md.CustomAttribute): Version[] {
  const [name, { args }] = [systemName(attribute), attribute];
  if (name === 'Version') return [versionOfArguments(args)];
  return name === 'ContractVersion' ? [versionOfArguments(args.toReversed())] : [];
}

function annotated({ attributes }: Pick<md.Implementation, 'attributes'>): Annotated {
  const others = attributes.filter((it) => !STRUCTURAL.has(systemName(it) ?? '') && it.type.name !== FLAGS_ATTRIBUTE);
  return { pos: NO_POS, versions: attributes.flatMap(versionOf), attributes: others };
}

function textOf(attributes: readonly md.CustomAttribute[], name: string): string | undefined {
  const value = findSystem(attributes, name)?.args[0]?.value;
  return typeof value === 'string' ? checked(value.split(',')[0], true) : undefined;
}

class Lifter {
  constructor(
    private readonly source: md.TypeDefinition,
    private readonly assembly: string,
  ) {}

  definition(): Definition {
    const { source } = this;
    const head = { name: checked(source.name, true), assembly: this.assembly, ...annotated(source) };
    const kind = kindOf(source);
    switch (kind) {
      case 'contract':
        return { kind, ...head };
      case 'enum': {
        const storage = source.fields[0]?.type;
        const members = source.fields
          .filter((it) => it.constant)
          .map((it) => ({ name: checked(it.name), value: Number(it.constant?.value), ...annotated(it) }));
        return { kind, ...head, isFlags: storage?.kind === 'primitive' && storage.name === 'UInt32', members };
      }
      case 'struct':
        return { kind, ...head, fields: source.fields.map((it) => this.member(it)) };
      case 'attribute': {
        const constructors = source.methods.filter((it) => it.name === '.ctor').map((it) => this.method(it).params);
        return { kind, ...head, fields: source.fields.map((it) => this.member(it)), constructors };
      }
      case 'class':
        return { kind, ...head, ...this.classBody() };
      default:
        return { kind, ...head, ...this.interfaceBody() };
    }
  }

  private interfaceBody(): Omit<InterfaceDefinition, 'kind' | 'name' | 'assembly' | keyof Annotated> {
    const { name, attributes, genericParams, interfaces, methods, properties, events } = this.source;
    if (genericParams.length !== arityOf(name)) damaged(`${name} has the wrong number of type parameters`);
    const members = findSystem(attributes, 'Guid')?.args.map((it) => it.value) ?? [];
    return {
      guid: guidOfMembers(members) ?? damaged(`${name} has no IID`),
      genericParams: genericParams.map((it) => checked(it)),
      requires: interfaces.map((it) => this.named(it.type)),
      exclusiveTo: textOf(attributes, 'ExclusiveTo'),
      methods: methods.filter((it) => it.name !== '.ctor').map((it) => this.method(it)),
      properties: properties.map((it) => this.member(it)),
      events: events.map((it) => this.member(it)),
    };
  }

  private classBody(): Pick<ClassDefinition, 'isSealed' | 'base' | 'interfaces' | 'factories'> {
    const { flags, base, interfaces, attributes } = this.source;
    return {
      isSealed: (flags & md.TypeFlag.Sealed) !== 0,
      base: !base || (base.kind === 'named' && base.name === BASES.class) ? undefined : this.named(base),
      interfaces: interfaces.map((it) => ({
        type: this.named(it.type),
        isDefault: findSystem(it.attributes, 'Default') !== undefined,
        isProtected: findSystem(it.attributes, 'Protected') !== undefined,
        isOverridable: findSystem(it.attributes, 'Overridable') !== undefined,
        ...annotated(it),
      })),
      factories: attributes.flatMap((it) => this.factory(it)),
    };
  }

  private factory(attribute: md.CustomAttribute): Factory[] {
    const name = systemName(attribute) ?? '';
    if (!Object.hasOwn(FACTORY_KINDS, name)) return [];
    const [kind, args] = [FACTORY_KINDS[name], [...attribute.args]];
    // The name of a type may go on with that of its assembly.
    const [owner] = typeof args[0]?.value === 'string' ? String(args.shift()?.value).split(',') : [];
    const type =
      owner === undefined
        ? undefined
        : this.named({ kind: 'named', name: owner, isValueType: false, assembly: undefined });
    const isProtected =
      kind === 'composable' && args.shift()?.value === ENUM_WORDS.CompositionType.indexOf('protected');
    return [{ kind, type, isProtected, version: versionOfArguments(args), pos: NO_POS }];
  }

  private member(member: md.Field | md.Property | md.Event): TypedMember {
    const { type } = member;
    const isArray = type.kind === 'array' && 'getter' in member;
    return { name: checked(member.name), type: this.type(isArray ? type.target : type), isArray, ...annotated(member) };
  }

  private method(method: md.Method): Method {
    const { name, flags, result, params, attributes } = method;
    const role = flags & md.MethodFlag.SpecialName ? /^(get|put|add|remove)_/.exec(name)?.[1] : undefined;
    const isVoid = result.type.kind === 'primitive' && result.type.name === 'Void';
    return {
      name: name === '.ctor' ? name : checked(name),
      role: role as Role | undefined,
      overload: textOf(attributes, 'Overload'),
      params: params.map((it) => this.parameter(it)),
      result: isVoid ? undefined : { ...this.parameter(result), mode: 'out' },
      ...annotated(method),
    };
  }

  private parameter(param: md.Param): Parameter {
    let { type } = param;
    let isByRef = false;
    for (; type.kind === 'modified' || type.kind === 'byref'; type = type.target) isByRef ||= type.kind === 'byref';
    const isOut = (param.flags & md.ParamFlag.Out) !== 0;
    const isArray = type.kind === 'array';
    const mode = isOut ? (isArray && !isByRef ? 'fill' : 'out') : isByRef ? 'const' : 'in';
    return {
      name: param.name && checked(param.name),
      type: this.type(type.kind === 'array' ? type.target : type),
      isArray,
      mode,
      ...annotated(param),
    };
  }

  private named(signature: md.TypeSignature): NamedType {
    const type = this.type(signature);
    return type.kind === 'named' ? type : damaged(`${this.source.name} derives from ${type.name}`);
  }

  private type(type: md.TypeSignature): Type {
    const { source } = this;
    if (type.kind === 'primitive' && type.name in FUNDAMENTALS) return fundamental(type.name as FundamentalName);
    if (type.kind === 'instance') {
      if (arityOf(type.generic.name) !== type.args.length)
        damaged(`an instance of ${checked(type.generic.name, true)} has the wrong number of arguments`);
      return { ...this.named(type.generic), args: type.args.map((it) => this.type(it)) };
    }
    if (type.kind === 'parameter' && type.index < source.genericParams.length) {
      return { kind: 'parameter', name: source.genericParams[type.index], index: type.index };
    }
    if (type.kind !== 'named') return damaged(`${source.name} uses a type that the Windows Runtime does not have`);
    if (type.name === SYSTEM_GUID) return fundamental('Guid');
    if (type.name === SYSTEM_TYPE && kindOf(source) === 'attribute') return fundamental('Type');
    return {
      kind: 'named',
      name: checked(type.name, true),
      args: [],
      isValueType: type.isValueType,
      assembly: type.assembly ?? this.assembly,
    };
  }
}
