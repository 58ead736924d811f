/**
 * One input's tree lives to the end, so collecting is in vain, and the engine is set to do little of it. In a batch each
 * tree is garbage once its input is done. V8 would collect while a tree is built, and copy it; between inputs the least
 * is alive. A long run is left to V8.
 */
import type * as V8 from 'node:v8';
import type * as Vm from 'node:vm';
import type { ResourceLimits } from 'node:worker_threads';
import { change, LONG_RUN_BYTES, tokensSoFar, YOUNG_MB } from './engine';

type CollectOptions = typeof YOUNG_ONLY | typeof LAST_RESORT;
/** A full collection, unless it is told otherwise. */
type Collect = (options?: CollectOptions) => void;

const YOUNG_ONLY = { type: 'minor' } as const;
/** Node 20 takes this for `YOUNG_ONLY`. */
const LAST_RESORT = { type: 'major', flavor: 'last-resort' } as const;
/** The garbage of these leaves the young heap room for most next inputs. */
const TOKENS_BETWEEN_SCAVENGES = 8_000;
const TOKENS_BETWEEN_MEASURES = 20_000;
const LEAST_GARBAGE_BYTES = 12 * 2 ** 20;

/** Arrays of this length are just too small for the space of large objects. */
const BALLAST_LENGTH = 12_000;
const MOST_BALLAST = 64;

let exposed: Collect | undefined;

/** It does nothing in an engine whose flags are left alone, which collects by itself. */
function collect(options?: CollectOptions): void {
  if (!exposed) {
    change(() => '--expose-gc');
    exposed = (require('node:vm') as typeof Vm).runInNewContext('globalThis.gc ?? (() => {})') as Collect;
  }
  // From Node 22 on, an argument of `undefined` also asks for the young heap alone.
  if (options) exposed(options);
  else exposed();
}

function youngMegabytes(): number {
  const young = (require('node:v8') as typeof V8).getHeapSpaceStatistics().find((it) => it.space_name === 'new_space');
  return young ? Math.round((young.space_used_size + young.space_available_size) / 2 ** 20) : YOUNG_MB;
}

/**
 * Gives the main thread's young heap the size of the workers'. Once V8 runs, it has no way to set that size: it
 * multiplies the size when more than that has survived.
 */
export function growYoungHeap(inputBytes: number): void {
  if (inputBytes > LONG_RUN_BYTES) return;
  const before = youngMegabytes();
  const factor = Math.floor(YOUNG_MB / Math.max(before, 1));
  if (factor < 2) return;
  change(() => `--semi-space-growth-factor=${factor}`);
  const ballast: number[][] = [];
  while (youngMegabytes() === before && ballast.length < MOST_BALLAST) ballast.push(new Array(BALLAST_LENGTH));
  change(() => '--semi-space-growth-factor=1');
}

/** `growYoungHeap` lets every thread's young heap grow for a moment. V8 counts the size three times. */
export function workerHeapLimits(inputBytes: number): ResourceLimits {
  return inputBytes > LONG_RUN_BYTES ? {} : { maxYoungGenerationSizeMb: 3 * YOUNG_MB };
}

/** Gives what to call between inputs. Only a young heap that holds whole trees is worth collecting here. */
export function collectorBetweenInputs(inputBytes: number, isRoomy: boolean): (isAfterGiant: boolean) => void {
  let alive = process.memoryUsage().heapUsed;
  let measuredAt = tokensSoFar();
  let scavengedAt = measuredAt;
  return (isAfterGiant) => {
    if (inputBytes > LONG_RUN_BYTES) return;
    if (isRoomy && isAfterGiant) {
      // From Node 22 on, V8 keeps a dead tree's pages unless it collects so. That shrinks the young heap too.
      collect(LAST_RESORT);
      growYoungHeap(inputBytes);
    }
    const tokens = tokensSoFar();
    if (isRoomy && tokens - scavengedAt >= TOKENS_BETWEEN_SCAVENGES) {
      scavengedAt = tokens;
      collect(YOUNG_ONLY);
    }
    if (tokens - measuredAt < TOKENS_BETWEEN_MEASURES) return;
    measuredAt = tokens;
    if (process.memoryUsage().heapUsed - alive < Math.max(LEAST_GARBAGE_BYTES, alive)) return;
    collect();
    alive = process.memoryUsage().heapUsed;
  };
}
