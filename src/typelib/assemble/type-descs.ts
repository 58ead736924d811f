/** A type of the model as a library describes it. */

import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { typelibMessages } from '../../diagnostics/messages/typelib';
import { limits } from '../../limits';
import { findAttr, hasAttr, typeArg } from '../../model/attributes';
import { baseSize, isUnsigned } from '../../model/base-types';
import { isVerbatim } from '../../model/overrides';
import type { Program } from '../../model/program';
import type { View } from '../../model/types';
import type { Options } from '../../options';
import type { Pos } from '../../source/positions';
import type { ArrayType, BaseType, NamedType, TagDefinition, Type, Typedef } from '../../syntax/tree';
import { AUTOMATION_TYPES, interfacePointerVt } from '../implied';
import { type ArrayBound, simpleType, type TypeDesc, type TypeRef, Vt } from '../library';
import type { BuildContext } from './context';
import { isStandardGuid } from './standard-names';

/** Any of these puts a typedef into the library; without one it is only another spelling of its type. */
const PUBLISHING = new Set([
  'public',
  'uuid',
  'version',
  'helpstring',
  'helpcontext',
  'helpstringcontext',
  'hidden',
  'restricted',
  'custom',
]);

/** Whether the typedef is an alias of its own, rather than private or the very name of its struct, union or enum. */
export function isAlias(typedef: Typedef, { options }: Program): boolean {
  const { type, name } = typedef;
  if (type.kind === 'tag') {
    if (type.name.toUpperCase() === name.toUpperCase()) return false;
    const namesBody = type.definition?.typedefName === name;
    if (namesBody && options.mktyplib203 && !isStandardGuid(type.definition as TagDefinition)) return false;
    if (namesBody && type.definition && (type.definition.anonymous || isStandardGuid(type.definition))) return true;
  }
  return typedef.attrs.some((attr) => PUBLISHING.has(attr.name)) || isInPublicInterface(typedef, options);
}

/** To MkTypLib alone, `public` on an interface holds for each typedef in it. */
function isInPublicInterface({ home }: Typedef, { dialect }: Options): boolean {
  return dialect === 'mktyplib' && home.container?.kind === 'interface' && hasAttr(home.container, 'public');
}

/**
 * The `VARENUM` that a type's outermost name stands for, unless a file has given that name to another kind of thing.
 * widl goes by the name alone, and Wine's stdole relies on that: it says `typedef double CURRENCY`.
 */
export function automationVt(view: View, { options }: Program): Vt | undefined {
  const { typedef, library } = view;
  const vt = typedef && library === undefined ? AUTOMATION_TYPES.get(typedef.name) : undefined;
  if (vt === undefined) return undefined;
  return typedef?.home.origin !== 'source' || options.dialect === 'widl' || hasShapeOf(vt, view.type) ? vt : undefined;
}

function hasShapeOf(vt: Vt, type: Type): boolean {
  const base = type.kind === 'base' ? type.name : undefined;
  const isRecord = type.kind === 'tag' && type.keyword !== 'enum';
  switch (vt) {
    case Vt.Date:
      return base === 'double';
    case Vt.Bool:
      return base === 'short' || base === '__int16';
    case Vt.Hresult:
    case Vt.Error:
      return base === 'long' || base === 'int' || base === '__int32';
    case Vt.Currency:
      return isRecord || base === 'hyper' || base === '__int64';
    case Vt.Variant:
    case Vt.Decimal:
      return isRecord;
    default:
      return type.kind === 'pointer';
  }
}

export function baseVt(type: BaseType, { options }: Program, pos: Pos): Vt {
  const unsigned = isUnsigned(type, options);
  switch (type.name) {
    case 'void':
      return Vt.Void;
    case 'float':
      return Vt.R4;
    case 'double':
      return Vt.R8;
    case 'int':
      return unsigned ? Vt.UInt : Vt.Int;
    case 'char':
      return type.sign === 'unsigned' ? Vt.UI1 : Vt.I1;
    case 'boolean':
      return options.mktyplib203 ? Vt.Bool : unsigned ? Vt.UI1 : Vt.I1;
    case 'wchar_t':
      return options.signedWchar || options.midlVersion === 5 ? Vt.I2 : Vt.UI2;
    case 'handle_t':
      return fail(typelibMessages.notRepresentable, pos, { what: 'a binding handle' });
    default:
      switch (baseSize(type.name, options)) {
        case 1:
          return unsigned ? Vt.UI1 : Vt.I1;
        case 2:
          return unsigned ? Vt.UI2 : Vt.I2;
        case 4:
          return unsigned ? Vt.UI4 : Vt.I4;
        default:
          return unsigned ? Vt.UI8 : Vt.I8;
      }
  }
}

