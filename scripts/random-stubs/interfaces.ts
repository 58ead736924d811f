/** A random interface: its IDL, its server routines, and a client that calls them and checks what comes back. */
import {
  type Declaration,
  declare,
  each,
  MAX_COUNT,
  MAX_ELEMENTS,
  MemberMaker,
  type Position,
  type RandomType,
  SCALARS,
  spell,
} from './members';
import { Random } from './random';
import { addType, type Source } from './types';

const CALLS_EACH = 4;
const [LONG] = SCALARS.filter((type) => type.idl === 'long');

/** One value of a call, with what it needs. */
interface Argument {
  readonly direction: 'in' | 'out' | 'in, out';
  readonly declarations: readonly Declaration[];
  /** Run by the client before the call, to make room for the reply. */
  readonly prepare?: string;
  readonly walk: string;
}

/** Keeps types out of the places where Wine 8's run-time library mishandles them, whoever made the stubs. */
function usable({ kind }: RandomType, position: Position): boolean {
  // It cannot step over an encapsulated union, and takes the size of an [out] one, or of a range, for a pointer's.
  if (kind === 'union') return position === 'value' || position === 'target';
  return kind !== 'range' || position !== 'out';
}

function directed(direction: string, { attrs, ...rest }: Declaration): Declaration {
  return { ...rest, attrs: [direction, ...attrs] };
}

function inArgument(maker: MemberMaker): Argument {
  const member = maker.any('value');
  return { direction: 'in', declarations: member.declarations.map((it) => directed('in', it)), walk: member.walk('') };
}

/** The client would have to make room for what an `[out]` value's `ref` pointers point at. */
function canReply(type: RandomType): boolean {
  return !type.traits.has('refPointers');
}

function replyArgument(maker: MemberMaker): Argument {
  const { random } = maker;
  const [name, count] = [maker.name(), maker.name()];
  const room = (place: string, size: string): string => `${place} = MIDL_user_allocate(${size});`;
  const form = random.pick(['both', 'both', 'out', 'out', 'allocated', 'bothArray', 'outArray', 'allocatedArray']);
  if (form === 'both' || form === 'out') {
    const type = form === 'both' ? maker.type('target') : maker.type('out', canReply);
    const direction = form === 'both' ? 'in, out' : 'out';
    return {
      direction,
      declarations: [declare(type, name, '*%', direction)],
      prepare: room(name, type.room),
      walk: type.walk(`(*${name})`),
    };
  }
  if (form === 'allocated') {
    const type = maker.type('target', canReply);
    const direction = random.pick(['out', 'in, out'] as const);
    const walk = `if (REACH(*${name}, ${type.room}, 1)) { ${type.walk(`(**${name})`)} }`;
    return {
      direction,
      declarations: [declare(type, name, '**%', direction)],
      prepare: room(name, 'sizeof(void *)'),
      walk,
    };
  }
  const type = maker.type('element', (it) => form === 'bothArray' || canReply(it));
  const size = `${MAX_ELEMENTS} * ${type.room}`;
  const drawCount = `PUT(*${count}, DRAW(${MAX_COUNT + 1}));`;
  if (form === 'allocatedArray') {
    return {
      direction: 'out',
      declarations: [declare(LONG, count, '*%', 'out'), declare(type, name, '**%', 'out', `size_is(, *${count})`)],
      prepare: room(count, LONG.room) + room(name, 'sizeof(void *)'),
      walk: `${drawCount} if (REACH(*${name}, ${size}, 0)) ${each('0', `*${count}`, (i) => type.walk(`(*${name})[${i}]`))}`,
    };
  }
  const direction = form === 'bothArray' ? 'in, out' : 'out';
  const bounds = form === 'bothArray' ? [`size_is(*${count})`] : [`size_is(${MAX_COUNT})`, `length_is(*${count})`];
  return {
    direction,
    declarations: [declare(LONG, count, '*%', direction), declare(type, name, '*%', direction, ...bounds)],
    prepare: room(count, LONG.room) + room(name, size),
    walk: `${drawCount} ${each('0', `*${count}`, (i) => type.walk(`${name}[${i}]`))}`,
  };
}

