/** Pointers, arrays and dimensions in one type of a library that is read. */
export const MAX_TYPE_NESTING = 256;

/**
 * midl.exe describes a type at the point where it is first named. Past this many types within one another, the next
 * is described afterwards, which spares the stack and changes only the order of the types.
 */
export const MAX_DESCENT = 400;
