/**
 * The kernel: all that touches every byte or token of a file. It is AssemblyScript, compiled to WebAssembly, since
 * that runs at full speed from its first instruction, and a compile is over before JavaScript has warmed up.
 * `src/lexer/kernel.ts` declares these exports for the other side.
 */
export { atomKinds, atomLength, atomStart, atomsAlike, findText, internText, internWords, textRoom } from './atoms';
export { expansionAtom, expansionCall, expansionCount, expansionOrigin } from './expansions';
export { guidLength, guidText } from './guids';
export { itemsOf, lengthOf } from './list';
export { restoreMacro, savedMacro } from './macros';
export { firstEntry, nameEntries, wordsWithEntries } from './names';
export { keepOutput } from './output';
export { beginFile, defineComputed, enterFile, expandOperands, fileRoom, output, runFile } from './reader';
export { scanText } from './scanner';
export { setRole } from './skim-state';
export { foreignUses, guidUnits, skim, steps, units } from './skim-statements';
export { isSumUnsigned, sumLength, sumValue } from './sums';
export { followsBrace } from './token-text';
