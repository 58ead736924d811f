import type { Diagnostics } from '../../diagnostics/diagnostic';
import type { Annotations } from './annotations';
import type { Resolver } from './resolver';
import type { Annotated, Definition, Version } from './types';

/** What the functions that turn the tree into definitions share. */
export interface Binding {
  readonly diagnostics: Diagnostics;
  readonly resolver: Resolver;
  readonly annotations: Annotations;
  find(name: string): Definition | undefined;
}

/** widl checks less than midl.exe, which does no harm where no metadata is made. */
export function isWidlHeader({ resolver }: Binding): boolean {
  const { dialect, emit } = resolver.program.options;
  return dialect === 'widl' && !emit.has('winmd');
}

/** What midl.exe gives a type that states none. */
export const FIRST_VERSION: Version = { contract: undefined, number: 1, platform: undefined };

/** A contract takes the place of any version of a platform. */
export function versioned(annotated: Annotated): Annotated {
  const contracts = annotated.versions.filter((it) => it.contract !== undefined);
  const versions = contracts.length > 0 ? contracts : annotated.versions;
  return { ...annotated, versions: versions.length > 0 ? versions : [FIRST_VERSION] };
}
