/** Several metadata files as one, which is what builds run mdmerge for. */
import type { Diagnostics } from '../../diagnostics/diagnostic';
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { NO_POS } from '../../source/positions';
import { type TypeDefinition, TypeFlag, type TypeName } from '../../winmd/metadata';
import { MetadataFile } from '../../winmd/read';
import { writeMetadata } from '../../winmd/write';
import { reading } from '../model/references';
import { systemName } from '../model/system-attributes';

export interface Part {
  /** The input that it came from. */
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** A copy of a plain value, in which `change` has had each name of a type. */
function withNames<T>(value: T, change: (name: TypeName) => TypeName): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((it) => withNames(it, change)) as T;
  if ('kind' in value && value.kind === 'named') return change(value as unknown as TypeName) as T;
  return Object.fromEntries(Object.entries(value).map(([key, it]) => [key, withNames(it, change)])) as T;
}

/** midl.exe repeats a class's version on its properties, and mdmerge takes that out again. */
function withoutPropertyVersions(type: TypeDefinition): TypeDefinition {
  const properties = type.properties.map((it) => ({
    ...it,
    attributes: it.attributes.filter((attribute) => systemName(attribute) !== 'Version'),
  }));
  return type.flags & TypeFlag.Interface ? type : { ...type, properties };
}

function textOf(type: TypeDefinition): string {
  return JSON.stringify(type, (key, value) =>
    key === 'assembly' ? undefined : typeof value === 'bigint' ? `${value}` : value,
  );
}

/** A type that several parts define alike, as when each includes one file, is kept once. */
export function mergeMetadata(parts: readonly Part[], assembly: string, diagnostics: Diagnostics): Uint8Array {
  const types = new Map<string, { type: TypeDefinition; path: string }>();
  for (const { path, bytes } of parts) {
    for (const type of diagnostics.attempt(() =>
      reading(path, () => new MetadataFile(bytes).readAll().types.map(withoutPropertyVersions)),
    ) ?? []) {
      const first = types.get(type.name);
      if (!first) types.set(type.name, { type, path });
      else if (textOf(first.type) !== textOf(type)) {
        diagnostics.report(winRtMessages.conflictingTypes, NO_POS, {
          name: type.name,
          first: first.path,
          second: path,
          file: path,
        });
      }
    }
  }
  const local = (name: TypeName): TypeName => (types.has(name.name) ? { ...name, assembly: undefined } : name);
  // The order of the inputs, which is often a folder's, makes no difference.
  const sorted = [...types.values()].map((it) => it.type).sort((a, b) => (a.name < b.name ? -1 : 1));
  return writeMetadata({ assembly, types: withNames(sorted, local) });
}
