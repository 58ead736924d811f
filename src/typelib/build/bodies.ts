/** What is inside each kind of type. */
import { fail } from '../../diagnostics/diagnostic';
import { typelibMessages } from '../../diagnostics/messages/typelib';
import { hasAttr } from '../../model/attributes';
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
  Type,
  Typedef,
  UnionDefinition,
} from '../../syntax/tree';
import { flagsOf, IMPL_FLAGS } from '../flags';
import { DISPINTERFACE_PACK, FuncIds, impliedImplFlags } from '../implied';
import { FuncKind, NO_CUSTOM_DATA, type TypeInfo, VarKind } from '../library';
import { FormatLimit } from '../msft/format';
import { withLowerBounds } from '../overrides';
import { customData, overridesOf, stringAttr } from './annotations';
import type { BuildContext, InnerUnion } from './context';
import { Members } from './members';
import { armsTagOf } from './standard-names';
import { TypeDescs } from './type-descs';
import type { Source } from './type-table';

/** A vtable offset is a signed word. */
const MAX_VTABLE_BYTES = 0x7fff;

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
    this.members = new Members(context, this.descs);
  }

  fill(type: TypeInfo, source: Source): void {
    const { layout, options } = this.context.program;
    type.pack = options.pack;
    switch (source.kind) {
      case 'interface':
        this.fillInterface(type, source);
        break;
      case 'dispinterface':
        this.fillDispinterface(type, source);
        break;
      case 'coclass':
        this.fillCoclass(type, source);
        break;
      case 'module':
        this.fillModule(type, source);
        break;
      case 'typedef':
        this.fillAlias(type, source);
        break;
      case 'enum':
        type.pack = 4;
        for (const member of source.members) type.vars.push(this.members.enumerator(member, type.vars.length));
        break;
      case 'arms':
        type.pack = Math.min(source.of.pack || options.pack, this.alignmentOf(source.fields.map((arm) => arm.type)));
        this.addFields(type, source.fields, VarKind.PerInstance, source.of.home);
        break;
      default:
        type.pack = layout.record(source).align;
        if (source.kind === 'union' && source.encapsulated) this.fillEncapsulated(type, source, source.encapsulated);
        else this.addFields(type, source.fields, VarKind.PerInstance, source.home);
    }
    if (type.funcs.length + type.vars.length > FormatLimit.Word) {
      fail(typelibMessages.tooLarge, source.pos, { what: 'the number of members', limit: FormatLimit.Word });
    }
  }

  private alignmentOf(types: readonly Type[]): number {
    return types.reduce((most, type) => Math.max(most, this.context.program.layout.of(type).align), 1);
  }

  private fillAlias(type: TypeInfo, typedef: Typedef): void {
    const aliased = this.descs.describe(typedef.type, typedef.pos, hasAttr(typedef, 'string'));
    type.aliased = withLowerBounds(aliased, overridesOf(this.context, typedef));
    // midl.exe aligns a wire type as the type that it stands for.
    type.pack = this.alignmentOf([this.descs.presented.get(typedef) ?? typedef.type]);
  }

  private addFields(type: TypeInfo, fields: readonly Field[], kind: VarKind, home: Home, firstIndex = 0): void {
    for (const field of fields) {
      const isEmptyArm = field.name === '' && field.type.kind === 'base' && field.type.name === 'void';
      if (isEmptyArm) continue;
      this.context.program.diagnostics.attempt(() => {
        type.vars.push(this.members.field(field, kind, firstIndex + type.vars.length, home));
      });
    }
  }

  private fillEncapsulated(
    type: TypeInfo,
    union: UnionDefinition,
    { discriminant, unionName, unionTag }: Encapsulation,
  ): void {
    const { fields, pos, home } = union;
    this.addFields(type, [discriminant], VarKind.PerInstance, home);
    const arms: InnerUnion = { kind: 'arms', of: union, name: armsTagOf(union, unionTag), fields, pos };
    const desc = { kind: 'user', ref: this.context.refOf(arms, pos) } as const;
    type.vars.push(
      this.members.variable({ name: unionName, attrs: [], pos }, VarKind.PerInstance, desc, undefined, 1, home),
    );
  }

  private addFuncs(type: TypeInfo, methods: readonly Method[], kind: FuncKind, firstSlot: number): void {
    const ids = new FuncIds(type.depth);
    let next = 0;
    const addRest = (): void => {
      while (next < methods.length) {
        const slot = kind === FuncKind.Static ? 0 : firstSlot + next;
        type.funcs.push(this.members.func(methods[next++], kind, slot, ids));
      }
    };
    // After an error the rest go on, so that theirs show too.
    while (next < methods.length) this.context.program.diagnostics.attempt(addRest);
  }

  private shapeOf(iface: Interface): Shape {
    let shape = this.shapes.get(iface);
    if (!shape) {
      shape = { slots: 0, depth: -1 };
      for (const link of baseChain(this.context.program.scope, iface)) {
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

  /** Adds the base, and returns its shape. */
  private derive(type: TypeInfo, name: NamedType): Shape {
    const base = resolveInterface(this.context.program.scope, name);
    const shape = this.shapeOf(base);
    type.implemented.push({ ref: this.context.refOf(base, name.pos), flags: 0, custom: NO_CUSTOM_DATA });
    type.depth = shape.depth + 1;
    type.inherited = shape.slots;
    return shape;
  }

  private setSlots(type: TypeInfo, slots: number, pos: Pos): void {
    const limit = Math.ceil(MAX_VTABLE_BYTES / pointerSize(this.context.program.options.target));
    if (slots > limit) fail(typelibMessages.tooLarge, pos, { what: 'the number of methods', limit });
    type.slots = slots;
  }

  private fillInterface(type: TypeInfo, iface: Interface): void {
    this.setSlots(type, this.shapeOf(iface).slots, iface.pos);
    const inherited = iface.base ? this.derive(type, iface.base).slots : 0;
    // The library has the `[call_as]` method, in the slot of its `[local]` twin.
    let methods = vtableMethods(iface);
    if (methods.length < iface.methods.length) {
      const remotes = new Map(iface.methods.map((method) => [localOf(iface, method), method]));
      methods = methods.map((method) => remotes.get(method) ?? method);
    }
    this.addFuncs(type, methods, FuncKind.PureVirtual, inherited);
  }

  private fillDispinterface(type: TypeInfo, { wraps, properties, methods, home, pos }: Dispinterface): void {
    type.pack = DISPINTERFACE_PACK;
    this.setSlots(type, wraps ? this.derive(type, wraps).slots : methods.length, pos);
    this.addFields(type, properties, VarKind.Dispatch, home, methods.length);
    this.addFuncs(type, methods, FuncKind.Dispatch, 0);
  }

  private fillCoclass(type: TypeInfo, coclass: Coclass): void {
    const { context } = this;
    const { scope, diagnostics } = context.program;
    const members = coclass.members.flatMap((member) => {
      const stripped = scope.strip(member.type);
      const target = scope.declarationOf(stripped.kind === 'named' ? stripped : member.type);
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
    }
  }

  private fillModule(type: TypeInfo, module: Module): void {
    const { context } = this;
    type.dllName = stringAttr(context, module, 'dllname', module.home);
    for (const statement of module.body) {
      if (statement.kind !== 'variable') continue;
      const index = module.methods.length + type.vars.length;
      const constant = context.program.diagnostics.attempt(() => this.members.constant(statement, index));
      if (constant) type.vars.push(constant);
    }
    this.addFuncs(type, module.methods, FuncKind.Static, 0);
  }
}
