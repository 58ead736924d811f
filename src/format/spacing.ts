/** Where a blank stands within a line. */
import { MODIFIERS } from '../lexer/modifiers';
import { type Group, isCode, type Node, textOf } from './groups';

/** What a run of nodes is part of. */
export type Context = 'declaration' | 'attributes' | 'expression';

export interface Placed {
  readonly isSpaced: boolean;
  /** A line that is too long may end before it. */
  readonly mayWrap: boolean;
  /** That of its contents, if it is a group. */
  readonly inner: Context;
}

const BEFORE_ATTRIBUTES = ['', 'typedef', 'struct', 'union', 'enum', 'const', ':', ','];
const SPACED_BEFORE_PARENTHESIS = ['switch', 'case', 'return'];
const TIGHT = ['.', '->', '..'];
const PREFIXES = ['+', '-', '~', '!', '*', '&'];

/** For each node of code of one statement or item. */
export function place(nodes: readonly Node[], outer: Context): Map<Node, Placed> {
  const code = nodes.filter(isCode);
  const placed = new Map<Node, Placed>();
  let context = outer;
  /** Whether the last node takes no blank after it, and whether it ends an operand. */
  let isPrefix = true;
  let isOperand = false;
  let isLabel = false;
  for (const [i, node] of code.entries()) {
    const [text, before, after] = [textOf(node), textOf(code[i - 1]), textOf(code[i + 1])];
    const previous = code[i - 1] as Node | undefined;
    let isSpaced: boolean = !isPrefix;
    let mayWrap = before === ',' || (node.kind === 'string' && previous?.kind === 'string');
    let inner = context;
    const followsOperand: boolean = isOperand;
    isPrefix = false;
    isOperand = node.kind !== 'operator';
    if (node.kind === 'group' && text === '[') {
      const followsAttributes = before === '[' && placed.get(previous as Node)?.inner === 'attributes';
      const isMacroFirst = i === 1 && previous?.kind === 'word' && previous.isMacro && code[i + 1]?.kind === 'word';
      const isAttributes =
        context === 'declaration' &&
        node.nodes.length > 0 &&
        (followsAttributes || isMacroFirst || BEFORE_ATTRIBUTES.includes(before));
      inner = isAttributes ? 'attributes' : 'expression';
      isSpaced &&= isAttributes;
    } else if (node.kind === 'group' && text === '(') {
      if (context === 'attributes') inner = 'expression';
      const isDeclarator =
        context === 'declaration' && (after === '(' || after === '[') && before !== '(' && isNestedDeclarator(node);
      if (followsOperand && !isDeclarator && !(context !== 'attributes' && SPACED_BEFORE_PARENTHESIS.includes(before)))
        isSpaced = false;
      isPrefix = context === 'expression' && !(followsOperand && before !== 'case') && isCast(node, code[i + 1]);
      isOperand = !isPrefix;
    } else if (text === ',' || text === ';') {
      isSpaced = false;
      context = outer;
    } else if (TIGHT.includes(text)) [isSpaced, isPrefix] = [isSpaced && !followsOperand, true];
    else if (text === ':' && (isLabel || /^(?:default|properties|methods|disable|enable)$/.test(before)))
      [isSpaced, isLabel, context] = [false, false, outer];
    else if (text === '=') context = 'expression';
    else if (text === 'case' && context === 'declaration') [isLabel, context] = [true, 'expression'];
    else if (context === 'declaration' && /^(?:<|>>?)$/.test(text))
      [isSpaced, isPrefix, isOperand] = [false, text === '<', text !== '<'];
    else if (
      PREFIXES.includes(text) &&
      (!followsOperand ||
        (text === '*' && (context === 'declaration' || after === '' || (after === '*' && i + 2 >= code.length))) ||
        before === 'case')
    )
      isPrefix = true;
    else if (node.kind === 'operator') mayWrap = context === 'expression';
    placed.set(node, { isSpaced: isSpaced || wouldJoin(previous, node), mayWrap, inner });
  }
  return placed;
}

/** As `(*f)` or `(CALLBACK *f)`. */
function isNestedDeclarator({ nodes }: Group): boolean {
  const [first, second] = nodes.map(textOf);
  return first === '*' || second === '*' || MODIFIERS.has(first);
}

/** People put a lone name in parentheses only to cast. */
function isCast({ nodes }: Group, next: Node | undefined): boolean {
  const star = nodes.findIndex((node) => textOf(node) === '*');
  const [words, stars] = star < 0 ? [nodes, []] : [nodes.slice(0, star), nodes.slice(star)];
  const isType =
    words.length > 0 && words.every((node) => node.kind === 'word') && stars.every((node) => textOf(node) === '*');
  return isType && next !== undefined && (next.kind !== 'operator' || ['-', '~', '!'].includes(next.text));
}

/** Whether two operators would scan as another without a blank between them. */
function wouldJoin(previous: Node | undefined, node: Node): boolean {
  if (previous?.kind !== 'operator' || node.kind !== 'operator') return false;
  return /^(?:<<|>>|[<>=!]=|&&|\|\||->|\+\+|--|\.\.|\/[*/])$/.test(previous.text.slice(-1) + node.text[0]);
}
