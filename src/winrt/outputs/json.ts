/** The JSON model's `runtimeTypes`: the input's types, with all that is synthesized for them. */
import type { Separator } from '../../emit/json/comments';
import { emitJson } from '../../emit/json/document';
import type { Document, Json } from '../../emit/json/types';
import type { Pos } from '../../source/positions';
import type { Home } from '../../syntax/tree';
import type { Argument, CustomAttribute } from '../../winmd/metadata';
import type { Model } from '../model/model';
import {
  type Annotated,
  abiName,
  type Definition,
  firstSlot,
  type Member,
  type Method,
  type Parameter,
  type Type,
  type TypedMember,
  type Version,
} from '../model/types';

export function emitRuntimeJson(model: Model): string {
  return emitJson(model.program, (document) => {
    const writer = new JsonWriter(model, document);
    return { runtimeTypes: model.definitions.map((it) => model.diagnostics.attempt(() => writer.definition(it))) };
  });
}

function version({ contract, number, platform }: Version): Json {
  return { contract, number, platform };
}

/** As elsewhere in the model, an integer that JSON cannot hold is a string. */
function constant({ value }: Argument): unknown {
  return typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)) ? String(value) : value;
}

function attribute({ type, args, named }: CustomAttribute): Json {
  return {
    type: type.name,
    args: args.map(constant),
    fields: Object.fromEntries(named.map((it) => [it.name, constant(it)])),
  };
}

function annotations({ versions, attributes }: Annotated): Json {
  return { versions: versions.map(version), attributes: attributes.map(attribute) };
}

class JsonWriter {
  constructor(
    private readonly model: Model,
    private readonly document: Document,
  ) {}

  definition(definition: Definition): Json {
    return { kind: definition.kind, ...this.member(definition), ...this.body(definition) };
  }

  private member(member: Member, separator: Separator = ';'): Json {
    const home: Home = {
      file: this.model.program.main.path,
      origin: 'source',
      container: undefined,
      library: undefined,
    };
    const { doc, place } = this.document.origin(member.pos, home, separator);
    const isWritten = !('isSynthesized' in member && member.isSynthesized);
    return { name: member.name, ...annotations(member), doc: isWritten ? doc : undefined, place };
  }

  private body(it: Definition): Json {
    const { pos } = it;
    const typed = (members: readonly TypedMember[]): Json[] =>
      members.map((member) => ({ ...this.member(member), type: this.type(member.type, pos, member.isArray) }));
    switch (it.kind) {
      case 'contract':
        return {};
      case 'enum':
        return {
          flags: it.isFlags,
          members: it.members.map((member) => ({ ...this.member(member, ','), value: member.value })),
        };
      case 'struct':
      case 'attribute':
        return { fields: typed(it.fields) };
      case 'class':
        return {
          sealed: it.isSealed,
          base: it.base?.name,
          interfaces: it.interfaces.map((own) => ({
            type: this.type(own.type, pos),
            default: own.isDefault,
            protected: own.isProtected,
            overridable: own.isOverridable,
            ...annotations(own),
          })),
          factories: it.factories.map((own) => ({
            kind: own.kind,
            interface: own.type?.name,
            protected: own.isProtected,
            version: version(own.version),
          })),
        };
      default:
        return {
          guid: it.guid,
          synthesized: it.isSynthesized ?? false,
          exclusiveTo: it.exclusiveTo,
          typeParameters: it.genericParams,
          requires: it.requires.map((type) => this.type(type, pos)),
          methods: it.methods.map((method, i) => this.method(method, firstSlot(it) + i)),
          properties: typed(it.properties),
          events: typed(it.events),
        };
    }
  }

  private method(method: Method, slot: number): Json {
    const parameter = (it: Parameter): Json => ({
      name: it.name,
      type: this.type(it.type, it.pos, it.isArray),
      mode: it.mode,
      attributes: it.attributes.map(attribute),
    });
    const { role, params, result } = method;
    return {
      ...this.member(method),
      abiName: abiName(method),
      slot,
      role,
      params: params.map(parameter),
      result: result && parameter(result),
    };
  }

  private type(type: Type, pos: Pos, isArray = false): Json {
    if (isArray) return { kind: 'array', element: this.type(type, pos) };
    if (type.kind !== 'named') return { kind: type.kind, name: type.name };
    const kind = this.model.resolver.kindOf(type);
    if (type.args.length === 0) return { kind, name: type.name };
    const args = type.args.map((it) => this.type(it, pos));
    return { kind, name: type.name, args, guid: isOpen(type) ? undefined : this.model.iidOf(type, pos) };
  }
}

function isOpen(type: Type): boolean {
  return type.kind === 'parameter' || (type.kind === 'named' && type.args.some(isOpen));
}
