/** `/winmd FILE` with several inputs, of which any may be metadata already. */
import type { Diagnostics } from '../diagnostics/diagnostic';
import { fail } from '../diagnostics/diagnostic';
import { frontEndMessages } from '../diagnostics/messages/front-end';
import { FileFinder } from '../file-finder';
import { stemOf } from '../source/paths';
import { NO_POS } from '../source/positions';
import type { JobResult } from './job';
import { nodeHost } from './node-host';
import type { Runtime } from './pool';

export function isMetadataPath(path: string): boolean {
  return /\.winmd$/i.test(path);
}

/** `results` are those of the inputs that are IDL, in their order. */
export function mergedMetadata(
  runtime: Runtime,
  inputs: readonly string[],
  results: readonly JobResult[],
  path: string,
  faults: Diagnostics,
): Uint8Array {
  const finder = new FileFinder(nodeHost);
  const compiled = [...results];
  const parts = inputs.flatMap((input) => {
    if (isMetadataPath(input))
      return (
        finder.find(input, [''], NO_POS) ?? fail(frontEndMessages.cannotOpenInput, NO_POS, { path: input, file: input })
      );
    const bytes = compiled.shift()?.winmd;
    return bytes ? { path: input, bytes } : [];
  });
  return runtime.merge(parts, stemOf(path), faults);
}
