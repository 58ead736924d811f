/** Makes the correlations of a declarator. They are resolved last, since they may name what is declared later. */
import { findAttr } from '../model/attributes';
import type { Expr } from '../syntax/tree';
import { add, constant, ExpressionResolver } from './expressions';
import type { Correlation, Range, Variable } from './graph';
import type { TypeBuilder } from './types';
import { boundOf, refuse, type Use, useOf } from './use';

type Resolve = (resolver: ExpressionResolver, correlation: Correlation) => void;

export class Correlations {
  /** An array has a `range` of its own, which only the longer descriptors of Windows Vista can hold. */
  firstRangedArray: Use | undefined;
  /** Parameters of `Begin_` methods that their `Finish_` reads. */
  readonly savedForFinish = new Set<Variable>();
  private readonly pending: (() => void)[] = [];
  private readonly sizes: Correlation[] = [];

  constructor(private readonly types: TypeBuilder) {}

  /** From `size_is` or `max_is`. */
  size(use: Use, range: Range | undefined): Correlation | undefined {
    const min = boundOf(use, 'min_is');
    if (min && this.types.program.constants.tryEvaluate(min, use.site.home)?.value !== 0n) {
      refuse(use.site, 'the lower bound of an array must be 0');
    }
    const size = boundOf(use, 'size_is');
    const expr = size ?? boundOf(use, 'max_is');
    if (!expr) return undefined;
    const result = this.defer(use, 'size', size ? 'size_is' : 'max_is', expr, (resolver, correlation) => {
      correlation.value = add(resolver.integer(expr), '+', constant(size ? 0 : 1));
    });
    result.range = range;
    if (range) this.firstRangedArray ??= use;
    this.sizes.push(result);
    return result;
  }

  /** From `length_is`, `first_is` and `last_is`. With `first_is` alone, the rest of the array is sent. */
  length(use: Use, fixedLength: number | undefined): Correlation | undefined {
    const [length, last, first] = ['length_is', 'last_is', 'first_is'].map((name) => boundOf(use, name));
    const any = length ?? last ?? first;
    if (!any) return undefined;
    const attribute = length ? 'length_is' : last ? 'last_is' : 'first_is';
    return this.defer(use, 'length', attribute, any, (resolver, correlation) => {
      const start = first ? resolver.integer(first) : constant(0);
      if (start.kind !== 'constant' || start.value !== 0n) correlation.first = start;
      if (length) {
        correlation.value = resolver.integer(length);
        return;
      }
      const highest = last ?? boundOf(use, 'max_is');
      const size = boundOf(use, 'size_is');
      const count = size && !highest ? resolver.integer(size) : constant(fixedLength ?? 0);
      correlation.value = add(highest ? add(resolver.integer(highest), '+', constant(1)) : count, '-', start);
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

  selector(use: Use, resolved: (correlation: Correlation) => void): Correlation | undefined {
    const expr = findAttr(use, 'switch_is')?.args[0];
    if (!expr) return undefined;
    return this.defer(use, 'switch', 'switch_is', expr, (resolver, correlation) => {
      correlation.value = resolver.integer(expr);
      resolved(correlation);
    });
  }

  byteCount(use: Use): Correlation | undefined {
    const expr = findAttr(use, 'byte_count')?.args[0];
    if (!expr) return undefined;
    return this.defer(use, 'size', 'byte_count', expr, (resolver, correlation) => {
      correlation.value = resolver.integer(expr);
    });
  }

  iid(use: Use): Correlation | undefined {
    const expr = findAttr(use, 'iid_is')?.args[0];
    if (!expr) return undefined;
    return this.defer({ ...use, behindPointer: true }, 'iid', 'iid_is', expr, (resolver, correlation) => {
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
    const moves = this.sizes.flatMap((correlation) => {
      const { value } = correlation;
      if (correlation.range || value.kind !== 'variable' || value.variable.type.kind !== 'scalar') return [];
      return value.variable.type.range ? { correlation, variable: value.variable, type: value.variable.type } : [];
    });
    for (const { correlation, variable, type } of moves) {
      correlation.range = type.range;
      if (correlation.frame.kind === 'fields') variable.type = { ...type, range: undefined };
    }
  }

  private defer(use: Use, role: Correlation['role'], attribute: string, expr: Expr, resolve: Resolve): Correlation {
    const correlation = blank(use, role);
    const { site } = use;
    this.pending.push(() => {
      const resolver = new ExpressionResolver(this.types.program, site.frame, site.home, attribute, (type) =>
        this.types.build(type, useOf(site, [], false)),
      );
      resolve(resolver, correlation);
      correlation.split = resolver.fromBegin.length > 0;
      if (correlation.split && resolver.usesOwn) {
        resolver.reject(expr, 'it mixes parameters of the Begin_ and Finish_ methods');
      }
      for (const variable of resolver.fromBegin) this.savedForFinish.add(variable);
    });
    return correlation;
  }
}

function blank(use: Use, role: Correlation['role']): Correlation {
  return {
    role,
    frame: use.site.frame,
    subject: use.site.subject,
    behindPointer: use.behindPointer,
    value: constant(0),
    first: undefined,
    range: undefined,
    split: false,
  };
}
