import { type Func, ParamFlag, type TypeInfo, TypeKind, type Var } from '../library';
import { SegmentBuffer } from './buffer';
import { DescriptorSize, FuncBits, FuncOptional, FuncRecord, NameFlag, NONE, ParamRecord, VarOptional } from './format';
import type { Tables } from './tables';
import { descriptorSize, type TypeCodes } from './type-codes';

/** The records of one type's members. The functions come first in the file, but the variables are added first. */
export class MemberBlock {
  private readonly funcRecords = new SegmentBuffer();
  private readonly varRecords = new SegmentBuffer();
  /** The ids, then the names, then the records' offsets. */
  private readonly index = new SegmentBuffer();
  private readonly count: number;
  private readonly nameFlags: number;

  constructor(
    private readonly type: TypeInfo,
    private readonly href: number,
    private readonly tables: Tables,
    private readonly codes: TypeCodes,
    private readonly pointerSize: number,
  ) {
    const isGlobal = type.kind === TypeKind.Enum || type.kind === TypeKind.Module;
    const isData = type.kind === TypeKind.Record || type.kind === TypeKind.Union;
    this.nameFlags = isGlobal ? NameFlag.Unique | NameFlag.Global : isData ? NameFlag.Unique : 0;
    this.count = type.funcs.length + type.vars.length;
    this.index.reserve(3 * 4 * this.count);
  }

  write(): void {
    const { funcs, vars } = this.type;
    const varOffsets = vars.map((variable, i) => this.writeVar(variable, funcs.length + i));
    const next = sameIdRings(funcs);
    for (let i = 0; i < funcs.length; i++) this.place(i, this.writeFunc(funcs[i], i, next[i]));
    for (let i = 0; i < vars.length; i++) this.place(funcs.length + i, this.funcRecords.length + varOffsets[i]);
  }

  appendTo(file: SegmentBuffer): void {
    if (this.count === 0) return;
    file.word(this.funcRecords.length + this.varRecords.length);
    for (const part of [this.funcRecords, this.varRecords, this.index]) file.append(part.contents());
  }

  private name({ id, name }: Func | Var, index: number): void {
    this.index.setI32(4 * index, id);
    this.index.setI32(4 * (this.count + index), this.tables.memberName(name, this.href, this.nameFlags));
  }

  private place(index: number, offset: number): void {
    this.index.setI32(4 * (2 * this.count + index), offset);
  }

  private writeVar(variable: Var, index: number): number {
    const { tables, codes } = this;
    const { type, value, flags, kind, helpString, helpContext, helpStringContext, custom } = variable;
    codes.describeTarget(type);
    const size = DescriptorSize.VarDesc + descriptorSize(type) + (value ? DescriptorSize.Variant : 0);
    const words = [0, codes.of(type), flags, kind | (size << 16), value ? tables.value(value) : variable.offset];
    this.name(variable, index);
    let last = -1;
    if (helpStringContext) last = VarOptional.HelpStringContext;
    else if (custom.length > 0) last = VarOptional.CustomData;
    else if (helpString !== undefined) last = VarOptional.HelpString;
    else if (helpContext) last = VarOptional.HelpContext;
    const length = words.length + last + 1;
    words.push(helpContext, tables.string(helpString), NONE, tables.custom(custom), helpStringContext);
    words[0] = (4 * length) | (index << 16);
    return this.varRecords.words(words.slice(0, length));
  }

  private writeFunc(func: Func, index: number, next: number): number {
    const { tables, codes, funcRecords: out } = this;
    const { params, returns } = func;
    let size = DescriptorSize.FuncDesc + descriptorSize(returns);
    let bits = func.kind | (func.invoke << FuncBits.InvokeShift) | (func.convention << FuncBits.ConventionShift);
    let hidden = 0;
    codes.describeTarget(returns);
    for (let i = 0; i < params.length; i++) {
      const { type, flags, custom } = params[i];
      codes.describeTarget(type);
      size += DescriptorSize.ElemDesc + descriptorSize(type);
      if (flags & (ParamFlag.Lcid | ParamFlag.Retval)) hidden++;
      if (custom.length > 0) bits |= FuncBits.HasCustomData;
      if (flags & ParamFlag.HasDefault) {
        size += DescriptorSize.ParamDescEx;
        bits |= FuncBits.HasDefaults;
      }
    }
    if (func.custom.length > 0) bits |= FuncBits.HasCustomData;
    if (typeof func.entry === 'number') bits |= FuncBits.EntryIsOrdinal;
    bits |= (Math.min(hidden, 2) << FuncBits.HiddenParamsShift) | (next << FuncBits.NextShift);
    const at = out.reserve(FuncRecord.Optional);
    out.setI32(at + FuncRecord.Returns, codes.of(returns));
    out.setI32(at + FuncRecord.Flags, func.flags);
    out.setI32(at + FuncRecord.VtableOffset, (func.slot * this.pointerSize) | (size << 16));
    out.setI32(at + FuncRecord.Bits, bits);
    out.setI32(at + FuncRecord.ParamCount, params.length | (func.optionalCount << 16));
    this.name(func, index);
    this.writeOptional(func, (bits & FuncBits.HasCustomData) !== 0);
    if (bits & FuncBits.HasDefaults) {
      for (const { defaultValue } of params) out.word(defaultValue ? tables.value(defaultValue) : NONE);
    }
    for (let i = 0; i < params.length; i++) {
      const { type, name, flags } = params[i];
      const record = out.reserve(ParamRecord.Size);
      out.setI32(record + ParamRecord.Type, codes.of(type));
      out.setI32(record + ParamRecord.Name, name ? tables.name(name) : NONE);
      out.setI32(record + ParamRecord.Flags, flags);
    }
    out.setI32(at + FuncRecord.Length, (out.length - at) | (index << 16));
    return at;
  }

  /** The optional words, up to the last that says anything. */
  private writeOptional(func: Func, hasCustomData: boolean): void {
    const { tables, funcRecords: out } = this;
    const { entry, helpString, helpContext, helpStringContext } = func;
    let last: FuncOptional;
    if (hasCustomData) last = FuncOptional.CustomData;
    else if (helpStringContext) last = FuncOptional.HelpStringContext;
    else if (entry !== undefined) last = FuncOptional.Entry;
    else if (helpString !== undefined) last = FuncOptional.HelpString;
    else if (helpContext) last = FuncOptional.HelpContext;
    else return;
    const words = [helpContext, tables.string(helpString), typeof entry === 'number' ? entry : tables.string(entry)];
    words.push(NONE, NONE, helpStringContext, tables.custom(func.custom));
    out.words(words.slice(0, last + 1));
    if (hasCustomData) for (const param of func.params) out.word(tables.custom(param.custom));
  }
}

/** For each function, the next with the same id. The last leads back to the first. */
function sameIdRings(funcs: readonly Func[]): number[] {
  const lasts = new Map<number, number>();
  const next: number[] = [];
  for (let index = 0; index < funcs.length; index++) {
    const last = lasts.get(funcs[index].id);
    next.push(last === undefined ? index : next[last]);
    if (last !== undefined) next[last] = index;
    lasts.set(funcs[index].id, index);
  }
  return next;
}
