/** Rules that hold for more than one kind of type. */
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { declarationMessages } from '../../diagnostics/messages/rules-declarations';
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { limits } from '../../limits';
import type { Pos } from '../../source/positions';
import { isWidlHeader } from '../model/binding';
import type { Model } from '../model/model';
import { type Annotated, type Definition, type Member, type Type, versionText } from '../model/types';

export const DEFAULT_INTERFACE_HINT = 'give the class an instance member or [default_interface]';

/** Those with the same `keyOf` clash. */
export function checkUnique<T extends Member>(
  model: Model,
  items: readonly T[],
  what: string,
  keyOf = (item: T): string => item.name,
): void {
  const firsts = new Map<string, T>();
  for (const item of items) {
    const first = firsts.get(keyOf(item));
    if (!first) firsts.set(keyOf(item), item);
    else {
      const related = { text: 'the first definition', pos: first.pos };
      model.diagnostics.report(declarationMessages.redefinition, item.pos, { what: `${what} '${item.name}'`, related });
    }
  }
}

/** A type in a signature, a field or a type argument. */
export function checkUse(model: Model, type: Type, pos: Pos): void {
  if (type.kind !== 'named') return;
  for (const arg of type.args) checkUse(model, arg, pos);
  if (model.names.find(type.name)?.kind !== 'class') return;
  const definition = model.find(type.name);
  if (definition?.kind !== 'class' || definition.isForward || definition.interfaces.some((it) => it.isDefault)) return;
  const hint = definition.pos ? DEFAULT_INTERFACE_HINT : undefined;
  model.diagnostics.report(winRtMessages.noDefaultInterface, pos, { name: type.name, hint });
}

export function checkVersions(model: Model, { versions, pos }: Annotated): void {
  if (isWidlHeader(model)) return;
  for (const { contract, number } of versions) {
    // A reference may be older than the Windows that the input is for.
    const latest = contract !== undefined && model.names.entries.has(contract) ? model.find(contract) : undefined;
    const most = latest?.pos ? latest.versions[0]?.number : undefined;
    if (most === undefined || number <= most) continue;
    model.diagnostics.report(winRtMessages.futureVersion, pos, {
      name: latest?.name ?? '',
      version: versionText(number),
      latest: versionText(most),
    });
  }
}

/** Reports a type that `next` leads back to. */
export function checkCycle(
  model: Model,
  start: Definition,
  next: (definition: Definition) => readonly Type[],
): boolean {
  const reached = new Set([start]);
  for (const definition of reached) {
    if (reached.size > limits.chain) {
      model.diagnostics.report(frontEndMessages.limitExceeded, start.pos, {
        what: `the number of types behind '${start.name}'`,
        limit: limits.chain,
      });
      return false;
    }
    for (const type of next(definition)) {
      const found = type.kind === 'named' ? model.find(type.name) : undefined;
      if (found === start) {
        model.diagnostics.report(frontEndMessages.recursiveDefinition, start.pos, { name: start.name });
        return false;
      }
      if (found) reached.add(found);
    }
  }
  return true;
}
