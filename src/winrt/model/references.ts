/** The types of `/reference`, of `/metadata_dir` and of the built-in foundation, in that order. */
import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { winRtMessages } from '../../diagnostics/messages/winrt';
import type { FileFinder, FoundFile } from '../../file-finder';
import type { Options } from '../../options';
import { baseName, withoutExtension } from '../../source/paths';
import { NO_POS } from '../../source/positions';
import { MetadataError } from '../../winmd/metadata';
import { MetadataFile } from '../../winmd/read';
import { lift } from './lift';
import { type Definition, namespaceOf, shortName } from './types';

/** Runs `read`, and blames `path` for what is damaged. */
export function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (thrown) {
    if (!(thrown instanceof MetadataError)) throw thrown;
    return fail(winRtMessages.badMetadata, NO_POS, { path, reason: thrown.message, file: path });
  }
}

/** One file, which is read when a name is first looked for in it. */
export class Reference {
  private opened: MetadataFile | undefined;
  private readonly definitions = new Map<string, Definition | undefined>();
  /** The namespace that its name promises, in lower case. That of a contract's file is the contract's. */
  private readonly prefix: string;

  constructor(
    readonly path: string,
    private readonly bytes: () => Uint8Array,
  ) {
    this.prefix = `${withoutExtension(baseName(path)).replace(/\.\w+Contract$/i, '')}.`.toLowerCase();
  }

  get file(): MetadataFile {
    this.opened ??= reading(this.path, () => new MetadataFile(this.bytes()));
    return this.opened;
  }

  promises(lowerName: string): boolean {
    return lowerName.startsWith(this.prefix);
  }

  find(name: string): Definition | undefined {
    if (!this.definitions.has(name)) {
      const { file } = this;
      const found = reading(this.path, () => {
        const type = file.findType(name);
        return type && lift(type, file.assembly);
      });
      this.definitions.set(name, found);
    }
    return this.definitions.get(name);
  }

  all(): Definition[] {
    return reading(this.path, () => this.file.readAll().types.map((type) => lift(type, this.file.assembly)));
  }

  names(): string[] {
    return reading(this.path, () => this.file.typeNames());
  }
}

/** The files that the switches name. The inputs of a run share them. */
export function openReferences(finder: FileFinder, { references, metadataDirs }: Options): Reference[] {
  const found = (path: string): FoundFile =>
    finder.find(path, ['', ...metadataDirs], NO_POS) ??
    fail(frontEndMessages.fileNotFound, NO_POS, { path, file: path });
  const named = references.map(found).map(({ path, bytes }) => new Reference(path, () => bytes));
  for (const reference of named) void reference.file;
  const listed = metadataDirs.flatMap((dir) => {
    const paths = finder.list(dir) ?? fail(winRtMessages.noMetadataFolder, NO_POS, { path: dir, file: dir });
    return paths.filter((path) => /\.winmd$/i.test(path)).map((path) => new Reference(path, () => found(path).bytes));
  });
  return [...named, ...listed];
}

/** The references as one input sees them. */
export class References {
  constructor(
    private readonly files: readonly Reference[],
    private readonly foundation: Reference | undefined,
    private readonly filesRead: Set<string>,
  ) {}

  /** Opens only the files that are named after a namespace around `name`, as files should be. */
  findNear(name: string): Definition | undefined {
    const lower = name.toLowerCase();
    const near = this.files.filter((it) => it.promises(lower));
    return this.findIn(near, name) ?? (name.startsWith('Windows.') ? this.foundation?.find(name) : undefined);
  }

  find(name: string): Definition | undefined {
    return this.findNear(name) ?? this.findIn(this.files, name);
  }

  /** The attributes in the foundation, or else in all other files. */
  attributes(isFoundation: boolean): Definition[] {
    const names = isFoundation ? (this.foundation?.names() ?? []) : this.files.flatMap((it) => it.names());
    return names.flatMap((name) => (shortName(name).endsWith('Attribute') && this.find(name)) || []);
  }

  names(): string[] {
    return [...this.files, ...(this.foundation ? [this.foundation] : [])].flatMap((it) => it.names());
  }

  /** In any letter case. */
  hasNamespace(namespace: string): boolean {
    const lower = namespace.toLowerCase();
    const has = (file: Reference): boolean => file.names().some((name) => namespaceOf(name).toLowerCase() === lower);
    const near = this.files.filter((it) => it.promises(`${lower}.`));
    return [...(this.foundation ? [this.foundation] : []), ...near, ...this.files].some(has);
  }

  private findIn(files: readonly Reference[], name: string): Definition | undefined {
    for (const file of files) {
      const found = file.find(name);
      if (!found) continue;
      this.filesRead.add(file.path);
      return found;
    }
    return undefined;
  }
}
