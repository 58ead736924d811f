/**
 * What an input promises to other programs, in one form for IDL and for type libraries. It has cycles, and most of it
 * is never looked at, so whatever leads to another declaration is a function.
 */
import type { Place } from '../api';
import type { Version } from '../model/attributes';
import type { Pos } from '../source/positions';

export interface Named {
  /** Empty if it has none, or only one that the compiler invented. */
  readonly name: string;
  readonly pos: Pos;
}

/** The argument of `size_is` or its like. Two agree if either form does, so a renamed parameter changes nothing. */
export interface Formula {
  readonly byName: string;
  readonly byPosition: string;
}

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

/** A type without its names, either as it lies in memory or as it is sent. */
export interface Shape {
  /** What it is apart from its parts, in words. Shapes of different forms are not compatible. */
  readonly form: string;
  /** An Automation type such as `BSTR` or `VARIANT_BOOL`, which is more than its bits. */
  readonly meaning?: string | undefined;
  /** Of an integer or an enum on the wire, where one may stand for the other. */
  readonly wireBits?: number;
  readonly range?: Range | undefined;
  /** By the attribute that gives each. */
  readonly formulas?: Readonly<Record<string, Formula | undefined>>;
  /** What a pointer, array, `SAFEARRAY` or pipe holds. */
  readonly element?: Shape;
  /** It lies elsewhere in memory. */
  readonly indirect?: boolean;
  readonly record?: RecordType;
  readonly enumeration?: Enumeration;
  readonly iface?: () => ComInterface;
  readonly signature?: () => Signature;
}

export interface Typed extends Named {
  /** The type as it is written. */
  readonly text: string;
  readonly shape: Shape;
}

export interface Field extends Typed {
  readonly offset: number | undefined;
  readonly bits: string | undefined;
  /** Of a union's arm: `case 1`, `default`. */
  readonly labels: readonly string[];
}

export interface RecordType extends Named {
  readonly isUnion: boolean;
  /** One of the built-in definitions, which are the same on both sides. */
  readonly standard: boolean;
  /** With one, `IRecordInfo` finds its fields by name. */
  readonly guid: string | undefined;
  /** Size and alignment in words; on the wire, only how a union's arms are aligned. */
  readonly layout: () => string | undefined;
  readonly fields: () => readonly Field[];
}

export interface Constant extends Named {
  /** Its enum or module. */
  readonly group: string;
  readonly isEnumerator: boolean;
  readonly value: string;
}

export interface Enumeration extends Named {
  readonly standard: boolean;
  readonly members: () => readonly Constant[];
}

export interface Parameter extends Typed {
  readonly direction: string;
  /** `retval` or `lcid`: `Invoke` fills it in, and the caller does not pass it. */
  readonly role: string | undefined;
  readonly optional: boolean;
  readonly defaultValue: string | undefined;
}

export interface Signature {
  readonly params: readonly Parameter[];
  readonly result: Typed;
  /** How it is called, in words: the calling convention, or on the wire `[maybe]` and its like. */
  readonly manner: string;
  /** It takes a `handle_t`, which is not sent. */
  readonly bound: boolean;
}

export interface Callable extends Named {
  /** `propget`, `propput`, `propputref` or empty. */
  readonly accessor: string;
  readonly signature: () => Signature;
}

export interface Method extends Callable {
  readonly owner: string;
  /** Counted from the interface's first own slot. A type library may leave slots out. */
  readonly slot: number;
  readonly dispid: number | string;
  readonly restricted: boolean;
  readonly vararg: boolean;
  /** What a proxy sends. Missing if it is local, and in a type library. */
  readonly remote: (() => Signature) | undefined;
}

/**
 * Who may depend on a declaration that no interface reaches: users of the type library, users of the header, or
 * nobody's binaries. An `imported` one is not the input's to answer for.
 */
export type Exposure = 'library' | 'header' | 'private' | 'imported';

export interface Exposed extends Named {
  readonly exposure: Exposure;
}

export interface Identified extends Exposed {
  readonly guid: string | undefined;
}

export interface ComInterface extends Identified {
  readonly kind: 'interface' | 'dispinterface';
  /** Built in, or declared but not at hand: only its identity counts. */
  readonly opaque: boolean;
  readonly attributes: readonly string[];
  readonly asyncGuid: string | undefined;
  readonly base: () => ComInterface | undefined;
  /** Its own. A dispinterface's properties are among them as accessors. */
  readonly methods: () => readonly Method[];
}

