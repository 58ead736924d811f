/** `Library` to IDL that compiles back to it. */
import { VERBATIM } from '../../model/overrides';
import { LIBRARY_FLAGS } from '../flags';
import type { Imports } from '../imports';
import { type Library, SysKind, TypeKind } from '../library';
import { OVERRIDE_GUID, OVERRIDE_MACRO, SHARED_ALIGNMENTS } from '../overrides';
import { INDENT } from './attributes';
import { hex, quoted } from './literals';
import { planStatements } from './order';
import { References } from './references';
import { indented, keywordOf, TypePrinter } from './types';

export interface PrintedLibrary {
  readonly text: string;
  /** The imported files that could not be read. */
  readonly missing: readonly string[];
}

const PLATFORMS: Readonly<Record<SysKind, string>> = {
  [SysKind.Win16]: '16-bit Windows, which midlc cannot compile for',
  [SysKind.Win32]: '32-bit Windows: compile it with /env win32',
  [SysKind.Mac]: 'the Macintosh, which midlc cannot compile for',
  [SysKind.Win64]: '64-bit Windows: compile it with /env x64 or /env arm64',
};

const OVERRIDE_PROLOGUE = [
  `// ${OVERRIDE_MACRO} marks what IDL has no words for. midlc obeys it; to midl.exe it is plain custom data.`,
  `#define ${OVERRIDE_MACRO}(text) custom(${OVERRIDE_GUID}, text)`,
];
const ORDER_LINE_WIDTH = 100;

export function printLibrary(library: Library, imports: Imports): PrintedLibrary {
  const references = new References(library, imports);
  const printer = new TypePrinter(library, references);
  const { steps, bodies, keepsOrder } = planStatements(library);
  const forward = (index: number): string =>
    `${keywordOf(library.types[index].kind)} ${references.identifiers[index]};`;
  const statements = steps.map(({ kind, index }) =>
    kind === 'forward' ? [forward(index)] : printer.definition(index, bodies.get(index)),
  );
  const importlibs = references.importedFiles().map((file) => `importlib(${quoted(file)});`);
  const standIns = [...references.standIns.values()].map((standIn) => printer.standIn(standIn));
  const head = libraryHead(library, printer, references, keepsOrder);
  const forwards = library.types.flatMap(({ kind }, index) =>
    kind === TypeKind.Interface || kind === TypeKind.Dispatch || kind === TypeKind.Coclass ? [forward(index)] : [],
  );
  const sections = [
    [`// This type library is for ${PLATFORMS[library.sysKind]}.`],
    printer.notes.hasOverrides ? OVERRIDE_PROLOGUE : [],
    forwards,
    [...head, '{', ...indented(separated([importlibs, ...standIns, ...statements])), '};'],
  ];
  return { text: `${separated(sections).join('\n')}\n`, missing: [...references.missing] };
}

function libraryHead(library: Library, printer: TypePrinter, references: References, keepsOrder: boolean): string[] {
  const attrs = printer.list().add(`uuid(${library.guid})`, `version(${library.major}.${library.minor})`);
  if (library.lcid) attrs.add(`lcid(${hex(library.lcid, 4)})`);
  attrs.expect('flags', library.flags, attrs.flags(library.flags, LIBRARY_FLAGS));
  attrs.string('helpfile', library.helpFile).string('helpstringdll', library.helpStringDll);
  attrs.described(library).expect('name', library.name, references.libraryName);
  for (const [, key] of SHARED_ALIGNMENTS) {
    const alignment = printer.shared[key];
    if (alignment !== undefined) attrs.override(key, alignment);
  }
  if (references.isVerbatim) attrs.override(VERBATIM, '');
  if (!keepsOrder) {
    printer.notes.hasOverrides = true;
    const lines = ['order'];
    for (const name of references.identifiers) {
      if (lines[lines.length - 1].length + name.length > ORDER_LINE_WIDTH) lines.push('');
      lines[lines.length - 1] += ` ${name}`;
    }
    attrs.add(`${OVERRIDE_MACRO}(${lines.map(quoted).join(`\n${INDENT}${INDENT}`)})`);
  }
  return [...attrs.lines(), `library ${references.libraryName}`];
}

/** With a blank line between groups, other than one-line ones that start alike. */
function separated(groups: readonly (readonly string[])[]): string[] {
  const lines: string[] = [];
  let previous: readonly string[] | undefined;
  for (const group of groups) {
    if (group.length === 0) continue;
    const isRun = previous?.length === 1 && group.length === 1 && previous[0].slice(0, 4) === group[0].slice(0, 4);
    if (previous && !isRun) lines.push('');
    for (const line of group) lines.push(line);
    previous = group;
  }
  return lines;
}
