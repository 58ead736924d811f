/** The names that midl.exe invents inside the SDK's standard files. They show in any library that copies a handle. */
import type { Program } from '../../model/program';
import { baseName } from '../../source/paths';
import { fourDigits, identifierOf } from '../../syntax/invented-names';
import type { ParsedFile, TagDefinition, UnionDefinition } from '../../syntax/tree';

/** By the tag of the encapsulated union. Built-in statements are parsed one by one, and so cannot be counted. */
const ARMS_TAGS: Readonly<Record<string, string | undefined>> = {
  _userCLIPFORMAT: 'IWinTypes_0001',
  _GDI_NONREMOTE: 'IWinTypes_0002',
  _userHGLOBAL: 'IWinTypes_0003',
  _userHMETAFILE: 'IWinTypes_0004',
  _userHMETAFILEPICT: 'IWinTypes_0005',
  _userHENHMETAFILE: 'IWinTypes_0006',
  _userHBITMAP: 'IWinTypes_0007',
  _userHPALETTE: 'IWinTypes_0008',
  _RemotableHandle: 'IWinTypes_0009',
  _GDI_OBJECT: 'IAdviseSink_0002',
  _STGMEDIUM_UNION: 'IAdviseSink_0003',
  _wireSAFEARRAY_UNION: 'IOleAutomationTypes_0001',
};

/** How many imports below each of these the SDK reaches guiddef.h. */
const DEPTH_OF_GUID = new Map([
  ['wtypesbase.idl', 1],
  ['wtypes.idl', 2],
  ['unknwn.idl', 3],
  ['objidl.idl', 4],
  ['oaidl.idl', 5],
  ['oleidl.idl', 5],
  ['ocidl.idl', 6],
]);
const DEPTH_WITHOUT_IMPORTS = 6;

export function armsTagOf(union: UnionDefinition, invented: string): string {
  if (union.home.origin !== 'builtin') return invented;
  return `__MIDL_${ARMS_TAGS[union.name] ?? `${union.name}_0001`}`;
}

export function isStandardGuid({ typedefName, home }: TagDefinition): boolean {
  return typedefName === 'GUID' && baseName(home.file).toLowerCase() === 'guiddef.h';
}

/** The struct has no tag for midl.exe, which names it after the input and the depth of the import. */
export function guidTagOf(program: Program): string {
  let depth = DEPTH_WITHOUT_IMPORTS;
  let file: ParsedFile | undefined = program.main;
  for (let level = 1; file && level <= program.files.length; level++) {
    const first = (file.deferred?.steps ?? file.outline).find((item) => item.kind === 'import');
    const name: string = first && 'path' in first ? baseName(first.path).toLowerCase() : '';
    const below = DEPTH_OF_GUID.get(name);
    if (below !== undefined) depth = level + below;
    file = below === undefined ? program.files.find(({ path }) => baseName(path).toLowerCase() === name) : undefined;
  }
  return `__MIDL___MIDL_itf_${identifierOf(program.stem)}_${fourDigits(depth)}_0001_0001`;
}

/** Before version 7, a tag that midl.exe invents between interfaces lacks its first number, the depth of the import. */
export function tagInVersion({ options }: Program, tag: string): string {
  return (options.midlVersion ?? 8) < 7 ? tag.replace(/^(__MIDL___MIDL_itf_\w+)_\d{4}(?=_\d{4}_\d{4}$)/, '$1') : tag;
}
