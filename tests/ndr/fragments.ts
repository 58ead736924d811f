/** NDR64 fragments as short text: a format character by name, a set of flags in hexadecimal, and pointers followed. */
import { compileOk, guid } from '../support/compile';

function bodies(text) {
  const all = text.matchAll(/static const \w+_t (__midl_frag\d+) =(.*?);\n/gs);
  return new Map(
    Array.from(all, ([, name, body]) => [
      name,
      body
        .replace(/0x\w+ \/\* (?:FC64_|FC_EXPR_|OP_)(\w+) \*\//g, '$1')
        .replace(/\/\*.*?\*\/|\(NDR64_\w+\)|\s/g, '')
        .replace(/\{((?:[01],){7,}[01])\}/g, (_, bits) => {
          const digits = bits.split(',');
          // A parameter's last but one field has two bits.
          if (digits.length > 8) digits.splice(-1, 0, '0');
          return `x${Number.parseInt(digits.reverse().join(''), 2).toString(16)}`;
        })
        .replaceAll(',', ' '),
    ]),
  );
}

/** Each procedure's header, with its flags in hexadecimal, and its parameters. A way back up is `^`. */
export function procedures(text) {
  const fragments = bodies(text);
  const expand = (part, path) =>
    part.replace(/&(\w+)/g, (_, name) => (path.includes(name) ? '^' : expand(fragments.get(name), [...path, name])));
  const tables = [...text.matchAll(/_Ndr64ProcTable\[\] =(.*?);/gs)];
  return tables
    .flatMap(([, entries]) => entries.match(/__midl_frag\d+/g) ?? [])
    .map((name) => {
      const body = fragments.get(name);
      const [, flags, rest] = /^\{\{(\d+) (.*?)\}/.exec(body);
      const params = [...body.matchAll(/\{(&\w+) (x\w+) 0 (\d+)\}/g)];
      return {
        header: `${Number(flags).toString(16)} ${rest}`,
        binding: /\{\{(BIND_.*?)\}/.exec(body)?.[1],
        flags: params.map((param) => param[2]).join(' '),
        types: params.map((param) => expand(param[1], [])),
        body,
      };
    });
}

export function rpcSource(body, acf = '', acfAttrs = 'implicit_handle(handle_t h)') {
  return {
    'test.idl': `[uuid(${guid(1)}), pointer_default(unique)] interface test {\n${body}\n}`,
    'test.acf': `[${acfAttrs}] interface test { ${acf} }`,
  };
}

/** The first procedure of an RPC interface with an implicit handle. */
export function procedure(body, options = {}) {
  return procedures(compileOk(rpcSource(body), { protocol: 'ndr64', ...options }).client)[0];
}
