/** Random fields and `[in]` parameters, each with the C that walks its value (see harness.h). */
import type { Random } from './random';

/** What limits where a type may stand. Wine cannot step over a fixed array of `complex` elements in a struct. */
export type Trait = 'conformant' | 'refPointers' | 'complex';

export interface RandomType {
  readonly idl: string;
  readonly c: string;
  readonly kind: 'scalar' | 'range' | 'struct' | 'union' | 'marshalled';
  readonly traits: ReadonlySet<Trait>;
  /** The bytes to allocate for one, as C. */
  readonly room: string;
  walk(place: string): string;
}

/** A union whose discriminant is declared where it is used. */
export interface SwitchedUnion {
  readonly name: string;
  readonly discriminant: RandomType;
  readonly labels: readonly number[];
  readonly traits: ReadonlySet<Trait>;
}

export interface Declaration {
  readonly attrs: readonly string[];
  readonly type: Pick<RandomType, 'idl' | 'c'>;
  readonly name: string;
  /** With `%` for the name. */
  readonly declarator: string;
}

/** One value, with the counts or the discriminant that it needs. */
export interface Member {
  readonly declarations: readonly Declaration[];
  readonly traits: readonly Trait[];
  /** `prefix` goes before each name: `p->` for a field. */
  walk(prefix: string): string;
}

export const MAX_COUNT = 4;
/** Enough elements for any size that `counted` gives. */
export const MAX_ELEMENTS = 16;

export function scalar(idl: string, c: string, value = 'ANY()', ...traits: Trait[]): RandomType {
  return {
    idl,
    c,
    kind: 'scalar',
    traits: new Set(traits),
    room: `sizeof(${c})`,
    walk: (place) => `PUT(${place}, ${value});`,
  };
}

export const INTEGERS = [
  scalar('small', 'char'),
  scalar('unsigned small', 'unsigned char'),
  scalar('short', 'short'),
  scalar('unsigned short', 'unsigned short'),
  scalar('long', 'LONG'),
  scalar('unsigned long', 'ULONG'),
];

const CHARACTERS = [scalar('char', 'unsigned char'), scalar('wchar_t', 'wchar_t')];

export const SCALARS = [
  ...INTEGERS,
  ...CHARACTERS,
  scalar('byte', 'byte'),
  scalar('boolean', 'boolean'),
  scalar('hyper', 'hyper'),
  scalar('float', 'float', '(short)ANY() / 8.0f'),
  scalar('double', 'double', '(LONG)ANY() / 64.0'),
  scalar('error_status_t', 'error_status_t'),
  scalar('__int3264', 'LONG_PTR', '(LONG)ANY()', 'complex'),
  scalar('unsigned __int3264', 'ULONG_PTR', '(ULONG)ANY()', 'complex'),
];

export function declare(type: Declaration['type'], name: string, declarator = '%', ...attrs: string[]): Declaration {
  return { attrs, type, name, declarator };
}

export function spell({ attrs, type, name, declarator }: Declaration, language: 'idl' | 'c'): string {
  const head = language === 'idl' && attrs.length > 0 ? `[${attrs.join(', ')}] ` : '';
  return `${head}${type[language]} ${declarator.replace('%', name)}`;
}

export function each(from: string, to: string, body: (index: string) => string, index = 'i'): string {
  return `for (int ${index} = ${from}; ${index} < ${to}; ${index}++) { ${body(index)} }`;
}

/** Where a type may stand: by itself, in a struct or union, as an element, or behind a pointer. */
export type Position = 'value' | 'field' | 'arm' | 'element' | 'target' | 'out';

export class MemberMaker {
  readonly types: RandomType[] = [];
  readonly unions: SwitchedUnion[] = [];
  private names = 0;

  constructor(
    readonly random: Random,
    private readonly usable: (type: RandomType, position: Position) => boolean,
  ) {}

  name(): string {
    return `m${this.names++}`;
  }

