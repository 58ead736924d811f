/** The surface of a type library. It knows memory and Automation, and nothing of the wire. */
import { limits } from '../limits';
import { NO_POS } from '../source/positions';
import { FUNC_FLAGS, flagNames, INVOKE_KINDS, TYPE_FLAGS, VAR_FLAGS } from '../typelib/flags';
import { type Imports, LoadedLibrary, type LoadedType, typeInfoOf } from '../typelib/imports';
import {
  asOpenLibrary,
  CallConv,
  type Func,
  IID_IDISPATCH,
  ImplFlag,
  type ImportedType,
  LIBID_STDOLE,
  type Library,
  ParamFlag,
  pointerSizeOf,
  type TypeDesc,
  TypeFlag,
  type TypeInfo,
  TypeKind,
  type TypeRef,
  VARARG,
  type Variant,
  VarKind,
  Vt,
} from '../typelib/library';
import { spellingOf } from '../typelib/spellings';
import { fixedSize, isUnsignedVt } from '../typelib/variants';
import type { Positions } from './places';
import {
  accessorsOf,
  type Callable,
  type Coclass,
  type ComInterface,
  type Constant,
  cached,
  dispatchedMethods,
  type ExportedFunction,
  type Identified,
  integerForm,
  interfaceShape,
  type Method,
  type Named,
  once,
  opaqueInterface,
  pointerTo,
  type Shape,
  type Signature,
  type Surface,
  type Typed,
  withoutInvented,
} from './surface';

const IID_IUNKNOWN = '00000000-0000-0000-c000-000000000046';

const CONVENTIONS: Readonly<Record<CallConv, string>> = {
  [CallConv.Fastcall]: 'fastcall',
  [CallConv.Cdecl]: 'cdecl',
  [CallConv.Pascal]: 'pascal',
  [CallConv.Stdcall]: 'stdcall',
};

export interface TypelibInput {
  readonly library: Library;
  readonly imports: Imports;
  readonly positions: Positions;
  readonly placeOf: Surface['placeOf'];
  /** False where the other side is for another pointer size. */
  readonly withLayout: boolean;
}

export function typelibSurface(input: TypelibInput): Surface {
  return new TypelibSurface(input).build();
}

function valueText(variant: Variant): string {
  const { vt, value } = variant;
  // Writers disagree on whether an empty `BSTR` is null.
  if (typeof value === 'string' || value === null)
    return vt === Vt.Bstr ? JSON.stringify(value ?? '') : String(value ?? 0);
  return String(value);
}

class TypelibSurface {
  private readonly main: LoadedLibrary;
  private readonly shapes = new Map<TypeInfo, Shape>();
  private readonly interfaces = new Map<TypeInfo, ComInterface>();

  constructor(private readonly input: TypelibInput) {
    const { library, imports } = input;
    this.main = new LoadedLibrary('', asOpenLibrary(library), imports);
  }

  build(): Surface {
    const { library, positions, placeOf } = this.input;
    const { name, guid, lcid, major, minor, types } = library;
    const ofKind = (...kinds: TypeKind[]): LoadedType[] =>
      types.flatMap(({ kind }, index) => (kinds.includes(kind) ? { library: this.main, index } : []));
    return {
      library: { name, pos: positions('', name), guid, lcid, version: { major, minor } },
      rpcInterfaces: [],
      interfaces: ofKind(TypeKind.Interface, TypeKind.Dispatch).map((it) => this.interfaceOf(it)),
      coclasses: ofKind(TypeKind.Coclass).map((it) => this.coclass(it)),
      functions: ofKind(TypeKind.Module).flatMap((it) => this.functions(it)),
      types: ofKind(TypeKind.Record, TypeKind.Union, TypeKind.Alias, TypeKind.Enum)
        .map((it) => {
          const identity = this.identity(it);
          return { ...identity, typed: () => ({ ...identity, text: '', shape: this.userShape(it, 0) }) };
        })
        .filter((it) => it.name !== ''),
      constants: ofKind(TypeKind.Enum, TypeKind.Module)
        .flatMap((it) => this.constants(it))
        .map((constant) => ({ ...constant, exposure: 'library' })),
      foldsCase: true,
      placeOf,
    };
  }

  private named(loaded: LoadedType, ...members: string[]): Named {
    const { name } = typeInfoOf(loaded);
    const pos = loaded.library === this.main ? this.input.positions(name, ...members) : NO_POS;
    return { name: withoutInvented(members.at(-1) ?? name), pos };
  }

  private identity(loaded: LoadedType): Identified {
    const { guid } = typeInfoOf(loaded);
    // A library may hold copies of these two, or import them, and no client can tell.
    const isOwn = loaded.library === this.main && guid !== IID_IUNKNOWN && guid !== IID_IDISPATCH;
    return { ...this.named(loaded), guid, exposure: isOwn ? 'library' : 'imported' };
  }

  private isStandard(loaded: LoadedType): boolean {
    return loaded.library !== this.main && loaded.library.identity.guid === LIBID_STDOLE;
  }

  private follow(ref: TypeRef, from: LoadedLibrary): LoadedType | ImportedType {
    if (typeof ref === 'number') return { library: from, index: ref };
    return from.follow(ref) ?? ref;
  }

