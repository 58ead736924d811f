/** The work on one input, the same on the main thread and in a worker. */
import { compileFile } from '../compile';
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
}

export function runJob(session: Session, input: string, write: boolean): JobResult {
  const faults = new Diagnostics();
  try {
    const { ok, outputs, reports, filesRead } = compileFile(session, input);
    if (write) faults.attempt(() => writeOutputs(outputs));
    const outputPaths = outputs.map((output) => output.path);
    return {
      ok: ok && faults.errorCount === 0,
      reports: [...reports, ...placelessReports(faults.all)],
      outputPaths,
      filesRead,
    };
  } catch (thrown) {
    faults.report(commandLineMessages.internalError, NO_POS, { reason: String(thrown), file: input });
    return { ok: false, reports: placelessReports(faults.all), outputPaths: [], filesRead: [] };
  }
}