  type(position: Position, accepts: (type: RandomType) => boolean = () => true): RandomType {
    const fits = (type: RandomType): boolean =>
      (position === 'target' || !type.traits.has('conformant')) && this.usable(type, position) && accepts(type);
    const declared = this.types.filter(fits);
    return this.random.pick(declared.length > 0 && !this.random.oneIn(3) ? declared : SCALARS.filter(fits));
  }

  /** A field, or with `position` 'value' a parameter. */
  any(position: 'value' | 'field'): Member {
    const makers = [
      this.plain,
      this.plain,
      this.plain,
      this.pointer,
      this.text,
      this.fixedArray,
      this.sizedPointer,
      this.varyingArray,
      this.switched,
    ];
    return this.random.pick(makers).call(this, position);
  }

  arm(): Member {
    return this.random.pick([this.plain, this.plain, this.pointer, this.stringPointer]).call(this, 'arm');
  }

  /** The conformant end of a struct, with the type of its elements. */
  tail(): Member & { readonly element: RandomType } {
    if (this.random.oneIn(5)) {
      const [name, element] = [this.name(), this.random.pick(CHARACTERS)];
      const walk = (prefix: string): string => `TEXT_OF(${prefix}${name}, DRAW(9));`;
      return {
        declarations: [declare(element, name, '%[]', 'string')],
        traits: ['conformant'],
        walk,
        element,
      };
    }
    const element = this.type('element');
    const member = this.counted(element, '%[]', [], true, () => '1');
    return { ...member, traits: [...member.traits, 'conformant'], element };
  }

  plain(position: Position): Member {
    const [name, type] = [this.name(), this.type(position)];
    return {
      declarations: [declare(type, name)],
      traits: [...type.traits],
      walk: (prefix) => type.walk(prefix + name),
    };
  }

  /** `target` lets a struct point at itself. */
  pointer(position: Position, target?: RandomType): Member {
    const [name, type] = [this.name(), target ?? this.type('target')];
    const kind = target
      ? 'unique'
      : this.random.pick(['unique', 'unique', position === 'arm' ? 'unique' : 'ref', 'ptr']);
    const twice = this.random.oneIn(5);
    const walk = (prefix: string): string => {
      const place = prefix + name;
      const inner = twice
        ? `if (REACH(*${place}, ${type.room}, 1)) { ${type.walk(`(**${place})`)} }`
        : type.walk(`(*${place})`);
      return `if (REACH(${place}, ${twice ? 'sizeof(void *)' : type.room}, ${Number(kind !== 'ref')})) { ${inner} }`;
    };
    const traits: Trait[] = [
      'complex',
      ...(kind === 'ref' || type.traits.has('refPointers') ? (['refPointers'] as const) : []),
    ];
    return { declarations: [declare(type, name, twice ? '**%' : '*%', kind)], traits, walk };
  }

  private stringPointer(): Member {
    const [name, type] = [this.name(), this.random.pick(CHARACTERS)];
    const walk = (prefix: string): string => `if (REACH(${prefix}${name}, 20, 1)) TEXT_OF(${prefix}${name}, DRAW(9));`;
    return { declarations: [declare(type, name, '*%', 'unique', 'string')], traits: ['complex'], walk };
  }

  private text(): Member {
    if (this.random.oneIn(2)) return this.stringPointer();
    // Wine has no wide strings of fixed size.
    const [name, type, length] = [this.name(), CHARACTERS[0], 2 + this.random.below(9)];
    const walk = (prefix: string): string => `TEXT_OF(${prefix}${name}, DRAW(${length}));`;
    return { declarations: [declare(type, name, `%[${length}]`, 'string')], traits: ['complex'], walk };
  }

  private fixedArray(position: 'value' | 'field'): Member {
    const name = this.name();
    const type = this.type('element', (it) => position === 'value' || !it.traits.has('complex'));
    const [outer, inner] = [1 + this.random.below(3), !type.traits.has('complex') && this.random.oneIn(3) ? 2 : 0];
    const walk = (prefix: string): string =>
      each('0', `${outer}`, (i) =>
        inner
          ? each('0', `${inner}`, (j) => type.walk(`${prefix}${name}[${i}][${j}]`), 'j')
          : type.walk(`${prefix}${name}[${i}]`),
      );
    return {
      declarations: [declare(type, name, `%[${outer}]${inner ? `[${inner}]` : ''}`)],
      traits: [...type.traits],
      walk,
    };
  }

