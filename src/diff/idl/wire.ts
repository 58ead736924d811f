/**
 * Types as NDR sends them. It walks a declarator as `ndr/` does, but keeps what that graph drops (enumerators, and the
 * places of fields), and takes what stubs refuse.
 */
import { attempted, fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { limits } from '../../limits';
import { findAttr, hasAttr, typeArg } from '../../model/attributes';
import { baseSize, isIntegral, isUnsigned } from '../../model/base-types';
import type { PointerKind } from '../../ndr/graph';
import { namedType } from '../../ndr/translations';
import { pointerDefaultAt, pointerKindOf, statedPointerKind } from '../../ndr/use';
import type {
  ArrayType,
  Attributed,
  BaseType,
  EnumDefinition,
  Expr,
  Field,
  Method,
  NamedType,
  Param,
  PointerType,
  StructDefinition,
  Type,
  Typedef,
  UnionDefinition,
} from '../../syntax/tree';
import {
  cached,
  type Enumeration,
  type Field as FieldShape,
  integerForm,
  interfaceShape,
  type Named,
  once,
  pointerTo,
  type Range,
  type RecordType,
  type Shape,
  type Signature,
  type Typed,
} from '../surface';
import { armsField, enumerationOf, guarded, type IdlContext, labelsOf, parameterOf, recordHead } from './context';
import { Frame } from './formulas';
import { expressionText, spell } from './spelling';

const CALL_ATTRIBUTES = ['idempotent', 'maybe', 'broadcast', 'message'];

/** The attributes in force on the way down one declarator. */
interface Use extends Attributed {
  readonly at: Named;
  readonly frame: Frame;
  /** What a pointer is where neither it nor its own interface says. */
  readonly pointers: PointerKind;
  /** At the parameter itself, where a pointer is `ref` unless it says otherwise. */
  readonly topLevel: boolean;
  /** Which argument of `size_is(a, b)` applies. */
  readonly level: number;
  readonly depth: number;
}

export class WireShapes {
  private readonly records = new Map<StructDefinition | UnionDefinition, Map<string, RecordType>>();
  private readonly enums = new Map<EnumDefinition, Enumeration>();

  constructor(private readonly context: IdlContext) {}

  signature(method: Method): Signature {
    const { program } = this.context;
    const { home, pos, type } = method;
    const sent = type.params.filter((param) => !attempted(() => this.isBinding(param)));
    const frame = new Frame(program, sent, home);
    const pointers = pointerDefaultAt(home) ?? (program.options.osf ? 'full' : 'unique');
    const params = sent.map((param) => {
      const { shape } = this.typed(param, param.type, { attrs: program.acf.attrs(param) }, frame, pointers, true);
      const parameter = parameterOf(program, param, shape, home);
      const direction = parameter.direction + (hasAttr(param, 'partial_ignore') ? ', partial_ignore' : '');
      return { ...parameter, direction };
    });
    const manner = CALL_ATTRIBUTES.filter((name) => program.acf.attr(method, name));
    return {
      params,
      // A result has no caller's storage to refer to.
      result: this.typed(
        { name: '', pos },
        type.returns,
        method,
        frame,
        pointers === 'ref' ? 'unique' : pointers,
        false,
      ),
      manner: manner.length > 0 ? `[${manner.join(', ')}]` : 'a plain call',
      bound: sent.length < type.params.length,
    };
  }

  serialized(typedef: Typedef): Typed {
    const { home } = typedef;
    const frame = new Frame(this.context.program, [], home);
    return this.typed(typedef, namedType(typedef), { attrs: [] }, frame, pointerDefaultAt(home) ?? 'unique', false);
  }

  private isBinding({ type }: Param): boolean {
    const { scope } = this.context.program;
    const outer = scope.strip(type);
    const inner = outer.kind === 'pointer' ? scope.strip(outer.target) : outer;
    return inner.kind === 'base' && inner.name === 'handle_t';
  }

  private typed(
    at: Named,
    type: Type,
    { attrs }: Attributed,
    frame: Frame,
    pointers: PointerKind,
    topLevel: boolean,
  ): Typed {
    const shape = guarded(this.context, () =>
      this.shape(type, { at, attrs, frame, pointers, topLevel, level: 0, depth: 0 }),
    );
    return { name: at.name, pos: at.pos, text: spell(type), shape };
  }

  private shape(type: Type, outer: Use): Shape {
    const { program } = this.context;
    if (outer.depth > limits.chain) fail(frontEndMessages.recursiveDefinition, outer.at.pos, { name: outer.at.name });
    const use = { ...outer, depth: outer.depth + 1 };
    switch (type.kind) {
      case 'base':
        return this.base(type, use);
      case 'named':
        return this.named(type, use);
      case 'pointer':
        return this.pointer(type, use);
      case 'array':
        return this.array(type, use);
      case 'safearray':
        return pointerTo(this.shape(type.element, bare(use)), 'SAFEARRAY of');
      case 'pipe':
        return pointerTo(this.shape(type.element, bare(use)), 'pipe of');
      case 'function':
        return { form: 'function' };
      case 'tag': {
        const definition = program.scope.findDefinition(type);
        if (!definition) return { form: `incomplete ${type.keyword} ${type.name}` };
        if (definition.kind !== 'enum') return this.recordShape(definition, use);
        const wireBits = hasAttr(definition, 'v1_enum') || hasAttr(use, 'v1_enum') ? 32 : 16;
        const enumeration = cached(this.enums, definition, () => enumerationOf(program, definition));
        return { form: `${wireBits}-bit enum`, wireBits, enumeration, range: this.rangeOf(use) };
      }
    }
  }

  private base(type: BaseType, use: Use): Shape {
    const { options } = this.context.program;
    if (!isIntegral(type.name)) return { form: type.name };
    const bytes = type.name === '__int3264' ? 4 : baseSize(type.name, options);
    return { form: integerForm(bytes, isUnsigned(type, options)), wireBits: bytes * 8, range: this.rangeOf(use) };
  }

  private named(type: NamedType, use: Use): Shape {
    const { scope, acf } = this.context.program;
    const declaration = scope.declarationOf(type);
    if (declaration.kind !== 'typedef') return interfaceShape(() => this.context.interfaceOf(declaration));
    const wire = typeArg(findAttr(declaration, 'wire_marshal') ?? findAttr(declaration, 'transmit_as'));
    if (wire) return this.shape(wire, bare(use));
    if (hasAttr(declaration, 'context_handle')) return { form: 'context handle' };
    return this.shape(declaration.type, { ...use, attrs: [...use.attrs, ...acf.attrs(declaration)] });
  }

  private pointer(type: PointerType, use: Use): Shape {
    const { program } = this.context;
    if (hasAttr(use, 'ignore') && !use.topLevel) return { form: 'ignored pointer' };
    let isHandled = false;
    const target = program.scope.strip(type.target, (typedef) => {
      isHandled ||= hasAttr(typedef, 'wire_marshal') || hasAttr(typedef, 'transmit_as');
    });
    if (target.kind !== 'pointer' && !isHandled) {
      if (hasAttr(use, 'context_handle')) return { form: 'context handle' };
      const system = findAttr(use, 'system_handle');
      if (system)
        return {
          form: `system handle (${system.args.map((arg) => expressionText(program, arg, use.frame.home)).join(', ')})`,
        };
      const iid = findAttr(use, 'iid_is')?.args[0];
      if (iid) return { form: 'interface chosen by [iid_is]', formulas: { iid_is: use.frame.formula(iid) } };
      if (target.kind === 'named') return this.shape(target, use);
    }
    const isArray = ['size_is', 'max_is', 'length_is', 'first_is', 'last_is'].some((name) => boundOf(use, name));
    const inner = behind(use);
    const pointee =
      isArray || this.isString(type.target, use)
        ? this.sequence(type.target, undefined, inner)
        : this.shape(type.target, nextLevel(inner));
    return this.reference(pointee, use, pointerDefaultAt(type.home) ?? use.pointers);
  }

  /** An array parameter takes a pointer's attributes. Elsewhere they are its elements'. */
  private array(type: ArrayType, use: Use): Shape {
    const { program } = this.context;
    const length =
      type.size &&
      String(attempted(() => program.layout.arrayLength(type)) ?? expressionText(program, type.size, use.frame.home));
    if (!use.topLevel) return this.sequence(type.element, length, use);
    return this.reference(this.sequence(type.element, length, behind(use)), use, 'ref');
  }

  /** Nothing is sent for a parameter's own `[ref]` pointer. */
  private reference(pointee: Shape, use: Use, fallback: PointerKind): Shape {
    const stated = statedPointerKind(use);
    const kind = stated ?? (use.topLevel ? 'ref' : fallback);
    return kind === 'ref' && use.topLevel ? pointee : pointerTo(pointee, `${kind} pointer to`);
  }

  /** `[string]` belongs to the innermost pointer or dimension. */
  private isString(element: Type, use: Use): boolean {
    if (!hasAttr(use, 'string')) return false;
    const { kind } = this.context.program.scope.strip(element);
    return kind !== 'pointer' && kind !== 'array' && kind !== 'safearray';
  }

  private sequence(type: Type, length: string | undefined, use: Use): Shape {
    const { frame } = use;
    const [size, max, count, first, last] = ['size_is', 'max_is', 'length_is', 'first_is', 'last_is'].map((name) =>
      boundOf(use, name),
    );
    const start = first && frame.formula(first);
    const isFromZero = start === undefined || start.byName === '0';
    const formulas = {
      size_is: size ? frame.formula(size) : max && frame.formula(max, 1n),
      length_is: count ? frame.formula(count) : last && isFromZero ? frame.formula(last, 1n) : undefined,
      first_is: isFromZero ? undefined : start,
      last_is: last && !isFromZero ? frame.formula(last) : undefined,
    };
    const range = length === undefined ? this.rangeOf(use) : undefined;
    const extent = length === undefined ? '' : ` ${length}`;
    if (this.isString(type, use)) {
      const unit = this.shape(type, bare(use));
      const element = unit.wireBits ? { form: `${unit.wireBits}-bit characters` } : unit;
      return { form: `string of${extent}`, element, formulas, range };
    }
    const inner = nextLevel(range ? { ...use, attrs: use.attrs.filter(({ name }) => name !== 'range') } : use);
    const kinds = `${length === undefined ? 'conformant ' : ''}${(count ?? first ?? last) ? 'varying ' : ''}`;
    return { form: `${kinds}array of${extent}`, element: this.shape(type, inner), formulas, range };
  }

  private rangeOf(use: Use): Range | undefined {
    const args = findAttr(use, 'range')?.args;
    if (args?.length !== 2) return undefined;
    const [low, high] = args.map((arg) => this.context.program.constants.integer(arg, use.frame.home));
    return { low, high };
  }

  private recordShape(definition: StructDefinition | UnionDefinition, use: Use): Shape {
    const { options } = this.context.program;
    const pointers = pointerDefaultAt(definition.home) ?? use.pointers;
    const isOpen = definition.kind === 'union' && !definition.encapsulated;
    const marked = [definition, use, definition.home.container, use.frame.home.container];
    const alignedAsOne = isOpen && (options.msUnion || marked.some((it) => it && hasAttr(it, 'ms_union')));
    const variants = cached(this.records, definition, () => new Map<string, RecordType>());
    const record = cached(variants, `${pointers} ${alignedAsOne}`, () =>
      this.record(definition, pointers, alignedAsOne),
    );
    if (!isOpen) return { form: 'struct', record };
    const selector = findAttr(use, 'switch_is')?.args[0];
    const stated = typeArg(findAttr(use, 'switch_type') ?? findAttr(definition, 'switch_type'));
    const discriminant = stated ?? (selector && use.frame.typeOf(selector));
    const tag = discriminant && this.shape(discriminant, bare(use));
    const formulas = { switch_is: selector && use.frame.formula(selector) };
    return { form: `union with a ${tag?.wireBits ?? 32}-bit discriminant`, record, formulas };
  }

  private record(
    definition: StructDefinition | UnionDefinition,
    pointers: PointerKind,
    alignedAsOne: boolean,
  ): RecordType {
    const { program } = this.context;
    const { home } = definition;
    const isUnion = definition.kind === 'union';
    const frame = new Frame(program, isUnion ? [] : definition.fields, home);
    const field = (it: Field): FieldShape => ({
      ...this.typed(it, it.type, it, frame, pointers, false),
      offset: undefined,
      bits: it.bits && expressionText(program, it.bits, home),
      labels: labelsOf(program, it, home),
    });
    const record: RecordType = {
      ...recordHead(definition),
      guid: undefined,
      isUnion,
      layout: () => (alignedAsOne ? 'the arm alignment of [ms_union]' : "DCE's arm alignment"),
      fields: once(() => definition.fields.map(field)),
    };
    const encapsulated = isUnion ? definition.encapsulated : undefined;
    if (!encapsulated) return record;
    const fields = (): FieldShape[] => [
      field(encapsulated.discriminant),
      armsField(encapsulated.unionName, record, undefined),
    ];
    return { ...record, isUnion: false, fields: once(fields) };
  }
}

/** For a type that the attributes so far do not describe. */
function bare(use: Use): Use {
  return { ...use, attrs: [], topLevel: false, level: 0 };
}

function behind(use: Use): Use {
  return { ...use, attrs: use.attrs.filter(({ name }) => !pointerKindOf(name)), topLevel: false };
}

function nextLevel(use: Use): Use {
  return { ...use, topLevel: false, level: use.level + 1 };
}

function boundOf(use: Use, name: string): Expr | undefined {
  const arg = findAttr(use, name)?.args[use.level];
  return arg?.kind === 'empty' ? undefined : arg;
}
