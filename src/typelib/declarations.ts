/** Presents an imported library to the model as declarations, each made when it is first looked up. */
import { fail } from '../diagnostics/diagnostic';
import { typelibMessages } from '../diagnostics/messages/typelib';
import type { LibrarySource } from '../model/scope';
import type { Pos } from '../source/positions';
import type {
  Attribute,
  Coclass,
  Declaration,
  Dispinterface,
  EnumDefinition,
  Enumerator,
  Expr,
  Field,
  Home,
  Interface,
  Method,
  NamedType,
  Param,
  StructDefinition,
  TagDefinition,
  TagType,
  Type,
  TypeDeclaration,
  UnionDefinition,
  Variable,
} from '../syntax/tree';
import { namedType } from '../syntax/tree';
import { flagNames, INVOKE_KINDS, PARAM_FLAGS, TYPE_FLAGS } from './flags';
import { type LoadedLibrary, type LoadedType, typeInfoOf } from './imports';
import {
  type Func,
  InvokeKind,
  LIBID_STDOLE,
  pointerSizeOf,
  simpleType,
  type TypeDesc,
  type TypeInfo,
  TypeKind,
  type TypeRef,
  type Var,
  type Variant,
  Vt,
} from './library';
import { quoted } from './print/literals';
import { spellingOf } from './spellings';

type Signature = Pick<Func, 'name' | 'invoke' | 'returns' | 'params'> & { readonly id?: number };

export class ImportedSource implements LibrarySource {
  readonly name: string;
  readonly partialFile: string | undefined;
  /** Where each declaration that has been made comes from. */
  readonly origins = new Map<TypeDeclaration | TagDefinition, LoadedType>();
  private readonly home: Home;
  private readonly made = new Map<string, Declaration>();
  /** Types of third libraries that this one's declarations name. */
  private readonly borrowed = new Map<string, LoadedType>();
  private constants: Map<string, LoadedType> | undefined;

  constructor(
    readonly library: LoadedLibrary,
    /** That of the `importlib`, which stands for every declaration's own. */
    private readonly pos: Pos,
    /** Whether the input itself imports it, rather than a file that the input imports. */
    readonly isInInput: boolean,
  ) {
    this.name = library.contents.header.name;
    this.partialFile = library.isPartial ? library.identity.file : undefined;
    this.home = { file: library.identity.file, origin: 'typelib', container: undefined, library: undefined };
  }

  lookup(name: string): Declaration | undefined {
    let declaration = this.made.get(name);
    if (!declaration) {
      const type = this.library.named(name) ?? this.borrowed.get(name);
      declaration = type ? this.declare(type) : this.constant(name);
      if (declaration) this.made.set(name, declaration);
    }
    return declaration;
  }

  get typeNames(): readonly string[] {
    return this.library.contents.names;
  }

  spellingOf(name: string): string | undefined {
    const lower = name.toLowerCase();
    return this.typeNames.find((it) => it.toLowerCase() === lower);
  }

  lookupTag(name: string): TagDefinition | undefined {
    const found = this.library.named(name) && this.lookup(name);
    return found?.kind === 'typedef' && found.type.kind === 'tag' ? found.type.definition : undefined;
  }

  /** A member of an enum or a module. */
  private constant(name: string): Enumerator | Variable | undefined {
    const { library, home, pos } = this;
    if (!this.constants) {
      this.constants = new Map();
      for (const index of library.contents.names.keys()) {
        const { kind } = library.contents.summaryAt(index);
        if (kind !== TypeKind.Enum && kind !== TypeKind.Module) continue;
        for (const variable of library.contents.typeAt(index).vars)
          this.constants.set(variable.name, { library, index });
      }
    }
    const owner = this.constants.get(name);
    const variable = owner && typeInfoOf(owner).vars.find((it) => it.name === name);
    if (!owner || !variable) return undefined;
    const definition = this.lookupTag(typeInfoOf(owner).name);
    if (definition?.kind === 'enum') return definition.members.find((member) => member.name === name);
    const type = this.type(variable.type, library);
    return {
      kind: 'variable',
      name,
      type,
      value: this.literal(variable.value),
      storage: undefined,
      attrs: [],
      home,
      pos,
    };
  }

