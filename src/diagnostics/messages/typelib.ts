import { error, warning } from '../diagnostic';

/** Reading, importing, building and decompiling type libraries. */
export const typelibMessages = {
  importNotFound: warning(2015, 1, 'cannot find the type library {path}'),
  unresolved: warning(
    2387,
    1,
    "'{name}' is declared but never defined, so the type library has {instead} in its place",
  ),
  corruptLibrary: error(7301, '{path} is truncated or corrupt: {problem}'),
  notALibrary: error(7302, '{path} is not a type library, nor a 32- or 64-bit program that could hold one'),
  noResource: error(7303, '{path} has no {what}'),
  indirectImportMissing: error(7304, '{importer} uses a type of {path}, which cannot be found or lacks it'),
  notRepresentable: error(7305, 'a type library cannot describe {what}'),
  tooLarge: error(7306, "{what} exceeds a type library's limit of {limit}"),
  badValue: error(7307, '{value} is not a value of this type that a VARIANT can hold'),
  badOverride: error(7308, "'{text}' is not a valid override"),
  badResourceNumber: error(
    7702,
    "library '{name}' cannot be resource {number}; give each an [id] of its own, from 1 to 65535",
  ),
  noLibraryBlock: warning(7309, 2, 'no type library is written, since the input has no library block'),
  nameRespelled: warning(
    7310,
    2,
    "'{name}' becomes '{stored}' in the type library, which keeps only the first spelling of a name",
  ),
  parameterRespelled: warning(
    7311,
    3,
    "parameter '{name}' becomes '{stored}' in the type library, which keeps only the first spelling of a name",
  ),
  outsideCodePage: warning(7312, 1, "'{text}' is not in the type library's code page, {codePage}, and becomes '?'"),
  duplicateTypeName: warning(7313, 1, "the type library has two types named '{name}'; a client finds only one"),
  forwardLeftOut: warning(7314, 2, "'{name}' is declared but never defined, and is left out of the type library"),
  typeMistaken: warning(7316, 2, "the type library takes '{name}' for its own '{own}', since it ignores letter case"),
  importUnavailable: warning(7315, 1, 'cannot read the imported library {path}; its types are printed as stand-ins'),
  partlyRead: warning(7317, 1, 'the IDL lacks any {what}, which midlc cannot read in the old SLTG format'),
};
