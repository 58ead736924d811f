/** The IIDs that are made, not written: of an interface or delegate without `uuid`, and of a generic instance. */
import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { winRtMessages } from '../../diagnostics/messages/winrt';
import type { Pos } from '../../source/positions';
import { nameBasedGuid } from '../../winmd/guid';
import {
  abiName,
  allParameters,
  type Definition,
  EVENT_TOKEN,
  FUNDAMENTALS,
  type FundamentalName,
  isObject,
  type Method,
  type NamedType,
  type Parameter,
  shortName,
  type Type,
  typeText,
} from './types';

const DECLARED_NAMESPACE = 'e72a134c-baf7-4dd3-b542-77848e87b138';
const INSTANCE_NAMESPACE = '11f47ad5-7b73-42c0-abae-878b1e16adee';
/** Structs within structs can double it at each level. */
const LONGEST_SIGNATURE = 1 << 16;

/** What the type is called at run time, as by `GetRuntimeClassName`. */
export function runtimeName(type: Type): string {
  if (type.kind !== 'named') return type.name === 'Char' ? 'Char16' : type.name;
  return type.args.length === 0 ? type.name : `${type.name}<${type.args.map(runtimeName).join(', ')}>`;
}

function isGuidByValue({ type, isArray, mode }: Parameter): boolean {
  return type.name === 'Guid' && mode === 'in' && !isArray;
}

export function takesGuidByValue(methods: readonly Method[]): boolean {
  return methods.some((it) => it.params.some(isGuidByValue));
}

function abiText({ type, isArray, mode }: Parameter, { role }: Method): string {
  const isBareToken = role === 'remove' && type.name === EVENT_TOKEN;
  const text = (isBareToken ? shortName(type.name) : runtimeName(type)) + (isObject(type) ? '*' : '');
  if (isArray) return mode === 'out' ? `UInt32*,${text}**` : `UInt32,${text}*`;
  return mode === 'in' ? text : `${text}*`;
}

/** midl.exe hashes a text like `Ns.IFoo:HRESULT M(Int32,String*);`. `guidTag` stands for a `Guid` by value. */
export function declaredIid(name: string, methods: readonly Method[], guidTag = 'Guid'): string {
  const text = (method: Method): string => {
    const params = allParameters(method).map((it) => (isGuidByValue(it) ? guidTag : abiText(it, method)));
    return `HRESULT ${abiName(method)}(${params});`;
  };
  return nameBasedGuid(DECLARED_NAMESPACE, `${name}:${methods.map(text).join('')}`);
}

/** The signatures of the Windows Runtime's type system, and the IIDs that are made from them. */
export class Signatures {
  /** Empty while one is being made. */
  private readonly known = new Map<string, string>();

  constructor(private readonly define: (type: NamedType, pos: Pos) => Definition) {}

  /** `pos` is blamed for a type that has no signature. */
  instanceIid(type: NamedType, pos: Pos): string {
    return nameBasedGuid(INSTANCE_NAMESPACE, this.of(type, pos));
  }

  private of(type: Type, pos: Pos): string {
    if (type.kind !== 'named') return FUNDAMENTALS[type.name as FundamentalName];
    const name = typeText(type);
    let signature = this.known.get(name);
    if (signature === '') fail(frontEndMessages.recursiveDefinition, pos, { name });
    if (signature === undefined) {
      this.known.set(name, '');
      try {
        signature = this.make(type, pos);
      } finally {
        this.known.delete(name);
      }
      if (signature.length > LONGEST_SIGNATURE) {
        fail(frontEndMessages.limitExceeded, pos, { what: `the signature of '${name}'`, limit: LONGEST_SIGNATURE });
      }
      this.known.set(name, signature);
    }
    return signature;
  }

  private make(type: NamedType, pos: Pos): string {
    const definition = this.define(type, pos);
    const { name } = definition;
    const list = (types: readonly Type[]): string => types.map((it) => this.of(it, pos)).join(';');
    switch (definition.kind) {
      case 'enum':
        return `enum(${name};${FUNDAMENTALS[definition.isFlags ? 'UInt32' : 'Int32']})`;
      case 'struct':
        return `struct(${name};${list(definition.fields.map((it) => it.type))})`;
      case 'class': {
        const main =
          definition.interfaces.find((it) => it.isDefault) ?? fail(winRtMessages.noDefaultInterface, pos, { name });
        return `rc(${name};${this.of(main.type, pos)})`;
      }
      case 'interface':
      case 'delegate':
        if (type.args.length > 0) return `pinterface({${definition.guid}};${list(type.args)})`;
        return definition.kind === 'delegate' ? `delegate({${definition.guid}})` : `{${definition.guid}}`;
      default:
        return fail(winRtMessages.notRuntimeType, pos, { name });
    }
  }
}