export class TypeDescs {
  /** The wire types that have been met, with the type that each stands for. They become aliases. */
  readonly presented = new Map<Typedef, Type>();
  private readonly program: Program;
  /** One description serves all uses. */
  private readonly users = new Map<TypeRef, TypeDesc>();
  private readonly pointers = new Map<TypeDesc, TypeDesc>();

  constructor(private readonly context: BuildContext) {
    this.program = context.program;
  }

  /** `pos` is that of the member, for errors; `isString` says that `[string]` applies. */
  describe(type: Type, pos: Pos, isString = false): TypeDesc {
    return this.convert(type, pos, isString, 0);
  }

  private convert(type: Type, pos: Pos, isString: boolean, outer: number): TypeDesc {
    const depth = outer + 1;
    if (depth > limits.nesting) {
      fail(frontEndMessages.limitExceeded, pos, { what: 'the nesting of this type', limit: limits.nesting });
    }
    switch (type.kind) {
      case 'base':
        return simpleType(baseVt(type, this.program, pos));
      case 'named':
        return this.named(type, pos, isString, depth);
      case 'tag':
        return this.user(this.context.refOf(this.program.scope.definitionOf(type), pos));
      case 'pointer':
        return this.pointerTo(type.target, pos, isString, depth);
      case 'array':
        // A library has no conformant arrays, and midl.exe makes a pointer of one even inside a struct.
        return type.size ? this.array(type, pos, depth) : this.pointerTo(type.element, pos, isString, depth);
      case 'safearray': {
        const vt = this.interfaceVt(type.element);
        return { kind: 'safearray', element: vt ? simpleType(vt) : this.convert(type.element, pos, false, depth) };
      }
      case 'function':
        return simpleType(Vt.Void);
      case 'pipe':
        return fail(typelibMessages.notRepresentable, pos, { what: 'a pipe' });
    }
  }

  private user(ref: TypeRef): TypeDesc {
    const known = this.users.get(ref);
    if (known) return known;
    const desc: TypeDesc = { kind: 'user', ref };
    this.users.set(ref, desc);
    return desc;
  }

  private pointer(element: TypeDesc): TypeDesc {
    const known = this.pointers.get(element);
    if (known) return known;
    const desc: TypeDesc = { kind: 'pointer', element };
    this.pointers.set(element, desc);
    return desc;
  }

  private named(type: NamedType, pos: Pos, isString: boolean, depth: number): TypeDesc {
    const { context, program } = this;
    const view = program.types.of(type);
    const vt = automationVt(view, program);
    if (vt !== undefined) return simpleType(vt);
    const { typedef: declaration, block } = view;
    // To widl, `IUnknown` is `VT_UNKNOWN` even without its `*`.
    const rootVt = !declaration && program.options.dialect === 'widl' && interfacePointerVt(block?.name ?? '');
    if (rootVt) return simpleType(rootVt);
    if (!declaration) return this.user(context.refOf(block as NonNullable<View['block']>, type.pos));
    const namesake = this.namesakeOf(type, declaration);
    if (namesake) return this.user(context.refOf(namesake, pos));
    const imported = context.imported(declaration);
    if (imported !== undefined) return this.user(imported);
    const wire = typeArg(findAttr(declaration, 'wire_marshal'));
    if (wire) {
      const sent = program.types.of(wire);
      const alias = automationVt(sent, program) ? undefined : sent.typedef;
      if (!alias || alias.type.kind === 'tag') return this.convert(wire, pos, false, depth);
      if (!this.presented.has(alias)) this.presented.set(alias, type);
      return this.user(context.refOf(alias, pos));
    }
    if (isAlias(declaration, program)) return this.user(context.refOf(declaration, pos));
    return this.convert(declaration.type, pos, isString || hasAttr(declaration, 'string'), depth);
  }

