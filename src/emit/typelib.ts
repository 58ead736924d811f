/** The type library: bare, or with any others of the input in a resource file. */
import { fail } from '../diagnostics/diagnostic';
import { automationMessages } from '../diagnostics/messages/rules-automation';
import { typelibMessages } from '../diagnostics/messages/typelib';
import { findAttr } from '../model/attributes';
import type { Program } from '../model/program';
import { baseName } from '../source/paths';
import { NO_POS } from '../source/positions';
import type { Library as LibraryBlock } from '../syntax/tree';
import { buildBlock, libraryBlocks } from '../typelib/assemble/library';
import { FormatLimit } from '../typelib/msft/format';
import { writeMsft } from '../typelib/msft/write';
import { libraryScript, scriptResource } from './registration';
import { isResourceFile, type Resource, writeResources } from './resources';

export function emitTypelib(program: Program): Uint8Array | undefined {
  const { options, diagnostics, main } = program;
  const blocks = libraryBlocks(program);
  const path = options.outputNames.tlb;
  if (blocks.length === 0) {
    if (path !== undefined || options.emit.size === 1)
      diagnostics.report(typelibMessages.noLibraryBlock, NO_POS, { file: main.path });
    return undefined;
  }
  if (options.dialect === 'widl' && isResourceFile(path)) return resourceFile(program, blocks, baseName(path));
  if (blocks.length > 1 && options.dialect === 'widl')
    fail(automationMessages.twoLibraries, blocks[1].pos, { hint: 'a .res file can hold several' });
  const library = buildBlock(program, blocks[0]);
  return diagnostics.errorCount === 0 ? writeMsft(library) : undefined;
}

/** As in widl, a name that ends in `_t.res` also asks for a script that registers each library. */
function resourceFile(program: Program, blocks: readonly LibraryBlock[], file: string): Uint8Array | undefined {
  const resources: Resource[] = [];
  const taken = new Set<number>();
  const ids = blocks.map((block) => findAttr(block, 'id')?.args[0]);
  const given = ids.map((id) => id && program.constants.int32(id));
  for (const [i, block] of blocks.entries()) {
    const id = ids[i];
    let number = given[i] ?? 1;
    while (!id && (taken.has(number) || given.includes(number))) number++;
    if (number < 1 || number > FormatLimit.Word || taken.has(number))
      fail(typelibMessages.badResourceNumber, id ?? block.pos, { name: block.name, number });
    taken.add(number);
    const library = buildBlock(program, block);
    if (program.diagnostics.errorCount > 0) return undefined;
    resources.push({ type: 'TYPELIB', name: number, data: writeMsft(library) });
    if (!/_t\.res$/i.test(file)) continue;
    const suffix = id || number > 1 ? `\\${number}` : '';
    resources.push(scriptResource(file + suffix, libraryScript(program, block, library, suffix)));
  }
  return writeResources(resources);
}
