/** What may stand at the cursor, judged from the tokens around it: text that is being typed seldom parses. */
import { On } from '../model/attribute-table';
import { Target } from '../winrt/model/system-attributes';
import { isCode, type Text, type Token } from './text';

export type Context =
  | { readonly kind: 'nothing' }
  | {
      readonly kind: 'file';
      readonly statement: 'import' | 'importlib' | 'include';
      readonly typed: string;
      readonly start: number;
    }
  | {
      readonly kind: 'attribute';
      /** Bits of `On`, or in a namespace of `Target`. */
      readonly places: number;
      readonly present: readonly string[];
      readonly namespace: string | undefined;
    }
  | {
      readonly kind: 'argument';
      readonly attribute: string;
      readonly neighbours: readonly string[];
      readonly namespace: string | undefined;
    }
  | { readonly kind: 'base' | 'value' | 'type'; readonly qualifier: string; readonly namespace: string | undefined };

interface Bracket {
  readonly open: string;
  /** Its index among the tokens of code. */
  readonly at: number;
  /** The words of the statement or item before it, outside any brackets. */
  readonly head: readonly string[];
  readonly isAttributes: boolean;
}

const DECLARED: Readonly<Record<string, On>> = {
  interface: On.Interface,
  dispinterface: On.Dispinterface,
  coclass: On.Coclass,
  module: On.Module,
  library: On.Library,
  typedef: On.Type,
  struct: On.Type,
  union: On.Type,
  enum: On.Type,
};
const RUNTIME_DECLARED: Readonly<Record<string, Target>> = {
  runtimeclass: Target.Class,
  unsealed: Target.Class,
  partial: Target.Class,
  static: Target.Class,
  interface: Target.Interface,
  delegate: Target.Delegate,
  enum: Target.Enum,
  struct: Target.Struct,
  attribute: Target.Attribute,
  apicontract: Target.Contract,
};
const OUTERMOST = On.TypeInfo | On.Library;

