/** Typedefs that make a binding handle, or that travel as another type. */
import { marshallingMessages as messages } from '../diagnostics/messages/rules-marshalling';
import { bitsOf, Has } from '../model/attribute-table';
import { typeArg } from '../model/attributes';
import { isBase, isPointer, leafOf, type View } from '../model/types';
import type { Attribute, Typedef } from '../syntax/tree';
import { type Checker, describe } from './checker';
import { contains } from './contents';

/** `view` is the typedef's own type, without its attributes. */
export function checkConversions(c: Checker, typedef: Typedef, view: View): void {
  const attrs = c.program.acf.attrs(typedef);
  const has = bitsOf(attrs);
  if (!(has & (Has.Handle | Has.Converted))) return;
  for (const attr of attrs) {
    const bit = bitsOf([attr]);
    if (bit & Has.Handle) checkGenericHandle(c, attr, view);
    else if (bit & Has.Converted) checkPresented(c, typedef, attr, has | view.has, view);
    const wire = bit & Has.Transmitted ? typeArg(attr) : undefined;
    if (wire) checkTransmitted(c, typedef, attr, c.types.of(wire));
    else if (bit & Has.Represented) checkTransmitted(c, typedef, attr, view);
  }
}

function checkGenericHandle(c: Checker, { pos }: Attribute, view: View): void {
  const leaf = leafOf(view, Has.ContextHandle | Has.Converted);
  if (leaf.has & Has.ContextHandle) c.report(messages.handleOfContext, pos);
  else if (view.has & Has.Transmitted) c.report(messages.handleOfConverted, pos);
  else if (isBase(leaf, 'handle_t')) c.report(messages.handleOfPrimitive, pos);
  else if (isBase(leaf, 'void')) c.report(messages.voidHandle, pos);
}

function checkPresented(
  c: Checker,
  typedef: Typedef,
  { name: attribute, pos }: Attribute,
  has: number,
  view: View,
): void {
  if (has & Has.ContextHandle) c.report(messages.convertedContext, pos);
  else if (isBase(view, 'handle_t')) c.report(messages.convertedPrimitive, pos);
  else if (view.type.kind === 'pipe')
    c.report(messages.pipeMisused, pos, { what: `${describe(typedef)}, which has [${attribute}],` });
  else if (attribute !== 'transmit_as' && attribute !== 'represent_as') return;
  else if (has & Has.Handle) c.report(messages.convertedGeneric, pos);
  else if (attribute === 'transmit_as' && c.types.isConformant(view))
    c.report(messages.presentedConformant, pos, { name: typedef.name, attribute });
}

function checkTransmitted(c: Checker, typedef: Typedef, attr: Attribute, wire: View): void {
  const { name, type } = typedef;
  const { pos } = attr;
  const leaf = leafOf(wire, Has.Transmitted | Has.ContextHandle);
  if (isBase(leaf, 'error_status_t') || isBase(c.types.of(type), 'error_status_t'))
    c.report(messages.convertedStatus, pos);
  if (isBase(leaf, 'void')) c.report(messages.transmittedVoid, pos, { name });
  else if (isBase(leaf, 'handle_t') || leaf.has & Has.ContextHandle)
    c.report(messages.untransmissible, pos, { name, kind: 'a handle' });
  else if (leaf.type.kind === 'function' || leaf.type.kind === 'pipe') {
    c.report(messages.untransmissible, pos, { name, kind: `a ${leaf.type.kind}` });
  } else if (attr.name === 'transmit_as' || attr.name === 'represent_as') {
    // The library sends a struct's targets after the struct, by when it has freed what the routines made.
    const isInnerType = attr.name === 'represent_as' && c.program.acf.attr(typedef, 'transmit_as');
    if (!isInnerType && contains(c, wire, (view) => isPointer(view) && !(view.has & Has.Transmitted)))
      c.report(messages.transmittedPointer, pos, { name, attribute: attr.name });
  } else if (c.types.isConformant(wire)) c.report(messages.wireConformant, pos, { name });
  else if (contains(c, wire, (view, has) => isPointer(view) && (has & Has.Ptr) !== 0))
    c.report(messages.wireFullPointer, pos, { name });
}
