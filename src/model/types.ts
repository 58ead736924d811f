/** The type behind any typedefs, with the chain of those and their attributes kept. Nothing else walks typedefs. */
import { CompileError, fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { limits } from '../limits';
import {
  type Attribute,
  type BaseName,
  type NamedType,
  Qualifier,
  type StructDefinition,
  type Type,
  type TypeDeclaration,
  type Typedef,
  type UnionDefinition,
} from '../syntax/tree';
import type { Acf } from './acf';
import { bitsOf, Has } from './attribute-table';
import { isIntegral } from './base-types';
import type { Scope } from './scope';

export type RecordDefinition = StructDefinition | UnionDefinition;

/** A view is finite: a cycle of typedefs fails when it is made, so nothing has to guard against one. */
export interface View {
  /** Never a typedef's name. */
  readonly type: Type;
  /** What `type` names, if it is `named`. */
  readonly block: Exclude<TypeDeclaration, Typedef> | undefined;
  /** What a pointer, array, safe array or pipe holds. */
  readonly inner: View | undefined;
  /** The `Has` bits of the typedefs at this level. */
  readonly has: number;
  /** The outermost typedef at this level, and the view of its own type. */
  readonly typedef: Typedef | undefined;
  readonly aliased: View | undefined;
  /** The `Lib` of `Lib.Type`, where this level is written so. */
  readonly library: string | undefined;
  /** Steps through `inner` and `aliased` to the end. */
  readonly length: number;
}

function plainView(type: Type, qualifiers: number, inner: View | undefined, block: View['block']): View {
  const has = qualifiers & Qualifier.Const ? Has.Const : Has.None;
  return {
    type,
    block,
    inner,
    has,
    typedef: undefined,
    aliased: undefined,
    library: undefined,
    length: inner ? inner.length + 1 : 0,
  };
}

function variant({ type, block, inner, typedef, aliased, length }: View, has: number, library: View['library']): View {
  return { type, block, inner, has, typedef, aliased, library, length };
}

export class Types {
  private readonly names = new Map<string, View>();
  private readonly namesInLibrary = new Map<string, View>();
  /** `undefined` while a view is being made. */
  private readonly typedefs = new Map<Typedef, View | CompileError | undefined>();
  private readonly conformance = new Map<RecordDefinition, boolean>();
  private depth = 0;

  /** Ask it nothing before the scope is full and the ACF is bound. */
  constructor(
    private readonly scope: Scope,
    private readonly acf: Acf,
    private readonly mainPath: string,
  ) {}

  /** Fails on an unknown name. */
  of(type: Type): View {
    switch (type.kind) {
      case 'named': {
        const view = this.ofName(type);
        const has = type.qualifiers & Qualifier.Const ? view.has | Has.Const : view.has;
        return has === view.has && type.library === undefined ? view : variant(view, has, type.library);
      }
      case 'pointer':
        return plainView(type, type.qualifiers, this.nested(type.target), undefined);
      case 'base':
      case 'tag':
        return plainView(type, type.qualifiers, undefined, undefined);
      case 'function':
        return plainView(type, Qualifier.None, undefined, undefined);
      default:
        return plainView(type, Qualifier.None, this.nested(type.element), undefined);
    }
  }

  private ofName(type: NamedType): View {
    const { name, home } = type;
    // A name means one thing throughout the main file's library block, and one thing outside it.
    const isCached = home.file === this.mainPath && type.library === undefined;
    const cache = isCached ? (home.library ? this.namesInLibrary : this.names) : undefined;
    let view = cache?.get(name);
    if (view) return view;
    const declaration = this.scope.declarationOf(type);
    view =
      declaration.kind === 'typedef'
        ? this.ofTypedef(declaration)
        : plainView(type, Qualifier.None, undefined, declaration);
    cache?.set(name, view);
    return view;
  }

  ofTypedef(typedef: Typedef): View {
    const known = this.typedefs.get(typedef);
    if (known instanceof CompileError) throw known;
    if (known) return known;
    const { name, pos } = typedef;
    if (this.typedefs.has(typedef)) fail(frontEndMessages.recursiveDefinition, pos, { name });
    this.typedefs.set(typedef, undefined);
    try {
      const aliased = this.depth < limits.chain ? this.nested(typedef.type) : undefined;
      if (!aliased || aliased.length >= limits.chain) {
        fail(frontEndMessages.limitExceeded, pos, { what: 'the chain of typedefs', limit: limits.chain });
      }
      const { type, block, inner } = aliased;
      const own = bitsOf(this.acf.attrs(typedef));
      const has = own | (own & Has.PointerKind ? aliased.has & ~Has.PointerKind : aliased.has);
      const view: View = { type, block, inner, has, typedef, aliased, library: undefined, length: aliased.length + 1 };
      this.typedefs.set(typedef, view);
      return view;
    } catch (thrown) {
      if (thrown instanceof CompileError) this.typedefs.set(typedef, thrown);
      throw thrown;
    }
  }

  private nested(type: Type): View {
    this.depth++;
    try {
      return this.of(type);
    } finally {
      this.depth--;
    }
  }

  /** The struct or union that `view` is. Nothing for an incomplete one. */
  record({ type }: View): RecordDefinition | undefined {
    const definition = type.kind === 'tag' ? this.scope.findDefinition(type) : undefined;
    return definition?.kind === 'enum' ? undefined : definition;
  }

  /** An attribute of the typedefs at the top level of `view`, the outermost first. */
  attr(view: View, name: string): Attribute | undefined {
    for (let at: View | undefined = view; at?.typedef; at = at.aliased) {
      const attr = this.acf.attr(at.typedef, name);
      if (attr) return attr;
    }
    return undefined;
  }

  /** An array without a bound, or a struct that ends in one. */
  isConformant(view: View): boolean {
    const passed: RecordDefinition[] = [];
    let result: boolean | undefined;
    for (let at = view; result === undefined; ) {
      const record = this.record(at);
      const last = record?.kind === 'struct' ? record.fields.at(-1) : undefined;
      if (at.has & Has.Transmitted) result = false;
      else if (!record || !last) result = at.type.kind === 'array' && !at.type.size;
      else {
        result = this.conformance.get(record);
        // A struct that holds itself meets this mark.
        if (result === undefined) this.conformance.set(record, false);
        passed.push(record);
        at = this.of(last.type);
      }
    }
    for (const record of passed) this.conformance.set(record, result);
    return result;
  }
}

export function isBase({ type }: View, name: BaseName): boolean {
  return type.kind === 'base' && type.name === name;
}

export function isPointer({ type }: View): boolean {
  return type.kind === 'pointer';
}

/** A pointer or an array. */
export function isIndirect({ type }: View): boolean {
  return type.kind === 'pointer' || type.kind === 'array';
}

/** An integer, a character, a boolean or an enum. */
export function isInteger({ type }: View): boolean {
  return type.kind === 'base' ? isIntegral(type.name) : type.kind === 'tag' && type.keyword === 'enum';
}

/** The typedefs at the top level of `view`, the outermost first. */
export function typedefsOf(view: View): Typedef[] {
  const chain: Typedef[] = [];
  for (let at: View | undefined = view; at?.typedef; at = at.aliased) chain.push(at.typedef);
  return chain;
}

/** What a pointer points at, or else `view` itself. */
export function referentOf(view: View): View {
  return isPointer(view) && view.inner ? view.inner : view;
}

/** Whether one of the typedefs at the top level of `view` has this name. */
export function isNamed(view: View, name: string): boolean {
  for (let at: View | undefined = view; at?.typedef; at = at.aliased) if (at.typedef.name === name) return true;
  return false;
}

export function isStatus(view: View): boolean {
  return isNamed(view, 'HRESULT') || isNamed(view, 'SCODE');
}

/** What lies behind all pointers and arrays, or the first level that has one of the bits `stopAt`. */
export function leafOf(view: View, stopAt: number = Has.None): View {
  let at = view;
  while (at.inner && isIndirect(at) && !(at.has & stopAt)) at = at.inner;
  return at;
}

/** How many pointers and arrays there are before the leaf. */
export function levelsOf(view: View): number {
  let levels = 0;
  for (let at = view; at.inner && isIndirect(at); at = at.inner) levels++;
  return levels;
}

/** A union that takes its discriminant from `switch_is`. */
export function isOpenUnion(record: RecordDefinition | undefined): record is UnionDefinition {
  return record?.kind === 'union' && !record.encapsulated && record.fields.some((arm) => bitsOf(arm.attrs) & Has.Label);
}

/** A union of C, which has no discriminant at all. */
export function isPlainUnion(record: RecordDefinition | undefined): boolean {
  return record?.kind === 'union' && !record.encapsulated && !isOpenUnion(record);
}
