import type { Place } from '../api';
import { BUILTIN_DIR } from '../builtins/builtins';
import type { Program } from '../model/program';
import { NO_POS, type Pos } from '../source/positions';
import type { SourceMap } from '../source/source-map';

/** What has no place of its own is placed in `file`. */
export function placeFinder(file: string, sources: SourceMap): (pos: Pos) => Place {
  return (pos) => {
    const location = sources.locate(pos);
    if (!location || location.path.startsWith(BUILTIN_DIR)) return { file };
    return { file: location.path, line: location.line, column: location.column };
  };
}

/** Finds what a type library names: a type, one of its members, or a parameter of that. */
export type Positions = (...names: string[]) => Pos;

/** For the library that is compiled from `program`, which has lost all places and some letter case. */
export function positionsByName(program: Program): Positions {
  const positions = new Map<string, Pos>();
  const note = (pos: Pos, ...names: string[]): void => {
    const key = names.join('.').toLowerCase();
    if (!positions.has(key)) positions.set(key, pos);
  };
  for (const item of program.files.toReversed().flatMap((file) => file.outline)) {
    if (!('name' in item) || item.kind === 'forward' || item.kind === 'enumerator') continue;
    const { name, pos, home } = item;
    if (item.kind === 'library') note(pos, '', name);
    else if (item.kind === 'variable') note(pos, home.container?.name ?? '', name);
    else note(pos, name);
    const fields =
      'fields' in item
        ? item.fields
        : 'properties' in item
          ? item.properties
          : item.kind === 'enum'
            ? item.members
            : [];
    for (const field of fields) note(field.pos, name, field.name);
    if (item.kind === 'coclass') for (const member of item.members) note(member.pos, name, member.type.name);
    for (const method of 'methods' in item ? item.methods : []) {
      note(method.pos, name, method.name);
      for (const param of method.type.params) note(param.pos, name, method.name, param.name);
    }
  }
  const find: Positions = (...names) =>
    names.length === 0 ? NO_POS : (positions.get(names.join('.').toLowerCase()) ?? find(...names.slice(0, -1)));
  return find;
}
