/**
 * Most parameters and methods start with one word for a type, perhaps some stars, and a name. Those are read
 * here, without the grammar's many questions, and one node serves all uses of such a type in a block.
 */
import { parseFunction, parseSpecifiers, Specifiers } from './parse-type';
import type { Parser } from './parser-state';
import { shareFlags } from './shared-attributes';
import { FLAG_BITS, Kind, Tok } from './tokens';
import type { Attribute, Home, Method, Type } from './tree';

const MOST_STARS = 3;

export class PlainTypes {
  /** By the atom and the number of stars. */
  private readonly known = new Map<number, Type>();
  private home: Home | undefined;

  /** Takes such a type, and stops at the name. That comes before `(` in a method, and else before `,` or `)`. */
  accept(p: Parser, isMethod: boolean): Type | undefined {
    const { tokens, kinds, atom } = p;
    const { firstPlain } = p.atoms;
    const isTypeWord = atom < firstPlain ? atom >= Tok.Void && atom <= Tok.Int3264 : kinds[atom] === Kind.Word;
    if (!isTypeWord || p.mktyplib203) return undefined;
    let at = p.at + 2;
    let stars = 0;
    for (; tokens[at] >> FLAG_BITS === Tok.Star; at += 2) stars++;
    const name = tokens[at] >> FLAG_BITS;
    if (stars > MOST_STARS || name < firstPlain || kinds[name] !== Kind.Word) return undefined;
    const next = tokens[at + 2] >> FLAG_BITS;
    if (isMethod ? next !== Tok.LeftParen : next !== Tok.Comma && next !== Tok.RightParen) return undefined;
    if (this.home !== p.home) {
      this.home = p.home;
      this.known.clear();
    }
    const type = this.known.get(atom * (MOST_STARS + 1) + stars) ?? this.add(p, stars);
    p.at = at;
    p.atom = name;
    return type;
  }

  private add(p: Parser, stars: number): Type {
    const key = p.atom * (MOST_STARS + 1);
    let type = this.known.get(key) ?? parseSpecifiers(p, new Specifiers([]));
    this.known.set(key, type);
    for (let level = 1; level <= stars; level++) {
      type = this.known.get(key + level) ?? { kind: 'pointer', target: type, qualifiers: 0, home: p.home };
      this.known.set(key + level, type);
    }
    return type;
  }
}

/** Takes a method that starts with a plain type, if its parameters end it. */
export function acceptPlainMethod(
  p: Parser,
  attrs: readonly Attribute[],
  into: { push(method: Method): unknown },
): boolean {
  const start = p.at;
  const returns = p.plainTypes.accept(p, true);
  if (!returns || !endsAfterParameters(p)) {
    if (returns) p.seek(start);
    return false;
  }
  shareFlags(attrs as Attribute[]);
  const pos = p.pos();
  const name = p.take();
  const type = parseFunction(p, returns, undefined);
  into.push({ kind: 'method', name, attrs, type, declspec: undefined, home: p.home, pos });
  p.endStatement();
  return true;
}

function endsAfterParameters({ tokens, at }: Parser): boolean {
  for (let i = at + 2, open = 0; ; i += 2) {
    const atom = tokens[i] >> FLAG_BITS;
    if (atom === Tok.LeftParen) open++;
    else if (atom === Tok.RightParen && --open === 0) return tokens[i + 2] >> FLAG_BITS === Tok.Semicolon;
    else if (atom === Tok.Semicolon || atom === Tok.End) return false;
  }
}
