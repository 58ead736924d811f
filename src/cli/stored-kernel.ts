/** The command's `#kernel`. As text in the bundle, it would be copied three times at every start. */
import { readFileSync } from 'node:fs';

export function kernelBytes(): Uint8Array {
  return readFileSync(`${__dirname}/kernel.wasm`);
}
