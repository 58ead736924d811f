/** Types as C and Automation see them: what a caller in the same process must agree on. */
import { attempted } from '../../diagnostics/diagnostic';
import { baseSize, isIntegral, isUnsigned } from '../../model/base-types';
import { typedefsOf, type View } from '../../model/types';
import { pointerSize } from '../../options';
import type {
  BaseType,
  EnumDefinition,
  Field,
  FunctionType,
  Home,
  StructDefinition,
  Type,
  UnionDefinition,
} from '../../syntax/tree';
import { AUTOMATION_TYPES } from '../../typelib/implied';
import { Vt } from '../../typelib/library';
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
import { expressionText, spell } from './spelling';

export class MemoryShapes {
  private readonly records = new Map<StructDefinition | UnionDefinition, RecordType>();
  private readonly enums = new Map<EnumDefinition, Enumeration>();
  private readonly signatures = new Map<FunctionType, Signature>();

  constructor(private readonly context: IdlContext) {}

  typed({ name, pos }: Named, type: Type, home: Home): Typed {
    return {
      name,
      pos,
      text: spell(type),
      shape: guarded(this.context, () => this.shape(this.context.program.types.of(type), { name, pos }, home)),
    };
  }

  /** `convention` is the one that applies where none is written. */
  signature(type: FunctionType, at: Named, home: Home, convention = 'stdcall'): Signature {
    const { program } = this.context;
    return cached(this.signatures, type, () => ({
      params: type.params.map((param) =>
        parameterOf(
          program,
          param,
          guarded(this.context, () => this.passed(param.type, param, home)),
          home,
        ),
      ),
      result: this.typed({ name: '', pos: at.pos }, type.returns, home),
      manner: `${type.convention ?? convention}${type.variadic ? ' with variable arguments' : ''}`,
      bound: false,
    }));
  }

  /** An array parameter is a pointer, but both sides still count on its length. */
  private passed(type: Type, at: Named, home: Home): Shape {
    const view = this.context.program.types.of(type);
    if (view.type.kind !== 'array') return this.shape(view, at, home);
    return pointerTo(this.shape(view.type.size ? view : (view.inner as View), at, home));
  }

  /** A typedef such as `BSTR` means more than the type that it stands for. */
  private shape(view: View, at: Named, home: Home): Shape {
    const shape = this.plain(view, at, home);
    for (const { name } of typedefsOf(view)) {
      const vt = AUTOMATION_TYPES.get(name);
      if (vt !== undefined && vt !== Vt.LpStr && vt !== Vt.LpWStr)
        return { ...shape, meaning: vt === Vt.Currency ? 'CURRENCY' : name };
    }
    return shape;
  }

  private plain(view: View, at: Named, home: Home): Shape {
    const { program } = this.context;
    const { type } = view;
    const inner = (): Shape => this.shape(view.inner as View, at, home);
    switch (type.kind) {
      case 'base':
        return { form: this.baseForm(type) };
      case 'named':
        return interfaceShape(() => this.context.interfaceOf(view.block as NonNullable<View['block']>));
      case 'pointer': {
        const { size } = program.layout.of(type);
        return pointerTo(
          inner(),
          size === pointerSize(program.options.target) ? undefined : `${size * 8}-bit pointer to`,
        );
      }
      case 'array': {
        // The header declares a conformant array with one element.
        const length = type.size
          ? (attempted(() => program.layout.arrayLength(type)) ?? expressionText(program, type.size, home))
          : 1;
        return { form: `array of ${length}`, element: inner() };
      }
      case 'safearray':
        return pointerTo(inner(), 'SAFEARRAY of');
      case 'pipe':
        return pointerTo(inner(), 'pipe of');
      case 'function':
        return { form: 'function', signature: () => this.signature(type, at, home, 'cdecl') };
      case 'tag': {
        const definition = program.scope.findDefinition(type);
        if (!definition) return { form: `incomplete ${type.keyword} ${type.name}` };
        if (definition.kind === 'enum') {
          return {
            form: 'enum',
            enumeration: cached(this.enums, definition, () => enumerationOf(program, definition)),
          };
        }
        const record = cached(this.records, definition, () => this.record(definition));
        return { form: record.isUnion ? 'union' : 'struct', record };
      }
    }
  }

  private baseForm(type: BaseType): string {
    const { options } = this.context.program;
    if (type.name === 'boolean' && options.mktyplib203) return 'boolean';
    return isIntegral(type.name) ? integerForm(baseSize(type.name, options), isUnsigned(type, options)) : type.name;
  }

  private record(definition: StructDefinition | UnionDefinition): RecordType {
    const { program } = this.context;
    const { home } = definition;
    const layout = once(() => attempted(() => program.layout.record(definition)));
    const field = (it: Field, offset: number | undefined): FieldShape => ({
      ...this.typed(it, it.type, home),
      offset,
      bits: it.bits && expressionText(program, it.bits, home),
      labels: labelsOf(program, it, home),
    });
    const extent = (): string | undefined => {
      const known = layout();
      return known && `size ${known.size} and alignment ${known.align}`;
    };
    const record: RecordType = {
      ...recordHead(definition),
      isUnion: definition.kind === 'union',
      layout: extent,
      fields: once(() =>
        definition.fields.map((it, i) => field(it, definition.kind === 'union' ? 0 : layout()?.fields[i].offset)),
      ),
    };
    const encapsulated = definition.kind === 'union' ? definition.encapsulated : undefined;
    if (!encapsulated) return record;
    const fields = (): FieldShape[] => [
      field(encapsulated.discriminant, 0),
      armsField(encapsulated.unionName, { ...record, layout: () => undefined }, layout()?.fields[0]?.offset),
    ];
    return { ...record, isUnion: false, fields: once(fields) };
  }
}
