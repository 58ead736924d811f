/**
 * What stands for a `Guid` that is passed by value, in the text that midl.exe hashes for an IID. It sees through the
 * typedef to a struct without a tag, and prints the tag that it invented: the input's name, how deep among the imports
 * the struct is declared, and how many files came before at that depth.
 */
import type { Program } from '../../model/program';
import { baseName, stemOf } from '../../source/paths';
import { fourDigits, identifierOf } from '../../syntax/invented-names';
import type { ParsedFile } from '../../syntax/tree';
import { entryOf } from './resolver';
import { isStandIn } from './stand-ins';
import type { GuidTag } from './types';

/** How many imports below each of the SDK's files guiddef.h is first reached. */
const DEPTHS: Readonly<Record<string, number>> = {
  wtypesbase: 1,
  wtypes: 2,
  unknwnbase: 2,
  unknwn: 3,
  hstring: 3,
  inspectable: 3,
  objidlbase: 3,
  objidl: 4,
  activation: 4,
  asyncinfo: 4,
  weakreference: 4,
  oaidl: 5,
  oleidl: 5,
  ocidl: 6,
  ivectorchangedeventargs: 6,
};

/** An import is taken to be compiled by itself, since that is what gives its interfaces their IIDs. */
export function guidTagOf({ main, files, stem }: Program, file: ParsedFile): GuidTag {
  const seen = new Set([file]);
  const search = ({ outline }: ParsedFile): { depth: number; through: string } | undefined => {
    for (const item of outline) {
      if (item.kind !== 'import') continue;
      const wanted = stemOf(item.path).toLowerCase();
      const below = entryOf(DEPTHS, wanted) ?? depthBelow(wanted);
      if (below !== undefined) return { depth: below + 1, through: item.path };
    }
    return undefined;
  };
  const depthBelow = (wanted: string): number | undefined => {
    const imported = files.find((it) => stemOf(it.path).toLowerCase() === wanted);
    // It is built in, and most of those start with oaidl.idl.
    if (!imported) return wanted === 'eventtoken' ? undefined : DEPTHS.oaidl + 1;
    // Of the files that need not be there, only those of a namespace import inspectable.idl.
    if (seen.has(imported) || (isStandIn(imported) && !wanted.includes('.'))) return undefined;
    seen.add(imported);
    return search(imported)?.depth;
  };
  const found = search(file);
  // guiddef.h comes after basetsd.h. Without it, winrtbase.idl is imported unasked, and has it from midlbase.idl.
  const place = found ? `${fourDigits(found.depth)}_0001` : '0002_0000';
  // The letter case is that of the command line.
  const name = file === main ? stem + baseName(file.path).slice(stem.length) : baseName(file.path);
  return { text: `__MIDL___MIDL_itf_${identifierOf(name)}_${place}_0001`, file: name, through: found?.through };
}
