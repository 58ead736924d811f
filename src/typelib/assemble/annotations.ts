/** The attributes that nearly anything in a library can have: help, custom data and overrides. */
import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { typelibMessages } from '../../diagnostics/messages/typelib';
import { findAttr } from '../../model/attributes';
import type { Attribute, Attributed, Expr, Home } from '../../syntax/tree';
import { type CustomDatum, type Described, NO_CUSTOM_DATA } from '../library';
import { OVERRIDE_GUID, type Overrides, parseOverride } from '../overrides';
import type { BuildContext } from './context';
import { variantOf } from './values';

export const NO_OVERRIDES: Overrides = {};

export function argument(attr: Attribute, index = 0): Expr {
  return attr.args[index] ?? fail(frontEndMessages.constantExpected, attr.pos, { expected: 'an argument' });
}

function customGuid(attr: Attribute): string {
  const guid = argument(attr);
  return guid.kind === 'guid' ? guid.text : fail(frontEndMessages.constantExpected, guid.pos, { expected: 'a GUID' });
}

function text(context: BuildContext, attr: Attribute, home: Home): string {
  return context.text.string(context.program.constants.string(argument(attr), home), attr.pos);
}

export function stringAttr(context: BuildContext, node: Attributed, name: string, home: Home): string | undefined {
  const attr = findAttr(node, name);
  return attr && text(context, attr, home);
}

export function numberAttr(context: BuildContext, node: Attributed, name: string, home: Home): number | undefined {
  const attr = findAttr(node, name);
  return attr && context.program.constants.int32(argument(attr), home);
}

export function customData(context: BuildContext, { attrs }: Attributed, home: Home): readonly CustomDatum[] {
  let list: CustomDatum[] | undefined;
  for (let i = 0; i < attrs.length; i++) {
    const attr = attrs[i];
    if (attr.name !== 'custom' || customGuid(attr) === OVERRIDE_GUID) continue;
    list ??= [];
    list.push({ guid: customGuid(attr), value: variantOf(context, argument(attr, 1), undefined, 'constant', home) });
  }
  return list ?? NO_CUSTOM_DATA;
}

export function overridesOf(context: Pick<BuildContext, 'program'>, { attrs }: Attributed): Overrides {
  let overrides = NO_OVERRIDES;
  for (let i = 0; i < attrs.length; i++) {
    const attr = attrs[i];
    if (attr.name !== 'custom' || customGuid(attr) !== OVERRIDE_GUID) continue;
    if (overrides === NO_OVERRIDES) overrides = {};
    const text = context.program.constants.string(argument(attr, 1));
    if (!parseOverride(text, overrides)) fail(typelibMessages.badOverride, attr.pos, { text });
  }
  return overrides;
}

/** Sets the fields of `Described` that `node` has attributes for. */
export function annotate<T extends Described>(context: BuildContext, target: T, node: Attributed, home: Home): T {
  const { constants } = context.program;
  for (const attr of node.attrs) {
    if (attr.name === 'helpstring') target.helpString = text(context, attr, home);
    else if (attr.name === 'helpcontext') target.helpContext = constants.int32(argument(attr), home) >>> 0;
    else if (attr.name === 'helpstringcontext') target.helpStringContext = constants.int32(argument(attr), home) >>> 0;
    else if (attr.name === 'custom' && target.custom.length === 0) target.custom = customData(context, node, home);
  }
  return target;
}
