/** The attributes of a parameter, field or result that come to nothing at any of its levels. */
import type { Attribute, Expr } from '../syntax/tree';
import { hasAttr } from './attributes';
import type { Form } from './forms';

/** Whether an attribute that holds at this level does its work here. */
const WORKS: Readonly<Record<string, (form: Form) => boolean>> = {
  ref: (form) => form.kind === 'pointer' || (form.kind === 'sequence' && form.site.kind === 'param'),
  unique: (form) => form.kind === 'pointer' || form.kind === 'interface',
  ptr: (form) => form.kind === 'pointer',
  string: (form) => form.kind === 'sequence' && form.isString,
  range: (form) => 'range' in form && form.range !== undefined,
  ignore: (form) => form.kind === 'ignored',
  iid_is: (form) => form.kind === 'interface',
  switch_is: (form) => form.kind === 'record' && form.switchIs !== undefined,
  switch_type: (form) => form.kind === 'record' && form.definition.kind === 'union',
  v1_enum: (form) => form.kind === 'enum',
  context_handle: (form) => form.kind === 'contextHandle',
  system_handle: (form) => form.kind === 'systemHandle',
  allocate: (form) => form.kind === 'pointer',
  force_allocate: (form) => form.site.kind === 'param',
  disable_consistency_check: (form) =>
    form.kind === 'pointer' && form.pointer !== 'ref' && (hasAttr(form, 'size_is') || hasAttr(form, 'max_is')),
};

const BOUND = /^(?:size|max|length|first|last)_is$/;

/** A form and those below it, down to the first that stands by itself. */
export function levelsOf(form: Form): Form[] {
  if (form.kind === 'pointer') return [form, ...levelsOf(form.target)];
  if (form.kind === 'sequence') return [form, ...levelsOf(form.element)];
  if (form.kind === 'safearray') return [form, ...levelsOf(form.sent())];
  // The attributes of a typedef that the ACF replaces describe what travels.
  return form.kind === 'converted' && form.conversion.local ? [form, ...levelsOf(form.conversion.wire)] : [form];
}

export function idleAttributes(root: Form): Attribute[] {
  if (root.attrs.length === 0 && root.kind !== 'pointer' && root.kind !== 'sequence') return [];
  // A bound has an argument for each level, and each must find its own.
  const seen = new Map<Attribute | Expr, Attribute>();
  const working = new Set<Attribute | Expr>();
  for (const form of levelsOf(root)) {
    for (const attr of form.attrs) {
      if (BOUND.test(attr.name)) {
        for (const arg of attr.args) if (arg.kind !== 'empty') seen.set(arg, attr);
        if (form.kind === 'sequence') working.add(attr.args[0]);
      } else if (Object.hasOwn(WORKS, attr.name)) {
        seen.set(attr, attr);
        if (WORKS[attr.name](form)) working.add(attr);
      }
    }
  }
  return [...seen].flatMap(([part, attr]) => (working.has(part) ? [] : attr));
}