  /**
   * Inside a library, midl.exe takes `RECT` for the block's own `Rect`. It does so whatever the two are; here they must
   * be structs of one size, so that no call can go wrong.
   */
  private namesakeOf(use: NamedType, typedef: Typedef): TagDefinition | undefined {
    const { layout, diagnostics } = this.program;
    const isOuterStruct = !typedef.home.library && typedef.type.kind === 'tag' && typedef.type.keyword === 'struct';
    const own = isOuterStruct && use.home.library && !use.library ? this.context.namesake(use.name) : undefined;
    if (own?.kind !== 'struct' || layout.record(own).size !== layout.of(use).size) return undefined;
    const related = { text: `'${own.name}' is defined here`, pos: own.pos };
    diagnostics.report(typelibMessages.typeMistaken, use.pos, { name: use.name, own: own.name, related });
    return own;
  }

  private pointerTo(target: Type, pos: Pos, isString: boolean, depth: number): TypeDesc {
    const vt = this.interfaceVt(target) ?? (isString ? this.stringVt(target) : undefined);
    if (!vt && this.isOpaque(target, pos)) return this.pointer(simpleType(Vt.Void));
    return vt ? simpleType(vt) : this.pointer(this.convert(target, pos, isString, depth));
  }

  /** `Vt.Unknown` or `Vt.Dispatch` for that interface, under any private typedefs; the first for an undefined one too. */
  private interfaceVt(type: Type): Vt | undefined {
    const { program } = this;
    let written = type;
    for (let view = program.types.of(type); written.kind === 'named'; view = view.aliased as View) {
      const { typedef, block, library } = view;
      const vt = interfacePointerVt((typedef ?? block)?.name ?? '');
      if (vt) return this.meansTheTypeItself(written, library, written !== type) ? undefined : vt;
      if (block?.kind === 'forward' && this.context.imported(block) === undefined) {
        program.diagnostics.report(typelibMessages.unresolved, written, { name: block.name, instead: 'IUnknown' });
        return Vt.Unknown;
      }
      if (!typedef || !view.block || isAlias(typedef, program) || this.context.imported(typedef) !== undefined) break;
      written = typedef.type;
    }
    return undefined;
  }

  /**
   * Whether a pointer to `IUnknown` or `IDispatch` is one to that type's description, and no `VARENUM` of its own.
   * `Own.IUnknown *` asks for the library's copy, and MkTypLib does not look through a typedef or a library's name.
   */
  private meansTheTypeItself({ home }: NamedType, qualifier: string | undefined, isAliased: boolean): boolean {
    if (this.program.options.dialect === 'mktyplib') return isAliased || qualifier !== undefined;
    if (qualifier === undefined) return false;
    return home.library !== undefined && (qualifier === home.library.name || isVerbatim(home.library));
  }

  /** Whether the type is a struct or union without a definition, under any private typedefs. */
  private isOpaque(type: Type, pos: Pos): boolean {
    const { program } = this;
    const view = program.types.of(type);
    const stripped = view.type;
    if (stripped.kind !== 'tag' || automationVt(view, program) || program.scope.findDefinition(stripped)) return false;
    program.diagnostics.report(typelibMessages.unresolved, pos, { name: stripped.name, instead: 'void' });
    return true;
  }

  private stringVt(character: Type): Vt | undefined {
    const { types, options } = this.program;
    const stripped = types.of(character).type;
    const size = stripped.kind === 'base' ? baseSize(stripped.name, options) : 0;
    return size === 1 ? Vt.LpStr : size === 2 ? Vt.LpWStr : undefined;
  }

  private array(type: ArrayType, pos: Pos, depth: number): TypeDesc {
    const { layout } = this.program;
    const bounds: ArrayBound[] = [];
    let element: Type = type;
    for (; element.kind === 'array' && element.size; element = element.element) {
      const count: number = layout.arrayLength(element) ?? 0;
      if (count < 0 || count > 0x7fffffff) fail(typelibMessages.notRepresentable, pos, { what: `${count} elements` });
      bounds.push({ count, lower: 0 });
    }
    return { kind: 'array', element: this.convert(element, pos, false, depth), bounds };
  }
}
