/** A COM interface three ways: a C++ class, a C vtable, and C call macros. */
import { guidOf, hasAttr } from '../../model/attributes';
import { baseChain, cName, vtableMethods } from '../../model/interfaces';
import type { Program } from '../../model/program';
import { isBase, type View } from '../../model/types';
import type { Attributed, Interface, Method, Param, Type } from '../../syntax/tree';
import { type CPrinter, conventionOf, parameterList, paramName } from '../c-types';
import { type TextBuilder, uuidofDeclaration } from '../text';
import { defaultArguments } from './default-arguments';

/** The text of a method, which does not depend on the interface that inherits it. */
interface Slot {
  readonly method: Method;
  readonly name: string;
  /** C has no overloads, so a name that a base already has gets its interface's name before it. */
  readonly member: string;
  readonly prefix: string;
  readonly result: Result;
  readonly thisPrefix: string;
  /** One to a line, or empty. */
  readonly params: string;
  /** Each name after a comma. */
  readonly args: string;
}

/** A return type and a calling convention. Their texts are made once and in one piece, since each piece takes time to write. */
interface Result {
  readonly convention: string;
  /** The return type, before and after the rest. The rest stands within a type such as a pointer to a function. */
  readonly before: string;
  readonly after: string;
  readonly isRecord: boolean;
  /** What stands before the name in the class and in the vtable, and after the parameters. */
  readonly virtualHead: string;
  readonly entryHead: string;
  readonly virtualTail: string;
  readonly entryTail: string;
}

/** What a base gives to each interface that derives from it. */
interface Inherited {
  readonly slots: readonly Slot[];
  readonly members: ReadonlySet<string>;
  /** The vtable entries and the call macros, cut wherever the interface's name goes. */
  readonly entries: readonly string[];
  readonly calls: readonly string[];
  /** widl's inline functions, which may stand in for the macros. */
  readonly wrappers: readonly string[];
}

/** An interface that others derive from, at any depth. */
interface Base {
  readonly slots: readonly Slot[];
  /** Of its own slots, with gaps. */
  readonly entries: string;
  readonly calls: string;
  /** Once something derives from it directly. */
  inherited: Inherited | undefined;
}

const NOTHING_INHERITED: Inherited = { slots: [], members: new Set(), entries: [], calls: [], wrappers: [] };
/** Holds the place of a name in a text. */
const GAP = '\0';
const PARAM_BREAK = '\n            ';
const ENTRY_BREAK = ` )( ${PARAM_BREAK}`;
const NEXT_PARAM = `,${PARAM_BREAK}`;

/** A C program calls a method through a macro, or through one of widl's inline functions. */
type CallForm = 'calls' | 'wrappers';

function hidesAnother({ member, name }: Slot): boolean {
  return member !== name;
}

export class ComClassWriter {
  private readonly bases = new Map<Interface, Base>();
  /** With `/sal`, what a `[local]` interface inherits has no annotations. */
  private readonly localBases = new Map<Interface, Base>();
  /** By what a plain name means, or else by the type itself. */
  private readonly results = new Map<View | Type, Result>();
  /** The names from which the file's interfaces derive. */
  private readonly baseNames = new Set<string>();

  constructor(
    private readonly program: Program,
    private readonly c: CPrinter,
    private readonly out: TextBuilder,
    interfaces: readonly Interface[],
  ) {
    for (const { base } of interfaces) if (base) this.baseNames.add(base.name);
  }

