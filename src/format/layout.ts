/** Where lines break. Of the author's own, only blank lines and those around comments and macros count. */
import { firstOf, type Group, isCode, isSection, type Node, statementsOf, textOf } from './groups';
import type { Piece } from './pieces';
import { type Context, type Placed, place } from './spacing';
import { WIDTH, Writer, widthOf } from './writer';

const BLOCKS = new Set([
  'interface',
  'dispinterface',
  'coclass',
  'module',
  'library',
  'runtimeclass',
  'apicontract',
  'namespace',
  'struct',
  'union',
  'enum',
  'attribute',
  'delegate',
]);

/** With `keepsCalls`, the arguments of a macro have a blank just where they had any: `#` makes that part of a string. */
export function layOut(nodes: readonly Node[], eol: string, keepsCalls: boolean): string {
  const layout = new Layout(new Writer(eol), keepsCalls);
  layout.body(nodes, 0, ';');
  return layout.out.toString();
}

function endsLine(node: Node): boolean {
  return node.kind === 'fixed' || (node.kind === 'comment' && (node.endsLine || /[\r\n]/.test(node.text)));
}

/** A property's `{ get; set; }`, an initializer or a GUID in braces, rather than a body. */
function isInline({ nodes }: Group, context: Context): boolean {
  return context !== 'declaration' || nodes.every((node) => /^(?:get|set|;)$/.test(textOf(node)));
}

class Layout {
  private readonly flats = new Map<Group, string | undefined>();
  private readonly calls = new Set<Group>();

  constructor(
    readonly out: Writer,
    private readonly keepsCalls: boolean,
  ) {}

  body(nodes: readonly Node[], depth: number, separator: ';' | ','): void {
    const { out } = this;
    let isFirst = true;
    for (const statement of statementsOf(nodes, separator)) {
      const start = statement.findIndex((node) => !endsLine(node));
      const own = start < 0 ? [] : statement.slice(start);
      out.breakLine(depth);
      for (const node of start < 0 ? statement : statement.slice(0, start + 1)) {
        const { breaks } = firstOf(node);
        out.blankLine(breaks > 1 && !isFirst);
        isFirst &&= breaks === 0 && depth > 0 && endsLine(node);
        if (endsLine(node)) out.writeTrivia(node as Piece, depth);
      }
      if (isSection(own.filter(isCode))) out.breakLine(Math.max(0, depth - 1));
      this.statement(own, depth);
    }
  }

  /** Its attributes get a line of their own before a block, and where one line is not enough. */
  private statement(nodes: readonly Node[], depth: number): void {
    const placed = this.place(nodes, 'declaration');
    const count = nodes.findIndex((node) => isCode(node) && placed.get(node)?.inner !== 'attributes');
    const rest = count > 0 && nodes.slice(0, count).some(isCode) ? nodes.slice(count) : undefined;
    const body = rest?.findIndex((node) => node.kind === 'group' && textOf(node) === '{') ?? -1;
    const isBlock = rest
      ?.slice(0, Math.max(0, body))
      .some(
        (node) =>
          BLOCKS.has(textOf(node)) &&
          ((textOf(node) === textOf(rest[0]) && !/^(?:struct|union|enum)$/.test(textOf(node))) ||
            textOf(rest[body + 1]) === ';' ||
            body === rest.length - 1),
      );
    const head = body < 0 ? nodes : nodes.slice(0, count + body);
    if (!rest || (!isBlock && this.fits(this.flat(head, placed), 0))) {
      this.run(nodes, placed, depth, depth + 1);
      return;
    }
    for (const node of nodes.slice(0, count)) {
      this.run([node], placed, depth, depth);
      if (isCode(node)) this.out.breakLine(depth);
    }
    this.run(rest, placed, depth, depth + 1);
  }

  private place(nodes: readonly Node[], context: Context): Map<Node, Placed> {
    for (const [i, node] of this.keepsCalls ? nodes.entries() : []) {
      const name = nodes[i - 1];
      // In a file whose includes are missing, a macro looks like any name.
      const isCall = name?.kind === 'word' && (name.isMacro || /^[A-Z_][A-Z\d]*_[A-Z\d_]*$/.test(name.text));
      if (isCall && node.kind === 'group' && textOf(node) === '(') this.calls.add(node);
    }
    return place(nodes, context);
  }

  private fits(text: string | undefined, after: number): boolean {
    return text !== undefined && this.out.column + widthOf(text) + after <= WIDTH;
  }

