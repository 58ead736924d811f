/** How the printed IDL names each type, and what it knows of the imported ones. */
import { CompileError } from '../../diagnostics/diagnostic';
import type { Extent } from '../../model/layout';
import { baseName, stemOf } from '../../source/paths';
import { AUTOMATION_TYPES, interfacePointerVt, STDOLE2 } from '../implied';
import { type Imports, type LoadedLibrary, type LoadedType, typeInfoOf } from '../imports';
import {
  IID_IDISPATCH,
  type ImportedLibrary,
  type ImportedType,
  LIBID_STDOLE,
  type Library,
  referencesOf,
  type TypeDesc,
  TypeFlag,
  type TypeInfo,
  TypeKind,
  type TypeRef,
  Vt,
} from '../library';
import { MAX_TYPE_NESTING } from '../limits';
import { standInText } from '../overrides';
import { Identifiers } from './identifiers';
import { simpleTypeText } from './literals';

/** The standard types of the first OLE controls (oc30.dll, olepro32.dll), which stdole2 repeats from this index on. */
const LIBID_STDTYPE = 'bef6e001-a874-101a-8bba-00aa00300cab';
const STDTYPE_IN_STDOLE2 = 6;

/** A declaration in the place of a type whose library is not at hand. */
export interface StandIn {
  readonly ref: ImportedType;
  readonly name: string;
  /** The same type in another library, if one is known. */
  readonly twin: LoadedType | undefined;
  /** `Interface` or `Dispatch` where it is used as one. */
  kind: TypeKind;
  /** Where it is a base: what the interface that derives from it says of its vtable. */
  shape: Shape | undefined;
}

export interface Shape {
  readonly slots: number;
  readonly depth: number;
  /** Whether it is `IDispatch` or derives from it. */
  readonly isDispatch: boolean;
}

export class References {
  /** Holds the names of types, enumerators and constants. */
  readonly globals = new Identifiers();
  /** By the index of the type. */
  readonly identifiers: string[];
  readonly libraryName: string;
  readonly missing = new Set<string>();
  readonly standIns = new Map<string, StandIn>();
  /** The structs, unions and enums whose typedef has been printed. */
  readonly declared = new Set<number>();
  /** Whether the printed types need the override of that name. */
  isVerbatim = false;
  private readonly files: LoadedLibrary[] = [];
  /** Those that give more than `IDispatch`. */
  private readonly used = new Set<LoadedLibrary>();
  private readonly located = new Map<ImportedLibrary, LoadedLibrary | undefined>();
  /** In capitals, since a library takes `GUID` for its own `Guid`. */
  private readonly localNames: Set<string>;

  constructor(
    private readonly library: Library,
    private readonly imports: Imports,
  ) {
    this.libraryName = new Identifiers().claim(library.name);
    this.identifiers = library.types.map((type) => this.globals.claim(type.name));
    this.localNames = new Set(this.identifiers.map((name) => name.toUpperCase()));
    if (typeof library.dispatch === 'object' && library.dispatch.library.guid !== library.guid) {
      this.locate(library.dispatch.library);
    }
    for (const type of library.types) {
      for (const ref of referencesOf(type))
        if (typeof ref !== 'number' && !this.resolve(ref)) this.addStandIn(ref, type);
    }
  }

  /** The files for `importlib`. stdole32 comes after stdole2 and so wins, and `IDispatch` needs only one of them. */
  importedFiles(): string[] {
    const isOld = ({ identity }: LoadedLibrary): boolean => identity.guid === LIBID_STDOLE && identity.major < 2;
    const hasOld = this.files.some(isOld);
    const needed = this.files.filter((it) => !hasOld || isOld(it) || this.used.has(it) || !isStdole(it));
    return needed.sort((a, b) => Number(isOld(a)) - Number(isOld(b))).map((it) => it.identity.file);
  }

  /** A type's name where an interface or a typedef is expected. */
  name(ref: TypeRef): string {
    if (typeof ref === 'number') return this.identifiers[ref];
    const loaded = this.resolve(ref);
    if (!loaded) return this.standInFor(ref).name;
    const { name } = typeInfoOf(loaded);
    const hasRival = (it: LoadedLibrary): boolean =>
      it !== loaded.library && !(isStdole(it) && isStdole(loaded.library)) && it.named(name) !== undefined;
    const isAmbiguous = this.localNames.has(name.toUpperCase()) || this.files.some(hasRival);
    return isAmbiguous || AUTOMATION_TYPES.has(name) ? `${loaded.library.contents.header.name}.${name}` : name;
  }

