import type { Diagnostics } from '../diagnostics/diagnostic';
import type { Options } from '../options';
import type { SourceMap } from '../source/source-map';
import type { Library, ParsedAcf, ParsedFile, Statement } from '../syntax/tree';
import type { Acf } from './acf';
import type { BuiltinStore } from './builtins';
import type { Constants } from './constants';
import type { Layout } from './layout';
import type { HeaderOrder } from './library-order';
import type { Scope } from './scope';
import type { Types } from './types';
import type { Uses } from './uses';

/** One input with all that it imports: what the checks and the back ends work from. */
export interface Program {
  readonly options: Options;
  readonly sources: SourceMap;
  readonly diagnostics: Diagnostics;
  readonly main: ParsedFile;
  /** The input's name without folder and extension. */
  readonly stem: string;
  /** The main file's statements at every depth, each block before its contents. */
  readonly statements: readonly Statement[];
  /** The imported files and then `main`. Built-in definitions are not among them. */
  readonly files: readonly ParsedFile[];
  /** The main file's `import`s, each as the header to include for it. */
  readonly importedHeaders: readonly string[];
  /** Every file read for this program. A back end that reads one adds it. */
  readonly filesRead: Set<string>;
  readonly acfFile: ParsedAcf | undefined;
  readonly acf: Acf;
  readonly scope: Scope;
  /** All built-in definitions, imported or not. */
  readonly standard: BuiltinStore;
  readonly types: Types;
  readonly uses: Uses;
  readonly constants: Constants;
  readonly layout: Layout;
  /** What `headerOrder` has worked out. */
  readonly headerOrders: Map<Library, HeaderOrder>;
}
