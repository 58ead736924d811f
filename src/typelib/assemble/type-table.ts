/** The library's own types, in midl.exe's order: each is added where it is first named, and described at once. */

import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { typelibMessages } from '../../diagnostics/messages/typelib';
import { NULL_GUID } from '../../lexer/literals';
import { findAttr, guidOf, hasAttr, versionOf } from '../../model/attributes';
import { baseChain, resolveInterface } from '../../model/interfaces';
import type { Program } from '../../model/program';
import type { Pos } from '../../source/positions';
import type { Attribute, Forward, Interface, Module, TagDefinition, TypeDeclaration, Typedef } from '../../syntax/tree';
import { flagsOf, TYPE_FLAGS } from '../flags';
import { impliedTypeFlags } from '../implied';
import { type CustomDatum, newTypeInfo, TypeFlag, type TypeInfo, TypeKind, type TypeRef, Vt } from '../library';
import { FormatLimit } from '../msft/format';
import { annotate, overridesOf } from './annotations';
import { Bodies, type Filling } from './bodies';
import type { BuildContext, InnerUnion } from './context';
import { Externals } from './externals';
import { guidTagOf, isStandardGuid, tagInVersion } from './standard-names';
import type { LibraryText } from './text';

/** What a type can be made from. */
export type Source = Exclude<TypeDeclaration, Forward> | TagDefinition | InnerUnion | Module;

const KINDS: Readonly<Record<Source['kind'], TypeKind>> = {
  interface: TypeKind.Interface,
  dispinterface: TypeKind.Dispatch,
  coclass: TypeKind.Coclass,
  module: TypeKind.Module,
  typedef: TypeKind.Alias,
  enum: TypeKind.Enum,
  struct: TypeKind.Record,
  union: TypeKind.Union,
  arms: TypeKind.Union,
};

/** How midl.exe marks an alias such as `LONG_PTR`, whose `VARTYPE` holds for one target only. */
const POINTER_SIZED: CustomDatum = { guid: 'f914481d-9c62-4b43-9340-e9b2e6252e5f', value: { vt: Vt.I4, value: 1 } };

export class TypeTable implements BuildContext {
  readonly types: TypeInfo[] = [];
  /** By the index of the type. */
  readonly sources: Source[] = [];
  readonly externals: Externals;
  readonly bodies: Bodies;
  /** midl.exe makes the type where it meets `enum E;`, and so misses the help string of the later definition. */
  readonly declaredAhead = new Set<Source>();
  private readonly indexes = new Map<Source, number>();
  private readonly firstByName = new Map<string, Source>();
  private readonly usedGuids = new Set<Attribute>();
  /** Added, but not yet described. */
  private readonly waiting = new Set<number>();
  /** The type that `refOf` has just added. */
  private newest: number | undefined;

  constructor(
    readonly program: Program,
    readonly text: LibraryText,
  ) {
    this.externals = new Externals(program);
    this.bodies = new Bodies(this);
  }

  imported(declaration: TypeDeclaration | TagDefinition): TypeRef | undefined {
    return this.externals.of(declaration);
  }

  refOf(declaration: TypeDeclaration | Source, use: Pos): TypeRef {
    const known = declaration.kind === 'forward' ? undefined : this.indexes.get(declaration);
    if (known !== undefined) return known;
    const imported =
      declaration.kind === 'arms' || declaration.kind === 'module' ? undefined : this.imported(declaration);
    if (imported !== undefined) return imported;
    if (declaration.kind === 'forward') return fail(frontEndMessages.incompleteType, use, { name: declaration.name });
    const twin = declaration.kind === 'typedef' ? this.twinOf(declaration) : undefined;
    if (twin !== undefined) return twin;
    if (declaration.kind === 'interface') this.reserveBases(declaration);
    this.newest = this.reserve(declaration);
    return this.newest;
  }

  hasNewType(): boolean {
    return this.newest !== undefined;
  }

  namesake(name: string): TagDefinition | undefined {
    const source = this.firstByName.get(name.toUpperCase());
    return source?.kind === 'struct' && source.home.library ? source : undefined;
  }

