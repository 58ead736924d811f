/** Every attribute: where it may stand, and what arguments it takes. */
import type { Attribute } from '../syntax/tree';

export const enum On {
  Nothing = 0,
  Interface = 1 << 0,
  Dispinterface = 1 << 1,
  Coclass = 1 << 2,
  CoclassMember = 1 << 3,
  Module = 1 << 4,
  Library = 1 << 5,
  Method = 1 << 6,
  Param = 1 << 7,
  Field = 1 << 8,
  Arm = 1 << 9,
  Property = 1 << 10,
  Type = 1 << 11,
  Enumerator = 1 << 12,
  Constant = 1 << 13,
  AcfInterface = 1 << 14,
  AcfType = 1 << 15,
  AcfMethod = 1 << 16,
  AcfParam = 1 << 17,

  Acf = AcfInterface | AcfType | AcfMethod | AcfParam,
  Member = Field | Arm | Property,
  /** Whatever has a type that a pointer attribute can describe. */
  Data = Param | Member | Type | Method,
  TypeInfo = Interface | Dispinterface | Coclass | Module | Type,
  /** Whatever has an entry of its own in a type library. */
  Documented = TypeInfo | Library | Method | Member | Enumerator | Constant,
  Dispatched = Method | Property,
}

/** The attributes that rules ask about most, as bits. A type has those of its typedefs. */
export const enum Has {
  None = 0,
  In = 1 << 0,
  Out = 1 << 1,
  Retval = 1 << 2,
  Optional = 1 << 3,
  DefaultValue = 1 << 4,
  Lcid = 1 << 5,
  String = 1 << 6,
  Ref = 1 << 7,
  Unique = 1 << 8,
  Ptr = 1 << 9,
  /** `size_is` or `max_is` */
  Size = 1 << 10,
  /** `length_is`, `first_is` or `last_is` */
  Length = 1 << 11,
  SwitchIs = 1 << 12,
  SwitchType = 1 << 13,
  IidIs = 1 << 14,
  Range = 1 << 15,
  Ignore = 1 << 16,
  PartialIgnore = 1 << 17,
  ContextHandle = 1 << 18,
  Handle = 1 << 19,
  SystemHandle = 1 << 20,
  /** `transmit_as` or `wire_marshal`: the IDL's type is the local one, and another travels. */
  Transmitted = 1 << 21,
  /** `represent_as` or `user_marshal`: the IDL's type travels, and another is the local one. */
  Represented = 1 << 22,
  Get = 1 << 23,
  /** `propput` or `propputref` */
  Put = 1 << 24,
  /** `case` or `default` */
  Label = 1 << 25,
  /** Not an attribute but the qualifier. */
  Const = 1 << 26,
  Local = 1 << 27,
  Vararg = 1 << 28,
  Bindable = 1 << 29,

  PointerKind = Ref | Unique | Ptr,
  Converted = Transmitted | Represented,
  Correlated = Size | Length | SwitchIs | IidIs,
  /** Those that say how data travels. */
  Shape = String |
    PointerKind |
    Correlated |
    SwitchType |
    Range |
    Ignore |
    PartialIgnore |
    ContextHandle |
    SystemHandle,
}

export type Arguments =
  | 'none'
  | 'any'
  | 'integer'
  | 'optional integer'
  | 'string'
  | 'name'
  | 'type'
  | 'guid'
  | 'expression'
  | 'expressions'
  | 'allocate'
  | 'custom'
  | 'endpoint'
  | 'entry'
  | 'handle'
  | 'optimize'
  | 'pointer kind'
  | 'range'
  | 'system handle'
  | 'version';

export interface AttributeRule {
  readonly on: number;
  readonly args: Arguments;
  readonly has: number;
  /** Where it means nothing, but is worth no more than a warning. */
  readonly tolerated: number;
  /** Attributes of one group exclude each other. */
  readonly group: Group | undefined;
  /** `dce`: also under /osf. `unimplemented`: DCE's, but not Microsoft RPC's. */
  readonly origin: 'dce' | 'microsoft' | 'unimplemented' | 'widl';
}

export type Group = 'accessor' | 'binding' | 'code' | 'length' | 'pointer' | 'serialize' | 'size' | 'strict' | 'wire';

type Row = readonly [names: string, on: number, args?: Arguments, more?: Partial<AttributeRule>];

