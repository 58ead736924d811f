/** Spreads inputs over threads, of which the main one is the first. */
import { statSync } from 'node:fs';
import type * as Os from 'node:os';
import type * as Threads from 'node:worker_threads';
import { builtins } from '#builtins';
import { needsExtension } from '../compile';
import { attempted } from '../diagnostics/diagnostic';
import type { Options } from '../options';
import { Session } from '../session';
import { baseName } from '../source/paths';
import type { mergeMetadata } from '../winrt/outputs/merge';
import { collectorBetweenInputs, growYoungHeap, workerHeapLimits } from './batch-heap';
import { claim, doneCount, type Ledger, markDone, newLedger } from './claims';
import { adjustEngine, adjustForThreads, enterThread, hasChangedFlags, noteWork } from './engine';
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

interface Share extends Batch {
  readonly ledger: Ledger;
  readonly thread: number;
  /** Of all inputs. */
  readonly bytes: number;
  /** Whether they are enough to repay a larger young heap. */
  readonly isLarge: boolean;
}

interface WorkerShare extends Share {
  /** Tells it which bundle to load. */
  readonly hasRuntime: boolean;
  readonly cachesFit: boolean;
}

/** `launch.ts` gives it to each bundle. */
declare const CACHES_FIT: boolean;

/** A thread must start, warm up and read the shared imports anew. A second repays that sooner than further ones. */
const LARGE_BATCH_BYTES = 500_000;
const BYTES_PER_THREAD = 1_500_000;

/** Of the inputs of a batch, for each thread. A token takes eight bytes. */
const KEPT_TOKENS = 1_500_000;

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

/** The largest input keeps one thread busy, so only the others count. */
function bytesToShare(sizes: readonly number[], total: number): number {
  return total - sizes.reduce((most, size) => Math.max(most, size));
}

function defaultThreads(bytes: number): number {
  return bytes < LARGE_BATCH_BYTES ? 1 : Math.min(Math.max(2, Math.floor(bytes / BYTES_PER_THREAD)), coreCount());
}

function newSession(options: Options, extension: Session['extension']): Session {
  const session = new Session(nodeHost, options, builtins, extension);
  session.onWork = noteWork;
  return session;
}

/** A guess at whether an input imports a file. It reads what the compile would. */
function mentions(session: Session, input: string, file: string): boolean {
  const bytes = attempted(() => session.findInput(input))?.bytes;
  return bytes !== undefined && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).includes(baseName(file));
}

function work(
  { inputs, options, write, merges, ledger, thread, bytes, isLarge }: Share,
  extension: Session['extension'],
  finished: (index: number, result: JobResult) => void,
): void {
  let session = newSession(options, extension);
  session.roomForInputs = KEPT_TOKENS;
  const collect = collectorBetweenInputs(bytes, isLarge);
  let last: JobResult | undefined;
  let previous: number | undefined;
  for (const i of claim(ledger, thread, (input, other) => mentions(session, inputs[input], inputs[other]))) {
    if (previous !== undefined) collect(previous === ledger.giant);
    previous = i;
    if (session.sources.isFull) session = newSession(options, extension);
    // After an input of the Windows Runtime, the other bundle will start the batch again.
    if (extension || !last || !needsExtension(last.reports))
      last = runJob(session, inputs[i], write ? 'batch' : 'none', merges);
    markDone(ledger, i);
    finished(i, last);
  }
}

export function serveJobs(runtime: Runtime | undefined): void {
  const { workerData, parentPort } = require('node:worker_threads') as typeof Threads;
  const share: WorkerShare = workerData;
  enterThread(share.bytes);
  work(share, runtime?.extension, (index, result) => parentPort?.postMessage([index, result]));
}

/** Nothing where the system allows no more threads. The others then take its inputs. */
function startWorker(workerData: WorkerShare): Threads.Worker | undefined {
  try {
    const { Worker } = require('node:worker_threads') as typeof Threads;
    // A worker prints nothing, and joining its streams to those of the process would take milliseconds.
    return new Worker(`${__dirname}/worker.js`, {
      workerData,
      resourceLimits: workerHeapLimits(workerData.bytes),
      stdout: true,
      stderr: true,
      trackUnmanagedFds: false,
    });
  } catch {
    return undefined;
  }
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
  const shared = bytesToShare(sizes, bytes);
  const threads = Math.min(jobs ?? defaultThreads(shared), inputs.length);
  if (threads > 1) adjustForThreads(bytes, threads, coreCount());
  else adjustEngine(bytes);
  const extension = runtime?.extension;
  if (inputs.length === 1) return [runJob(newSession(options, extension), inputs[0], write ? 'all' : 'none', merges)];
  const ledger = newLedger(sizes, threads);
  const isLarge = shared >= LARGE_BATCH_BYTES;
  const shareOf = (thread: number): Share => ({ ...batch, bytes, isLarge, ledger, thread });
  const progress = new Progress(inputs.length);
  const workers: Threads.Worker[] = [];
  const results: JobResult[] = [];
  let missing = inputs.length;
  try {
    await new Promise<void>((resolve, reject) => {
      const finished = (index: number, result: JobResult): void => {
        results[index] = result;
        progress.show(doneCount(ledger));
        if (--missing === 0) resolve();
      };
      for (let thread = 1; thread < threads; thread++) {
        const worker = startWorker({
          ...shareOf(thread),
          hasRuntime: runtime !== undefined,
          cachesFit: CACHES_FIT && hasChangedFlags(),
        });
        if (worker)
          workers.push(worker.on('message', ([index, result]) => finished(index, result)).on('error', reject));
      }
      if (isLarge) growYoungHeap(bytes);
      work(shareOf(0), extension, finished);
    });
  } finally {
    progress.clear();
    for (const worker of workers) worker.terminate();
  }
  return results;
}
