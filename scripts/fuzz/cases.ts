/** Makes and judges the fuzzer's cases. A case depends only on its number and the samples. */
import { createContext, Script } from 'node:vm';
import { builtins } from '#builtins';
import { type Compilation, compileFile, contentOf } from '../../src/compile';
import { diagnosticFormats, render } from '../../src/diagnostics/render';
import { defaultOptions, type Options, outputKinds } from '../../src/options';
import { Session } from '../../src/session';
import { mutate, Random, tokenize } from './mutate';

export interface Sample {
  readonly idl: string;
  readonly acf?: string | undefined;
}

export interface Case {
  readonly files: Readonly<Record<string, Uint8Array>>;
  readonly options: Partial<Options>;
}

/** A case takes milliseconds. One that takes this long would never end. */
const HANG_MS = 20_000;

const OPTIONS: readonly Partial<Options>[] = [
  {},
  {},
  { target: 'win32' },
  { target: 'arm64', warningLevel: 4 },
  { target: 'win32', robust: false, pack: 1 },
  { appConfig: true, ntVersion: 100 },
  { emit: new Set(outputKinds) },
  { emit: new Set(['header']) },
  { emit: new Set(['tlb']) },
  { mktyplib203: true },
  { osf: true },
];

export function compileCase({ files, options }: Case): Compilation {
  const host = {
    readFile: (path: string) => (Object.hasOwn(files, path) ? files[path] : undefined),
    readDirectory: () => Object.keys(files),
  };
  return compileFile(new Session(host, { ...defaultOptions, ...options }, builtins), 'case.idl');
}

export function unchanged({ idl, acf }: Sample): Case {
  const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
  return { files: { 'case.idl': encode(idl), ...(acf ? { 'case.acf': encode(acf) } : {}) }, options: {} };
}

export function caseMaker(samples: readonly Sample[]): (number: number) => Case {
  const prepared = samples.map((it) => ({
    files: unchanged(it).files,
    idl: tokenize(it.idl),
    acf: it.acf && tokenize(it.acf),
  }));
  return (number) => {
    const random = new Random(Math.imul(number, 0x9e3779b1));
    const { files, idl, acf } = random.pick(prepared);
    const [name, tokens] = acf && random.below(3) === 0 ? ['case.acf', acf] : ['case.idl', idl];
    const changed = mutate(tokens, random.pick(prepared).idl, random);
    return { files: { ...files, [name]: changed }, options: random.pick(OPTIONS) };
  };
}

export interface Verdict {
  readonly compiled: boolean;
  /** What is wrong with the compiler, if anything. */
  readonly fault: string | undefined;
}

/** Only a script of `vm` can be stopped in the middle. */
const script = new Script('compileCase(item)');
const context = createContext({ compileCase });

export function judge(item: Case): Verdict {
  try {
    context.item = item;
    const result: Compilation = script.runInContext(context, { timeout: HANG_MS });
    return { compiled: result.ok, fault: faultOf(item, result) };
  } catch (thrown) {
    return { compiled: false, fault: (thrown as Error).stack ?? String(thrown) };
  }
}

function faultOf({ files }: Case, { ok, reports, outputs }: Compilation): string | undefined {
  for (const format of diagnosticFormats) render(reports, format);
  if (!ok && outputs.length > 0) return 'a failed compile has outputs';
  const nameless = reports.find((report) => !report.file);
  if (nameless) return `MIDL${nameless.code} names no file`;
  const input = Object.values(files)
    .map((bytes) => new TextDecoder().decode(bytes))
    .join();
  const texts = [...reports.map((it) => it.message), ...outputs.map(contentOf)];
  for (const text of texts) {
    const leak = typeof text === 'string' ? /undefined|NaN|\[object Object\]/.exec(text) : null;
    if (leak && !input.includes(leak[0]))
      return `a value of JavaScript leaked: ${leak.input.slice(Math.max(0, leak.index - 30), leak.index + 9)}`;
  }
  return undefined;
}
