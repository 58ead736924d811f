/** Descriptions of unions. The table of arms stands before the arms' own descriptions. */
import { fail } from '../../diagnostics/diagnostic';
import { ndrMessages } from '../../diagnostics/messages/ndr';
import type { Pos } from '../../source/positions';
import { type Arms, armTypes, type WireScalar, type WireType, type WireUnion } from '../graph';
import { refuse } from '../use';
import { FC, type Fc, Fragment, type Item, type Label, MAX_SHORT } from './format';
import { integerFc, scalarFc } from './shape';
import type { TypeWriter } from './types';

const SIMPLE_ARM = 0x8000;
const NO_DEFAULT = 0xffff;
const MAX_ARMS = 0xfff;
const MAX_ARMS_OFFSET = 8;
const ALIGNMENT_SHIFT = 12;

export function checkRecordSize({ name, pos, size }: { name: string; pos: Pos; size: number }): void {
  if (size > MAX_SHORT) fail(ndrMessages.recordTooBig, pos, { name, size });
}

function discriminantFc(type: WireScalar): Fc {
  if (type.scalar === 'enum16') return 'ENUM16';
  return type.scalar === 'char' && type.unsigned ? 'CHAR' : integerFc(type);
}

export class UnionWriter {
  /** All non-encapsulated uses of one union share its table. */
  private readonly tables = new Map<Arms, Label>();

  constructor(private readonly types: TypeWriter) {}

  describe({ arms, selector, discriminant, armsOffset }: WireUnion, shift: number): number {
    const { format, correlations } = this.types;
    const fc = discriminantFc(discriminant);
    const out = new Fragment();
    if (!selector) {
      if (armsOffset > MAX_ARMS_OFFSET) refuse(arms, `its arms are aligned to more than ${MAX_ARMS_OFFSET} bytes`);
      out.fc('ENCAPSULATED_UNION').byte((armsOffset << 4) | FC[fc], `FC_${fc}, arms at ${armsOffset}`);
      const offset = format.append(out);
      this.table(arms);
      return offset;
    }
    correlations.write(out.fc('NON_ENCAPSULATED_UNION').fc(fc), selector, shift);
    const known = this.tables.get(arms);
    if (known) return format.append(out.offsetTo(known));
    const table: Label = { offset: undefined };
    this.tables.set(arms, table);
    const offset = format.append(out.offsetTo(table));
    table.offset = format.size;
    this.table(arms);
    return offset;
  }

  private table(arms: Arms): void {
    const { cases, fallback, name, pos } = arms;
    checkRecordSize(arms);
    if (cases.length > MAX_ARMS) fail(ndrMessages.tooManyForStubs, pos, { name, limit: MAX_ARMS, what: 'cases' });
    const alignment = arms.alignedAsOne ? this.types.shapes.mostAligned(armTypes(arms)) - 1 : 0;
    const out = new Fragment().short(arms.size).short((alignment << ALIGNMENT_SHIFT) | cases.length);
    const pending: [Item, WireType][] = [];
    const arm = (type: WireType | undefined): void => {
      if (!type) out.short(0, 'Empty arm');
      else if (type.kind !== 'scalar' || type.range) pending.push([out.offsetTo(undefined).last, type]);
      else out.short(SIMPLE_ARM | FC[scalarFc(type)], `Simple arm type: FC_${scalarFc(type)}`);
    };
    for (const { label, type } of cases) {
      out.long(label);
      arm(type);
    }
    if (fallback) arm(fallback.type);
    else out.short(NO_DEFAULT, 'No default arm');
    this.types.format.append(out);
    const labels = new Map<WireType, Label>();
    for (const [item, type] of pending) {
      item.target = labels.get(type) ?? this.types.describe(type);
      labels.set(type, item.target);
    }
  }
}
