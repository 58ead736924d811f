/**
 * What a parameter, field or result is on the wire. This is the one place that follows a declarator down through its
 * typedefs, and decides which attribute holds at which level. It refuses nothing: the checks and the stubs do that.
 */

import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { limits } from '../limits';
import type { Pos } from '../source/positions';
import {
  type Attribute,
  type Attributed,
  type EnumDefinition,
  type Expr,
  type Field,
  type Home,
  type Method,
  namedType,
  type Param,
  type Type,
  type Typedef,
} from '../syntax/tree';
import { bitsOf, Has } from './attribute-table';
import { findAttr, hasAttr, nameArg, typeArg } from './attributes';
import { Siblings } from './correlations';
import type { Bounds, Conversion, Form, Level, PointerKind, Range, RecordForm, Serialization, Site } from './forms';
import { cName } from './interfaces';
import type { Program } from './program';
import { isBase, isIndirect, isPointer, type RecordDefinition, type View } from './types';

/** The attributes in force on the way down, the outermost first. */
interface Descent extends Attributed {
  readonly site: Site;
  readonly level: number;
  /** At the parameter itself, where a pointer is `ref` unless it says otherwise. */
  readonly isTop: boolean;
}

const BOUND = /^(?:size|max|min|length|first|last)_is$/;

function pointerKindOf(name: string | undefined): PointerKind | undefined {
  return name === 'ptr' ? 'full' : name === 'ref' || name === 'unique' ? name : undefined;
}

export function serializationOf(node: Attributed): Serialization | undefined {
  if (hasAttr(node, 'context_handle_noserialize')) return 'noserialize';
  return hasAttr(node, 'context_handle_serialize') ? 'serialize' : undefined;
}

/** The `pointer_default` that holds at `home`, if one does. */
function pointerDefaultAt({ origin, container }: Home): PointerKind | undefined {
  return origin === 'builtin' ? 'unique' : container && pointerKindOf(nameArg(findAttr(container, 'pointer_default')));
}

/** Each method fails on an unknown name. */
export class Uses {
  private readonly sites = new Map<object, Map<object | string, Site>>();
  private readonly forms = new Map<Site, Form>();
  private readonly conversions = new Map<Attribute, Map<Typedef, Conversion>>();
  private depth = 0;

  constructor(private readonly program: Pick<Program, 'acf' | 'constants' | 'options' | 'scope' | 'types'>) {}

  param(method: Method, param: Param): Form {
    return this.resolve(param, method, () => this.callSite('param', method, param.name, param.pos), param.type, param);
  }

  result(method: Method): Form {
    return this.resolve(method, method, () => this.callSite('result', method, '', method.pos), method.type.returns, {
      attrs: method.attrs,
    });
  }

  field({ definition, pointerDefault }: Pick<RecordForm, 'definition' | 'pointerDefault'>, field: Field): Form {
    const site = (): Site => {
      const name = field.name || (definition.typedefName ?? definition.name);
      return {
        kind: 'field',
        name,
        pos: field.pos,
        home: definition.home,
        siblings: Siblings.of(definition),
        pointerDefault,
      };
    };
    return this.resolve(field, pointerDefault, site, field.type, field);
  }

  /** A type that stands by itself, as one that is serialized does. */
  typedef(typedef: Typedef): Form {
    const site = (): Site => loneSite(typedef, pointerDefaultAt(typedef.home) ?? 'unique');
    return this.resolve(typedef, typedef, site, namedType(typedef), { attrs: [] });
  }

  /** A type that the attributes of `site` do not describe, as that of a cast or a discriminant. */
  bare(view: View, site: Site): Form {
    return this.form(view, { site, attrs: [], level: 0, isTop: false });
  }

