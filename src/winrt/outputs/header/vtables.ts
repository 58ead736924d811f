/** An interface, a delegate or an instance of one: a C++ class, a C vtable, and C call macros. */
import { guidList, guidNumbers, uuidofDeclaration } from '../../../emit/text';
import type { Pos } from '../../../source/positions';
import { runtimeName } from '../../model/iids';
import type { Model } from '../../model/model';
import {
  abiName,
  type InterfaceDefinition,
  instantiate,
  type NamedType,
  namespaceOf,
  shortName,
  type Type,
} from '../../model/types';
import { deprecation } from './availability';
import { type AbiParameter, type Language, type Spelling, safeName, wideString } from './spelling';

export const IF_CPP = '#if defined(__cplusplus) && !defined(CINTERFACE)';

interface Slot {
  readonly name: string;
  readonly returns: string;
  readonly params: readonly AbiParameter[];
}

function slot(returns: string, name: string, ...params: [type: string, name: string][]): Slot {
  return { returns, name, params: params.map(([type, name]) => ({ type, name })) };
}

/** Those of `IUnknown`, and for an interface those of `IInspectable`. */
function inheritedSlots(kind: InterfaceDefinition['kind']): Slot[] {
  const unknown = [
    slot('HRESULT', 'QueryInterface', ['REFIID', 'riid'], ['void**', 'ppvObject']),
    slot('ULONG', 'AddRef'),
    slot('ULONG', 'Release'),
  ];
  if (kind === 'delegate') return unknown;
  return [
    ...unknown,
    slot('HRESULT', 'GetIids', ['ULONG*', 'iidCount'], ['IID**', 'iids']),
    slot('HRESULT', 'GetRuntimeClassName', ['HSTRING*', 'className']),
    slot('HRESULT', 'GetTrustLevel', ['TrustLevel*', 'trustLevel']),
  ];
}

