/** The attributes in force on the way down one declarator, from a parameter or field to its innermost type. */
import { fail } from '../diagnostics/diagnostic';
import { ndrMessages } from '../diagnostics/messages/ndr';
import { findAttr, nameArg } from '../model/attributes';
import type { Pos } from '../source/positions';
import type { Attribute, Attributed, Expr, Home, Typedef } from '../syntax/tree';
import type { Frame, PointerKind, Variable } from './graph';

/** The parameter, field or arm that is being described. */
export interface Site {
  readonly name: string;
  readonly pos: Pos;
  readonly home: Home;
  readonly frame: Frame;
  readonly subject: Variable;
  /** What a pointer is where neither it nor its own interface says. */
  readonly pointerDefault: PointerKind;
}

export interface Use extends Attributed {
  readonly site: Site;
  /** At the parameter itself, where a pointer is `ref` unless it says otherwise. */
  readonly topLevel: boolean;
  readonly behindPointer: boolean;
  /** How many pointers, arrays and translations lie above. */
  readonly depth: number;
}

export function useOf(site: Site, attrs: readonly Attribute[], topLevel: boolean): Use {
  return { site, attrs, topLevel, behindPointer: false, depth: 0 };
}

/** The variable of a site, until its type and offset are known. */
export function variableOf(name: string, index: number): Variable {
  return { name, index, type: { kind: 'binding', size: 0, align: 1 }, offset: 0, indirect: false };
}

/** The site of a type that stands by itself, with no variables to name. */
export function loneSite({ name, pos, home }: Typedef, pointerDefault: PointerKind): Site {
  const frame: Frame = { kind: 'fields', name, variables: [], begin: undefined };
  return { name, pos, home, frame, subject: variableOf(name, 0), pointerDefault };
}

export function refuse(at: { readonly name: string; readonly pos: Pos }, reason: string, hint?: string): never {
  return fail(ndrMessages.cannotMarshal, at.pos, { name: at.name, reason, hint });
}

export function pointerKindOf(name: string | undefined): PointerKind | undefined {
  return name === 'ptr' ? 'full' : name === 'ref' || name === 'unique' ? name : undefined;
}

/** The `pointer_default` that holds at `home`, if one does. */
export function pointerDefaultAt({ origin, container }: Home): PointerKind | undefined {
  return origin === 'builtin' ? 'unique' : container && pointerKindOf(nameArg(findAttr(container, 'pointer_default')));
}

/** The outermost word wins, so a parameter overrides its typedef. */
export function statedPointerKind(use: Attributed): PointerKind | undefined {
  return pointerKindOf(use.attrs.find((attr) => pointerKindOf(attr.name))?.name);
}

function isBound(name: string): boolean {
  return /^(size|max|min|length|first|last)_is$/.test(name);
}

/** The argument of `size_is` and its like for the level in hand: none at the first level of `size_is(, n)`. */
export function boundOf(use: Use, name: string): Expr | undefined {
  return use.attrs.find((attr) => attr.name === name && attr.args[0] && attr.args[0].kind !== 'empty')?.args[0];
}

export function without(use: Use, spent: (name: string) => boolean): Use {
  return { ...use, attrs: use.attrs.filter((attr) => !spent(attr.name)) };
}

/** Steps to what a pointer points at, keeping its bounds: they describe the target. */
export function behind(use: Use): Use {
  const attrs = use.attrs.filter((attr) => attr.name !== 'allocate' && !pointerKindOf(attr.name));
  return { ...use, attrs, topLevel: false, behindPointer: true };
}

/** Steps to the next level of `size_is(a, b)`. */
export function nextLevel(use: Use): Use {
  const attrs = use.attrs.flatMap((attr) => {
    if (!isBound(attr.name)) return attr;
    return attr.args.length > 1 ? { ...attr, args: attr.args.slice(1) } : [];
  });
  return { ...use, attrs, topLevel: false, depth: use.depth + 1 };
}
