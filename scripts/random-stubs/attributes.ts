/** Every attribute that bears on stubs, at each place where it may stand, and the declarations to try them on. */

/** `@` in any text stands for the number of the case, which keeps its names apart from those of other cases. */
export const TYPES = `
typedef enum { Red@, Green@ } Colour@;
typedef struct { long x, y; } Point@;
typedef struct { short kind; long value; } Padded@;
typedef struct { float x, y; } Floats@;
typedef struct { long count; [size_is(count)] short items[]; } Open@;
typedef struct { [string] char *name; hyper big[3]; } Named@;
typedef [switch_type(long)] union { [case(1)] long whole; [case(2)] double real; } Choice@;
typedef union switch (short kind) u { case 1: small narrow; default: hyper wide; } Boxed@;
typedef [context_handle] void *Context@;
typedef [handle] struct { char host[20]; } Place@;
typedef [wire_marshal(long)] float Level@;
typedef [unique] Point@ *WirePoint@;
typedef [wire_marshal(WirePoint@)] void *Opaque@;
typedef [transmit_as(Open@)] Named@ List@;
typedef pipe Padded@ Stream@;`;

/** Declarators of `$`. */
export const DECLARATORS = [
  ...['long', 'small', 'hyper', 'float', 'double', '__int3264', 'error_status_t', 'wchar_t', 'Colour@'],
  ...['Point@', 'Padded@', 'Floats@', 'Named@', 'Boxed@', 'Choice@', 'Open@', 'char', 'void', 'IUnknown'],
  ...['Context@', 'Place@', 'Level@', 'Opaque@', 'List@', 'Stream@'],
].flatMap((type) =>
  ['$', '$', '*$', '*$', '*$', '**$', '$[4]', '$[]', '*$[2]', '$[2][3]'].map((it) => `${type} ${it}`),
);

export type Place =
  'interface' | 'method' | 'typedef' | 'subject' | 'acfInterface' | 'acfMethod' | 'acfTypedef' | 'acfParam';

export interface Attribute {
  readonly place: Place;
  readonly text: string;
  /** It may only say what holds anyway, so it has an effect if the stubs differ from those with this in its place. */
  readonly opposite?: string;
  /** It speaks of all things of some kind, and so has nothing to do unless the declarator has one. */
  readonly concerns?: RegExp;
}

function at(places: readonly Place[], texts: string, rest: Partial<Attribute> = {}): Attribute[] {
  return places.flatMap((place) => texts.split(' ').map((text) => ({ place, text, ...rest })));
}

const DATA = ['subject', 'typedef'] as const;
const ACF_SCOPES = ['acfInterface', 'acfMethod'] as const;
const CONTEXT = { concerns: /Context@/ };

export const ATTRIBUTES: readonly Attribute[] = [
  ...at(DATA, 'ref unique', { opposite: 'ptr' }),
  ...at(DATA, 'ptr', { opposite: 'ref' }),
  ...at(DATA, 'string range(1,9) ignore context_handle system_handle(sh_event) switch_type(short)'),
  ...at(DATA, 'disable_consistency_check'),
  ...at(['subject'], 'size_is(n) size_is(,n) size_is(n,n) size_is(n*3) max_is(n) size_is(*m) partial_ignore'),
  ...at(['subject'], 'length_is(n) length_is(,n) first_is(n) last_is(n) switch_is(n) iid_is(iid)'),
  ...at(
    ['typedef'],
    'v1_enum handle transmit_as(long) transmit_as(Point@) wire_marshal(long) wire_marshal(WirePoint@)',
  ),
  ...at(['method'], 'idempotent broadcast maybe message input_sync callback'),
  ...at(['interface'], 'message endpoint("ncalrpc:[random]")'),
  ...at(['interface'], 'ms_union', { concerns: /Choice@/ }),
  ...at(ACF_SCOPES, 'async enable_allocate encode decode'),
  ...at(ACF_SCOPES, 'nocode'),
  ...at(ACF_SCOPES, 'code', { opposite: 'nocode' }),
  ...at(ACF_SCOPES, 'force_allocate', { concerns: /\*\$/ }),
  ...at(['acfInterface'], 'strict_context_handle type_strict_context_handle', CONTEXT),
  ...at(['acfMethod'], 'comm_status fault_status notify notify_flag'),
  ...at(['acfMethod'], 'context_handle_serialize context_handle_noserialize', CONTEXT),
  ...at(['acfTypedef', 'acfParam'], 'context_handle_serialize context_handle_noserialize force_allocate'),
  ...at(['acfTypedef'], 'allocate(all_nodes) allocate(dont_free) represent_as(Point@) represent_as(float)'),
  ...at(['acfTypedef'], 'allocate(single_node)', { opposite: 'allocate(all_nodes)' }),
  ...at(['acfTypedef'], 'user_marshal(Floats@) encode decode'),
  ...at(['acfParam'], 'byte_count(n) comm_status fault_status'),
];

/** The first parameter, and the attribute of the ACF's interface, of each way to bind an RPC procedure. */
export const BINDINGS: readonly { readonly param?: string; readonly acf?: string }[] = [
  { param: '[in] handle_t h' },
  { param: '[in] handle_t h' },
  { param: '[in] Place@ place' },
  {},
  { acf: 'explicit_handle' },
  { acf: 'auto_handle' },
  { acf: 'implicit_handle(handle_t binding@)' },
  { acf: 'implicit_handle(Place@ binding@)' },
];
