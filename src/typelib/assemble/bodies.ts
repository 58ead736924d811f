/**
 * What is inside each kind of type. midl.exe describes a type at the point where it is first named, so a library is one
 * long descent. These generators pause wherever they have added a type, and `TypeTable` keeps the stack.
 */

import { CompileError, fail } from '../../diagnostics/diagnostic';
import { typelibMessages } from '../../diagnostics/messages/typelib';
import { hasAttr } from '../../model/attributes';
import { FuncIds } from '../../model/dispids';
import { baseChain, localOf, resolveInterface, vtableMethods } from '../../model/interfaces';
import { pointerSize } from '../../options';
import type { Pos } from '../../source/positions';
import type {
  Coclass,
  Dispinterface,
  Encapsulation,
  Field,
  Home,
  Interface,
  Method,
  Module,
  NamedType,
  Param,
  Type,
  Typedef,
  UnionDefinition,
  Variable,
} from '../../syntax/tree';
import { flagsOf, IMPL_FLAGS } from '../flags';
import { DISPINTERFACE_PACK, impliedImplFlags } from '../implied';
import {
  FuncKind,
  NO_CUSTOM_DATA,
  SLOT_BY_INDEX,
  simpleType,
  type TypeDesc,
  type TypeInfo,
  VarKind,
  Vt,
} from '../library';
import { MAX_VTABLE_BYTES } from '../limits';
import { FormatLimit } from '../msft/format';
import { withLowerBounds } from '../overrides';
import { customData, overridesOf, stringAttr } from './annotations';
import type { BuildContext, InnerUnion } from './context';
import { Members } from './members';
import { armsTagOf } from './standard-names';
import { TypeDescs } from './type-descs';
import type { Source } from './type-table';
import { isCharacterPointer } from './values';

export type Filling = Generator<void, void, void>;

/** An interface's vtable, inherited slots included. */
interface Shape {
  readonly slots: number;
  readonly depth: number;
}

export class Bodies {
  private readonly descs: TypeDescs;
  private readonly members: Members;
  private readonly shapes = new Map<Interface, Shape>();

  constructor(private readonly context: BuildContext) {
    this.descs = new TypeDescs(context);
    this.members = new Members(context);
  }

  *fill(type: TypeInfo, source: Source): Filling {
    const { layout, options } = this.context.program;
    type.pack = options.pack;
    switch (source.kind) {
      case 'interface':
        yield* this.fillInterface(type, source);
        break;
      case 'dispinterface':
        yield* this.fillDispinterface(type, source);
        break;
      case 'coclass':
        yield* this.fillCoclass(type, source);
        break;
      case 'module':
        yield* this.fillModule(type, source);
        break;
      case 'typedef':
        type.aliased = withLowerBounds(this.describe(source.type, source), overridesOf(this.context, source));
        // midl.exe aligns a wire type as the type that it stands for.
        type.pack = this.alignmentOf([this.descs.presented.get(source) ?? source.type]);
        break;
      case 'enum': {
        const { vartype = Vt.Int } = overridesOf(this.context, source);
        type.pack = 4;
        for (const member of source.members) type.vars.push(this.members.enumerator(member, type.vars.length, vartype));
        break;
      }
      case 'arms':
        type.pack = Math.min(source.of.pack || options.pack, this.alignmentOf(source.fields.map((arm) => arm.type)));
        yield* this.addFields(type, source.fields, VarKind.PerInstance, source.of.home);
        break;
      default:
        type.pack = layout.record(source).align;
        if (source.kind === 'union' && source.encapsulated)
          yield* this.fillEncapsulated(type, source, source.encapsulated);
        else yield* this.addFields(type, source.fields, VarKind.PerInstance, source.home);
    }
    if (type.funcs.length + type.vars.length > FormatLimit.Word) {
      fail(typelibMessages.tooLarge, source.pos, { what: 'the number of members', limit: FormatLimit.Word });
    }
  }

  /** Records an error and goes on, so that those of the other members show too. */
  private recover(thrown: unknown): void {
    if (!(thrown instanceof CompileError)) throw thrown;
    this.context.program.diagnostics.add(thrown.diagnostic);
  }

  private describe(
    type: Type,
    owner: Method | Param | Field | Typedef | Variable,
    isString = hasAttr(owner, 'string'),
  ): TypeDesc {
    try {
      return this.descs.describe(type, owner.pos, isString);
    } catch (thrown) {
      this.recover(thrown);
      return simpleType(Vt.Void);
    }
  }

  private alignmentOf(types: readonly Type[]): number {
    return types.reduce((most, type) => Math.max(most, this.context.program.layout.of(type).align), 1);
  }

  private *addFields(type: TypeInfo, fields: readonly Field[], kind: VarKind, home: Home, firstIndex = 0): Filling {
    const { diagnostics } = this.context.program;
    for (const field of fields) {
      const isEmptyArm = field.name === '' && field.type.kind === 'base' && field.type.name === 'void';
      if (isEmptyArm) continue;
      if (field.bits) diagnostics.report(typelibMessages.notRepresentable, field.pos, { what: 'a bit-field' });
      const desc = this.describe(field.type, field);
      yield;
      const index = firstIndex + type.vars.length;
      diagnostics.attempt(() => type.vars.push(this.members.variable(field, kind, desc, undefined, index, home)));
    }
  }

