import { type Func, ParamFlag, SLOT_BY_INDEX, type TypeInfo, TypeKind, type Var } from '../library';
import { DescriptorSize, FuncBits, FuncOptional, FuncRecord, NameFlag, NONE, ParamRecord, VarOptional } from './format';
import type { Tables } from './tables';
import { descriptorSize, type TypeCodes } from './type-codes';

const FIXED_VAR_WORDS = 5;

/** The type whose members are being written. */
interface Owner {
  readonly href: number;
  readonly nameFlags: number;
  /** Where its three lists start, each with a word for every member. */
  readonly ids: number;
  readonly names: number;
  readonly places: number;
  /** Where its records start. */
  readonly records: number;
}

/**
 * The members of all types. A type's block holds the size of its records, the records, and their ids, names and
 * places. Writing one type may begin another, so every block has its room from the start.
 */
export class MemberBlocks {
  readonly bytes: Uint8Array;
  /** By type. */
  readonly starts: number[] = [];
  private readonly view: DataView;

  constructor(
    private readonly types: readonly TypeInfo[],
    private readonly tables: Tables,
    private readonly codes: TypeCodes,
    private readonly pointerSize: number,
  ) {
    let length = 0;
    for (const type of types) {
      this.starts.push(length);
      length += blockSize(type);
    }
    this.bytes = new Uint8Array(length);
    this.view = new DataView(this.bytes.buffer);
  }

  /** The functions come first in the file, but the variables are added to the tables first. */
  write(index: number, href: number): void {
    const { funcs, vars, kind } = this.types[index];
    const list = 4 * (funcs.length + vars.length);
    if (list === 0) return;
    const isGlobal = kind === TypeKind.Enum || kind === TypeKind.Module;
    const isData = kind === TypeKind.Record || kind === TypeKind.Union;
    const nameFlags = isGlobal ? NameFlag.Unique | NameFlag.Global : isData ? NameFlag.Unique : 0;
    const records = this.starts[index] + 4;
    const ids = (this.starts[index + 1] ?? this.bytes.length) - 3 * list;
    const owner: Owner = { href, nameFlags, ids, names: ids + list, places: ids + 2 * list, records };
    this.view.setInt32(records - 4, ids - records, true);
    let at = ids - varsSize(vars);
    for (let i = 0; i < vars.length; i++) at = this.writeVar(owner, vars[i], funcs.length + i, at);
    const next = sameIdRings(funcs);
    at = records;
    for (let i = 0; i < funcs.length; i++) at = this.writeFunc(owner, funcs[i], i, next[i], at);
  }

  private list(owner: Owner, { id, name }: Func | Var, index: number, at: number): void {
    const { view } = this;
    view.setInt32(owner.ids + 4 * index, id, true);
    view.setInt32(owner.names + 4 * index, this.tables.memberName(name, owner.href, owner.nameFlags), true);
    view.setInt32(owner.places + 4 * index, at - owner.records, true);
  }

  /** Returns their end. */
  private words(at: number, words: readonly number[], count = words.length): number {
    for (let i = 0; i < count; i++) this.view.setInt32(at + 4 * i, words[i], true);
    return at + 4 * count;
  }

  /** Returns the record's end. */
  private writeVar(owner: Owner, variable: Var, index: number, at: number): number {
    const { tables, codes } = this;
    const { type, value, flags, kind, helpString, helpContext, helpStringContext, custom } = variable;
    codes.describeTarget(type);
    const size = DescriptorSize.VarDesc + descriptorSize(type) + (value ? DescriptorSize.Variant : 0);
    const length = varWords(variable);
    const words = [(4 * length) | (index << 16), codes.of(type), flags, kind | (size << 16)];
    words.push(value ? tables.value(value) : variable.offset);
    this.list(owner, variable, index, at);
    words.push(helpContext, tables.string(helpString), NONE, tables.custom(custom), helpStringContext);
    return this.words(at, words, length);
  }