  /** Nothing if it cannot stand on one line. */
  private flat(nodes: readonly Node[], placed: ReadonlyMap<Node, Placed>): string | undefined {
    let text = '';
    for (const [i, node] of nodes.entries()) {
      const part =
        node.kind === 'group'
          ? this.flatGroup(node, placed.get(node)?.inner ?? 'declaration')
          : endsLine(node)
            ? undefined
            : node.text;
      if (part === undefined) return undefined;
      text += i > 0 && isSpaced(nodes, i, placed) ? ` ${part}` : part;
    }
    return text;
  }

  private flatGroup(group: Group, context: Context): string | undefined {
    if (this.flats.has(group)) return this.flats.get(group);
    const { open, close, nodes } = group;
    const isBraced = open.text === '{' && nodes.length > 0;
    const inner =
      isBraced && !isInline(group, context)
        ? undefined
        : this.flat(nodes, this.calls.has(group) ? this.asWritten(nodes) : this.place(nodes, context));
    const pad = isBraced && nodes.length > 1 ? ' ' : '';
    const text = inner === undefined ? undefined : open.text + pad + inner + pad + close.text;
    this.flats.set(group, text);
    return text;
  }

  private asWritten(nodes: readonly Node[]): Map<Node, Placed> {
    for (const node of nodes) if (node.kind === 'group') this.calls.add(node);
    return new Map(
      nodes.map((node) => [node, { isSpaced: firstOf(node).isSpaced, mayWrap: false, inner: 'expression' }]),
    );
  }

  /** A line that must go on does so at the depth `hanging`. */
  private run(nodes: readonly Node[], placed: ReadonlyMap<Node, Placed>, depth: number, hanging: number): void {
    const { out } = this;
    let isHead = true;
    for (const [i, node] of nodes.entries()) {
      if (endsLine(node)) {
        out.writeTrivia(node as Piece, isHead ? depth : hanging);
        continue;
      }
      const { inner = 'declaration', mayWrap = false } = placed.get(node) ?? {};
      const space = isSpaced(nodes, i, placed);
      isHead &&= !isCode(node) || inner === 'attributes';
      if (node.kind !== 'group') {
        const operand = node.kind === 'operator' ? textOf(nodes[i + 1]).length + 1 : 0;
        if (mayWrap && !this.fits(node.text, operand + 2)) out.breakLine(hanging);
        out.write(node.text, space);
        continue;
      }
      const flat = this.flatGroup(node, inner);
      const hasItems =
        inner === 'declaration'
          ? node.nodes.length > 0 && textOf(nodes[i - 1]) !== 'cpp_quote'
          : node.nodes.some((it) => textOf(it) === ',');
      if (
        flat !== undefined &&
        (!hasItems || this.calls.has(node) || this.fits(flat, Number(space) + tailOf(nodes, i)))
      )
        out.write(flat, space);
      else if (textOf(node) === '{')
        this.braces(node, depth, inner !== 'declaration' || nodes.slice(0, i).some((it) => textOf(it) === 'enum'));
      else this.list(node, inner, space, depth);
    }
  }

  private braces({ nodes }: Group, depth: number, isList: boolean): void {
    const { out } = this;
    if (out.isAtLineStart) out.breakLine(depth);
    out.write('{', true);
    this.body(nodes, depth + 1, isList ? ',' : ';');
    out.breakLine(depth);
    out.blankLine(false);
    out.write('}');
  }

  /** An item to a line. */
  private list({ open, close, nodes }: Group, context: Context, space: boolean, depth: number): void {
    const { out } = this;
    out.write(open.text, space);
    for (const item of statementsOf(nodes, ',')) {
      out.breakLine(depth + 1);
      this.run(item, this.place(item, context), depth + 1, depth + 2);
    }
    if (open.text === '[' || out.isAtLineStart) out.breakLine(depth);
    out.write(close.text);
  }
}

function isSpaced(nodes: readonly Node[], at: number, placed: ReadonlyMap<Node, Placed>): boolean {
  const followsComment = at > 0 && !isCode(nodes[at - 1]) && !/^[,;]$/.test(textOf(nodes[at]));
  return followsComment || (placed.get(nodes[at])?.isSpaced ?? true);
}

/** The width of the punctuation that must follow on the line. */
function tailOf(nodes: readonly Node[], at: number): number {
  return /^[,;]$/.test(textOf(nodes[at + 1])) ? 1 : 0;
}
