/** A COM interface three ways: a C++ class, a C vtable, and C call macros. */
import { guidOf } from '../../model/attributes';
import { baseChain, cName, vtableMethods } from '../../model/interfaces';
import type { Program } from '../../model/program';
import type { Attributed, Interface, Method, Type } from '../../syntax/tree';
import { type CPrinter, conventionOf, parameterList, paramName } from '../c-types';
import { guidNumbers, type TextBuilder } from '../text';

/** The text of a method that does not depend on the interface that inherits it. */
interface MethodText {
  readonly method: Method;
  readonly name: string;
  readonly prefix: string;
  readonly convention: string;
  /** One to a line, or empty. */
  readonly params: string;
  /** Each name after a comma. */
  readonly args: string;
  readonly returnsRecord: boolean;
}

interface Slot extends MethodText {
  /** C has no overloads, so a name that a base already has gets its interface's name before it. */
  readonly member: string;
  /** The vtable entry, before and after the name of `This`'s type. */
  readonly entryHead: string;
  readonly entryTail: string;
  /** The call macro, after the interface's name. */
  readonly macroTail: string;
}

const PARAM_BREAK = '\n            ';

/** MinGW has no `__declspec(uuid)`: its `__uuidof` finds a GUID through this macro. */
export function uuidofDeclaration(node: Attributed & { readonly name: string }): string {
  const guid = guidOf(node);
  return guid ? `#ifdef __CRT_UUID_DECL\n__CRT_UUID_DECL(${node.name}, ${guidNumbers(guid).join(', ')})\n#endif\n` : '';
}

export class ComClassWriter {
  private readonly vtables = new Map<Interface, readonly Slot[]>();

  constructor(
    private readonly program: Program,
    private readonly c: CPrinter,
    private readonly out: TextBuilder,
  ) {}

  /** Writes `node` with the vtable of `iface`: itself, or `IDispatch` for a dispinterface. */
  write(node: Attributed & { readonly name: string }, iface: Interface): void {
    const { out } = this;
    const { name } = node;
    const chain = baseChain(this.program.scope, iface);
    const base = node === iface ? chain.at(-2) : iface;
    // Only a base's slots are kept. Most interfaces are not one, and their text would burden the garbage collector.
    const inherited = this.slotsOf(node === iface ? chain.slice(0, -1) : chain);
    const slots = node === iface ? this.extend(inherited, iface) : inherited;
    const guid = guidOf(node);
    out.add(
      `#if defined(__cplusplus) && !defined(CINTERFACE)\n\n    ${guid ? `MIDL_INTERFACE("${guid}")` : 'interface'}\n`,
    );
    out.add(
      `    ${name}${base ? ` : public ${base.name}` : ''}\n    {\n    public:\n${base ? '' : '        BEGIN_INTERFACE\n'}`,
    );
    for (let i = inherited.length; i < slots.length; i++) out.add(this.virtualMethod(slots[i]));
    out.add(
      `${base ? '' : '        END_INTERFACE\n'}    };\n\n${uuidofDeclaration(node)}\n#else \t/* C style interface */\n\n`,
    );

    out.add(`    typedef struct ${name}Vtbl\n    {\n        BEGIN_INTERFACE\n\n`);
    for (const slot of slots)
      out.add(slot.returnsRecord ? this.recordEntry(slot, name) : slot.entryHead + name + slot.entryTail);
    out.add(`        END_INTERFACE\n    } ${name}Vtbl;\n\n    interface ${name}\n    {\n`);
    out.add(`        CONST_VTBL struct ${name}Vtbl *lpVtbl;\n    };\n\n#ifdef COBJMACROS\n\n`);
    const define = `#define ${name}`;
    const overloaded = slots.some((slot) => slot.member !== slot.name);
    for (const slot of slots) {
      if (overloaded && slots.findLast((it) => it.name === slot.name) !== slot) continue;
      out.add(slot.returnsRecord ? this.recordCall(slot, name) : define + slot.macroTail);
    }
    out.add('#endif /* COBJMACROS */\n\n#endif \t/* C style interface */\n\n');
  }

  private slotsOf(chain: readonly Interface[]): readonly Slot[] {
    let slots: readonly Slot[] = [];
    for (const iface of chain) {
      const known = this.vtables.get(iface) ?? this.extend(slots, iface);
      this.vtables.set(iface, known);
      slots = known;
    }
    return slots;
  }

