/**
 * The SLTG format, which `CreateTypeLib` and 16-bit OLE write: a small compound file with one block for each type and
 * a last one, the directory. Offsets are 16 bits wide, and nothing is aligned.
 */

export const SLTG_MAGIC = 0x47544c53;
/** A missing offset, name or string. */
export const NONE = 0xffff;

export const enum FileHeader {
  /** One more than there are block entries. */
  BlockCount = 4,
  PaddingSize = 6,
  IndexSize = 8,
  /** Blocks are numbered from 1, and lie in the order of their chain. */
  FirstBlock = 10,
  /** The block entries follow, then their names, the padding, and the blocks. */
  Size = 36,
}

export const enum BlockEntry {
  Length = 0,
  Name = 4,
  Next = 6,
  Size = 8,
}

export const DIRECTORY_MAGIC = 0x51cc;
export const DIRECTORY_BLOCK = 'dir';
/** Set in the word after the locale where the library declares none. */
export const NEUTRAL_LOCALE = 0x10000;
/** Before the directory's list of types. */
export const TYPE_HASH_SIZE = 64;
/** Before the names. */
export const NAME_HASH_SIZE = 0x218;
/** Where the name table starts with this word, it has `NAME_PROLOGUE_SIZE` more bytes first. */
export const NAME_PROLOGUE_MARK = 0x200;
export const NAME_PROLOGUE_SIZE = 0x20;

/**
 * Help strings are Huffman codes of whole words. A branch is this byte and the big-endian offset of its 0 side; its 1
 * side follows. A leaf is a zero byte and a word, and the empty word ends the string.
 */
export const HUFFMAN_BRANCH = 0x80;
export const HUFFMAN_BRANCH_SIZE = 3;

export const TYPE_MAGIC = 0x501;
export const enum TypeHeader {
  References = 2,
  Members = 10,
  Major = 18,
  Minor = 20,
  /** `TYPEFLAGS` from bit 3 up, and the `TYPEKIND` in the top byte. */
  FlagsAndKind = 26,
}

export const enum References {
  /** The size of the entries that follow, which is eight bytes a reference. */
  EntriesSize = 0x44,
  Entries = 0x48,
  EntrySize = 8,
  /** Between the entries and the monikers. */
  Gap = 7,
}

/** The members' offsets count from the end of this header, and the tail follows them. */
export const enum MemberHeader {
  Length = 5,
  Size = 9,
}

export const enum Tail {
  FuncCount = 0,
  VarCount = 2,
  ImplementedCount = 4,
  FirstFunc = 8,
  FirstVar = 10,
  FirstImplemented = 12,
  Aliased = 20,
  /** Whether `Aliased` is a type rather than the offset of one. */
  AliasIsInline = 28,
  InstanceSize = 32,
  Alignment = 34,
  VtableSize = 40,
}

export const enum ImplementedRecord {
  Next = 2,
  Flags = 6,
  Reference = 10,
}

/** In a member's first byte: a word of `FUNCFLAGS` or `VARFLAGS` ends the record. */
export const HAS_FLAGS = 0x20;

export const enum FuncRecord {
  Kind = 0,
  /** `INVOKEKIND` in the high half. */
  Invoke = 1,
  Next = 2,
  Name = 4,
  Id = 6,
  HelpString = 12,
  Params = 14,
  /** `CALLCONV` in three bits, then the count of parameters. */
  ConventionAndCount = 16,
  OptionalCount = 17,
  Returns = 18,
  VtableOffset = 20,
  Flags = 22,
}

export const enum FuncBits {
  /** In `Invoke`. */
  Restricted = 0x08,
  /** In `OptionalCount`: `Returns` is a type rather than the offset of one. */
  ReturnIsInline = 0x80,
  OptionalMask = 0x3f,
}

/** In a parameter's name word: its type follows, rather than the offset of one. */
export const TYPE_IS_INLINE = 1;

export const enum VarRecord {
  Kind = 0,
  Bits = 1,
  Next = 2,
  Name = 4,
  OffsetOrValue = 6,
  Type = 8,
  Id = 10,
  HelpString = 16,
  Flags = 18,
}

export const enum VarBits {
  TypeIsInline = 0x02,
  ValueIsInline = 0x08,
  Const = 0x10,
  Dispatch = 0x40,
  ReadOnly = 0x80,
}

/** The first word of a type. A parameter's also has its flags. */
export const enum TypeWord {
  VtMask = 0x3f,
  Retval = 0x80,
  PointerTo = 0xe00,
  Lcid = 0x2000,
  /** In, out, both, or neither. */
  DirectionShift = 14,
}

/** A C array's bounds are those of a 32-bit `SAFEARRAY`. */
export const enum SafeArray {
  Rank = 0,
  Bounds = 16,
  BoundSize = 8,
}
