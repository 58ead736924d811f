/** `wire_marshal`, `user_marshal`, `transmit_as` and `represent_as`: types that are sent as another type. */
import { typeArg } from '../model/attributes';
import type { Attribute, NamedType, Type, Typedef } from '../syntax/tree';
import { isConformant, type WireTranslated } from './graph';
import type { TypeBuilder } from './types';
import { loneSite, refuse, type Use, useOf } from './use';

function isLocalView({ name }: Attribute): boolean {
  return name === 'user_marshal' || name === 'represent_as';
}

function isWireView({ name }: Attribute): boolean {
  return name === 'wire_marshal' || name === 'transmit_as';
}

export function namedType({ name, home, pos }: Pick<Typedef, 'name' | 'home' | 'pos'>): NamedType {
  return { kind: 'named', name, library: undefined, qualifiers: 0, home, pos };
}

export class Translations {
  private readonly known = new Map<Attribute, Map<Typedef, WireTranslated>>();

  constructor(private readonly types: TypeBuilder) {}

  static applies(attrs: readonly Attribute[]): boolean {
    return attrs.some((attr) => isLocalView(attr) || isWireView(attr));
  }

  find(typedef: Typedef, use: Use): WireTranslated | undefined {
    const attrs = this.types.program.acf.attrs(typedef);
    const attr = attrs.find(isLocalView) ?? attrs.find(isWireView);
    return attr && this.translate(typedef, attr, use);
  }

  private translate(typedef: Typedef, attr: Attribute, outer: Use): WireTranslated {
    const known = this.known.get(attr) ?? new Map<Typedef, WireTranslated>();
    this.known.set(attr, known);
    const node = known.get(typedef) ?? this.build(typedef, attr, outer);
    known.set(typedef, node);
    return node;
  }

  private build(typedef: Typedef, attr: Attribute, outer: Use): WireTranslated {
    const { scope, layout, acf } = this.types.program;
    const { name, pos } = typedef;
    const site = loneSite(typedef, outer.site.pointerDefault);
    const other = typeArg(attr) ?? refuse(site, `[${attr.name}] names no type`);
    const use = { ...useOf(site, [], false), depth: outer.depth + 1 };
    const how =
      attr.name === 'transmit_as' ? 'transmitAs' : attr.name === 'represent_as' ? 'representAs' : 'userMarshal';

    let node: Pick<WireTranslated, 'routines' | 'presentedName' | 'presented' | 'wire'>;
    if (isWireView(attr)) {
      node = {
        routines: name,
        presentedName: name,
        presented: typedef.type,
        wire: this.types.build(other, use),
      };
    } else {
      const presentedName = localName(other) ?? refuse(site, `[${attr.name}] needs the name of a type`);
      const attrs = acf.attrs(typedef);
      const inner = attrs.find(isWireView);
      if (inner?.name === 'wire_marshal') refuse(site, `[wire_marshal] cannot go with [${attr.name}]`);
      node = {
        routines: how === 'userMarshal' ? presentedName : name,
        presentedName,
        presented: other.kind !== 'named' || scope.findType(other) ? other : undefined,
        wire: inner ? this.translate(typedef, inner, use) : this.types.build(typedef.type, { ...use, attrs }),
      };
    }
    const { wire, presented } = node;
    if (wire.kind === 'contextHandle' || wire.kind === 'binding' || wire.kind === 'pipe') {
      refuse(site, 'it cannot be sent as a handle or a pipe');
    }
    if (how === 'userMarshal' && (isConformant(wire) || (wire.kind === 'pointer' && wire.pointer === 'full'))) {
      refuse(site, 'its wire type must be of fixed size, or a [unique] or [ref] pointer');
    }
    const { size, align } = presented ? layout.of(presented) : { size: 0, align: 1 };
    return { kind: 'translated', how, name, pos, size, align, ...node };
  }
}

function localName(type: Type): string | undefined {
  if (type.kind === 'named') return type.name;
  return type.kind === 'base' ? `${type.sign ? `${type.sign} ` : ''}${type.name}` : undefined;
}
