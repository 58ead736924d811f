/** The entry of the worker's bundle. The page stays quick while a large library is read here. */
import { type Engine, engine } from './engine';

export interface Call {
  readonly id: number;
  readonly method: keyof Engine;
  readonly args: readonly unknown[];
}

export interface Answer {
  readonly id: number;
  readonly result?: unknown;
  readonly failure?: string;
}

addEventListener('message', ({ data: { id, method, args } }: MessageEvent<Call>) => {
  try {
    postMessage({ id, result: Reflect.apply(engine[method], engine, args) } satisfies Answer);
  } catch (thrown) {
    postMessage({ id, failure: thrown instanceof Error ? thrown.message : String(thrown) } satisfies Answer);
  }
});
