/** Types, declarators and expressions as C. */
import { findAttr, guidOf, typeArg } from '../model/attributes';
import type { Program } from '../model/program';
import { isBase } from '../model/types';
import { NO_POS } from '../source/positions';
import { fourDigits } from '../syntax/invented-names';
import {
  type Attributed,
  type BaseType,
  type CallingConvention,
  type EnumDefinition,
  type Enumerator,
  type Expr,
  type Field,
  type FunctionType,
  type Home,
  type Method,
  type NamedType,
  type Param,
  Qualifier,
  type TagDefinition,
  type TagType,
  type Type,
  type Variable,
} from '../syntax/tree';
import { hasSal, salOf } from './header/sal';

const CONVENTIONS: Readonly<Record<CallingConvention, string>> = {
  cdecl: '__cdecl',
  stdcall: '__stdcall',
  pascal: '__stdcall',
  fortran: '__stdcall',
  fastcall: '__fastcall',
};

export function conventionOf(type: FunctionType): string | undefined {
  return type.convention && CONVENTIONS[type.convention];
}

/** Where a declaration stands, which decides how it is written. */
interface Setting {
  readonly indent: string;
  /** An array without a bound gets one element, as it must in a struct. */
  readonly bounded: boolean;
  /** Within a nameless member, where C++ allows no tag to be declared. */
  readonly nameless: boolean;
}

const PLAIN: Setting = { indent: '', bounded: false, nameless: false };
const BOUNDED: Setting = { indent: '', bounded: true, nameless: false };
const STEP = '    ';

const inventedParamNames = new WeakMap<Param, string>();

/** A parameter's name, or the one that midl.exe invents, counting through the interface. */
export function paramName(method: Method, param: Param): string {
  if (param.name) return param.name;
  if (!inventedParamNames.has(param)) {
    const { container } = method.home;
    const unnamed = (container?.methods ?? [method]).flatMap((it) => it.type.params).filter((it) => !it.name);
    for (const [i, it] of unnamed.entries()) {
      if (!inventedParamNames.has(it)) inventedParamNames.set(it, `__MIDL__${container?.name ?? ''}${fourDigits(i)}`);
    }
  }
  return inventedParamNames.get(param) ?? '';
}

/** Attributes as midl.exe shows them in a comment: names only, the last one first. */
export function attributeComment({ attrs }: Attributed): string {
  if (attrs.length === 0) return '';
  let names = '';
  for (let i = attrs.length - 1; i >= 0; i--) names += `[${attrs[i].name}]`;
  return `/* ${names} */ `;
}

/** The comment for one sequence of attribute names, and those for the sequences that go on from it. */
interface Comment {
  readonly names: string;
  readonly text: string;
  readonly next: Map<string, Comment>;
}

/** Longer lists are not worth remembering. */
const MOST_REMEMBERED = 6;
const STARS = [' ', ' *', ' **'];

export class CPrinter {
  /** The `annotation` texts printed so far. */
  readonly annotations = new Set<string>();

  /** Whether to spell things as widl does, since the C that is written for its headers depends on that. */
  readonly isWidl: boolean;
  private readonly isConfigured: boolean;
  private defining: Variable | Enumerator | undefined = undefined;
  private readonly comments: Comment = { names: '', text: '', next: new Map() };
  /** How each type's name is declared, as the main file's libraries see it. */
  private readonly spellings = new Map<string, string>();

  /** `writesSal` is false outside the header, which alone makes up for the macros that a compiler lacks. */
  constructor(
    private readonly program: Program,
    private readonly writesSal = true,
  ) {
    this.isWidl = program.options.dialect === 'widl';
    this.isConfigured = program.acfFile !== undefined || program.options.appConfig;
  }

  /** C has one space of names, so a constant whose name is taken gets that of its enum or module before it. */
  constantName(constant: Variable | Enumerator): string {
    const { name, home } = constant;
    if (!home.library || !this.program.scope.isRepeated(constant)) return name;
    const owner = constant.kind === 'enumerator' ? constant.parent : undefined;
    return `${owner?.typedefName ?? owner?.name ?? home.container?.name ?? home.library.name}_${name}`;
  }

  /** The value of a constant, with each name as it is meant there. */
  initializer(constant: Variable | Enumerator, value: Expr): string {
    this.defining = constant;
    const text = this.expression(value);
    this.defining = undefined;
    return text;
  }

