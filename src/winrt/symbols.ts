/** What an editor needs to know of a file with the Windows Runtime's syntax. `modelOf` in `extension.ts` gives the model. */
import { attempted } from '../diagnostics/diagnostic';
import type { Pos, Span } from '../source/positions';
import { STANDARD_ATTRIBUTES, targetNames } from './model/attribute-table';
import type { Model } from './model/model';
import {
  type Definition,
  type DefinitionKind,
  FUNDAMENTALS,
  firstSlot,
  hasMethods,
  type InterfaceDefinition,
  type Method,
  memberName,
  namespaceOf,
  shortName,
  typeText,
  versionText,
  withoutArity,
} from './model/types';
import { AttributePrinter } from './outputs/decompile/attributes';
import { MemberPrinter } from './outputs/decompile/members';
import { flatMembers, type NamespaceNode } from './syntax/tree';

export type SymbolKind =
  DefinitionKind | 'namespace' | 'constructor' | 'method' | 'property' | 'event' | 'field' | 'enumerator';

/** `pos` to `end` is its name. It is `NO_POS` in what comes from metadata. */
export interface RuntimeSymbol extends Span {
  readonly name: string;
  readonly kind: SymbolKind;
  /** One line of MIDL 3. */
  readonly signature: string;
  /** That of an interface or a delegate; for a member, that of its interface; for a class, that of its default one. */
  readonly iid?: string | undefined;
  /** The interface that holds a member, which for a class's is synthesized. */
  readonly holder?: string;
  /** A member's places in that vtable: two for an event, or for a property that can be set. */
  readonly slots?: readonly number[];
  readonly children: readonly RuntimeSymbol[];
}

/** `pos` to `end` is a name with its dots. */
export interface RuntimeReference extends Span {
  readonly target: RuntimeSymbol;
}

export interface Completion {
  readonly name: string;
  readonly kind: DefinitionKind | 'fundamental' | 'namespace';
  readonly detail: string;
}

export class RuntimeSymbols {
  private readonly symbols = new Map<string, RuntimeSymbol | undefined>();

  constructor(private readonly model: Model) {}

  /** The input's namespaces, each with its types and their members. */
  declarations(): RuntimeSymbol[] {
    const namespaces = new Map<NamespaceNode, RuntimeSymbol & { children: RuntimeSymbol[] }>();
    for (const { item, namespace } of this.model.placeholders) {
      const isDefinition = item.kind !== 'instance' && this.model.names.entries.get(item.fullName)?.nodes[0] === item;
      const symbol = isDefinition ? this.symbolOf(item.fullName) : undefined;
      if (!namespace || !symbol) continue;
      const { fullName: name, pos, end } = namespace;
      if (!namespaces.has(namespace))
        namespaces.set(namespace, { name, kind: 'namespace', signature: `namespace ${name}`, pos, end, children: [] });
      namespaces.get(namespace)?.children.push(symbol);
    }
    return [...namespaces.values()];
  }

  /** Each name of a type, a contract, an attribute or an enumerator in the input, and in what it uses of its imports. */
  references(): RuntimeReference[] {
    const found = new Map<Pos, RuntimeReference>();
    for (const { pos, end, target, member } of [...this.model.resolver.uses]) {
      const owner = this.symbolOf(target);
      const symbol = member === undefined ? owner : owner?.children.find((it) => it.name === member);
      if (symbol) found.set(pos, { pos, end, target: symbol });
    }
    return [...found.values()];
  }

