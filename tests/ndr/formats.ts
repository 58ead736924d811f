/** Format strings as short text: a format character by name, any other value in hexadecimal, an offset as `@target`. */
import { compileOk, guid } from '../support/compile';

const ITEM = /^(?:\/\* +\d+ \*\/)?\t+(.*?),\t+\/\* (.*) \*\/$/gm;

function words(table) {
  return [...table.matchAll(ITEM)].map(([, value, comment]) => {
    const target = /^(?:Offset= -?\d+ \(|Type Offset=)(\d+)/.exec(comment)?.[1];
    if (target) return `@${target}`;
    const numbers = [...value.matchAll(/0x(\w+)|sizeof\(\w+\)/g)].map((match) => match[1] ?? match[0]);
    const name = /^FC_(\w+)(?: \[|$)/.exec(comment)?.[1];
    return name ? [name, ...numbers.slice(1)].join(':') : numbers[0];
  });
}

/** `types` leaves out the 0 that the string starts with, so its first description is at 2. */
export function formats(text) {
  const table = (kind) => new RegExp(`_MIDL_${kind}FormatString =.*?\\};`, 's').exec(text)[0];
  const procedures = table('Proc')
    .split(/\t\/\* Procedure \w+ \*\/\n/)
    .map((part) =>
      part
        .split(/\t\/\* (?:Parameter \w*|Return value) \*\/\n/)
        .map((it) => words(it).join(' '))
        .filter(Boolean),
    )
    .filter((parts) => parts.length > 0);
  return {
    types: words(table('Type')).slice(1).join(' '),
    headers: procedures.map(([header]) => header),
    params: procedures.flatMap(([, ...params]) => params),
    text,
  };
}

/** The client stub of an RPC interface with an implicit handle. `acf` is what its ACF adds. */
export function rpc(body, options = {}, { acf = '', attrs = '', acfAttrs = 'implicit_handle(handle_t h)' } = {}) {
  const files = {
    'test.idl': `[uuid(${guid(1)}) ${attrs}] interface test { ${body} }`,
    'test.acf': `${acfAttrs && `[${acfAttrs}]`} interface test { ${acf} }`,
  };
  const result = compileOk(files, options);
  return { ...formats(result.client), header: result.header, server: result.server };
}

export function com(body, options = {}, before = '') {
  const idl = `import "oaidl.idl"; ${before} [object, uuid(${guid(1)})] interface ITest : IUnknown { ${body} }`;
  return formats(compileOk(idl, options).proxy);
}