  /** `type` around `name`, which may be empty: `LONG *name[4]`. */
  declare(type: Type, name: string, setting = PLAIN): string {
    let root = type;
    let stars = 0;
    for (; root.kind === 'pointer' && root.qualifiers === 0 && stars < STARS.length - 1; stars++) root = root.target;
    if (root.kind === 'named' && root.qualifiers === 0 && name) return this.typeName(root) + STARS[stars] + name;
    const declarator = this.declarator(type, name, setting);
    const specifier = this.specifier(specifierOf(type), setting);
    return declarator ? `${specifier} ${declarator}` : specifier;
  }

  /** Several declarators of one specifier, as in a typedef. */
  declareAll(items: readonly { readonly type: Type; readonly name: string }[]): string {
    let declarators = this.declarator(items[0].type, items[0].name, BOUNDED);
    for (let i = 1; i < items.length; i++) declarators += `, ${this.declarator(items[i].type, items[i].name, BOUNDED)}`;
    return `${this.specifier(specifierOf(items[0].type), BOUNDED)} ${declarators}`;
  }

  /** The comment and any `annotation` text that go before a declaration. */
  prefix(node: Attributed): string {
    const { attrs } = node;
    let comment = this.comments;
    for (let i = 0; i < attrs.length; i++) {
      const { name } = attrs[i];
      if (name === 'annotation' || i === MOST_REMEMBERED) return this.annotatedPrefix(node);
      comment = comment.next.get(name) ?? longerComment(comment, name);
    }
    return comment.text;
  }

  private annotatedPrefix(node: Attributed): string {
    const annotation = findAttr(node, 'annotation')?.args[0];
    if (annotation?.kind !== 'string' || this.isWidl) return attributeComment(node);
    const text = this.program.constants.string(annotation);
    this.annotations.add(text);
    return `${attributeComment(node)}${text} `;
  }

  /** A method's parameters, with any that the ACF adds, and `...`. */
  params(method: Method, declared = this.program.acf.params(method)): string[] {
    const annotated = this.isAnnotated(method, method.home.container);
    const params = declared.map((param) => this.parameter(method, param, annotated));
    if (method.type.variadic) params.push('...');
    return params;
  }

  /** Whether `/sal` applies. `owner` is the interface that is being written, which may only inherit the method. */
  isAnnotated(method: Method, owner: Attributed | undefined): boolean {
    return this.writesSal && hasSal(this.program, method, owner);
  }

  /** What stands before the type of `This`. */
  thisPrefix(method: Method, owner: Attributed): string {
    return this.isAnnotated(method, owner) ? '__RPC__in ' : '';
  }

  /** An `annotation` attribute takes its place. */
  private sal(method: Method, param: Param): string {
    if (findAttr(param, 'annotation')) return '';
    const text = salOf(this.program, method, param, (expr) =>
      this.expression(expr).replace(/\b0x\w+/gi, (hex) => hex.toLowerCase()),
    );
    if (text) this.annotations.add(text);
    return text ? `${text} ` : '';
  }

  /** A function that is pointed at is annotated as a method would be, where the pointer is declared. */
  private callbackSal(type: FunctionType, home: Home | undefined): (param: Param) => string {
    const method: Method | undefined = home && { kind: 'method', name: '', attrs: [], type, home, pos: NO_POS };
    const annotated = method && this.isAnnotated(method, method.home.container);
    return (param) => (annotated ? this.sal(method, param) : '');
  }

  /** Visual Basic's `ByVal As Any` is `void` in a library. To C it is a slot of the stack, as a pointer is. */
  parameter(method: Method, param: Param, isAnnotated: boolean): string {
    const { type } = param;
    const prefix = isAnnotated ? this.prefix(param) + this.sal(method, param) : this.prefix(param);
    const name = paramName(method, param);
    const isAny = type.kind !== 'pointer' && method.home.library && isBase(this.program.types.of(type), 'void');
    return prefix + this.declare(type, isAny ? `*${name}` : name);
  }

