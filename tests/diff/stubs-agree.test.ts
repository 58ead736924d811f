import { expect, test } from 'vitest';
import { PRELUDE, randomInterface } from '../../scripts/random-stubs/interfaces';
import { Random } from '../../scripts/random-stubs/random';
import { rpcInterfacesOf } from '../../src/ndr/rpc';
import { TypeBuilder } from '../../src/ndr/types';
import { compile, load } from '../support/compile';
import { compare } from './support';

const SEEDS = Number(process.env.MIDLC_DIFF_SEEDS ?? 150);

/** Words that may stand for each other. */
const CHOICES = [
  ['small', 'byte', 'short', 'wchar_t', 'long', 'int', 'hyper', 'float', 'double', '__int3264'],
  ['ref', 'unique', 'ptr'],
  ['size_is', 'max_is', 'length_is', 'last_is'],
  ['in', 'out', 'in, out'],
  ['1', '2', '3', '4'],
];

function mutated(source, random) {
  const start = source.indexOf('pointer_default');
  const words = [...source.matchAll(/\w+|\*/g)].filter((it) => it.index > start);
  const group = random.pick([
    ...CHOICES,
    ['*'],
    ['string'],
    words.map(([word]) => word).filter((word) => /_T\d+$/.test(word)),
  ]);
  const found = words.filter(([word]) => group.includes(word));
  if (found.length === 0) return source;
  const { 0: word, index } = random.pick(found);
  const other = word === '*' ? random.pick(['', '**']) : word === 'string' ? 'unique' : random.pick(group);
  return source.slice(0, index) + other + source.slice(index + word.length);
}

function formula(it) {
  if (it.kind === 'variable') return `$${it.variable.name}+${it.offset}`;
  if (it.kind === 'deref') return formula(it.pointer);
  return it.kind === 'constant'
    ? it.value
    : `(${it.operator} ${[it.operand, it.left, it.right, it.condition, it.whenTrue, it.whenFalse].flatMap((part) => (part ? formula(part) : []))})`;
}

const bound = (it) => it && [formula(it.value), it.first && formula(it.first)];
const WIDTHS = { byte: 1, char: 1, small: 1, wchar: 2, enum16: 2, short: 2, long: 4, status: 4, int3264: 4, enum32: 4 };

/** What the stubs send, by the graph that they are generated from. */
function sent(type, depth = 0) {
  const inner = (part) => part && (depth > 7 ? '' : sent(part, depth + 1));
  switch (type.kind) {
    case 'scalar':
      return `${WIDTHS[type.scalar] ?? type.scalar}${type.unsigned ? 'u' : ''}`;
    case 'pointer':
      return type.pointer === 'ref' && depth === 0 ? inner(type.target) : `${type.pointer}(${inner(type.target)})`;
    case 'array':
      return `[${type.length} ${bound(type.conformance)} ${bound(type.variance)} ${inner(type.element)}]`;
    case 'string':
      return `"${type.length} ${bound(type.conformance)} ${type.wide}"`;
    case 'struct':
      return `{${type.members.map((it) => inner(it.type))}}`;
    case 'union': {
      const arms = type.arms.cases.map((it) => `${it.label}:${inner(it.type)}`).sort();
      return `<${WIDTHS[type.discriminant.scalar]} ${bound(type.selector)} ${arms} ${type.arms.fallback && `:${inner(type.arms.fallback.type)}`}>`;
    }
    case 'translated':
      return inner(type.wire);
    default:
      return type.kind;
  }
}

function wireOf(source) {
  const [{ procedures }] = rpcInterfacesOf(new TypeBuilder(load(source)));
  const lines = procedures.flatMap(({ params, result, resultByPointer }) => [
    ...params.map((it) => `${it.in} ${it.out} ${sent(it.variable.type)}`),
    result && sent(result.variable.type, resultByPointer ? 0 : 1),
  ]);
  return lines.join('\n');
}

/** The graph has no enumerators, and `sent` leaves out ranges, which send nothing. */
const BEYOND_THE_GRAPH = ['value-changed', 'range-narrowed'];

test('a random change needs a major version just when the stubs send something else', () => {
  const counts = { same: 0, different: 0 };
  for (let seed = 1; seed <= SEEDS; seed++) {
    const before = PRELUDE + randomInterface(seed).idl;
    const after = mutated(before, new Random(seed));
    if (after === before || !compile(after, { emit: ['client'] }).ok) continue;
    const differs = wireOf(before) !== wireOf(after);
    const breaks = compare(before, after).findings.filter((it) => it.blocking && !BEYOND_THE_GRAPH.includes(it.rule));
    const changed = [before, after].map((text, i) =>
      text.split('\n').find((line) => ![after, before][i].includes(line)),
    );
    expect.soft(breaks.length > 0, `seed ${seed}: ${breaks[0]?.message}\n${changed.join('\n')}`).toBe(differs);
    counts[differs ? 'different' : 'same']++;
  }
  expect(Math.min(counts.same, counts.different)).toBeGreaterThan(SEEDS / 20);
});