  private sizedPointer(): Member {
    const type = this.type('element');
    const member = this.counted(
      type,
      '*%',
      ['ref'],
      false,
      (place) => `REACH(${place}, ${MAX_ELEMENTS} * ${type.room}, 0)`,
    );
    const unique = this.random.oneIn(2);
    const declarations = member.declarations.map((it) => ({
      ...it,
      attrs: it.attrs.map((attr) => (attr === 'ref' && unique ? 'unique' : attr)),
    }));
    const refs = !unique || type.traits.has('refPointers');
    return { ...member, declarations, traits: ['complex', ...(refs ? (['refPointers'] as const) : [])] };
  }

  private varyingArray(position: 'value' | 'field'): Member {
    const [name, length, counter] = [this.name(), this.name(), this.random.pick(INTEGERS)];
    const type = this.type('element', (it) => position === 'value' || !it.traits.has('complex'));
    const last = this.random.oneIn(3);
    const bound = `${last ? 'last' : 'length'}_is(${length})`;
    const walk = (prefix: string): string =>
      `{ int count = 1 + DRAW(${MAX_COUNT}); PUT(${prefix}${length}, count - ${Number(last)});
        ${each('0', 'count', (i) => type.walk(`${prefix}${name}[${i}]`))} }`;
    return {
      declarations: [declare(counter, length), declare(type, name, `%[${MAX_COUNT}]`, bound)],
      traits: [...type.traits, 'complex'],
      walk,
    };
  }

  private switched(position: 'value' | 'field'): Member {
    if (this.unions.length === 0) return this.plain(position);
    const { name: union, discriminant, labels, traits } = this.random.pick(this.unions);
    const [name, tag] = [this.name(), this.name()];
    const value = declare(
      { idl: union, c: union },
      name,
      '%',
      `switch_is(${this.random.pick([tag, tag, `${tag} + 0 * ${tag}`])})`,
    );
    const walk = (prefix: string): string =>
      `{ static const int labels[] = { ${labels} }; int label = labels[DRAW(${labels.length})];
        PUT(${prefix}${tag}, label); w = walk_${union}(w, &${prefix}${name}, label); }`;
    return { declarations: [declare(discriminant, tag), value], traits: [...traits], walk };
  }

  /** A conformant array: a count, perhaps a length, and the array itself. */
  private counted(
    type: RandomType,
    declarator: string,
    attrs: string[],
    last: boolean,
    reach: (place: string) => string,
  ): Member {
    const { random } = this;
    const [name, count, length] = [this.name(), this.name(), random.oneIn(3) ? this.name() : undefined];
    const form = random.pick(['#', '#', '#', '# + 1', '# * 2', '# / 2', '(# + 3) & ~3', '# ? # : 2', '3']);
    const max = random.oneIn(6);
    const bounds = [
      `${max ? 'max' : 'size'}_is(${form.replaceAll('#', count)})`,
      ...(length ? [`length_is(${length})`] : []),
    ];
    const counter = random.pick(INTEGERS);
    const counts = [
      declare(counter, count, '%', ...(random.oneIn(6) && !last ? [`range(0, ${MAX_COUNT})`] : [])),
      ...(length ? [declare(counter, length)] : []),
    ];
    const array = declare(type, name, declarator, ...attrs, ...bounds);
    const walk = (prefix: string): string =>
      `{ int n = DRAW(${MAX_COUNT + 1}), count = (${form.replaceAll('#', 'n')}) + ${Number(max)}; PUT(${prefix}${count}, n);
        ${length ? `count = DRAW(count + 1); PUT(${prefix}${length}, count);` : ''}
        if (${reach(prefix + name)}) ${each('0', 'count', (i) => type.walk(`${prefix}${name}[${i}]`))} }`;
    const traits = [...type.traits];
    return { declarations: last || random.oneIn(2) ? [...counts, array] : [array, ...counts], traits, walk };
  }
}