  /**
   * What may follow `qualifier` and a dot where a type is written in `namespace`: types and inner namespaces. Without a
   * qualifier, all that needs none.
   */
  typeNames(namespace: string, qualifier = ''): Completion[] {
    const outers = [''];
    for (let outer = namespace; outer !== ''; outer = namespaceOf(outer)) outers.push(`${outer}.`);
    const prefixes = outers.map((it) => (qualifier === '' ? it : `${it}${qualifier}.`));
    const found = new Map<string, Completion>();
    if (qualifier === '') for (const name in FUNDAMENTALS) found.set(name, { name, kind: 'fundamental', detail: name });
    for (const full of attempted(() => this.model.names.all()) ?? []) {
      const isShorthand = qualifier === '' && /^Windows\.Foundation\.Collections\.\w+`/.test(full);
      for (const prefix of isShorthand ? [...prefixes, `${namespaceOf(full)}.`] : prefixes) {
        if (!full.startsWith(prefix)) continue;
        const [name, more] = withoutArity(full.slice(prefix.length)).split('.');
        const kind = more === undefined ? attempted(() => this.model.names.find(full))?.kind : 'namespace';
        if (kind && !found.has(name)) found.set(name, { name, kind, detail: prefix + name });
      }
    }
    return [...found.values()];
  }

  /** The compiler's own, and those that are types with a short name. */
  attributes(): { readonly name: string; readonly meaning: string }[] {
    const standard = Object.entries(STANDARD_ATTRIBUTES).map(([name, { meaning, takes }]) => ({
      name,
      meaning: takes ? `${meaning} It takes ${takes}.` : meaning,
    }));
    const { custom } = this.model.annotations;
    const named = attempted(() =>
      [...custom.byShortName()].map(([name, head]) => ({
        name,
        meaning: `${head.name}, for ${targetNames(custom.shapeOf(head.name).targets).join(', ')}.`,
      })),
    );
    return [...standard, ...(named ?? [])];
  }

  /** By its full name. */
  symbolOf(name: string): RuntimeSymbol | undefined {
    if (!this.symbols.has(name)) {
      const definition = attempted(() => this.model.find(name));
      this.symbols.set(name, definition && this.describe(definition));
    }
    return this.symbols.get(name);
  }

  private describe(definition: Definition): RuntimeSymbol {
    const { name, kind, pos } = definition;
    const printer = new MemberPrinter(new AttributePrinter(() => undefined), namespaceOf(name));
    const head = { name: shortName(name), kind, pos };
    const leaf = (it: { name: string; pos: Pos }, kind: SymbolKind, signature: string): RuntimeSymbol => ({
      name: it.name,
      pos: it.pos,
      kind,
      signature,
      children: [],
    });
    switch (definition.kind) {
      case 'contract':
        return {
          ...head,
          signature: `[contractversion(${versionText(definition.versions[0]?.number ?? 0)})] apicontract ${name}`,
          children: [],
        };
      case 'enum':
        return {
          ...head,
          signature: `${definition.isFlags ? '[flags] ' : ''}enum ${name}`,
          children: definition.members.map((it) => leaf(it, 'enumerator', `${it.name} = ${it.value}`)),
        };
      case 'struct':
      case 'attribute':
        return {
          ...head,
          signature: `${kind} ${name}`,
          children: definition.fields.map((it) => leaf(it, 'field', `${printer.type(it)} ${it.name}`)),
        };
      case 'class': {
        const main = definition.interfaces.find((it) => it.isDefault)?.type;
        const bases = [definition.base ?? [], definition.interfaces.map((it) => it.type)]
          .flat()
          .map((type) => printer.type({ type }));
        const signature = `${definition.isSealed ? '' : 'unsealed '}runtimeclass ${name}${bases.length > 0 ? ` : ${bases.join(', ')}` : ''}`;
        return {
          ...head,
          signature,
          iid: main && attempted(() => this.model.iidOf(main, pos)),
          children: this.classMembers(definition, printer),
        };
      }
      default: {
        const { genericParams, guid, methods, requires } = definition;
        const full = withoutArity(name) + (genericParams.length > 0 ? `<${genericParams.join(', ')}>` : '');
        if (kind === 'delegate' && methods[0])
          return { ...head, signature: `delegate ${callText(printer, methods[0], full)}`, iid: guid, children: [] };
        const required = requires.length > 0 ? ` requires ${requires.map((it) => typeText(it)).join(', ')}` : '';
        return {
          ...head,
          signature: `interface ${full}${required}`,
          iid: guid,
          children: membersOf(definition, printer, ''),
        };
      }
    }
  }

  /** In the order of the source. */
  private classMembers(
    { name, interfaces, factories }: Extract<Definition, { kind: 'class' }>,
    printer: MemberPrinter,
  ): RuntimeSymbol[] {
    const own = (type: { name: string } | undefined, modifier: string): RuntimeSymbol[] => {
      const found = type && attempted(() => this.model.find(type.name));
      return hasMethods(found) && found.isSynthesized ? membersOf(found, printer, modifier) : [];
    };
    const members = [
      ...interfaces.flatMap((it) =>
        own(it.type, it.isProtected ? 'protected ' : it.isOverridable ? 'overridable ' : ''),
      ),
      ...factories.flatMap((it) => own(it.type, 'static ')),
    ];
    const written = (this.model.names.entries.get(name)?.nodes ?? []).flatMap((it) =>
      it.kind === 'class' ? flatMembers(it.members) : [],
    );
    return written.flatMap(({ member }) => {
      const found = members.find((it) => it.pos === member.pos);
      if (member.kind !== 'constructor') return found ? { ...found, name: member.name } : [];
      const signature = `${member.name}(${/\((.*?)(?:(?:, )?Object baseInterface.*)?\)$/.exec(found?.signature ?? '()')?.[1]})`;
      return { ...found, name: member.name, kind: 'constructor', pos: member.pos, signature, children: [] };
    });
  }
}

function callText(printer: MemberPrinter, method: Method, name: string): string {
  const params = method.params.map((it) => ({ ...it, attributes: [], versions: [] }));
  return printer.signature({ ...method, params }, name).slice(0, -1);
}

/** The accessors that were written as one member are one symbol. */
function membersOf(holder: InterfaceDefinition, printer: MemberPrinter, modifier: string): RuntimeSymbol[] {
  const groups = new Map<string, Method[]>();
  for (const [i, it] of holder.methods.entries()) {
    const key = it.role ? `${memberName(it)} ${it.pos}` : `${i}`;
    groups.set(key, [...(groups.get(key) ?? []), it]);
  }
  return [...groups.values()].map((methods) => {
    const [first] = methods;
    const name = memberName(first);
    const kind = !first.role ? 'method' : first.role === 'get' || first.role === 'put' ? 'property' : 'event';
    const member = (kind === 'event' ? holder.events : holder.properties).find((it) => it.name === name);
    const accessors = methods.map((it) => (it.role === 'get' ? 'get;' : 'set;')).join(' ');
    const text =
      !first.role || !member
        ? callText(printer, first, name)
        : kind === 'event'
          ? `event ${printer.type(member)} ${name}`
          : `${printer.type(member)} ${name} { ${accessors} }`;
    const slots = methods.map((it) => firstSlot(holder) + holder.methods.indexOf(it));
    return {
      name,
      kind,
      pos: first.pos,
      signature: modifier + text,
      iid: holder.guid,
      holder: holder.name,
      slots,
      children: [],
    };
  });
}