export interface Implemented {
  readonly iface: ComInterface;
  readonly pos: Pos;
  readonly isSource: boolean;
  readonly isDefault: boolean;
}

export interface Coclass extends Identified {
  readonly attributes: readonly string[];
  readonly members: () => readonly Implemented[];
}

export interface Procedure extends Callable {
  readonly isCallback: boolean;
}

export interface RpcInterface extends Identified {
  readonly version: Version;
  readonly endpoints: () => readonly string[];
  readonly procedures: () => readonly Procedure[];
  /** Types with `encode` or `decode`. */
  readonly serialized: () => readonly Typed[];
}

/** A module's entry point, or a function that stands by itself. */
export interface ExportedFunction extends Callable, Exposed {
  readonly module: string;
  readonly dll: string;
  readonly entry: string;
}

export interface NamedShape extends Identified {
  readonly typed: () => Typed;
}

export interface LibraryIdentity extends Named {
  readonly guid: string | undefined;
  readonly version: Version;
  readonly lcid: number;
}

export interface Surface {
  readonly library: LibraryIdentity | undefined;
  readonly rpcInterfaces: readonly RpcInterface[];
  readonly interfaces: readonly ComInterface[];
  readonly coclasses: readonly Coclass[];
  readonly functions: readonly ExportedFunction[];
  readonly types: readonly NamedShape[];
  /** With the members of enums. */
  readonly constants: readonly (Constant & Exposed)[];
  /** Its names come from a type library, which keeps one spelling of each. */
  readonly foldsCase: boolean;
  placeOf(pos: Pos): Place;
}

export function once<T>(make: () => T): () => T {
  let made: { readonly value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** What `cache` has for `key`, made if it has nothing. */
export function cached<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = cache.get(key) ?? make();
  cache.set(key, value);
  return value;
}

export function integerForm(bytes: number, unsigned: boolean): string {
  return `${unsigned ? 'unsigned' : 'signed'} ${bytes * 8}-bit integer`;
}

export function pointerTo(element: Shape, form = 'pointer to'): Shape {
  return { form, element, indirect: true };
}

/** An interface is known by its GUID alone. */
export function interfaceShape(iface: () => ComInterface): Shape {
  return { form: 'interface', iface };
}

export function opaqueInterface(name: string, guid: string | undefined, pos: Pos): ComInterface {
  return {
    kind: 'interface',
    name,
    guid,
    pos,
    exposure: 'imported',
    opaque: true,
    attributes: [],
    asyncGuid: undefined,
    base: () => undefined,
    methods: () => [],
  };
}

/** The interface and its bases, nearest first. */
export function ancestry(iface: ComInterface): ComInterface[] {
  const chain = new Set<ComInterface>();
  for (let at: ComInterface | undefined = iface; at && !chain.has(at); at = at.base()) chain.add(at);
  return [...chain];
}

export function sameIdentity(a: Identified, b: Identified): boolean {
  return a.guid && b.guid ? a.guid === b.guid : a.name === b.name;
}

/** A dispinterface's property as the accessors that callers see. */
export function accessorsOf(property: Typed, common: Omit<Method, keyof Callable>, readOnly: boolean): Method[] {
  const { name, pos } = property;
  const nothing: Typed = { name: '', pos, text: 'void', shape: { form: 'void' } };
  const value = { ...property, name: '', direction: 'in', role: undefined, optional: false, defaultValue: undefined };
  const accessor = (kind: string, params: Parameter[], result: Typed): Method => {
    const signature = { params, result, manner: 'stdcall', bound: false };
    return { ...common, name, pos, accessor: kind, signature: () => signature };
  };
  return [accessor('propget', [], property), ...(readOnly ? [] : [accessor('propput', [value], nothing)])];
}

export function withoutInvented(name: string): string {
  return /^__[MW]IDL_/.test(name) ? '' : name;
}

/** What a dispinterface that wraps `iface` offers. */
export function dispatchedMethods(iface: ComInterface): Method[] {
  return ancestry(iface).flatMap((link) => (link.opaque ? [] : link.methods()));
}
