/** One interface with one procedure, made to try up to two attributes on one declarator. */
import { ATTRIBUTES, type Attribute, BINDINGS, DECLARATORS, type Place, TYPES } from './attributes';
import type { Random } from './random';

export interface Declaration {
  readonly id: number;
  readonly kind: 'rpc' | 'object' | 'asyncObject';
  readonly binding: (typeof BINDINGS)[number];
  /** Where the declarator stands. */
  readonly position: 'in' | 'out' | 'in, out' | 'field' | 'result';
  readonly declarator: string;
  readonly attributes: readonly Attribute[];
}

export interface Source {
  readonly idl: string;
  readonly acf: string;
}

export function randomAttributes(random: Random): Attribute[] {
  return [...new Set(random.list(1, 2, () => random.pick(ATTRIBUTES)))];
}

export function randomDeclaration(random: Random, id: number, attributes: readonly Attribute[]): Declaration {
  const kind = random.pick(['rpc', 'rpc', 'rpc', 'rpc', 'object', 'asyncObject'] as const);
  const onParam = attributes.some(({ place }) => place === 'acfParam');
  const others = onParam ? [] : kind === 'rpc' ? (['field', 'result'] as const) : (['field'] as const);
  return {
    id,
    kind,
    binding: kind === 'rpc' ? random.pick(BINDINGS) : {},
    position: random.pick(['in', 'out', 'in, out', ...others] as const),
    declarator: random.pick(DECLARATORS),
    attributes,
  };
}

function uuid(id: number, variant: number): string {
  return `${id.toString(16).padStart(8, '0')}-7a11-4c0d-8000-00000000000${variant}`;
}

export function sourceOf({ id, kind, binding, position, declarator, attributes }: Declaration): Source {
  const at = (place: Place, ...more: (string | false | undefined)[]): string => {
    const all = [...more, ...attributes.map((it) => it.place === place && it.text)].filter(Boolean);
    return all.length > 0 ? `[${all.join(', ')}] ` : '';
  };
  const named = position === 'result' || attributes.some(({ place }) => /typedef/i.test(place));
  const declare = (name: string): string => (named ? `Subject@ ${name}` : declarator.replace('$', name));
  const variables = ['long n', 'long *m', 'const IID *iid'];
  const params = [binding.param ?? [], variables.map((it) => `[in] ${it}`)].flat();
  const types = [TYPES];
  if (named) types.push(`typedef ${at('typedef')}${declarator.replace('$', 'Subject@')};`);
  if (position === 'field') {
    types.push(`typedef struct { ${variables.join('; ')}; ${at('subject')}${declare('subject')}; } Holder@;`);
    params.push('[in, out] Holder@ *holder');
  } else if (position !== 'result') {
    params.push(`${at('subject', position)}${declare('subject')}`);
  }
  const isRpc = kind === 'rpc';
  const own = position === 'result' ? attributes.filter((it) => it.place === 'subject').map((it) => it.text) : [];
  const result = position === 'result' ? 'Subject@' : !isRpc ? 'HRESULT' : id % 2 ? 'void' : 'error_status_t';
  const header = [`uuid(${uuid(id, 0)})`, !isRpc && 'object', kind === 'asyncObject' && `async_uuid(${uuid(id, 1)})`];
  const idl = `${at('interface', ...header, 'pointer_default(unique)')}interface Case@${isRpc ? '' : ' : IUnknown'} {
${types.join('\n')}
${at('method', ...own)}${result} Call@(${params.join(', ')});
}
`;
  const configured = [
    at('acfTypedef') && `typedef ${at('acfTypedef')}Subject@;`,
    at('acfMethod') + at('acfParam') && `${at('acfMethod')}Call@(${at('acfParam') && `${at('acfParam')}subject`});`,
  ];
  const acf = `${at('acfInterface', binding.acf)}interface Case@ { ${configured.join(' ')} }\n`;
  return { idl: idl.replaceAll('@', `${id}`), acf: acf.replaceAll('@', `${id}`) };
}
