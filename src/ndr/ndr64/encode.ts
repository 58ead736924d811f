/** Encodes procedures as NDR64. The tables of routines are those that the NDR 2.0 encoder filled. */
import type { Program } from '../../model/program';
import type { Procedure } from '../procedures';
import type { Tables } from '../tables';
import { type Fragment, Unrecorded } from './format';
import { type Call, ProcedureWriter } from './procedures';
import { TypeWriter } from './types';

/** For each procedure its fragment, or else the first form in it that cannot be written. */
export function encodeNdr64(
  program: Program,
  calls: readonly Call[],
  tables: Tables,
  vista: boolean,
): Map<Procedure, Fragment | string> {
  const types = new TypeWriter(tables, vista, program.options.zeroPadding);
  const writer = new ProcedureWriter(program, types, tables);
  const attempt = (call: Call): Fragment | string => {
    try {
      return types.atomically(() => writer.write(call));
    } catch (thrown) {
      if (thrown instanceof Unrecorded) return thrown.form;
      throw thrown;
    }
  };
  return new Map(calls.map((call) => [call.procedure, attempt(call)]));
}