  private extend(inherited: readonly Slot[], iface: Interface): Slot[] {
    const slots = [...inherited];
    const taken = new Set(inherited.map((slot) => slot.member));
    for (const method of vtableMethods(iface)) {
      const text = this.methodText(method);
      const { name, prefix, convention, params, args, returnsRecord } = text;
      let member = name;
      while (taken.has(member)) member = `${iface.name}_${member}`;
      taken.add(member);
      // The parameters go in the middle of a return type such as a pointer to a function.
      const [before, after] = this.around(method.type.returns);
      const entryHead = `        ${prefix}${before}( ${convention} *${member} )( ${PARAM_BREAK}`;
      const entryTail = ` * This${params && `,${params}`})${after};\n\n`;
      const [formal, actual] = method.type.variadic ? [',...', ',##__VA_ARGS__'] : ['', ''];
      const macroTail = `_${name}(This${args}${formal})\t\\\n    ( (This)->lpVtbl -> ${member}(This${args}${actual}) )\n\n`;
      slots.push({
        method,
        name,
        prefix,
        convention,
        params,
        args,
        returnsRecord,
        member,
        entryHead,
        entryTail,
        macroTail,
      });
    }
    return slots;
  }

  private around(type: Type): string[] {
    return type.kind === 'named' && type.qualifiers === 0
      ? [`${this.c.declare(type, '')} `, '']
      : this.c.declare(type, '\0').split('\0');
  }

  private methodText(method: Method): MethodText {
    const name = cName(method);
    const returns = this.program.scope.strip(method.type.returns);
    const params = this.c.params(method);
    let args = '';
    for (const param of this.program.acf.params(method)) {
      const arg = paramName(method, param);
      // A macro's parameter would replace the member of the same name.
      args += arg === name || arg === 'lpVtbl' ? `,${arg}_` : `,${arg}`;
    }
    return {
      method,
      name,
      prefix: this.c.prefix(method),
      convention: conventionOf(method.type) ?? (method.type.variadic ? 'STDMETHODVCALLTYPE' : 'STDMETHODCALLTYPE'),
      params: params.length > 0 ? PARAM_BREAK + params.join(`,${PARAM_BREAK}`) : '',
      args,
      returnsRecord: returns.kind === 'tag' && returns.keyword !== 'enum',
    };
  }

  private virtualMethod(slot: Slot): string {
    const { method, name, prefix, convention, params } = slot;
    const [before, after] = this.around(method.type.returns);
    const plain = `        virtual ${prefix}${before}${convention} ${name}( ${params || 'void'})${after} = 0;\n`;
    if (!slot.returnsRecord) return `${plain}\n`;
    const explicit = `        virtual ${prefix}${before}*${convention} ${name}( ${PARAM_BREAK}${before}*__ret${params && `,${params}`}) = 0;\n`;
    const body = `{ ${before}__ret; return *${name}(&__ret${this.plainArgs(method)}); }`;
    const wrapper = `        ${before}${convention} ${name}( ${params || 'void'})\n        ${body}\n`;
    return `#if defined(_MSC_VER) || !defined(_WIN32)\n${plain}#else\n${explicit}${wrapper}#endif\n\n`;
  }

  /** Microsoft C++ returns a struct from a method through a hidden pointer after `this`, whatever its size. */
  private recordEntry({ method, prefix, convention, member, entryHead, entryTail }: Slot, owner: string): string {
    const returns = this.c.declare(method.type.returns, '*');
    const params = parameterList(
      [`${owner} * This`, `${returns}__ret`, ...this.c.params(method)],
      PARAM_BREAK.slice(1),
    );
    const explicit = `        ${prefix}${returns}( ${convention} *${member} )${params};\n`;
    return `#ifdef _WIN32\n${explicit}#else\n${(entryHead + owner + entryTail).trimEnd()}\n#endif\n\n`;
  }

  private recordCall({ method, name, member, macroTail }: Slot, owner: string): string {
    const head = this.c.declare(method.type.returns, `${owner}_${name}`);
    const params = parameterList([`${owner} * This`, ...this.c.params(method)], '    ');
    const body = `{ ${this.c.declare(method.type.returns, '__ret')}; return *This->lpVtbl->${member}(This,&__ret${this.plainArgs(method)}); }`;
    return `#ifdef _WIN32\nstatic __inline ${head}${params}\n${body}\n#else\n#define ${owner}${macroTail.trimEnd()}\n#endif\n\n`;
  }

  private plainArgs(method: Method): string {
    return method.type.params.map((param) => `,${paramName(method, param)}`).join('');
  }
}
