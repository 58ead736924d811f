/** The attributes that the compiler itself knows. Any other is a type, which `annotations.ts` looks up. */
import { Target } from './system-attributes';

export interface StandardAttribute {
  /** Bits of `Target`. */
  readonly targets: number;
  /** Its arguments, as the manual and the messages show them. */
  readonly takes?: string;
  readonly meaning: string;
  readonly isRepeatable?: boolean;
  /** Only the older syntax has it. */
  readonly isClassic?: boolean;
}

const TYPES = Target.Delegate | Target.Enum | Target.Interface | Target.Class | Target.Struct | Target.Attribute;
const MEMBERS = Target.Method | Target.Property | Target.Event;
const VERSIONED = TYPES | MEMBERS | Target.Field | Target.Implementation;
const VERSION = 'a version, or a contract and its version';

function naming(what: string): StandardAttribute {
  const meaning = `Names the interface that holds ${what}, and may fix its IID.`;
  return { targets: Target.Class | MEMBERS, takes: 'a name in quotes, and perhaps an IID', meaning };
}

function classic(targets: number, meaning: string, takes?: string): StandardAttribute {
  return { targets, meaning, takes, isClassic: true };
}

export const STANDARD_ATTRIBUTES: Readonly<Record<string, StandardAttribute>> = {
  uuid: { targets: Target.Interface | Target.Delegate | Target.Class, takes: 'a GUID', meaning: 'The IID.' },
  version: {
    targets: VERSIONED | Target.Contract,
    takes: 'a version, and perhaps a platform',
    meaning: 'The version that brought it.',
    isRepeatable: true,
  },
  contract: {
    targets: VERSIONED,
    takes: 'a contract and its version',
    meaning: 'The version of an API contract that brought it.',
  },
  contractversion: { targets: Target.Contract, takes: 'a version', meaning: 'The latest version of this contract.' },
  from_contract: {
    targets: TYPES,
    takes: 'a contract, range(first, last), and perhaps the next contract',
    meaning: 'A contract that the type belonged to before.',
    isRepeatable: true,
  },
  deprecated: {
    targets: VERSIONED,
    takes: `a text, deprecate or remove, and ${VERSION}`,
    meaning: 'It should no longer be used.',
    isRepeatable: true,
  },
  experimental: { targets: VERSIONED | Target.Contract, meaning: 'It may change or go.' },
  internal: { targets: TYPES | Target.Contract, meaning: 'It is not for use outside its component.' },
  feature: {
    targets: VERSIONED | Target.Contract,
    takes: 'the name of a feature_name',
    meaning: 'The feature that it belongs to.',
  },
  flags: { targets: Target.Enum, meaning: 'The values are unsigned bits, which may be combined.' },
  exclusiveto: { targets: Target.Interface, takes: 'a class', meaning: 'Only that class implements the interface.' },

  default_interface: { targets: Target.Class, meaning: 'Gives the class an interface of its own, even an empty one.' },
  interface_name: naming('the instance members'),
  static_name: naming('the static members'),
  constructor_name: naming('the constructors'),
  protected_name: naming('the protected members'),
  overridable_name: naming('the overridable members'),
  default: {
    targets: Target.Implementation | MEMBERS,
    meaning: 'The interface that stands for the class in signatures.',
  },
  protected: { targets: Target.Implementation, meaning: 'Only derived classes may call the interface.' },
  overridable: { targets: Target.Implementation, meaning: 'Derived classes may implement the interface.' },
  activatable: {
    targets: Target.Class,
    takes: `perhaps a factory interface, and ${VERSION}`,
    meaning: 'The class can be constructed.',
    isRepeatable: true,
  },
  composable: {
    targets: Target.Class,
    takes: `a factory interface, public or protected, and ${VERSION}`,
    meaning: 'Classes can derive from this one.',
    isRepeatable: true,
  },
  static: {
    targets: Target.Class,
    takes: `an interface, and ${VERSION}`,
    meaning: 'An interface of static members.',
    isRepeatable: true,
  },
  threading: {
    targets: Target.Class,
    takes: 'sta, mta or both',
    meaning: 'The apartments in which objects can be made.',
  },
  marshaling_behavior: {
    targets: Target.Class,
    takes: 'agile, standard or none',
    meaning: 'How objects reach other apartments.',
  },
  fastabi: { targets: Target.Class, takes: VERSION, meaning: "The class's own interfaces share one vtable." },

  method_name: {
    targets: Target.Method,
    takes: 'a name in quotes',
    meaning: 'The name in the vtable, for an overload or a constructor.',
  },
  overload: {
    targets: Target.Method,
    takes: 'a name in quotes',
    meaning: 'The name that languages call the method by.',
  },
  default_overload: {
    targets: Target.Method,
    meaning: 'The overload to call in languages that cannot choose by type.',
  },
  return_name: { targets: MEMBERS | Target.Delegate, takes: 'a name in quotes', meaning: 'The name of the result.' },
  remote_async: {
    targets: MEMBERS | Target.Class | Target.Delegate,
    meaning: 'A proxy may start the call without waiting for it.',
  },
  remote_sync: {
    targets: MEMBERS | Target.Class | Target.Delegate | Target.Interface,
    meaning: 'A proxy waits for the call.',
  },
  range: {
    targets: Target.Parameter,
    takes: 'the least and the greatest value',
    meaning: 'The values that are allowed.',
  },
  optional: { targets: Target.Parameter, meaning: 'It may be null.' },

  attributeusage: {
    targets: Target.Attribute,
    takes: 'targets such as target_runtimeclass',
    meaning: 'Where the attribute may stand.',
  },
  attributename: { targets: Target.Attribute, takes: 'a name in quotes', meaning: 'A short name for the attribute.' },
  allowmultiple: { targets: Target.Attribute, meaning: 'The attribute may stand several times in one place.' },

  propget: classic(Target.Method, 'The method reads a property.'),
  propput: classic(Target.Method, 'The method sets a property.'),
  eventadd: classic(Target.Method, 'The method adds a handler to an event.'),
  eventremove: classic(Target.Method, 'The method removes a handler from an event.'),
  in: classic(Target.Parameter, 'An input.'),
  out: classic(Target.Parameter, 'An output.'),
  retval: classic(Target.Parameter, 'The result.'),
  size_is: classic(Target.Parameter, 'Makes it an array.', 'the parameter before it'),
  length_is: classic(Target.Parameter, 'How much of the array is filled.', 'an output parameter'),
};

/** Classic attributes that change nothing in the Windows Runtime, and are passed over. */
export const INERT_ATTRIBUTES: ReadonlySet<string> = new Set([
  ...['object', 'pointer_default', 'v1_enum', 'unique', 'ref', 'annotation', 'local', 'public'],
  ...['helpstring', 'helpcontext', 'hidden', 'optional_interface'],
]);

const TARGET_NAMES: readonly (readonly [Target, string])[] = [
  [Target.Attribute, 'an attribute'],
  [Target.Delegate, 'a delegate'],
  [Target.Enum, 'an enum'],
  [Target.Event, 'an event'],
  [Target.Property, 'a property'],
  [Target.Field, 'a field or an enumerator'],
  [Target.Interface, 'an interface'],
  [Target.Method, 'a method'],
  [Target.Parameter, 'a parameter'],
  [Target.Class, 'a class'],
  [Target.Struct, 'a struct'],
  [Target.Implementation, "a class's interface"],
  [Target.Contract, 'an API contract'],
];

export function targetNames(targets: number): string[] {
  return TARGET_NAMES.filter(([bit]) => targets & bit).map(([, name]) => name);
}
