/** Namespaces and their declarations. */
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { Tok } from '../../lexer/tokens';
import { parseInitializer } from '../../syntax/parse-expression';
import { acceptQuote, parseBody, parseStatement } from '../../syntax/parse-idl';
import type { Parser } from '../../syntax/parser-state';
import { flushPragmas } from '../../syntax/pragmas';
import type { Attribute, Statement } from '../../syntax/tree';
import { type Body, parseEnumerators, parseFields, parseMembers } from './parse-members';
import {
  acceptWord,
  checkedName,
  parseList,
  parseName,
  parseParameters,
  parseRuntimeAttributes,
  parseSimpleName,
  parseType,
  word,
} from './parse-types';
import type {
  BaseNode,
  ClassModifier,
  DeclarationNode,
  DefinitionNode,
  ForwardNode,
  Name,
  NamespaceNode,
  Placeholder,
} from './tree';

type Head = Pick<DeclarationNode, 'name' | 'namespace' | 'fullName' | 'attrs' | 'pos'>;

const EXPECTED = 'a namespace, runtimeclass, interface, delegate, struct, enum, attribute or apicontract';

/** One statement of the Windows Runtime outside any namespace. */
export function parseRuntimeStatement(p: Parser, into: Statement[]): void {
  const isPrefixed = p.pragmas.some(({ text }) => /^winrt ns_prefix\b/.test(text));
  new NamespaceParser(p, into, undefined, isPrefixed).item();
}

class NamespaceParser {
  private readonly namespace: string;

  constructor(
    private readonly p: Parser,
    private readonly into: Statement[],
    private readonly node: NamespaceNode | undefined,
    private readonly isPrefixed: boolean,
  ) {
    this.namespace = node?.fullName ?? '';
  }

  item(): void {
    const { p, into } = this;
    flushPragmas(p, into);
    if (p.accept(Tok.Semicolon) || acceptQuote(p, into)) return;
    if (p.is(Tok.Import) || p.is(Tok.Const)) {
      parseStatement(p, into);
      return;
    }
    const attrs = parseRuntimeAttributes(p);
    if (attrs.length === 0 && acceptWord(p, 'namespace')) {
      const name = parseName(p);
      const inner = new NamespaceParser(p, into, { ...name, fullName: this.qualified(name.name) }, this.isPrefixed);
      parseBody(p, p.home, () => inner.item(), undefined);
    } else if (attrs.length === 0 && acceptWord(p, 'declare')) parseBody(p, p.home, () => this.instance(), undefined);
    else this.declaration(attrs);
  }

  private qualified(name: string): string {
    return checkedName(this.p, this.namespace === '' ? name : `${this.namespace}.${name}`);
  }

  /** A declaration is added before its body is read, so that it outlives an error there. */
  private add<T extends Placeholder['item']>(item: T): T {
    const pos = item.kind === 'instance' ? item.type.pos : item.pos;
    if (item.kind !== 'instance' && item.kind !== 'feature' && item.namespace === '') {
      this.p.diagnostics.report(winRtMessages.outsideNamespace, pos, { name: item.name });
    }
    const placeholder: Placeholder = {
      kind: 'quote',
      source: 'cpp_quote',
      text: '',
      pos,
      item,
      namespace: this.node,
      isPrefixed: this.isPrefixed,
    };
    this.into.push(placeholder);
    return item;
  }

  private instance(): void {
    const { p } = this;
    if (p.accept(Tok.Semicolon)) return;
    parseRuntimeAttributes(p);
    if (!p.accept(Tok.Interface) && !acceptWord(p, 'delegate')) p.unexpected("'interface'");
    this.add({ kind: 'instance', namespace: this.namespace, type: parseType(p) });
    p.endStatement();
  }

  /** A name with dots is a full one. */
  private head({ name, pos }: Name, attrs: readonly Attribute[], arity = 0): Head {
    const dot = name.lastIndexOf('.');
    const full = dot < 0 ? this.qualified(name) : name;
    const namespace = dot < 0 ? this.namespace : name.slice(0, dot);
    return { name: name.slice(dot + 1), namespace, fullName: arity === 0 ? full : `${full}\`${arity}`, attrs, pos };
  }

  private acceptForward(head: Head, of: ForwardNode['of']): boolean {
    if (!this.p.accept(Tok.Semicolon)) return false;
    this.add({ kind: 'forward', of, ...head });
    return true;
  }

