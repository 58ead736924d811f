/** Calls the engine in its worker. */
import type { Engine } from '../engine';
import type { Answer, Call } from '../worker';

/** Set by the build. A worker that is made from text also starts where the page is opened as a file. */
declare const WORKER_SOURCE: string;

const worker = new Worker(URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' })));
const waiting = new Map<number, (answer: Answer) => void>();
let lastId = 0;

worker.addEventListener('message', ({ data }: MessageEvent<Answer>) => {
  waiting.get(data.id)?.(data);
  waiting.delete(data.id);
});

export function ask<Method extends keyof Engine>(
  method: Method,
  ...args: Parameters<Engine[Method]>
): Promise<ReturnType<Engine[Method]>> {
  return new Promise((resolve, reject) => {
    const id = ++lastId;
    waiting.set(id, ({ result, failure }) =>
      failure === undefined ? resolve(result as ReturnType<Engine[Method]>) : reject(new Error(failure)),
    );
    worker.postMessage({ id, method, args } satisfies Call);
  });
}
