/** The words that name base types. */
import { Tok } from '../lexer/tokens';
import type { BaseName, Type } from './tree';

export const BASE_NAMES: Partial<Record<Tok, BaseName>> = {
  [Tok.Void]: 'void',
  [Tok.Char]: 'char',
  [Tok.Short]: 'short',
  [Tok.Int]: 'int',
  [Tok.Long]: 'long',
  [Tok.Float]: 'float',
  [Tok.Double]: 'double',
  [Tok.Int8]: '__int8',
  [Tok.Int16]: '__int16',
  [Tok.Int32]: '__int32',
  [Tok.Int64]: '__int64',
  [Tok.Int3264]: '__int3264',
  [Tok.Boolean]: 'boolean',
  [Tok.Byte]: 'byte',
  [Tok.Small]: 'small',
  [Tok.Hyper]: 'hyper',
  [Tok.WcharT]: 'wchar_t',
  [Tok.HandleT]: 'handle_t',
  [Tok.ErrorStatusT]: 'error_status_t',
};

const plainBaseTypes = new Map<BaseName, Type>();

/** Without a sign or a qualifier. One node serves all uses. */
export function plainBaseType(name: BaseName): Type {
  let type = plainBaseTypes.get(name);
  if (type === undefined) {
    type = { kind: 'base', name, sign: undefined, qualifiers: 0 };
    plainBaseTypes.set(name, type);
  }
  return type;
}

/** The type that two words make together, as `long int` does. */
export function combine(first: BaseName | undefined, second: BaseName): BaseName | undefined {
  if (first === undefined) return second;
  if (first === 'long' && second === 'long') return '__int64';
  if (first === 'long' && second === 'double') return 'double';
  if (first === 'int') return second === 'short' || second === 'long' ? second : undefined;
  return second === 'int' && ['small', 'short', 'long', 'hyper', '__int64'].includes(first) ? first : undefined;
}
