import { expect, test } from 'vitest';
import { builtins } from '#builtins';
import { Loader } from '../../src/load';
import { unitsOf, visitUnit } from '../../src/model/references';
import { typedefsOf } from '../../src/model/types';
import { defaultOptions } from '../../src/options';
import { Session } from '../../src/session';
import { compile, load, memoryHost } from '../support/compile';
import { rpc, withAcf } from '../support/rules';

function outline(form) {
  if (form.kind === 'pointer') return `${form.pointer} ${outline(form.target)}`;
  if (form.kind === 'converted') return `${form.conversion.how} ${outline(form.conversion.wire)}`;
  if (form.kind !== 'sequence') return form.kind === 'base' ? form.type.name : form.kind;
  const bounds = Object.entries(form.bounds).map(([role, expr]) => `${role}=${expr.name}`);
  return `${form.isString ? 'string' : 'array'}(${bounds}) ${outline(form.element)}`;
}

const TYPES = `typedef [string] char *Text; typedef [ptr] Text Shared; typedef [wire_marshal(Text)] void *Name;
  typedef [context_handle] void *Ticket; typedef short Code; typedef struct K { int unused; } *Key;`;

test.each([
  ['long *a', 'ref long'],
  ['long **a', 'ref unique long'],
  ['[size_is(, n)] long **a', 'ref unique array(size=n) long'],
  ['[size_is(n, m), length_is(m)] long **a', 'ref array(size=n,length=m) unique array(size=m) long'],
  ['[size_is(n)] Text a[]', 'array(size=n) unique string() char'],
  ['[unique] long a[4]', 'unique array() long'],
  ['Shared *a', 'ref full string() char'],
  ['[unique] Shared a', 'unique string() char'],
  ['Name *a', 'ref wire_marshal unique string() char'],
  ['Ticket *a', 'ref contextHandle'],
  ['Code a', 'represent_as short'],
  ['[system_handle(sh_reg_key)] Key *a', 'ref systemHandle'],
])('%s is %s', (param, expected) => {
  const program = load(
    withAcf(rpc(`${TYPES} void F(long n, long m, ${param});`), 'typedef [represent_as(Local)] Code;'),
  );
  const method = program.statements.find((it) => it.kind === 'method');
  const form = program.uses.param(method, method.type.params[2]);
  expect(outline(form)).toBe(expected);
  expect(program.uses.param(method, method.type.params[2])).toBe(form);
});

test('a type keeps the typedefs that led to it', () => {
  const { types, scope } = load(rpc(TYPES));
  expect(typedefsOf(types.ofTypedef(scope.lookup('Shared'))).map((it) => it.name)).toEqual(['Shared', 'Text']);
});

test("a size that names an outer struct's field is never taken for a constant of that name", () => {
  const { reports } = compile(
    rpc(`const long n = 4; struct S { long n; struct { [size_is(n)] long *a; } inner; };
    void F([in] handle_t h, [in] struct S *s);`),
  );
  expect(reports.map((it) => it.message).join()).toContain("'n' is not a field of the same struct");
});

/** Each reference in the file, as its name and the line of its declaration. */
function references(source) {
  const session = new Session(memoryHost({ 'test.idl': source }), defaultOptions, builtins);
  const program = new Loader(session).load('test.idl');
  const found = [];
  for (const unit of unitsOf(program.main)) {
    visitUnit(program, unit, (node, target) => {
      if (target && target !== node) found.push(`${node.name}:${session.sources.locate(target.pos).line}`);
    });
  }
  return found;
}

test('each reference leads to its declaration', () => {
  const source = `const long n = 1;
    typedef struct Tag { long n;
      [size_is(n)] long *a; long b[n]; } T;
    interface Base { [local] void Go(); [call_as(Go)] void Remote(); }
    interface I : Base { void F(struct Tag *s, T t, [size_is(s->n)] long *a); }`;
  expect(references(source)).toEqual(['n:2', 'n:1', 'Go:4', 'Base:4', 'Tag:2', 'T:3', 'n:2', 's:5']);
});

test.each([
  ['a syntax error', 'typedef long long long;', '}'],
  ['a missing import', 'import "nowhere.idl";', '}'],
  ['a missing include', '#include "nowhere.h"', '}'],
  ['#error', '#error stop', '}'],
  ['an open block', '', 'void G('],
])('after %s the sound parts have a model', (_, before, after) => {
  expect(references(`${before}\ntypedef long T;\ninterface I { void F(T t); ${after}`)).toEqual(['T:2']);
});
