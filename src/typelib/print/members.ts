/** Functions, fields and constants as IDL. */
import { FuncIds, impliedVarId } from '../../model/dispids';
import { FUNC_FLAGS, INVOKE_KINDS, PARAM_FLAGS, VAR_FLAGS } from '../flags';
import { impliedOptionalCount, isPut } from '../implied';
import {
  CallConv,
  type Func,
  InvokeKind,
  type Parameter,
  ParamFlag,
  type TypeInfo,
  TypeKind,
  VARARG,
  type Var,
  Vt,
} from '../library';
import { type AttributeList, INDENT, LINE_ROOM } from './attributes';
import { Identifiers } from './identifiers';
import { integer } from './literals';
import type { References } from './references';
import { hasArgumentList, hasValidAccessor, validParamFlags, validVarFlags } from './validity';

/** Far from the ids that anyone chooses. */
const SPARE_IDS = 0x7ff00000;

const CONVENTIONS: Readonly<Record<number, string | undefined>> = {
  [CallConv.Fastcall]: '__fastcall ',
  [CallConv.Cdecl]: '__cdecl ',
  [CallConv.Pascal]: '__pascal ',
  [CallConv.Stdcall]: '',
};

/** Prints the members of one type. Each method returns lines without their indentation. */
export class MemberPrinter {
  private readonly names = new Identifiers();
  private readonly namesById = new Map<number, string>();

  constructor(
    private readonly type: TypeInfo,
    private readonly references: References,
    private readonly list: () => AttributeList,
  ) {}

  /** `firstSlot` and `depth` are those that the compiler will find for an interface. */
  funcs(firstSlot: number, depth: number): string[] {
    const { type } = this;
    const ids = new FuncIds(depth);
    return type.funcs.flatMap((func, i) => {
      const attrs = this.list();
      // Each accessor repeats the id of its property.
      const isAccessor = func.invoke !== InvokeKind.Func;
      const needsId = type.kind === TypeKind.Dispatch || !ids.isAutomatic(func, isAccessor);
      ids.add(func, isAccessor);
      if (needsId) this.addId(func, attrs);
      if (type.kind === TypeKind.Interface) attrs.expect('slot', func.slot, firstSlot + i);
      return this.func(func, attrs);
    });
  }

  /** `offsets` are those that the compiler will find. */
  fields(offsets: readonly number[] | undefined): string[] {
    return this.type.vars.map((field, i) => {
      const attrs = this.list();
      if (this.type.kind === TypeKind.Dispatch) this.addId(field, attrs);
      else attrs.expect('id', field.id, impliedVarId(i));
      if (offsets) attrs.expect('offset', field.offset, offsets[i]);
      const name = this.describeVar(field, attrs, this.names);
      return `${attrs.inline()}${this.references.declareData(field.type, name)};`;
    });
  }

  enumerators(): string[] {
    return this.type.vars.map((member, i) => {
      const attrs = this.list().expect('id', member.id, impliedVarId(i));
      const name = this.describeVar(member, attrs, this.references.globals);
      const value = integer(Number(member.value?.value) | 0);
      if (member.value && member.value.vt !== Vt.I4)
        attrs.override('value', `${member.value.vt} ${member.value.value}`);
      return `${attrs.inline()}${name} = ${value}${i < this.type.vars.length - 1 ? ',' : ''}`;
    });
  }

  constants(): string[] {
    const { type, references } = this;
    return type.vars.map((constant, i) => {
      const attrs = this.list().expect('id', constant.id, impliedVarId(type.funcs.length + i));
      const name = this.describeVar(constant, attrs, references.globals);
      const variant = constant.value ?? { vt: Vt.I4, value: 0 };
      const value = attrs.value(variant, references.underlyingVt(constant.type), 'constant');
      return `${attrs.inline()}const ${references.declareData(constant.type, name)} = ${value};`;
    });
  }

  /** IDL lets only the accessors of one property share an id. */
  private addId({ id, name }: Func | Var, attrs: AttributeList): void {
    let written = id;
    if ((this.namesById.get(id) ?? name) !== name) written = SPARE_IDS + this.namesById.size;
    this.namesById.set(written, name);
    attrs.add(`id(${integer(written)})`).expect('id', id, written);
  }

  /** Returns the variable's identifier. */
  private describeVar(variable: Var, attrs: AttributeList, scope: Identifiers): string {
    const name = scope.claim(variable.name);
    attrs.expect(
      'flags',
      variable.flags,
      attrs.flags(variable.flags && variable.flags & validVarFlags(this.type.kind), VAR_FLAGS),
    );
    attrs.described(variable).lowerBounds(variable.type).expect('name', variable.name, name);
    return name;
  }

  private func(func: Func, attrs: AttributeList): string[] {
    const { entry, invoke, optionalCount } = func;
    if (typeof entry === 'number') attrs.add(`entry(${entry})`);
    else attrs.string('entry', entry);
    this.references.isVerbatim ||= entry !== undefined && this.type.dllName === undefined;
    const accessor = attrs.flags(hasValidAccessor(func) ? invoke : 0, INVOKE_KINDS);
    attrs.expect('invoke', invoke, accessor || InvokeKind.Func);
    const scope = this.type.kind === TypeKind.Module ? this.references.globals : this.names;
    const name = scope.claim(func.name, accessor ? `${accessor} ` : '');
    attrs.expect('flags', func.flags, attrs.flags(func.flags, FUNC_FLAGS));
    if (optionalCount === VARARG && hasArgumentList(func)) attrs.add('vararg');
    else attrs.expect('optional', optionalCount, impliedOptionalCount(func.params, invoke));
    const convention = CONVENTIONS[func.convention];
    if (convention === undefined) attrs.override('cc', func.convention);
    attrs.described(func).expect('name', func.name, name);

    const paramNames = new Identifiers();
    const last = func.params.length - 1;
    const params = func.params.map((param, i) =>
      this.parameter(param, validParamFlags(func, i), paramNames, isPut(invoke) && i === last),
    );
    const head = this.references.declareData(
      func.returns,
      `${convention ?? ''}${name}(`,
      accessor === InvokeKind.PropertyGet,
    );
    const line = `${head}${params.join(', ')});`;
    if (attrs.inline().length + line.length <= LINE_ROOM) return [attrs.inline() + line];
    const lines = attrs.lines();
    if (line.length <= LINE_ROOM || params.length === 0) return [...lines, line];
    return [...lines, head, ...params.map((param, i) => INDENT + param + (i === last ? ');' : ','))];
  }

  /** `valid` are the flags that IDL allows it. */
  private parameter(param: Parameter, valid: number, names: Identifiers, isPutValue: boolean): string {
    const { references } = this;
    const { flags, defaultValue } = param;
    const attrs = this.list();
    // `defaultvalue` implies `optional`.
    let given = attrs.flags(defaultValue ? valid & ~ParamFlag.Optional : valid, PARAM_FLAGS);
    if (defaultValue) {
      attrs.add(`defaultvalue(${attrs.value(defaultValue, references.underlyingVt(param.type), 'default')})`);
      given |= ParamFlag.Optional | ParamFlag.HasDefault;
    }
    attrs.custom(param.custom).lowerBounds(param.type).expect('flags', flags, given);
    const name = names.claim(param.name || (isPutValue ? 'rhs' : 'unnamed'));
    attrs.expect('name', param.name, isPutValue ? '' : name);
    return attrs.inline() + references.declareData(param.type, name, false);
  }
}
