/** One instance of the kernel (`src/kernel/`), which holds the atoms, macros and tokens of a run. */
import { Buffer } from 'node:buffer';
import { kernelBytes } from '#kernel';
import { utf8Text } from '../source/decode';
import type { Pos } from '../source/positions';
import type { Problem, Role } from './protocol';
import type { Kind } from './tokens';

/** A list of integers in the kernel's memory. */
export type List = number & { readonly brand: 'List' };
type Address = number;

/** `src/kernel/index.ts` leads to what each does. Those that take a `length` read the text that `put` left. */
export interface KernelExports {
  readonly memory: WebAssembly.Memory;
  itemsOf(list: List): Address;
  lengthOf(list: List): number;
  textRoom(length: number): Address;
  internText(length: number, kind: Kind): number;
  internWords(length: number, kind: Kind): number;
  findText(length: number): number;
  atomsAlike(length: number): List;
  atomKinds(): Address;
  atomStart(atom: number): Address;
  atomLength(atom: number): number;
  scanText(length: number, base: Pos): List;
  beginFile(nesting: number, parameters: number, expansionTokens: number, fileTokens: number): void;
  fileRoom(length: number): Address;
  enterFile(length: number, base: Pos): void;
  runFile(): void;
  output(): List;
  keepOutput(): List;
  expandOperands(): void;
  defineComputed(atom: number): void;
  savedMacro(atom: number): number;
  restoreMacro(atom: number, saved: number): void;
  expansionCount(): number;
  expansionCall(pos: Pos): Pos;
  expansionOrigin(pos: Pos): Pos;
  expansionAtom(pos: Pos): number;
  setRole(atom: number, role: Role): void;
  skim(tokens: List): number;
  units(): List;
  steps(): List;
  guidUnits(): List;
  foreignUses(): List;
  nameEntries(): List;
  wordsWithEntries(length: number): List;
  firstEntry(atom: number): number;
  guidLength(first: Address): number;
  guidText(): Address;
  sumLength(first: Address): number;
  sumValue(): number;
  isSumUnsigned(): 0 | 1;
  followsBrace(first: Address, length: number): 0 | 1;
}

/** The other side of `src/kernel/host.ts`. */
export interface KernelHost {
  problem(what: Problem, pos: Pos, first: number, second: number, third: number): void;
  directive(name: number, operands: List, pos: Pos): void;
  condition(expression: List, pos: Pos): boolean;
  compute(macro: number, pos: Pos): number;
}

let compiled: WebAssembly.Module | undefined;

export class Kernel {
  readonly exports: KernelExports;
  /** Whoever is preprocessing. Nothing else makes the kernel call back. */
  host!: KernelHost;
  private view = Buffer.alloc(0);

  constructor() {
    const host: KernelHost & { isName(start: Address, length: number): boolean } = {
      problem: (what, pos, first, second, third) => this.host.problem(what, pos, first, second, third),
      directive: (name, operands, pos) => this.host.directive(name, operands, pos),
      condition: (expression, pos) => this.host.condition(expression, pos),
      compute: (macro, pos) => this.host.compute(macro, pos),
      isName: (start, length) =>
        /^[\p{L}\p{M}\p{N}_$]+$/u.test(utf8Text(this.bytes.subarray(start >>> 0, (start >>> 0) + length))),
    };
    compiled ??= new WebAssembly.Module(kernelBytes());
    this.exports = new WebAssembly.Instance(compiled, { host: { ...host } }).exports as unknown as KernelExports;
  }

  /** All of its memory. This and every other view turns empty when that grows, which any new atom or token can cause. */
  get bytes(): Buffer {
    if (this.view.length === 0) this.view = Buffer.from(this.exports.memory.buffer);
    return this.view;
  }

  /** The tokens of the file that was preprocessed last. */
  get output(): Int32Array {
    return this.integers(this.exports.output());
  }

  integers(list: List): Int32Array {
    const { exports } = this;
    return new Int32Array(exports.memory.buffer, exports.itemsOf(list) >>> 0, exports.lengthOf(list));
  }

  /** Leaves a text for the next call, and gives its length in bytes. */
  put(text: string | Uint8Array): number {
    const at = this.exports.textRoom(typeof text === 'string' ? 3 * text.length : text.length) >>> 0;
    if (typeof text === 'string') return this.bytes.write(text, at);
    this.bytes.set(text, at);
    return text.length;
  }
}
