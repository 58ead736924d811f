/** The JSON model's `runtimeTypes`: the input's types, with all that is synthesized for them. */
import { Comments, type Separator } from '../../emit/json/comments';
import { emitJson } from '../../emit/json/document';
import { baseName } from '../../source/paths';
import type { Pos } from '../../source/positions';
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

type Json = Readonly<Record<string, unknown>>;

export function emitRuntimeJson(model: Model): string {
  const writer = new JsonWriter(model);
  const runtimeTypes = model.definitions.map((it) => model.diagnostics.attempt(() => writer.definition(it)));
  return emitJson(model.program, { runtimeTypes });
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
  private readonly comments: Comments;

  constructor(private readonly model: Model) {
    this.comments = new Comments(model.program.sources);
  }

  definition(definition: Definition): Json {
    return { kind: definition.kind, ...this.member(definition), ...this.body(definition) };
  }

  private member(member: Member, separator: Separator = ';'): Json {
    const { name, pos } = member;
    const location = this.model.program.sources.locate(pos);
    const place = location && { file: baseName(location.path), line: location.line, column: location.column };
    const isWritten = !('isSynthesized' in member && member.isSynthesized);
    return { name, ...annotations(member), doc: isWritten ? this.comments.of(pos, separator) : undefined, place };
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
