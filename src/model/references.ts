/** From each name that a file has to what it means. */

import { attempted } from '../diagnostics/diagnostic';
import type { Span } from '../source/positions';
import type {
  Attribute,
  Attributed,
  Declaration,
  Expr,
  Field,
  Home,
  Library,
  Method,
  Param,
  ParsedFile,
  Statement,
  TagDefinition,
  Type,
} from '../syntax/tree';
import { Correlation, Siblings } from './correlations';
import { operandsOf } from './expressions';
import { allStatements, localOf } from './interfaces';
import type { Program } from './program';

/** Whatever has a name of its own. */
export type Entity = Declaration | TagDefinition | Library | Method | Param | Field;

/** Gets each node that has a position. `target` is the node itself in a declaration, and missing for an unknown name. */
export type Visit = (node: Span & { readonly name?: string }, target?: Entity) => void;

/** A file's statements at every depth, with the methods of its dispinterfaces. */
export function unitsOf(file: ParsedFile): Statement[] {
  return allStatements(file.statements).flatMap((it): Statement[] =>
    it.kind === 'dispinterface' ? [it, ...it.methods] : [it],
  );
}

/** Goes through one of those, but not the ones within it. The ACF's attributes count as the declaration's. */
export function visitUnit(program: Program, unit: Statement, visit: Visit): void {
  const { acf, scope } = program;
  // A name from a damaged type library fails when it is looked up.
  const lookup = (name: string, home: Home): Declaration | undefined => attempted(() => scope.lookup(name, home));
  const seen = new Set<TagDefinition | Attribute>();
  const isNew = (node: TagDefinition | Attribute): boolean => !seen.has(node) && Boolean(seen.add(node));

  function expression(expr: Expr | undefined, within: Siblings): void {
    if (!expr) return;
    if (expr.kind === 'name') visit(expr, within.find(expr.name) ?? lookup(expr.name, within.home));
    else visit({ pos: expr.pos });
    if (expr.kind === 'member') {
      const field = attempted(() => new Correlation(program, '', within).fieldOf(expr));
      visit({ pos: expr.end ?? expr.pos, name: expr.name }, field);
    }
    if ('type' in expr) type(expr.type, within);
    for (const operand of operandsOf(expr)) expression(operand, within);
  }

  function attributes(node: Attributed, within: Siblings): void {
    for (const attr of acf.attrs(node).filter(isNew)) {
      visit(attr);
      const { container } = within.home;
      const isTwin = attr.name === 'call_as' && container?.kind === 'interface' && attr.args[0];
      if (isTwin) visit(attr.args[0], localOf(container, node as Method));
      else for (const arg of attr.args) expression(arg, within);
    }
  }

  function type(node: Type | undefined, within: Siblings): void {
    if (!node) return;
    if (node.kind === 'named')
      visit(
        node,
        attempted(() => scope.findType(node)),
      );
    else if (node.kind === 'pointer') type(node.target, within);
    else if (node.kind === 'function') {
      type(node.returns, within);
      const params = new Siblings(node.params, within.home);
      for (const param of node.params) declaration(param, params);
    } else if (node.kind === 'tag') {
      if (!node.definition)
        visit(
          node,
          attempted(() => scope.findDefinition(node)),
        );
      else if (isNew(node.definition)) definition(node.definition);
    } else if (node.kind !== 'base') {
      visit(node);
      type(node.element, within);
      if (node.kind === 'array') for (const bound of [node.lower, node.size]) expression(bound, alone(within.home));
    }
  }

  function definition(node: TagDefinition): void {
    declaration(node, alone(node.home));
    if (node.kind === 'enum') for (const member of node.members) declaration(member, alone(node.home));
    else {
      const fields = Siblings.of(node);
      for (const field of fields.members) declaration(field, fields);
    }
  }

  function declaration(node: Entity, within: Siblings): void {
    visit(node, node.kind === 'forward' ? (lookup(node.name, node.home) ?? node) : node);
    attributes(node, within);
    if ('type' in node) type(node.type, within);
    if ('value' in node) expression(node.value, within);
    if ('bits' in node) expression(node.bits, alone(within.home));
    if ('minimumAlign' in node) expression(node.minimumAlign, alone(within.home));
  }

  if (unit.kind === 'typedefs') for (const typedef of unit.declarators) declaration(typedef, alone(typedef.home));
  else if (unit.kind === 'tagStatement') type(unit.type, alone(unit.type.home));
  else if (!('home' in unit)) visit(unit);
  else {
    const within = alone(unit.home);
    declaration(unit, within);
    if (unit.kind === 'interface') type(unit.base, within);
    else if (unit.kind === 'dispinterface') {
      type(unit.wraps, within);
      for (const property of unit.properties) declaration(property, within);
    } else if (unit.kind === 'coclass') {
      for (const member of unit.members) {
        attributes(member, within);
        type(member.type, within);
      }
    }
  }
}

function alone(home: Home): Siblings {
  return new Siblings([], home);
}
