/** Pointers, arrays and dimensions in one type of a library that is read. */
export const MAX_TYPE_NESTING = 256;

/** A method's offset in its vtable is a signed word. */
export const MAX_VTABLE_BYTES = 0x8000;
