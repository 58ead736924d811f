/** Constant expressions in C whose values show whether two headers agree on types, layouts and enum values. */
import { CPrinter, specifierOf } from '../../src/emit/c-types';
import { baseChain, cName, isObject, vtableMethods } from '../../src/model/interfaces';
import type { Program } from '../../src/model/program';
import type { Field, Interface, Type } from '../../src/syntax/tree';

export function probesOf(program: Program): string[] {
  const c = new CPrinter(program);
  const probes: string[] = [];
  const sameType = (expr: string, type: Type): void => {
    const specifier = specifierOf(type);
    if (specifier.kind === 'tag' && specifier.definition) return;
    const text = c.declareAll([{ type, name: '' }]).replace(/\s+/g, ' ');
    probes.push(`__builtin_types_compatible_p(__typeof__(${expr}), ${text})`);
  };
  const fields = (record: string, path: string, members: readonly Field[]): void => {
    for (const { name, type, bits } of members) {
      if (name && !bits) {
        const member = `((${record} *)0)->${path}${name}`;
        probes.push(`__builtin_offsetof(${record}, ${path}${name})`, `sizeof(${member})`);
        sameType(member, type);
      }
      const inner = type.kind === 'tag' ? type.definition : undefined;
      if (inner && inner.kind !== 'enum') fields(record, name ? `${path}${name}.` : path, inner.fields);
    }
  };
  const methods = (iface: Interface): void => {
    const vtable = `${iface.name}Vtbl`;
    probes.push(`sizeof(${vtable})`);
    const { home, pos } = iface;
    const target: Type = { kind: 'named', name: iface.name, library: undefined, qualifiers: 0, home, pos };
    const self = {
      kind: 'param',
      name: '',
      attrs: [],
      pos,
      type: { kind: 'pointer', target, qualifiers: 0, home },
    } as const;
    const inherited = baseChain(program, iface).slice(0, -1).flatMap(vtableMethods).map(cName);
    for (const method of vtableMethods(iface)) {
      if (inherited.includes(cName(method))) continue;
      probes.push(`__builtin_offsetof(${vtable}, ${cName(method)})`);
      // midl.exe's C form of a method that returns a struct has the wrong ABI, so ours differs on purpose.
      const returns = program.types.of(method.type.returns).type;
      if (returns.kind === 'tag' && returns.keyword !== 'enum') continue;
      const params = [self, ...method.type.params.map((param) => ({ ...param, name: '', attrs: [] }))];
      const type: Type = { kind: 'pointer', target: { ...method.type, params }, qualifiers: 0, home };
      sameType(`((${vtable} *)0)->${cName(method)}`, type);
    }
  };

  for (const item of program.main.outline) {
    if (item.kind === 'enumerator') probes.push(item.name);
    else if (item.kind === 'variable' && item.value && program.constants.tryEvaluate(item.value)?.kind === 'int')
      probes.push(item.name);
    else if (item.kind === 'typedef') {
      probes.push(`sizeof(${item.name})`, `__alignof__(${item.name})`);
      sameType(item.name, item.type);
    } else if (item.kind === 'interface' && isObject(item)) methods(item);
    else if (item.kind === 'struct' || item.kind === 'union') {
      const encapsulated = item.kind === 'union' ? item.encapsulated : undefined;
      const record =
        item.typedefName ?? (item.anonymous ? undefined : `${encapsulated ? 'struct' : item.kind} ${item.name}`);
      if (!record) continue;
      probes.push(`sizeof(${record})`);
      fields(record, encapsulated ? `${encapsulated.unionName}.` : '', item.fields);
    }
  }
  return [...new Set(probes)];
}