  private resolve(node: object, within: object | string, makeSite: () => Site, type: Type, own: Attributed): Form {
    const sites = this.sites.get(node) ?? new Map<object | string, Site>();
    const site = sites.get(within) ?? makeSite();
    this.sites.set(node, sites.set(within, site));
    const { acf, types } = this.program;
    const form =
      this.forms.get(site) ??
      this.form(types.of(type), { site, attrs: acf.attrs(own), level: 0, isTop: site.kind === 'param' });
    this.forms.set(site, form);
    return form;
  }

  private callSite(kind: 'param' | 'result', method: Method, name: string, pos: Pos): Site {
    const { home } = method;
    const stated = pointerDefaultAt(home) ?? (this.program.options.osf ? 'full' : 'unique');
    // A result has no storage of the caller's to refer to.
    const pointerDefault = kind === 'result' && stated === 'ref' ? 'unique' : stated;
    return {
      kind,
      name: name || cName(method),
      pos,
      home,
      siblings: new Siblings(method.type.params, home),
      pointerDefault,
    };
  }

  private form(view: View, outer: Descent): Form {
    const { site } = outer;
    if (this.depth > limits.nesting) fail(frontEndMessages.recursiveDefinition, site.pos, { name: site.name });
    this.depth++;
    try {
      let at = outer;
      const isIgnored = (): boolean => site.kind === 'field' && isPointer(view) && hasAttr(at, 'ignore');
      for (let link: View | undefined = view; link?.typedef && !isIgnored(); link = link.aliased) {
        const { typedef } = link;
        const attrs = this.program.acf.attrs(typedef);
        if (attrs.length === 0) continue;
        at = { ...at, attrs: [...at.attrs, ...attrs] };
        const attr = attrs.find(isLocalView) ?? attrs.find(isWireView);
        if (attr)
          return extended(levelOf(view, at), { kind: 'converted', conversion: this.conversion(typedef, attr, site) });
        if (hasAttr({ attrs }, 'context_handle')) return contextHandle(view, at, typedef);
      }
      return isIgnored() ? extended(levelOf(view, at), { kind: 'ignored' }) : this.plain(view, at);
    } finally {
      this.depth--;
    }
  }

  /** `at` has the attributes of the typedefs too. */
  private plain(view: View, at: Descent): Form {
    const { type } = view;
    const inner = view.inner as View;
    const level = levelOf(view, at);
    switch (type.kind) {
      case 'base':
        return extended(level, { kind: 'base', type, range: this.rangeOf(at) });
      case 'named':
        return extended(level, { kind: 'object', block: view.block as NonNullable<View['block']> });
      case 'pointer':
        return this.pointer(view, inner, at, pointerDefaultAt(type.home));
      case 'array': {
        // An array parameter is a pointer in C, and takes a pointer's attributes. Elsewhere they are its elements'.
        if (!at.isTop) return this.sequence(view, at);
        const sequence = this.sequence(view, behind(at));
        return (statedKind(at) ?? 'ref') === 'ref' ? sequence : this.pointerTo(sequence, view, at, 'ref');
      }
      case 'safearray':
        return extended(level, {
          kind: 'safearray',
          sent: () => this.form(this.program.types.of(namedType({ ...type, name: 'LPSAFEARRAY' })), at),
          element: () => this.bare(inner, at.site),
        });
      case 'pipe':
        return extended(level, { kind: 'pipe', element: this.bare(inner, at.site) });
      case 'function':
        return extended(level, { kind: 'function' });
      case 'tag': {
        const definition = this.program.scope.findDefinition(type);
        if (!definition) return extended(level, { kind: 'incomplete', type });
        if (definition.kind !== 'enum') return this.record(definition, level, at);
        return extended(level, {
          kind: 'enum',
          definition,
          isWide: hasAttr(at, 'v1_enum') || hasWideTag(definition),
          range: this.rangeOf(at),
        });
      }
    }
  }

