/** The methods of a vtable as the members of MIDL 3 that give the same vtable. */
import { defaultResultName } from '../../model/members';
import { isStandardName } from '../../model/resolver';
import { systemName } from '../../model/system-attributes';
import {
  type InterfaceDefinition,
  type Method,
  memberName,
  namespaceOf,
  type Parameter,
  shortName,
  type Type,
  typeText,
  withoutArity,
} from '../../model/types';
import { type AttributePrinter, bracketed, quoted, Unprintable } from './attributes';

const KEYWORDS = { in: '', const: 'ref const ', out: 'out ', fill: 'ref ' } as const;

export class MemberPrinter {
  constructor(
    readonly attributes: AttributePrinter,
    private readonly namespace: string,
  ) {}

  name(name: string): string {
    const short = shortName(name);
    return namespaceOf(name) === this.namespace && !isStandardName(short) ? short : withoutArity(name);
  }

  type({ type, isArray }: { type: Type; isArray?: boolean }): string {
    return (
      (type.name === 'Type' && type.kind === 'fundamental' ? 'type' : typeText(type, (it) => this.name(it))) +
      (isArray ? '[]' : '')
    );
  }

  parameters(params: readonly Parameter[]): string {
    return params
      .map(
        (it, i) =>
          `${bracketed(this.attributes.all(it))}${KEYWORDS[it.mode]}${this.type(it)} ${it.name || `p${i + 1}`}`,
      )
      .join(', ');
  }

  /** Its own attributes, without the deprecation that it has from its type. */
  ownAttributes(method: Method, owner: InterfaceDefinition): string[] {
    const inherited = this.attributes.attributes(owner.attributes.filter((it) => systemName(it) === 'Deprecated'));
    const own = this.attributes.all(method);
    const deprecations = own.filter((it) => it.startsWith('deprecated('));
    return String(deprecations) === String(inherited) ? own.filter((it) => !deprecations.includes(it)) : own;
  }

  /** `return_name`, where MIDL 3 would choose another. Metadata may have none, and then any will do that is free. */
  resultName({ result, params, role }: Method, usual = result && defaultResultName(result.type)): string[] {
    const wanted = result?.name || (!role && params.some((it) => it.name === usual) ? 'returnValue' : usual);
    return wanted === undefined || wanted === usual ? [] : [`return_name(${quoted(wanted)})`];
  }

  signature(method: Method, name: string): string {
    return `${method.result ? this.type(method.result) : 'void'} ${name}(${this.parameters(method.params)});`;
  }

  members(owner: InterfaceDefinition, modifier = ''): string[] {
    const { methods } = owner;
    const lines: string[] = [];
    for (let i = 0; i < methods.length; i++) {
      const [method, next] = [methods[i], methods.at(i + 1)];
      const name = memberName(method);
      const partner = next?.role && next.role !== method.role && memberName(next) === name ? next : undefined;
      const own = this.ownAttributes(method, owner);
      if (!method.role) {
        const overload = method.overload === undefined ? [] : [`method_name(${quoted(method.overload)})`];
        lines.push(
          `${bracketed([...own, ...overload, ...this.resultName(method)])}${modifier}${this.signature(method, name)}`,
        );
        continue;
      }
      if (method.role === 'get' || method.role === 'put')
        lines.push(this.property(partner ? [method, partner] : [method], owner, modifier));
      else if (method.role === 'add' && partner?.role === 'remove' && method.params.length === 1) {
        lines.push(
          `${bracketed([...own, ...this.resultName(method, 'token')])}${modifier}event ${this.type(method.params[0])} ${name};`,
        );
      } else throw new Unprintable(`the accessors of event '${name}' do not follow one another`);
      if (partner) i++;
    }
    return lines;
  }

  private property(accessors: readonly Method[], owner: InterfaceDefinition, modifier: string): string {
    const [first] = accessors;
    const value = first.role === 'get' ? first.result : first.params[0];
    const isSound = accessors.every(({ role, params }) =>
      role === 'get' ? params.length === 0 : role === 'put' && params.length === 1 && params[0].mode === 'in',
    );
    if (!value || !isSound)
      throw new Unprintable(`property '${memberName(first)}' has an accessor of a form that MIDL 3 does not have`);
    const lists = accessors.map((it) => this.ownAttributes(it, owner));
    const shared = lists[0].filter((it) => lists.every((list) => list.includes(it)));
    const texts = accessors.map((it, i) => {
      const own = [
        ...lists[i].filter((text) => !shared.includes(text)),
        ...(it.result ? this.resultName(it, 'value') : []),
        ...this.attributes.all(it.result ?? it.params[0]),
      ];
      return `${bracketed(own)}${it.role === 'get' ? 'get' : 'set'};`;
    });
    const braces = texts.join(' ') === 'get; set;' ? '' : ` { ${texts.join(' ')} }`;
    return `${bracketed(shared)}${modifier}${this.type(value)} ${memberName(first)}${braces};`;
  }
}
