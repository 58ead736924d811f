/** The files as the editor has them: unsaved text over the disk, and which document read which. */
import { type FSWatcher, watch } from 'node:fs';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { nodeHost } from '../cli/node-host';
import type { Report } from '../diagnostics/reports';
import type { Host } from '../host';
import type { Options } from '../options';
import { isWithin, type Project } from '../service/project';
import { baseName, collapse, dirName, join } from '../source/paths';
import { optionsFor, readSettings } from './settings';

export class Workspace implements Project {
  readonly documents = new Map<string, TextDocument>();
  settings = readSettings(undefined);
  roots: string[] = [];
  /** By document: each path that its messages asked for, found or not, in lower case. */
  private readonly dependencies = new Map<string, Set<string>>();
  private readonly watchers = new Map<string, FSWatcher | undefined>();
  /** By document: the folders of those paths. */
  private readonly asked = new Map<string, Set<string>>();
  private recording: Set<string> | undefined;

  /** Not every editor says when a file changes on disk, so the folders that were read are watched. */
  constructor(private readonly onDiskChange: (path: string) => void) {}

  readonly host: Host = {
    readFile: (path) => {
      this.recording?.add(collapse(path));
      const text = this.documents.get(collapse(path))?.getText();
      // A byte-order mark in the editor's text takes up a column.
      return text === undefined
        ? nodeHost.readFile(collapse(path))
        : new TextEncoder().encode(text.replace(/^\ufeff/, ' '));
    },
    readDirectory: (path) => {
      const unsaved = this.openPaths()
        .filter((it) => dirName(it) === collapse(path))
        .map(baseName);
      const names = nodeHost.readDirectory?.(collapse(path));
      return unsaved.length > 0 ? [...new Set([...(names ?? []), ...unsaved])] : names;
    },
    realPath: (path) => nodeHost.realPath?.(path) ?? path,
  };

  folders(): readonly string[] {
    return this.roots;
  }

  openPaths(): string[] {
    return [...this.documents.keys()];
  }

  configurationOf(path: string): { options: Options; reports: Report[] } {
    const folder = this.roots.filter((it) => isWithin(path, it)).sort((a, b) => b.length - a.length)[0];
    return optionsFor(this.host, this.settings, path, folder ?? this.roots[0] ?? dirName(path));
  }

  optionsFor(path: string): Options {
    return this.configurationOf(path).options;
  }

  /** `document` depends on what `work` reads, and on the paths that it gives. */
  record(document: string, work: () => readonly string[]): void {
    const read = new Set([document]);
    this.recording = read;
    try {
      for (const path of work()) read.add(collapse(path));
    } finally {
      this.recording = undefined;
      this.dependencies.set(document, new Set([...read].map((it) => it.toLowerCase())));
      this.asked.set(document, new Set([...read].map(dirName)));
      this.updateWatchers();
    }
  }

  dependentsOf(path: string): string[] {
    return [...this.dependencies].filter(([, read]) => read.has(path.toLowerCase())).map(([document]) => document);
  }

  close(path: string): void {
    this.documents.delete(path);
    this.dependencies.delete(path);
    this.asked.delete(path);
    this.updateWatchers();
  }

  private updateWatchers(): void {
    const wanted = new Set([...this.asked.values()].flatMap((dirs) => [...dirs]));
    for (const [dir, watcher] of this.watchers) {
      if (watcher && wanted.has(dir)) continue;
      watcher?.close();
      this.watchers.delete(dir);
    }
    for (const dir of wanted) if (!this.watchers.has(dir)) this.watchers.set(dir, this.watch(dir));
  }

  private watch(dir: string): FSWatcher | undefined {
    try {
      const watcher = watch(dir, { persistent: false }, (_, name) => name && this.onDiskChange(join(dir, name)));
      return watcher.on('error', () => watcher.close());
    } catch {
      return undefined;
    }
  }
}