  expression(expr: Expr): string {
    switch (expr.kind) {
      case 'number':
        return expr.text.includes('i') || expr.text.includes('I')
          ? expr.text.replace(/i(\d+)$/i, (_, bits) => (bits === '64' ? 'LL' : ''))
          : expr.text;
      case 'string':
        return (expr.wide ? `L"${universal(expr.text)}"` : `"${expr.text}"`).replaceAll('\n', '\\n');
      case 'char':
        return expr.wide ? `L'${universal(expr.text)}'` : `'${expr.text}'`;
      case 'name':
        return this.constantValue(expr.name);
      case 'paren':
        return `( ${this.expression(expr.operand)} )`;
      case 'unary':
        return expr.operator + (expr.operand.kind === 'unary' ? ' ' : '') + this.expression(expr.operand);
      case 'binary':
        return `${this.expression(expr.left)} ${expr.operator} ${this.expression(expr.right)}`;
      case 'conditional':
        return `${this.expression(expr.condition)} ? ${this.expression(expr.whenTrue)} : ${this.expression(expr.whenFalse)}`;
      case 'cast':
        return `( ${this.declare(expr.type, '')} )${this.expression(expr.operand)}`;
      case 'sizeof':
        return `sizeof( ${this.declare(expr.type, '')} )`;
      case 'alignof':
        return `__alignof( ${this.declare(expr.type, '')} )`;
      case 'member':
        return this.expression(expr.operand) + expr.operator + expr.name;
      case 'index':
        return `${this.expression(expr.operand)}[ ${this.expression(expr.index)} ]`;
      case 'list':
        return `{ ${expr.items.map((item) => this.expression(item)).join(', ')} }`;
      case 'type':
        return this.declare(expr.type, '');
      case 'sum':
        return String(expr.isUnsigned ? expr.value >>> 0 : expr.value);
      case 'empty':
        return '';
      default:
        return expr.text;
    }
  }

  /** C has no constant expression for a module's or a type library's constant, so its value stands in. */
  private constantValue(name: string): string {
    const { defining } = this;
    const within = defining?.kind === 'enumerator' ? defining.parent : undefined;
    const found = this.program.scope.lookupValue(name, defining?.home, within);
    if (found?.kind !== 'variable' && found?.kind !== 'enumerator')
      return name === 'true' ? '1' : name === 'false' ? '0' : name;
    const inModule = found.kind === 'variable' && found.value && found.home.container?.kind === 'module';
    if (!inModule && found.home.origin !== 'typelib') return this.constantName(found);
    const result = this.program.constants.valueOf(found);
    return result.kind === 'string' ? name : `( ${result.value} )`;
  }

  private declarator(outermost: Type, name: string, setting: Setting): string {
    let text = name;
    let home: Home | undefined;
    for (let type = outermost; ; ) {
      if (type.kind === 'pointer') {
        home = type.home;
        text = `*${qualifierWords(type.qualifiers)}${text}`;
        type = type.target;
        if (type.kind === 'array') text = `( ${text} )`;
        else if (type.kind === 'function') text = `( ${spaced(conventionOf(type))}${text} )`;
      } else if (type.kind === 'array') {
        text += `[ ${type.size ? this.expression(type.size) : setting.bounded && type === outermost ? '1' : ''} ]`;
        type = type.element;
      } else if (type.kind === 'function') {
        const sal = this.callbackSal(type, home);
        const params = type.params.map((it) => this.prefix(it) + sal(it) + this.declare(it.type, it.name));
        if (type.variadic) params.push('...');
        text =
          (type === outermost ? spaced(conventionOf(type)) : '') + text + parameterList(params, setting.indent + STEP);
        type = type.returns;
      } else return type.kind === 'safearray' ? `*${text}` : text;
    }
  }

  private specifier(type: Type, setting: Setting): string {
    switch (type.kind) {
      case 'base':
        return qualifierWords(type.qualifiers) + this.baseType(type);
      case 'named':
        return qualifierWords(type.qualifiers) + this.typeName(type);
      case 'tag':
        return (
          qualifierWords(type.qualifiers) +
          (type.definition ? this.definition(type.definition, setting) : this.tagReference(type))
        );
      case 'pipe':
        return this.specifier(type.element, setting);
      default:
        return 'SAFEARRAY';
    }
  }