  /** Declares `declarator`, which may be empty, to be of the type. */
  declare(desc: TypeDesc, declarator: string): string {
    switch (desc.kind) {
      case 'pointer':
        return this.declare(desc.element, desc.element.kind === 'array' ? `(*${declarator})` : `*${declarator}`);
      case 'array': {
        const bounds = desc.bounds.map(({ count }) => `[${count}]`);
        return this.declare(desc.element, declarator + bounds.join(''));
      }
      default: {
        const specifier = this.specifier(desc);
        return specifier.endsWith('*') || declarator === '' ? specifier + declarator : `${specifier} ${declarator}`;
      }
    }
  }

  /** Likewise for a parameter, a field or a result, which other tools let hold an interface by value, or `void`. */
  declareData(desc: TypeDesc, declarator: string, isData = true): string {
    let held: TypeDesc | undefined = desc;
    for (let steps = 0, from: LoadedLibrary | undefined; held && steps < MAX_TYPE_NESTING; steps++) {
      this.isVerbatim ||= isData && held.kind === 'simple' && simpleTypeText(held.vt) === 'void';
      if (held.kind === 'array') held = held.element;
      else if (held.kind !== 'user') break;
      else {
        const link: Link | undefined = this.step(held.ref, from);
        const kind = link?.type.kind ?? (from ? undefined : this.kindOf(held.ref));
        this.isVerbatim ||= kind === TypeKind.Interface || kind === TypeKind.Dispatch || kind === TypeKind.Coclass;
        [held, from] = [link?.type.aliased, link?.from];
      }
    }
    return this.declare(desc, declarator);
  }

  /** Nothing for a stand-in. */
  info(ref: TypeRef): TypeInfo | undefined {
    if (typeof ref === 'number') return this.library.types[ref];
    const loaded = this.resolve(ref);
    return loaded && typeInfoOf(loaded);
  }

  kindOf(ref: TypeRef): TypeKind {
    return this.info(ref)?.kind ?? this.standInFor(ref as ImportedType).kind;
  }

  extentOf(ref: TypeRef): Extent {
    if (typeof ref === 'number')
      return { size: this.library.types[ref].size, align: this.library.types[ref].alignment };
    const loaded = this.resolve(ref) ?? this.standInFor(ref).twin;
    return loaded ? this.imports.extentOf(loaded) : { size: 4, align: 4 };
  }

  /** The vtable of an interface, as the compiler will find it. */
  shapeOf(ref: TypeRef): Shape {
    const standIn = typeof ref === 'number' || this.resolve(ref) ? undefined : this.standInFor(ref);
    if (standIn) return standIn.shape ?? { slots: 0, depth: 0, isDispatch: false };
    const slots = this.info(ref)?.slots ?? 0;
    let isDispatch = false;
    let depth = 0;
    for (let link = this.step(ref, undefined); link && depth < MAX_TYPE_NESTING; depth++) {
      isDispatch ||= link.type.guid === IID_IDISPATCH;
      const base: TypeRef | undefined = link.type.implemented[0]?.ref;
      const next: Link | undefined = base === undefined ? undefined : this.step(base, link.from);
      if (!next) return { slots, depth: depth + (base === undefined ? 0 : link.type.depth), isDispatch };
      link = next;
    }
    return { slots, depth, isDispatch };
  }

  /** The simple type under any pointers and aliases, as the compiler finds it for a value; nothing if in doubt. */
  underlyingVt(declared: TypeDesc): Vt | undefined {
    let from: LoadedLibrary | undefined;
    let desc = declared;
    for (let steps = 0; steps < MAX_TYPE_NESTING; steps++) {
      if (desc.kind === 'simple') return desc.vt;
      if (desc.kind === 'pointer') desc = desc.element;
      else if (desc.kind !== 'user') return Vt.UserDefined;
      else {
        const link = this.step(desc.ref, from);
        if (!link || interfacePointerVt(link.type.name) || AUTOMATION_TYPES.has(link.type.name)) break;
        if (!link.type.aliased) return link.type.kind === TypeKind.Enum ? Vt.I4 : Vt.UserDefined;
        [desc, from] = [link.type.aliased, link.from];
      }
    }
    return undefined;
  }

  /** Follows a reference that stands in the library `from`, or in the one being printed. */
  private step(ref: TypeRef, from: LoadedLibrary | undefined): Link | undefined {
    if (!from && typeof ref === 'number') return { type: this.library.types[ref], from };
    const loaded = from ? from.follow(ref) : this.resolve(ref as ImportedType);
    return loaded && { type: typeInfoOf(loaded), from: loaded.library };
  }

