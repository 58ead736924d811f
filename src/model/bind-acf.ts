/** Matches the names in an ACF with the declarations of the IDL. */
import { frontEndMessages } from '../diagnostics/messages/front-end';
import type { AcfEntry, AcfInterface, AcfMethod, Interface, ParsedAcf, Type } from '../syntax/tree';
import { hasAttr } from './attributes';
import { cName } from './interfaces';
import type { Program } from './program';

export function bindAcf(program: Program, file: ParsedAcf): void {
  const { acf, diagnostics, options } = program;
  const interfaces = program.statements.filter((statement) => statement.kind === 'interface');
  acf.prologue.push(...file.prologue);
  bindTypedefs(program, file.typedefs);
  for (const entry of file.interfaces) {
    const named = interfaces.filter((iface) => iface.name === entry.name);
    // An ACF named with /acf may serve interfaces of any name.
    const shared = options.acf !== undefined && file.interfaces.length === 1;
    const targets = named.length === 0 && shared ? interfaces : named;
    if (targets.length === 0) diagnostics.report(frontEndMessages.acfUnknownInterface, entry.pos, { name: entry.name });
    else bindInterface(program, entry, targets);
  }
}

function bindInterface(program: Program, entry: AcfInterface, targets: readonly Interface[]): void {
  for (const iface of targets) program.acf.add(iface, entry.attrs);
  bindTypedefs(program, entry.typedefs);
  for (const method of entry.methods) bindMethod(program, method, targets);
}

function bindTypedefs({ acf, diagnostics, scope }: Program, entries: readonly AcfEntry[]): void {
  for (const { name, attrs, pos } of entries) {
    const typedef = scope.lookup(name);
    if (typedef?.kind === 'typedef') acf.add(typedef, attrs);
    else diagnostics.report(frontEndMessages.acfUnknownType, pos, { name });
  }
}

function bindMethod({ acf, diagnostics }: Program, entry: AcfMethod, targets: readonly Interface[]): void {
  const methods = targets.flatMap((iface) =>
    iface.methods.filter((it) => it.name === entry.name || cName(it) === entry.name),
  );
  if (methods.length === 0) {
    diagnostics.report(frontEndMessages.acfUnknownMethod, entry.pos, { name: entry.name, owner: targets[0].name });
  }
  for (const method of methods) {
    acf.add(method, entry.attrs);
    for (const param of entry.params) {
      const { name, attrs, pos } = param;
      const declared = method.type.params.find((it) => it.name === name);
      if (declared) acf.add(declared, attrs);
      else if (hasAttr(param, 'comm_status') || hasAttr(param, 'fault_status')) {
        const target: Type = { kind: 'base', name: 'error_status_t', sign: undefined, qualifiers: 0 };
        const type: Type = { kind: 'pointer', target, qualifiers: 0, home: method.home };
        acf.addParam(method, { kind: 'param', name, attrs: [{ name: 'out', args: [], pos }, ...attrs], type, pos });
      } else diagnostics.report(frontEndMessages.acfUnknownParam, pos, { name, owner: method.name });
    }
  }
}