function addProcedure(maker: MemberMaker, name: string, out: Source): void {
  const { random } = maker;
  const args = random.list(1, 4, () => (random.oneIn(2) ? inArgument(maker) : replyArgument(maker)));
  const result = random.oneIn(2) ? maker.type('out', canReply) : undefined;
  const declarations = args.flatMap((arg) => arg.declarations);
  const list = (language: 'idl' | 'c'): string => declarations.map((it) => spell(it, language)).join(', ');
  const run = (mode: string, index: number, reply: boolean, walk: string): string =>
    `    w = walk(${mode}, seed, ${index}, ${Number(reply)}); ${walk}\n`;
  const requests = (mode: string): string =>
    args.map((arg, i) => (arg.direction === 'out' ? '' : run(mode, i, false, arg.walk))).join('');
  const replies = (checks: boolean): string =>
    args
      .map((arg, i) =>
        arg.direction === 'in'
          ? ''
          : run(checks ? 'CHECK' : arg.direction === 'out' ? 'FILL' : 'REFILL', i, true, arg.walk),
      )
      .join('') + (result ? run(checks ? 'CHECK' : 'FILL', args.length, true, result.walk('result')) : '');
  const locals = `    Walk w;${result ? ` ${result.c} result;` : ''}\n`;

  out.idl.push(
    `${result?.idl ?? 'void'} ${name}([in] handle_t binding, [in] unsigned long seed, [in, out] Slack *slack, ${list('idl')});`,
  );
  out.c.push(`${result?.c ?? 'void'} s_${name}(handle_t binding, ULONG seed, Slack *slack, ${list('c')}) {
${locals}${requests('CHECK')}${replies(false)}${result ? '    return result;\n' : ''}}

static void call_${name}(handle_t binding, ULONG seed) {
${locals}    ${declarations.map((it) => `${spell(it, 'c')};`).join(' ')}
    ${args.map((arg) => arg.prepare ?? '').join('')}
${requests('FILL')}    ${result ? 'result = ' : ''}${name}(binding, seed, &(Slack){ 0 }, ${declarations.map((it) => it.name).join(', ')});
${replies(true)}}`);
}

/** What every interface needs before it. See harness.h. */
export const PRELUDE = `typedef [unique] long *WireSlack;
typedef [wire_marshal(WireSlack)] long Slack;
/* With /target NT60, this brings in the correlation descriptors that hold a range. */
typedef struct { [range(0, 1)] long n; [string, size_is(n)] char *text; } RangedString;
`;

/** The interface is `r<seed>`, and its test `test_r<seed>`. The same seed always gives the same one. */
export function randomInterface(seed: number): { readonly idl: string; readonly c: string } {
  const random = new Random(seed);
  const maker = new MemberMaker(random, usable);
  const name = `r${seed}`;
  const out: Source = { idl: [], c: [] };
  random.list(1, 5, (index) => addType(maker, `${name}_T${index}`, out));
  const calls = random.list(1, 3, (index) => {
    addProcedure(maker, `${name}_f${index}`, out);
    return `call_${name}_f${index}(binding, seed);`;
  });
  out.c.push(
    `static void test_${name}(handle_t binding) {\n    for (ULONG seed = 0; seed < ${CALLS_EACH}; seed++) { ${calls.join(' ')} }\n}\n`,
  );
  const uuid = `${seed.toString(16).padStart(8, '0')}-7a11-4d0e-9b57-3c6f0e21a8d4`;
  const idl = `[uuid(${uuid}), version(1.0), pointer_default(unique)]\ninterface ${name}\n{\n${out.idl.join('\n')}\n}\n`;
  return { idl, c: out.c.join('\n') };
}
