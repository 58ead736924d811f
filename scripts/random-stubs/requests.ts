/** Random calls with their values: as IDL and C for midlc, and as JSON for a second implementation of NDR. */
import { alignUp } from '../../src/model/layout';
import { Random } from './random';

/** `c` is an initializer, `json` the same value for `requests.py`, and `counts` those of the siblings. */
interface Value {
  readonly c: string;
  readonly json: unknown;
  readonly counts?: readonly number[];
}

interface Extent {
  readonly size: number;
  readonly align: number;
}

interface Type {
  /** A name in both IDL and C. */
  readonly name: string;
  /** How it travels, for `requests.py`. */
  readonly wire: unknown;
  /** Its size on the wire, if it is a base type or an enum. */
  readonly scalarSize?: number;
  /** Its layout, if that is the same in memory and on the wire. */
  readonly block?: Extent | undefined;
  /** Its layout in memory without packing. That of a pointer unless given. */
  readonly memory?: Extent;
  /** The attributes that it needs, each of which names a sibling of the given type. */
  readonly siblings?: readonly (readonly [attribute: string, type: Type])[];
  value(): Value;
}

interface Field {
  readonly name: string;
  readonly attrs: readonly string[];
  readonly type: Type;
}

/** The fields of a struct or the parameters of a call, with a maker of values for them. */
interface Members {
  readonly fields: readonly Field[];
  values(): Value[];
}

export interface Requests {
  readonly idl: string;
  /** Defines `sendRandom`, which makes each call in turn. */
  readonly c: string;
  readonly json: string;
}

const SCALARS = { small: 1, byte: 1, short: 2, long: 4, hyper: 8, Narrow: 2, Wide: 4 } as const;
const PRELUDE = 'typedef enum { N } Narrow; typedef [v1_enum] enum { W } Wide;';
const MAX_DEPTH = 3;
const MAX_COUNT = 3;
const POINTER: Extent = { size: 8, align: 8 };

const braces = (values: readonly Value[]): string => `{ ${values.map(({ c }) => c).join(', ')} }`;
const jsonOf = (values: readonly Value[]): unknown[] => values.map(({ json }) => json);
const declare = ({ name, attrs, type }: Field, declarator = name): string =>
  `${attrs.length > 0 ? `[${attrs.join(', ')}] ` : ''}${type.name} ${declarator}`;
const bodyOf = (fields: readonly Field[]): string => fields.map((field) => `${declare(field)}; `).join('');

class Generator {
  constructor(
    private readonly random: Random,
    private readonly typedefs: string[],
    /** Wine is not involved then, so the forms that it gets wrong are made too. */
    private readonly ndr64: boolean,
  ) {}

  /** `nested`: Wine makes the buffer too small for a parameter that is a union with a pointer. */
  members(depth: number, nested: boolean): Members {
    const { random } = this;
    const own = random.list(1, 4, (index) => {
      const choice = depth < MAX_DEPTH ? random.below(6) : -1;
      const type =
        choice === 0 ? this.union(depth, nested || this.ndr64) : choice === 1 ? this.sized(depth) : this.any(depth);
      const name = `m${index}`;
      const siblings = (type.siblings ?? []).map(([attribute, type]) => ({
        name: `${name}_${attribute}`,
        attrs: [],
        type,
      }));
      const attrs = (type.siblings ?? []).map(([attribute]) => `${attribute}(${name}_${attribute})`);
      return { siblings, field: { name, attrs, type } };
    });
    const written: Field[] = own.flatMap(({ siblings, field }) => [...siblings, field]);
    // Wine does not align the base types of a struct that it takes apart, so they come first and need no gap.
    const fields = nested && !this.ndr64 && !blockOf(written) ? written.toSorted(largestScalarFirst) : written;
    const values = (): Value[] => {
      const made = own.flatMap(({ field }) => {
        const value = field.type.value();
        return [...(value.counts ?? []).map((count) => ({ c: `${count}`, json: count })), value];
      });
      return fields.map((field) => made[written.indexOf(field)]);
    };
    return { fields, values };
  }

