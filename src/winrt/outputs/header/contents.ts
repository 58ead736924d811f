/** What a header needs besides its own types: the instances to define, and the other types to declare. */
import { fail } from '../../../diagnostics/diagnostic';
import { frontEndMessages } from '../../../diagnostics/messages/front-end';
import type { Pos } from '../../../source/positions';
import type { Model } from '../../model/model';
import {
  allParameters,
  type Definition,
  hasMethods,
  type InterfaceDefinition,
  instantiate,
  type NamedType,
  substitute,
  type Type,
  typeOf,
  typeText,
} from '../../model/types';
import { globalName, type Spelling } from './spelling';

/** A generic interface may name an ever larger instance of itself. */
const LONGEST_INSTANCE = 4000;
const MOST_INSTANCES = 100_000;

export interface Needed {
  readonly type: NamedType;
  /** What first called for it. */
  readonly pos: Pos;
}

/** Whether it comes from metadata, so that no imported file's header defines it. */
export function isReferenced(model: Model, name: string): boolean {
  return model.names.entries.get(name)?.isForward ?? true;
}

export class Contents {
  /** Each generic type and each type without arguments that is named, by its name. */
  readonly types = new Map<string, Needed>();
  readonly instances = new Map<string, Needed>();

  constructor(
    private readonly model: Model,
    private readonly spelling: Spelling,
  ) {
    const { diagnostics } = model;
    for (const definition of model.definitions) diagnostics.attempt(() => this.addDefinition(definition));
    for (const { item, pos } of model.placeholders) {
      if (item.kind === 'instance') diagnostics.attempt(() => this.add(model.instanceOf(item), pos));
    }
    // The map grows while it is read.
    for (const { type, pos } of this.instances.values()) {
      diagnostics.attempt(() => this.addMembers(model.interfaceOf(type, pos), type.args, pos));
      if (diagnostics.errorCount > 0) break;
    }
  }

  private addDefinition(definition: Definition, blamed = definition.pos): void {
    const { kind, pos } = definition;
    if (kind === 'attribute' || kind === 'contract') return;
    this.types.set(definition.name, { type: typeOf(definition), pos: blamed });
    if (kind === 'struct') for (const field of definition.fields) this.add(field.type, field.pos || blamed);
    else if (kind === 'class') for (const it of definition.interfaces) this.add(it.type, it.pos);
    else if (hasMethods(definition) && definition.genericParams.length === 0) this.addMembers(definition, [], pos);
  }

  private addMembers({ requires, methods }: InterfaceDefinition, args: readonly Type[], pos: Pos): void {
    for (const it of requires) this.add(substitute(it, args), pos);
    for (const method of methods) {
      for (const it of allParameters(instantiate(method, args))) this.add(it.type, args.length > 0 ? pos : it.pos);
    }
  }

  private add(type: Type, pos: Pos): void {
    if (type.kind !== 'named' || globalName(type.name)) return;
    const isNew = !this.types.has(type.name);
    if (isNew) this.types.set(type.name, { type: { ...type, args: [] }, pos });
    if (type.args.length > 0) {
      const key = typeText(type);
      if (this.instances.has(key)) return;
      if (key.length > LONGEST_INSTANCE)
        fail(frontEndMessages.limitExceeded, pos, { what: 'the name of an instance', limit: LONGEST_INSTANCE });
      if (this.instances.size >= MOST_INSTANCES)
        fail(frontEndMessages.limitExceeded, pos, { what: 'the number of instances', limit: MOST_INSTANCES });
      this.instances.set(key, { type, pos });
      for (const arg of type.args) this.add(arg, pos);
    } else if (isNew && !type.isValueType) this.add(this.spelling.carrier(type, pos), pos);
    else if (isNew && isReferenced(this.model, type.name)) this.addDefinition(this.model.definitionOf(type, pos), pos);
  }
}
