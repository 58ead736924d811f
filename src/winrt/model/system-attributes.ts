/** The attributes of `Windows.Foundation.Metadata` that carry the type system, as metadata has them. */
import { SYSTEM_TYPE } from '../../winmd/format';
import {
  type Argument,
  CORE_ASSEMBLY,
  type Constant,
  type CustomAttribute,
  type PrimitiveName,
  type TypeName,
} from '../../winmd/metadata';
import { type Annotated, METADATA, type Version } from './types';

/** The assembly that the SDK defines them in. */
export const FOUNDATION_ASSEMBLY = 'Windows.Foundation.FoundationContract';

export const FLAGS_ATTRIBUTE = 'System.FlagsAttribute';

/** The bits of `AttributeTargets`. */
export const enum Target {
  None = 0,
  Delegate = 0x1,
  Enum = 0x2,
  Event = 0x4,
  Field = 0x8,
  Interface = 0x10,
  Method = 0x40,
  Parameter = 0x80,
  Property = 0x100,
  Class = 0x200,
  Struct = 0x400,
  Implementation = 0x800,
  Contract = 0x2000,
  /** No bit of metadata's: the definition of an attribute. */
  Attribute = 0x10000,
  All = -1,
}

/** What `attributeusage` calls them. */
export const TARGET_WORDS: Readonly<Record<string, Target>> = {
  target_delegate: Target.Delegate,
  target_enum: Target.Enum,
  target_event: Target.Event,
  target_field: Target.Field,
  target_interface: Target.Interface,
  target_method: Target.Method,
  target_parameter: Target.Parameter,
  target_property: Target.Property,
  target_runtimeclass: Target.Class,
  target_struct: Target.Struct,
  target_runtimeclass_member: Target.Implementation,
  target_apicontract: Target.Contract,
  target_all: Target.All,
};

/** The words for each enum's values, from 0 up. */
export const ENUM_WORDS = {
  ThreadingModel: ['', 'sta', 'mta', 'both'],
  MarshalingType: ['', 'none', 'agile', 'standard'],
  CompositionType: ['', 'protected', 'public'],
  DeprecationType: ['deprecate', 'remove'],
  Platform: ['Windows', 'WindowsPhone'],
  FeatureStage: ['AlwaysDisabled', 'DisabledByDefault', 'EnabledByDefault', 'AlwaysEnabled'],
} as const satisfies Record<string, readonly string[]>;

export type SystemEnum = keyof typeof ENUM_WORDS;

export function coreType(name: string, isValueType = false): TypeName {
  return { kind: 'named', name, isValueType, assembly: CORE_ASSEMBLY };
}

/** `name` has neither the namespace nor the ending `Attribute`. */
export function systemAttribute(name: string, ...args: Argument[]): CustomAttribute {
  const type: TypeName = {
    kind: 'named',
    name: `${METADATA}.${name}Attribute`,
    isValueType: false,
    assembly: FOUNDATION_ASSEMBLY,
  };
  return { type, args, named: [] };
}

/** The name that `systemAttribute` takes, if it is in that namespace. */
export function systemName({ type: { name } }: CustomAttribute): string | undefined {
  return name.startsWith(`${METADATA}.`) ? name.slice(METADATA.length + 1, -'Attribute'.length) : undefined;
}

export function findSystem(attributes: readonly CustomAttribute[], name: string): CustomAttribute | undefined {
  return attributes.find((it) => systemName(it) === name);
}

/** Its feature, and its being experimental. A class repeats an interface's on the members and on its row for it. */
export function stagingOf({ attributes }: Pick<Annotated, 'attributes'>): CustomAttribute[] {
  return attributes.filter((it) => systemName(it) === 'Feature' || systemName(it) === 'Experimental');
}

export function argument(name: PrimitiveName, value: Constant): Argument {
  return { type: { kind: 'primitive', name }, value };
}

export function typeArgument(name: string): Argument {
  return { type: coreType(SYSTEM_TYPE), value: name };
}

export function enumArgument(name: SystemEnum | 'AttributeTargets', value: number): Argument {
  return {
    type: { kind: 'named', name: `${METADATA}.${name}`, isValueType: true, assembly: FOUNDATION_ASSEMBLY },
    value,
  };
}

/** How the attributes of factories and of deprecation end. */
export function versionArguments({ contract, number, platform }: Version): Argument[] {
  const scope =
    contract !== undefined
      ? [argument('String', contract)]
      : platform === undefined
        ? []
        : [enumArgument('Platform', platform)];
  return [argument('UInt32', number), ...scope];
}

export function versionOfArguments([number, scope]: readonly (Argument | undefined)[]): Version {
  const contract = typeof scope?.value === 'string' ? scope.value : undefined;
  return {
    contract,
    number: Number(number?.value ?? 0),
    platform: typeof scope?.value === 'number' ? scope.value : undefined,
  };
}
