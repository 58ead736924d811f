/**
 * The MSFT format, which `CreateTypeLib2` writes: a header, the offset of each type record, a directory of segments,
 * the segments, and then a block of members for each type. Offsets inside a segment are from its start.
 */

export const MSFT_MAGIC = 0x5446534d;
export const MSFT_VERSION = 0x00010002;
/** A missing offset or reference. */
export const NONE = -1;
/** Fills the gap after text, up to a multiple of four. */
export const FILLER = 0x57;
/** The locale of the text and the name hash of a library without one. */
export const DEFAULT_LCID = 0x409;

/** Byte offsets in the header. */
export const enum Header {
  Magic = 0,
  Version = 4,
  Guid = 8,
  TextLcid = 12,
  Lcid = 16,
  SysKindAndFlags = 20,
  LibraryVersion = 24,
  Flags = 28,
  TypeCount = 32,
  HelpString = 36,
  HelpStringContext = 40,
  HelpContext = 44,
  NameCount = 48,
  NameBytes = 52,
  Name = 56,
  HelpFile = 60,
  CustomData = 64,
  GuidBuckets = 68,
  NameBuckets = 72,
  Dispatch = 76,
  ImportCount = 80,
  Size = 84,
}

export const enum HeaderFlag {
  SysKindMask = 0xf,
  HasHelpFile = 0x10,
  Always = 0x40,
  /** The string's offset follows the header. */
  HasHelpStringDll = 0x100,
}

/** In the order of the directory. */
export const enum Segment {
  Types,
  ImportedTypes,
  ImportedFiles,
  Implemented,
  GuidBuckets,
  Guids,
  NameBuckets,
  Names,
  Strings,
  TypeDescs,
  ArrayDescs,
  Values,
  CustomData,
  Count = 15,
}

/** An offset, a length, `NONE` and `DIRECTORY_MARK`. */
export const DIRECTORY_ENTRY_SIZE = 16;
export const DIRECTORY_MARK = 0xf;

/** Byte offsets in a type record. A local type's `HREFTYPE` is its record's offset. */
export const enum TypeRecord {
  Kind = 0,
  Members = 4,
  /** Always 3. */
  LayoutState = 16,
  /** Functions in the low word, variables in the high one. */
  MemberCounts = 24,
  Guid = 44,
  Flags = 48,
  Name = 52,
  Version = 56,
  HelpString = 60,
  HelpStringContext = 64,
  HelpContext = 68,
  CustomData = 72,
  /** The count of implemented types in the low word, the vtable's bytes in the high one. */
  ImplementedAndVtable = 76,
  InstanceSize = 80,
  /** The base, the first coclass member, the aliased type or the DLL name. */
  Detail = 84,
  /** An interface's depth, and above it the inherited slots; an alias's `descriptorSize`. */
  Inherited = 88,
  Last = 96,
  Size = 100,
}
export const LAID_OUT = 3;

/** Bits of `TypeRecord.Kind`. */
export const enum KindBits {
  Mask = 0xf,
  /** A dual interface, or a dispinterface that wraps an interface. */
  HasInterface = 0x10,
  Always = 0x20,
  PackShift = 6,
  AlignmentShift = 11,
  AlignmentMask = 0x1f,
  IndexShift = 16,
}

/** An imported type's `HREFTYPE` is its record's offset plus `IMPORTED`. */
export const enum ImportRecord {
  Flags = 0,
  File = 4,
  Key = 8,
  Size = 12,
}
export const IMPORTED = 1;
export const IMPORT_BY_GUID = 0x10000;
export const IMPORT_KIND_SHIFT = 24;

export const enum FileRecord {
  Guid = 0,
  Lcid = 4,
  Version = 8,
  /** The length times four, plus the library's `SYSKIND`. */
  NameLength = 12,
  Name = 14,
}

export const enum ImplementedRecord {
  Type = 0,
  Flags = 4,
  CustomData = 8,
  Next = 12,
  Size = 16,
}

export const enum CustomRecord {
  Guid = 0,
  Value = 4,
  Next = 8,
  Size = 12,
}

