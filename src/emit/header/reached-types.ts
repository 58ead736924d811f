/** The typedefs and records that remote calls lead to, in the order in which the header names their routines. */
import { findAttr, typeArg } from '../../model/attributes';
import type { Program } from '../../model/program';
import type { TagDefinition, Type, Typedef } from '../../syntax/tree';

export class ReachedTypes {
  readonly all = new Set<Typedef | TagDefinition>();
  /** The names that have been followed from the main file, outside any library, where each means one thing. */
  private readonly followed = new Set<string>();
  private readonly work: Type[] = [];

  constructor(private readonly program: Program) {}

  reach(start: Type): void {
    const { work, followed } = this;
    const { path } = this.program.main;
    for (let type: Type | undefined = start; type; type = work.pop()) {
      while (type.kind === 'pointer') type = type.target;
      if (type.kind === 'named' && type.home.file === path && !type.home.library && type.library === undefined) {
        if (followed.has(type.name)) continue;
        followed.add(type.name);
      }
      if (type.kind === 'function') {
        work.push(type.returns);
        for (let i = 0; i < type.params.length; i++) work.push(type.params[i].type);
      } else if (type.kind !== 'base') this.follow(type);
    }
  }

  private follow(type: Type): void {
    const { work, all } = this;
    const { scope } = this.program;
    if (type.kind === 'array' || type.kind === 'pipe') {
      work.push(type.element);
      return;
    }
    const next =
      type.kind === 'tag'
        ? scope.findDefinition(type)
        : type.kind === 'named'
          ? scope.findType(type)
          : scope.lookup('LPSAFEARRAY');
    if (!next || (next.kind !== 'typedef' && next.kind !== 'struct' && next.kind !== 'union') || all.has(next)) return;
    all.add(next);
    if (next.kind !== 'typedef') for (const field of next.fields) work.push(field.type);
    else work.push(typeArg(findAttr(next, 'wire_marshal') ?? findAttr(next, 'transmit_as')) ?? next.type);
  }
}
