/** The C functions that work out correlations which a descriptor cannot express. */
import type { Expression, Place, WireType } from '../../ndr/graph';
import type { Evaluator } from '../../ndr/tables';

const INTEGERS: Readonly<Record<number, readonly [signed: string, unsigned: string]>> = {
  1: ['signed char', 'unsigned char'],
  2: ['short', 'unsigned short'],
  4: ['LONG', 'ULONG'],
  8: ['LONGLONG', 'ULONGLONG'],
};

const BYTE_POINTER = 'unsigned char *';

function cType(type: WireType): string {
  return type.kind === 'scalar' ? INTEGERS[type.size][Number(type.unsigned)] : BYTE_POINTER;
}

export function plus(base: string, offset: number): string {
  return offset === 0 ? base : `( ${base} ${offset < 0 ? '-' : '+'} ${Math.abs(offset)} )`;
}

/** Variables are read by offset, as a descriptor reads them, so a nameless struct needs no name here. */
function address(place: Place, bias: number): string {
  if (place.kind === 'variable') return plus('pStubMsg->StackTop', place.variable.offset + place.offset + bias);
  return plus(print(place.pointer, bias), place.offset);
}

function print(value: Expression, bias: number): string {
  switch (value.kind) {
    case 'constant':
      return value.value < 0n ? `( ${value.value} )` : `${value.value}`;
    case 'variable':
    case 'deref':
      return `*( ${cType(value.type)} * )${address(value, bias)}`;
    case 'address':
      return address(value.operand, bias);
    case 'cast':
      return `( ${cType(value.to)} )${print(value.operand, bias)}`;
    case 'unary':
      return `( ${value.operator}${print(value.operand, bias)} )`;
    case 'binary':
      return `( ${print(value.left, bias)} ${value.operator} ${print(value.right, bias)} )`;
    case 'conditional':
      return `( ${print(value.condition, bias)} ? ${print(value.whenTrue, bias)} : ${print(value.whenFalse, bias)} )`;
  }
}

export function evaluatorRoutine(name: string, { correlation, bias }: Evaluator): string {
  const { first, value } = correlation;
  return `static void __RPC_USER ${name}( PMIDL_STUB_MESSAGE pStubMsg )
{
    pStubMsg->Offset = ${first ? `( ULONG )${print(first, bias)}` : '0'};
    pStubMsg->MaxCount = ( ULONG_PTR )${print(value, bias)};
}

`;
}
