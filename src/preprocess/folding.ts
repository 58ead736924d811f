/**
 * The expansions of macros that come to numbers and operators alone, as chains of dispids do. With no word left to
 * depend on its surroundings, such an expansion is worked out once and copied from then on.
 */
import { type Atoms, FLAG_BITS, Flag, Kind } from '../syntax/tokens';
import type { Macro, MacroTable } from './macros';

/** Beyond these the ordinary expansion, with its limits, takes over. */
const DEEPEST = 64;
const LONGEST = 512;

/** Tokens without positions, or false. */
export function foldedExpansion(macro: Macro, macros: MacroTable, atoms: Atoms, depth = 0): readonly number[] | false {
  if (macro.foldedIn !== macros.version) {
    // Set first, so that a macro that leads to itself finds that it does not fold.
    macro.foldedIn = macros.version;
    macro.folded = false;
    if (!macro.params && !macro.pastes && !macro.compute && depth < DEEPEST)
      macro.folded = fold(macro, macros, atoms, depth);
  }
  return macro.folded;
}

function fold({ body }: Macro, macros: MacroTable, atoms: Atoms, depth: number): readonly number[] | false {
  const tokens: number[] = [];
  for (let i = 0; i < body.length; i += 2) {
    const atom = body[i] >> FLAG_BITS;
    if (atoms.kinds[atom] !== Kind.Word) {
      tokens.push(body[i]);
      continue;
    }
    const inner = macros.get(atom);
    const folded = inner && foldedExpansion(inner, macros, atoms, depth + 1);
    if (!folded || tokens.length + folded.length > LONGEST) return false;
    for (let j = 0; j < folded.length; j++) tokens.push(j === 0 ? folded[0] | (body[i] & Flag.Space) : folded[j]);
  }
  return tokens;
}
