/** Has a C compiler evaluate probes under the reference header and under ours. */
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface Measured {
  /** How many probes both headers answered. Zero if the reference header itself does not compile. */
  readonly probed: number;
  readonly differences: string[];
  readonly referenceError?: string;
}

interface Attempt {
  readonly values?: Map<number, string>;
  readonly failedProbes: Set<number>;
  readonly headerError?: string;
}

/** `compiler` is a gcc or clang command for x64. Each header takes the place of `name` wherever that is included. */
export async function measure(
  compiler: readonly string[],
  name: string,
  headers: { reference: Uint8Array; ours: string },
  probes: readonly string[],
): Promise<Measured> {
  const dir = mkdtempSync(join(tmpdir(), 'midlc-probe-'));
  const attempt = (header: string | Uint8Array, skipped: ReadonlySet<number>): Promise<Attempt> => {
    for (const spelling of new Set([name, name.toLowerCase()])) writeFileSync(join(dir, spelling), header);
    const lines = probes.map((probe, i) =>
      skipped.has(i) ? '' : `const long long probe_${i} = (long long)(${probe}) * 2 + 1;`,
    );
    writeFileSync(
      join(dir, 'probe.c'),
      `#include <windows.h>\n#include <${name}>\n#line 1 "probes"\n${lines.join('\n')}\n`,
    );
    return compile(compiler, dir);
  };
  try {
    // What cpp_quote hides from C, or replaces, cannot be probed under either header.
    const skipped = new Set<number>();
    let reference = await attempt(headers.reference, skipped);
    while (!reference.values && !reference.headerError && [...reference.failedProbes].some((i) => !skipped.has(i))) {
      for (const i of reference.failedProbes) skipped.add(i);
      reference = await attempt(headers.reference, skipped);
    }
    if (!reference.values) return { probed: 0, differences: [], referenceError: reference.headerError ?? 'unknown' };
    const { values, headerError, failedProbes } = await attempt(headers.ours, skipped);
    if (!values)
      return { probed: 0, differences: [headerError ?? `does not compile: ${probes[[...failedProbes][0]]}`] };
    const differing = [...reference.values].filter(([i, value]) => values.get(i) !== value);
    return { probed: values.size, differences: differing.map(([i]) => `differs: ${probes[i]}`) };
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

function compile([program, ...flags]: readonly string[], dir: string): Promise<Attempt> {
  const args = ['-I.', ...flags, '-w', '-S', 'probe.c', '-o', 'probe.s'];
  return new Promise((resolve) => {
    execFile(program, args, { cwd: dir, maxBuffer: 1 << 28 }, (failure, _, messages) => {
      const failedProbes = new Set([...messages.matchAll(/^probes[:(](\d+)/gm)].map((match) => Number(match[1]) - 1));
      if (failure) {
        const headerError = /^(?!probes).*\berror\b(?!s? generated).*/m.exec(messages)?.[0];
        resolve({ failedProbes, headerError: headerError ?? (failedProbes.size > 0 ? undefined : failure.message) });
        return;
      }
      const matches = readFileSync(join(dir, 'probe.s'), 'latin1').matchAll(/^probe_(\d+):\s+\.quad\s+(\S+)/gm);
      resolve({ failedProbes, values: new Map([...matches].map((match) => [Number(match[1]), match[2]])) });
    });
  });
}