  /** Writes `node` with the vtable of `iface`: itself, or `IDispatch` for a dispinterface. */
  write(node: Attributed & { readonly name: string }, iface: Interface): void {
    const { out } = this;
    const { name } = node;
    const chain = baseChain(this.program, iface);
    const base = node === iface ? chain.at(-2) : iface;
    const inherited = this.inheritedFrom(node === iface ? chain.slice(0, -1) : chain, node);
    const own = node === iface ? this.slotsOf(iface, inherited.members, node) : [];
    if (node === iface && this.baseNames.has(name) && !this.program.options.sal && !this.bases.has(iface))
      this.bases.set(iface, this.baseWith(own));
    const guid = guidOf(node);
    out.add(
      `#if defined(__cplusplus) && !defined(CINTERFACE)\n\n    ${guid ? `MIDL_INTERFACE("${guid}")` : 'interface'}\n`,
    );
    out.add(
      `    ${name}${base ? ` : public ${base.name}` : ''}\n    {\n    public:\n${base ? '' : '        BEGIN_INTERFACE\n'}`,
    );
    for (let i = 0; i < own.length; i++) out.add(this.virtualMethod(own[i], this.cxxParams(own[i], node)));
    out.add(
      `${base ? '' : '        END_INTERFACE\n'}    };\n\n${uuidofDeclaration(name, guid)}\n#else \t/* C style interface */\n\n`,
    );

    out.add(`    typedef struct ${name}Vtbl\n    {\n        BEGIN_INTERFACE\n\n${inherited.entries.join(name)}`);
    for (let i = 0; i < own.length; i++) out.add(this.entry(own[i], name));
    out.add(`        END_INTERFACE\n    } ${name}Vtbl;\n\n    interface ${name}\n    {\n`);
    out.add(`        CONST_VTBL struct ${name}Vtbl *lpVtbl;\n    };\n\n#ifdef COBJMACROS\n\n`);
    if (this.c.isWidl) {
      out.add('#ifdef WIDL_C_INLINE_WRAPPERS\n\n');
      this.writeCalls('wrappers', name, inherited, own);
      out.add('#else\n\n');
    }
    this.writeCalls('calls', name, inherited, own);
    if (this.c.isWidl) out.add('#endif /* WIDL_C_INLINE_WRAPPERS */\n');
    out.add('#endif /* COBJMACROS */\n\n#endif \t/* C style interface */\n\n');
  }

  private writeCalls(form: CallForm, owner: string, inherited: Inherited, own: readonly Slot[]): void {
    const { out } = this;
    if (own.some(hidesAnother)) out.add(this.lastOfEachName([...inherited.slots, ...own], owner, form));
    else {
      out.add(inherited[form].join(owner));
      for (let i = 0; i < own.length; i++) out.add(this.callIn(form, own[i], owner));
    }
  }

  private baseWith(slots: readonly Slot[]): Base {
    let entries = '';
    let calls = '';
    for (let i = 0; i < slots.length; i++) {
      entries += this.entry(slots[i], GAP);
      calls += this.call(slots[i], GAP);
    }
    return { slots, entries, calls, inherited: undefined };
  }

  /** Only a base's text is kept. Most interfaces are not one, and theirs would burden the garbage collector. */
  private inheritedFrom(chain: readonly Interface[], owner: Attributed): Inherited {
    const base = chain.at(-1);
    if (!base) return NOTHING_INHERITED;
    const bases = this.program.options.sal && hasAttr(owner, 'local') ? this.localBases : this.bases;
    const known = bases.get(base)?.inherited;
    if (known) return known;
    const slots: Slot[] = [];
    const members = new Set<string>();
    let entries = '';
    let calls = '';
    for (const iface of chain) {
      const own = bases.get(iface) ?? this.baseWith(this.slotsOf(iface, members, owner));
      bases.set(iface, own);
      for (let i = 0; i < own.slots.length; i++) {
        slots.push(own.slots[i]);
        members.add(own.slots[i].member);
      }
      entries += own.entries;
      calls += own.calls;
    }
    if (slots.some(hidesAnother)) calls = this.lastOfEachName(slots, GAP, 'calls');
    const wrappers = this.c.isWidl ? this.lastOfEachName(slots, GAP, 'wrappers').split(GAP) : [];
    const inherited = { slots, members, entries: entries.split(GAP), calls: calls.split(GAP), wrappers };
    (bases.get(base) as Base).inherited = inherited;
    return inherited;
  }

