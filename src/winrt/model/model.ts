/** The Windows Runtime's types in one program. A type is defined when it is first asked for, so imports cost little. */
import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { NULL_GUID } from '../../lexer/literals';
import type { Program } from '../../model/program';
import type { Pos } from '../../source/positions';
import { type ClassNode, type InstanceNode, isPlaceholder, type Placeholder } from '../syntax/tree';
import { Annotations } from './annotations';
import type { Binding } from './binding';
import { type ClassPlan, type PlannedInterface, planClass } from './class-plan';
import { bindClass, bindPlanned } from './classes';
import { CustomAttributes } from './custom-attributes';
import { bindAttribute, bindContract, bindEnum, bindStruct } from './data-types';
import { Signatures } from './iids';
import { bindDelegate, bindInterface } from './interfaces';
import { Names, type SourceEntry } from './names';
import type { References } from './references';
import { Resolver } from './resolver';
import { type Definition, hasMethods, type InterfaceDefinition, type NamedType, type Type } from './types';

export class Model implements Binding {
  readonly diagnostics: Program['diagnostics'];
  readonly names: Names;
  readonly resolver: Resolver;
  readonly annotations: Annotations;
  /** What the input itself has in namespaces, in its order. */
  readonly placeholders: readonly Placeholder[];
  /** The input's types, each class after the interfaces that are synthesized for it. */
  readonly definitions: readonly Definition[];
  private readonly plans = new Map<string, ClassPlan>();
  private readonly planned = new Map<string, PlannedInterface>();
  /** `undefined` while one is being made. */
  private readonly defined = new Map<string, Definition | undefined>();
  private readonly signatures = new Signatures((type, pos) => this.definitionOf(type, pos));

  /** Reports what is wrong in the input's types, and keeps what is sound. */
  constructor(
    readonly program: Program,
    references: References,
  ) {
    this.diagnostics = program.diagnostics;
    this.names = new Names(program, references);
    this.resolver = new Resolver(program, this.names);
    this.annotations = new Annotations(this.resolver, new CustomAttributes(this.resolver, (name) => this.find(name)));
    this.placeholders = program.main.statements.filter(isPlaceholder);
    for (const entry of [...this.names.entries.values()]) {
      if (entry.kind !== 'class' || entry.isForward) continue;
      const plan = planClass(this, entry, entry.nodes as ClassNode[]);
      this.plans.set(entry.name, plan);
      for (const it of plan.interfaces) this.planned.set(it.name, it);
    }
    this.definitions = this.placeholders.flatMap((it) => this.definitionsAt(it));
  }

  /** What a declaration of the input defines. A partial class stands at its last part. */
  definitionsAt({ item }: Placeholder): Definition[] {
    if (item.kind === 'instance' || this.names.entries.get(item.fullName)?.nodes.at(-1) !== item) return [];
    const synthesized = this.plans.get(item.fullName)?.interfaces.map((it) => it.name) ?? [];
    return [...synthesized, item.fullName].flatMap((name) => this.diagnostics.attempt(() => this.find(name)) ?? []);
  }

  find(name: string): Definition | undefined {
    const entry = this.names.entries.get(name);
    if (!entry || entry.isForward) return this.names.references.find(name) ?? (entry && forwardDefinition(entry));
    let definition = this.defined.get(name);
    if (!definition) {
      if (this.defined.has(name)) fail(frontEndMessages.recursiveDefinition, entry.pos, { name });
      this.defined.set(name, undefined);
      try {
        definition = this.bind(entry);
      } finally {
        this.defined.delete(name);
      }
      this.defined.set(name, definition);
    }
    return definition;
  }

  /** Like `find`, but fails at `pos` where nothing defines the type. */
  definitionOf({ name, assembly }: Pick<NamedType, 'name' | 'assembly'>, pos: Pos): Definition {
    const found = this.find(name);
    if (found && !found.isForward) return found;
    const hint = found
      ? 'it is declared, but nothing defines it'
      : `name ${assembly}.winmd with /reference or /metadata_dir`;
    return fail(frontEndMessages.unknownType, pos, { name, hint, file: this.program.main.path });
  }

  interfaceOf(type: NamedType, pos: Pos): InterfaceDefinition {
    const found = this.definitionOf(type, pos);
    return hasMethods(found) ? found : fail(frontEndMessages.notAnInterface, pos, { name: type.name });
  }

  /** Of an interface or a delegate, or of an instance of one. */
  iidOf(type: NamedType, pos: Pos): string {
    return type.args.length > 0 ? this.signatures.instanceIid(type, pos) : this.interfaceOf(type, pos).guid;
  }

  instanceOf(node: InstanceNode): Type {
    return this.resolver.type(node.type, node);
  }

  private bind(entry: SourceEntry): Definition {
    const [node] = entry.nodes;
    switch (node?.kind) {
      case 'enum':
        return bindEnum(this, node, entry);
      case 'struct':
        return bindStruct(this, node, entry);
      case 'attribute':
        return bindAttribute(this, node, entry);
      case 'contract':
        return bindContract(this, node, entry);
      case 'interface':
        return bindInterface(this, node, entry);
      case 'delegate':
        return bindDelegate(this, node, entry);
      case 'class':
        return bindClass(this, this.plans.get(entry.name) as ClassPlan);
      default:
        return bindPlanned(this, this.planned.get(entry.name) as PlannedInterface);
    }
  }
}

function forwardDefinition({ kind, name, assembly, pos }: SourceEntry): Definition {
  const lists = {
    members: [],
    fields: [],
    constructors: [],
    interfaces: [],
    factories: [],
    methods: [],
    properties: [],
    events: [],
  };
  const rest = {
    guid: NULL_GUID,
    genericParams: [],
    requires: [],
    exclusiveTo: undefined,
    base: undefined,
    isSealed: false,
    isFlags: false,
  };
  return { kind, name, assembly, pos, versions: [], attributes: [], isForward: true, ...lists, ...rest };
}
