/** Types and constants as they are written, to what they mean. */
import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { didYouMean } from '../../diagnostics/spelling';
import { limits } from '../../limits';
import { parseVersion } from '../../model/attributes';
import { baseSize, isIntegral, isUnsigned } from '../../model/base-types';
import type { Value } from '../../model/constants';
import type { Program } from '../../model/program';
import { isPointer, typedefsOf, type View } from '../../model/types';
import type { Span } from '../../source/positions';
import type { BaseType, Expr } from '../../syntax/tree';
import type { Name, TypeUse } from '../syntax/tree';
import type { Head, Names } from './names';
import {
  type DefinitionKind,
  EVENT_TOKEN,
  FOUNDATION,
  FUNDAMENTALS,
  type FundamentalName,
  fundamental,
  HRESULT,
  KIND_NAMES,
  MINOR_BITS,
  type NamedType,
  namespaceOf,
  shortName,
  type Type,
  typeOf,
  withoutArity,
} from './types';

/** Where a name is written. */
export interface Site {
  readonly namespace: string;
  readonly genericParams?: readonly string[];
}

/** A name in the source, and the full name of the type that it means. */
export interface Use extends Span {
  readonly target: string;
  /** Set where it means an enumerator of that type. */
  readonly member?: string;
}

/** With the stars of the older syntax, those of its typedefs too. */
export interface Indirect {
  readonly type: Type;
  readonly pointers: number;
}

/** The names that the older syntax has from C, which need no import. */
const C_FUNDAMENTALS: Readonly<Record<string, FundamentalName>> = {
  BYTE: 'UInt8',
  UINT8: 'UInt8',
  INT16: 'Int16',
  UINT16: 'UInt16',
  INT32: 'Int32',
  UINT32: 'UInt32',
  ULONG: 'UInt32',
  INT64: 'Int64',
  UINT64: 'UInt64',
  FLOAT: 'Single',
  DOUBLE: 'Double',
  WCHAR: 'Char',
  Char16: 'Char',
  HSTRING: 'String',
  GUID: 'Guid',
  IInspectable: 'Object',
};

/** The foundation types that C has outside any namespace. */
export const C_GLOBALS: Readonly<Record<string, string>> = {
  HRESULT,
  EventRegistrationToken: EVENT_TOKEN,
  AsyncStatus: `${FOUNDATION}.AsyncStatus`,
  IAsyncInfo: `${FOUNDATION}.IAsyncInfo`,
};

/** What people bring along from C# and C++. */
const LOOKALIKES: Readonly<Record<string, string>> = {
  bool: 'Boolean',
  string: 'String',
  hstring: 'String',
  object: 'Object',
  uint: 'UInt32',
  Byte: 'UInt8',
  Float: 'Single',
  Int: 'Int32',
  Bool: 'Boolean',
};

/** Each takes a search of all names. */
const MOST_HINTS = 10;

