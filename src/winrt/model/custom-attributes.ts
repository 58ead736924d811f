/** Attributes that are types: finding one by its name, and matching arguments to its fields or a constructor. */
import { fail } from '../../diagnostics/diagnostic';
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { didYouMean } from '../../diagnostics/spelling';
import { findAttr, hasAttr } from '../../model/attributes';
import type { Attribute, Attributed, Expr } from '../../syntax/tree';
import type { Argument, Constant, CustomAttribute } from '../../winmd/metadata';
import type { FieldNode, StructNode } from '../syntax/tree';
import { STANDARD_ATTRIBUTES } from './attribute-table';
import type { Head } from './names';
import { dottedVersion, entryOf, nameOfExpr, type Resolver, type Site } from './resolver';
import { signatureOf } from './signature';
import { findSystem, TARGET_WORDS, Target } from './system-attributes';
import { type Definition, fundamental, shortName, type Type, typeOf, typeText } from './types';

interface Slot {
  readonly name: string;
  readonly type: Type;
}

/** What it takes to apply an attribute. It leaves out the attribute's own attributes, which may lead back to it. */
export interface Shape {
  readonly targets: number;
  readonly isRepeatable: boolean;
  readonly fields: readonly Slot[];
  readonly constructors: readonly (readonly Slot[])[];
}

const INTEGER = /^(U?)Int(\d+)$/;

export function usageOf(node: Attributed): number | undefined {
  const attr = findAttr(node, 'attributeusage');
  const bad = (at: Expr): never =>
    fail(winRtMessages.attributeArguments, at, {
      name: 'attributeusage',
      expected: Object.keys(TARGET_WORDS).join(', '),
    });
  return attr?.args.reduce((bits, arg) => bits | (entryOf(TARGET_WORDS, nameOfExpr(arg)?.name ?? '') ?? bad(arg)), 0);
}

/** In an attribute, `type` is the type of a field that names a type. */
export function slotType({ type }: Pick<FieldNode, 'type'>, site: Site, resolver: Resolver): Type {
  return type.name === 'type' ? fundamental('Type') : resolver.type(type, site);
}

export class CustomAttributes {
  private readonly shapes = new Map<string, Shape>();
  /** By `attributename`: those of the source, of the foundation, and of other references. */
  private readonly shortNames: Map<string, Head>[] = [];

  constructor(
    private readonly resolver: Resolver,
    private readonly find: (name: string) => Definition | undefined,
  ) {}

  /** Fails if there is no such attribute. */
  headOf(attr: Attribute, site: Site): Head {
    const { names, uses } = this.resolver;
    const { name, pos } = attr;
    const byType = (): Head | undefined =>
      [`${name}Attribute`, name]
        .map((it) => names.resolve(it, 0, site.namespace))
        .find((it): it is Head => it?.kind === 'attribute');
    const found = this.named(0).get(name) ?? this.named(1).get(name) ?? byType() ?? this.named(2).get(name);
    if (!found) {
      const full = names.all().find((it) => shortName(it) === `${name}Attribute`);
      const hint = full
        ? `did you mean '${full.slice(0, -'Attribute'.length)}'?`
        : didYouMean(name, [...Object.keys(STANDARD_ATTRIBUTES), ...this.byShortName().keys()]);
      return fail(winRtMessages.unknownAttribute, attr, { name, hint });
    }
    uses.push({ pos, target: found.name });
    return found;
  }

  byShortName(): Map<string, Head> {
    return new Map([2, 1, 0].flatMap((level) => [...this.named(level)]));
  }

  private named(level: number): Map<string, Head> {
    if (this.shortNames[level]) return this.shortNames[level];
    const { entries, references } = this.resolver.names;
    const heads = new Map<string, Head>();
    if (level === 0) {
      for (const entry of entries.values()) {
        const arg =
          entry.kind === 'attribute' && entry.nodes[0] ? findAttr(entry.nodes[0], 'attributename')?.args[0] : undefined;
        if (arg?.kind === 'string') heads.set(arg.text, entry);
      }
    } else {
      for (const it of references.attributes(level === 1)) {
        const name = findSystem(it.attributes, 'AttributeName')?.args[0]?.value;
        if (typeof name === 'string') heads.set(name, this.resolver.names.find(it.name) ?? it);
      }
    }
    this.shortNames[level] = heads;
    return heads;
  }