function rows(): readonly Row[] {
  const dce = { origin: 'dce' } as const;
  const flag = { tolerated: On.Documented | On.CoclassMember | On.Param };
  return [
    // Interfaces
    ['uuid', On.TypeInfo | On.Library, 'guid', dce],
    ['version', On.TypeInfo | On.Library, 'version', dce],
    ['local', On.Interface | On.Method, 'none', { ...dce, has: Has.Local, tolerated: On.TypeInfo }],
    ['pointer_default', On.Interface, 'pointer kind', { ...dce, tolerated: On.TypeInfo | On.Library }],
    ['endpoint', On.Interface, 'endpoint', dce],
    ['object', On.Interface, 'none', { tolerated: On.Dispinterface | On.Coclass }],
    ['async_uuid', On.Interface, 'guid'],
    ['ms_union', On.Interface | On.Type],
    ['ms_conf_struct', On.Interface],

    // Calls
    ['idempotent broadcast maybe', On.Method, 'none', dce],
    ['callback input_sync', On.Method],
    ['message', On.Method | On.Interface],
    ['call_as', On.Method, 'name'],
    ['async', On.Method | On.Interface | On.AcfMethod | On.AcfInterface],
    ['annotation', On.Method | On.Param | On.Member | On.Type, 'string'],

    // Data
    ['in', On.Param, 'none', { ...dce, has: Has.In }],
    ['out', On.Param, 'none', { ...dce, has: Has.Out }],
    ['ref', On.Data, 'none', { ...dce, has: Has.Ref, group: 'pointer' }],
    ['unique', On.Data, 'none', { ...dce, has: Has.Unique, group: 'pointer' }],
    ['ptr', On.Data, 'none', { ...dce, has: Has.Ptr, group: 'pointer' }],
    ['string', On.Data | On.Constant, 'none', { ...dce, has: Has.String }],
    ['size_is max_is', On.Param | On.Member | On.Type, 'expressions', { ...dce, has: Has.Size, group: 'size' }],
    ['length_is last_is', On.Param | On.Member | On.Type, 'expressions', { ...dce, has: Has.Length, group: 'length' }],
    ['first_is', On.Param | On.Member | On.Type, 'expressions', { ...dce, has: Has.Length }],
    ['switch_is', On.Param | On.Member, 'expression', { ...dce, has: Has.SwitchIs }],
    ['switch_type', On.Param | On.Member | On.Type, 'type', { ...dce, has: Has.SwitchType }],
    ['case', On.Arm, 'any', { ...dce, has: Has.Label }],
    ['default', On.Arm | On.CoclassMember, 'none', { ...dce, has: Has.Label, tolerated: On.TypeInfo }],
    ['ignore', On.Member | On.Type, 'none', { ...dce, has: Has.Ignore }],
    ['iid_is', On.Param | On.Member, 'expression', { has: Has.IidIs }],
    ['range', On.Param | On.Member | On.Type, 'range', { has: Has.Range }],
    ['partial_ignore', On.Param, 'none', { has: Has.PartialIgnore }],
    ['disable_consistency_check', On.Param | On.Member | On.Type],
    ['v1_enum', On.Type, 'none', { tolerated: On.Param | On.Member }],
    ['context_handle', On.Param | On.Type | On.Method, 'none', { ...dce, has: Has.ContextHandle }],
    ['handle', On.Type, 'none', { ...dce, has: Has.Handle }],
    ['system_handle', On.Data, 'system handle', { has: Has.SystemHandle }],
    ['transmit_as', On.Type, 'type', { ...dce, has: Has.Transmitted, group: 'wire' }],
    ['wire_marshal', On.Type, 'type', { has: Has.Transmitted, group: 'wire' }],

    // Type libraries
    ['helpstring', On.Documented, 'string', flag],
    ['helpcontext helpstringcontext', On.Documented, 'integer', flag],
    ['helpfile helpstringdll', On.Library, 'string', flag],
    ['custom', On.Documented | On.Param | On.CoclassMember, 'custom'],
    ['hidden', On.Documented, 'none', flag],
    ['restricted', On.Documented | On.CoclassMember, 'none', flag],
    ['lcid', On.Library | On.Param, 'optional integer', { has: Has.Lcid }],
    ['control', On.Library | On.Coclass, 'none', flag],
    ['odl', On.Interface, 'none', flag],
    ['dual oleautomation', On.Interface, 'none', { tolerated: On.Dispinterface | On.Coclass }],
    ['nonextensible', On.Interface | On.Dispinterface, 'none', flag],
    ['proxy', On.Interface | On.Method],
    ['aggregatable appobject licensed noncreatable predeclid', On.Coclass, 'none', flag],
    ['replaceable', On.TypeInfo | On.Dispatched],
    ['source', On.CoclassMember | On.Dispatched, 'none', flag],
    ['defaultvtable', On.CoclassMember],
    ['public', On.TypeInfo, 'none', flag],
    ['dllname', On.Module, 'string'],
    ['entry', On.Method, 'entry'],
    ['id', On.Method | On.Member, 'integer', { tolerated: On.Documented }],
    ['propget', On.Method, 'none', { has: Has.Get, group: 'accessor' }],
    ['propput propputref', On.Method, 'none', { has: Has.Put, group: 'accessor' }],
    ['vararg', On.Method, 'none', { has: Has.Vararg }],
    ['usesgetlasterror', On.Method],
    ['readonly', On.Member | On.Param | On.Constant],
    ['bindable', On.Dispatched, 'none', { ...flag, has: Has.Bindable }],
    ['defaultbind displaybind immediatebind requestedit', On.Dispatched, 'none', flag],
    ['defaultcollelem nonbrowsable uidefault', On.Dispatched, 'none', flag],
    ['retval', On.Param, 'none', { has: Has.Retval }],
    ['optional', On.Param, 'none', { has: Has.Optional, tolerated: On.CoclassMember }],
    ['defaultvalue', On.Param, 'expression', { has: Has.DefaultValue }],

    // Application configuration
    ['auto_handle', On.AcfInterface, 'none', { ...dce, group: 'binding' }],
    ['implicit_handle', On.AcfInterface, 'handle', { ...dce, group: 'binding' }],
    ['explicit_handle', On.AcfInterface | On.AcfMethod, 'none', { ...dce, group: 'binding' }],
    ['code nocode', On.AcfInterface | On.AcfMethod, 'none', { ...dce, group: 'code' }],
    ['comm_status fault_status', On.AcfMethod | On.AcfParam, 'none', dce],
    ['enable_allocate', On.AcfInterface | On.AcfMethod, 'none', dce],
    ['encode decode', On.AcfInterface | On.AcfMethod | On.AcfType, 'none', dce],
    ['represent_as', On.AcfType, 'type', { ...dce, has: Has.Represented, group: 'wire' }],
    ['user_marshal', On.AcfType, 'type', { has: Has.Represented, group: 'wire' }],
    ['allocate', On.AcfType, 'allocate'],
    ['byte_count', On.AcfParam, 'name'],
    ['force_allocate', On.AcfParam | On.AcfMethod | On.AcfInterface | On.AcfType | On.Param],
    ['notify notify_flag', On.AcfMethod],
    ['optimize', On.AcfInterface | On.AcfMethod, 'optimize'],
    ['strict_context_handle type_strict_context_handle', On.AcfInterface, 'none', { group: 'strict' }],
    [
      'context_handle_serialize context_handle_noserialize',
      On.AcfType | On.AcfMethod | On.AcfParam,
      'none',
      { group: 'serialize' },
    ],

    // Known, and ignored
    ['min_is shape in_line out_of_line heap align', On.Nothing, 'any', { origin: 'unimplemented' }],
    ['cs_char cs_drtag cs_rtag cs_stag cs_tag_rtn', On.Nothing, 'any', { origin: 'unimplemented' }],
    ['threading progid vi_progid', On.Nothing, 'any', { origin: 'widl' }],
  ];
}

