/** What a client stub holds for binding: the routines of generic handles, and each interface's implicit handle. */
import { implicitHandle, isWideHandle } from '../../ndr/binding';
import type { Interface, Typedef } from '../../syntax/tree';
import { initializer, type StubFile } from './stub-file';

export class Binders {
  private readonly variables = new Set<string>();
  private readonly helped = new Set<Typedef>();

  constructor(private readonly file: StubFile) {}

  table(): string | undefined {
    const pairs = this.file.encoding.tables.genericHandles.entries.map((typedef) => `{ ${this.routines(typedef)} }`);
    return this.file.table('GENERIC_BINDING_ROUTINE_PAIR', 'BindingRoutines', pairs);
  }

  /** Defines the handle of calls that have none of their own, and gives what the stub descriptor holds of it. */
  implicitHandle(iface: Interface): string {
    const { file } = this;
    const implicit = implicitHandle(file.program, iface);
    if (!implicit) {
      file.add(`static RPC_BINDING_HANDLE ${iface.name}__MIDL_AutoBindHandle;\n\n`);
      return `&${iface.name}__MIDL_AutoBindHandle`;
    }
    const { name, type, handle } = implicit;
    if (!this.variables.has(name)) file.add(`${file.c.declare(type, name)};\n\n`);
    this.variables.add(name);
    if (handle.kind !== 'generic') return `( handle_t * )&${name}`;
    const object = handle.wide ? `${iface.name}__HandleAddress` : name;
    if (handle.wide) file.add(`static void *${object} = &${name};\n\n`);
    const info = `${iface.name}__GenericBindingInfo`;
    const entries = [`&${object}`, `sizeof( ${object} )`, this.routines(handle.typedef)];
    file.add(initializer(`static GENERIC_BINDING_INFO ${info}`, entries));
    return `( handle_t * )&${info}`;
  }

  private routines(typedef: Typedef): string {
    const { name } = typedef;
    const wide = isWideHandle(this.file.program, typedef);
    if (wide && !this.helped.has(typedef)) {
      this.helped.add(typedef);
      this.file.add(`static handle_t __RPC_API ${name}_bind_Helper( ${name} *pHandle )
{
    return ${name}_bind( *pHandle );
}

static void __RPC_API ${name}_unbind_Helper( ${name} *pHandle, handle_t binding )
{
    ${name}_unbind( *pHandle, binding );
}

`);
    }
    const suffix = wide ? '_Helper' : '';
    return `( GENERIC_BINDING_ROUTINE )${name}_bind${suffix}, ( GENERIC_UNBIND_ROUTINE )${name}_unbind${suffix}`;
  }
}
