/** Whatever has a name, be it classic, of the Windows Runtime or a macro, in one form. */
import type { Entity } from '../model/references';
import type { SymbolKind as RuntimeKind, RuntimeSymbol } from '../winrt/symbols';
import { type Analysis, locationOf, type Spot } from './analysis';
import { type Description, describeEntity, describeRuntime } from './describe';
import type { Location } from './text';

export type SymbolKind = Exclude<Entity['kind'], 'forward'> | RuntimeKind | 'macro';

export interface NamedSymbol {
  readonly name: string;
  readonly kind: SymbolKind;
  /** Missing for what comes from a type library or metadata, or is pasted together by a macro. */
  readonly declaration: Location | undefined;
  /** Only `interface I;` is in sight, so it is any interface of that name. */
  readonly isForward: boolean;
  describe(): Description;
}

export function isSame(a: NamedSymbol, b: NamedSymbol): boolean {
  if (a.name !== b.name) return false;
  if (a.isForward || b.isForward) return [a, b].every(({ kind }) => /^(?:(?:disp)?interface|coclass)$/.test(kind));
  if (!a.declaration || !b.declaration)
    return a.declaration === b.declaration && a.describe().code === b.describe().code;
  const [first, second] = [a.declaration.range.start, b.declaration.range.start];
  return (
    a.declaration.path === b.declaration.path && first.line === second.line && first.character === second.character
  );
}

export function kindOf(entity: Entity): SymbolKind {
  return entity.kind === 'forward' ? entity.keyword : entity.kind;
}

export function entitySymbol(analysis: Analysis, entity: Entity): NamedSymbol {
  const { name } = entity;
  // The accessors of a property are one name, and are renamed together.
  const first = (entity.kind === 'method' && entity.home.container?.methods.find((it) => it.name === name)) || entity;
  return {
    name,
    kind: kindOf(entity),
    get declaration(): Location | undefined {
      return declarationAt(analysis.nameOf(name, first.pos), name);
    },
    isForward: entity.kind === 'forward',
    describe: () => describeEntity(analysis, entity),
  };
}

export function runtimeSymbol(analysis: Analysis, symbol: RuntimeSymbol): NamedSymbol {
  const name = symbol.name.replace(/`\d+$/, '');
  return {
    name,
    kind: symbol.kind,
    get declaration(): Location | undefined {
      return declarationAt(analysis.nameOf(name, symbol.pos, symbol.end), name);
    },
    isForward: false,
    describe: () => describeRuntime(analysis, symbol),
  };
}

export function macroSymbol(name: string, spot: Spot): NamedSymbol {
  const { text, offset } = spot;
  const describe = (): Description => {
    const { length } = /^(?:\\\r?\n|[^\r\n])*/.exec(text.chars.slice(offset, offset + 2000))?.[0] ?? '';
    return { code: `#define ${text.slice(offset, offset + length)}`, facts: [] };
  };
  return { name, kind: 'macro', declaration: locationOf(spot, name), isForward: false, describe };
}

function declarationAt(spot: Spot | undefined, name: string): Location | undefined {
  return spot && locationOf(spot, name);
}
