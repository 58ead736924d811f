/**
 * One input's tree lives to the end, so collecting is in vain, and the engine is set to do little of it. In a batch each
 * tree is garbage once its input is done. Each function gives what to call after every input. A long run is left to V8.
 */
import type * as Vm from 'node:vm';
import { change, LONG_RUN_BYTES, MEDIUM_RUN_BYTES, tokensSoFar } from './engine';

/** The two halves of the young heap, as they go from 1 MB each to 4. */
const YOUNG_GROWTH_BYTES = 6 * 2 ** 20;
const LEAST_GARBAGE_BYTES = 12 * 2 ** 20;
const TOKENS_BETWEEN_MEASURES = 20_000;

/** For a batch on one thread. In a young heap of 4 MB most trees die before they are copied. */
export function youngHeapGrower(inputBytes: number): () => void {
  let heapBefore: number | undefined;
  let isDone = inputBytes <= MEDIUM_RUN_BYTES || inputBytes > LONG_RUN_BYTES;
  return () => {
    if (isDone) return;
    const { heapTotal } = process.memoryUsage();
    if (heapBefore === undefined) {
      heapBefore = heapTotal;
      change(() => '--semi-space-growth-factor=4');
    } else if (heapTotal - heapBefore >= YOUNG_GROWTH_BYTES) {
      // V8 has no way to set the size itself once it runs.
      isDone = true;
      change(() => '--semi-space-growth-factor=1');
    }
  };
}

/** V8 would collect its old heap as that grows, which is while a large tree is built. Between inputs the least is alive. */
export function oldHeapCollector(inputBytes: number): () => void {
  let alive = process.memoryUsage().heapUsed;
  let measuredAt = tokensSoFar();
  let collect: (() => void) | undefined;
  return () => {
    if (inputBytes > LONG_RUN_BYTES || tokensSoFar() - measuredAt < TOKENS_BETWEEN_MEASURES) return;
    measuredAt = tokensSoFar();
    if (process.memoryUsage().heapUsed - alive < Math.max(LEAST_GARBAGE_BYTES, alive)) return;
    collect ??= collector();
    collect();
    alive = process.memoryUsage().heapUsed;
  };
}

/** It does nothing in an engine whose flags are left alone, which collects by itself. */
function collector(): () => void {
  change(() => '--expose-gc');
  return (require('node:vm') as typeof Vm).runInNewContext('globalThis.gc ?? (() => {})');
}
