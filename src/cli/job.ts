/** The work on one input, the same on the main thread and in a worker. */
import { compileFile, type Output } from '../compile';
import { Diagnostics } from '../diagnostics/diagnostic';
import { commandLineMessages } from '../diagnostics/messages/command-line';
import { placelessReports, type Report } from '../diagnostics/reports';
import type { Session } from '../session';
import { NO_POS } from '../source/positions';
import { writeOutputs } from './dlldata';

export interface JobResult {
  readonly ok: boolean;
  readonly reports: readonly Report[];
  readonly outputPaths: readonly string[];
  readonly filesRead: readonly string[];
  /** The input's part of `dlldata.c`, where it is still to be written. */
  readonly dlldata?: Output | undefined;
  /** Its metadata, where that is to be merged. */
  readonly winmd?: Uint8Array | undefined;
}

/** In a `batch`, `dlldata.c` is merged once for all inputs: doing so for each would take quadratic time. */
export type Writing = 'none' | 'all' | 'batch';

export function runJob(session: Session, input: string, writing: Writing, merges = false): JobResult {
  const faults = new Diagnostics();
  try {
    const { ok, outputs, reports, filesRead } = compileFile(session, input);
    const dlldata = writing === 'batch' ? outputs.find((output) => output.kind === 'dlldata') : undefined;
    const winmd = merges ? outputs.find((output) => output.kind === 'winmd') : undefined;
    if (writing !== 'none')
      faults.attempt(() => writeOutputs(outputs.filter((output) => output !== dlldata && output !== winmd)));
    const outputPaths = outputs.map((output) => output.path);
    return {
      ok: ok && faults.errorCount === 0,
      reports: [...reports, ...placelessReports(faults.all)],
      outputPaths,
      filesRead,
      dlldata: faults.errorCount === 0 ? dlldata : undefined,
      winmd: typeof winmd?.content === 'string' ? undefined : winmd?.content,
    };
  } catch (thrown) {
    faults.report(commandLineMessages.internalError, NO_POS, { reason: String(thrown), file: input });
    return { ok: false, reports: placelessReports(faults.all), outputPaths: [], filesRead: [] };
  }
}
