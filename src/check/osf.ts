/** /osf: the main file and its ACF may use only what DCE IDL has. A pass of its own, which other compiles skip. */

import { osfMessages as messages } from '../diagnostics/messages/rules-osf';
import { attributeTable, bitsOf, Has, On } from '../model/attribute-table';
import { hasAttr } from '../model/attributes';
import { handleOf } from '../model/handles';
import { isBase, isPlainUnion, leafOf } from '../model/types';
import type { Pos } from '../source/positions';
import type { Attribute, Expr, Method, Statement, TagDefinition, Type } from '../syntax/tree';
import type { Checker } from './checker';

const LONGEST_INTERFACE_NAME = 17;
const [QUOTE, APOSTROPHE, SLASH, STAR, BACKSLASH, NEWLINE] = [0x22, 0x27, 0x2f, 0x2a, 0x5c, 0x0a];

export function checkOsf(c: Checker): void {
  const { main, statements, acfFile } = c.program;
  let interfaces = 0;
  for (const statement of main.statements) {
    const { kind, pos } = statement;
    if (kind === 'interface' && ++interfaces > 1) c.report(messages.secondInterface, pos);
    else if (kind !== 'interface' && kind !== 'quote' && kind !== 'import') c.report(messages.outsideInterface, pos);
  }
  for (const statement of statements) c.attempt(() => checkStatement(c, statement));
  if (statements.length > 0) checkComments(c, statements[0].pos);
  for (const iface of acfFile?.interfaces ?? []) {
    for (const entry of [iface, ...iface.methods, ...iface.methods.flatMap((method) => method.params)])
      checkAttrs(c, entry.attrs, On.Nothing);
    for (const typedef of iface.typedefs) checkAttrs(c, typedef.attrs, On.AcfType);
  }
}

function checkStatement(c: Checker, statement: Statement): void {
  const { pos } = statement;
  if ('attrs' in statement) checkAttrs(c, statement.attrs, statement.kind === 'method' ? On.Method : On.Nothing);
  switch (statement.kind) {
    case 'quote':
      if (statement.source === 'cpp_quote') c.report(messages.cppQuote, pos);
      break;
    case 'interface':
      if (statement.name.length > LONGEST_INTERFACE_NAME)
        c.report(messages.longInterfaceName, pos, { name: statement.name });
      break;
    case 'typedefs':
      for (const typedef of statement.declarators) checkData(c, typedef.type, statement.attrs, typedef.pos);
      break;
    case 'tagStatement':
      checkData(c, statement.type, statement.attrs, pos);
      break;
    case 'variable':
      if (!statement.value || statement.storage) c.report(messages.declaration, pos);
      else if ('wide' in statement.value && statement.value.wide) {
        c.report(statement.value.kind === 'char' ? messages.wideCharacter : messages.wideString, statement.value.pos);
      } else checkBase(c, leafOf(c.types.of(statement.type)).type, pos);
      break;
    case 'method':
      checkProcedure(c, statement);
      break;
  }
}

function checkProcedure(c: Checker, { type, attrs, pos }: Method): void {
  if (type.convention) c.report(messages.modifier, pos);
  if (type.variadic) c.report(messages.variadic, pos);
  checkData(c, type.returns, attrs, pos);
  for (const [i, param] of type.params.entries()) {
    checkAttrs(c, param.attrs, On.Param);
    if (!param.name) c.report(messages.namelessParam, param.pos);
    if (!hasAttr(param, 'in') && !hasAttr(param, 'out')) c.report(messages.direction, param.pos);
    if (i > 0 && handleOf(Has.None, c.types.of(param.type))?.kind === 'primitive')
      c.report(messages.handleNotFirst, param.pos);
    checkData(c, param.type, param.attrs, param.pos, messages.qualifiedParam);
  }
}

