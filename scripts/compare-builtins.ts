/**
 * npm run compare:builtins -- [switches] SDK-FOLDER...
 *
 * Holds each built-in declaration to the SDK's of the same name: GUIDs, bases, methods, parameters, attributes, layouts
 * and values. It also checks that a file is marked as partial if the SDK's declares names that it lacks.
 */
import { builtins } from '#builtins';
import { isPartial } from '../src/builtins/builtins';
import { parseArguments } from '../src/cli/arguments';
import { nodeHost } from '../src/cli/node-host';
import { Diagnostics } from '../src/diagnostics/diagnostic';
import { CPrinter } from '../src/emit/c-types';
import { Loader } from '../src/load';
import { hasAttr } from '../src/model/attributes';
import { localOf, vtableMethods } from '../src/model/interfaces';
import type { Program } from '../src/model/program';
import { Session } from '../src/session';
import { baseName } from '../src/source/paths';
import type { Attributed, Declaration, Field, Param, Type } from '../src/syntax/tree';

/** They change no output but a comment or a help text. A built-in pointer defaults to `unique`. */
const IGNORED = /^(?:annotation|helpstring|helpcontext|pointer_default|object|odl|version)$/;
const PROBE = 'probe.idl';

const invocation = parseArguments(process.argv.slice(2), nodeHost);
const options = invocation.options({});

function load(text: string, includeDirs: readonly string[]): Program | undefined {
  const readFile = (path: string): Uint8Array | undefined =>
    path === PROBE ? new TextEncoder().encode(text) : nodeHost.readFile(path);
  return new Loader(new Session({ ...nodeHost, readFile }, { ...options, includeDirs }, builtins)).load(PROBE);
}

/** One line for each thing that an output could show of the declaration. */
function facts(program: Program, item: Declaration): string[] {
  const { types, constants, layout } = program;
  const c = new CPrinter(program);
  const attributes = ({ attrs }: Attributed): string[] =>
    attrs
      .filter(({ name }) => !IGNORED.test(name))
      .map(({ name, args }) => {
        const shown = args.map((arg) => (name === 'id' || name === 'range' ? constants.int32(arg) : c.expression(arg)));
        return shown.length > 0 ? `${name}(${shown})` : name;
      })
      .sort()
      .filter((text, at, all) => text !== all[at - 1]);
  const spell = (type: Type): string => {
    if (type.kind === 'function') return `${spell(type.returns)}(${type.params.map(member)})`;
    if (type.kind === 'pointer') return `${type.target.kind === 'tag' ? type.target.name : spell(type.target)}*`;
    if (type.kind === 'array') return `${spell(type.element)}[${layout.arrayLength(type) ?? ''}]`;
    if (type.kind !== 'tag') return c.declare(type, '').replace('UNALIGNED ', '');
    const body = type.definition;
    if (!body) return `${type.keyword} ${type.name}`;
    const members =
      body.kind === 'enum'
        ? body.members.map((it) => `${it.name}=${constants.valueOf(it).value}`)
        : body.fields.map(member);
    return `${type.keyword} ${type.name}{\n${members.join('\n')}\n}`;
  };
  const member = (it: Field | Param): string => `[${attributes(it)}] ${spell(it.type)} ${it.name}`;
  const head = `${item.kind} [${attributes(item)}]`;
  switch (item.kind) {
    case 'interface':
      return [
        `${head} : ${item.base?.name}`,
        ...item.methods.flatMap((method) => {
          // Nothing reads the attributes of a parameter whose `[call_as]` twin stands in for it.
          const hasTwin = item.methods.some((other) => localOf(item, other) === method);
          const own = attributes(method).filter((text) => text !== 'local' || !hasAttr(item, 'local'));
          return [
            `${vtableMethods(item).indexOf(method)} [${own}] ${spell(method.type.returns)} ${method.name}`,
            ...method.type.params.map(
              (it, at) => `${method.name} ${at} ${member(hasTwin ? { ...it, attrs: [] } : it)}`,
            ),
          ];
        }),
      ];
    case 'dispinterface':
      return [
        head,
        ...item.properties.map(member),
        ...item.methods.map((it, at) => `${at} [${attributes(it)}] ${it.name} ${spell(it.type)}`),
      ];
    case 'typedef': {
      const extent = types.of(item.type).type.kind === 'tag' ? layout.of(item.type) : undefined;
      return [head, ...spell(item.type).split('\n'), `size ${extent?.size}, aligned to ${extent?.align}`];
    }
    case 'enumerator':
    case 'variable':
      return [`${item.kind} ${constants.valueOf(item).value}`];
    default:
      return [head];
  }
}

const counts = { same: 0, different: 0, 'wrongly marked': 0 };

function compare(name: string, ours: Program, theirs: Program): void {
  const [mine, sdk] = [ours, theirs].map((program) => {
    const item = program.scope.lookup(name);
    return (item && new Diagnostics().attempt(() => facts(program, item))) ?? ['missing'];
  });
  const only = (lines: string[], others: string[], mark: string): string[] =>
    lines.filter((line) => !others.includes(line)).map((line) => `    ${mark} ${line}`);
  const lines = [...only(mine, sdk, 'ours'), ...only(sdk, mine, 'SDK ')];
  counts[lines.length > 0 ? 'different' : 'same']++;
  if (lines.length > 0) console.log([name, ...lines].join('\n'));
}

for (const [file, text] of Object.entries(builtins.files)) {
  const macros = [...text.matchAll(/^#define (\w+) [-(\d_]/gm)].map(([, name]) => name);
  const isImported = file in builtins.closures;
  if (!isImported && macros.length === 0) continue;
  const probe = isImported
    ? `import "wtypes.idl", "${file}";`
    : `import "wtypes.idl";\n#include "${file}"\n${macros.map((name) => `const long ${name}_ = ${name};\n`).join('')}`;
  const [ours, theirs] = [load(probe, []), load(probe, invocation.inputs)];
  if (!ours || !theirs) {
    console.log(`${file}: does not load`);
    continue;
  }
  const declared = ours.standard.names().filter((name) => ours.standard.fileOf(name) === file);
  for (const name of isImported ? declared : macros.map((it) => `${it}_`)) compare(name, ours, theirs);
  const original = theirs.files.find(({ path }) => baseName(path).toLowerCase() === file);
  const lacking = (original?.outline ?? []).flatMap((item) =>
    ((item.kind === 'interface' && item.base) || item.kind === 'typedef') && !ours.scope.lookup(item.name)
      ? item.name
      : [],
  );
  if (lacking.length > 0 && !isPartial(text)) {
    counts['wrongly marked']++;
    console.log(`${file}: not marked as partial, but lacks ${lacking.length} names: ${lacking.slice(0, 8).join(' ')}`);
  }
}
console.log(counts);
process.exitCode = counts.different + counts['wrongly marked'] > 0 ? 1 : 0;