  private slotsOf(iface: Interface, inherited: ReadonlySet<string>, owner: Attributed): Slot[] {
    const methods = vtableMethods(iface);
    const taken = new Set<string>();
    const slots: Slot[] = [];
    for (let i = 0; i < methods.length; i++) {
      const name = cName(methods[i]);
      let member = name;
      while (taken.has(member) || inherited.has(member)) member = `${iface.name}_${member}`;
      taken.add(member);
      slots.push(this.slot(methods[i], name, member, owner));
    }
    return slots;
  }

  private slot(method: Method, name: string, member: string, owner: Attributed): Slot {
    const { c } = this;
    const { type } = method;
    const declared = this.program.acf.params(method);
    const isAnnotated = c.isAnnotated(method, owner);
    let params = '';
    let args = '';
    for (let i = 0; i < declared.length; i++) {
      const param = declared[i];
      params += (i === 0 ? PARAM_BREAK : NEXT_PARAM) + c.parameter(method, param, isAnnotated);
      const arg = paramName(method, param);
      // A macro's parameter would replace the member of the same name.
      args += arg === name || arg === 'lpVtbl' ? `,${arg}_` : `,${arg}`;
    }
    if (type.variadic) params += `${params ? NEXT_PARAM : PARAM_BREAK}...`;
    const convention = conventionOf(type) ?? (type.variadic ? 'STDMETHODVCALLTYPE' : 'STDMETHODCALLTYPE');
    const result = this.resultOf(type.returns, convention);
    const thisPrefix = isAnnotated ? c.thisPrefix(method, owner) : '';
    return { method, name, member, prefix: c.prefix(method), result, thisPrefix, params, args };
  }

  /** The parameters with C++'s default arguments. */
  private cxxParams({ method, params }: Slot, owner: Attributed): string {
    const declared = this.program.acf.params(method);
    const hasDefault = declared.length > 0 && hasAttr(declared[declared.length - 1], 'defaultvalue');
    return hasDefault && !method.type.variadic ? this.withDefaults(method, declared, owner) : params;
  }

  private withDefaults(method: Method, declared: readonly Param[], owner: Attributed): string {
    const { c, program } = this;
    const defaults = defaultArguments(program, c, declared, method.home);
    const printed = declared.map((param) => c.parameter(method, param, c.isAnnotated(method, owner)));
    for (let i = 0; i < defaults.length; i++) printed[printed.length - defaults.length + i] += ` = ${defaults[i]}`;
    return PARAM_BREAK + printed.join(NEXT_PARAM);
  }

  private resultOf(type: Type, convention: string): Result {
    const key = type.kind === 'named' && type.qualifiers === 0 ? this.program.types.of(type) : type;
    let result = this.results.get(key);
    if (result?.convention !== convention) {
      const stripped = this.program.types.of(type).type;
      const [before, after] = this.c.declare(type, GAP).split(GAP);
      result = {
        convention,
        before,
        after,
        isRecord: stripped.kind === 'tag' && stripped.keyword !== 'enum',
        virtualHead: [before, convention, ' '].join(''),
        entryHead: [before, '( ', convention, ' *'].join(''),
        virtualTail: `)${after} = 0;\n\n`,
        entryTail: `)${after};\n\n`,
      };
      this.results.set(key, result);
    }
    return result;
  }

  private virtualMethod(slot: Slot, cxxParams: string): string {
    const { prefix, result, name } = slot;
    const plain = `        virtual ${prefix}${result.virtualHead}${name}( ${cxxParams || 'void'}${result.virtualTail}`;
    return result.isRecord ? this.recordMethod(slot, cxxParams, plain) : plain;
  }

