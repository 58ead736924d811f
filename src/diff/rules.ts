/** Every rule. An id is promised for good, and `docs/diff.md` lists the same ones. */

export interface Rule {
  /**
   * `breaks`: programs built from OLD may fail. `extends`: they work, but those built from NEW may not work with OLD.
   * `advises`: worth knowing, and never stops a release. `respells`: only source code can tell.
   */
  readonly effect: 'breaks' | 'extends' | 'advises' | 'respells';
  readonly summary: string;
}

export const rules = {
  'interface-removed': { effect: 'breaks', summary: 'An interface is gone.' },
  'interface-added': { effect: 'extends', summary: 'There is a new interface.' },
  'guid-changed': { effect: 'breaks', summary: 'An interface, coclass, record or library has another GUID.' },
  'version-lowered': {
    effect: 'breaks',
    summary: 'An RPC interface, the library or an API contract has a lower version.',
  },
  'procedure-removed': { effect: 'breaks', summary: 'A procedure or callback is gone.' },
  'procedure-inserted': { effect: 'breaks', summary: 'A new procedure or callback stands before an existing one.' },
  'procedure-moved': { effect: 'breaks', summary: 'Procedures or callbacks changed places.' },
  'procedure-added': { effect: 'extends', summary: 'A new procedure follows the existing ones.' },
  'callback-added': { effect: 'extends', summary: 'A new callback follows all existing procedures and callbacks.' },
  'endpoint-removed': { effect: 'breaks', summary: 'A well-known endpoint is gone.' },
  'serialized-type-removed': { effect: 'breaks', summary: 'A type no longer has `encode` or `decode`.' },
  'base-changed': { effect: 'breaks', summary: 'An interface has another base, or is of another kind.' },
  'method-added': { effect: 'breaks', summary: 'A vtable has a new method, even at its end.' },
  'method-removed': { effect: 'breaks', summary: 'A method or a property accessor is gone.' },
  'method-moved': { effect: 'breaks', summary: 'A method has another place in the vtable.' },
  'dispatch-member-added': { effect: 'extends', summary: 'A dispinterface has a new member.' },
  'dispid-changed': { effect: 'breaks', summary: 'A late-bound member has another dispid, stated or implied.' },
  'late-bound-name-changed': {
    effect: 'breaks',
    summary: 'A late-bound member or its parameter, or a field of a record with a GUID, has another name.',
  },
  'late-bound-call-changed': {
    effect: 'breaks',
    summary:
      'The accessor kind, `retval`, `lcid`, `optional`, `defaultvalue` or `vararg` of a late-bound member changed.',
  },
  'attribute-changed': {
    effect: 'breaks',
    summary: 'An attribute that callers rely on came or went, such as `dual`, `local`, `restricted` or `noncreatable`.',
  },
  'parameter-added': { effect: 'breaks', summary: 'There is a new parameter.' },
  'parameter-removed': { effect: 'breaks', summary: 'A parameter is gone.' },
  'parameter-moved': { effect: 'breaks', summary: 'Parameters changed places, even ones of the same type.' },
  'direction-changed': { effect: 'breaks', summary: 'A parameter changed between `in`, `out` and both.' },
  'call-changed': {
    effect: 'breaks',
    summary: 'The calling convention, or `idempotent`, `maybe`, `broadcast` or `message`, changed.',
  },
  'type-changed': {
    effect: 'breaks',
    summary: 'A parameter, result, field or typedef has another type, sign, pointer kind or array length.',
  },
  'correlation-changed': {
    effect: 'breaks',
    summary: 'A `size_is`, `length_is`, `first_is`, `switch_is` or `iid_is` gives another value.',
  },
  'range-narrowed': { effect: 'breaks', summary: 'A `range` rejects values that were accepted.' },
  'range-widened': { effect: 'advises', summary: 'A `range` accepts values that peers built from OLD reject.' },
  'field-added': { effect: 'breaks', summary: 'A struct has a new field.' },
  'field-removed': { effect: 'breaks', summary: 'A field is gone.' },
  'field-moved': { effect: 'breaks', summary: 'Fields changed places, even ones of the same type.' },
  'arm-changed': { effect: 'breaks', summary: 'A union has lost an arm, or a `case` came, went or selects another.' },
  'layout-changed': { effect: 'breaks', summary: 'The same fields have another size, alignment or packing.' },
  'value-changed': { effect: 'breaks', summary: 'An enumerator or a constant has another value.' },
  'enumerator-removed': { effect: 'breaks', summary: 'An enumerator is gone, and no new one has its value.' },
  'coclass-removed': { effect: 'breaks', summary: 'A coclass is gone.' },
  'coclass-added': { effect: 'extends', summary: 'There is a new coclass.' },
  'coclass-interface-removed': {
    effect: 'breaks',
    summary: 'A coclass lists neither an interface that it had nor one derived from it.',
  },
  'coclass-interface-added': { effect: 'extends', summary: 'A coclass lists a new interface.' },
  'default-interface-changed': {
    effect: 'breaks',
    summary:
      'A coclass or runtime class has another default source, or a default interface that does not derive from the old one.',
  },
  'function-removed': { effect: 'breaks', summary: 'A module entry or a free function is gone.' },
  'function-added': { effect: 'extends', summary: 'There is a new module entry or free function.' },
  'entry-changed': { effect: 'breaks', summary: 'A module function has another `entry` or `dllname`.' },
  'removed-from-library': {
    effect: 'breaks',
    summary: 'The library is gone, or no longer holds an interface, a coclass or a record with a GUID.',
  },
  'locale-changed': { effect: 'breaks', summary: 'The library has another `lcid`, and not the neutral one.' },
  'library-version-unchanged': { effect: 'advises', summary: 'The library has grown under the same version.' },
  'type-removed': { effect: 'breaks', summary: 'A type of the Windows Runtime is gone.' },
  'type-added': { effect: 'extends', summary: 'There is a new type of the Windows Runtime.' },
  'enumerator-added': { effect: 'extends', summary: 'An enum of the Windows Runtime has a new enumerator.' },
  'class-interface-removed': {
    effect: 'breaks',
    summary: 'A runtime class has lost an interface, a factory or its constructor without parameters.',
  },
  'class-interface-added': {
    effect: 'extends',
    summary: 'A runtime class has a new interface, factory or constructor without parameters.',
  },
  'shipped-version-changed': {
    effect: 'breaks',
    summary: 'A version of an API contract that OLD had has gained something, or lost it to another version.',
  },
  'declaration-added': { effect: 'respells', summary: 'There is a new type, constant, enumerator or unlabelled arm.' },
  'declaration-removed': { effect: 'respells', summary: 'A type or a constant is gone.' },
  'declaration-changed': {
    effect: 'respells',
    summary: 'A declaration reads differently and works the same, or no interface reaches what changed.',
  },
  renamed: { effect: 'respells', summary: 'A name changed that nothing looks up at run time.' },
} as const satisfies Record<string, Rule>;

export type RuleId = keyof typeof rules;
