/** Types as NDR sends them. Unlike the stubs' graph it keeps enumerators and the places of fields, and refuses nothing. */
import { attempted } from '../../diagnostics/diagnostic';
import { hasAttr } from '../../model/attributes';
import { baseSize, isIntegral, isUnsigned } from '../../model/base-types';
import type { Form, RecordForm, SequenceForm } from '../../model/forms';
import { isBase, type RecordDefinition, referentOf } from '../../model/types';
import { type EnumDefinition, type Field, type Method, namedType, type Type, type Typedef } from '../../syntax/tree';
import {
  cached,
  type Enumeration,
  type Field as FieldShape,
  integerForm,
  interfaceShape,
  type Named,
  once,
  pointerTo,
  type RecordType,
  type Shape,
  type Signature,
  type Typed,
} from '../surface';
import { armsField, enumerationOf, guarded, type IdlContext, labelsOf, parameterOf, recordHead } from './context';
import { Frame } from './formulas';
import { expressionText, spell } from './spelling';

const CALL_ATTRIBUTES = ['idempotent', 'maybe', 'broadcast', 'message'];

export class WireShapes {
  private readonly records = new Map<RecordDefinition, Map<string, RecordType>>();
  private readonly enums = new Map<EnumDefinition, Enumeration>();

  constructor(private readonly context: IdlContext) {}

  signature(method: Method): Signature {
    const { program } = this.context;
    const { home, pos, type } = method;
    const sent = type.params.filter(
      (param) => !attempted(() => isBase(referentOf(program.types.of(param.type)), 'handle_t')),
    );
    const frame = new Frame(program, sent, home);
    const params = sent.map((param) => {
      const { shape } = this.typed(param, param.type, frame, () => program.uses.param(method, param));
      const parameter = parameterOf(program, param, shape, home);
      const direction = parameter.direction + (hasAttr(param, 'partial_ignore') ? ', partial_ignore' : '');
      return { ...parameter, direction };
    });
    const manner = CALL_ATTRIBUTES.filter((name) => program.acf.attr(method, name));
    return {
      params,
      result: this.typed({ name: '', pos }, type.returns, frame, () => program.uses.result(method)),
      manner: manner.length > 0 ? `[${manner.join(', ')}]` : 'a plain call',
      bound: sent.length < type.params.length,
    };
  }

  serialized(typedef: Typedef): Typed {
    const { program } = this.context;
    return this.typed(typedef, namedType(typedef), new Frame(program, [], typedef.home), () =>
      program.uses.typedef(typedef),
    );
  }

  private typed({ name, pos }: Named, type: Type, frame: Frame, formOf: () => Form): Typed {
    return { name, pos, text: spell(type), shape: guarded(this.context, () => this.shape(formOf(), frame)) };
  }

  private shape(form: Form, frame: Frame): Shape {
    const { program } = this.context;
    switch (form.kind) {
      case 'base': {
        const { type, range } = form;
        if (!isIntegral(type.name)) return { form: type.name };
        const bytes = type.name === '__int3264' ? 4 : baseSize(type.name, program.options);
        return { form: integerForm(bytes, isUnsigned(type, program.options)), wireBits: bytes * 8, range };
      }
      case 'enum': {
        const { definition, range } = form;
        const wireBits = form.isWide ? 32 : 16;
        const enumeration = cached(this.enums, definition, () => enumerationOf(program, definition));
        return { form: `${wireBits}-bit enum`, wireBits, enumeration, range };
      }
      case 'pointer': {
        const pointee = this.shape(form.target, frame);
        // Nothing is sent for a parameter's own `[ref]` pointer.
        return form.isTop && form.pointer === 'ref' ? pointee : pointerTo(pointee, `${form.pointer} pointer to`);
      }
      case 'sequence':
        return this.sequence(form, frame);
      case 'record':
        return this.recordShape(form, frame);
      case 'converted':
        return this.shape(form.conversion.wire, frame);
      case 'interface':
      case 'object': {
        const { block } = form;
        const iid = form.kind === 'interface' ? form.iidIs : undefined;
        if (block && !iid) return interfaceShape(() => this.context.interfaceOf(block));
        return { form: 'interface chosen by [iid_is]', formulas: { iid_is: iid && frame.formula(iid) } };
      }
      case 'systemHandle':
        return {
          form: `system handle (${form.attr.args.map((arg) => expressionText(program, arg, frame.home)).join(', ')})`,
        };
      case 'safearray':
        return pointerTo(this.shape(form.element(), frame), 'SAFEARRAY of');
      case 'pipe':
        return pointerTo(this.shape(form.element, frame), 'pipe of');
      case 'incomplete':
        return { form: `incomplete ${form.type.keyword} ${form.type.name}` };
      case 'contextHandle':
        return { form: 'context handle' };
      case 'ignored':
        return { form: 'ignored pointer' };
      case 'function':
        return { form: 'function' };
    }
  }

  private sequence({ array, bounds, range, isString, element: form }: SequenceForm, frame: Frame): Shape {
    const { program } = this.context;
    const { size, max, length: count, first, last } = bounds;
    const start = first && frame.formula(first);
    const isFromZero = start === undefined || start.byName === '0';
    const formulas = {
      size_is: size ? frame.formula(size) : max && frame.formula(max, 1n),
      length_is: count ? frame.formula(count) : last && isFromZero ? frame.formula(last, 1n) : undefined,
      first_is: isFromZero ? undefined : start,
      last_is: last && !isFromZero ? frame.formula(last) : undefined,
    };
    const extent = array?.size
      ? ` ${attempted(() => program.layout.arrayLength(array)) ?? expressionText(program, array.size, frame.home)}`
      : '';
    const element = this.shape(form, frame);
    if (isString) {
      const unit = element.wireBits ? { form: `${element.wireBits}-bit characters` } : element;
      return { form: `string of${extent}`, element: unit, formulas, range };
    }
    const kinds = `${extent ? '' : 'conformant '}${(count ?? first ?? last) ? 'varying ' : ''}`;
    return { form: `${kinds}array of${extent}`, element, formulas, range };
  }

  private recordShape(form: RecordForm, frame: Frame): Shape {
    const { definition, switchIs, site } = form;
    const variants = cached(this.records, definition, () => new Map<string, RecordType>());
    const record = cached(variants, `${form.pointerDefault} ${form.alignedAsOne}`, () => this.record(form));
    if (definition.kind === 'struct' || definition.encapsulated) return { form: 'struct', record };
    const selector = switchIs && frame.typeOf(switchIs);
    const discriminant = form.switchType ?? (selector && this.context.program.uses.bare(selector, site));
    const tag = discriminant && this.shape(discriminant, frame);
    const formulas = { switch_is: switchIs && frame.formula(switchIs) };
    return { form: `union with a ${tag?.wireBits ?? 32}-bit discriminant`, record, formulas };
  }

  private record(form: RecordForm): RecordType {
    const { program } = this.context;
    const { definition, alignedAsOne } = form;
    const { home } = definition;
    const isUnion = definition.kind === 'union';
    const frame = new Frame(program, isUnion ? [] : definition.fields, home);
    const field = (it: Field): FieldShape => ({
      ...this.typed(it, it.type, frame, () => program.uses.field(form, it)),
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
