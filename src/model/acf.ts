import type { Attribute, Attributed, Import, Method, Param, Quote } from '../syntax/tree';
import { findAttr } from './attributes';

/** What the ACF adds to the declarations of the IDL, which themselves stay as they are. Empty without an ACF. */
export class Acf {
  /** `include` statements and quotes, for the header. */
  readonly prologue: (Import | Quote)[] = [];
  private readonly merged = new Map<Attributed, Attributed>();
  private readonly extended = new Map<Method, readonly Param[]>();

  add(node: Attributed, attrs: readonly Attribute[]): void {
    this.merged.set(node, { attrs: [...this.attrs(node), ...attrs] });
  }

  addParam(method: Method, param: Param): void {
    this.extended.set(method, [...this.params(method), param]);
  }

  /** The attributes of an interface, typedef, method or parameter, from the IDL and the ACF. */
  attrs(node: Attributed): readonly Attribute[] {
    return (this.merged.get(node) ?? node).attrs;
  }

  attr(node: Attributed, name: string): Attribute | undefined {
    return findAttr(this.merged.get(node) ?? node, name);
  }

  /** The IDL's parameters, then any `comm_status` or `fault_status` ones that only the ACF has. */
  params(method: Method): readonly Param[] {
    return this.extended.get(method) ?? method.type.params;
  }
}