  private any(depth: number, pointers = true): Type {
    if (this.ndr64 && depth < MAX_DEPTH && this.random.oneIn(6))
      return this.random.oneIn(2) ? this.encapsulated(depth) : this.conformant(depth);
    const kind = depth < MAX_DEPTH ? this.random.below(pointers ? 8 : 6) : 0;
    if (kind < 3) return this.scalar(this.random.pick(Object.keys(SCALARS) as (keyof typeof SCALARS)[]));
    if (kind === 3) return this.fixed(depth, pointers);
    if (kind < 6) return this.struct(pointers ? depth : MAX_DEPTH);
    return kind === 6 ? this.string() : this.pointer(depth);
  }

  private named(text: (name: string) => string): string {
    const name = `T${this.typedefs.length}`;
    this.typedefs.push(`typedef ${text(name)};`);
    return name;
  }

  /** Each byte is from 1 to 0x7f, which tells it from a gap. */
  private scalar(kind: keyof typeof SCALARS): Type {
    const size = kind === 'Narrow' && this.ndr64 ? SCALARS.Wide : SCALARS[kind];
    const value = (): Value => {
      const hex = `0x${this.random.list(size, size, () => (0x10 + this.random.below(0x70)).toString(16)).join('')}`;
      return { c: hex, json: hex };
    };
    const block = kind === 'Narrow' ? undefined : { size, align: size };
    const range = this.ndr64 && kind === 'long' && this.random.oneIn(4) ? '[range(0, 0x7fffffff)] ' : '';
    const name = this.named((name) => `${range}${kind} ${name}`);
    return { name, wire: ['integer', size], scalarSize: size, block, memory: { size, align: size }, value };
  }

  private struct(depth: number): Type {
    const { fields, values } = this.members(depth + 1, true);
    const isPacked = this.ndr64 && this.random.oneIn(6);
    if (isPacked) this.typedefs.push(`#pragma pack(push, ${this.random.pick([1, 2, 4])})`);
    const name = this.named((name) => `struct { ${bodyOf(fields)}} ${name}`);
    if (isPacked) this.typedefs.push('#pragma pack(pop)');
    const { size, align } = sequenceOf(fields.map(({ type }) => type.memory ?? POINTER));
    return {
      name,
      wire: [this.ndr64 && size % align !== 0 ? 'padded' : 'struct', ...fields.map(({ type }) => type.wire)],
      block: blockOf(fields),
      memory: { size: alignUp(size, align), align },
      value: () => listOf(values()),
    };
  }

  /** A pointer to a struct that ends in an array. impacket would put the targets of that array's pointers too early. */
  private conformant(depth: number): Type {
    const { fields, values } = this.members(depth + 1, true);
    const element = this.struct(MAX_DEPTH);
    const head = `${bodyOf(fields)}short count;`;
    const struct = this.named((name) => `struct { ${head} [size_is(count)] ${element.name} items[]; } ${name}`);
    const inC = `${bodyOf(fields.map((field) => ({ ...field, attrs: [] })))}short count;`;
    const parts = [...fields.map(({ type }) => type.wire), ['integer', SCALARS.short], ['array', element.wire, false]];
    return {
      name: this.named((name) => `[unique] ${struct} *${name}`),
      wire: ['pointer', ['struct', ...parts]],
      value: () => {
        const items = this.random.list(1, MAX_COUNT, () => element.value());
        const tail = { c: braces(items), json: [items.length, ...jsonOf(items)] };
        const { c, json } = listOf([...values(), { c: `${items.length}`, json: items.length }, tail]);
        return { c: `(void *)&(struct { ${inC} ${element.name} items[${MAX_COUNT}]; })${c}`, json: [json] };
      },
    };
  }

