/** Spreads inputs over threads. Each thread, the main one too, takes the next input from a shared counter. */
import { statSync } from 'node:fs';
import type * as Os from 'node:os';
import type * as Threads from 'node:worker_threads';
import { builtins } from '#builtins';
import type { Options } from '../options';
import { Session } from '../session';
import type { mergeMetadata } from '../winrt/outputs/merge';
import { adjustEngine, batchTuner, noteWork, shareFlags } from './engine';
import { type JobResult, runJob } from './job';
import { nodeHost } from './node-host';
import { Progress } from './progress';

/** What only the bundle with the Windows Runtime has. */
export interface Runtime {
  readonly extension: Session['extension'];
  readonly merge: typeof mergeMetadata;
}

export interface Batch {
  readonly inputs: readonly string[];
  readonly options: Options;
  readonly write: boolean;
  /** Whether the inputs' metadata goes into one file. */
  readonly merges: boolean;
}

interface SharedBatch extends Batch {
  readonly counters: Int32Array;
  /** Tells a worker which bundle to load. */
  readonly hasRuntime: boolean;
}

const enum Counter {
  Taken,
  Done,
}

/** A thread must start, compile the compiler and parse the shared imports anew. Less input does not repay that. */
const BYTES_PER_THREAD = 3_000_000;

function totalBytes(inputs: readonly string[]): number {
  let bytes = 0;
  for (const input of inputs) {
    try {
      bytes += statSync(input).size;
    } catch {
      // The job reports it.
    }
  }
  return bytes;
}

function defaultThreads(bytes: number): number {
  const wanted = Math.floor(bytes / BYTES_PER_THREAD);
  // The engine's own compiler and collector keep one more core busy.
  return wanted < 2 ? 1 : Math.max(1, Math.min(wanted, (require('node:os') as typeof Os).availableParallelism() - 1));
}

function newSession(options: Options, runtime: Runtime | undefined): Session {
  const session = new Session(nodeHost, options, builtins, runtime?.extension);
  session.onWork = noteWork;
  return session;
}

function work(
  { inputs, options, write, merges, counters }: SharedBatch,
  runtime: Runtime | undefined,
  finished: (index: number, result: JobResult) => void,
): void {
  let session: Session | undefined;
  for (
    let i = Atomics.add(counters, Counter.Taken, 1);
    i < inputs.length;
    i = Atomics.add(counters, Counter.Taken, 1)
  ) {
    if (!session || session.sources.isFull) session = newSession(options, runtime);
    const result = runJob(session, inputs[i], write ? 'batch' : 'none', merges);
    Atomics.add(counters, Counter.Done, 1);
    finished(i, result);
  }
}

export function serveJobs(runtime: Runtime | undefined): void {
  const { workerData, parentPort } = require('node:worker_threads') as typeof Threads;
  shareFlags();
  work(workerData, runtime, (index, result) => parentPort?.postMessage([index, result]));
}

/** The results are in the order of the inputs. */
export async function runBatch(
  batch: Batch,
  jobs: number | undefined,
  runtime: Runtime | undefined,
): Promise<JobResult[]> {
  const { inputs, options, write, merges } = batch;
  if (inputs.length === 0) return [];
  const bytes = totalBytes(inputs);
  const threads = Math.min(jobs ?? defaultThreads(bytes), inputs.length);
  adjustEngine(bytes);
  if (threads > 1) shareFlags();
  if (inputs.length === 1) return [runJob(newSession(options, runtime), inputs[0], write ? 'all' : 'none', merges)];
  const shared: SharedBatch = {
    ...batch,
    hasRuntime: runtime !== undefined,
    counters: new Int32Array(new SharedArrayBuffer(8)),
  };
  const progress = new Progress(inputs.length);
  const tune = batchTuner(bytes);
  const workers: Threads.Worker[] = [];
  const results: JobResult[] = [];
  let missing = inputs.length;
  try {
    await new Promise<void>((resolve, reject) => {
      const finished = (index: number, result: JobResult): void => {
        results[index] = result;
        tune();
        progress.show(Atomics.load(shared.counters, Counter.Done));
        if (--missing === 0) resolve();
      };
      for (let count = threads; count > 1; count--) {
        const { Worker } = require('node:worker_threads') as typeof Threads;
        const worker = new Worker(`${__dirname}/worker.js`, { workerData: shared });
        workers.push(worker.on('message', ([index, result]) => finished(index, result)).on('error', reject));
      }
      work(shared, runtime, finished);
    });
  } finally {
    progress.clear();
    for (const worker of workers) worker.terminate();
  }
  return results;
}
