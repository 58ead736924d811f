/** The body of a dispinterface. */
import { automationMessages } from '../diagnostics/messages/rules-automation';
import { Tok } from '../lexer/tokens';
import type { Writable } from '../writable';
import { NO_ATTRIBUTES } from './parse-attribute';
import { parseBody, parseDeclaration } from './parse-idl';
import { parseFields } from './parse-tag';
import { parseNamedType } from './parse-type';
import type { Parser } from './parser-state';
import { type Dispinterface, type Field, homeWithin, type Statement } from './tree';

interface Body {
  section: Tok.Properties | Tok.Methods | undefined;
  readonly owner: Writable<Dispinterface>;
}

/** From its opening brace. */
export function parseDispinterface(p: Parser, owner: Dispinterface): void {
  parseBody<Body>(p, homeWithin(owner), parseMember, { section: undefined, owner });
}

function parseMember(p: Parser, body: Body): void {
  const { owner, section } = body;
  if (p.accept(Tok.Semicolon)) return;
  if ((p.atom === Tok.Properties || p.atom === Tok.Methods) && p.peek() === Tok.Colon) {
    body.section = p.atom;
    p.seek(p.at + 4);
  } else if (section === Tok.Properties) parseFields(p, owner.properties as Field[]);
  else if (section === Tok.Methods) {
    const methods = owner.methods as Statement[];
    const first = methods.length;
    try {
      parseDeclaration(p, NO_ATTRIBUTES, methods);
    } catch (thrown) {
      methods.length = first;
      throw thrown;
    }
    if (methods.length !== first + 1 || methods[first].kind !== 'method') dropStrays(p, methods, first);
  } else if (!owner.wraps && p.accept(Tok.Interface)) {
    owner.wraps = parseNamedType(p);
    p.endStatement();
  } else {
    body.section = Tok.Methods;
    p.unexpected("'properties:', 'methods:' or 'interface'");
  }
}

/** Takes what is no method out of the list from `first` on. */
function dropStrays(p: Parser, methods: Statement[], first: number): void {
  const added = methods.splice(first);
  for (const it of added) if (it.kind === 'method') methods.push(it);
  const stray = added.find((it) => it.kind !== 'method');
  if (stray) p.diagnostics.report(automationMessages.notDispatchMember, stray.pos);
}