  private encapsulated(depth: number): Type {
    const tag = this.scalar(this.random.pick(['small', 'short', 'Narrow']));
    const arms = this.random.list(1, 3, () => this.any(depth + 1));
    const body = arms.map((arm, index) => `case ${index + 1}: ${arm.name} a${index}; `).join('');
    const { size, align } = sequenceOf([tag.memory ?? POINTER, overlayOf(arms)]);
    return {
      name: this.named((name) => `union switch (${tag.name} tag) arms { ${body}} ${name}`),
      wire: ['union', tag.wire, ...arms.map(({ wire }) => wire)],
      memory: { size: alignUp(size, align), align },
      value: () => {
        const { c, json, counts } = this.armValue(arms);
        return { c: `{ ${counts}, ${c} }`, json };
      },
    };
  }

  private armValue(arms: readonly Type[]): Value {
    const index = this.random.below(arms.length);
    const { c, json } = arms[index].value();
    return { c: `{ .a${index} = ${c} }`, json: [index + 1, json], counts: [index + 1] };
  }

  private union(depth: number, pointers: boolean): Type {
    const tag = this.scalar(this.random.pick(['small', 'short', 'long', 'Narrow']));
    const arms = this.random.list(1, 3, () => this.any(depth + 1, pointers));
    const body = arms.map((arm, index) => `[case(${index + 1})] ${arm.name} a${index}; `).join('');
    return {
      name: this.named((name) => `[switch_type(${tag.name})] union { ${body}} ${name}`),
      wire: ['union', tag.wire, ...arms.map(({ wire }) => wire)],
      siblings: [['switch_is', tag]],
      memory: overlayOf(arms),
      value: () => this.armValue(arms),
    };
  }

  private fixed(depth: number, pointers: boolean): Type {
    const element = this.any(depth + 1, pointers);
    // Wine takes a complex array within a struct or an array to have no size in memory.
    if (!element.block && depth > 0) return element;
    const lengths = this.random.list(
      1,
      element.block ? 3 : 1,
      () => 1 + this.random.below(depth === 0 ? MAX_COUNT : 2),
    );
    const value = (level: number): Value =>
      level === lengths.length
        ? element.value()
        : listOf(Array.from({ length: lengths[level] }, () => value(level + 1)));
    const repeated = ({ size, align }: Extent): Extent => ({ size: lengths.reduce((a, b) => a * b, size), align });
    return {
      name: this.named((name) => `${element.name} ${name}${lengths.map((length) => `[${length}]`).join('')}`),
      wire: lengths.reduceRight((wire, length) => ['struct', ...Array(length).fill(wire)], element.wire),
      block: element.block && repeated(element.block),
      memory: repeated(element.memory ?? POINTER),
      value: () => value(0),
    };
  }

  private string(): Type {
    const wide = this.random.oneIn(2);
    return {
      name: this.named((name) => `[unique, string] ${wide ? 'wchar_t' : 'char'} *${name}`),
      wire: ['pointer', ['string', wide]],
      value: () => {
        const text = 'words'.slice(this.random.below(6));
        return this.orNull({ c: `(void *)${wide ? 'L' : ''}"${text}"`, json: text });
      },
    };
  }

  private pointer(depth: number): Type {
    const target = this.any(depth + 1);
    return {
      name: this.named((name) => `[unique] ${target.name} *${name}`),
      wire: ['pointer', target.wire],
      value: () => {
        const { c, json } = target.value();
        return this.orNull({ c: `(${target.name}[]){ ${c} }`, json });
      },
    };
  }

