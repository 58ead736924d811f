/** How IDL writes each simple type. */
import type { BaseName } from '../syntax/tree';
import { AUTOMATION_TYPES } from './implied';
import { Vt } from './library';

export type Spelling =
  { readonly base: BaseName; readonly sign?: 'unsigned' } | { readonly name: string; readonly isPointer?: true };

export function spellingOf(vt: Vt): Spelling | undefined {
  switch (vt) {
    case Vt.I1:
      return { base: 'char' };
    case Vt.UI1:
      return { base: 'char', sign: 'unsigned' };
    case Vt.I2:
      return { base: 'short' };
    case Vt.UI2:
      return { base: 'short', sign: 'unsigned' };
    case Vt.I4:
      return { base: 'long' };
    case Vt.UI4:
      return { base: 'long', sign: 'unsigned' };
    case Vt.I8:
      return { base: '__int64' };
    case Vt.UI8:
      return { base: '__int64', sign: 'unsigned' };
    case Vt.Int:
      return { base: 'int' };
    case Vt.UInt:
      return { base: 'int', sign: 'unsigned' };
    case Vt.IntPtr:
      return { base: '__int3264' };
    case Vt.UIntPtr:
      return { base: '__int3264', sign: 'unsigned' };
    case Vt.R4:
      return { base: 'float' };
    case Vt.R8:
      return { base: 'double' };
    case Vt.Void:
      return { base: 'void' };
    case Vt.Unknown:
      return { name: 'IUnknown', isPointer: true };
    case Vt.Dispatch:
      return { name: 'IDispatch', isPointer: true };
    case Vt.FileTime:
      return { name: 'FILETIME' };
    default:
      for (const [name, named] of AUTOMATION_TYPES) if (named === vt) return { name };
      return undefined;
  }
}
