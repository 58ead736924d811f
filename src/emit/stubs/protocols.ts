/** Which interfaces of a file get NDR64, as `/protocol` asks. */

import { ndrMessages } from '../../diagnostics/messages/ndr';
import { contextUses } from '../../ndr/context-handles';
import type { Encoding } from '../../ndr/ndr20/encode';
import { type Procedure, sentParameters } from '../../ndr/procedures';
import { type TypeBuilder, Windows } from '../../ndr/types';
import { usesNdr64 } from '../../options';
import type { Pos } from '../../source/positions';
import type { Interface } from '../../syntax/tree';
import type { Ndr64Tables } from './ndr64';
import { ndr64Encoding } from './ndr64';

export interface Candidate {
  readonly iface: Interface;
  readonly procedures: readonly Procedure[];
  /** What keeps it from NDR64, apart from its procedures. */
  readonly obstacle?: Obstacle | undefined;
  /** Interfaces that have one of these in common get the same syntaxes. */
  readonly ties?: readonly object[];
}

export interface Obstacle {
  readonly form: string;
  readonly pos: Pos;
}

export interface Ndr64Choice extends Ndr64Tables {
  readonly interfaces: ReadonlySet<Interface>;
  /** The oldest Windows that can run it. */
  readonly windows: number;
}

/** Nothing if no interface gets it. */
export function chooseNdr64(
  { program, correlations }: TypeBuilder,
  { tables, windows: ndr20Windows }: Encoding,
  candidates: readonly Candidate[],
): Ndr64Choice | undefined {
  const { options, diagnostics } = program;
  if (!usesNdr64(options)) {
    if (options.protocol === 'ndr64' && candidates.length > 0)
      diagnostics.report(ndrMessages.ndr64OnWin32, candidates[0].iface.pos, {});
    return undefined;
  }
  const calls = [...new Set(candidates.flatMap(({ procedures }) => procedures))].map((procedure) => ({
    procedure,
    sent: sentParameters(procedure),
    contexts: contextUses(program, procedure, tables),
  }));
  // All the recorded NDR64 is for Windows Vista or later.
  const windows = Math.max(ndr20Windows, options.ntVersion ?? Windows.Nt60);
  if (windows >= Windows.Nt60 && options.checkNullSizes) correlations.moveRangesToArrays();
  const encoding = ndr64Encoding(program, calls, tables, windows >= Windows.Nt60);
  const obstacles = new Map<Candidate, Obstacle>();
  for (const candidate of candidates) {
    const [first = candidate.obstacle] = candidate.procedures.flatMap((procedure) => {
      const form = encoding.obstacle(procedure);
      return form ? { form, pos: procedure.method.pos } : [];
    });
    if (first) obstacles.set(candidate, first);
  }
  for (const [{ ties = [] }, obstacle] of obstacles) {
    for (const other of candidates) {
      if (!obstacles.has(other) && other.ties?.some((tie) => ties.includes(tie))) obstacles.set(other, obstacle);
    }
  }
  const message = options.protocol === 'all' ? ndrMessages.ndr20Alone : ndrMessages.noNdr64;
  for (const [{ iface }, { form, pos }] of obstacles) diagnostics.report(message, pos, { name: iface.name, form });

  const chosen = candidates.filter((candidate) => !obstacles.has(candidate));
  if (chosen.length === 0) return undefined;
  const interfaces = new Set(chosen.map(({ iface }) => iface));
  return { ...encoding.tablesOf(chosen.flatMap(({ procedures }) => procedures)), interfaces, windows };
}
