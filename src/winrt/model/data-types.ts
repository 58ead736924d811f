/** Enums, structs, attributes and contracts. */
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { hasAttr } from '../../model/attributes';
import type { ContractNode, EnumNode, FieldNode, Name, StructNode } from '../syntax/tree';
import { type Binding, versioned } from './binding';
import { slotType } from './custom-attributes';
import type { Head } from './names';
import { Target } from './system-attributes';
import {
  type AttributeDefinition,
  type ContractDefinition,
  type EnumDefinition,
  type Enumerator,
  namespaceOf,
  type Parameter,
  type StructDefinition,
  shortName,
  type Type,
  type TypedMember,
} from './types';

const BITS = 32;

export function bindEnum(b: Binding, node: EnumNode, { name, assembly }: Head): EnumDefinition {
  const isFlags = hasAttr(node, 'flags');
  const earlier = new Map<string, number>();
  const valueNamed = (written: Name): number | undefined => {
    const [owner, member] = [namespaceOf(written.name), shortName(written.name)];
    const target = owner === '' ? name : b.resolver.names.resolve(owner, 0, node.namespace)?.name;
    const other = target === undefined || target === name ? undefined : b.find(target);
    const value =
      target === name
        ? earlier.get(member)
        : other?.kind === 'enum'
          ? other.members.find((it) => it.name === member)?.value
          : undefined;
    if (target && value !== undefined) b.resolver.uses.push({ pos: written.pos, end: written.end, target, member });
    return value;
  };
  let next = 0n;
  const members = node.members.map((it): Enumerator => {
    const { value: expr } = it;
    const exact = (expr && b.diagnostics.attempt(() => b.resolver.integer(expr, valueNamed))) ?? next;
    // As in C, 0xffffffff and -1 are one value.
    if (BigInt.asIntN(BITS, exact) !== exact && BigInt.asUintN(BITS, exact) !== exact) {
      b.diagnostics.report(winRtMessages.enumeratorRange, it.pos, {
        name: it.name,
        value: exact,
        type: isFlags ? 'UInt32' : 'Int32',
      });
    }
    const value = Number((isFlags ? BigInt.asUintN : BigInt.asIntN)(BITS, exact));
    next = BigInt(value) + 1n;
    earlier.set(it.name, value);
    return { name: it.name, value, ...b.annotations.read(it.attrs, Target.Field, node, it.pos) };
  });
  return {
    kind: 'enum',
    name,
    assembly,
    isFlags,
    members,
    ...versioned(b.annotations.read(node.attrs, Target.Enum, node, node.pos)),
  };
}

function bindField(b: Binding, field: FieldNode, type: Type, node: StructNode): TypedMember {
  return {
    name: field.name,
    type,
    isArray: field.type.isArray,
    ...b.annotations.read(field.attrs, Target.Field, node, field.pos),
  };
}

export function bindStruct(b: Binding, node: StructNode, { name, assembly }: Head): StructDefinition {
  const fields = node.fields.map((it) => {
    const { type, pointers } = b.resolver.indirect(it.type, node);
    if (
      pointers > (type.kind === 'named' && !type.isValueType ? 1 : 0) &&
      type.name !== 'Object' &&
      type.kind !== 'invalid'
    ) {
      b.diagnostics.report(winRtMessages.badField, it.pos, { name: it.name });
    }
    return bindField(b, it, type, node);
  });
  return {
    kind: 'struct',
    name,
    assembly,
    fields,
    ...versioned(b.annotations.read(node.attrs, Target.Struct, node, node.pos)),
  };
}

export function bindAttribute(b: Binding, node: StructNode, { name, assembly }: Head): AttributeDefinition {
  const field = (it: FieldNode): TypedMember => bindField(b, it, slotType(it, node, b.resolver), node);
  const constructors = node.constructors.map((it) =>
    it.params.map((param): Parameter => ({ ...field(param), mode: 'in' })),
  );
  return {
    kind: 'attribute',
    name,
    assembly,
    fields: node.fields.map(field),
    constructors: constructors.length > 0 ? constructors : [[]],
    ...versioned(b.annotations.read(node.attrs, Target.Attribute, node, node.pos)),
  };
}

export function bindContract(b: Binding, node: ContractNode, { name, assembly }: Head): ContractDefinition {
  if (!hasAttr(node, 'contractversion'))
    b.diagnostics.report(winRtMessages.missingContractVersion, node.pos, { name: node.name });
  const attrs = node.attrs.filter((it) => it.name !== 'version');
  return { kind: 'contract', name, assembly, ...b.annotations.read(attrs, Target.Contract, node, node.pos) };
}