  private declaration(attrs: readonly Attribute[]): void {
    const { p } = this;
    const modifiers: ClassModifier[] = [];
    while (/^(?:static|unsealed|partial)$/.test(word(p))) modifiers.push(p.take() as ClassModifier);
    if (acceptWord(p, 'runtimeclass')) this.runtimeClass(attrs, modifiers);
    else if (modifiers.length > 0) p.unexpected("'runtimeclass'");
    else if (p.accept(Tok.Interface)) this.interface(attrs);
    else if (acceptWord(p, 'delegate')) this.delegate(attrs);
    else if (p.accept(Tok.Typedef)) this.typedef(parseRuntimeAttributes(p, attrs));
    else if (p.is(Tok.Enum) || p.is(Tok.Struct)) {
      const kind = p.take() as 'enum' | 'struct';
      const head = this.head(parseName(p), attrs);
      if (!this.acceptForward(head, kind)) this.add({ ...head, ...this.valueBody(kind) });
    } else if (acceptWord(p, 'attribute')) {
      const head = this.head(parseName(p), attrs);
      if (!this.acceptForward(head, 'attribute'))
        this.add({ kind: 'attribute', ...head, ...parseFields(p, head.name) });
    } else if (acceptWord(p, 'apicontract')) {
      const head = this.head(parseName(p), attrs);
      if (this.acceptForward(head, 'contract')) return;
      this.add({ kind: 'contract', ...head });
      p.expect(Tok.LeftBrace);
      p.expect(Tok.RightBrace);
    } else if (acceptWord(p, 'feature_name')) {
      const head = this.head(parseName(p), attrs);
      p.expect(Tok.Assign);
      this.add({ kind: 'feature', ...head, value: parseInitializer(p) });
      p.endStatement();
    } else p.unexpected(EXPECTED);
  }

  private valueBody(kind: 'enum' | 'struct'): BodyOf<Extract<DefinitionNode, { kind: 'enum' } | { fields: unknown }>> {
    return kind === 'enum' ? { kind, members: parseEnumerators(this.p) } : { kind, ...parseFields(this.p) };
  }

  /** A struct or an enum goes by the name of its typedef, and its tag is another name for it. */
  private typedef(attrs: readonly Attribute[]): void {
    const { p } = this;
    const kind = p.is(Tok.Enum) ? 'enum' : p.is(Tok.Struct) ? 'struct' : undefined;
    if (kind && (p.peek() === Tok.LeftBrace || p.peek(2) === Tok.LeftBrace)) {
      p.advance();
      const tag = p.is(Tok.LeftBrace) ? undefined : parseName(p);
      const body = this.valueBody(kind);
      const name = tag && p.is(Tok.Semicolon) ? tag : parseName(p);
      this.add({ ...this.head(name, attrs), ...body });
      if (tag && tag.name !== name.name) {
        const type = { ...name, base: undefined, args: [], isConst: false, pointers: 0, isArray: false };
        this.add({ kind: 'alias', ...this.head(tag, []), type });
      }
    } else {
      const type = parseType(p);
      const name = parseName(p);
      const head = this.head(name, attrs);
      this.add(
        kind && type.name === name.name ? { kind: 'forward', of: kind, ...head } : { kind: 'alias', ...head, type },
      );
    }
    p.endStatement();
  }

  private genericParams(): string[] {
    const { p } = this;
    if (!p.accept(Tok.Less)) return [];
    const names = parseList(p, () => parseSimpleName(p, 'the name of a type parameter'));
    p.expect(Tok.Greater);
    return names;
  }

  private interface(attrs: readonly Attribute[]): void {
    const { p } = this;
    const name = parseName(p);
    const genericParams = this.genericParams();
    const head = this.head(name, attrs, genericParams.length);
    if (this.acceptForward(head, 'interface')) return;
    const base = p.accept(Tok.Colon) ? parseType(p) : undefined;
    const requires = acceptWord(p, 'requires') ? parseList(p, parseType) : [];
    const members: Body['members'] = [];
    this.add({ kind: 'interface', ...head, genericParams, base, requires, members });
    parseMembers(p, { owner: head.name, members, bases: undefined, quotes: this.into });
  }

  private delegate(attrs: readonly Attribute[]): void {
    const { p } = this;
    const first = parseType(p);
    if (p.is(Tok.Semicolon) && this.acceptForward(this.head(first, attrs, first.args.length), 'delegate')) return;
    const name = parseName(p);
    const genericParams = this.genericParams();
    const head = this.head(name, attrs, genericParams.length);
    this.add({ kind: 'delegate', ...head, genericParams, returns: first, params: parseParameters(p) });
    p.endStatement();
  }

  private runtimeClass(attrs: readonly Attribute[], modifiers: readonly ClassModifier[]): void {
    const { p } = this;
    const head = this.head(parseName(p), attrs);
    if (this.acceptForward(head, 'class')) return;
    const parseBase = (): BaseNode => ({ attrs: parseRuntimeAttributes(p), type: parseType(p), isInBody: false });
    const bases = p.accept(Tok.Colon) ? parseList(p, parseBase) : [];
    const members: Body['members'] = [];
    this.add({ kind: 'class', ...head, modifiers, bases, members });
    parseMembers(p, { owner: head.name, members, bases, quotes: this.into });
  }
}

type BodyOf<Node> = Node extends unknown ? Omit<Node, keyof Head> : never;