export function entryOf<T>(table: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** Whether the name means a fundamental type, whatever the input declares. */
export function isStandardName(name: string): boolean {
  return Object.hasOwn(FUNDAMENTALS, name) || Object.hasOwn(C_FUNDAMENTALS, name);
}

/** The number that `2.1` stands for. It is two integers, so 2.10 is another. */
export function dottedVersion(expr: Expr): number | undefined {
  const version = expr.kind === 'number' && expr.text.includes('.') ? parseVersion(expr.text) : undefined;
  return version && ((version.major << MINOR_BITS) | version.minor) >>> 0;
}

export function isVoid(use: TypeUse): boolean {
  return use.base?.name === 'void' && use.pointers === 0 && !use.isArray;
}

/** The dotted name that an expression is, if it is one. */
export function nameOfExpr(expr: Expr | undefined): Name | undefined {
  if (expr?.kind === 'name') return expr;
  if (expr?.kind !== 'member') return undefined;
  const outer = nameOfExpr(expr.operand);
  return outer && { name: `${outer.name}.${expr.name}`, pos: outer.pos, end: expr.end };
}

export class Resolver {
  readonly uses: Use[] = [];
  private aliasDepth = 0;
  private readonly hints = new Map<string, string>();

  constructor(
    readonly program: Program,
    readonly names: Names,
  ) {}

  /** Reports what is wrong, and then gives an invalid type. */
  indirect(use: TypeUse, site: Site): Indirect {
    const found = this.program.diagnostics.attempt(() => this.resolve(use, site));
    return {
      type: found?.type ?? { kind: 'invalid', name: use.name },
      pointers: use.pointers + (found?.pointers ?? 0),
    };
  }

  type(use: TypeUse, site: Site): Type {
    return this.indirect(use, site).type;
  }

  /** Nothing after an error. */
  typeOfKind(use: TypeUse, site: Site, ...kinds: DefinitionKind[]): NamedType | undefined {
    const type = this.type(use, site);
    if (type.kind === 'invalid') return undefined;
    const kind = this.kindOf(type);
    if (type.kind === 'named' && kind && kinds.includes(kind) && !use.isArray) return type;
    const found = use.isArray ? 'an array' : kind ? KIND_NAMES[kind] : 'a fundamental type';
    const expected = kinds.map((it) => KIND_NAMES[it]).join(' or ');
    this.program.diagnostics.report(winRtMessages.wrongKind, use, { name: use.name, found, expected });
    return undefined;
  }

  eventToken(): Type {
    const found = this.names.find(EVENT_TOKEN);
    return found ? typeOf(found) : { kind: 'invalid', name: EVENT_TOKEN };
  }

  kindOf(type: Type): DefinitionKind | undefined {
    return type.kind === 'named' ? this.names.find(type.name)?.kind : undefined;
  }

  /** Nothing, and no report, where the name means no type. */
  findHead(name: Name, site: Site): Head | undefined {
    const found = this.names.resolve(name.name, 0, site.namespace);
    if (!found || found.kind === 'alias') return undefined;
    this.uses.push({ pos: name.pos, end: name.end, target: found.name });
    return found;
  }

  /** Fails unless the name means a type, and one of `kind` where that is given. */
  head(name: Name, site: Site, kind?: DefinitionKind): Head {
    const found = this.findHead(name, site) ?? this.unknown(name, 0, site);
    if (kind && found.kind !== kind) {
      fail(winRtMessages.wrongKind, name, {
        name: name.name,
        found: KIND_NAMES[found.kind],
        expected: KIND_NAMES[kind],
      });
    }
    return found;
  }

  /** `named` gives the value of a name that is no classic constant. */
  evaluate(expr: Expr, named: (name: Name) => number | undefined = () => undefined): Value {
    const replaced = (it: Expr): Expr => {
      const name = nameOfExpr(it);
      const value = name && named(name);
      if (value !== undefined) {
        const number: Expr = { kind: 'number', text: `${Math.abs(value)}LL`, pos: it.pos };
        return value < 0 ? { kind: 'unary', operator: '-', operand: number, pos: it.pos } : number;
      }
      if (name && it.kind === 'member') fail(frontEndMessages.undefinedSymbol, name, { name: name.name });
      if (it.kind === 'paren' || it.kind === 'unary' || it.kind === 'cast')
        return { ...it, operand: replaced(it.operand) };
      if (it.kind === 'binary') return { ...it, left: replaced(it.left), right: replaced(it.right) };
      if (it.kind !== 'conditional') return it;
      return {
        ...it,
        condition: replaced(it.condition),
        whenTrue: replaced(it.whenTrue),
        whenFalse: replaced(it.whenFalse),
      };
    };
    // midl.exe leaves a string's escapes for whoever reads the metadata.
    if (expr.kind === 'string') return { kind: 'string', value: expr.text, wide: expr.wide };
    return this.program.constants.evaluate(replaced(expr));
  }

  integer(expr: Expr, named?: (name: Name) => number | undefined): bigint {
    const value = this.evaluate(expr, named);
    return value.kind === 'int'
      ? value.value
      : fail(frontEndMessages.constantExpected, expr, { expected: 'an integer' });
  }

  private resolve(use: TypeUse, site: Site): Indirect {
    const { name, args } = use;
    const direct = (type: Type): Indirect => ({ type, pointers: 0 });
    if (use.base) return direct(this.baseType(use.base, use));
    if (args.length === 0) {
      const index = site.genericParams?.indexOf(name) ?? -1;
      if (index >= 0) return direct({ kind: 'parameter', name, index });
      const standard = Object.hasOwn(FUNDAMENTALS, name) ? (name as FundamentalName) : entryOf(C_FUNDAMENTALS, name);
      if (standard) return direct(fundamental(standard));
    }
    const found = this.names.resolve(name, args.length, site.namespace) ?? this.global(name, args.length);
    if (!found) return this.classicType(use) ?? this.unknown(use, args.length, site);
    if (found.kind === 'alias') return this.aliased(found.type, found, use);
    this.uses.push({ pos: use.pos, end: use.end, target: found.name });
    if (found.kind === 'attribute' || found.kind === 'contract') {
      fail(winRtMessages.wrongKind, use, { name, found: KIND_NAMES[found.kind], expected: 'a type of data' });
    }
    return direct({ ...typeOf(found), args: args.map((arg) => this.typeArgument(arg, use, site)) });
  }

  private global(name: string, arity: number): Head | undefined {
    const full = arity === 0 ? entryOf(C_GLOBALS, name) : undefined;
    return full === undefined ? undefined : this.names.find(full);
  }

  private typeArgument(arg: TypeUse, { name }: Name, site: Site): Type {
    if (isVoid(arg)) fail(winRtMessages.badTypeArguments, arg, { name, reason: "'void' cannot be one" });
    return this.type(arg, site);
  }

  private aliased(type: TypeUse, site: Site, use: TypeUse): Indirect {
    if (this.aliasDepth > limits.nesting) fail(frontEndMessages.recursiveDefinition, use, { name: use.name });
    this.aliasDepth++;
    try {
      if (type.args.length > 0)
        fail(winRtMessages.notRuntimeType, use, { name: use.name, hint: 'a typedef cannot name an instance' });
      const found = this.resolve(type, site);
      return { type: found.type, pointers: found.pointers + type.pointers };
    } finally {
      this.aliasDepth--;
    }
  }

  private baseType(base: BaseType, use: TypeUse): Type {
    const { options } = this.program;
    if (base.name === 'boolean') return fundamental('Boolean');
    if (base.name === 'wchar_t') return fundamental('Char');
    if (base.name === 'float' || base.name === 'double')
      return fundamental(base.name === 'float' ? 'Single' : 'Double');
    const isFixed = isIntegral(base.name) && base.name !== '__int3264';
    const name = isFixed ? `${isUnsigned(base, options) ? 'UInt' : 'Int'}${8 * baseSize(base.name, options)}` : '';
    return name in FUNDAMENTALS
      ? fundamental(name as FundamentalName)
      : fail(winRtMessages.notRuntimeType, use, { name: use.name });
  }

  /** A classic typedef that comes to a type of the Windows Runtime, as `DWORD` does. */
  private classicType(use: TypeUse): Indirect | undefined {
    const { scope, types } = this.program;
    const declaration = use.args.length === 0 ? scope.lookup(use.name) : undefined;
    if (!declaration) return undefined;
    let view: View | undefined = declaration.kind === 'typedef' ? types.ofTypedef(declaration) : undefined;
    for (let pointers = 0; view; pointers++) {
      for (const { name } of [...typedefsOf(view), ...(view.block ? [view.block] : [])]) {
        const [standard, global] = [entryOf(C_FUNDAMENTALS, name), this.global(name, 0)];
        if (standard) return { type: fundamental(standard), pointers };
        if (global) return { type: typeOf(global), pointers };
      }
      if (view.type.kind === 'base') return { type: this.baseType(view.type, use), pointers };
      view = isPointer(view) ? view.inner : undefined;
    }
    return fail(winRtMessages.notRuntimeType, use, {
      name: use.name,
      hint: 'only what is declared in a namespace is one',
    });
  }

  private unknown(at: Name, arity: number, site: Site): never {
    const { name } = at;
    const count = [0, 1, 2].find((it) => it !== arity && this.names.resolve(name, it, site.namespace));
    if (count !== undefined)
      fail(winRtMessages.badTypeArguments, at, { name, reason: `it takes ${count}, not ${arity}` });
    const hint = this.hints.get(name) ?? (this.hints.size < MOST_HINTS ? this.hintFor(name, site) : undefined);
    if (hint) this.hints.set(name, hint);
    return fail(frontEndMessages.unknownType, at, { name, hint });
  }

  private hintFor(name: string, { namespace }: Site): string {
    const all = this.names.all().map(withoutArity);
    const meant = entryOf(LOOKALIKES, name) ?? all.find((it) => it.endsWith(`.${name}`));
    if (meant) return `did you mean '${meant}'?`;
    const near = name.includes('.')
      ? all
      : [...Object.keys(FUNDAMENTALS), ...all.filter((it) => namespaceOf(it) === namespace).map(shortName)];
    return (
      didYouMean(name, near) ?? 'import the IDL that defines it, or name its metadata with /reference or /metadata_dir'
    );
  }
}
