/** Registration scripts in the language of ATL's registrar, where `%MODULE%` stands for the path of the DLL. */
import { findAttr, guidOf, hasAttr, nameArg, versionOf } from '../model/attributes';
import { isObject, vtable } from '../model/interfaces';
import type { Program } from '../model/program';
import { baseName } from '../source/paths';
import type { Coclass, Interface, Library as LibraryBlock, Statement } from '../syntax/tree';
import { type Library, SysKind, TypeFlag, TypeKind } from '../typelib/library';
import { isResourceFile, type Resource, writeResources } from './resources';

/** The class that marshals an interface by its type library. */
const CLSID_PSOAINTERFACE = '00020424-0000-0000-c000-000000000046';
/** The coclass of this name is the one that makes the file's proxies and stubs. */
const PROXY_FACTORY = 'PSFactoryBuffer';

/** `-r`: the proxies and the classes outside any library block. */
export function emitRegistration(program: Program): string | Uint8Array {
  return asOutput(program, comScript(program));
}

function comScript(program: Program): string {
  const { statements } = program.main;
  const classes = classesOf(statements);
  const factory = classes.find(({ name }) => name === PROXY_FACTORY);
  const interfaces = statements.flatMap((statement) =>
    factory && statement.kind === 'interface' ? proxiedInterface(program, statement, factory) : [],
  );
  return scriptOf([...key('NoRemove Interface', interfaces), ...classKeys(program, classes, undefined)]);
}

/** `-r` for the Windows Runtime: the classes, by their full names, for which the DLL has an activation factory. */
export function emitActivation(program: Program, classes: readonly string[]): string | Uint8Array {
  const entries = classes.flatMap((name) => key(`ForceRemove ${name}`, ["val 'DllPath' = s '%MODULE%'"]));
  const path = ['Software', 'Microsoft', 'WindowsRuntime', 'ActivatableClassId'];
  const keys = path.reduceRight((inner, name) => key(`NoRemove ${name}`, inner), entries);
  const hasComClasses = classesOf(program.main.statements).length > 0;
  return asOutput(program, scriptOf(keys, 'HKLM') + (hasComClasses ? comScript(program) : ''));
}

function asOutput(program: Program, script: string): string | Uint8Array {
  const path = program.options.outputNames.registration;
  return isResourceFile(path) ? writeResources([scriptResource(baseName(path).replace(/\W/g, '_'), script)]) : script;
}

/** Wine's `DllRegisterServer` runs every resource of this type. */
export function scriptResource(name: string, script: string): Resource {
  return { type: 'WINE_REGISTRY', name, data: new TextEncoder().encode(script) };
}

/** What `RegisterTypeLib` would write, and the library's classes. `suffix` follows the DLL's path, to pick a resource. */
export function libraryScript(program: Program, block: LibraryBlock, library: Library, suffix: string): string {
  const { guid, major, minor, lcid, sysKind, flags, helpString, name, types } = library;
  const version = quoted(`${major}.${minor}`);
  const platform = sysKind === SysKind.Win64 ? 'win64' : 'win32';
  const description = key(`${version} = s ${quoted(helpString ?? name)}`, [
    `'${lcid.toString(16)}' { ${platform} = s '%MODULE%${suffix}' }`,
    `FLAGS = s '${flags}'`,
  ]);
  const interfaces = types.flatMap((type) => {
    const isAutomation = type.kind === TypeKind.Interface && type.flags & (TypeFlag.OleAutomation | TypeFlag.Dual);
    if (!type.guid || !(isAutomation || type.kind === TypeKind.Dispatch)) return [];
    return key(`${braced(type.guid)} = s ${quoted(type.name)}`, [
      `ProxyStubClsid = s ${braced(CLSID_PSOAINTERFACE)}`,
      `ProxyStubClsid32 = s ${braced(CLSID_PSOAINTERFACE)}`,
      `TypeLib = s ${braced(guid)} { val Version = s ${version} }`,
    ]);
  });
  return scriptOf([
    ...key('NoRemove Typelib', key(`NoRemove ${braced(guid)}`, description)),
    ...key('NoRemove Interface', interfaces),
    ...classKeys(program, classesOf(block.body), library),
  ]);
}

function classesOf(statements: readonly Statement[]): Coclass[] {
  return statements.filter((statement): statement is Coclass => statement.kind === 'coclass' && !!guidOf(statement));
}

function proxiedInterface(program: Program, iface: Interface, factory: Coclass): string[] {
  const guid = guidOf(iface);
  if (!guid || !isObject(iface)) return [];
  const head = `${braced(guid)} = s ${quoted(iface.name)}`;
  // COM itself marshals IUnknown.
  if (!iface.base) return [head];
  if (hasAttr(iface, 'local')) return [];
  return key(head, [
    `NumMethods = s ${vtable(program, iface).length}`,
    `ProxyStubClsid32 = s ${braced(guidOf(factory) ?? '')}`,
  ]);
}

/** The `CLSID` key, then a key for each programmatic identifier. */
function classKeys(program: Program, classes: readonly Coclass[], library: Library | undefined): string[] {
  const byClsid: string[] = [];
  const byProgId: string[] = [];
  for (const coclass of classes) {
    const text = (name: string): string | undefined => {
      const arg = findAttr(coclass, name)?.args[0];
      return arg && quoted(program.constants.string(arg, coclass.home));
    };
    const value = (name: string, given: string | undefined): string[] => (given ? [`${name} = s ${given}`] : []);
    const clsid = braced(guidOf(coclass) ?? '');
    const description = text('helpstring') ?? quoted(coclass.name);
    const [progId, independentId] = [text('progid'), text('vi_progid')];
    const model = nameArg(findAttr(coclass, 'threading'))?.replace(/^./, (first) => first.toUpperCase());
    // Nothing would lead to such a class of a library.
    if (library && !model && !progId) continue;
    const { major, minor } = hasAttr(coclass, 'version') || !library ? versionOf(coclass) : library;
    byClsid.push(
      ...key(`${clsid} = s ${description}`, [
        ...(model ? [`InprocServer32 = s '%MODULE%' { val ThreadingModel = s '${model}' }`] : []),
        ...value('ProgId', progId),
        ...value('TypeLib', library && braced(library.guid)),
        ...value('Version', major || minor ? `'${major}.${minor}'` : undefined),
        ...value('VersionIndependentProgId', independentId),
      ]),
    );
    if (progId) byProgId.push(...key(`${progId} = s ${description}`, value('CLSID', clsid)));
    if (independentId) {
      const current = progId === independentId ? undefined : progId;
      byProgId.push(
        ...key(`${independentId} = s ${description}`, [...value('CLSID', clsid), ...value('CurVer', current)]),
      );
    }
  }
  return [...key('NoRemove CLSID', byClsid), ...byProgId];
}

function scriptOf(keys: readonly string[], root = 'HKCR'): string {
  return `${key(root, keys).join('\n')}\n`;
}

function key(head: string, contents: readonly string[]): string[] {
  return [head, '{', ...contents.map((line) => `    ${line}`), '}'];
}

/** The registrar takes a doubled quote or percent sign for the character itself. */
function quoted(text: string): string {
  return `'${text.replace(/['%]/g, '$&$&').replace(/\p{Cc}/gu, ' ')}'`;
}

function braced(guid: string): string {
  return `'{${guid.toUpperCase()}}'`;
}
