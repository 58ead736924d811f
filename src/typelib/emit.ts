/** The back end. */
import { typelibMessages } from '../diagnostics/messages/typelib';
import type { Program } from '../model/program';
import { NO_POS } from '../source/positions';
import { buildLibrary } from './assemble/library';
import { writeMsft } from './msft/write';

export function emitTypelib(program: Program): Uint8Array | undefined {
  const { options, diagnostics, main } = program;
  const library = buildLibrary(program);
  const wasAskedFor = options.outputNames.tlb !== undefined || options.emit.size === 1;
  if (!library && wasAskedFor) diagnostics.report(typelibMessages.noLibraryBlock, NO_POS, { file: main.path });
  return library && diagnostics.errorCount === 0 ? writeMsft(library) : undefined;
}
