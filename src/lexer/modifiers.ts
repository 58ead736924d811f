/** The words that Microsoft C adds to declarations. */

/** Bits of a type's `qualifiers`. */
export const enum Qualifier {
  None = 0,
  Const = 1,
  Volatile = 2,
  Unaligned = 4,
  Ptr32 = 8,
  Ptr64 = 16,
}

export type CallingConvention = 'cdecl' | 'stdcall' | 'pascal' | 'fastcall' | 'fortran';

type Modifier = CallingConvention | Qualifier | 'declspec';

/** Each may also have one or two underscores before it. Those of 16-bit C have no effect. */
export const MODIFIERS = new Map<string, Modifier>([
  ['cdecl', 'cdecl'],
  ['stdcall', 'stdcall'],
  ['pascal', 'pascal'],
  ['_fastcall', 'fastcall'],
  ['_fortran', 'fortran'],
  ['_declspec', 'declspec'],
  ['__unaligned', Qualifier.Unaligned],
  ['__ptr32', Qualifier.Ptr32],
  ['__ptr64', Qualifier.Ptr64],
]);
const WITHOUT_EFFECT = 'far near inline register _huge _export _loadds _saveregs __w64 __forceinline __restrict';
for (const word of WITHOUT_EFFECT.split(' ')) MODIFIERS.set(word, Qualifier.None);
for (const [word, modifier] of [...MODIFIERS]) {
  const bare = word.replace(/^_+/, '');
  MODIFIERS.set(`__${bare}`, modifier);
  if (!word.startsWith('__')) MODIFIERS.set(`_${bare}`, modifier);
}
