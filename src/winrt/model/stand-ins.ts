/** Imports that need no file, since what they declare is built in or referenced. */
import { BUILTIN_DIR } from '../../builtins/builtins';
import type { FoundFile } from '../../file-finder';
import { baseName, stemOf } from '../../source/paths';
import type { ParsedFile } from '../../syntax/tree';
import type { References } from './references';

const STAND_IN_DIR = `${BUILTIN_DIR}/metadata`;

/** The SDK's files that are named after no namespace. */
const FOUNDATION_FILES =
  /^(?:asyncinfo|windowscontracts|ivectorchangedeventargs|winrtbase|midlbase|windows\.foundation\.customattributes)$/;

/** If `path` is named after a namespace that the references have: a file with only the classic types that it would bring. */
export function standInFor(path: string, references: References): FoundFile | undefined {
  const stem = stemOf(path).toLowerCase();
  if (!/\.idl$/i.test(path) || !(FOUNDATION_FILES.test(stem) || references.hasNamespace(stem))) return undefined;
  const name = `${STAND_IN_DIR}/${baseName(path).toLowerCase()}`;
  return { path: name, identity: name, bytes: new TextEncoder().encode('import "inspectable.idl";') };
}

export function isStandIn({ path }: ParsedFile): boolean {
  return path.startsWith(STAND_IN_DIR);
}
