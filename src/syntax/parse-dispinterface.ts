/** The body of a dispinterface. */
import { automationMessages } from '../diagnostics/messages/rules-automation';
import type { Pos } from '../source/positions';
import { parseAttributes } from './parse-attribute';
import { parseBody, parseDeclaration } from './parse-idl';
import { parseFields } from './parse-tag';
import { parseNamedType } from './parse-type';
import type { Parser } from './parser-state';
import { acceptPlainMethod } from './plain-forms';
import { MethodList } from './repeated-methods';
import { Tok } from './tokens';
import type { Attribute, Dispinterface, Field, Home, Method, Statement } from './tree';

interface DispatchMembers {
  section: Tok.Properties | Tok.Methods | undefined;
  wraps: Dispinterface['wraps'];
  readonly properties: Field[];
  readonly methods: MethodList;
}

/** A class, so that all share one getter. */
class DispinterfaceNode implements Dispinterface {
  readonly kind = 'dispinterface';
  readonly properties: readonly Field[];
  readonly sharedMethods: readonly Method[];

  constructor(
    readonly name: string,
    readonly attrs: readonly Attribute[],
    readonly home: Home,
    readonly pos: Pos,
    private readonly members: DispatchMembers,
  ) {
    this.properties = members.properties;
    this.sharedMethods = members.methods.shared;
  }

  get methods(): readonly Method[] {
    return this.members.methods.exact;
  }

  get wraps(): Dispinterface['wraps'] {
    return this.members.wraps;
  }
}

/** From its opening brace. */
export function parseDispinterface(p: Parser, name: string, attrs: readonly Attribute[], pos: Pos): Dispinterface {
  const members: DispatchMembers = { section: undefined, properties: [], methods: new MethodList(), wraps: undefined };
  const dispinterface = new DispinterfaceNode(name, attrs, p.home, pos, members);
  p.outline.push(dispinterface);
  parseBody(p, { ...p.home, container: dispinterface }, parseDispatchMember, members);
  return dispinterface;
}

function parseDispatchMember(p: Parser, into: DispatchMembers): void {
  if (p.accept(Tok.Semicolon)) return;
  if ((p.atom === Tok.Properties || p.atom === Tok.Methods) && p.peek() === Tok.Colon) {
    into.section = p.atom;
    p.seek(p.at + 4);
  } else if (into.section === Tok.Properties) parseFields(p, into.properties);
  else if (into.section === Tok.Methods) p.repeatedMethods.read(p, into.methods, parseDispatchMethod);
  else if (!into.wraps && p.accept(Tok.Interface)) {
    into.wraps = parseNamedType(p);
    p.endStatement();
  } else {
    into.section = Tok.Methods;
    p.unexpected("'properties:', 'methods:' or 'interface'");
  }
}

function parseDispatchMethod(p: Parser, into: Method[]): void {
  const attrs = parseAttributes(p);
  if (acceptPlainMethod(p, attrs, into)) return;
  const statements: Statement[] = [];
  parseDeclaration(p, attrs, statements);
  for (const statement of statements) if (statement.kind === 'method') into.push(statement);
  const stray = statements.find((statement) => statement.kind !== 'method');
  if (stray) p.diagnostics.report(automationMessages.notDispatchMember, stray.pos);
}
