/** Seeded changes to IDL text. Most keep it nearly valid, so that they reach the checks and the back ends. */
import { attributeTable } from '../../src/model/attribute-table';

export class Random {
  constructor(private state: number) {}

  /** From 0 up to `bound`, by the Mulberry32 generator. */
  below(bound: number): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * bound);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}

const words = (text: string): string[] => text.trim().split(/\s+/);

const TYPES = words(`void boolean byte char wchar_t short int long hyper __int3264 float double handle_t error_status_t
  BSTR VARIANT HRESULT GUID REFIID HWND LPWSTR IUnknown IDispatch SAFEARRAY(long) SAFEARRAY(VARIANT) LPSAFEARRAY STGMEDIUM`);
const KEYWORDS =
  words(`typedef struct union enum const unsigned signed interface dispinterface coclass module library pipe
  switch case default import importlib cpp_quote sizeof extern static properties: methods: midl_pragma __stdcall
  constructor __proto__ toString`);
const NUMBERS =
  words(`0 1 -1 2 255 65535 65536 0x7fffffff 0x80000000 0xffffffff 0xffffffffffffffff 1.5 1e999 'a' "" L"a" "\\0"
  (1/0) (1<<63) ~0 sizeof(long) NULL TRUE`);
const PUNCTUATION = words('( ) [ ] { } , ; : * & = . .. ... -> ? # ## \\ " \' /* */ // [] [*] [2] [0] :1 ()');
const DIRECTIVES = ['#if', '#ifdef', '#else', '#endif', '#define', '#undef', '#include', '#pragma pack(1)', '#line 1'];

const TOKEN = /\/\*[\s\S]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|[\da-f]{8}(?:-[\da-f]+){4}|\w+|\s+|[\s\S]/gi;

/** Without comments, where a change would do nothing. */
export function tokenize(text: string): string[] {
  return (text.match(TOKEN) ?? []).map((token) => (/^\/[*/]/.test(token) ? ' ' : token));
}

type Mutation = (tokens: string[], random: Random, other: readonly string[]) => void;

/** The index of some token that matches, or of any token. */
function find(tokens: readonly string[], random: Random, pattern: RegExp): number {
  let at = random.below(tokens.length);
  for (let tries = 0; tries < 200 && !pattern.test(tokens[at] ?? ''); tries++) at = random.below(tokens.length);
  return at;
}

const NAME = /^[a-z_]\w*$/i;
const someName = (tokens: readonly string[], random: Random): string => tokens[find(tokens, random, NAME)] ?? 'x';

function someAttribute(tokens: readonly string[], random: Random): string {
  const [name, { args }] = random.pick([...attributeTable()]);
  const count = args === 'none' ? 0 : args === 'range' ? 2 : 1;
  const argument = (): string => {
    if (args === 'type') return random.below(2) ? random.pick(TYPES) : someName(tokens, random);
    return random.pick([random.pick(NUMBERS), someName(tokens, random), `*${someName(tokens, random)}`, ',1']);
  };
  const list = Array.from({ length: random.below(8) === 0 ? random.below(3) : count }, argument);
  return list.length > 0 ? `${name}(${list.join(',')})` : name;
}

/** Replaces a token that matches `pattern`; `make` is given the old one. */
function replacing(
  pattern: RegExp,
  make: (old: string, random: Random, tokens: readonly string[]) => string,
): Mutation {
  return (tokens, random) => {
    const at = find(tokens, random, pattern);
    tokens[at] = make(tokens[at] ?? '', random, tokens);
  };
}

/** From after one semicolon through the next. */
function statementAt(tokens: readonly string[], random: Random): [start: number, end: number] {
  const start = find(tokens, random, /^[;{]$/) + 1;
  return [start, tokens.indexOf(';', start) + 1 || tokens.length];
}

const MUTATIONS: readonly Mutation[] = [
  replacing(NAME, (_, random, tokens) => someName(tokens, random)),
  replacing(/^[A-Z]\w*$|^long$/, (_, random) => random.pick(TYPES)),
  replacing(/^[A-Z]\w*$|^long$/, (_, random, tokens) => tokens[find(tokens, random, /^[A-Z]/)] ?? ''),
  replacing(/^[A-Z]\w*$|^long$|^\*$/, (old) => `${old} *`),
  replacing(/^\*$/, () => ' '),
  replacing(/^\d\w*$|^"/, (_, random) => random.pick(NUMBERS)),
  replacing(/^\[$/, (_, random, tokens) => `[${someAttribute(tokens, random)},`),
  replacing(/^(?:typedef|[;{])$/, (old, random, tokens) => `${old} [${someAttribute(tokens, random)}]`),
  replacing(/^(?:in|out|ref|unique|ptr|string|local|object|dual|retval)$/, (_, random) =>
    random.pick(words('in out in,out ptr string ,')),
  ),
  replacing(/^[;,)]$/, (old, random) => random.pick(['[]', '[2]', '[0]', '[][3]', '[70000]', ':3', '(void)']) + old),
  replacing(/\S/, () => ' '),
  replacing(/\S/, (old, random) => `${random.pick(random.below(2) ? PUNCTUATION : KEYWORDS)} ${old}`),
  replacing(/\S/, (old, random) => `${old} `.repeat(random.pick([2, 2, 3, 300]))),
  replacing(
    /\n/,
    (_, random, tokens) => `\n${random.pick(DIRECTIVES)} ${someName(tokens, random)} ${someName(tokens, random)}\n`,
  ),
  (tokens, random) => {
    const [start, end] = statementAt(tokens, random);
    tokens.splice(start, end - start);
  },
  (tokens, random, other) => {
    const from = random.below(2) ? tokens : other;
    tokens.splice(statementAt(tokens, random)[0], 0, from.slice(...statementAt(from, random)).join(''));
  },
];

export function mutate(seed: readonly string[], other: readonly string[], random: Random): Uint8Array {
  const tokens = [...seed];
  for (let count = random.pick([1, 1, 1, 2, 2, 3, 6]); count > 0; count--)
    random.pick(MUTATIONS)(tokens, random, other);
  const bytes = new TextEncoder().encode(tokens.join(''));
  const damage = random.below(24);
  if (damage === 0) bytes[random.below(bytes.length)] = random.below(256);
  return damage === 1 ? bytes.subarray(0, random.below(bytes.length)) : bytes;
}