  private *fillEncapsulated(
    type: TypeInfo,
    union: UnionDefinition,
    { discriminant, unionName, unionTag }: Encapsulation,
  ): Filling {
    const { fields, pos, home } = union;
    yield* this.addFields(type, [discriminant], VarKind.PerInstance, home);
    const arms: InnerUnion = { kind: 'arms', of: union, name: armsTagOf(union, unionTag), fields, pos };
    const desc = { kind: 'user', ref: this.context.refOf(arms, pos) } as const;
    yield;
    const field = { name: unionName, attrs: [], pos };
    type.vars.push(this.members.variable(field, VarKind.PerInstance, desc, undefined, 1, home));
  }

  private *addFuncs(type: TypeInfo, methods: readonly Method[], kind: FuncKind): Filling {
    const { context } = this;
    const ids = new FuncIds(type.depth);
    for (let i = 0; i < methods.length; i++) {
      const method = methods[i];
      const slot = kind === FuncKind.Static ? 0 : kind === FuncKind.Dispatch ? SLOT_BY_INDEX : type.inherited + i;
      const { returns, params } = method.type;
      const result = this.describe(returns, method);
      if (context.hasNewType()) yield;
      const paramTypes = new Array<TypeDesc>(params.length);
      for (let k = 0; k < params.length; k++) {
        paramTypes[k] = this.describe(params[k].type, params[k]);
        if (context.hasNewType()) yield;
      }
      try {
        type.funcs.push(this.members.func(method, result, paramTypes, kind, slot, ids));
      } catch (thrown) {
        this.recover(thrown);
      }
    }
  }

  private shapeOf(iface: Interface): Shape {
    let shape = this.shapes.get(iface);
    if (!shape) {
      shape = { slots: 0, depth: -1 };
      for (const link of baseChain(this.context.program, iface)) {
        const { slots, depth } = overridesOf(this.context, link);
        shape = this.shapes.get(link) ?? {
          slots: slots ?? shape.slots + vtableMethods(link).length,
          depth: depth ?? shape.depth + 1,
        };
        this.shapes.set(link, shape);
      }
    }
    return shape;
  }

  private *derive(type: TypeInfo, name: NamedType): Filling {
    const base = resolveInterface(this.context.program, name);
    const shape = this.shapeOf(base);
    type.implemented.push({ ref: this.context.refOf(base, name.pos), flags: 0, custom: NO_CUSTOM_DATA });
    type.depth = shape.depth + 1;
    type.inherited = shape.slots;
    yield;
  }

  private setSlots(type: TypeInfo, slots: number, pos: Pos): void {
    const limit = MAX_VTABLE_BYTES / pointerSize(this.context.program.options.target);
    if (slots > limit) fail(typelibMessages.tooLarge, pos, { what: 'the number of methods', limit });
    type.slots = slots;
  }

  private *fillInterface(type: TypeInfo, iface: Interface): Filling {
    this.setSlots(type, this.shapeOf(iface).slots, iface.pos);
    if (iface.base) yield* this.derive(type, iface.base);
    // The library has the `[call_as]` method, in the slot of its `[local]` twin.
    let methods = vtableMethods(iface);
    if (methods.length < iface.methods.length) {
      const remotes = new Map(iface.methods.map((method) => [localOf(iface, method), method]));
      methods = methods.map((method) => remotes.get(method) ?? method);
    }
    yield* this.addFuncs(type, methods, FuncKind.PureVirtual);
  }

  private *fillDispinterface(type: TypeInfo, owner: Dispinterface): Filling {
    const { wraps, properties, methods, home, pos } = owner;
    const { dialect, target } = this.context.program.options;
    type.pack = dialect === 'widl' ? pointerSize(target) : DISPINTERFACE_PACK;
    if (wraps) yield* this.derive(type, wraps);
    this.setSlots(type, type.inherited + methods.length, pos);
    yield* this.addFields(type, properties, VarKind.Dispatch, home, methods.length);
    yield* this.addFuncs(type, methods, FuncKind.Dispatch);
  }

  private *fillCoclass(type: TypeInfo, coclass: Coclass): Filling {
    const { context } = this;
    const { scope, types, diagnostics } = context.program;
    const members = coclass.members.flatMap((member) => {
      const target = types.of(member.type).block ?? scope.declarationOf(member.type);
      if (target.kind !== 'forward' || context.imported(target) !== undefined) return { member, target };
      diagnostics.report(typelibMessages.forwardLeftOut, member.pos, { name: target.name });
      return [];
    });
    const flags = impliedImplFlags(members.map(({ member }) => flagsOf(member.attrs, IMPL_FLAGS)));
    for (const [i, { member, target }] of members.entries()) {
      type.implemented.push({
        ref: context.refOf(target, member.pos),
        flags: overridesOf(context, member).flags ?? flags[i],
        custom: customData(context, member, coclass.home),
      });
      yield;
    }
  }

  private *fillModule(type: TypeInfo, module: Module): Filling {
    const { program } = this.context;
    type.dllName = stringAttr(this.context, module, 'dllname', module.home);
    for (const constant of module.body) {
      if (constant.kind !== 'variable' || !constant.value) continue;
      const { value } = constant;
      const desc = this.describe(constant.type, constant, isCharacterPointer(program, constant.type));
      yield;
      const index = module.methods.length + type.vars.length;
      program.diagnostics.attempt(() => type.vars.push(this.members.constant(constant, desc, value, index)));
    }
    yield* this.addFuncs(type, module.methods, FuncKind.Static);
  }
}
