/** What is experimental may change or go, so nothing stable should rest on it. */
import { winRtMessages } from '../../diagnostics/messages/winrt';
import type { Pos } from '../../source/positions';
import type { Model } from '../model/model';
import { findSystem, stagingOf } from '../model/system-attributes';
import { allParameters, type Definition, hasMethods, type Type } from '../model/types';

export function checkStability(model: Model, definition: Definition): void {
  if (stagingOf(definition).length > 0) return;
  const reported = new Set<string>();
  const check = (type: Type, pos: Pos): void => {
    if (type.kind !== 'named' || reported.has(type.name)) return;
    for (const arg of type.args) check(arg, pos);
    if (!findSystem(model.find(type.name)?.attributes ?? [], 'Experimental')) return;
    reported.add(type.name);
    model.diagnostics.report(winRtMessages.usesExperimental, pos, { name: definition.name, other: type.name });
  };
  if (definition.kind === 'struct') for (const it of definition.fields) check(it.type, it.pos);
  else if (definition.kind === 'class' && definition.base) check(definition.base, definition.pos);
  else if (hasMethods(definition)) {
    for (const type of definition.requires) check(type, definition.pos);
    const stable = definition.methods.filter((it) => stagingOf(it).length === 0);
    for (const it of stable.flatMap(allParameters)) check(it.type, it.pos);
  }
}