  /** Gives the type its place and its name, and leaves the rest to `finish`. */
  reserve(source: Source): number {
    const known = this.indexes.get(source);
    if (known !== undefined) return known;
    const index = this.types.length;
    if (index >= FormatLimit.Word) {
      fail(typelibMessages.tooLarge, source.pos, { what: 'the number of types', limit: FormatLimit.Word });
    }
    const isEncapsulated = source.kind === 'union' && source.encapsulated !== undefined;
    const renamed = source.kind === 'arms' ? undefined : overridesOf(this, source).name;
    const name = this.text.name(renamed ?? this.nameOf(source), source.pos);
    const first = this.firstByName.get(name.toUpperCase());
    if (!first) this.firstByName.set(name.toUpperCase(), source);
    else if (renamed === undefined) {
      const related = { text: 'the other one is here', pos: first.pos };
      this.program.diagnostics.report(typelibMessages.duplicateTypeName, source.pos, { name, related });
    }
    this.types.push(newTypeInfo(isEncapsulated ? TypeKind.Record : KINDS[source.kind], name));
    this.sources.push(source);
    this.indexes.set(source, index);
    this.waiting.add(index);
    return index;
  }

  /** Describes every type that is waiting, and any that this adds, at the point where it is added. */
  finish(): void {
    const { diagnostics } = this.program;
    for (const first of this.waiting) {
      const stack: Filling[] = [];
      for (this.newest = first; this.newest !== undefined || stack.length > 0; ) {
        if (this.newest !== undefined) stack.push(this.describe(this.newest));
        this.newest = undefined;
        const isPaused = diagnostics.attempt(() => !stack[stack.length - 1].next().done);
        if (!isPaused) stack.pop();
      }
    }
  }

  /** The name in the source, before the first spelling wins. */
  nameOf(source: Source): string {
    if (source.kind === 'arms') return tagInVersion(this.program, source.name);
    if (!('anonymous' in source)) return source.name;
    if (isStandardGuid(source)) return tagInVersion(this.program, guidTagOf(this.program));
    // MkTypLib drops the tag.
    return (
      (this.program.options.mktyplib203 && source.typedefName) ||
      (source.anonymous ? tagInVersion(this.program, source.name) : source.name)
    );
  }

  /** A base comes after the interface that derives from it, unless only that one is dual. widl has every base first. */
  private reserveBases(iface: Interface): void {
    if (this.program.options.dialect === 'widl') {
      const chain = baseChain(this.program, iface);
      const firstOwn = chain.findLastIndex((link) => this.imported(link) !== undefined) + 1;
      for (const base of chain.slice(firstOwn, -1)) this.reserve(base);
      return;
    }
    const base = iface.base && hasAttr(iface, 'dual') ? resolveInterface(this.program, iface.base) : undefined;
    if (base && !hasAttr(base, 'dual') && this.imported(base) === undefined) this.reserve(base);
  }

  /** The alias that another file's typedef of the same name and size has added. */
  private twinOf(typedef: Typedef): number | undefined {
    const { layout } = this.program;
    const first = this.firstByName.get(typedef.name.toUpperCase());
    if (first?.kind !== 'typedef' || first.name !== typedef.name) return undefined;
    return layout.of(first.type).size === layout.of(typedef.type).size ? this.indexes.get(first) : undefined;
  }

  private *describe(index: number): Filling {
    const type = this.types[index];
    const source = this.sources[index];
    this.waiting.delete(index);
    if (source.kind !== 'arms') this.describeHead(type, source);
    yield* this.bodies.fill(type, source);
  }

  private describeHead(type: TypeInfo, source: Exclude<Source, InnerUnion>): void {
    // An alias and its struct share the attributes of one typedef, and the first of them gets the GUID.
    const uuid = findAttr(source, 'uuid');
    if (uuid && !this.usedGuids.has(uuid)) {
      this.usedGuids.add(uuid);
      if (guidOf(source) !== NULL_GUID) type.guid = guidOf(source);
    }
    const { guid } = overridesOf(this, source);
    if (guid !== undefined) type.guid = guid || undefined;
    Object.assign(type, versionOf(source));
    const creatable = source.kind === 'coclass' && !hasAttr(source, 'noncreatable') ? TypeFlag.CanCreate : 0;
    type.flags = impliedTypeFlags(type.kind, flagsOf(source.attrs, TYPE_FLAGS) | creatable);
    annotate(this, type, source, source.home);
    if (
      source.kind === 'typedef' &&
      source.type.kind === 'base' &&
      source.type.name === '__int3264' &&
      this.program.options.dialect === 'midl'
    )
      type.custom = [...type.custom, POINTER_SIZED];
    if (this.declaredAhead.has(source)) type.helpString = undefined;
  }
}
