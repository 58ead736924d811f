/** The entry of the bundle that also compiles the Windows Runtime, which a classic compile should not pay to load. */
import { winRt } from '../winrt/extension';
import { mergeMetadata } from '../winrt/outputs/merge';
import { commands } from './commands';

export const main = commands({ extension: winRt, merge: mergeMetadata });
