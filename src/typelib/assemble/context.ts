import type { Program } from '../../model/program';
import type { Pos } from '../../source/positions';
import type { Field, TagDefinition, TypeDeclaration, UnionDefinition } from '../../syntax/tree';
import type { TypeRef } from '../library';
import type { LibraryText } from './text';

/** The union inside an encapsulated union, which a library holds as a type of its own. */
export interface InnerUnion {
  readonly kind: 'arms';
  readonly of: UnionDefinition;
  readonly name: string;
  readonly fields: readonly Field[];
  readonly pos: Pos;
}

/** What the parts of the builder share. */
export interface BuildContext {
  readonly program: Program;
  readonly text: LibraryText;
  /** The type of an imported library that stands for the declaration, if one does. */
  imported(declaration: TypeDeclaration | TagDefinition): TypeRef | undefined;
  /** The struct of the library block that has been added under this name, in any letter case. */
  namesake(name: string): TagDefinition | undefined;
  /** The imported type, or else the library's own type, which is added if it is not there yet. */
  refOf(declaration: TypeDeclaration | TagDefinition | InnerUnion, use: Pos): TypeRef;
  /** Whether that has added one, which must be described before anything else is done. */
  hasNewType(): boolean;
}
