/** What to offer at the cursor. The editor narrows it down by what has been typed. */
import { attempted } from '../diagnostics/diagnostic';
import { attributeTable, On } from '../model/attribute-table';
import { baseName, dirName, isAcf, join } from '../source/paths';
import { STANDARD_ATTRIBUTES } from '../winrt/model/attribute-table';
import type { Analysis } from './analysis';
import { attributeNote } from './attribute-notes';
import { type Context, contextAt } from './context';
import { kindOf, type SymbolKind } from './symbols';
import { byteLength, type Range, type Text } from './text';

export interface Completion {
  readonly label: string;
  readonly kind: SymbolKind | 'keyword' | 'file' | 'folder';
  /** Plain text. */
  readonly note?: string | undefined;
  /** What it replaces, where that is not just the word at the cursor. */
  readonly range?: Range;
}

const BASE_TYPES =
  'void boolean byte char small wchar_t short int long hyper __int64 __int3264 float double handle_t error_status_t signed unsigned const struct union enum SAFEARRAY';
const STATEMENTS = 'import importlib cpp_quote typedef interface dispinterface coclass module library namespace';
const RUNTIME_WORDS =
  'void runtimeclass interface struct enum delegate event static unsealed partial protected overridable requires apicontract attribute namespace out ref get set';
const CHOICES: Readonly<Record<string, string>> = {
  'pointer kind': 'ref unique ptr',
  allocate: 'single_node all_nodes free dont_free',
};
const FILES = {
  import: /\.(?:idl|odl|h)$/i,
  include: /\.(?:idl|odl|h|inc|acf)$/i,
  importlib: /\.(?:tlb|olb|dll|ocx|exe)$/i,
};

export function completionsAt(analysis: Analysis, text: Text, offset: number): Completion[] {
  const context = contextAt(text, offset, isAcf(text.file.path));
  const unique = new Map(offers(analysis, text, offset, context).map((it) => [it.label, it]));
  return [...unique.values()];
}

function offers(analysis: Analysis, text: Text, offset: number, context: Context): Completion[] {
  if (context.kind === 'nothing') return [];
  if (context.kind === 'file') return files(analysis, text, offset, context);
  const { namespace } = context;
  const runtime = namespace === undefined ? undefined : analysis.runtime;
  if (context.kind === 'attribute') {
    const own = runtime
      ?.attributes()
      .filter(
        ({ name }) => !Object.hasOwn(STANDARD_ATTRIBUTES, name) || STANDARD_ATTRIBUTES[name].targets & context.places,
      )
      .map(({ name, meaning }): Completion => ({ label: name, kind: 'attribute', note: meaning }));
    return (own ?? attributes(analysis, context.places)).filter(
      ({ label }) => label === 'custom' || !context.present.includes(label),
    );
  }
  const runtimeTypes = (qualifier: string): Completion[] =>
    (runtime?.typeNames(namespace ?? '', qualifier) ?? []).map(({ name, kind, detail }) => ({
      label: name,
      kind: kind === 'fundamental' ? 'keyword' : kind,
      note: detail,
    }));
  if (context.kind === 'argument') {
    if (context.attribute.endsWith('uuid'))
      return [{ label: crypto.randomUUID(), kind: 'variable', note: 'A new GUID' }];
    const takes = attributeTable().get(context.attribute)?.args ?? 'none';
    if (Object.hasOwn(CHOICES, takes)) return keywords(CHOICES[takes]);
    if (runtime) return runtimeTypes('');
    if (takes === 'type' || takes === 'handle') return [...keywords(BASE_TYPES), ...names(analysis, 'type')];
    const neighbours = takes.startsWith('expression') || takes === 'name' ? context.neighbours : [];
    return [...neighbours.map((label): Completion => ({ label, kind: 'param' })), ...names(analysis, 'value')];
  }
  if (namespace !== undefined)
    return [...runtimeTypes(context.qualifier), ...(context.qualifier ? [] : keywords(RUNTIME_WORDS))];
  return [
    ...names(analysis, context.kind),
    ...(context.kind === 'type' ? keywords(`${BASE_TYPES} ${STATEMENTS}`) : []),
  ];
}

function keywords(words: string): Completion[] {
  return words.split(' ').map((label) => ({ label, kind: 'keyword' }));
}

function attributes({ session }: Analysis, places: number): Completion[] {
  const configured =
    On.AcfInterface * Number(Boolean(places & On.Interface)) + On.AcfMethod * Number(Boolean(places & On.Method));
  const wanted = places | (session.options.appConfig ? configured : 0);
  return [...attributeTable()]
    .filter(([, { on }]) => on & wanted)
    .map(([label]) => ({ label, kind: 'attribute', note: attributeNote(label) }));
}

function names({ program, session }: Analysis, wanted: 'base' | 'type' | 'value'): Completion[] {
  if (!program) return [];
  const { scope } = program;
  const standard = [...scope.builtins.names()].flatMap((name) => attempted(() => session.builtins.get(name)) ?? []);
  const imported = scope.libraries.flatMap((library) =>
    library.typeNames.flatMap((name) => attempted(() => library.lookup(name)) ?? []),
  );
  return [...imported, ...standard, ...scope.declared()].flatMap((it) => {
    const kind = kindOf(it);
    const is = kind === 'variable' || kind === 'enumerator' ? 'value' : kind === 'module' ? undefined : 'type';
    return (wanted === 'base' ? kind === 'interface' : is === wanted) ? { label: it.name, kind } : [];
  });
}

function files(
  { session }: Analysis,
  text: Text,
  offset: number,
  { statement, typed, start }: Extract<Context, { kind: 'file' }>,
): Completion[] {
  const folder = /^.*[\\/]/.exec(typed)?.[0] ?? '';
  const range = text.rangeOf(start + byteLength(folder), offset);
  const { files: sources, libraries } = session.builtins.builtins;
  const builtIn = folder ? [] : Object.keys(statement === 'importlib' ? libraries : sources);
  const dirs = [dirName(text.file.path), ...session.options.includeDirs];
  const onDisk = dirs
    .flatMap((dir) => session.finder.list(join(dir, folder)) ?? [])
    .filter((path) => path !== text.file.path);
  const folders = onDisk.filter((path) => !baseName(path).includes('.') && session.finder.list(path));
  return [
    ...builtIn
      .filter((name) => FILES[statement].test(name))
      .map((label): Completion => ({ label, kind: 'file', note: 'Built in', range })),
    ...onDisk
      .filter((path) => FILES[statement].test(path))
      .map((path): Completion => ({ label: baseName(path), kind: 'file', range })),
    ...folders.map((path): Completion => ({ label: baseName(path), kind: 'folder', range })),
  ];
}