  private specifier(desc: TypeDesc): string {
    if (desc.kind === 'simple') return simpleTypeText(desc.vt);
    if (desc.kind !== 'user') return `SAFEARRAY(${this.declare(desc.element, '')})`;
    const { ref } = desc;
    const name = this.name(ref);
    if (typeof ref !== 'number') {
      const loaded = this.resolve(ref);
      if (!loaded || !interfacePointerVt(typeInfoOf(loaded).name)) return name;
      this.isVerbatim = true;
      return `${loaded.library.contents.header.name}.${typeInfoOf(loaded).name}`;
    }
    const keyword = tagKeyword(this.library.types[ref].kind);
    if (keyword && !this.declared.has(ref)) return `${keyword} ${name}`;
    // Unqualified, these would be a `VARENUM` of their own.
    return AUTOMATION_TYPES.has(name) || interfacePointerVt(name) ? `${this.libraryName}.${name}` : name;
  }

  private resolve(ref: ImportedType): LoadedType | undefined {
    const library = this.locate(ref.library);
    if (library && ref.key !== IID_IDISPATCH) this.used.add(library);
    return library?.keyed(ref.key);
  }

  private locate(identity: ImportedLibrary): LoadedLibrary | undefined {
    if (this.located.has(identity)) return this.located.get(identity);
    let loaded: LoadedLibrary | undefined;
    try {
      loaded = this.imports.locate(identity);
    } catch (thrown) {
      if (!(thrown instanceof CompileError)) throw thrown;
    }
    // An outline has no vtables, nor the version that the library names.
    if (loaded?.isPartial) loaded = undefined;
    if (!loaded) this.missing.add(baseName(identity.file));
    else if (!this.files.includes(loaded)) {
      // `Lib.Type` cannot tell two libraries of one name apart.
      const { name } = loaded.contents.header;
      if (!isStdole(loaded) && this.files.some((other) => other.contents.header.name === name)) loaded = undefined;
      else this.files.push(loaded);
    }
    this.located.set(identity, loaded);
    return loaded;
  }

  private standInFor(ref: ImportedType): StandIn {
    return this.standIns.get(standInText(ref)) ?? this.addStandIn(ref, undefined);
  }

  private addStandIn(ref: ImportedType, user: TypeInfo | undefined): StandIn {
    const text = standInText(ref);
    let standIn = this.standIns.get(text);
    if (!standIn) {
      const isByIndex = typeof ref.key === 'number';
      const key =
        typeof ref.key === 'number' && ref.library.guid === LIBID_STDTYPE ? ref.key + STDTYPE_IN_STDOLE2 : ref.key;
      const mayHaveTwin = !isByIndex || ref.library.guid === LIBID_STDTYPE;
      const twin = mayHaveTwin ? this.imports.locate(STDOLE2)?.keyed(key) : undefined;
      const madeUp = `${stemOf(ref.library.file)}_${String(ref.key).slice(0, 8)}`;
      const name = this.globals.claim(twin ? typeInfoOf(twin).name : madeUp);
      standIn = { ref, name, twin, kind: twin ? typeInfoOf(twin).kind : ref.kind, shape: undefined };
      this.standIns.set(text, standIn);
      this.localNames.add(name.toUpperCase());
    }
    if (user?.implemented.some((it) => it.ref === ref)) {
      if (standIn.kind !== TypeKind.Dispatch || user.kind !== TypeKind.Coclass) standIn.kind = TypeKind.Interface;
      const isDispatch = (user.flags & TypeFlag.Dispatchable) !== 0;
      const slots = user.inherited || (user.funcs[0]?.slot ?? user.slots);
      if (user.kind !== TypeKind.Coclass) standIn.shape = { slots, depth: Math.max(user.depth - 1, 0), isDispatch };
    }
    return standIn;
  }
}

function isStdole({ identity }: LoadedLibrary): boolean {
  return identity.guid === LIBID_STDOLE;
}

interface Link {
  readonly type: TypeInfo;
  readonly from: LoadedLibrary | undefined;
}

export function tagKeyword(kind: TypeKind): 'struct' | 'union' | 'enum' | undefined {
  return kind === TypeKind.Record
    ? 'struct'
    : kind === TypeKind.Union
      ? 'union'
      : kind === TypeKind.Enum
        ? 'enum'
        : undefined;
}