  private sized(depth: number): Type {
    const element = this.any(depth + 1);
    const varying = this.random.oneIn(3);
    const attributes = varying ? ['size_is', 'length_is'] : ['size_is'];
    return {
      name: this.named((name) => `[unique] ${element.name} *${name}`),
      wire: ['pointer', ['array', element.wire, varying]],
      siblings: attributes.map((attribute) => [attribute, this.scalar(this.random.pick(['short', 'long']))]),
      value: () => {
        const items = this.random.list(1, MAX_COUNT, () => element.value());
        const length = varying ? 1 + this.random.below(items.length) : items.length;
        return {
          c: `(${element.name}[])${braces(items)}`,
          json: [[items.length, ...jsonOf(items.slice(0, length))]],
          counts: varying ? [items.length, length] : [length],
        };
      },
    };
  }

  private orNull({ c, json }: Value): Value {
    return this.random.oneIn(5) ? { c: '0', json: [] } : { c, json: [json] };
  }
}

function listOf(values: readonly Value[]): Value {
  return { c: braces(values), json: jsonOf(values) };
}

function largestScalarFirst(a: Field, b: Field): number {
  return (b.type.scalarSize ?? 0) - (a.type.scalarSize ?? 0);
}

/** One after another, without padding at the end. */
function sequenceOf(parts: readonly Extent[]): Extent {
  const size = parts.reduce((end, part) => alignUp(end, part.align) + part.size, 0);
  return { size, align: Math.max(...parts.map(({ align }) => align)) };
}

function overlayOf(arms: readonly Type[]): Extent {
  const most = (key: keyof Extent): number => Math.max(...arms.map(({ memory = POINTER }) => memory[key]));
  return { size: alignUp(most('size'), most('align')), align: most('align') };
}

/** A struct with padding at its end is no block. */
function blockOf(fields: readonly Field[]): Type['block'] {
  const blocks = fields.flatMap(({ type }) => type.block ?? []);
  const whole = blocks.length === fields.length ? sequenceOf(blocks) : undefined;
  return whole && whole.size % whole.align === 0 ? whole : undefined;
}

/** One call for each seed, in the interface `random`. For `ndr64` each has an interface, since one may do without. */
export function randomRequests(seeds: readonly number[], ndr64: boolean): Requests {
  const typedefs: string[] = [];
  const calls = seeds.map((seed) => {
    const { fields, values } = new Generator(new Random(seed), typedefs, ndr64).members(0, false);
    const made = values();
    // What gives a count or is counted is passed as it is, and the rest by reference.
    const isDirect = ({ name, attrs }: Field): boolean => name.includes('_') || attrs[0]?.startsWith('size_is');
    const params = fields.map((it) =>
      declare({ ...it, attrs: ['in', ...it.attrs] }, isDirect(it) ? it.name : `*${it.name}`),
    );
    return {
      idl: `void Call${seed}([in] handle_t h, ${params.join(', ')});`,
      variables: fields.map(({ name, type }, index) => `static ${type.name} v${seed}${name} = ${made[index].c};`),
      call: `Call${seed}(h, ${fields.map((it) => `${isDirect(it) ? '' : '&'}v${seed}${it.name}`).join(', ')});`,
      json: [fields.map(({ type }) => type.wire), jsonOf(made)],
    };
  });
  const block = (name: string, id: number, body: readonly string[]): string =>
    `[uuid(5f0c8a52-31d7-4b6e-8a44-${id.toString(16).padStart(12, '0')}), version(1.0)] interface ${name} {\n${body.join('\n')}\n}\n`;
  const procedures = calls.map(({ idl }) => idl);
  const apart = ndr64 ? procedures.map((idl, index) => block(`call${index}`, index + 1, [idl])) : [];
  const sends = calls.map(({ call }) => call).join('\n');
  return {
    idl: block('random', 0, [PRELUDE, ...typedefs, ...(ndr64 ? [] : procedures)]) + apart.join(''),
    c: `${calls.flatMap(({ variables }) => variables).join('\n')}\nstatic void sendRandom(handle_t h) {\n${sends}\n}\n`,
    json: JSON.stringify(calls.map(({ json }) => json)),
  };
}
