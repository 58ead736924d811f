/** Applies the attribute table to one list of attributes. */
import { attributeMessages as messages } from '../diagnostics/messages/rules-attributes';
import { didYouMean } from '../diagnostics/spelling';
import { type AttributeRule, attributeTable, type Group, Has, On, placeNames } from '../model/attribute-table';
import type { Attribute, Home } from '../syntax/tree';
import { checkArguments } from './attribute-arguments';
import { type Checker, firstAt } from './checker';

const REPEATABLE = new Set(['custom', 'case', 'annotation', 'endpoint', 'allocate']);
/** Up to this length, searching a list is quicker than indexing it. */
const SHORT_LIST = 12;

/** Returns the list's `Has` bits. */
export function checkAttributes(c: Checker, attrs: readonly Attribute[], place: On, home: Home | undefined): number {
  if (attrs.length === 0) return Has.None;
  const table = attributeTable();
  const firsts = attrs.length > SHORT_LIST ? firstByName(attrs) : undefined;
  let bits = Has.None;
  let grouped: Attribute[] | undefined;
  for (let i = 0; i < attrs.length; i++) {
    const attr = attrs[i];
    const { name } = attr;
    const rule = table.get(name);
    if (!rule) {
      const hint = didYouMean(name, table.keys());
      c.report(messages.unknownAttribute, attr.pos, { name, hint });
      continue;
    }
    if (!(rule.on & place) && !isAccepted(c, attr, rule, place)) continue;
    if (rule.args !== 'none' || attr.args.length > 0) checkArguments(c, attr, rule.args, place, home);
    bits |= rule.has;
    let first = firsts?.get(name);
    for (let j = 0; !first; j++) if (attrs[j].name === name) first = attrs[j];
    if (first !== attr) reportRepeat(c, attr, first);
    else if (rule.group) {
      const rival = grouped && ofGroup(grouped, rule.group);
      if (rival) reportConflict(c, rule.group, rival, attr);
      else if (grouped) grouped.push(attr);
      else grouped = [attr];
    }
  }
  if (bits & Has.Handle && bits & Has.ContextHandle) c.report(messages.handleAndContext, attrs[0].pos);
  return bits;
}

function firstByName(attrs: readonly Attribute[]): Map<string, Attribute> {
  return new Map(attrs.toReversed().map((it) => [it.name, it]));
}

/** Apart from its caller's loop, where a closure would cost an allocation for every attribute. */
function ofGroup(attrs: readonly Attribute[], group: Group): Attribute | undefined {
  return attrs.find((it) => attributeTable().get(it.name)?.group === group);
}

/** The place in an ACF that matches one in the IDL. */
function inAcf(place: On): On {
  if (place === On.Interface) return On.AcfInterface;
  if (place === On.Method) return On.AcfMethod;
  if (place === On.Param) return On.AcfParam;
  return place === On.Type ? On.AcfType : On.Nothing;
}

/** Reports an attribute that is out of place, and says whether it takes effect all the same. */
function isAccepted(c: Checker, { name, pos }: Attribute, rule: AttributeRule, on: On): boolean {
  if (rule.on & inAcf(on)) {
    if (!c.program.options.appConfig) c.report(messages.acfAttributeInIdl, pos, { name });
    return true;
  }
  const [place] = placeNames(on);
  if (rule.origin === 'widl') c.report(messages.widlAttribute, pos, { name });
  else if (rule.origin === 'unimplemented') c.report(messages.notImplemented, pos, { name });
  else if (name === 'readonly' && on === On.Method) c.report(messages.readonlyMethod, pos);
  else if (rule.tolerated & on) c.report(messages.ignoredAttribute, pos, { name, place });
  else if (rule.group === 'accessor') c.report(messages.accessorOnData, pos, { name, place });
  else {
    const hint =
      on & On.Acf && !(rule.on & On.Acf) ? 'it belongs in the IDL file' : `it is for ${either(placeNames(rule.on))}`;
    c.report(messages.misplacedAttribute, pos, { name, place, hint });
  }
  return false;
}

function either(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words[0];
}

function reportRepeat(c: Checker, { name, args, pos }: Attribute, first: Attribute): void {
  if (REPEATABLE.has(name)) return;
  if (args.length === 0) c.report(messages.redundantAttribute, pos, { name });
  else c.report(messages.duplicateAttribute, pos, { name, related: firstAt(first) });
}

function reportConflict(c: Checker, group: Group, { name: first }: Attribute, { name: second, pos }: Attribute): void {
  if (group === 'accessor') c.report(messages.twoAccessors, pos);
  else if (group === 'code') c.report(messages.codeAndNoCode, pos);
  else if (group === 'size') c.report(messages.sizeAndMax, pos);
  else if (group === 'length') c.report(messages.lengthAndLast, pos);
  else if (group === 'pointer') c.report(messages.twoPointerKinds, pos, { first, second });
  else if (group === 'binding') c.report(messages.twoBindings, pos, { first, second });
  else c.report(messages.conflictingAttributes, pos, { first, second });
}
