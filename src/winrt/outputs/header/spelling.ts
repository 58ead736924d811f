/** What C and C++ call the types. The names are those of the Windows SDK's headers. */

import { fail } from '../../../diagnostics/diagnostic';
import { winRtMessages } from '../../../diagnostics/messages/winrt';
import type { Pos } from '../../../source/positions';
import type { Model } from '../../model/model';
import { C_GLOBALS } from '../../model/resolver';
import {
  allParameters,
  COLLECTIONS,
  FOUNDATION,
  type FundamentalName,
  isObject,
  type Method,
  type NamedType,
  namespaceOf,
  type Parameter,
  shortName,
  type Type,
} from '../../model/types';

export type Language = 'c' | 'c++';

/** In a signature, and as a type argument where that differs. */
const FUNDAMENTAL_NAMES: Readonly<Record<FundamentalName, readonly [abi: string, argument?: string]>> = {
  Boolean: ['boolean'],
  Char: ['WCHAR', 'wchar_t'],
  UInt8: ['BYTE', 'byte'],
  Int16: ['INT16', 'short'],
  UInt16: ['UINT16'],
  Int32: ['INT32', 'int'],
  UInt32: ['UINT32'],
  Int64: ['INT64', '__int64'],
  UInt64: ['UINT64'],
  Single: ['FLOAT', 'float'],
  Double: ['DOUBLE', 'double'],
  String: ['HSTRING'],
  Guid: ['GUID'],
  Object: ['IInspectable'],
};

/** The words of C and C++, and the names that the header itself or the Windows headers need. */
const RESERVED = new RegExp(
  `^(?:${[
    'alignas alignof and asm auto bitand bitor bool break catch char16_t char32_t char8_t class compl concept const_cast consteval',
    'constexpr constinit continue co_await co_return co_yield decltype default delete do dynamic_cast else explicit export false for',
    'friend goto if inline mutable namespace new noexcept not nullptr operator or private protected public register reinterpret_cast',
    'requires restrict return static_assert static_cast template this thread_local throw true try typeid typename typeof using virtual',
    'while xor wchar_t boolean interface small far near pascal cdecl This lpVtbl IN OUT OPTIONAL CONST VOID TRUE FALSE NULL',
  ]
    .join(' ')
    .replaceAll(' ', '|')})$`,
);

export function safeName(name: string): string {
  return RESERVED.test(name) ? `${name}_` : name;
}

/** Its name, if C has it outside any namespace. */
export function globalName(name: string): string | undefined {
  return Object.keys(C_GLOBALS).find((it) => C_GLOBALS[it] === name);
}

export function wideString(text: string): string {
  return `L"${text.replace(/[^ -~]|["\\?]/gu, (it) => `\\U${(it.codePointAt(0) ?? 0).toString(16).padStart(8, '0')}`)}"`;
}

/** Keeps an underscore apart from those that stand for dots. */
function escaped(name: string): string {
  return name.replaceAll('_', '__z');
}

export interface AbiParameter {
  readonly type: string;
  readonly name: string;
}

export class Spelling {
  constructor(
    private readonly model: Model,
    /** `/ns_prefix` */
    private readonly isPrefixed: boolean,
  ) {}

  /** The C++ namespaces around the type, outermost first. */
  namespaces(name: string): string[] {
    return [...(this.isPrefixed ? ['ABI'] : []), ...namespaceOf(name).split('.')].map(safeName);
  }

  /** A delegate is an interface, whose name starts with an I. The SDK makes an exception of the collections'. */
  ownName(name: string): string {
    const isDelegate = this.model.names.find(name)?.kind === 'delegate';
    return (isDelegate && namespaceOf(name) !== COLLECTIONS ? 'I' : '') + safeName(shortName(name));
  }

  /** One identifier. In C++ too it names an interface, as a macro. */
  cName(type: NamedType): string {
    if (type.args.length > 0) return this.mangled(type);
    const parts = [...this.namespaces(type.name), this.ownName(type.name)];
    return globalName(type.name) ?? `__x_${parts.map(escaped).join('_C')}`;
  }

  private mangled(type: Type): string {
    if (type.kind !== 'named') return escaped(FUNDAMENTAL_NAMES[type.name as FundamentalName].at(-1) ?? '');
    const namespace = namespaceOf(type.name);
    const own = escaped(this.ownName(type.name));
    const outer = namespace === COLLECTIONS ? '__F' : escaped(namespace).replaceAll('.', '__C');
    if (type.args.length === 0) return globalName(type.name) ?? `${outer}__C${own}`;
    const generic = namespace === COLLECTIONS || namespace === FOUNDATION ? `__F${own}` : `${outer}__C${own}`;
    return [generic, type.args.length, ...type.args.map((it) => this.mangled(it))].join('_');
  }

  cppName(type: NamedType): string {
    const name = globalName(type.name) ?? [...this.namespaces(type.name), this.ownName(type.name)].join('::');
    return `${this.isPrefixed && !globalName(type.name) ? '' : '::'}${name}${this.typeArguments(type)}`;
  }

  /** A class stays itself here, and Boolean is `bool`, so that each instance is a type of its own. */
  typeArguments({ args }: NamedType): string {
    const argument = (it: Type): string => {
      const name =
        it.kind === 'named'
          ? this.cppName(it)
          : it.name === 'Boolean'
            ? 'bool'
            : FUNDAMENTAL_NAMES[it.name as FundamentalName][0];
      return isObject(it) ? `${name}*` : name;
    };
    return args.length === 0 ? '' : `<${this.isPrefixed ? '' : ' '}${args.map(argument).join(', ')}>`;
  }

  /** A class travels as its default interface. */
  carrier(type: NamedType, pos: Pos): NamedType {
    if (type.isValueType || this.model.names.find(type.name)?.kind !== 'class') return type;
    const definition = this.model.definitionOf(type, pos);
    const main = definition.kind === 'class' ? definition.interfaces.find((it) => it.isDefault) : undefined;
    return main?.type ?? fail(winRtMessages.noDefaultInterface, pos, { name: type.name });
  }

  type(type: Type, language: Language, pos: Pos): string {
    const star = isObject(type) ? '*' : '';
    if (type.kind !== 'named') return FUNDAMENTAL_NAMES[type.name as FundamentalName][0] + star;
    const carrier = this.carrier(type, pos);
    return (language === 'c' ? this.cName(carrier) : this.cppName(carrier)) + star;
  }

  /** With the lengths of arrays, and the result last. */
  parameters(method: Method, language: Language, pos: Pos): AbiParameter[] {
    const taken = new Set<string>();
    const named = (type: string, wanted: string): AbiParameter => {
      let name = safeName(wanted);
      while (taken.has(name)) name += '_';
      taken.add(name);
      return { type, name };
    };
    return allParameters(method).flatMap((param: Parameter) => {
      const { mode, isArray } = param;
      const name = param.name || 'result';
      const type = this.type(param.type, language, param.pos || pos);
      if (!isArray) return [named(mode === 'in' ? type : mode === 'const' ? `const ${type}*` : `${type}*`, name)];
      const star = mode === 'out' ? '*' : '';
      return [named(`UINT32${star}`, param.lengthName ?? `${name}Length`), named(`${type}*${star}`, name)];
    });
  }
}
