/** A declaration as IDL, without its body. It is printed from the tree, since one from a type library has no text. */
import { CPrinter } from '../emit/c-types';
import type { Program } from '../model/program';
import type { Entity } from '../model/references';
import { type Attribute, type Attributed, type Expr, type FunctionType, Qualifier, type Type } from '../syntax/tree';

const WIDTH = 90;

export class Signatures {
  private readonly printer: CPrinter;

  constructor(program: Program) {
    this.printer = new CPrinter(program);
  }

  of(entity: Entity): string {
    const head = this.head(entity);
    const attributes = this.attributes(entity);
    if (entity.kind === 'typedef') return `typedef ${attributes}${head}`;
    const isShort = entity.kind === 'param' || entity.kind === 'field' || attributes === '';
    return isShort ? attributes + head : `${attributes.trimEnd()}\n${head}`;
  }

  private head(entity: Entity): string {
    const { name } = entity;
    switch (entity.kind) {
      case 'interface':
        return `interface ${name}${entity.base ? ` : ${entity.base.name}` : ''}`;
      case 'forward':
        return `${entity.keyword} ${name};`;
      case 'enumerator':
      case 'variable': {
        const declared = entity.kind === 'variable' ? this.declare(entity.type, name) : name;
        return entity.value ? `${declared} = ${this.expression(entity.value)}` : declared;
      }
      default:
        return 'type' in entity ? this.declare(entity.type, name) : `${entity.kind} ${name}`;
    }
  }

  private attributes({ attrs }: Attributed): string {
    const print = ({ name, args }: Attribute): string =>
      args.length > 0 ? `${name}(${args.map((it) => this.expression(it)).join(', ')})` : name;
    const shown = attrs.filter(({ name }) => name !== 'annotation' && name !== 'helpstring');
    return shown.length > 0 ? `[${shown.map(print).join(', ')}] ` : '';
  }

  private expression(expr: Expr): string {
    if (expr.kind === 'guid' || expr.kind === 'raw') return expr.text;
    if (expr.kind === 'sum') return String(expr.value);
    if (expr.kind === 'type') return this.declare(expr.type, '');
    return expr.kind === 'empty' ? '' : this.printer.expression(expr);
  }

  declare(type: Type, inner: string): string {
    const grouped = inner.startsWith('*') ? `(${inner})` : inner;
    if (type.kind === 'pointer')
      return this.declare(type.target, `*${type.qualifiers & Qualifier.Const ? 'const ' : ''}${inner}`);
    if (type.kind === 'array')
      return this.declare(type.element, `${grouped}[${type.size ? this.expression(type.size) : ''}]`);
    if (type.kind === 'function') return this.declare(type.returns, grouped + this.parameters(type, inner.length));
    const qualifier = 'qualifiers' in type && type.qualifiers & Qualifier.Const ? 'const ' : '';
    return `${qualifier}${this.specifier(type)} ${inner}`.trimEnd();
  }

  private parameters({ params, variadic }: FunctionType, before: number): string {
    const items = [...params.map((it) => this.of(it)), ...(variadic ? ['...'] : [])];
    const line = items.join(', ');
    return before + line.length <= WIDTH ? `(${line})` : `(\n    ${items.join(',\n    ')})`;
  }

  private specifier(type: Exclude<Type, { kind: 'pointer' | 'array' | 'function' }>): string {
    switch (type.kind) {
      case 'base':
        return type.sign ? `${type.sign} ${type.name}` : type.name;
      case 'named':
        return type.library ? `${type.library}.${type.name}` : type.name;
      case 'tag':
        return `${type.keyword} ${type.definition?.anonymous ? '{...}' : type.name}`;
      case 'safearray':
        return `SAFEARRAY(${this.declare(type.element, '')})`;
      default:
        return `pipe ${this.declare(type.element, '')}`;
    }
  }
}
