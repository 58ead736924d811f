/** The routines that encode and decode a type, which go in the client stub. */
import { FC } from '../../ndr/ndr20/format';
import { scalarFc, scalarWireSize } from '../../ndr/ndr20/shape';
import type { Pickle } from '../../ndr/rpc';
import { serializerHead, serializerRoutines } from '../header/remoting';
import { initializer, type StubFile } from './stub-file';

const PICKLING_INFO = '__MIDL_TypePicklingInfo';
const PICKLING_VERSION = '0x33205054';

const enum PicklingFlag {
  Oicf = 1,
  NewCorrDesc = 2,
}

function isSimple({ type }: Pickle): boolean {
  return type.kind === 'scalar' && !type.range;
}

export function writePicklingInfo(file: StubFile, pickles: readonly Pickle[]): void {
  if (pickles.every(isSimple)) return;
  const flags = PicklingFlag.Oicf | (file.program.options.robust ? PicklingFlag.NewCorrDesc : 0);
  file.add(initializer(`static const MIDL_TYPE_PICKLING_INFO ${PICKLING_INFO}`, [PICKLING_VERSION, flags, '{ 0 }']));
}

export function writeSerializers(file: StubFile, pickle: Pickle, descriptor: string): void {
  const { type, typedef } = pickle;
  for (const routine of serializerRoutines(pickle)) {
    const format = `( PFORMAT_STRING )&${file.typeFormat}[${file.offsetOf(pickle)}]`;
    // The type may be const.
    const object = '( void * )_pType';
    const args = ['_MidlEsHandle', `( PMIDL_TYPE_PICKLING_INFO )&${PICKLING_INFO}`, `&${descriptor}`, format, object];
    let body = `${routine === 'AlignSize' ? 'return ' : ''}NdrMesType${routine}2(\n        ${args.join(',\n        ')} );`;
    if (type.kind === 'scalar' && !type.range) {
      const fc = scalarFc(type);
      body = {
        AlignSize: '( void )_pType;\n    return NdrMesSimpleTypeAlignSize( _MidlEsHandle );',
        Encode: `NdrMesSimpleTypeEncode( _MidlEsHandle, &${descriptor}, _pType, ${scalarWireSize(type)} );`,
        Decode: `NdrMesSimpleTypeDecode( _MidlEsHandle, ${object}, ${FC[fc]} /* FC_${fc} */ );`,
        Free: '( void )_MidlEsHandle;\n    ( void )_pType;',
      }[routine];
    }
    file.add(`${serializerHead(file.c, typedef, routine)}\n{\n    ${body}\n}\n\n`);
  }
}