  private pointer(view: View, target: View, at: Descent, ownDefault: PointerKind | undefined): Form {
    // The attributes that make something else of a pointer belong to the innermost one.
    if (!isPointer(target) && !(target.has & Has.Converted)) {
      if (hasAttr(at, 'context_handle')) return contextHandle(view, at, undefined);
      const toVoid = isBase(target, 'void');
      const attr = toVoid || target.type.kind === 'tag' ? findAttr(at, 'system_handle') : undefined;
      if (attr) return extended(levelOf(view, at), { kind: 'systemHandle', attr });
      const iidIs = toVoid || target.block ? findAttr(at, 'iid_is')?.args[0] : undefined;
      if (iidIs || target.block) return extended(levelOf(view, at), { kind: 'interface', block: target.block, iidIs });
    }
    const inner = behind(at);
    const { size, max, length, first, last } = boundsOf(at);
    const isSequence = (size ?? max ?? length ?? first ?? last) || isString(target, at);
    const form = isSequence ? this.sequence(view, inner) : this.form(target, nextLevel(inner));
    return this.pointerTo(form, view, at, at.isTop ? 'ref' : (ownDefault ?? at.site.pointerDefault));
  }

  private pointerTo(target: Form, view: View, at: Descent, fallback: PointerKind): Form {
    // The outermost word wins, so a parameter overrides its typedef.
    const stated = statedKind(at);
    const modes = hasAttr(at, 'allocate')
      ? at.attrs.flatMap(({ name, args }) => (name === 'allocate' ? args : []))
      : [];
    const allocates = (mode: string): boolean => modes.some((arg) => arg.kind === 'name' && arg.name === mode);
    return extended(levelOf(view, at), {
      kind: 'pointer',
      pointer: stated ?? fallback,
      isTop: at.isTop,
      isByDefault: !stated && !at.isTop,
      allNodes: allocates('all_nodes'),
      dontFree: allocates('dont_free'),
      anySizeIfNull: hasAttr(at, 'disable_consistency_check') || !this.program.options.checkNullSizes,
      target,
    });
  }

  private sequence(view: View, at: Descent): Form {
    const inner = view.inner as View;
    const array = view.type.kind === 'array' ? view.type : undefined;
    const range = array?.size ? undefined : this.rangeOf(at);
    const rest = range ? { ...at, attrs: at.attrs.filter(({ name }) => name !== 'range') } : at;
    const isText = isString(inner, at);
    const element = isText ? this.bare(inner, at.site) : this.form(inner, nextLevel(rest));
    return extended(levelOf(view, at), {
      kind: 'sequence',
      array,
      isString: isText,
      bounds: boundsOf(at),
      range,
      element,
    });
  }

  private record(definition: RecordDefinition, level: Level, at: Descent): Form {
    const { options, types } = this.program;
    const { site } = at;
    const isOpen = definition.kind === 'union' && !definition.encapsulated;
    const marked = [definition, at, definition.home.container, site.home.container];
    const stated =
      definition.kind === 'union'
        ? (definition.encapsulated?.discriminant.type ??
          typeArg(findAttr(at, 'switch_type') ?? findAttr(definition, 'switch_type')))
        : undefined;
    return extended(level, {
      kind: 'record',
      definition,
      pointerDefault: pointerDefaultAt(definition.home) ?? site.pointerDefault,
      alignedAsOne: isOpen && (options.msUnion || marked.some((it) => it && hasAttr(it, 'ms_union'))),
      switchIs: isOpen ? findAttr(at, 'switch_is')?.args[0] : undefined,
      switchType: stated && this.bare(types.of(stated), site),
    });
  }