export function contextAt(text: Text, offset: number, isAcf: boolean): Context {
  const { tokens } = text;
  const last = tokens[text.indexAt(offset - 1)] as Token | undefined;
  const typed = last ? text.chars.slice(last.offset, offset) : '';
  const isWithin = last !== undefined && typed.length <= last.text.length;
  const code = tokens.filter(isCode);
  const count =
    code.findLastIndex((token) => token.offset < offset) + 1 - Number(isWithin && last.kind === 'word' && isCode(last));
  if (isWithin && last.kind === 'comment' && !/^\/\*[\s\S]*\*\/$/.test(typed)) return { kind: 'nothing' };
  if (isWithin && (last.kind === 'string' || last.kind === 'directive') && !/^L?".*"$|>$/.test(typed))
    return fileContext(text, last, offset);
  const { stack, head } = bracketsBefore(code, count);
  const namespaces = stack.filter((it) => it.head[0] === 'namespace').map((it) => it.head.slice(1).join('.'));
  const namespace = namespaces.length > 0 ? namespaces.join('.') : undefined;
  const list = stack.findLastIndex((it) => it.isAttributes);
  if (list >= 0 && list === stack.length - 1) {
    const [outer, next] = [stack.slice(0, list), wordAfter(code, count)];
    const places =
      namespace === undefined ? placesOf(stack[list], outer, next, isAcf) : targetsOf(stack[list], outer, next);
    const present = code.slice(stack[list].at, count).filter((_, i, all) => i > 0 && /^[[,]$/.test(all[i - 1].text));
    return { kind: 'attribute', places, present: present.map((it) => it.text), namespace };
  }
  if (list >= 0)
    return {
      kind: 'argument',
      attribute: stack[list + 1].head.at(-1) ?? '',
      neighbours: namesIn(code, stack[list - 1]),
      namespace,
    };
  let qualifier = '';
  for (let i = count - 1; code[i]?.text === '.' && code[i - 1]?.kind === 'word'; i -= 2)
    qualifier = code[i - 1].text + (qualifier && `.${qualifier}`);
  const isBase = head[0] === 'interface' && (head.includes(':') || stack.at(-1)?.head[0] === 'coclass');
  const isValue = head.includes('=') || head[0] === 'case' || stack.at(-1)?.open === '[';
  return { kind: isBase ? 'base' : isValue ? 'value' : 'type', qualifier, namespace };
}

function fileContext(text: Text, token: Token, offset: number): Context {
  const before = text.chars.slice(text.file.lineStarts[text.file.lineOf(offset)], offset);
  const match = /\b(importlib|import|include)\s*\(?\s*(?:"[^"]*"\s*,\s*)*["<]([^"<>]*)$/.exec(before.slice(-1000));
  if (!match || offset - match[2].length <= token.offset) return { kind: 'nothing' };
  const start = offset - match[2].length;
  return { kind: 'file', statement: match[1] as 'import', typed: text.slice(start, offset), start };
}

/** The brackets that are open before the token `count`, and the head of the statement there. */
function bracketsBefore(code: readonly Token[], count: number): { stack: Bracket[]; head: readonly string[] } {
  const stack: Bracket[] = [];
  let head: string[] = [];
  for (const [at, { text, kind }] of code.slice(0, count).entries()) {
    if (text === '(' || text === '[' || text === '{') {
      const startsItem = head.length === 0 || /^(?:typedef|struct|union|enum|const|:)$/.test(head[head.length - 1]);
      stack.push({ open: text, at, head, isAttributes: text === '[' && startsItem });
      head = [];
    } else if (text === ')' || text === ']' || text === '}') {
      // What was left open above does not outlast its block.
      while (text === '}' && stack.length > 0 && stack[stack.length - 1].open !== '{') stack.pop();
      const outer = stack.pop()?.head ?? [];
      const ends = text === '}' ? outer[0] !== 'typedef' : outer[0] === 'cpp_quote' || outer[0] === 'midl_pragma';
      head = ends ? [] : (outer as string[]);
    } else if (text === ';') {
      while (stack.length > 0 && stack[stack.length - 1].open !== '{') stack.pop();
      head = [];
    } else if (text === ',' || (text === ':' && /^(?:properties|methods|case|default)$/.test(head[0] ?? ''))) head = [];
    else if (kind === 'word' || text === ':' || text === '=') head.push(text);
  }
  return { stack, head };
}

/** The first word after the attribute list that the token `from` is in, if that is closed. */
function wordAfter(code: readonly Token[], from: number): string {
  const close = code.findIndex(({ text }, i) => i >= from && /^[[\]{};]$/.test(text));
  return code[close]?.text === ']' ? (code[close + 1]?.text ?? '') : '';
}

function placesOf({ head }: Bracket, outer: readonly Bracket[], next: string, isAcf: boolean): number {
  const holder = outer.at(-1);
  const isType = head.includes('typedef') || next === 'typedef';
  if (isAcf) return holder?.open === '(' ? On.AcfParam : isType ? On.AcfType : holder ? On.AcfMethod : On.AcfInterface;
  if (holder?.open === '(') return On.Param;
  if (isType) return On.Type;
  const block = holder?.head.find((word) => Object.hasOwn(DECLARED, word) && word !== 'typedef');
  if (block === 'coclass') return On.CoclassMember;
  if (block === 'struct') return On.Field;
  if (block === 'union') return On.Arm;
  if (block === 'enum') return On.Enumerator;
  if (block === 'dispinterface') return On.Dispatched;
  if (Object.hasOwn(DECLARED, next)) return DECLARED[next];
  if (block === 'interface' || block === 'module') return next === 'const' ? On.Constant | On.Method : On.Method;
  return block === 'library' ? On.TypeInfo : OUTERMOST;
}

function targetsOf({ head }: Bracket, outer: readonly Bracket[], next: string): number {
  const holder = outer[outer.length - 1];
  if (holder.open === '(') return Target.Parameter;
  if (head.includes(':')) return Target.Implementation;
  if (holder.head[0] === 'namespace')
    return Object.hasOwn(RUNTIME_DECLARED, next)
      ? RUNTIME_DECLARED[next]
      : Object.values(RUNTIME_DECLARED).reduce((all: number, it) => all | it, 0);
  if (holder.head.some((word) => /^(?:struct|enum|attribute)$/.test(word))) return Target.Field;
  return next === 'interface' ? Target.Implementation : Target.Method | Target.Property | Target.Event;
}

/** The parameters or fields within a bracket. */
function namesIn(code: readonly Token[], holder: Bracket | undefined): string[] {
  const names: string[] = [];
  for (let i = (holder?.at ?? code.length) + 1, depth = 0; i < code.length && depth >= 0; i++) {
    const { text, kind } = code[i];
    if (text === ';' && holder?.open === '(') break;
    if (depth === 0 && kind === 'word' && /^[,;)[]$/.test(code[i + 1]?.text ?? '')) names.push(text);
    depth += '([{'.includes(text) ? 1 : ')]}'.includes(text) ? -1 : 0;
  }
  return names;
}