  /** Returns the record's end. */
  private writeFunc(owner: Owner, func: Func, index: number, next: number, at: number): number {
    const { tables, codes, view } = this;
    const { params, returns } = func;
    const extras = extrasOf(func);
    let size = DescriptorSize.FuncDesc + descriptorSize(returns);
    let hidden = 0;
    codes.describeTarget(returns);
    for (let i = 0; i < params.length; i++) {
      const { type, flags } = params[i];
      codes.describeTarget(type);
      size += DescriptorSize.ElemDesc + descriptorSize(type);
      if (flags & (ParamFlag.Lcid | ParamFlag.Retval)) hidden++;
      if (flags & ParamFlag.HasDefault) size += DescriptorSize.ParamDescEx;
    }
    let bits = func.kind | (func.invoke << FuncBits.InvokeShift) | (func.convention << FuncBits.ConventionShift);
    if (typeof func.entry === 'number') bits |= FuncBits.EntryIsOrdinal;
    bits |= extras | (Math.min(hidden, 2) << FuncBits.HiddenParamsShift) | (next << FuncBits.NextShift);
    const slot = func.slot === SLOT_BY_INDEX ? index : func.slot;
    view.setInt32(at + FuncRecord.Returns, codes.of(returns), true);
    view.setInt32(at + FuncRecord.Flags, func.flags, true);
    view.setInt32(at + FuncRecord.VtableOffset, (slot * this.pointerSize) | (size << 16), true);
    view.setInt32(at + FuncRecord.Bits, bits, true);
    view.setInt32(at + FuncRecord.ParamCount, params.length | (func.optionalCount << 16), true);
    this.list(owner, func, index, at);
    let end = at + FuncRecord.Optional;
    if (optionalWords(func, extras) > 0) end = this.writeOptional(func, extras, end);
    if (extras & FuncBits.HasDefaults) end = this.writeDefaults(func, end);
    for (let i = 0; i < params.length; i++, end += ParamRecord.Size) {
      const { type, name, flags } = params[i];
      view.setInt32(end + ParamRecord.Type, codes.of(type), true);
      view.setInt32(end + ParamRecord.Name, name ? tables.name(name) : NONE, true);
      view.setInt32(end + ParamRecord.Flags, flags, true);
    }
    view.setInt32(at + FuncRecord.Length, (end - at) | (index << 16), true);
    return end;
  }

  private writeOptional(func: Func, extras: number, at: number): number {
    const { tables } = this;
    const { entry, helpString, helpContext, helpStringContext } = func;
    const words = [helpContext, tables.string(helpString), typeof entry === 'number' ? entry : tables.string(entry)];
    words.push(NONE, NONE, helpStringContext, tables.custom(func.custom));
    if (extras & FuncBits.HasCustomData) for (const param of func.params) words.push(tables.custom(param.custom));
    return this.words(at, words, optionalWords(func, extras));
  }

  private writeDefaults({ params }: Func, at: number): number {
    const values = params.map(({ defaultValue }) => (defaultValue ? this.tables.value(defaultValue) : NONE));
    return this.words(at, values);
  }
}

function blockSize({ funcs, vars }: TypeInfo): number {
  const count = funcs.length + vars.length;
  let size = count === 0 ? 0 : 4 + 3 * 4 * count + varsSize(vars);
  for (let i = 0; i < funcs.length; i++) {
    const func = funcs[i];
    const extras = extrasOf(func);
    const perParam = ParamRecord.Size + (extras & FuncBits.HasDefaults ? 4 : 0);
    size += FuncRecord.Optional + 4 * optionalWords(func, extras) + perParam * func.params.length;
  }
  return size;
}

function varsSize(vars: readonly Var[]): number {
  return vars.reduce((size, variable) => size + 4 * varWords(variable), 0);
}

/** The optional words of a record go up to the last that says anything. */
function varWords({ helpString, helpContext, helpStringContext, custom }: Var): number {
  let last = -1;
  if (helpStringContext) last = VarOptional.HelpStringContext;
  else if (custom.length > 0) last = VarOptional.CustomData;
  else if (helpString !== undefined) last = VarOptional.HelpString;
  else if (helpContext) last = VarOptional.HelpContext;
  return FIXED_VAR_WORDS + last + 1;
}

function optionalWords(func: Func, extras: number): number {
  if (extras & FuncBits.HasCustomData) return FuncOptional.ParamCustomData + func.params.length;
  if (func.helpStringContext) return FuncOptional.HelpStringContext + 1;
  if (func.entry !== undefined) return FuncOptional.Entry + 1;
  if (func.helpString !== undefined) return FuncOptional.HelpString + 1;
  return func.helpContext ? FuncOptional.HelpContext + 1 : 0;
}

/** `FuncBits.HasCustomData` and `FuncBits.HasDefaults`. */
function extrasOf({ custom, params }: Func): number {
  let bits = custom.length > 0 ? FuncBits.HasCustomData : 0;
  for (let i = 0; i < params.length; i++) {
    if (params[i].custom.length > 0) bits |= FuncBits.HasCustomData;
    if (params[i].flags & ParamFlag.HasDefault) bits |= FuncBits.HasDefaults;
  }
  return bits;
}

/** For each function, the next with the same id. The last leads back to the first. */
function sameIdRings(funcs: readonly Func[]): number[] {
  const lasts = new Map<number, number>();
  const next = new Array<number>(funcs.length);
  for (let index = 0; index < funcs.length; index++) {
    const { id } = funcs[index];
    const last = lasts.get(id);
    next[index] = last === undefined ? index : next[last];
    if (last !== undefined) next[last] = index;
    lasts.set(id, index);
  }
  return next;
}
