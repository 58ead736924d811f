/** Which errors of the back ends are news while the checks have errors of their own. */
import type { Diagnostic, Message } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { marshallingMessages } from '../diagnostics/messages/rules-marshalling';
import type { Program } from '../model/program';
import { type Entity, unitsOf, visitUnit } from '../model/references';
import type { Pos } from '../source/positions';
import type { Statement } from '../syntax/tree';

/** Those of `late` whose declarations neither have an error, nor depend on one that has. */
export function independentErrors(program: Program, late: readonly Diagnostic[]): Diagnostic[] {
  const isError = ({ message }: Diagnostic): boolean => message.level === 'error';
  if (!late.some(isError)) return [];
  const unitAt = new Map<Pos, Statement>();
  const needs = new Map<Statement, Entity[]>();
  for (const unit of program.files.flatMap(unitsOf)) {
    const container = unit.kind === 'method' ? unit.home.container : undefined;
    const targets: Entity[] = container ? [container] : [];
    needs.set(unit, targets);
    visitUnit(program, unit, (node, target) => {
      unitAt.set(node.pos, unit);
      if (target) targets.push(target);
    });
  }
  const needed = (unit: Statement): Statement[] => needs.get(unit)?.flatMap(({ pos }) => unitAt.get(pos) ?? []) ?? [];
  const users = new Map([...needs.keys()].map((unit): [Statement, Statement[]] => [unit, []]));
  for (const unit of needs.keys()) for (const other of needed(unit)) users.get(other)?.push(unit);
  const errors = program.diagnostics.all.filter(isError);
  const unitsWith = (items: readonly Diagnostic[]): Set<Statement> =>
    new Set(items.flatMap(({ pos }) => unitAt.get(pos) ?? []));
  const above = unitsWith(errors);
  for (const unit of above) for (const user of users.get(unit) ?? []) above.add(user);
  // What cannot be marshalled is reported where it enters a call, and may lie anywhere below that.
  const marshalling = new Set<Message>(Object.values(marshallingMessages));
  const below = unitsWith(errors.filter(({ message }) => marshalling.has(message)));
  for (const unit of below) for (const other of needed(unit)) below.add(other);
  // An unknown name is reported at its first use only.
  const subjects = new Set(errors.flatMap(({ message, subject }) => (subject ? `${message.code} ${subject}` : [])));
  return late.filter((item) => {
    const unit = unitAt.get(item.pos);
    const isRepeat =
      item.message === frontEndMessages.unknownType || subjects.has(`${item.message.code} ${item.subject}`);
    return (
      isError(item) && !isRepeat && unit !== undefined && !above.has(unit) && (!below.has(unit) || 'methods' in unit)
    );
  });
}