  /** As it was declared, since a library may name it in another letter case. */
  private typeName(type: NamedType): string {
    const { name, home } = type;
    const local = this.isConfigured ? this.localType(type) : undefined;
    if (local !== undefined || !home.library) return local ?? name;
    const isCached = type.library === undefined && home.file === this.program.main.path;
    let spelling = isCached ? this.spellings.get(name) : undefined;
    if (spelling === undefined) {
      spelling = this.program.scope.findType(type)?.name ?? name;
      if (isCached) this.spellings.set(name, spelling);
    }
    return spelling;
  }

  /** The application uses its own type wherever the ACF has `represent_as` or `user_marshal` for the IDL's. */
  private localType(type: NamedType): string | undefined {
    const { acf, scope } = this.program;
    const typedef = scope.findType(type);
    const local = typedef && typeArg(acf.attr(typedef, 'represent_as') ?? acf.attr(typedef, 'user_marshal'));
    return local && (local.kind === 'named' ? local.name : this.declare(local, ''));
  }

  /** `LONG` is `long` on Windows, and still 32 bits where `long` is not. */
  private baseType({ name, sign }: BaseType): string {
    const { char } = this.program.options;
    if (name === 'long') return sign === 'unsigned' ? 'ULONG' : 'LONG';
    if (this.isWidl && (name === '__int32' || name === '__int64'))
      return `${sign === 'unsigned' ? 'U' : ''}INT${name.slice(-2)}`;
    if (name === 'hyper') return sign === 'unsigned' ? 'MIDL_uhyper' : 'hyper';
    // IDL's `char` is unsigned and its `small` signed; /char says which of them C's plain `char` is.
    if (name === 'char' && !sign) return char === 'signed' ? 'unsigned char' : 'char';
    if (name === 'small') return `${spaced(sign ?? (char === 'unsigned' ? 'signed' : undefined))}char`;
    return sign && name !== 'byte' && name !== 'boolean' && name !== 'wchar_t' ? `${sign} ${name}` : name;
  }

  private tagReference(type: TagType): string {
    const definition = this.program.scope.findDefinition(type);
    if (definition?.anonymous) return type.name;
    return `${definition ? cKeyword(definition) : type.keyword} ${type.name}`;
  }

  private definition(definition: TagDefinition, outer: Setting): string {
    const indent = outer.indent + STEP;
    // An inner body gets no invented tag: its member's name may be a macro for nothing, as DUMMYUNIONNAME is.
    const tag = definition.anonymous && outer.indent !== '' ? '' : ` ${definition.name}`;
    const guid = outer.indent === '' && !this.isWidl ? guidOf(definition) : undefined;
    const head = `${cKeyword(definition)}${guid ? ` DECLSPEC_UUID("${guid}")` : ''}${this.alignment(definition, ' ', '')}${tag}\n${indent}{\n`;
    if (definition.kind === 'enum') return `${head}${this.enumerators(definition, indent + STEP)}${indent}}`;
    const encapsulated = definition.kind === 'union' ? definition.encapsulated : undefined;
    if (!encapsulated) return `${head}${this.fields(definition.fields, indent, outer.nameless)}${indent}}`;
    const inner = indent + STEP;
    const discriminant = this.fields([encapsulated.discriminant], indent, outer.nameless);
    const arms = `${indent}union${outer.nameless || encapsulated.unionName.startsWith('DUMMY') ? '' : ` ${encapsulated.unionTag}`}\n${inner}{\n${this.fields(definition.fields, inner, true)}${inner}} ${encapsulated.unionName};\n`;
    return `${head}${discriminant}${arms}${indent}}`;
  }

  private alignment({ minimumAlign }: TagDefinition | Field, before: string, after: string): string {
    return minimumAlign ? `${before}DECLSPEC_ALIGN( ${this.expression(minimumAlign)} )${after}` : '';
  }

  private enumerators({ members }: EnumDefinition, indent: string): string {
    let text = '';
    let previous = '';
    for (let i = 0; i < members.length; i++) {
      const member = members[i];
      const name = this.constantName(member);
      const shown = member.value ? this.initializer(member, member.value) : i === 0 ? '0' : `( ${previous} + 1 )`;
      text += `${indent}${name}\t= ${shown}${i < members.length - 1 ? ',\n' : '\n'}`;
      previous = name;
    }
    return text;
  }

