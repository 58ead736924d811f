import { attempted } from '../../diagnostics/diagnostic';
import { findAttr, guidOf, hasAttr, isIn, isOut } from '../../model/attributes';
import type { Program } from '../../model/program';
import type {
  Attributed,
  Coclass,
  Dispinterface,
  EnumDefinition,
  Enumerator,
  Forward,
  Home,
  Interface,
  Param,
  TagDefinition,
  Variable,
} from '../../syntax/tree';
import {
  type ComInterface,
  type Constant,
  type Enumeration,
  type Field,
  once,
  type Parameter,
  type RecordType,
  type Shape,
} from '../surface';
import { expressionText, spell, valueText } from './spelling';

/** What the builders of memory shapes and of wire shapes share. */
export interface IdlContext {
  readonly program: Program;
  interfaceOf(declaration: Interface | Dispinterface | Coclass | Forward): ComInterface;
}

/** Shapes are made in the midst of a comparison, so an error in one is kept with the side that has it. */
export function guarded({ program }: IdlContext, make: () => Shape): Shape {
  return program.diagnostics.attempt(make) ?? { form: 'error' };
}

/** Empty for a nested one without a tag. */
export function nameOf(definition: TagDefinition): string {
  return definition.typedefName ?? (definition.anonymous ? '' : definition.name);
}

export function recordHead(definition: TagDefinition): Omit<RecordType, 'fields' | 'layout' | 'isUnion'> {
  const { pos, home } = definition;
  return { name: nameOf(definition), pos, standard: home.origin === 'builtin', guid: guidOf(definition) };
}

export function constantOf(program: Program, declaration: Variable | Enumerator): Constant {
  const { name, pos, home } = declaration;
  const isEnumerator = declaration.kind === 'enumerator';
  const known = attempted(() => program.constants.valueOf(declaration));
  const value = known ? valueText(known) : unevaluated(program, declaration);
  const group = isEnumerator
    ? nameOf(declaration.parent)
    : home.container?.kind === 'module'
      ? home.container.name
      : '';
  return { name, pos, group, isEnumerator, value };
}

function unevaluated(program: Program, declaration: Variable | Enumerator): string {
  const siblings: readonly (Variable | Enumerator)[] =
    declaration.kind === 'enumerator' ? declaration.parent.members : [declaration];
  const upTo = siblings.slice(0, siblings.indexOf(declaration) + 1);
  const start = upTo.findLastIndex((it) => it.value);
  const expr = upTo[start]?.value;
  const steps = upTo.length - 1 - start;
  return `${expr ? expressionText(program, expr, declaration.home) : ''}${steps > 0 ? ` + ${steps}` : ''}`;
}

export function enumerationOf(program: Program, definition: EnumDefinition): Enumeration {
  return { ...recordHead(definition), members: once(() => definition.members.map((it) => constantOf(program, it))) };
}

export function parameterOf(program: Program, param: Param, shape: Shape, home: Home): Parameter {
  const fallback = findAttr(param, 'defaultvalue')?.args[0];
  return {
    name: param.name,
    pos: param.pos,
    text: spell(param.type),
    shape,
    direction: isOut(param) ? (isIn(param) ? 'in, out' : 'out') : 'in',
    role: ['retval', 'lcid'].find((name) => hasAttr(param, name)),
    optional: fallback !== undefined || hasAttr(param, 'optional'),
    defaultValue: fallback && expressionText(program, fallback, home),
  };
}

/** The labels of a union's arm, as findings name them. */
export function labelsOf(program: Program, arm: Attributed, home: Home): string[] {
  return arm.attrs.flatMap(({ name, args }) => {
    if (name !== 'case') return name === 'default' ? name : [];
    return args.map(
      (arg) => `case ${attempted(() => program.constants.int32(arg, home)) ?? expressionText(program, arg, home)}`,
    );
  });
}

/** The second member of the struct that an encapsulated union is. */
export function armsField(name: string, arms: RecordType, offset: number | undefined): Field {
  const shape = { form: 'union', record: { ...arms, name: '', guid: undefined } };
  return { name, pos: arms.pos, text: 'union {...}', shape, offset, bits: undefined, labels: [] };
}