  private interfaceAt(ref: TypeRef, from: LoadedLibrary): ComInterface {
    const found = this.follow(ref, from);
    return 'index' in found ? this.interfaceOf(found) : absentInterface(found);
  }

  private interfaceOf(loaded: LoadedType): ComInterface {
    const info = typeInfoOf(loaded);
    return cached(this.interfaces, info, () => {
      const identity = this.identity(loaded);
      const isDispatch = info.kind === TypeKind.Dispatch && !(info.flags & TypeFlag.Dual);
      if (info.kind !== TypeKind.Interface && info.kind !== TypeKind.Dispatch)
        return opaqueInterface(info.name, info.guid, identity.pos);
      const parent = once(() => info.implemented[0] && this.interfaceAt(info.implemented[0].ref, loaded.library));
      const methods = (): Method[] => {
        const wrapped = isDispatch && parent();
        return wrapped && wrapped.guid !== IID_IDISPATCH
          ? dispatchedMethods(wrapped)
          : this.methods(loaded, isDispatch);
      };
      return {
        ...identity,
        kind: isDispatch ? 'dispinterface' : 'interface',
        opaque: this.isStandard(loaded),
        attributes: flagNames(info.flags, TYPE_FLAGS),
        asyncGuid: undefined,
        base: () => (isDispatch ? undefined : parent()),
        methods: once(methods),
      };
    });
  }

  private methods(loaded: LoadedType, isDispatch: boolean): Method[] {
    const { name: owner, funcs, vars, implemented, inherited: stated } = typeInfoOf(loaded);
    // SLTG does not say how many slots are inherited.
    const base = implemented[0] && loaded.library.follow(implemented[0].ref);
    const inherited = stated || (base ? typeInfoOf(base).slots : 0);
    const accessors = vars.flatMap(({ name, type, id, flags }) => {
      const restricted = (flags & VAR_FLAGS.restricted) !== 0;
      const common = { owner, slot: 0, dispid: id, restricted, vararg: false, remote: undefined };
      return accessorsOf(
        this.typed(this.named(loaded, name), type, loaded),
        common,
        (flags & VAR_FLAGS.readonly) !== 0,
      );
    });
    const methods = funcs.map((func) => ({
      ...this.callable(func, loaded, isDispatch),
      owner,
      slot: isDispatch ? 0 : func.slot - inherited,
      dispid: func.id,
      restricted: (func.flags & FUNC_FLAGS.restricted) !== 0,
      vararg: func.optionalCount === VARARG,
      remote: undefined,
    }));
    return [...accessors, ...methods.sort((a, b) => a.slot - b.slot)];
  }

  private callable(func: Func, loaded: LoadedType, isDispatch = false): Callable {
    const named = this.named(loaded, func.name);
    const signature = (): Signature => ({
      params: func.params.map(({ name, type, flags, defaultValue }) => ({
        ...this.typed(this.named(loaded, func.name, name), type, loaded),
        direction: flags & ParamFlag.Out ? (flags & ParamFlag.In ? 'in, out' : 'out') : 'in',
        role: flags & ParamFlag.Retval ? 'retval' : flags & ParamFlag.Lcid ? 'lcid' : undefined,
        optional: defaultValue !== undefined || (flags & ParamFlag.Optional) !== 0,
        defaultValue: defaultValue && valueText(defaultValue),
      })),
      result: this.typed({ name: '', pos: named.pos }, func.returns, loaded),
      manner: CONVENTIONS[isDispatch ? CallConv.Stdcall : func.convention] ?? `convention ${func.convention}`,
      bound: false,
    });
    return { ...named, accessor: flagNames(func.invoke, INVOKE_KINDS)[0] ?? '', signature };
  }

  private coclass(loaded: LoadedType): Coclass {
    const { flags, implemented } = typeInfoOf(loaded);
    const members = (): ReturnType<Coclass['members']> =>
      implemented.map((member) => {
        const iface = this.interfaceAt(member.ref, loaded.library);
        const has = (flag: ImplFlag): boolean => (member.flags & flag) !== 0;
        return {
          iface,
          pos: this.named(loaded, iface.name).pos,
          isSource: has(ImplFlag.Source),
          isDefault: has(ImplFlag.Default),
        };
      });
    const attributes = [...flagNames(flags, TYPE_FLAGS), ...(flags & TypeFlag.CanCreate ? [] : ['noncreatable'])];
    return { ...this.identity(loaded), attributes, members };
  }

  private functions(loaded: LoadedType): ExportedFunction[] {
    const { name: module, funcs, dllName } = typeInfoOf(loaded);
    const dll = dllName ? JSON.stringify(dllName.toLowerCase()) : '';
    return funcs.map((func) => {
      return {
        ...this.callable(func, loaded),
        exposure: 'library',
        module,
        dll,
        entry: JSON.stringify(func.entry ?? func.name),
      };
    });
  }

