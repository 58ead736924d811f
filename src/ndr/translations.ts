/** `wire_marshal`, `user_marshal`, `transmit_as` and `represent_as`: types that are sent as another type. */
import type { Conversion } from '../model/forms';
import { isBase } from '../model/types';
import type { Type } from '../syntax/tree';
import { isConformant, type WireTranslated } from './graph';
import type { TypeBuilder } from './types';
import { loneUse, refuse } from './use';

const HOW = {
  wire_marshal: 'userMarshal',
  user_marshal: 'userMarshal',
  transmit_as: 'transmitAs',
  represent_as: 'representAs',
} as const;

export function buildTranslated(types: TypeBuilder, conversion: Conversion): WireTranslated {
  const { typedef, presented, local, wire: form } = conversion;
  const { name, pos } = typedef;
  const how = HOW[conversion.how];
  const presentedName = local
    ? (localName(local) ?? refuse(typedef, `[${conversion.how}] needs the name of a type`))
    : name;
  if (how === 'userMarshal' && presentedName.includes(' '))
    refuse(typedef, `no routine can be named after '${presentedName}'`, 'give that type a typedef');
  if (form.kind === 'converted' && form.conversion.typedef === typedef && form.conversion.how === 'wire_marshal')
    refuse(typedef, `[wire_marshal] cannot go with [${conversion.how}]`);
  const wire = types.build(form, loneUse(name));
  if (wire.kind === 'contextHandle' || wire.kind === 'binding' || wire.kind === 'pipe') {
    refuse(typedef, 'it cannot be sent as a handle or a pipe');
  }
  if (how === 'userMarshal' && (isConformant(wire) || (wire.kind === 'pointer' && wire.pointer === 'full'))) {
    refuse(typedef, 'its wire type must be of fixed size, or a [unique] or [ref] pointer');
  }
  if (presented && isBase(types.program.types.of(presented), 'void')) refuse(typedef, 'void has no value to convert');
  const { size, align } = presented ? types.program.layout.of(presented) : { size: 0, align: 1 };
  const routines = how === 'userMarshal' ? presentedName : name;
  return { kind: 'translated', how, name, pos, size, align, routines, presentedName, presented, wire };
}

function localName(type: Type): string | undefined {
  if (type.kind === 'named') return type.name;
  return type.kind === 'base' ? `${type.sign ? `${type.sign} ` : ''}${type.name}` : undefined;
}
