/** Random type declarations: their IDL, and a C function that walks a value of each. */
import {
  INTEGERS,
  MAX_ELEMENTS,
  type Member,
  type MemberMaker,
  type RandomType,
  scalar,
  spell,
  type Trait,
} from './members';

export interface Source {
  readonly idl: string[];
  readonly c: string[];
}

function named(name: string, kind: RandomType['kind'], traits: Iterable<Trait>, room = `sizeof(${name})`): RandomType {
  return {
    idl: name,
    c: name,
    kind,
    traits: new Set(traits),
    room,
    walk: (place) => `w = walk_${name}(w, &${place});`,
  };
}

function walker(name: string, body: string, params = ''): string {
  return `static Walk walk_${name}(Walk w, ${name} *p${params}) {\n    w.depth++;\n    ${body}\n    w.depth--;\n    return w;\n}`;
}

function fields(members: readonly Member[]): string {
  return members.flatMap((member) => member.declarations.map((it) => `${spell(it, 'idl')};`)).join(' ');
}

function packed({ random }: MemberMaker, declaration: string): string {
  return random.oneIn(5)
    ? `#pragma pack(push, ${random.pick([1, 2, 4])})\n${declaration}\n#pragma pack(pop)`
    : declaration;
}

function addStruct(maker: MemberMaker, name: string, out: Source): void {
  const { random } = maker;
  const flat = random.oneIn(3);
  const members = random.list(1, 4, () => (flat ? maker.plain('field') : maker.any('field')));
  if (random.oneIn(8)) members.push(maker.pointer('field', { ...named(name, 'struct', []), idl: `struct _${name}` }));
  const recursive = members.some((member) => member.declarations[0].type.c === name);
  const tail = !recursive && random.oneIn(4) ? maker.tail() : undefined;
  if (tail) members.push(tail);
  out.idl.push(packed(maker, `typedef struct _${name} { ${fields(members)} } ${name};`));
  out.c.push(walker(name, members.map((member) => member.walk('p->')).join('\n    ')));
  const traits = members.flatMap((member) => member.traits);
  // Padding makes a struct complex, and only a struct of one scalar is sure to have none.
  const padded =
    members.length > 1 && new Set(members.flatMap((it) => it.declarations.map(({ type }) => type))).size > 1;
  const room = tail ? `(sizeof(${name}) + ${MAX_ELEMENTS} * ${tail.element.room})` : undefined;
  maker.types.push(named(name, 'struct', padded ? [...traits, 'complex'] : traits, room));
}

function addUnion(maker: MemberMaker, name: string, out: Source): void {
  const { random } = maker;
  const discriminant = random.pick(INTEGERS);
  const encapsulated = random.oneIn(2);
  const arms = random.list(1, 4, (index) => ({
    label: index * 7 + random.below(7),
    member: index > 0 && random.oneIn(5) ? undefined : maker.arm(),
  }));
  const hasDefault = random.oneIn(2);
  const isDefault = (index: number): boolean => hasDefault && index > 0 && index === arms.length - 1;
  const idl = arms.map(({ label, member }, index) => {
    const head = encapsulated
      ? isDefault(index)
        ? 'default:'
        : `case ${label}:`
      : isDefault(index)
        ? '[default]'
        : `[case(${label})]`;
    return `${head} ${member ? fields([member]) : ';'}`;
  });
  const cases = arms.map(
    ({ label, member }) => `case ${label}: ${member?.walk(encapsulated ? 'p->u.' : 'p->') ?? ''} break;`,
  );
  const body = `switch (label) {\n    ${cases.join('\n    ')}\n    }`;
  const labels = arms.map((arm) => arm.label);
  const traits = new Set<Trait>(['complex', ...arms.flatMap((arm) => arm.member?.traits ?? [])]);
  if (encapsulated) {
    out.idl.push(packed(maker, `typedef union switch (${discriminant.idl} d) u { ${idl.join(' ')} } ${name};`));
    out.c.push(
      walker(
        name,
        `static const int labels[] = { ${labels} };\n    int label = labels[DRAW(${labels.length})];\n    PUT(p->d, label);\n    ${body}`,
      ),
    );
    maker.types.push(named(name, 'union', traits));
  } else {
    out.idl.push(packed(maker, `typedef [switch_type(${discriminant.idl})] union { ${idl.join(' ')} } ${name};`));
    out.c.push(walker(name, body, ', int label'));
    maker.unions.push({ name, discriminant, labels, traits });
  }
}

function addScalar(maker: MemberMaker, name: string, out: Source): void {
  const kind = maker.random.pick(['enum', 'v1_enum', 'range']);
  if (kind === 'range') {
    out.idl.push(`typedef [range(5, 100)] ${maker.random.pick(INTEGERS).idl} ${name};`);
    maker.types.push({ ...scalar(name, name, 'ANY() % 96 + 5', 'complex'), kind: 'range' });
  } else {
    out.idl.push(`typedef ${kind === 'enum' ? '' : '[v1_enum] '}enum { ${name}_first, ${name}_last = 30000 } ${name};`);
    maker.types.push(
      kind === 'enum' ? scalar(name, name, 'ANY() % 30000', 'complex') : scalar(name, name, '(LONG)ANY()'),
    );
  }
}

/** A pair of shorts that travels as one long. */
function addMarshalled(maker: MemberMaker, name: string, out: Source): void {
  out.idl.push(`typedef [wire_marshal(long)] struct { short low, high; double unsent; } ${name};`);
  out.c.push(walker(name, 'PUT(p->low, ANY()); PUT(p->high, ANY());'));
  out.c.push(`ULONG __RPC_USER ${name}_UserSize(ULONG *f, ULONG size, ${name} *p) { return ((size + 3) & ~3) + 4; }
unsigned char *__RPC_USER ${name}_UserMarshal(ULONG *f, unsigned char *b, ${name} *p) { memcpy(b, p, 4); return b + 4; }
unsigned char *__RPC_USER ${name}_UserUnmarshal(ULONG *f, unsigned char *b, ${name} *p) { memcpy(p, b, 4); return b + 4; }
void __RPC_USER ${name}_UserFree(ULONG *f, ${name} *p) {}`);
  maker.types.push(named(name, 'marshalled', ['complex']));
}

export function addType(maker: MemberMaker, name: string, out: Source): void {
  maker.random.pick([
    addStruct,
    addStruct,
    addStruct,
    addStruct,
    addStruct,
    addUnion,
    addUnion,
    addScalar,
    addScalar,
    addMarshalled,
  ])(maker, name, out);
}
