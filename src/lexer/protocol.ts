/** The numbers that the kernel and the code around it agree on. Both compile this file. */

/** What the preprocessor can find wrong. */
export const enum Problem {
  /** With the directive's name. */
  NoMacroName,
  NoIf,
  AfterElse,
  NoEndif,
  BadParameters,
  /** With the macro's name, and the position of the earlier definition. */
  Redefined,
  /** With the macro's name; then how many it takes, and how many it got. */
  OpenArguments,
  ArgumentCount,
  TooManyParameters,
  TooManyTokens,
  CallsTooDeep,
  ExpansionTooLong,
  ExpansionsTooLong,
}

/** What a word does in a declaration or as an attribute, as far as the skimmer must know. */
export const enum Role {
  None,
  Qualifier,
  /** A modifier without effect, which also serves as a name. */
  Idle,
  Convention,
  Declspec,
  GuidAttribute,
  TypeAttribute,
  RawAttribute,
  /** Its arguments are beyond the skimmer. */
  OtherAttribute,
}

/** The integers of a statement that the skimmer has found. */
export const enum Unit {
  /** The index of its first token. */
  Start,
  /** The block that it stands in, or -1. */
  Parent,
  /** The first unit after it and all that it holds. */
  Next,
  /** What midl.exe's invented tags count, before it. */
  Interfaces,
  Tags,
  Size,
}

/** The integers of one declaration of a name. */
export const enum Entry {
  /** The one before it, or 0. */
  Previous,
  /** The number of the stretch of an import in which it stands. */
  Stretch,
  Unit,
  Space,
  Size,
}

export const enum Space {
  Type,
  /** It shares its names with `Type`. */
  Value,
  Tag,
}
