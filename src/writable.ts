/** A read-only type while it is still being filled in. */
export type Writable<T> = { -readonly [Key in keyof T]: T[Key] };
