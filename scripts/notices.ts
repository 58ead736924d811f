/** The licences of the packages that a bundle holds, which must travel with it. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** `inputs` are the bundle's source files, relative to `root`. */
export function noticesFor(root: string, inputs: readonly string[]): string {
  const folders = new Set(inputs.flatMap((path) => /(?<=^|:)(?:node_modules\/(?:@[^/]+\/)?[^/]+\/)+/.exec(path) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const dir = join(root, folder);
    const { name, version, license } = JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'));
    const file = readdirSync(dir).find((it) => /^licen[cs]e/i.test(it));
    return `${name} ${version}\n\n${file ? readFileSync(join(dir, file), 'utf8').trim() : `Licence: ${license}`}\n`;
  });
  return notices.join(`\n${'-'.repeat(80)}\n\n`);
}