export function inNamespaces(namespaces: readonly string[], text: string): string {
  return `${namespaces.map((it) => `namespace ${it} {`).join(' ')}\n${text}\n${namespaces.map(() => '}').join(' ')}\n`;
}

/** A constant that many files of one program may define. */
export function nameConstant(prefix: string, name: string): string {
  const definition = `const DECLSPEC_SELECTANY WCHAR ${prefix}_${name.replaceAll('.', '_')}[] = ${wideString(name)};`;
  return `#ifdef __cplusplus\nextern\n#endif\n${definition}\n`;
}

export class VtableWriter {
  constructor(
    private readonly model: Model,
    private readonly spelling: Spelling,
  ) {}

  write(type: NamedType, pos: Pos): string {
    const definition = this.model.interfaceOf(type, pos);
    const iid = this.model.iidOf(type, pos);
    const name = this.spelling.cName(type);
    const isInstance = type.args.length > 0;
    // The SDK guards an instance in C++ with the second macro.
    const guards = [`__${name}_INTERFACE_DEFINED__`, ...(isInstance ? [`DEF_${name}_USE`] : [])];
    const { guidsInHeader } = this.model.program.options;
    return [
      `/* ${definition.kind} ${runtimeName(type)} */\n`,
      `#if ${guards.map((it) => `!defined(${it})`).join(' && ')}\n${guards.map((it) => `#define ${it}\n`).join('')}`,
      !isInstance && definition.kind === 'interface' ? nameConstant('InterfaceName', type.name) : '',
      guidsInHeader ? `DEFINE_GUID(IID_${name}, ${guidList(iid, ', ')});\n` : `EXTERN_C const IID IID_${name};\n`,
      `${IF_CPP}\n${this.cppClass(type, definition, iid, pos)}#else\n${this.cStruct(type, definition, pos)}#endif\n#endif\n\n`,
    ].join('');
  }

  private slots(type: NamedType, definition: InterfaceDefinition, language: Language, pos: Pos): Slot[] {
    return definition.methods.map((it) => ({
      returns: 'HRESULT',
      name: safeName(abiName(it)),
      params: this.spelling.parameters(instantiate(it, type.args), language, pos),
    }));
  }

  /** An instance is spelt out in full, so that it needs no templates from any other header. */
  private cppClass(type: NamedType, definition: InterfaceDefinition, iid: string, pos: Pos): string {
    const { spelling } = this;
    const own = spelling.ownName(type.name);
    const isInstance = type.args.length > 0;
    const methods = this.slots(type, definition, 'c++', pos).map(
      ({ name, params }, i) =>
        `${deprecation(definition.methods[i], definition)}        virtual HRESULT STDMETHODCALLTYPE ${name}(${params.map((it) => `\n            ${it.type} ${it.name}`).join(',') || 'void'}) = 0;\n`,
    );
    if (isInstance)
      methods.push(`        static const wchar_t* z_get_rc_name_impl() { return ${wideString(runtimeName(type))}; }\n`);
    const [data1, data2, data3, ...data4] = guidNumbers(iid);
    const text = [
      `${isInstance ? '    template <>\n' : ''}    MIDL_INTERFACE("${iid}")\n${deprecation(definition)}`,
      `    ${own}${spelling.typeArguments(type)} : public ${definition.kind === 'delegate' ? '::IUnknown' : '::IInspectable'}\n`,
      `    {\n    public:\n${methods.join('')}    };`,
      isInstance ? '' : `\n    const IID IID_${own} = {${data1}, ${data2}, ${data3}, {${data4.join(', ')}}};`,
    ].join('');
    return inNamespaces(spelling.namespaces(type.name), text) + uuidofDeclaration(spelling.cName(type), iid);
  }

  private cStruct(type: NamedType, definition: InterfaceDefinition, pos: Pos): string {
    const name = this.spelling.cName(type);
    const slots = inheritedSlots(definition.kind);
    for (const it of this.slots(type, definition, 'c', pos)) {
      // C has no overloads.
      slots.push(
        slots.some((other) => other.name === it.name) ? { ...it, name: `${shortName(type.name)}_${it.name}` } : it,
      );
    }
    const entries = slots.map(
      (it) =>
        `    ${it.returns} (STDMETHODCALLTYPE* ${it.name})(${name}* This${it.params.map((param) => `,\n        ${param.type} ${param.name}`).join('')});\n`,
    );
    const macros = slots.map((it) => {
      // A macro's parameter would replace the member of the same name.
      const args = ['This', ...it.params.map((param) => (param.name === it.name ? `${param.name}_` : param.name))].join(
        ', ',
      );
      return `#define ${name}_${it.name}(${args}) \\\n    ((This)->lpVtbl->${it.name}(${args}))\n`;
    });
    return [
      `typedef struct ${name}Vtbl\n{\n    BEGIN_INTERFACE\n${entries.join('')}    END_INTERFACE\n} ${name}Vtbl;\n\n`,
      `interface ${name}\n{\n    CONST_VTBL struct ${name}Vtbl* lpVtbl;\n};\n\n`,
      `#ifdef COBJMACROS\n${macros.join('')}#endif\n`,
      this.shortNames(type, slots),
    ].join('');
  }

  /** Code that was written for widl asks for names without their namespace. */
  private shortNames(type: NamedType, slots: readonly Slot[]): string {
    if (this.model.program.options.dialect !== 'widl') return '';
    const short = (it: Type): string =>
      it.kind === 'named'
        ? [this.spelling.ownName(it.name), ...it.args.map(short)].join('_')
        : this.spelling.type(it, 'c', 0).replace('*', '');
    const [from, to] = [short(type), this.spelling.cName(type)];
    const pairs = [['IID_', ''], ['', ''], ['', 'Vtbl'], ...slots.map((it) => ['', `_${it.name}`])];
    return usingNamespace(
      type.name,
      pairs.map(([before, after]) => `#define ${before}${from}${after} ${before}${to}${after}\n`).join(''),
    );
  }
}

export function usingNamespace(name: string, text: string): string {
  return `#ifdef WIDL_using_${namespaceOf(name).replaceAll('.', '_')}\n${text}#endif\n`;
}