  private recordMethod({ method, name, prefix, params, result }: Slot, cxxParams: string, plain: string): string {
    const { before, convention } = result;
    const explicit = `        virtual ${prefix}${before}*${convention} ${name}( ${PARAM_BREAK}${before}*__ret${params && `,${params}`}) = 0;\n`;
    const body = `{ ${before}__ret; return *${name}(&__ret${this.plainArgs(method)}); }`;
    const wrapper = `        ${before}${convention} ${name}( ${cxxParams || 'void'})\n        ${body}\n`;
    const isPlain = this.c.isWidl
      ? '!defined(WIDL_EXPLICIT_AGGREGATE_RETURNS)'
      : 'defined(_MSC_VER) || !defined(_WIN32)';
    return `#if ${isPlain}\n${plain.trimEnd()}\n#else\n${explicit}${wrapper}#endif\n\n`;
  }

  private entry(slot: Slot, owner: string): string {
    const { prefix, result, member, thisPrefix, params } = slot;
    const self = params ? ' * This,' : ' * This';
    const plain = `        ${prefix}${result.entryHead}${member}${ENTRY_BREAK}${thisPrefix}${owner}${self}${params}${result.entryTail}`;
    return result.isRecord ? this.recordEntry(slot, owner, plain) : plain;
  }

  /** Of methods with one name, only the last can be called by it. */
  private lastOfEachName(slots: readonly Slot[], owner: string, form: CallForm): string {
    const lasts = new Map(slots.map((slot) => [slot.name, slot]));
    return slots.map((slot) => (lasts.get(slot.name) === slot ? this.callIn(form, slot, owner) : '')).join('');
  }

  private callIn(form: CallForm, slot: Slot, owner: string): string {
    return form === 'calls' ? this.call(slot, owner) : this.wrapper(slot, owner);
  }

  private call(slot: Slot, owner: string): string {
    const { method, name, member, args } = slot;
    const { variadic } = method.type;
    const taken = variadic ? `${args},...` : args;
    const passed = variadic ? `${args},##__VA_ARGS__` : args;
    const macro = `#define ${owner}_${name}(This${taken})\t\\\n    ( (This)->lpVtbl -> ${member}(This${passed}) )\n\n`;
    if (!slot.result.isRecord) return macro;
    const wrapper = this.wrapper(slot, owner);
    return this.c.isWidl ? wrapper : `#ifdef _WIN32\n${wrapper.trimEnd()}\n#else\n${macro.trimEnd()}\n#endif\n\n`;
  }

  /** The call as an inline function. One with `...` cannot be passed on, and stays a macro. */
  private wrapper(slot: Slot, owner: string): string {
    const { method, name, member, params } = slot;
    const { before, after, isRecord } = slot.result;
    if (method.type.variadic && !isRecord) return this.call(slot, owner);
    const call = `This->lpVtbl->${member}(This${isRecord ? ',&__ret' : ''}${this.plainArgs(method)})`;
    const isVoid = isBase(this.program.types.of(method.type.returns), 'void');
    const body = isRecord ? `${before}__ret${after}; return *${call}` : isVoid ? call : `return ${call}`;
    return `static __inline ${before}${owner}_${name}( ${owner} * This${params && `,${params}`})${after}\n{ ${body}; }\n\n`;
  }

  /** Microsoft C++ returns a struct from a method through a hidden pointer after `this`, whatever its size. */
  private recordEntry({ method, prefix, result, member }: Slot, owner: string, plain: string): string {
    const returns = this.c.declare(method.type.returns, '*');
    const params = parameterList(
      [`${owner} * This`, `${returns}__ret`, ...this.c.params(method)],
      PARAM_BREAK.slice(1),
    );
    const explicit = `        ${prefix}${returns}( ${result.convention} *${member} )${params};\n`;
    // What is written for widl's headers has the pointer on every platform.
    if (this.c.isWidl) return `${explicit}\n`;
    return `#ifdef _WIN32\n${explicit}#else\n${plain.trimEnd()}\n#endif\n\n`;
  }

  private plainArgs(method: Method): string {
    return this.program.acf
      .params(method)
      .map((param) => `,${paramName(method, param)}`)
      .join('');
  }
}
