/**
 * Structs and unions. They are laid out here rather than by `Layout`, from their members' nodes, because an ACF can
 * put another type in a member's place.
 */
import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { limits } from '../limits';
import { hasAttr } from '../model/attributes';
import type { Form, RecordForm, Site } from '../model/forms';
import { alignUp } from '../model/layout';
import type { Field, StructDefinition, UnionDefinition } from '../syntax/tree';
import { isPlace } from './expressions';
import {
  type Arms,
  type Correlation,
  type Frame,
  isConformant,
  isInteger,
  scalar,
  type WireScalar,
  type WireStruct,
  type WireType,
  type WireUnion,
} from './graph';
import type { TypeBuilder } from './types';
import { loneUse, refuse, type Use, variableOf } from './use';

type Definition = StructDefinition | UnionDefinition;

/** One node for each definition and variant of it. It is `undefined` while it is being built. */
type Cache<T> = Map<Definition, Record<string, T | undefined>>;

export class Records {
  private readonly structs: Cache<WireStruct> = new Map();
  private readonly arms: Cache<Arms> = new Map();
  private readonly encapsulated: Cache<WireUnion> = new Map();
  /** A record that points to itself would otherwise be tried again each time that it failed, without end. */
  private readonly failures = new Map<Definition, unknown>();
  private depth = 0;

  constructor(private readonly types: TypeBuilder) {}

  build(form: RecordForm, use: Use): WireType {
    const { definition, switchType } = form;
    if (definition.kind === 'struct') return this.once(this.structs, form, () => this.struct(form));
    const arms = this.once(this.arms, form, () => this.armsOf(form));
    if (!definition.encapsulated || !switchType) return this.nonEncapsulated(form, arms, use);
    return this.once(this.encapsulated, form, () => {
      const discriminant = this.discriminant(switchType, use);
      const armsOffset = alignUp(discriminant.size, arms.align);
      const align = Math.max(arms.align, Math.min(discriminant.align, this.packOf(definition)));
      const size = alignUp(armsOffset + arms.size, align);
      return { kind: 'union', arms, selector: undefined, armsOffset, discriminant, size, align };
    });
  }

  private once<T>(cache: Cache<T>, { definition, pointerDefault, alignedAsOne }: RecordForm, make: () => T): T {
    const variant = `${pointerDefault} ${alignedAsOne}`;
    if (this.failures.has(definition)) throw this.failures.get(definition);
    const known = cache.get(definition) ?? {};
    cache.set(definition, known);
    const node = known[variant];
    if (node) return node;
    if (variant in known) fail(frontEndMessages.recursiveDefinition, definition.pos, { name: nameOf(definition) });
    if (this.depth > limits.nesting) {
      fail(frontEndMessages.limitExceeded, definition.pos, { what: 'the nesting of records', limit: limits.nesting });
    }
    known[variant] = undefined;
    this.depth++;
    try {
      const made = make();
      known[variant] = made;
      return made;
    } catch (thrown) {
      delete known[variant];
      this.failures.set(definition, thrown);
      throw thrown;
    } finally {
      this.depth--;
    }
  }

  private packOf(definition: Definition): number {
    return definition.pack || this.types.program.options.pack;
  }

  private member(record: RecordForm, field: Field, use: Use): WireType {
    const form = this.types.program.uses.field(record, field);
    if (field.bits) refuse(form.site, 'a bit-field has no form on the wire');
    this.types.reportIdle(form);
    return this.types.embedded(form, use);
  }

  private struct(form: RecordForm): WireStruct {
    const { definition } = form;
    const { fields, pos } = definition;
    const name = nameOf(definition);
    if (fields.length === 0) refuse({ name, pos }, 'it has no fields');
    const members = fields.map((field, index) => variableOf(field.name, index));
    const frame: Frame = { kind: 'fields', name, variables: members, begin: undefined };
    const { layout } = this.types.program;
    let end = 0;
    let align = layout.demanded(definition);
    for (const member of members) {
      const field = fields[member.index];
      member.type = this.member(form, field, { frame, subject: member, behindPointer: false });
      if (isConformant(member.type) && member.index < members.length - 1) {
        refuse(field, 'only the last field can be of no fixed size');
      }
      const memberAlign = layout.fieldAlign(field, member.type, this.packOf(definition));
      member.offset = alignUp(end, memberAlign);
      end = member.offset + member.type.size;
      align = Math.max(align, memberAlign);
    }
    const last = members[members.length - 1].type;
    const open = (last.kind === 'array' || last.kind === 'string') && isConformant(last) ? last : undefined;
    const tail = last.kind === 'struct' ? last.tail : open;
    return { kind: 'struct', name, pos, members, tail, size: tail ? end : alignUp(end, align), align };
  }

  private armsOf(form: RecordForm): Arms {
    const { constants, layout } = this.types.program;
    const { definition, alignedAsOne } = form;
    const { home, pos } = definition;
    const name = nameOf(definition);
    const cases: Arms['cases'][number][] = [];
    let fallback: Arms['fallback'];
    let size = 0;
    let align = layout.demanded(definition);
    for (const field of definition.fields) {
      const labels = field.attrs.filter((attr) => attr.name === 'case').flatMap((attr) => attr.args);
      const isDefault = hasAttr(field, 'default');
      if (labels.length === 0 && !isDefault) refuse(form.site, `the arms of union '${name}' have no [case] labels`);
      const empty = field.type.kind === 'base' && field.type.name === 'void';
      const type = empty
        ? undefined
        : this.member(form, field, { ...loneUse(name), subject: variableOf(field.name, 0) });
      if (type && isConformant(type)) refuse(field, 'an arm of a union must be of fixed size');
      for (const label of labels) cases.push({ label: constants.int32(label, home), type });
      if (isDefault) fallback = { type };
      if (!type) continue;
      size = Math.max(size, type.size);
      align = Math.max(align, layout.fieldAlign(field, type, this.packOf(definition)));
    }
    return { name, pos, cases, fallback, alignedAsOne, size: alignUp(size, align), align };
  }

  private nonEncapsulated({ switchIs, switchType: stated, site }: RecordForm, arms: Arms, use: Use): WireUnion {
    if (!switchIs) refuse(site, 'nothing selects the arm of the union', 'add [switch_is]');
    const resolved = ({ value }: Correlation): void => {
      const type = value.kind === 'cast' ? value.to : isPlace(value) ? value.type : undefined;
      if (!stated && type?.kind === 'scalar') node.discriminant = checkDiscriminant(type, site);
    };
    const selector = this.types.correlations.selector(switchIs, site, use, resolved);
    const discriminant = stated ? this.discriminant(stated, use) : scalar('long', 4);
    const { size, align } = arms;
    const node: WireUnion = { kind: 'union', arms, selector, armsOffset: 0, discriminant, size, align };
    return node;
  }

  private discriminant(form: Form, use: Use): WireScalar {
    return checkDiscriminant(this.types.build(form, use), form.site);
  }
}

function checkDiscriminant(type: WireType, site: Site): WireScalar {
  if (isInteger(type) && type.size <= 4) return type;
  return refuse(site, "a union's discriminant must be an integer of up to 32 bits");
}

function nameOf(definition: Definition): string {
  return definition.typedefName ?? definition.name;
}
