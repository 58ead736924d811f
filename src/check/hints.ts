/** Likely fixes for a name that is not known. None of this runs in a clean compile. */
import { BUILTIN_DIR, isPartial, tagKey } from '../builtins/builtins';
import { didYouMean } from '../diagnostics/spelling';
import type { Program } from '../model/program';
import { baseName } from '../source/paths';

/** Each search reads every name, so a large file full of mistakes gets only so many. */
const MOST_NAMES_READ = 200_000;

/** Types of C++, C99, C# and Java, with what IDL has instead. */
const FOREIGN_TYPES: readonly (readonly [RegExp, string])[] = [
  [/^(?:bool|_Bool)$/, "IDL has no 'bool'; write 'boolean', or 'VARIANT_BOOL' for Automation"],
  [/^(?:string|wstring|String|CString|CComBSTR|_bstr_t)$/, "write 'BSTR' for Automation, or '[string] wchar_t *'"],
  [/^(?:CComVariant|_variant_t|object)$/, "write 'VARIANT', or 'IUnknown *' for an object"],
  [/^uint8_t$/, "write 'byte'"],
  [/^int8_t$/, "write 'small'"],
  [/^u?int16_t$|^ushort$/, "write 'short' or 'unsigned short'"],
  [/^u?int32_t$|^uint$|^ulong$/, "write 'long' or 'unsigned long'"],
  [/^u?int64_t$/, "write 'hyper' or 'unsigned hyper'"],
  [/^(?:size_t|u?intptr_t|ptrdiff_t)$/, "write '__int3264' or 'unsigned __int3264'"],
];

const BASE_TYPES =
  'void boolean byte char small wchar_t short int long hyper float double handle_t error_status_t unsigned';

/** What people import in order to get the files that they seldom name. */
const USUAL_IMPORTS: Readonly<Record<string, string>> = {
  'basetsd.h': 'wtypes.idl',
  'guiddef.h': 'wtypes.idl',
  'wtypesbase.idl': 'wtypes.idl',
  'unknwnbase.idl': 'unknwn.idl',
  'objidlbase.idl': 'objidl.idl',
  'propidlbase.idl': 'propidl.idl',
  'shobjidl_core.idl': 'shobjidl.idl',
};

/** Partial files that lack much, and whose names people use without importing them, since ocidl.idl does. */
const WIDELY_USED = new Set(['urlmon.idl', 'msxml.idl']);

export class Hints {
  private namesRead = 0;

  constructor(private readonly program: Program) {}

  /** The import that would bring a standard name. */
  importFor(name: string): string | undefined {
    const file = this.program.standard.fileOf(name);
    return file && (USUAL_IMPORTS[file] ?? file);
  }

  /** The one import that brings the most of `names`, with those that it brings. */
  bestImport(names: readonly string[]): { readonly file: string; readonly names: readonly string[] } | undefined {
    const { standard } = this.program;
    const files = new Set(names.flatMap((name) => this.importFor(name) ?? []));
    const choices = [...files].map((file) => {
      const closure = standard.builtins.closures[file];
      return { file, names: names.filter((name) => closure.includes(standard.fileOf(name) ?? '')) };
    });
    return choices.sort((a, b) => b.names.length - a.names.length)[0];
  }

  forType(name: string): string | undefined {
    const { scope, standard } = this.program;
    const tag = scope.lookupTag(name);
    if (tag) return `'${name}' is a tag; write '${tag.kind} ${name}', or give it a typedef`;
    const found = scope.lookup(name);
    if (found) return `'${name}' is ${found.kind === 'module' ? 'a module' : 'a constant'}, not a type`;
    if (standard.fileOf(tagKey(name)))
      return `'${name}' is a standard tag, so it needs 'struct', 'union' or 'enum' before it`;
    const foreign = FOREIGN_TYPES.find(([pattern]) => pattern.test(name));
    return foreign?.[1] ?? this.nearOrAbsent(name, true);
  }

  /** For a name that is declared, as an interface or a tag, but not defined. */
  forForward(name: string): string | undefined {
    const file = this.importFor(name);
    const outline = this.program.scope.libraries.find((it) => it.partialFile && it.lookup(name))?.partialFile;
    if (file) return `add import "${file}";`;
    if (outline) return `the built-in ${outline} has only its GUID; name the real library's folder with --library-dir`;
    return this.nearOrAbsent(name, true) ?? 'define it, or import the file that does';
  }

  forConstant(name: string): string | undefined {
    const file = this.importFor(name);
    if (file && !this.program.scope.lookup(name)) return `add import "${file}";`;
    const { files } = this.program.standard.builtins;
    const header = ['olectl.h', 'idispids.h', 'winerror.h'].find((it) => files[it].includes(`#define ${name} `));
    return header ? `add #include <${header}>` : this.nearOrAbsent(name, false);
  }

  /** A name that is not known may be misspelt, or in something that the program names and has not got in full. */
  private nearOrAbsent(name: string, isType: boolean): string | undefined {
    const { scope, standard, files } = this.program;
    const included = files.flatMap((file) =>
      file.filesRead.filter((path) => path.startsWith(BUILTIN_DIR)).map(baseName),
    );
    // Everybody gets the partial files that oaidl.idl and ocidl.idl bring, so those count only if they are named.
    const named = files.flatMap((file) =>
      (file.deferred?.steps ?? file.outline).flatMap((it) => (it.kind === 'import' ? it.path.toLowerCase() : [])),
    );
    const imported = new Set(scope.builtins.files());
    const used = new Set([...named.filter((file) => imported.has(file)), ...included]);
    const partial = [...used].filter((file) => isPartial(standard.builtins.files[file]));
    const outlines = scope.libraries.flatMap((library) => library.partialFile ?? []);
    const near = this.near(name, isType);
    if (!near && partial.length === 0) partial.push(...[...imported].filter((file) => WIDELY_USED.has(file)));
    const hints = [
      near,
      partial.length > 0 &&
        `only part of ${partial.join(', ')} is built in: for the rest, name an SDK's folders with /I`,
      outlines.length > 0 && `only part of ${outlines.join(', ')} is built in: for the rest, use --library-dir`,
      scope.missingLibraries.length > 0 && `it may be in ${scope.missingLibraries.join(' or ')}, which was not found`,
    ];
    return hints.filter(Boolean).join('; or else ') || undefined;
  }

  private near(name: string, isType: boolean): string | undefined {
    if (this.namesRead > MOST_NAMES_READ) return undefined;
    const { scope } = this.program;
    const own = [...scope.declared()].filter(({ kind }) => (kind === 'variable' || kind === 'enumerator') !== isType);
    const candidates = [
      ...own.map((it) => it.name),
      ...(isType ? BASE_TYPES.split(' ') : []),
      ...scope.builtins.names(),
    ];
    this.namesRead += candidates.length;
    return didYouMean(name, candidates);
  }
}
