import { expect, test } from 'vitest';
import { compile, guid } from './compile';

/** Short ways to write the IDL around the piece that a test is about. */
export const rpc = (body, attrs = '') =>
  `[uuid(${guid(1)}), pointer_default(unique), ${attrs}] interface Pump {\n${body}\n}`;

export const com = (body, attrs = '', base = 'IUnknown') =>
  `import "oaidl.idl";\n[object, uuid(${guid(1)}), pointer_default(unique), ${attrs}] interface IKettle : ${base} {\n${body}\n}`;

export const dual = (body) => com(body, 'dual', 'IDispatch');

export const library = (body, attrs = '') =>
  `import "oaidl.idl";\n[uuid(${guid(9)}), ${attrs}] library Kitchen {\n${body}\n}`;

export const dispinterface = (methods, properties = '') =>
  library(`[uuid(${guid(2)})] dispinterface DKettle { properties: ${properties} methods: ${methods} }`);

export const withAcf = (idl, acfBody, acfAttrs = '') => ({
  'test.idl': idl,
  'test.acf': `[${acfAttrs}] interface ${/interface (\w+)/.exec(idl)[1]} {\n${acfBody}\n}`,
});

/** Whether `report` came from the catalogue's `message`. Several messages may share a number. */
export function isFrom(report, message) {
  const parts = message.text.split(/\{\w+\}/).map((part) => part.replace(/[^\w ]/g, '\\$&'));
  return report.code === message.code && new RegExp(`^${parts.join('.+')}$`).test(report.message);
}

/** One test for each message: its case gives it, with its own severity, and gives no other error. */
export function testMessages(messages, cases, commonOptions = {}) {
  test('every case names a message', () => expect(Object.keys(cases).sort()).toEqual(Object.keys(messages).sort()));
  test.each(Object.entries(messages))('%s', (id, message) => {
    const [source, options] = Array.isArray(cases[id]) ? cases[id] : [cases[id]];
    const { reports } = compile(source, { warningLevel: 4, ...commonOptions, ...options });
    const relevant = reports.filter((report) => report.severity === 'error' || isFrom(report, message));
    const severity = message.level === 'error' ? 'error' : 'warning';
    expect(relevant.map((it) => (isFrom(it, message) ? it.severity : `${it.code} ${it.message}`))).toEqual([severity]);
    expect(relevant[0].file).toMatch(/^test\./);
    expect(relevant[0].message).not.toMatch(/\bundefined\b/);
  });
}
