/** What can be reached from a type, through pointers too. */
import { armTypes, type WireType } from './graph';

export const enum Reaches {
  Interface = 1,
  FullPointer = 2,
  Correlation = 4,
  /** `transmit_as` or `represent_as`. */
  Transmitted = 8,
  SystemHandle = 16,
  EncapsulatedUnion = 32,
}

function own(type: WireType): number {
  switch (type.kind) {
    case 'interface':
      return Reaches.Interface | (typeof type.iid === 'string' ? 0 : Reaches.Correlation);
    case 'pointer':
      return type.pointer === 'full' ? Reaches.FullPointer : 0;
    case 'array':
      return type.conformance || type.variance ? Reaches.Correlation : 0;
    case 'string':
      return type.conformance ? Reaches.Correlation : 0;
    case 'union':
      return type.selector ? Reaches.Correlation : Reaches.EncapsulatedUnion;
    case 'translated':
      return type.how === 'userMarshal' ? 0 : Reaches.Transmitted;
    case 'systemHandle':
      return Reaches.SystemHandle;
    default:
      return 0;
  }
}

function parts(type: WireType): readonly WireType[] {
  switch (type.kind) {
    case 'pointer':
      return [type.target];
    case 'array':
    case 'pipe':
      return [type.element];
    case 'struct':
      return type.members.map((member) => member.type);
    case 'union':
      return armTypes(type.arms);
    case 'translated':
      return [type.wire];
    default:
      return [];
  }
}

/** Visits each node once, whatever the cycles: it finds the new nodes, then passes their bits back to their users. */
export class Reach {
  private readonly bits = new Map<WireType, number>();

  has(root: WireType, wanted: Reaches): boolean {
    if (!this.bits.has(root)) this.explore(root);
    return ((this.bits.get(root) ?? 0) & wanted) !== 0;
  }

  private explore(root: WireType): void {
    const { bits } = this;
    const users = new Map<WireType, WireType[]>([[root, []]]);
    for (const type of users.keys()) {
      if (bits.has(type)) continue;
      bits.set(type, own(type));
      for (const part of parts(type)) {
        const known = users.get(part);
        if (known) known.push(type);
        else users.set(part, [type]);
      }
    }
    const changed = [...users.keys()];
    for (let type = changed.pop(); type; type = changed.pop()) {
      const found = bits.get(type) ?? 0;
      for (const user of users.get(type) ?? []) {
        const before = bits.get(user) ?? 0;
        if ((before | found) === before) continue;
        bits.set(user, before | found);
        changed.push(user);
      }
    }
  }
}
