/** Makes the correlations of a declarator. They are resolved last, since they may name what is declared later. */
import type { SequenceForm, Site } from '../model/forms';
import type { Expr } from '../syntax/tree';
import { add, constant, ExpressionResolver } from './expressions';
import type { Correlation, Expression, Variable, WireScalar } from './graph';
import type { TypeBuilder } from './types';
import type { Use } from './use';

const MAX_COUNT = 0xffffffffn;

type Resolve = (resolver: ExpressionResolver, correlation: Correlation) => void;

export class Correlations {
  /** An array has a `range` of its own, which only the longer descriptors of Windows Vista can hold. */
  firstRangedArray: Site | undefined;
  /** Parameters of `Begin_` methods that their `Finish_` reads. */
  readonly savedForFinish = new Set<Variable>();
  private readonly pending: (() => void)[] = [];
  private readonly sizes: Correlation[] = [];

  constructor(private readonly types: TypeBuilder) {}

  /** From `size_is` or `max_is`. */
  size({ bounds: { size, max }, range, site }: SequenceForm, use: Use): Correlation | undefined {
    const expr = size ?? max;
    if (!expr) return undefined;
    const result = this.defer(site, use, 'size', size ? 'size_is' : 'max_is', expr, (resolver, correlation) => {
      const value = add(resolver.integer(expr), '+', constant(size ? 0 : 1));
      if (isNegative(value)) resolver.reject(expr, 'the size is negative');
      if (value.kind === 'constant' && value.value > MAX_COUNT) resolver.reject(expr, 'the size needs over 32 bits');
      correlation.value = value;
    });
    result.range = range;
    if (range) this.firstRangedArray ??= site;
    this.sizes.push(result);
    return result;
  }

  /** From `length_is`, `first_is` and `last_is`. With `first_is` alone, the rest of the array is sent. */
  length(
    { bounds, site }: SequenceForm,
    use: Use,
    fixedLength: number | undefined,
    conformance: Correlation | undefined,
  ): Correlation | undefined {
    const { length, last, first, size, max } = bounds;
    const any = length ?? last ?? first;
    if (!any) return undefined;
    const attribute = length ? 'length_is' : last ? 'last_is' : 'first_is';
    return this.defer(site, use, 'length', attribute, any, (resolver, correlation) => {
      const start = first ? resolver.integer(first) : constant(0);
      if (start.kind !== 'constant' || start.value !== 0n) correlation.first = start;
      if (length) {
        correlation.value = resolver.integer(length);
      } else {
        const highest = last ?? max;
        const count = size && !highest ? resolver.integer(size) : constant(fixedLength ?? 0);
        correlation.value = add(highest ? add(resolver.integer(highest), '+', constant(1)) : count, '-', start);
      }
      const room = conformance?.value ?? constant(fixedLength ?? 0);
      const spare = add(add(room, '-', start), '-', correlation.value);
      if ([start, correlation.value, spare].some(isNegative))
        resolver.reject(any, 'the elements to send do not lie within the array');
    });
  }

  /** The whole of a fixed dimension, in an array that has bounds for every dimension. */
  whole(use: Use, role: 'size' | 'length', length: number): Correlation {
    return { ...blank(use, role), value: constant(length) };
  }

  /** The whole of a conformant dimension, likewise. */
  asLength(size: Correlation): Correlation {
    const length: Correlation = { ...size, role: 'length', range: undefined };
    this.pending.push(() => Object.assign(length, { value: size.value, split: size.split }));
    return length;
  }

  selector(expr: Expr, site: Site, use: Use, resolved: (correlation: Correlation) => void): Correlation {
    return this.defer(site, use, 'switch', 'switch_is', expr, (resolver, correlation) => {
      correlation.value = resolver.integer(expr);
      resolved(correlation);
    });
  }

  byteCount(expr: Expr, site: Site, use: Use): Correlation {
    return this.defer(site, use, 'size', 'byte_count', expr, (resolver, correlation) => {
      correlation.value = resolver.integer(expr);
    });
  }

  iid(expr: Expr, site: Site, use: Use): Correlation {
    return this.defer(site, { ...use, behindPointer: true }, 'iid', 'iid_is', expr, (resolver, correlation) => {
      correlation.value = resolver.iidPointer(expr);
    });
  }

  resolvePending(): void {
    for (const work of this.pending.splice(0)) this.types.program.diagnostics.attempt(work);
  }

  /**
   * Gives each array the `range` of the variable that sizes it, so that the size is checked before memory is taken.
   * The check of such a field is then the array's, which lets its struct be copied as a block.
   */
  moveRangesToArrays(): void {
    for (const { correlation, variable, type } of this.rangedSizes()) {
      correlation.range = type.range;
      if (correlation.frame.kind === 'fields') variable.type = { ...type, range: undefined };
    }
  }

  hasRangedSizes(): boolean {
    return this.rangedSizes().length > 0;
  }

  private rangedSizes(): { correlation: Correlation; variable: Variable; type: WireScalar }[] {
    return this.sizes.flatMap((correlation) => {
      const { value } = correlation;
      if (correlation.range || value.kind !== 'variable' || value.variable.type.kind !== 'scalar') return [];
      return value.variable.type.range ? { correlation, variable: value.variable, type: value.variable.type } : [];
    });
  }

  private defer(
    site: Site,
    use: Use,
    role: Correlation['role'],
    attribute: string,
    expr: Expr,
    resolve: Resolve,
  ): Correlation {
    const correlation = blank(use, role);
    this.pending.push(() => {
      const { program } = this.types;
      const resolver = new ExpressionResolver(program, use.frame, site, attribute, (type) =>
        this.types.build(program.uses.bare(program.types.of(type), site), use),
      );
      resolve(resolver, correlation);
      correlation.split = resolver.fromBegin.length > 0;
      if (correlation.split && resolver.usesOwn) {
        resolver.reject(expr, 'it mixes parameters of the Begin_ and Finish_ methods');
      }
      if (correlation.split && !this.types.program.options.robust) {
        resolver.reject(expr, 'with /no_robust, the Finish_ method cannot read a parameter of the Begin_ method');
      }
      for (const variable of resolver.fromBegin) this.savedForFinish.add(variable);
    });
    return correlation;
  }
}

function isNegative(value: Expression): boolean {
  return value.kind === 'constant' && value.value < 0n;
}

function blank(use: Use, role: Correlation['role']): Correlation {
  return { role, ...use, value: constant(0), first: undefined, range: undefined, split: false };
}
