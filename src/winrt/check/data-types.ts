/** Rules of enums, structs and attributes. */
import { winRtMessages } from '../../diagnostics/messages/winrt';
import type { Model } from '../model/model';
import {
  type AttributeDefinition,
  type EnumDefinition,
  FOUNDATION,
  type StructDefinition,
  type Type,
  typeText,
} from '../model/types';
import { checkCycle, checkUnique, checkUse, checkVersions } from './shared';

export function checkEnum(model: Model, { members, versions: [own], attributes }: EnumDefinition): void {
  checkUnique(model, members, 'enumerator');
  const hasMoved = attributes.some((it) => it.type.name.endsWith('.PreviousContractVersionAttribute'));
  for (const member of members) {
    const [version] = member.versions;
    checkVersions(model, member);
    if (version && !hasMoved && (version.contract !== own.contract || version.number < own.number)) {
      model.diagnostics.report(winRtMessages.enumeratorTooEarly, member.pos, { name: member.name });
    }
  }
}

function canBeField(type: Type): boolean {
  return type.kind === 'named'
    ? type.isValueType || type.name === `${FOUNDATION}.IReference\`1`
    : type.name !== 'Object';
}

export function checkStruct(model: Model, definition: StructDefinition): void {
  const { name, fields, pos } = definition;
  if (fields.length === 0 && model.diagnostics.errorCount === 0)
    model.diagnostics.report(winRtMessages.emptyStruct, pos, { name });
  checkUnique(model, fields, 'field');
  for (const field of fields) {
    if (field.isArray || !canBeField(field.type))
      model.diagnostics.report(winRtMessages.badField, field.pos, { name: field.name });
    else checkUse(model, field.type, field.pos);
  }
  checkCycle(model, definition, (it) => (it.kind === 'struct' ? it.fields.map((field) => field.type) : []));
}

export function checkAttribute(model: Model, { fields, constructors }: AttributeDefinition): void {
  checkUnique(model, fields, 'field');
  for (const { type, isArray, pos } of [...fields, ...constructors.flat()]) {
    const isConstant =
      type.kind === 'named' ? model.resolver.kindOf(type) === 'enum' : type.name !== 'Object' && type.name !== 'Guid';
    if (isConstant && !isArray) continue;
    const expected = "a number, a string, an enum or 'type'";
    model.diagnostics.report(winRtMessages.wrongKind, pos, {
      name: typeText(type) + (isArray ? '[]' : ''),
      found: 'no constant',
      expected,
    });
  }
}
