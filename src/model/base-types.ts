import { type Options, pointerSize } from '../options';
import type { BaseName, BaseType } from '../syntax/tree';

/** Zero stands for the size of a pointer. */
const sizes: Readonly<Record<Exclude<BaseName, 'void'>, number>> = {
  boolean: 1,
  byte: 1,
  char: 1,
  small: 1,
  __int8: 1,
  wchar_t: 2,
  short: 2,
  __int16: 2,
  int: 4,
  long: 4,
  __int32: 4,
  error_status_t: 4,
  float: 4,
  hyper: 8,
  __int64: 8,
  double: 8,
  __int3264: 0,
  handle_t: 0,
};

/** In memory. Zero for `void`. */
export function baseSize(name: BaseName, options: Options): number {
  return name === 'void' ? 0 : sizes[name] || pointerSize(options.target);
}

export function isIntegral(name: BaseName): boolean {
  return name !== 'void' && name !== 'float' && name !== 'double' && name !== 'handle_t';
}

/** IDL's plain `char` is unsigned, whatever the C compiler's is. */
export function isUnsigned({ name, sign }: BaseType, options: Options): boolean {
  if (sign) return sign === 'unsigned';
  if (name === 'char') return options.char !== 'ascii7';
  return name === 'boolean' || name === 'byte' || name === 'wchar_t' || name === 'error_status_t';
}