let table: Map<string, AttributeRule> | undefined;

export function attributeTable(): ReadonlyMap<string, AttributeRule> {
  if (table) return table;
  table = new Map();
  for (const [names, on, args = 'none', more = {}] of rows()) {
    const { has = Has.None, tolerated = On.Nothing, group, origin = 'microsoft' } = more;
    const rule: AttributeRule = { on, args, has, tolerated, group, origin };
    for (const name of names.split(' ')) table.set(name, rule);
  }
  return table;
}

const PLACE_NAMES: readonly string[] = [
  'an interface',
  'a dispinterface',
  'a coclass',
  "a coclass's interface",
  'a module',
  'a library',
  'a method',
  'a parameter',
  'a field',
  "a union's arm",
  'a property',
  'a type',
  'an enumerator',
  'a constant',
  'an interface in an ACF',
  'a type in an ACF',
  'a procedure in an ACF',
  'a parameter in an ACF',
];

export function placeNames(places: number): string[] {
  return PLACE_NAMES.filter((_, bit) => places & (1 << bit));
}

export function bitsOf(attrs: readonly Attribute[]): number {
  const table = attributeTable();
  let bits = Has.None;
  for (let i = 0; i < attrs.length; i++) bits |= table.get(attrs[i].name)?.has ?? Has.None;
  return bits;
}