export const GUID_BUCKETS = 32;
export const enum GuidRecord {
  Owner = 16,
  Next = 20,
}
/** `GuidRecord.Owner` of the library's own GUID. */
export const OWNER_LIBRARY = -2;
/** Added to a file record's offset, it makes the `GuidRecord.Owner` of an imported library's GUID. */
export const OWNER_IMPORTED_FILE = 2;

export const NAME_BUCKETS = 128;
export const enum NameRecord {
  /** The type of that name, or else the first with such a member. */
  Owner = 0,
  Next = 4,
  Length = 8,
  Flags = 9,
  Hash = 10,
  Text = 12,
}

/** `ITypeComp::Bind` and `FindName` read these to skip a search. */
export const enum NameFlag {
  Type = 0x08,
  /** Only `NameRecord.Owner` has it. */
  Unique = 0x10,
  /** Binds without a qualifier: a type, or a member of an enum or a module. */
  Global = 0x20,
}

/** A string's record is never shorter. */
export const MIN_STRING_RECORD = 8;

/**
 * A type code with the top bit set is a simple `VARENUM`; any other is an offset in `Segment.TypeDescs`. The high word
 * of a simple code, and of a table entry's first word, is the `VARIANT` type that `Invoke` passes it as.
 */
export const enum PassedAs {
  ArrayOf = 0x2000,
  ReferenceTo = 0x4000,
  Nothing = 0x7ffe,
  /** Known only once a user-defined type has been looked up. */
  Deferred = 0x7fff,
  Mask = 0x7fff,
}
export const SIMPLE_TYPE = 0x80000000;
export const VT_MASK = 0xfff;

export const enum ArrayRecord {
  Element = 0,
  Rank = 4,
  /** A count and a lower bound for each dimension. */
  Bounds = 8,
  BoundSize = 8,
}

/** A value code with the top bit set holds a `VARENUM` and 26 bits; any other is an offset in `Segment.Values`. */
export const enum InlineValue {
  Flag = 0x80000000,
  VtShift = 26,
  VtMask = 0x1f,
  BitsMask = 0x3ffffff,
}

/**
 * A member block is its records' length, the records, and three arrays: ids, names and record offsets. A function's
 * record goes on with its optional words, a default value for each parameter if any has one, and the parameters.
 */
export const enum FuncRecord {
  Length = 0,
  Returns = 4,
  Flags = 8,
  VtableOffset = 12,
  Bits = 16,
  ParamCount = 20,
  OptionalCount = 22,
  Optional = 24,
}

export const enum FuncOptional {
  HelpContext,
  HelpString,
  Entry,
  HelpStringContext = 5,
  CustomData,
  ParamCustomData,
}

export const enum FuncBits {
  KindMask = 0x7,
  InvokeShift = 3,
  InvokeMask = 0xf,
  HasCustomData = 0x80,
  ConventionShift = 8,
  ConventionMask = 0xf,
  HasDefaults = 0x1000,
  EntryIsOrdinal = 0x2000,
  /** Two bits count the `lcid` and `retval` parameters. */
  HiddenParamsShift = 14,
  /** The next function with the same id, in a ring. */
  NextShift = 16,
}

export const enum ParamRecord {
  Type = 0,
  Name = 4,
  Flags = 8,
  Size = 12,
}

export const enum VarRecord {
  Length = 0,
  Type = 4,
  Flags = 8,
  Kind = 12,
  OffsetOrValue = 16,
  Optional = 20,
}

export const enum VarOptional {
  HelpContext,
  HelpString,
  CustomData = 3,
  HelpStringContext,
}

/** A record says how much oleaut32 must allocate to describe it, in the sizes of 32-bit Windows on every target. */
export const enum DescriptorSize {
  FuncDesc = 52,
  VarDesc = 36,
  ElemDesc = 16,
  TypeDesc = 8,
  ArrayDesc = 12,
  ArrayBound = 8,
  ParamDescEx = 24,
  Variant = 16,
}

/** What a byte or a word of the format can count. */
export const enum FormatLimit {
  NameBytes = 0xff,
  Word = 0xffff,
}
