/** The rules of the type system that binding does not already enforce. Only the input's own types are judged. */
import { winRtMessages } from '../../diagnostics/messages/winrt';
import type { Model } from '../model/model';
import { type Definition, hasMethods, type Member, namespaceOf } from '../model/types';
import { checkClass, checkClassSyntax } from './classes';
import { checkAttribute, checkEnum, checkStruct } from './data-types';
import { checkStability } from './experimental';
import { checkInterface } from './interfaces';
import { checkUse, checkVersions } from './shared';

type Named = Pick<Member, 'name' | 'pos'>;

export function checkModel(model: Model): void {
  const { diagnostics } = model;
  for (const { item, pos } of model.placeholders) {
    if (item.kind === 'class') checkClassSyntax(model, item);
    else if (item.kind === 'instance') diagnostics.attempt(() => checkUse(model, model.instanceOf(item), pos));
  }
  for (const definition of model.definitions) diagnostics.attempt(() => checkDefinition(model, definition));
  const byLowerCase = (it: Named): string => it.name.toLowerCase();
  const namespaces = new Map<string, Named>();
  for (const { name, pos } of model.definitions) {
    for (let at = namespaceOf(name); at !== '' && !namespaces.has(at); at = namespaceOf(at))
      namespaces.set(at, { name: at, pos });
  }
  // A namespace's spelling shows in all that is inside it, so the first is enough.
  const [namespaceClash] = collisions([...namespaces.values()], byLowerCase);
  for (const [first, second] of namespaceClash ? [namespaceClash] : collisions<Named>(model.definitions, byLowerCase)) {
    diagnostics.report(winRtMessages.sameButForCase, second.pos, {
      name: second.name,
      other: first.name,
      related: { text: 'the other', pos: first.pos },
    });
  }
  for (const [first, second] of diagnostics.errorCount > 0
    ? []
    : collisions(model.definitions.filter(hasMethods), (it) => it.guid)) {
    diagnostics.report(winRtMessages.sameGuid, second.pos, {
      name: second.name,
      other: first.name,
      related: { text: 'the other', pos: first.pos },
    });
  }
}

function collisions<T extends Named>(items: readonly T[], keyOf: (item: T) => string): [T, T][] {
  const firsts = new Map<string, T>();
  return items.flatMap((item): [T, T][] => {
    const first = firsts.get(keyOf(item));
    if (!first) firsts.set(keyOf(item), item);
    return first && first.name !== item.name ? [[first, item]] : [];
  });
}

function checkDefinition(model: Model, definition: Definition): void {
  checkVersions(model, definition);
  checkStability(model, definition);
  if (definition.kind === 'enum') checkEnum(model, definition);
  else if (definition.kind === 'struct') checkStruct(model, definition);
  else if (definition.kind === 'attribute') checkAttribute(model, definition);
  else if (definition.kind === 'class') checkClass(model, definition);
  else if (hasMethods(definition)) checkInterface(model, definition);
}
