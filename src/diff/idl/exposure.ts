/** Who may depend on each declaration of an IDL file, apart from the interfaces that reach it. */

import { attempted, Diagnostics } from '../../diagnostics/diagnostic';
import { hasAttr } from '../../model/attributes';
import { isObject } from '../../model/interfaces';
import type { Program } from '../../model/program';
import { isBase, isPointer, referentOf } from '../../model/types';
import type { Declaration, Home, Interface, Method, Param, TagDefinition } from '../../syntax/tree';
import { buildLibrary } from '../../typelib/assemble/library';
import type { Exposure } from '../surface';

export type Declared = Declaration | TagDefinition | Method;

/** A library gives a vtable even to an interface with neither `object` nor a base. */
export function isCom(iface: Interface): boolean {
  return isObject(iface) || iface.home.library !== undefined;
}

/** The methods of a `local` one that is not COM's are plain functions. */
export function isRpc(block: Home['container']): boolean {
  return block?.kind === 'interface' && !isCom(block) && !hasAttr(block, 'local');
}

export class Exposures {
  /** The names of the type library's types, in lower case: it also holds what its block only mentions. */
  private readonly listed: ReadonlySet<string>;
  private readonly isRpcOnly: boolean;
  /** The file is there for its types, or a `void *` may pass any of them. */
  private readonly publishesTypes: boolean;

  constructor(private readonly program: Program) {
    const library = attempted(() => buildLibrary({ ...program, diagnostics: new Diagnostics() }));
    this.listed = new Set(library?.types.map(({ name }) => name.toLowerCase()));
    const methods = program.statements.flatMap((it) => ('methods' in it ? it.methods : []));
    const inProcess = methods.filter(({ home }) => !isRpc(home.container));
    this.isRpcOnly = methods.length > 0 && inProcess.length === 0;
    this.publishesTypes =
      methods.length === 0 || inProcess.some(({ type }) => type.params.some((param) => this.isUntyped(param)));
  }

  of(declaration: Declared): Exposure {
    const { home } = declaration;
    if (home.origin === 'source' && this.isInLibrary(declaration)) return 'library';
    if (home.file !== this.program.main.path) return 'imported';
    switch (declaration.kind) {
      case 'enumerator':
      case 'variable':
        // COM passes flags as plain integers, so no signature names their enum.
        return this.isRpcOnly || (isRpc(home.container) && home.container?.methods.length) ? 'private' : 'header';
      case 'typedef':
      case 'struct':
      case 'union':
        return this.publishesTypes ? 'header' : 'private';
      default:
        return 'header';
    }
  }

  private isInLibrary(declaration: Declared): boolean {
    const { name, home } = declaration;
    switch (declaration.kind) {
      case 'enumerator':
        return this.isInLibrary(declaration.parent);
      case 'variable':
      case 'method':
        return home.container?.kind === 'module' && this.isInLibrary(home.container);
      case 'typedef': {
        const { type } = declaration;
        return this.listed.has(name.toLowerCase()) || (type.kind === 'tag' && this.listed.has(type.name.toLowerCase()));
      }
      default:
        return (
          this.listed.has(name.toLowerCase()) || (home.library !== undefined && home.file === this.program.main.path)
        );
    }
  }

  private isUntyped({ type }: Param): boolean {
    // A handle is a `void *` too, but always by another name.
    const isPlain = type.kind !== 'named' || /^L?PC?VOID$/.test(type.name);
    const view = isPlain ? attempted(() => this.program.types.of(type)) : undefined;
    return view !== undefined && isPointer(view) && isBase(referentOf(view), 'void');
  }
}
