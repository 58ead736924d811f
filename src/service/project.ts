/** The files around a document. Nothing is indexed ahead: a search reads the folders as they are. */
import type { Host } from '../host';
import type { Options } from '../options';
import { latin1, WESTERN } from '../source/code-pages';
import { toUtf8 } from '../source/decode';
import { baseName, dirName, join } from '../source/paths';

/** What the editor tells the service. Its paths are absolute, and its host gives unsaved text before the disk's. */
export interface Project {
  readonly host: Host;
  folders(): readonly string[];
  openPaths(): readonly string[];
  optionsFor(path: string): Options;
}

export const MOST_FOLDERS = 20_000;
const MOST_DEPTH = 24;
const SOURCE = /\.(?:idl|odl|acf|h|inc)$/i;
const SKIPPED = /^(?:\.|node_modules$)/;

export function isIdl(path: string): boolean {
  return /\.(?:idl|odl)$/i.test(path);
}

/** The project's folders, and that of `path` where it lies in none. */
export function foldersAround(project: Project, path: string | undefined): string[] {
  const folders = [...project.folders()];
  return path === undefined || folders.some((it) => isWithin(path, it)) ? folders : [...folders, dirName(path)];
}

export function isWithin(path: string, folder: string): boolean {
  return path.startsWith(folder.endsWith('/') ? folder : `${folder}/`);
}

/** `isWhole` is false where there are too many folders to read them all. */
export function sourcesAround(project: Project, path: string | undefined): { paths: string[]; isWhole: boolean } {
  const { host } = project;
  const paths = new Set(project.openPaths());
  const seen = new Set<string>();
  // A folder that only happens to hold the file, such as a home folder, is read without those below it.
  const pending = foldersAround(project, path).map((dir) => ({
    dir,
    depth: project.folders().includes(dir) ? 0 : MOST_DEPTH,
  }));
  for (const { dir, depth } of pending) {
    if (seen.size >= MOST_FOLDERS) return { paths: [...paths], isWhole: false };
    const names = host.readDirectory?.(dir);
    if (!names || seen.has(host.realPath?.(dir) ?? dir)) continue;
    seen.add(host.realPath?.(dir) ?? dir);
    for (const name of names.filter((it) => !SKIPPED.test(it))) {
      if (SOURCE.test(name)) paths.add(join(dir, name));
      else if (depth < MOST_DEPTH) pending.push({ dir: join(dir, name), depth: depth + 1 });
    }
  }
  return { paths: [...paths], isWhole: true };
}

/** One character for each byte of UTF-8, and empty if it cannot be read. */
export function charsOf(host: Host, path: string): string {
  try {
    return latin1(toUtf8(host.readFile(path) ?? new Uint8Array(), () => WESTERN));
  } catch {
    return '';
  }
}

/** The names, in lower case and without folders, of the files that a text includes, or with `import` too. */
export function filesNamedIn(chars: string, imports: boolean): string[] {
  const statements = chars.match(imports ? /#[ \t]*include\b.*|\bimport\s*"[^;]*/g : /#[ \t]*include\b.*/g) ?? [];
  return statements.flatMap((it) =>
    [...it.matchAll(/["<]([^"<>\r\n]+)[">]/g)].map(([, name]) => baseName(name.replaceAll('\\', '/')).toLowerCase()),
  );
}

/** How `path` is named from the folder `from`. */
export function relativePath(from: string, path: string): string {
  const [base, parts] = [from, path].map((it) => it.split('/').filter(Boolean));
  let shared = 0;
  while (shared < base.length && base[shared] === parts[shared]) shared++;
  return [...base.slice(shared).map(() => '..'), ...parts.slice(shared)].join('/');
}
