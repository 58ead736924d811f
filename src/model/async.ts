/** The `AsyncIFoo` interface that `async_uuid` implies: each method split into `Begin_` and `Finish_`. */
import { type Attribute, type Home, homeWithin, type Interface, type Method, type Param } from '../syntax/tree';
import { findAttr, isIn, isOut } from './attributes';

const twins = new WeakMap<Interface, Interface>();
const derived = new WeakSet<object>();

export function isAsyncInterface(block: object | undefined): boolean {
  return block !== undefined && derived.has(block);
}

export function asyncInterface(sync: Interface): Interface | undefined {
  const uuid = findAttr(sync, 'async_uuid');
  if (!uuid) return undefined;
  let twin = twins.get(sync);
  if (!twin) {
    twin = derive(sync, uuid);
    twins.set(sync, twin);
    derived.add(twin);
  }
  return twin;
}

function derive(sync: Interface, uuid: Attribute): Interface {
  const methods: Method[] = [];
  const twin: Interface = {
    kind: 'interface',
    name: `Async${sync.name}`,
    attrs: [
      ...sync.attrs.filter((attr) => attr !== uuid && attr.name !== 'uuid'),
      { name: 'uuid', args: uuid.args, pos: uuid.pos, end: uuid.end },
    ],
    base: sync.base && sync.base.name !== 'IUnknown' ? { ...sync.base, name: `Async${sync.base.name}` } : sync.base,
    body: methods,
    methods,
    home: sync.home,
    pos: sync.pos,
  };
  const home = homeWithin(twin);
  for (const method of sync.methods) {
    methods.push(half(method, 'Begin_', isIn, home), half(method, 'Finish_', isOut, home));
  }
  return twin;
}

function half(method: Method, prefix: string, takes: (param: Param) => boolean, home: Home): Method {
  const attrs = method.attrs.map((attr) => {
    const target = attr.args[0];
    if (attr.name !== 'call_as' || target?.kind !== 'name') return attr;
    return { ...attr, args: [{ ...target, name: prefix + target.name }] };
  });
  const { returns, params, variadic, convention } = method.type;
  const type: Method['type'] = { kind: 'function', returns, params: params.filter(takes), variadic, convention };
  return { kind: 'method', name: prefix + method.name, attrs, type, declspec: method.declspec, home, pos: method.pos };
}