  shapeOf(name: string): Shape {
    let shape = this.shapes.get(name);
    if (!shape) {
      const node = this.resolver.names.entries.get(name)?.nodes[0];
      shape = node?.kind === 'attribute' ? this.sourceShape(node) : this.referencedShape(name);
      this.shapes.set(name, shape);
    }
    return shape;
  }

  private sourceShape(node: StructNode): Shape {
    const slot = (it: FieldNode): Slot => ({ name: it.name, type: slotType(it, node, this.resolver) });
    return {
      targets: usageOf(node) ?? Target.All,
      isRepeatable: hasAttr(node, 'allowmultiple'),
      fields: node.fields.map(slot),
      constructors: node.constructors.map((it) => it.params.map(slot)),
    };
  }

  private referencedShape(name: string): Shape {
    const found = this.find(name);
    const { attributes = [], fields = [], constructors = [] } = found?.kind === 'attribute' ? found : {};
    const targets = Number(findSystem(attributes, 'AttributeUsage')?.args[0]?.value ?? Target.All);
    return { targets, isRepeatable: findSystem(attributes, 'AllowMultiple') !== undefined, fields, constructors };
  }

  /** The arguments go to a constructor that has as many parameters, or else to the fields in their order. */
  apply(attr: Attribute, head: Head, site: Site): CustomAttribute {
    const { fields, constructors } = this.shapeOf(head.name);
    const { args } = attr;
    const type = { kind: 'named', name: head.name, isValueType: false, assembly: head.assembly } as const;
    const values = (slots: readonly Slot[]): Argument[] | undefined => {
      const found = slots.map((slot, i) => ({
        type: signatureOf(slot.type),
        value: this.value(args[i], slot.type, site),
      }));
      return found.every((it): it is Argument => it.value !== undefined) ? found : undefined;
    };
    for (const slots of constructors) {
      const found = slots.length === args.length && args.length > 0 ? values(slots) : undefined;
      if (found) return { type, args: found, named: [] };
    }
    const hasPlain = constructors.length === 0 || constructors.some((it) => it.length === 0);
    const named = hasPlain && args.length <= fields.length ? values(fields.slice(0, args.length)) : undefined;
    if (named) return { type, args: [], named: named.map((it, i) => ({ ...it, name: fields[i].name })) };
    const lists = [...(hasPlain ? [fields] : []), ...constructors.filter((it) => it.length > 0)];
    const list = (slots: readonly Slot[]): string =>
      slots.length === 0
        ? 'no arguments'
        : `(${slots.map((it) => `${typeText(it.type, shortName)} ${it.name}`).join(', ')})`;
    return fail(winRtMessages.attributeArguments, attr, { name: attr.name, expected: lists.map(list).join(' or ') });
  }

  /** Nothing where the expression is of another type. */
  private value(expr: Expr, type: Type, site: Site): Constant | undefined {
    const { resolver } = this;
    const name = nameOfExpr(expr);
    if (type.kind === 'named') return this.enumerator(expr, type.name);
    if (type.name === 'Type') return name && typeOf(resolver.head(name, site)).name;
    if (name && (expr.kind === 'member' || resolver.findHead(name, site))) return undefined;
    const version = type.name === 'UInt32' ? dottedVersion(expr) : undefined;
    if (version !== undefined) return version;
    const found = resolver.evaluate(expr);
    if (type.name === 'String' || found.kind === 'string')
      return type.name === 'String' && found.kind === 'string' ? found.value : undefined;
    if (type.name === 'Single' || type.name === 'Double') return Number(found.value);
    if (found.kind !== 'int') return undefined;
    if (type.name === 'Boolean') return found.value !== 0n;
    const [, unsigned, bits] = INTEGER.exec(type.name === 'Char' ? 'UInt16' : type.name) ?? [];
    if (!bits || (unsigned ? BigInt.asUintN : BigInt.asIntN)(Number(bits), found.value) !== found.value)
      return undefined;
    return bits === '64' ? found.value : Number(found.value);
  }

  private enumerator(expr: Expr, enumName: string): number | undefined {
    const definition = this.find(enumName);
    if (definition?.kind !== 'enum') return undefined;
    const value = this.resolver.integer(expr, (name) => {
      const member = definition.members.find((it) => `.${enumName}.${it.name}`.endsWith(`.${name.name}`));
      if (member) this.resolver.uses.push({ pos: name.pos, end: name.end, target: enumName, member: member.name });
      return member?.value;
    });
    return Number(BigInt.asIntN(32, value));
  }
}
