/** What the page asks of the compiler. It runs in a worker, on files that exist only in memory. */
import type { CompileOptions, Diagnostic, DiffResult, OutputKind } from '../api';
import { splitWords } from '../cli/response-file';
import { parseSwitches } from '../cli/side-switches';
import { placelessReports } from '../diagnostics/reports';
import { renderComparison } from '../diff/render';
import type { Host } from '../host';
import { compile, decompile, diff } from '../index';
import type { Completion } from '../service/completion';
import type { Description } from '../service/describe';
import type { Fix } from '../service/fixes';
import type { OutlineItem } from '../service/outline';
import { type Problem, problemsIn } from '../service/problems';
import { Service } from '../service/service';
import type { Position, Range } from '../service/text';
import { WESTERN } from '../source/code-pages';
import { declaredCodePage, toUtf8, utf8Text } from '../source/decode';

export interface Source {
  readonly name: string;
  readonly text: string;
  readonly target: NonNullable<CompileOptions['target']>;
  readonly switches: string;
}

export interface Dropped {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface Shown {
  readonly kind: OutputKind;
  readonly name: string;
  readonly content: string | Uint8Array;
}

export interface Inspection {
  /** Missing where the file cannot be read. */
  readonly idl: string | undefined;
  readonly messages: readonly string[];
  readonly outline: readonly OutlineItem[];
  readonly links: readonly { readonly range: Range; readonly target: Range }[];
}

function hostOf(files: Readonly<Record<string, Uint8Array>>): Host {
  return { readFile: (path) => (Object.hasOwn(files, path) ? files[path] : undefined) };
}

function setUp({ name, text, target, switches }: Source): {
  host: Host;
  words: string[];
  service: Service;
  complaints: Problem[];
} {
  const host = hostOf({ [name]: new TextEncoder().encode(text) });
  const words = ['/env', target, ...splitWords(switches)];
  const invocation = parseSwitches(words, host);
  const options = invocation.options({});
  const service = new Service({ host, folders: () => [], openPaths: () => [name], optionsFor: () => options });
  return { host, words, service, complaints: problemsIn(name, placelessReports(invocation.diagnostics.all), true) };
}

function messageOf({ severity, code, message, hint, place }: Diagnostic): string {
  return `${place?.line ? `${place.file}:${place.line}: ` : ''}${severity} MIDL${code}: ${message}${hint ? ` (${hint})` : ''}`;
}

export const engine = {
  check(source: Source): { problem: Problem; fixes: Fix[] }[] {
    const { service, complaints } = setUp(source);
    return [...complaints, ...service.problems(source.name)].map((problem) => ({
      problem,
      fixes: service.fixes(source.name, problem.range).filter((fix) => fix.problem?.message === problem.message),
    }));
  },

  outputs(source: Source): Shown[] {
    const { host, words } = setUp(source);
    const emit: OutputKind[] = ['header', 'iid', 'proxy', 'dlldata', 'client', 'server', 'tlb', 'winmd'];
    const { ok, files } = compile(host, source.name, { emit, switches: words });
    const model =
      ok && !files.some(({ kind }) => kind === 'json')
        ? compile(host, source.name, { switches: [...words, '--emit=json'] }).files
        : [];
    return [...files, ...model].map(({ kind, path, content }) => ({ kind, name: path.replace(/^.*\//, ''), content }));
  },

  completions(source: Source, position: Position): Completion[] {
    return setUp(source).service.completions(source.name, position);
  },

  hover(source: Source, position: Position): (Description & { readonly range: Range }) | undefined {
    return setUp(source).service.hover(source.name, position);
  },

  format(source: Source): string | undefined {
    return setUp(source).service.format(source.name);
  },

  /** A source file's text, in whatever encoding it was saved. */
  decode({ bytes }: Dropped): string {
    return utf8Text(toUtf8(bytes, () => declaredCodePage(bytes) ?? WESTERN));
  },

  inspect({ name, bytes }: Dropped): Inspection {
    const { idl, diagnostics } = decompile(hostOf({ [name]: bytes }), name);
    const messages = diagnostics.map(messageOf);
    if (idl === undefined) return { idl, messages, outline: [], links: [] };
    const { service } = setUp({ name: 'library.idl', text: idl, target: 'x64', switches: '' });
    return { idl, messages, outline: service.outline('library.idl'), links: service.links('library.idl') };
  },

  compare(before: Dropped, after: Dropped): { result: DiffResult; summary: string; messages: string[] } {
    const [oldPath, newPath] = [`old/${before.name}`, `new/${after.name}`];
    const result = diff(hostOf({ [oldPath]: before.bytes, [newPath]: after.bytes }), oldPath, newPath);
    const summary =
      renderComparison({ ...result, reports: [] }, 'text')
        .trimEnd()
        .split('\n')
        .at(-1) ?? '';
    return { result, summary, messages: result.diagnostics.map(messageOf) };
  },
};

export type Engine = typeof engine;
