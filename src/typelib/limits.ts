/** Pointers, arrays and dimensions in one type of a library that is read. */
export const MAX_TYPE_NESTING = 256;
