/** Types, expressions and attributes as JSON. `schema/model.schema.json` says what each field means. */

import { attempted } from '../../diagnostics/diagnostic';
import { isIn, isOut } from '../../model/attributes';
import { isIntegral, isUnsigned } from '../../model/base-types';
import type { Value } from '../../model/constants';
import { namesAny } from '../../model/expressions';
import type { Program } from '../../model/program';
import { isBase } from '../../model/types';
import type { Pos } from '../../source/positions';
import {
  type Attribute,
  type Expr,
  type FunctionType,
  type Home,
  type Module,
  type Param,
  Qualifier,
  type TagDefinition,
  type Type,
  type TypeDeclaration,
} from '../../syntax/tree';
import { CPrinter } from '../c-types';
import type { Separator } from './comments';

/** A field that is `undefined` is left out. */
export type Json = Readonly<Record<string, unknown>>;

export interface Document {
  /** The declaration's id. Asking for it puts the declaration into the document. */
  idOf(declaration: TypeDeclaration | TagDefinition | Module): string;
  /** `doc` and `place`. */
  origin(pos: Pos, home: Home, separator: Separator): Json;
}

/** The parameters or fields that an expression can name. */
export type Variables = readonly { readonly name: string }[];

/** Their arguments are words of their own, even where a constant has the same name. */
const TAKES_WORDS = ['call_as', 'pointer_default', 'implicit_handle', 'allocate', 'system_handle', 'threading'];

export class TypeWriter {
  constructor(
    private readonly program: Program,
    private readonly document: Document,
  ) {}

  type(type: Type, home: Home): Json {
    const qualifiers = 'qualifiers' in type ? type.qualifiers : 0;
    return {
      ...this.form(type, home),
      const: qualifiers & Qualifier.Const ? true : undefined,
      volatile: qualifiers & Qualifier.Volatile ? true : undefined,
      ...this.extent(type),
    };
  }

  /** Nothing for `void`, a function, an interface itself or an incomplete type. */
  extent(type: Type): Json {
    const { types, layout } = this.program;
    const view = attempted(() => types.of(type));
    const isSized = view && !view.block && view.type.kind !== 'function' && !isBase(view, 'void');
    const extent = isSized ? attempted(() => layout.of(type)) : undefined;
    return extent ? { size: extent.size, align: extent.align } : {};
  }

  signature(type: FunctionType, home: Home, params: readonly Param[] = type.params): Json {
    return {
      returns: this.type(type.returns, home),
      params: params.map((param) => ({
        name: param.name || undefined,
        type: this.type(param.type, home),
        in: isIn(param),
        out: isOut(param),
        attributes: this.attributes(this.program.acf.attrs(param), home, params),
        ...this.document.origin(param.pos, home, ','),
      })),
      variadic: type.variadic || undefined,
      convention: type.convention,
    };
  }

  attributes(attrs: readonly Attribute[], home: Home, variables: Variables = []): Json[] {
    return attrs.map(({ name, args }) => {
      const word = (arg: Expr): boolean => arg === args[name === 'implicit_handle' ? 1 : 0] || name === 'allocate';
      const argument = (arg: Expr): Json =>
        arg.kind === 'name' && TAKES_WORDS.includes(name) && word(arg)
          ? { kind: 'name', name: arg.name }
          : this.expression(arg, home, variables);
      // A dispid is signed, however it is written.
      const id =
        name === 'id' && args.length === 1 ? attempted(() => this.program.constants.int32(args[0], home)) : undefined;
      return { name, args: id === undefined ? args.map(argument) : [{ kind: 'integer', value: String(id) }] };
    });
  }

  value(value: Value): Json {
    if (value.kind === 'string') return { kind: 'string', value: value.value, wide: value.wide };
    if (value.kind === 'int') return { kind: 'integer', value: String(value.value) };
    return { kind: 'float', value: Number.isFinite(value.value) ? value.value : String(value.value) };
  }

  /** Whatever part of it is constant becomes its value. */
  expression(expr: Expr, home: Home, variables: Variables = []): Json {
    const { constants, scope } = this.program;
    const part = (operand: Expr): Json => this.expression(operand, home, variables);
    switch (expr.kind) {
      case 'guid':
        return { kind: 'guid', value: expr.text };
      case 'raw':
        return { kind: 'string', value: expr.text, wide: false };
      case 'type':
        return { kind: 'type', type: this.type(expr.type, home) };
      case 'empty':
        return { kind: 'empty' };
    }
    const value = namesAny(expr, variables) ? undefined : constants.tryEvaluate(expr, home);
    if (value) return this.value(value);
    switch (expr.kind) {
      case 'name':
        return { kind: 'name', name: expr.name };
      case 'paren':
        return part(expr.operand);
      case 'unary':
        return { kind: 'unary', operator: expr.operator, operand: part(expr.operand) };
      case 'binary': {
        const recast = scope.disambiguate(expr, home);
        if (recast !== expr) return part(recast);
        return { kind: 'binary', operator: expr.operator, left: part(expr.left), right: part(expr.right) };
      }
      case 'conditional':
        return {
          kind: 'conditional',
          condition: part(expr.condition),
          whenTrue: part(expr.whenTrue),
          whenFalse: part(expr.whenFalse),
        };
      case 'cast':
        return { kind: 'cast', type: this.type(expr.type, home), operand: part(expr.operand) };
      case 'member':
        return { kind: 'member', operator: expr.operator, operand: part(expr.operand), name: expr.name };
      case 'index':
        return { kind: 'index', operand: part(expr.operand), index: part(expr.index) };
      case 'list':
        return { kind: 'list', items: expr.items.map(part) };
      default:
        return { kind: 'unknown', text: new CPrinter(this.program).expression(expr) };
    }
  }

  private form(type: Type, home: Home): Json {
    const { scope, layout, options } = this.program;
    switch (type.kind) {
      case 'base':
        return {
          kind: 'base',
          name: type.name,
          signed: isIntegral(type.name) ? !isUnsigned(type, options) : undefined,
        };
      case 'named':
      case 'tag': {
        const found = type.kind === 'tag' ? scope.findDefinition(type) : scope.findType(type);
        if (found) return { kind: 'named', id: this.document.idOf(found) };
        return { kind: 'incomplete', name: type.kind === 'tag' ? `${type.keyword} ${type.name}` : type.name };
      }
      case 'pointer':
        return { kind: 'pointer', target: this.type(type.target, home) };
      case 'array':
        return {
          kind: 'array',
          element: this.type(type.element, home),
          length: attempted(() => layout.arrayLength(type)),
        };
      case 'function':
        return { kind: 'function', ...this.signature(type, home) };
      default:
        return { kind: type.kind, element: this.type(type.element, home) };
    }
  }
}