  /** All uses share one, since the application has one set of routines for it. */
  private conversion(typedef: Typedef, attr: Attribute, outer: Site): Conversion {
    const { acf, scope, types } = this.program;
    const known = this.conversions.get(attr) ?? new Map<Typedef, Conversion>();
    this.conversions.set(attr, known);
    let conversion = known.get(typedef);
    if (conversion) return conversion;
    const site = loneSite(typedef, outer.pointerDefault);
    const other = typeArg(attr) ?? fail(frontEndMessages.constantExpected, attr, { expected: 'a type' });
    const how = attr.name as Conversion['how'];
    if (isWireView(attr)) {
      conversion = { typedef, how, presented: typedef.type, local: undefined, wire: this.bare(types.of(other), site) };
    } else {
      const at: Descent = { site, attrs: acf.attrs(typedef), level: 0, isTop: false };
      const view = types.of(typedef.type);
      const inner = at.attrs.find(isWireView);
      const wire: Form = inner
        ? extended(levelOf(view, at), { kind: 'converted', conversion: this.conversion(typedef, inner, site) })
        : this.form(view, at);
      conversion = {
        typedef,
        how,
        presented: other.kind !== 'named' || scope.findType(other) ? other : undefined,
        local: other,
        wire,
      };
    }
    known.set(typedef, conversion);
    return conversion;
  }

  private rangeOf(at: Descent): Range | undefined {
    const args = findAttr(at, 'range')?.args;
    if (args?.length !== 2) return undefined;
    const [low, high] = args.map((arg) => this.program.constants.integer(arg, at.site.home));
    return { low, high };
  }
}

function loneSite({ name, pos, home }: Typedef, pointerDefault: PointerKind): Site {
  return { kind: 'typedef', name, pos, home, siblings: new Siblings([], home), pointerDefault };
}

function levelOf(view: View, { site, attrs, level }: Descent): Level {
  return { site, view, attrs, has: bitsOf(attrs), level };
}

/** A spread that is followed by more fields takes V8 ten times as long. */
function extended<const Rest extends object>(level: Level, rest: Rest): Level & Rest {
  return Object.assign(level, rest);
}

function contextHandle(view: View, at: Descent, typedef: Typedef | undefined): Form {
  return extended(levelOf(view, at), { kind: 'contextHandle', typedef, serialization: serializationOf(at) });
}

/** To midl.exe, the `v1_enum` of `typedef [v1_enum] enum E {...} T` holds for `T` and not for `enum E`. */
function hasWideTag(definition: EnumDefinition): boolean {
  return hasAttr(definition, 'v1_enum') && (!definition.typedefName || definition.home.origin === 'typelib');
}

function isLocalView({ name }: Attribute): boolean {
  return name === 'user_marshal' || name === 'represent_as';
}

function isWireView({ name }: Attribute): boolean {
  return name === 'wire_marshal' || name === 'transmit_as';
}

function statedKind({ attrs }: Descent): PointerKind | undefined {
  return pointerKindOf(attrs.find((attr) => pointerKindOf(attr.name))?.name);
}

/** `[string]` belongs to the innermost pointer or dimension. */
function isString(element: View, at: Descent): boolean {
  return hasAttr(at, 'string') && !isIndirect(element) && element.type.kind !== 'safearray';
}

/** There is none at the first level of `size_is(, n)`. */
function boundsOf({ attrs }: Descent): Bounds {
  const bounds: Record<string, Expr> = {};
  for (const { name, args } of attrs)
    if (BOUND.test(name) && args[0] && args[0].kind !== 'empty') bounds[name.slice(0, -3)] ??= args[0];
  return bounds;
}

/** Steps to what a pointer points at, keeping its bounds: they describe the target. */
function behind(at: Descent): Descent {
  return { ...at, attrs: at.attrs.filter(({ name }) => name !== 'allocate' && !pointerKindOf(name)), isTop: false };
}

/** Steps to the next level of `size_is(a, b)`. */
function nextLevel(at: Descent): Descent {
  const attrs = at.attrs.flatMap((attr) => {
    if (!BOUND.test(attr.name)) return attr;
    return attr.args.length > 1 ? { ...attr, args: attr.args.slice(1) } : [];
  });
  return { ...at, attrs, isTop: false, level: at.level + 1 };
}
