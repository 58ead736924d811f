/** Spreads inputs over threads. Each thread, the main one too, goes through all and takes those that no other has. */
import { statSync } from 'node:fs';
import type * as Os from 'node:os';
import type * as Threads from 'node:worker_threads';
import { builtins } from '#builtins';
import { needsExtension } from '../compile';
import type { Options } from '../options';
import { Session } from '../session';
import type { mergeMetadata } from '../winrt/outputs/merge';
import { adjustEngine, adjustForThreads, batchTuner, enterThread, noteWork } from './engine';
import { type JobResult, runJob } from './job';
import { nodeHost } from './node-host';
import { Progress } from './progress';
import { workOrder } from './work-order';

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

interface Share extends Batch {
  /** The indexes of all inputs, in the order in which this thread tries them. */
  readonly order: readonly number[];
  /** 1 for each input that a thread has taken, and last the number of those that are done. */
  readonly claims: Int32Array;
}

interface WorkerShare extends Share {
  /** Tells it which bundle to load. */
  readonly hasRuntime: boolean;
  readonly bytes: number;
}

/** A thread must start, warm up and read the shared imports anew. Less input does not repay that. */
const BYTES_PER_THREAD = 1_500_000;

function sizeOf(input: string): number {
  try {
    return statSync(input).size;
  } catch {
    // The job reports it.
    return 0;
  }
}

function coreCount(): number {
  return (require('node:os') as typeof Os).availableParallelism();
}

function defaultThreads(bytes: number): number {
  const wanted = Math.floor(bytes / BYTES_PER_THREAD);
  return wanted < 2 ? 1 : Math.min(wanted, coreCount());
}

function newSession(options: Options, runtime: Runtime | undefined): Session {
  const session = new Session(nodeHost, options, builtins, runtime?.extension);
  session.onWork = noteWork;
  return session;
}

function work(
  { inputs, options, write, merges, order, claims }: Share,
  runtime: Runtime | undefined,
  finished: (index: number, result: JobResult) => void,
): void {
  let session: Session | undefined;
  let last: JobResult | undefined;
  for (const i of order) {
    if (Atomics.exchange(claims, i, 1) === 1) continue;
    if (!session || session.sources.isFull) session = newSession(options, runtime);
    // After an input of the Windows Runtime, the other bundle will start the batch again.
    if (runtime || !last || !needsExtension(last.reports))
      last = runJob(session, inputs[i], write ? 'batch' : 'none', merges);
    Atomics.add(claims, inputs.length, 1);
    finished(i, last);
  }
}

export function serveJobs(runtime: Runtime | undefined): void {
  const { workerData, parentPort } = require('node:worker_threads') as typeof Threads;
  const share: WorkerShare = workerData;
  enterThread(share.bytes);
  work(share, runtime, (index, result) => parentPort?.postMessage([index, result]));
}

/** The results are in the order of the inputs. */
export async function runBatch(
  batch: Batch,
  jobs: number | undefined,
  runtime: Runtime | undefined,
): Promise<JobResult[]> {
  const { inputs, options, write, merges } = batch;
  if (inputs.length === 0) return [];
  const sizes = inputs.map(sizeOf);
  const bytes = sizes.reduce((sum, size) => sum + size);
  const threads = Math.min(jobs ?? defaultThreads(bytes), inputs.length);
  if (threads > 1) adjustForThreads(bytes, threads, coreCount());
  else adjustEngine(bytes);
  if (inputs.length === 1) return [runJob(newSession(options, runtime), inputs[0], write ? 'all' : 'none', merges)];
  const claims = new Int32Array(new SharedArrayBuffer(4 * (inputs.length + 1)));
  const shareOf = (thread: number): Share => ({ ...batch, claims, order: workOrder(sizes, thread, threads) });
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
        progress.show(Atomics.load(claims, inputs.length));
        if (--missing === 0) resolve();
      };
      for (let thread = 1; thread < threads; thread++) {
        const { Worker } = require('node:worker_threads') as typeof Threads;
        const workerData: WorkerShare = { ...shareOf(thread), hasRuntime: runtime !== undefined, bytes };
        const worker = new Worker(`${__dirname}/worker.js`, { workerData });
        workers.push(worker.on('message', ([index, result]) => finished(index, result)).on('error', reject));
      }
      work(shareOf(0), runtime, finished);
    });
  } finally {
    progress.clear();
    for (const worker of workers) worker.terminate();
  }
  return results;
}
