/** Typedefs, records and functions: what C and IDL allow, and the way in to the rules for each of their parts. */
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { declarationMessages as messages } from '../diagnostics/messages/rules-declarations';
import { Has, On } from '../model/attribute-table';
import { hasAttr } from '../model/attributes';
import { baseSize } from '../model/base-types';
import { Siblings } from '../model/correlations';
import { isBase, isInteger, type RecordDefinition, type View } from '../model/types';
import type {
  ArrayType,
  Field,
  FunctionType,
  Home,
  Method,
  Param,
  TagType,
  Type,
  Typedef,
  TypedefStatement,
} from '../syntax/tree';
import { innermost } from '../syntax/tree';
import { checkAttributes } from './attributes';
import { type Checker, describe, describeData, type Named } from './checker';
import { checkEnum } from './constants';
import { checkConversions } from './conversions';
import { checkUnique } from './names';
import { checkShape } from './shapes';
import { checkArms } from './unions';

/** No object on any target is larger, and sizes up to this stay exact. */
const MOST_ELEMENTS = 0x7fffffff;

export function checkTypedefs(c: Checker, { attrs, specifier, declarators }: TypedefStatement): void {
  const has = checkAttributes(c, attrs, On.Type, declarators[0].home);
  if (specifier.kind === 'tag') checkDefinition(c, specifier);
  for (const typedef of declarators) c.attempt(() => checkTypedef(c, typedef, has));
}

function checkTypedef(c: Checker, typedef: Typedef, has: number): void {
  const { name, type, home, pos } = typedef;
  const root = innermost(type);
  if (root.kind === 'named' && root.name === name && c.scope.findType(root) === typedef) {
    c.report(messages.selfDefined, pos, { name });
    return;
  }
  // This finds a cycle of typedefs under the name of its first member.
  if (c.scope.lookup(name, home) === typedef) c.types.ofTypedef(typedef);
  const view = c.types.of(type);
  if (name === 'wchar_t' && !isUnsigned(view, 'short')) c.report(messages.wcharRedefined, pos);
  if (name === 'error_status_t' && !isUnsigned(view, 'long')) c.report(messages.statusRedefined, pos);
  checkDeclarator(c, typedef, type, home);
  if (!c.marshalling) return;
  if (has & Has.Shape) checkShape(c, typedef, has, view, undefined);
  checkConversions(c, typedef, view);
}

function isUnsigned({ type }: View, name: 'short' | 'long'): boolean {
  return type.kind === 'base' && type.name === name && type.sign === 'unsigned';
}

/** The body of a struct, union or enum, if it stands here. */
export function checkDefinition(c: Checker, { definition }: TagType): void {
  if (definition?.kind === 'enum') checkEnum(c, definition);
  else if (definition) checkRecord(c, definition);
}

function checkRecord(c: Checker, record: RecordDefinition): void {
  const { fields, home } = record;
  const before = c.program.diagnostics.errorCount;
  let previous: Type | undefined;
  for (const field of fields) {
    const has = checkAttributes(c, field.attrs, record.kind === 'union' ? On.Arm : On.Field, home);
    const root = innermost(field.type);
    if (root.kind === 'tag' && root !== previous) checkDefinition(c, root);
    previous = root;
    c.attempt(() => {
      const view = checkField(c, field, home);
      if (has & Has.Shape && c.marshalling) checkShape(c, field, has, view, Siblings.of(record));
    });
  }
  checkUnique(c, fields);
  if (record.kind === 'union') {
    if (fields.length === 0 && !c.isPartial) c.report(messages.emptyUnion, record.pos);
    if (c.marshalling) c.attempt(() => checkArms(c, record));
  }
  // This finds a record that holds itself, or one that is never defined. In a header, C may supply the latter.
  if (c.program.diagnostics.errorCount > before) return;
  // widl minds it only where an output needs the layout, and there the back end does.
  const mayBeIncomplete = !c.beyondHeader || c.program.options.dialect === 'widl';
  c.attempt(() => c.program.layout.record(record), mayBeIncomplete ? frontEndMessages.incompleteType : undefined);
}

export function checkField(c: Checker, field: Field, home: Home): View {
  const { name, bits, pos } = field;
  const view = c.types.of(field.type);
  const { type } = view;
  if (name && isBase(view, 'void')) c.report(messages.voidField, pos, { what: describe(field) });
  else if (type.kind === 'function') c.report(messages.functionField, pos, { what: describe(field) });
  else if (view.block) reportByValue(c, field, view);
  else if (bits) checkBitField(c, field, view, c.program.constants.integer(bits, home));
  else if (!name && !isBase(view, 'void') && (type.kind !== 'tag' || type.keyword === 'enum'))
    c.report(messages.namelessField, pos);
  checkDeclarator(c, field, field.type, home);
  return view;
}

function checkBitField(c: Checker, field: Field, view: View, width: bigint): void {
  const what = describe(field);
  const { type } = view;
  const most = 8 * baseSize(type.kind === 'base' ? type.name : 'int', c.program.options);
  if (!isInteger(view)) c.report(messages.bitFieldType, field.pos, { what });
  else if (width < (field.name ? 1 : 0) || width > most)
    c.report(messages.bitFieldWidth, field.pos, { what, width, most });
  else if (!isBase(view, 'int')) c.report(messages.bitFieldNotInt, field.pos, { what });
}