  private declare(loaded: LoadedType): TypeDeclaration | undefined {
    const declaration = this.convert(typeInfoOf(loaded), loaded.library);
    if (!declaration) return undefined;
    this.origins.set(declaration, loaded);
    const definition = declaration.kind === 'typedef' && declaration.type.kind === 'tag' && declaration.type.definition;
    if (definition) this.origins.set(definition, loaded);
    return declaration;
  }

  private convert(info: TypeInfo, from: LoadedLibrary): TypeDeclaration | undefined {
    const { pos, home } = this;
    const attrs = this.attributes(flagNames(info.flags, TYPE_FLAGS));
    if (info.guid) attrs.push({ name: 'uuid', args: [{ kind: 'guid', text: info.guid, pos }], pos });
    const common = { name: info.name, attrs, home, pos };
    const methods: Method[] = [];
    const withMethods = <T extends Interface | Dispinterface>(container: T): T => {
      const inner: Home = { ...home, container };
      const funcs = info.kind === TypeKind.Interface ? withoutGaps(info, from) : info.funcs;
      for (const func of funcs) methods.push(this.method(func, from, inner));
      return container;
    };
    const base = (): NamedType | undefined => info.implemented[0] && this.named(info.implemented[0].ref, from);
    switch (info.kind) {
      case TypeKind.Interface:
        if (from.isPartial && info.funcs.length === 0) return { kind: 'forward', keyword: 'interface', ...common };
        attrs.push(...this.attributes(['object']));
        return withMethods<Interface>({ kind: 'interface', ...common, base: base(), body: methods, methods });
      case TypeKind.Dispatch: {
        const properties = info.vars.map((variable) => this.field(variable, from));
        return withMethods<Dispinterface>({
          kind: 'dispinterface',
          ...common,
          properties,
          methods,
          wraps: base(),
        });
      }
      case TypeKind.Coclass:
        return { kind: 'coclass', ...common, members: [] } satisfies Coclass;
      case TypeKind.Module:
        return undefined;
      default:
        return {
          kind: 'typedef',
          ...common,
          type: info.aliased ? this.type(info.aliased, from) : this.tag(info, from),
        };
    }
  }

  private tag(info: TypeInfo, from: LoadedLibrary): TagType {
    const { pos, home } = this;
    const { name } = info;
    const common = { name, anonymous: false, typedefName: name, home, pos };
    let definition: StructDefinition | UnionDefinition | EnumDefinition;
    if (info.kind === TypeKind.Enum) {
      const members: Enumerator[] = [];
      const parent: EnumDefinition = { kind: 'enum', ...common, attrs: this.attributes(['v1_enum']), members };
      for (const { name, value } of info.vars) {
        members.push({ kind: 'enumerator', name, value: this.literal(value), attrs: [], parent, home, pos });
      }
      definition = parent;
    } else {
      const fields = info.vars.map((variable) => this.field(variable, from));
      const pack = info.alignment < pointerSizeOf(from.identity.sysKind) ? info.alignment : 8;
      definition =
        info.kind === TypeKind.Record
          ? { kind: 'struct', ...common, attrs: [], fields, pack }
          : { kind: 'union', ...common, attrs: [], fields, pack, encapsulated: undefined };
    }
    return { kind: 'tag', keyword: definition.kind, name, definition, qualifiers: 0, home, pos };
  }

  private field({ name, type }: Var, from: LoadedLibrary): Field {
    return { kind: 'field', name, type: this.type(type, from), bits: undefined, attrs: [], pos: this.pos };
  }

