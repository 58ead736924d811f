/** Definitions as MIDL 3 that compiles back to them. Every IID is stated. */
import type { Diagnostics } from '../../../diagnostics/diagnostic';
import { winRtMessages } from '../../../diagnostics/messages/winrt';
import { NO_POS } from '../../../source/positions';
import {
  type Definition,
  type InterfaceDefinition,
  namespaceOf,
  shortName,
  type TypedMember,
  versionText,
} from '../../model/types';
import { AttributePrinter, bracketed, Unprintable } from './attributes';
import { attributeLines, ClassPrinter, indented } from './classes';
import { MemberPrinter } from './members';

export function printDefinitions(
  definitions: readonly Definition[],
  findReferenced: (name: string) => Definition | undefined,
  diagnostics: Diagnostics,
  file: string,
): string {
  const byName = new Map(definitions.map((it) => [it.name, it]));
  const own = (name: string): Definition | undefined => byName.get(name);
  const find = (name: string): Definition | undefined => own(name) ?? findReferenced(name);
  const attributes = new AttributePrinter(find);
  const texts = new Map<string, string[]>();
  const folded = new Set<string>();
  // Classes go first, since they take in interfaces.
  for (const definition of definitions.toSorted((a, b) => Number(b.kind === 'class') - Number(a.kind === 'class'))) {
    const { name } = definition;
    const printer = new MemberPrinter(attributes, namespaceOf(name));
    try {
      if (namespaceOf(name) === '') throw new Unprintable('it has no namespace');
      if (definition.kind === 'class') {
        const classes = new ClassPrinter(definition, printer, own, find);
        texts.set(name, classes.lines());
        for (const it of classes.folded) folded.add(it);
      } else if (!folded.has(name)) texts.set(name, linesOf(definition, printer));
    } catch (thrown) {
      if (!(thrown instanceof Unprintable)) throw thrown;
      diagnostics.report(winRtMessages.partlyDecompiled, NO_POS, { name, reason: thrown.message, file });
    }
  }
  const namespaces = new Map<string, string[]>(
    attributes.features.size > 0 ? [['features', [[...attributes.features].map((it) => `    ${it}`).join('\n')]]] : [],
  );
  for (const { name } of byName.values()) {
    const lines = texts.get(name);
    if (!lines) continue;
    const bodies = namespaces.get(namespaceOf(name)) ?? [];
    namespaces.set(namespaceOf(name), bodies);
    bodies.push(indented(lines).join('\n'));
  }
  return [...namespaces].map(([name, bodies]) => `namespace ${name}\n{\n${bodies.join('\n\n')}\n}\n`).join('\n');
}

function linesOf(definition: Exclude<Definition, { kind: 'class' }>, printer: MemberPrinter): string[] {
  const name = shortName(definition.name);
  const { attributes } = printer;
  const block = (own: readonly string[], head: string, body: readonly string[]): string[] => [
    ...attributeLines([...attributes.all(definition), ...own]),
    head,
    '{',
    ...indented(body),
    '};',
  ];
  const field = (it: TypedMember): string => `${bracketed(attributes.all(it))}${printer.type(it)} ${it.name};`;
  switch (definition.kind) {
    case 'contract': {
      const latest = `contractversion(${versionText(definition.versions[0]?.number ?? 0)})`;
      return [...attributeLines([latest, ...attributes.attributes(definition.attributes)]), `apicontract ${name} {};`];
    }
    case 'enum': {
      const { isFlags, members } = definition;
      const body = members.map(
        (it) => `${bracketed(attributes.all(it))}${it.name} = ${isFlags ? `0x${it.value.toString(16)}` : it.value},`,
      );
      return block(isFlags ? ['flags'] : [], `enum ${name}`, body);
    }
    case 'struct':
      return block([], `struct ${name}`, definition.fields.map(field));
    case 'attribute': {
      const { constructors, fields } = definition;
      const isPlain = constructors.length === 1 && constructors[0].length === 0;
      return block([], `attribute ${name}`, [
        ...(isPlain ? [] : constructors.map((it) => `${name}(${printer.parameters(it)});`)),
        ...fields.map(field),
      ]);
    }
    case 'delegate':
      return delegateLines(definition, printer);
    default: {
      const { guid, exclusiveTo, requires } = definition;
      const own = [
        `uuid(${guid})`,
        ...(exclusiveTo === undefined ? [] : [`exclusiveto(${printer.name(exclusiveTo)})`]),
      ];
      const required =
        requires.length === 0 ? '' : ` requires ${requires.map((type) => printer.type({ type })).join(', ')}`;
      return block(own, `interface ${genericName(definition)}${required}`, printer.members(definition));
    }
  }
}

function genericName({ name, genericParams }: InterfaceDefinition): string {
  return shortName(name) + (genericParams.length === 0 ? '' : `<${genericParams.join(', ')}>`);
}

function delegateLines(definition: InterfaceDefinition, printer: MemberPrinter): string[] {
  const [invoke, other] = definition.methods;
  if (!invoke || other) throw new Unprintable('a delegate has exactly one method');
  const own = [
    ...printer.attributes.all(definition),
    `uuid(${definition.guid})`,
    ...printer.ownAttributes(invoke, definition),
    ...printer.resultName(invoke),
  ];
  return [...attributeLines(own), `delegate ${printer.signature(invoke, genericName(definition))}`];
}
