/** Constants, and the values of custom attributes (II.23.3), both ways. */
import { type ByteReader, ByteWriter, damaged } from './bytes';
import { ATTRIBUTE_PROLOG, Element, NULL_STRING, SYSTEM_TYPE } from './format';
import {
  type Argument,
  CORE_ASSEMBLY,
  type Constant,
  type CustomAttribute,
  PRIMITIVES,
  type PrimitiveName,
  type TypeSignature,
} from './metadata';

export function primitiveOf(element: number): TypeSignature | undefined {
  for (const name in PRIMITIVES) {
    if (PRIMITIVES[name as PrimitiveName] === element) return { kind: 'primitive', name: name as PrimitiveName };
  }
  return undefined;
}

/** How a value is stored. Every enum of the Windows Runtime has 32 bits. */
function storageOf(type: TypeSignature): PrimitiveName | undefined {
  if (type.kind === 'named') return type.name === SYSTEM_TYPE ? 'String' : type.isValueType ? 'Int32' : undefined;
  return type.kind === 'primitive' ? type.name : undefined;
}

function readString(from: ByteReader): string | null {
  if (from.u8() === NULL_STRING) return null;
  from.at--;
  return from.text(from.compressed());
}

function readValue(from: ByteReader, type: TypeSignature): Constant {
  switch (storageOf(type)) {
    case 'Boolean':
      return from.u8() !== 0;
    case 'Int8':
      return from.view(1).getInt8(0);
    case 'UInt8':
      return from.u8();
    case 'Int16':
      return from.view(2).getInt16(0, true);
    case 'Char':
    case 'UInt16':
      return from.u16();
    case 'Int32':
      return from.u32() | 0;
    case 'UInt32':
      return from.u32();
    case 'Int64':
      return from.view(8).getBigInt64(0, true);
    case 'UInt64':
      return from.view(8).getBigUint64(0, true);
    case 'Single':
      return from.view(4).getFloat32(0, true);
    case 'Double':
      return from.view(8).getFloat64(0, true);
    case 'String':
      return readString(from);
    default:
      return damaged('a value has a type that the Windows Runtime does not allow');
  }
}

function writeString(out: ByteWriter, text: Constant): ByteWriter {
  if (text === null) return out.u8(NULL_STRING);
  const encoded = new ByteWriter().text(String(text));
  return out.compressed(encoded.length).bytes(encoded.toBytes());
}

function writeValue(out: ByteWriter, { type, value }: Argument): ByteWriter {
  const wide = (size: number, set: (view: DataView) => void): ByteWriter => {
    const bytes = new Uint8Array(size);
    set(new DataView(bytes.buffer));
    return out.bytes(bytes);
  };
  switch (storageOf(type)) {
    case 'Boolean':
    case 'Int8':
    case 'UInt8':
      return out.u8(Number(value));
    case 'Char':
    case 'Int16':
    case 'UInt16':
      return out.u16(Number(value));
    case 'Int32':
    case 'UInt32':
      return out.u32(Number(value));
    case 'Int64':
    case 'UInt64':
      return wide(8, (view) => view.setBigUint64(0, BigInt(value ?? 0), true));
    case 'Single':
      return wide(4, (view) => view.setFloat32(0, Number(value), true));
    case 'Double':
      return wide(8, (view) => view.setFloat64(0, Number(value), true));
    case 'String':
      return writeString(out, value);
    default:
      return damaged('a value has a type that the Windows Runtime does not allow');
  }
}

/** Unlike in an attribute, a string is UTF-16 and fills its blob. */
export function readConstant(from: ByteReader, type: TypeSignature): Constant {
  if (storageOf(type) !== 'String') return readValue(from, type);
  let text = '';
  while (from.at < from.end) text += String.fromCharCode(from.u16());
  return text;
}

export function writeConstant(constant: Argument): ByteWriter {
  const out = new ByteWriter();
  if (typeof constant.value !== 'string') return writeValue(out, constant);
  for (let i = 0; i < constant.value.length; i++) out.u16(constant.value.charCodeAt(i));
  return out;
}

function readFieldType(from: ByteReader): TypeSignature {
  const element = from.u8();
  if (element === Element.SystemType)
    return { kind: 'named', name: SYSTEM_TYPE, isValueType: false, assembly: CORE_ASSEMBLY };
  if (element !== Element.Enum) return primitiveOf(element) ?? damaged('a field of an attribute has an unknown type');
  // The name may go on with that of its assembly.
  const [name] = (readString(from) ?? '').split(',');
  return { kind: 'named', name, isValueType: true, assembly: undefined };
}

export function readArguments(from: ByteReader, types: readonly TypeSignature[]): Omit<CustomAttribute, 'type'> {
  if (from.at === from.end && types.length === 0) return { args: [], named: [] };
  if (from.u16() !== ATTRIBUTE_PROLOG) damaged('the value of an attribute has no prolog');
  const args = types.map((type) => ({ type, value: readValue(from, type) }));
  const named: CustomAttribute['named'][number][] = [];
  for (let count = from.u16(); count > 0; count--) {
    const kind = from.u8();
    if (kind !== Element.NamedField && kind !== Element.NamedProperty)
      damaged('a named argument is of an unknown kind');
    const type = readFieldType(from);
    named.push({ type, name: readString(from) ?? '', value: readValue(from, type) });
  }
  return { args, named };
}

export function writeArguments({ args, named }: CustomAttribute): ByteWriter {
  const out = new ByteWriter().u16(ATTRIBUTE_PROLOG);
  for (const arg of args) writeValue(out, arg);
  out.u16(named.length);
  for (const arg of named) {
    const { type } = arg;
    out.u8(Element.NamedField);
    if (type.kind === 'primitive') out.u8(PRIMITIVES[type.name]);
    else if (type.kind === 'named' && type.isValueType) writeString(out.u8(Element.Enum), type.name);
    else out.u8(Element.SystemType);
    writeValue(writeString(out, arg.name), arg);
  }
  return out;
}
