/** Has a C compiler evaluate probes under the reference header and under ours. */
import { execFile, execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';

export interface Measured {
  /** How many probes both headers answered. Zero if the reference header itself does not compile. */
  readonly probed: number;
  readonly differences: string[];
  readonly referenceError?: string;
}

export interface HeaderPair {
  readonly name: string;
  readonly reference: Uint8Array;
  readonly ours: string;
}

interface Attempt {
  readonly values?: Map<number, string>;
  readonly failedProbes: Set<number>;
  readonly headerError?: string;
}

export class Measurer {
  private readonly root = mkdtempSync(join(tmpdir(), 'midlc-probe-'));
  /** The headers inside windows.h, which is precompiled for all the others. */
  private readonly precompiled: readonly string[];

  /** `compiler` is a gcc or clang command for x64. */
  constructor(private readonly compiler: readonly string[]) {
    writeFileSync(join(this.root, 'prelude.h'), '#include <windows.h>\n#include <ole2.h>\n');
    const args = [
      ...compiler.slice(1),
      '-w',
      '-x',
      'c-header',
      'prelude.h',
      '-o',
      'prelude.h.gch',
      '-MD',
      '-MF',
      'prelude.d',
    ];
    execFileSync(compiler[0], args, { cwd: this.root });
    this.precompiled = readFileSync(join(this.root, 'prelude.d'), 'utf8').split(/\s+/).filter(isAbsolute);
  }

  dispose(): void {
    rmSync(this.root, { recursive: true, force: true });
  }

  /** Each header in turn takes the place of `name` wherever that is included. */
  async measure({ name, reference, ours }: HeaderPair, probes: readonly string[]): Promise<Measured> {
    const dir = mkdtempSync(join(this.root, 'probe-'));
    const isIt = (path: string): boolean => basename(path).toLowerCase() === name.toLowerCase();
    const core = this.precompiled.find(isIt);
    // `#include "name"` looks beside the includer first, so the headers that include this one must lie beside it.
    for (const path of core ? this.precompiled : []) {
      if (!isIt(path) && dirname(path) === dirname(core ?? '')) copyFileSync(path, join(dir, basename(path)));
    }
    // What cpp_quote hides from C, or replaces, cannot be probed under either header.
    const skipped = new Set<number>();
    const attempt = (header: string | Uint8Array): Promise<Attempt> => {
      for (const spelling of new Set([name, name.toLowerCase()])) writeFileSync(join(dir, spelling), header);
      const lines = probes.map((probe, i) =>
        skipped.has(i) ? '' : `const long long probe_${i} = (long long)(${probe}) * 2 + 1;`,
      );
      writeFileSync(
        join(dir, 'probe.c'),
        `#include <windows.h>\n#include <${name}>\n#line 1 "probes"\n${lines.join('\n')}\n`,
      );
      return this.compile(dir, core ? [] : ['-include', join(this.root, 'prelude.h')]);
    };
    let expected = await attempt(reference);
    while (!expected.headerError && [...expected.failedProbes].some((i) => !skipped.has(i))) {
      for (const i of expected.failedProbes) skipped.add(i);
      expected = await attempt(reference);
    }
    if (!expected.values) return { probed: 0, differences: [], referenceError: expected.headerError ?? 'unknown' };
    const { values, headerError, failedProbes } = await attempt(ours);
    if (!values)
      return { probed: 0, differences: [headerError ?? `does not compile: ${probes[[...failedProbes][0]]}`] };
    const differing = [...expected.values].filter(([i, value]) => values.get(i) !== value);
    return { probed: values.size, differences: differing.map(([i]) => `differs: ${probes[i]}`) };
  }

  private compile(dir: string, prelude: readonly string[]): Promise<Attempt> {
    const [program, ...flags] = this.compiler;
    const args = [...prelude, '-I.', ...flags, '-w', '-S', 'probe.c', '-o', 'probe.s'];
    return new Promise((resolve) => {
      execFile(program, args, { cwd: dir, maxBuffer: 1 << 28 }, (failure, _, messages) => {
        if (failure) {
          const failedProbes = new Set(
            [...messages.matchAll(/^probes[:(](\d+)/gm)].map((match) => Number(match[1]) - 1),
          );
          const headerError = /^(?!probes).*\berror:.*/m.exec(messages)?.[0];
          resolve({ failedProbes, headerError: headerError ?? (failedProbes.size > 0 ? undefined : failure.message) });
          return;
        }
        const matches = readFileSync(join(dir, 'probe.s'), 'latin1').matchAll(/^probe_(\d+):\s+\.quad\s+(\S+)/gm);
        resolve({
          failedProbes: new Set(),
          values: new Map([...matches].map((match) => [Number(match[1]), match[2]])),
        });
      });
    });
  }
}
