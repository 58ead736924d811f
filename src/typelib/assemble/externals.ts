/** Decides which declarations are referenced from another library rather than copied. */
import { fail } from '../../diagnostics/diagnostic';
import { typelibMessages } from '../../diagnostics/messages/typelib';
import { guidOf } from '../../model/attributes';
import type { Extent } from '../../model/layout';
import type { Program } from '../../model/program';
import type { TagDefinition, TypeDeclaration } from '../../syntax/tree';
import { ImportedSource } from '../declarations';
import { STDOLE2_DISPATCH } from '../implied';
import type { LoadedType } from '../imports';
import { IID_IDISPATCH, type ImportedType, LIBID_STDOLE, type TypeInfo, TypeKind, type TypeRef } from '../library';
import { parseStandIn } from '../overrides';
import { overridesOf } from './annotations';

type Declared = TypeDeclaration | TagDefinition;

interface External {
  /** Changed only by `settle`. */
  readonly ref: { -readonly [Key in keyof ImportedType]: ImportedType[Key] };
  readonly loaded: LoadedType | undefined;
  /** Of a stand-in, whose library is not at hand. */
  readonly extent: Extent | undefined;
}

export class Externals {
  /** The last `importlib` first, since it wins. */
  private readonly sources: ImportedSource[];
  private readonly byDeclaration = new Map<Declared, ImportedType | undefined>();
  private readonly byRef = new Map<ImportedType, External>();
  private readonly byPlace = new Map<string, External>();

  constructor(private readonly program: Program) {
    this.sources = program.scope.libraries.filter((source) => source instanceof ImportedSource).reverse();
  }

  of(declaration: Declared): ImportedType | undefined {
    let ref = this.byDeclaration.get(declaration);
    if (!ref && !this.byDeclaration.has(declaration)) {
      ref = this.find(declaration);
      this.byDeclaration.set(declaration, ref);
    }
    return ref;
  }

  extentOf(ref: ImportedType): Extent {
    const { loaded, extent } = this.byRef.get(ref) ?? {};
    return loaded ? loaded.library.imports.extentOf(loaded) : (extent ?? { size: 0, align: 1 });
  }

  /**
   * Makes the references agree with the finished library, and returns its `IDispatch`. A GUID leads to one type only,
   * so an imported type whose GUID a local one has goes by its index.
   */
  settle(types: readonly TypeInfo[], needsDispatch: boolean): TypeRef | undefined {
    const local = new Map(types.map((type, index) => [type.guid, index]));
    let dispatch: TypeRef | undefined = local.get(IID_IDISPATCH);
    for (const { ref, loaded } of this.byRef.values()) {
      if (typeof ref.key === 'string' && local.has(ref.key) && loaded) ref.key = loaded.index;
      // Even where only stdole32 is imported, midl.exe takes `IDispatch` from stdole2, and MkTypLib every type.
      const isFromStdole2 = ref.key === IID_IDISPATCH || this.program.options.dialect === 'mktyplib';
      if (isFromStdole2 && ref.library.guid === LIBID_STDOLE) ref.library = STDOLE2_DISPATCH.library;
      if (ref.key === IID_IDISPATCH) dispatch ??= ref;
    }
    return dispatch ?? (needsDispatch ? STDOLE2_DISPATCH : undefined);
  }

  private find(declaration: Declared): ImportedType | undefined {
    const { name, home } = declaration;
    if (home.origin === 'typelib') {
      const loaded = this.sources.map((source) => source.origins.get(declaration)).find((origin) => origin);
      return loaded && this.refTo(loaded);
    }
    const isOwn = home.library !== undefined && home.file === this.program.main.path;
    if (isOwn && declaration.kind !== 'forward') return this.standIn(declaration);
    const guid = guidOf(declaration);
    for (const { library, isInInput } of this.sources) {
      const loaded = isInInput ? library.named(name) : undefined;
      const summary = loaded && library.contents.summaryAt(loaded.index);
      // midl.exe goes by the name alone, and would put an unrelated type in its place.
      const isOther = summary?.kind === TypeKind.Module || (guid && summary?.guid && guid !== summary.guid);
      if (loaded && !isOther) return this.refTo(loaded);
    }
    return guid === IID_IDISPATCH ? this.add({ ...STDOLE2_DISPATCH }, undefined, undefined).ref : undefined;
  }

  private refTo(loaded: LoadedType): ImportedType {
    const { identity, contents } = loaded.library;
    const { kind: declared, guid, isDual } = contents.summaryAt(loaded.index);
    const kind = isDual ? TypeKind.Dispatch : declared;
    const place = `${identity.file} ${loaded.index}`;
    let external = this.byPlace.get(place);
    if (!external) {
      external = this.add({ library: identity, key: guid ?? loaded.index, kind }, loaded, undefined);
      this.byPlace.set(place, external);
    }
    return external.ref;
  }

  private standIn(declaration: Declared): ImportedType | undefined {
    const { import: text, size = 4, align = 4 } = overridesOf({ program: this.program }, declaration);
    if (text === undefined) return undefined;
    const ref = parseStandIn(text) ?? fail(typelibMessages.badOverride, declaration.pos, { text: `import ${text}` });
    return this.add(ref, undefined, { size, align }).ref;
  }

  private add(ref: ImportedType, loaded: LoadedType | undefined, extent: Extent | undefined): External {
    const external = { ref, loaded, extent };
    this.byRef.set(ref, external);
    return external;
  }
}
