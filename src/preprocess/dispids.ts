/**
 * The macros in `id(DISPID_X)`. Such a macro is most often a sum of others, many levels deep, and is used several
 * times. Its value is worked out once, and one number stands for its whole expansion.
 */

import type { Atoms } from '../syntax/atoms';
import { foldSum, type Sum } from '../syntax/fold-sum';
import { Kind } from '../syntax/tokens';
import type { Macro, MacroTable } from './macros';

/** Beyond this the ordinary expansion, with its limits, takes over. */
const DEEPEST = 64;

export class DispidMacros {
  /** How many tokens have been read so far. */
  tokensRead = 0;
  private depth = 0;

  constructor(
    private readonly macros: MacroTable,
    private readonly atoms: Atoms,
  ) {}

  /** The atom of the macro's value, or 0 if it is not a sum of literals. */
  valueOf(macro: Macro): number {
    const sum = this.sumOf(macro);
    if (!sum) return 0;
    macro.value ||= this.atoms.internText(String((sum.first + sum.rest) >>> 0), Kind.Number);
    return macro.value;
  }

  private readonly sumOfWord = (atom: number): Sum | undefined => {
    const macro = this.macros.get(atom);
    return macro && this.sumOf(macro);
  };

  private sumOf(macro: Macro): Sum | undefined {
    const { version } = this.macros;
    if (macro.summedIn === version) return macro.isSum ? macro : undefined;
    // Set first, so that a macro that leads to itself finds that it is no sum.
    macro.summedIn = version;
    macro.isSum = false;
    macro.value = 0;
    if (macro.form || this.depth >= DEEPEST) return undefined;
    this.tokensRead += (macro.end - macro.start) >> 1;
    this.depth++;
    const sum = foldSum(this.atoms, macro.tokens, macro.start, macro.end, this.sumOfWord);
    this.depth--;
    if (sum?.end !== macro.end) return undefined;
    macro.isSum = true;
    macro.first = sum.first;
    macro.rest = sum.rest;
    return macro;
  }
}