  private constants(loaded: LoadedType): Constant[] {
    const { name: group, kind, vars } = typeInfoOf(loaded);
    const isEnumerator = kind === TypeKind.Enum;
    return vars.flatMap(({ name, value }) => {
      if (!value) return [];
      // Writers disagree on the sign of an enumerator's 32 bits.
      const text = isEnumerator && typeof value.value === 'number' ? String(value.value | 0) : valueText(value);
      return { ...this.named(loaded, name), group: withoutInvented(group), isEnumerator, value: text };
    });
  }

  private typed(named: Named, desc: TypeDesc, { library }: LoadedType): Typed {
    return { ...named, text: this.spell(desc, library), shape: this.shape(desc, library, 0) };
  }

  private spell(desc: TypeDesc, from: LoadedLibrary): string {
    switch (desc.kind) {
      case 'simple':
        return simpleText(desc.vt);
      case 'pointer':
        return `${this.spell(desc.element, from)} *`.replace('* *', '**');
      case 'safearray':
        return `SAFEARRAY(${this.spell(desc.element, from)})`;
      case 'array':
        return `${this.spell(desc.element, from)}[]`;
      case 'user': {
        const found = this.follow(desc.ref, from);
        return 'index' in found ? withoutInvented(typeInfoOf(found).name) || '{...}' : absentName(found);
      }
    }
  }

  private shape(desc: TypeDesc, from: LoadedLibrary, depth: number): Shape {
    // Only a corrupt library has an alias of itself.
    if (depth > limits.nesting) return { form: 'endless type' };
    switch (desc.kind) {
      case 'simple':
        return simpleShape(desc.vt, pointerSizeOf(from.identity.sysKind));
      case 'pointer':
        return pointerTo(this.shape(desc.element, from, depth + 1));
      case 'safearray':
        return pointerTo(this.shape(desc.element, from, depth + 1), 'SAFEARRAY of');
      case 'array':
        return desc.bounds.reduceRight<Shape>(
          (element, { count }) => ({ form: `array of ${count}`, element }),
          this.shape(desc.element, from, depth + 1),
        );
      case 'user': {
        const found = this.follow(desc.ref, from);
        if ('index' in found) return this.userShape(found, depth + 1);
        const isInterface = [TypeKind.Interface, TypeKind.Dispatch, TypeKind.Coclass].includes(found.kind);
        return isInterface ? interfaceShape(() => absentInterface(found)) : { form: absentName(found) };
      }
    }
  }

  private userShape(loaded: LoadedType, depth: number): Shape {
    const info = typeInfoOf(loaded);
    if (info.aliased) return this.shape(info.aliased, loaded.library, depth);
    return cached(this.shapes, info, () => {
      const head = { ...this.named(loaded), standard: this.isStandard(loaded) };
      if (info.kind === TypeKind.Enum)
        return { form: 'enum', enumeration: { ...head, members: () => this.constants(loaded) } };
      if (info.kind !== TypeKind.Record && info.kind !== TypeKind.Union)
        return interfaceShape(() => this.interfaceOf(loaded));
      const isUnion = info.kind === TypeKind.Union;
      // An imported library may be for another target than the one that imports it.
      const withLayout =
        this.input.withLayout &&
        pointerSizeOf(loaded.library.identity.sysKind) === pointerSizeOf(this.main.identity.sysKind);
      const fields = once(() =>
        info.vars
          .filter(({ kind }) => kind === VarKind.PerInstance)
          .map(({ name, type, offset }) => {
            const typed = this.typed(this.named(loaded, name), type, loaded);
            return { ...typed, offset: withLayout ? offset : undefined, bits: undefined, labels: [] };
          }),
      );
      const layout = (): string | undefined => (withLayout ? `size ${info.size}` : undefined);
      return { form: isUnion ? 'union' : 'struct', record: { ...head, isUnion, guid: info.guid, layout, fields } };
    });
  }
}

function absentName({ key, library }: ImportedType): string {
  return `type ${key} of library ${library.guid}`;
}

function absentInterface(ref: ImportedType): ComInterface {
  return opaqueInterface(absentName(ref), typeof ref.key === 'string' ? ref.key : undefined, NO_POS);
}

function simpleText(vt: Vt): string {
  const spelling = spellingOf(vt);
  if (!spelling) return `VARTYPE ${vt}`;
  if ('base' in spelling) return spelling.sign ? `${spelling.sign} ${spelling.base}` : spelling.base;
  return spelling.isPointer ? `${spelling.name} *` : spelling.name;
}

function simpleShape(vt: Vt, pointerSize: number): Shape {
  if (vt === Vt.Unknown || vt === Vt.Dispatch) {
    const [name, guid] = vt === Vt.Unknown ? ['IUnknown', IID_IUNKNOWN] : ['IDispatch', IID_IDISPATCH];
    return pointerTo(interfaceShape(() => opaqueInterface(name, guid, NO_POS)));
  }
  const spelling = spellingOf(vt);
  const isInteger = spelling && 'base' in spelling && vt !== Vt.Void && vt !== Vt.R4 && vt !== Vt.R8;
  return {
    form: isInteger ? integerForm(fixedSize(vt) ?? pointerSize, isUnsignedVt(vt) || vt === Vt.UIntPtr) : simpleText(vt),
  };
}
