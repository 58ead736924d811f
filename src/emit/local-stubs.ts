/** widl's `--local-stubs`: a start on the routines that go between a `[local]` method and its `[call_as]` twin. */
import { hasAttr } from '../model/attributes';
import { cName, isObject, localOf } from '../model/interfaces';
import type { Program } from '../model/program';
import { isBase, isStatus } from '../model/types';
import { headerName } from '../outputs';
import type { Interface, Method } from '../syntax/tree';
import { CPrinter } from './c-types';
import { objectRoutine } from './header/remoting';

export function emitLocalStubs(program: Program): string {
  const c = new CPrinter(program, false);
  const routine = (iface: Interface, signature: Method, name: string): string =>
    `\n${objectRoutine(c, iface, signature, name)}\n{\n${emptyBody(program, c, signature)}}\n`;
  let text = `/* Begun by midlc. Each routine is yours to fill in: a _Proxy calls its remote twin, and a _Stub the object. */

#include <objbase.h>
#include "${headerName(program.options, program.stem)}"
`;
  for (const iface of program.main.statements) {
    if (iface.kind !== 'interface' || !isObject(iface) || hasAttr(iface, 'local')) continue;
    for (const remote of iface.methods) {
      const local = hasAttr(remote, 'call_as') ? localOf(iface, remote) : undefined;
      if (!local) continue;
      const name = `${iface.name}_${cName(local)}`;
      text += routine(iface, local, `${name}_Proxy`) + routine(iface, remote, `${name}_Stub`);
    }
  }
  return text;
}

function emptyBody({ types }: Program, c: CPrinter, { type: { returns } }: Method): string {
  const result = types.of(returns);
  if (isBase(result, 'void')) return '';
  if (isStatus(result)) return '    return E_NOTIMPL;\n';
  return `    static ${c.declare(returns, '_zero')};\n    return _zero;\n`;
}