function reportByValue(c: Checker, node: Named, { block }: View): void {
  const name = block?.name ?? '';
  c.report(messages.interfaceByValue, node.pos, { what: describeData(node), name, hint: `write '${name} *'` });
}

/** The arrays and functions that are spelled out in one declarator. */
export function checkDeclarator(c: Checker, node: Named, declared: Type, home: Home): void {
  for (let type = declared; ; ) {
    if (type.kind === 'pointer') type = type.target;
    else if (type.kind === 'array') {
      checkArray(c, node, type, home);
      type = type.element;
    } else {
      if (type.kind === 'function') checkFunction(c, node, type, home);
      else if (type.kind === 'tag' && !type.definition) checkKeyword(c, type);
      return;
    }
  }
}

function checkKeyword(c: Checker, { keyword, name, home, pos }: TagType): void {
  const found = c.scope.lookupTag(name, home);
  // C sees an encapsulated union as a struct.
  if (!found || found.kind === keyword || (found.kind === 'union' && found.encapsulated && keyword === 'struct'))
    return;
  const [defined, written] = [found.kind, keyword].map((word) => `${word === 'enum' ? 'an' : 'a'} ${word}`);
  c.report(messages.wrongKeyword, pos, {
    name,
    defined,
    written,
    related: { text: 'it is defined here', pos: found.pos },
  });
}

function checkArray(c: Checker, node: Named, array: ArrayType, home: Home): void {
  const { constants } = c.program;
  const element = c.types.of(array.element);
  const what = describe(node);
  if (isBase(element, 'void')) c.report(messages.voidElement, node.pos, { what });
  else if (element.type.kind === 'function') c.report(messages.functionElement, node.pos, { what });
  else if (element.block) reportByValue(c, node, element);
  else if (element.type.kind === 'array' && !element.type.size)
    c.report(messages.innerBoundMissing, node.pos, { what });
  if (array.lower && constants.integer(array.lower, home) !== 0n) c.report(messages.lowerBound, array.lower);
  const count = array.size ? constants.integer(array.size, home) : 0n;
  if (count < 0 || count > MOST_ELEMENTS) c.report(messages.badBound, array.size ?? array.pos, { count });
}

/** A parameter whose type is known. */
export interface Argument {
  readonly param: Param;
  readonly has: number;
  readonly view: View;
}

export interface Signature {
  readonly result: View;
  readonly args: readonly Argument[];
}

/** midl.exe lets anything pass for the marshalling attributes of a call that has no stub, and SDK files rely on it. */
function mayHaveStub(node: Named, { container }: Home): boolean {
  return (
    node.kind === 'method' &&
    container?.kind === 'interface' &&
    !hasAttr(container, 'local') &&
    !hasAttr(node as Method, 'local')
  );
}

/** Nothing if a type in it is unknown, or if no rule will ask for it. */
export function checkFunction(c: Checker, node: Named, type: FunctionType, home: Home): Signature | undefined {
  const { params } = type;
  const args: Argument[] | undefined = c.beyondHeader ? [] : undefined;
  let siblings: Siblings | undefined;
  for (let i = 0; i < params.length; i++) {
    const param = params[i];
    const has = checkAttributes(c, param.attrs, On.Param, home);
    try {
      const view = checkParam(c, param, home);
      if (!view) continue;
      args?.push({ param, has, view });
      if (!(has & Has.Shape) || !c.marshalling || !mayHaveStub(node, home)) continue;
      siblings ??= new Siblings(params, home);
      checkShape(c, param, has, view, siblings);
    } catch (thrown) {
      c.recover(thrown);
    }
  }
  if (params.length > 1) checkUnique(c, params);
  try {
    const result = checkResult(c, node, type.returns, home);
    return args?.length === params.length ? { result, args } : undefined;
  } catch (thrown) {
    return c.recover(thrown);
  }
}

function checkParam(c: Checker, param: Param, home: Home): View | undefined {
  const { name, type, pos } = param;
  const view = c.types.of(type);
  if (isBase(view, 'void')) {
    // Visual Basic's `ByVal As Any`.
    if (name && home.library) return view;
    if (name) c.report(messages.voidParam, pos, { name });
    else c.report(messages.voidNotAlone, pos);
    return undefined;
  }
  if (view.block) {
    reportByValue(c, param, view);
    return undefined;
  }
  const target = type.kind === 'pointer' ? type.target : type;
  if (target.kind === 'named' || target.kind === 'base') return view;
  const root = innermost(type);
  if (root.kind === 'tag' && root.definition) c.report(messages.definitionInParam, root.pos, { keyword: root.keyword });
  checkDeclarator(c, param, type, home);
  return view;
}

function checkResult(c: Checker, node: Named, returns: Type, home: Home): View {
  const view = c.types.of(returns);
  const { kind } = view.type;
  if (view.block) reportByValue(c, node, view);
  else if (kind === 'function' || (kind === 'array' && !(view.has & Has.Converted))) {
    c.report(messages.returnsFunction, node.pos, {
      name: node.name,
      kind: kind === 'array' ? 'an array' : 'a function',
    });
  } else if (returns.kind === 'pointer') checkDeclarator(c, node, returns, home);
  return view;
}