  private method(func: Signature, from: LoadedLibrary, home: Home): Method {
    const { pos } = this;
    const params = func.params.map(({ name, type, flags }, i): Param => {
      const attrs = this.attributes(flagNames(flags, PARAM_FLAGS));
      return { kind: 'param', name: name || `value${i}`, type: this.type(type, from), attrs, pos };
    });
    const attrs = this.attributes(flagNames(func.invoke, INVOKE_KINDS));
    if (func.id !== undefined) attrs.push({ name: 'id', args: [this.literal({ vt: Vt.I4, value: func.id })], pos });
    const returns = this.type(func.returns, from);
    const type = { kind: 'function', returns, params, variadic: false, convention: undefined } as const;
    return { kind: 'method', name: func.name, type, attrs, home, pos };
  }

  private type(desc: TypeDesc, from: LoadedLibrary): Type {
    const { pos, home } = this;
    switch (desc.kind) {
      case 'user':
        return this.named(desc.ref, from);
      case 'pointer':
        return { kind: 'pointer', target: this.type(desc.element, from), qualifiers: 0, home };
      case 'safearray':
        return { kind: 'safearray', element: this.type(desc.element, from), home, pos };
      case 'array':
        return desc.bounds.reduceRight<Type>(
          (element, { count }) => {
            return { kind: 'array', element, size: this.literal({ vt: Vt.UI4, value: count }), lower: undefined, pos };
          },
          this.type(desc.element, from),
        );
      case 'simple': {
        const spelling = spellingOf(desc.vt) ?? { base: 'void' };
        if ('base' in spelling) return { kind: 'base', name: spelling.base, sign: spelling.sign, qualifiers: 0 };
        const target = namedType({ name: spelling.name, home, pos });
        return spelling.isPointer ? { kind: 'pointer', target, qualifiers: 0, home } : target;
      }
    }
  }

  private named(ref: TypeRef, from: LoadedLibrary): NamedType {
    const { pos, home } = this;
    const target = from.follow(ref);
    if (!target) {
      const path = typeof ref === 'number' ? '' : ref.library.file;
      return fail(typelibMessages.indirectImportMissing, pos, { path, importer: from.identity.file });
    }
    const name = target.library.contents.names[target.index];
    if (target.library !== this.library) this.borrowed.set(name, target);
    // The built-in `IUnknown` and `GUID` have their C names and qualifiers, which stdole has lost.
    const library = target.library.identity.guid === LIBID_STDOLE ? undefined : this.name;
    return namedType({ name, home, pos }, library);
  }

  private attributes(names: readonly string[]): Attribute[] {
    return names.map((name) => ({ name, args: [], pos: this.pos }));
  }

  private literal(variant: Variant | undefined): Expr {
    const { pos } = this;
    const value = variant?.value ?? 0;
    if (typeof value === 'string') return { kind: 'string', text: quoted(value).slice(1, -1), wide: false, pos };
    const number = variant?.vt === Vt.Currency ? Number(value) / 10000 : value;
    const operand: Expr = { kind: 'number', text: String(number).replace(/^-/, ''), pos };
    return number < 0 ? { kind: 'unary', operator: '-', operand, pos } : operand;
  }
}

/** A library may leave methods out of an interface, and one that derives from it must still skip their slots. */
function withoutGaps({ name, funcs, slots, implemented }: TypeInfo, from: LoadedLibrary): Signature[] {
  const base = implemented[0] && from.follow(implemented[0].ref);
  const first = base ? typeInfoOf(base).slots : 0;
  if (first + funcs.length >= slots) return funcs;
  const bySlot = new Map(funcs.map((func) => [func.slot, func]));
  return Array.from({ length: slots - first }, (_, i) => {
    const gap = {
      name: `${name}_Gap${first + i}`,
      invoke: InvokeKind.Func,
      returns: simpleType(Vt.Hresult),
      params: [],
    };
    return bySlot.get(first + i) ?? gap;
  });
}
