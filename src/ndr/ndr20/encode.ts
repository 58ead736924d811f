/** Encodes the procedures and serialized types of one output file. */
import { ndrMessages } from '../../diagnostics/messages/ndr';
import { findAttr, hasAttr, nameArg } from '../../model/attributes';
import type { Pos } from '../../source/positions';
import type { Method } from '../../syntax/tree';
import type { Procedure } from '../procedures';
import type { Pickle } from '../rpc';
import type { Tables } from '../tables';
import { type TypeBuilder, Windows } from '../types';
import type { DescriptorForm } from './correlation';
import type { FormatString } from './format';
import { ProcedureWriter } from './procedures';
import { TypeWriter } from './types';

export interface Encoding {
  readonly procedureFormat: FormatString;
  readonly typeFormat: FormatString;
  readonly tables: Tables;
  /** In the procedure format string, or for a type in the type format string. */
  readonly offsets: ReadonlyMap<Procedure | Pickle, number>;
  /** The oldest Windows that can run it, as `/target` numbers it. */
  readonly windows: number;
}

/** Nothing if there are errors. `delegated` are the methods that the file's interfaces leave to another file's proxy. */
export function encode(
  builder: TypeBuilder,
  units: readonly (Procedure | Pickle)[],
  delegated: readonly Method[] = [],
): Encoding | undefined {
  const { program } = builder;
  const { diagnostics, options } = program;
  const form = descriptorForm(builder, units, delegated);
  if (diagnostics.errorCount > 0) return undefined;
  const windows = Math.max(builder.windows, options.ntVersion ?? 0);
  const types = new TypeWriter(program, form, windows >= Windows.Nt60);
  const procedures = new ProcedureWriter(program, types, builder.correlations.savedForFinish);
  // The first pair of binding routines is that of an implicit handle.
  for (const binding of units.flatMap((unit) => ('binding' in unit ? unit.binding : []))) {
    if (binding.kind === 'implicit' && binding.handle.kind === 'generic')
      types.tables.genericHandles.indexOf(binding.handle.typedef);
  }
  const offsets = new Map<Procedure | Pickle, number>();
  for (const unit of units) {
    const { name, pos }: { name: string; pos: Pos } = 'method' in unit ? unit.method : unit.typedef;
    const offset = diagnostics.attempt(() => ('method' in unit ? procedures.write(unit) : writePickle(types, unit)));
    offsets.set(unit, offset ?? 0);
    if (!types.format.link() || !procedures.format.link()) {
      diagnostics.report(ndrMessages.formatStringTooBig, pos, { name, hint: 'move some interfaces to another file' });
      break;
    }
  }
  if (diagnostics.errorCount > 0) return undefined;
  return { procedureFormat: procedures.format, typeFormat: types.format, tables: types.tables, offsets, windows };
}

/** A base type has routines of its own, and needs no description. */
function writePickle(types: TypeWriter, { type, typedef }: Pickle): number {
  if (type.kind === 'scalar' && !type.range) return 0;
  types.pos = typedef.pos;
  return types.describe(type).offset ?? 0;
}

function descriptorForm(
  { program, correlations }: TypeBuilder,
  units: readonly (Procedure | Pickle)[],
  delegated: readonly Method[],
): DescriptorForm {
  const { robust, checkNullSizes, ntVersion = 0 } = program.options;
  const ranged = correlations.firstRangedArray;
  // A serialized type has no procedure header in which to announce the longer descriptors.
  const serializes = units.some((unit) => !('method' in unit));
  if (ranged && (!robust || serializes)) {
    const reason = `[range] on an array cannot go with ${robust ? 'serialized types in one file' : '/no_robust'}`;
    program.diagnostics.report(ndrMessages.cannotMarshal, ranged.pos, { name: ranged.name, reason });
  }
  if (!robust) return 'short';
  // midl.exe takes the longer descriptors for a delegated method too, though it describes none.
  const hasRanges = (): boolean => (checkNullSizes && correlations.hasRangedSizes()) || delegated.some(hasRangedSize);
  if (!ranged && (serializes || ntVersion < Windows.Nt60 || !hasRanges())) return 'robust';
  if (checkNullSizes) correlations.moveRangesToArrays();
  return 'ranged';
}

/** As `IDispatch::GetIDsOfNames` has. */
function hasRangedSize(method: Method): boolean {
  const { params } = method.type;
  const sizes = params.map((param) => nameArg(findAttr(param, 'size_is')));
  return !hasAttr(method, 'local') && params.some((param) => hasAttr(param, 'range') && sizes.includes(param.name));
}