function checkData(
  c: Checker,
  declared: Type,
  attrs: readonly Attribute[],
  pos: Pos,
  qualified: typeof messages.modifier | typeof messages.qualifiedParam = messages.modifier,
): void {
  const isContext = (bitsOf(attrs) & Has.ContextHandle) !== 0;
  if (isContext && !isBase(leafOf(c.types.of(declared)), 'void')) c.report(messages.typedContext, pos);
  for (
    let type: Type | undefined = declared;
    type;
    type = type.kind === 'pointer' ? type.target : 'element' in type ? type.element : undefined
  ) {
    if ('qualifiers' in type && type.qualifiers) c.report(qualified, pos);
    if (type.kind === 'pointer' && type.target.kind === 'base' && type.target.name === 'void' && !isContext)
      c.report(messages.voidPointer, pos);
    if (type.kind === 'tag' && type.definition) checkDefinition(c, type.definition);
    checkBase(c, type, pos);
  }
}

function checkBase(c: Checker, type: Type, pos: Pos): void {
  if (type.kind !== 'base') return;
  if (type.sign === 'signed') c.report(messages.signed, pos);
  if (type.name === 'int') c.report(messages.int, pos);
  else if (type.name === 'wchar_t') c.report(messages.wchar, pos);
  else if (type.name === '__int3264') c.report(messages.int3264, pos);
}

const checked = new WeakMap<Checker, Set<TagDefinition>>();

function checkDefinition(c: Checker, definition: TagDefinition): void {
  const seen = checked.get(c) ?? new Set();
  if (seen.has(definition)) return;
  checked.set(c, seen.add(definition));
  if (definition.kind === 'enum') {
    const valued = definition.members.find((member) => member.value);
    if (valued) c.report(messages.enumeratorValue, valued.pos);
    return;
  }
  if (isPlainUnion(definition)) c.report(messages.plainUnion, definition.pos);
  for (const { name, type, attrs, bits, pos } of definition.fields) {
    checkAttrs(c, attrs, On.Field);
    if (bits) c.report(messages.bitField, pos);
    else if (!name && type.kind !== 'base') c.report(messages.namelessField, pos);
    checkData(c, type, attrs, pos);
  }
}

function isSimple(expr: Expr): boolean {
  return (
    expr.kind === 'name' ||
    expr.kind === 'empty' ||
    (expr.kind === 'unary' && expr.operator === '*' && expr.operand.kind === 'name')
  );
}

function checkAttrs(c: Checker, attrs: readonly Attribute[], place: On): void {
  for (const attr of attrs) {
    const { name, args, pos } = attr;
    const rule = attributeTable().get(name);
    if (name === 'callback') c.report(messages.callback, pos);
    else if (name === 'byte_count') c.report(messages.byteCount, pos);
    else if (name === 'allocate') c.report(messages.allocate, pos);
    else if (name === 'local' && place === On.Method) c.report(messages.localProcedure, pos);
    else if ((name === 'encode' || name === 'decode') && place === On.AcfType)
      c.report(messages.pickling, pos, { name });
    else if (rule?.origin === 'microsoft') c.report(messages.attribute, pos, { name });
    else if (rule && rule.has & Has.Correlated && !args.every(isSimple)) c.report(messages.expression, pos, { name });
    else if (name === 'uuid' && args[0]) {
      const place = c.program.sources.locate(args[0].pos);
      if (place?.file.bytes[place.offset] === QUOTE) c.report(messages.quotedUuid, args[0].pos);
    }
  }
}

/** The scanner drops comments, so this reads the text of the file that holds `inFile`. One report is enough. */
function checkComments(c: Checker, inFile: Pos): void {
  const reading = c.program.sources.readingAt(inFile);
  if (!reading) return;
  const { bytes } = reading.file;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte === QUOTE || byte === APOSTROPHE) {
      for (i++; i < bytes.length && bytes[i] !== byte && bytes[i] !== NEWLINE; i++) if (bytes[i] === BACKSLASH) i++;
    } else if (byte === SLASH && bytes[i + 1] === STAR) {
      for (i += 3; i < bytes.length && !(bytes[i] === SLASH && bytes[i - 1] === STAR); ) i++;
    } else if (byte === SLASH && bytes[i + 1] === SLASH) {
      c.report(messages.lineComment, reading.base + i);
      return;
    }
  }
}