  private fields(fields: readonly Field[], indent: string, inNameless: boolean): string {
    let text = '';
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i];
      const specifier = specifierOf(field.type);
      if (!field.name && !field.bits && field.type.kind === 'base') {
        text += `${indent}${attributeComment(field)}/* empty arm */\n`;
        continue;
      }
      const setting: Setting = { indent, bounded: true, nameless: inNameless || !field.name };
      const standIn = this.isWidl ? namelessMacro(field, fields) : undefined;
      let declarators = this.fieldDeclarator(field, standIn, setting);
      // A body that several fields share is written once.
      while (
        specifier.kind === 'tag' &&
        specifier.definition &&
        i + 1 < fields.length &&
        specifierOf(fields[i + 1].type) === specifier
      )
        declarators += `, ${this.fieldDeclarator(fields[++i], standIn, setting)}`;
      const declaration = this.specifier(specifier, setting) + (declarators && ` ${declarators}`);
      text += `${indent}${this.prefix(field)}${this.alignment(field, '', ' ')}${standIn ? '__C89_NAMELESS ' : ''}${field.name ? declaration : declaration.trimEnd()};\n`;
    }
    return text;
  }

  private fieldDeclarator({ type, name, bits }: Field, standIn: string | undefined, setting: Setting): string {
    return this.declarator(type, bits ? `${name} : ${this.expression(bits)}` : (standIn ?? name), setting);
  }
}

function longerComment(shorter: Comment, name: string): Comment {
  const names = `[${name}]${shorter.names}`;
  // Joining makes one piece of it, which is quicker to write each time.
  const comment = { names, text: ['/* ', names, ' */ '].join(''), next: new Map() };
  shorter.next.set(name, comment);
  return comment;
}

/** How many numbered names MinGW's and Wine's headers define for the nameless members of one record. */
const NAMELESS_MACROS = { struct: 5, union: 8 };

/** The macro that gives a nameless struct or union a name, for code that defines `NONAMELESSUNION`. */
function namelessMacro(field: Field, fields: readonly Field[]): string | undefined {
  const kindOf = ({ name, type }: Field): 'struct' | 'union' | undefined => {
    const definition = !name && type.kind === 'tag' ? type.definition : undefined;
    return definition && definition.kind !== 'enum' ? definition.kind : undefined;
  };
  const kind = kindOf(field);
  if (!kind) return undefined;
  const alike = fields.filter((other) => kindOf(other) === kind);
  const number = alike.indexOf(field) + 1;
  return number > NAMELESS_MACROS[kind]
    ? undefined
    : `__C89_NAMELESS${kind.toUpperCase()}NAME${alike.length > 1 ? number : ''}`;
}

/** Parameters one to a line, as midl.exe lays them out. */
export function parameterList(params: readonly string[], indent: string): string {
  return params.length === 0 ? '( void)' : `( \n${indent}${params.join(`,\n${indent}`)})`;
}

/** What is left of a type without its declarator. */
export function specifierOf(declared: Type): Type {
  let type = declared;
  while (type.kind === 'pointer' || type.kind === 'array' || type.kind === 'function') {
    type = type.kind === 'pointer' ? type.target : type.kind === 'array' ? type.element : type.returns;
  }
  return type;
}

export function cKeyword(definition: TagDefinition): string {
  return definition.kind === 'union' && definition.encapsulated ? 'struct' : definition.kind;
}

function spaced(word: string | undefined): string {
  return word ? `${word} ` : '';
}

function qualifierWords(qualifiers: number): string {
  if (qualifiers === 0) return '';
  return (
    (qualifiers & Qualifier.Const ? 'const ' : '') +
    (qualifiers & Qualifier.Volatile ? 'volatile ' : '') +
    (qualifiers & Qualifier.Unaligned ? 'UNALIGNED ' : '') +
    (qualifiers & Qualifier.Ptr32 ? '__ptr32 ' : '') +
    (qualifiers & Qualifier.Ptr64 ? '__ptr64 ' : '')
  );
}

/** Escapes what is not ASCII, so that a wide literal means the same in any source character set. */
function universal(text: string): string {
  return text.replace(/[\xa0-\u{10ffff}]/gu, (character) => {
    const digits = (character.codePointAt(0) ?? 0).toString(16);
    return digits.length > 4 ? `\\U${digits.padStart(8, '0')}` : `\\u${digits.padStart(4, '0')}`;
  });
}
