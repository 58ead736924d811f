/** All that the stub writers use of NDR64. The command loads it as a bundle of its own, when `/protocol` asks for it. */
import type { Program } from '../../model/program';
import type { WireTranslated } from '../../ndr/graph';
import { encodeNdr64 } from '../../ndr/ndr64/encode';
import { type Fragment, reachable } from '../../ndr/ndr64/format';
import type { Call } from '../../ndr/ndr64/procedures';
import type { Procedure } from '../../ndr/procedures';
import type { Tables } from '../../ndr/tables';
import { fragmentName, printFragments } from './fragments';

export interface Ndr64Tables {
  /** The C that defines the fragments. */
  readonly text: string;
  readonly names: ReadonlyMap<Procedure, string>;
  readonly userMarshals: ReadonlySet<WireTranslated>;
}

export interface Ndr64Encoding {
  /** The form that keeps a procedure from NDR64, if one does. */
  obstacle(procedure: Procedure): string | undefined;
  tablesOf(procedures: readonly Procedure[]): Ndr64Tables;
}

export function ndr64Encoding(program: Program, calls: readonly Call[], tables: Tables, vista: boolean): Ndr64Encoding {
  const encoded = encodeNdr64(program, calls, tables, vista);
  return {
    obstacle(procedure) {
      const result = encoded.get(procedure);
      return typeof result === 'string' ? result : undefined;
    },
    tablesOf(procedures) {
      const roots = new Map(procedures.map((procedure) => [procedure, encoded.get(procedure) as Fragment]));
      const fragments = reachable(roots.values());
      return {
        text: printFragments(fragments),
        names: new Map([...roots].map(([procedure, fragment]) => [procedure, fragmentName(fragment)])),
        userMarshals: new Set(fragments.flatMap((fragment) => fragment.userMarshal ?? [])),
      };
    },
  };
}
