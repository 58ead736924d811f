/** The handles that can bind a call. */
import type { Typedef } from '../syntax/tree';
import { Has } from './attribute-table';
import { hasAttr } from './attributes';
import { isBase, isPointer, typedefsOf, type View } from './types';

export type Handle =
  | { readonly kind: 'primitive' | 'context'; readonly byPointer: boolean }
  | { readonly kind: 'generic'; readonly byPointer: boolean; readonly typedef: Typedef };

/** Under `/osf`, only a context handle binds from another place than the first. */
export function mayBind(handle: Handle | undefined, index: number, osf: boolean): boolean {
  return handle !== undefined && (!osf || index === 0 || handle.kind === 'context');
}

/** The handle that a parameter or a result is, or points to. `has` are its own attributes. */
export function handleOf(has: number, view: View): Handle | undefined {
  const pointee = isPointer(view) && !(view.has & (Has.Handle | Has.Converted)) ? view.inner : undefined;
  if (has & Has.ContextHandle) return { kind: 'context', byPointer: pointee !== undefined && isPointer(pointee) };
  if (view.has & Has.ContextHandle) return { kind: 'context', byPointer: false };
  const [target, byPointer] = [pointee ?? view, pointee !== undefined];
  if (target.has & Has.ContextHandle) return { kind: 'context', byPointer };
  const typedef = target.has & Has.Handle ? typedefsOf(target).find((it) => hasAttr(it, 'handle')) : undefined;
  if (typedef) return { kind: 'generic', byPointer, typedef };
  return isBase(target, 'handle_t') ? { kind: 'primitive', byPointer } : undefined;
}
