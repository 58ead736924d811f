/** The tables through which the run-time library finds an interface's procedures in each of its transfer syntaxes. */
import type { Procedure } from '../../ndr/procedures';
import type { Interface } from '../../syntax/tree';
import { guidNumbers } from '../text';
import { initializer, type StubFile } from './stub-file';

const NDR20 = ['8a885d04-1ceb-11c9-9fe8-08002b104860', 2, 0] as const;
const NDR64 = ['71710533-beba-4937-8319-b5dbef9ccc36', 1, 0] as const;

export function syntaxIdentifier(guid: string, major: number, minor: number): string {
  const numbers = guidNumbers(guid);
  return `{{${numbers.slice(0, 3).join(',')},{${numbers.slice(3).join(',')}}},{${major},${minor}}}`;
}

/** The dispatch table of each syntax, for an RPC server. */
export interface Dispatch {
  readonly ndr20?: string | undefined;
  readonly ndr64?: string | undefined;
}

export class Syntaxes {
  readonly hasNdr20: boolean;
  readonly hasNdr64: boolean;
  private readonly name: string;
  private offsets = '0';
  private ndr64Procedures = '0';
  private hasInfo = false;

  constructor(
    private readonly file: StubFile,
    iface: Interface,
    private readonly descriptor: string,
  ) {
    this.name = iface.name;
    this.hasNdr20 = file.hasNdr20;
    this.hasNdr64 = file.ndr64?.interfaces.has(iface) ?? false;
  }

  /** The syntax that the interface's handle names. */
  get primary(): string {
    return this.hasNdr20 ? syntaxIdentifier(...NDR20) : syntaxIdentifier(...NDR64);
  }

  /** Lists the procedures by number. `first` is that of the first; the library reads no entry before it. */
  writeProcedures(procedures: readonly (Procedure | undefined)[], first = 0, prefix = ''): void {
    const { file, name } = this;
    const table = (type: string, table: string, entries: readonly (string | number)[]): string => {
      if (first === 0) return file.table(type, table, entries) ?? '0';
      return `&${file.table(type, table, entries.length > 0 ? entries : [0])}[-${first}]`;
    };
    if (this.hasNdr20) {
      const entries = procedures.map((procedure) => (procedure ? file.offsetOf(procedure) : '(unsigned short) -1'));
      this.offsets = table('unsigned short', `${prefix}${name}_FormatStringOffsetTable`, entries);
    }
    if (this.hasNdr64) {
      const entries = procedures.map((it) => (it ? `&${file.ndr64?.names.get(it)}` : '(FormatInfoRef)(LONG_PTR) -1'));
      this.ndr64Procedures = `(unsigned short *) ${table('FormatInfoRef', `${name}_Ndr64ProcTable`, entries)}`;
    }
  }

  writeProxyInfo(): void {
    const entries = [`&${this.descriptor}`, ...this.procedures(), ...this.syntaxInfo(0)];
    this.file.add(initializer(`static const MIDL_STUBLESS_PROXY_INFO ${this.name}_ProxyInfo`, entries));
  }

  /** `routines` is missing for a COM object, which has its vtable. */
  writeServerInfo(routines: string | undefined, thunks: string | undefined, dispatch: Dispatch = {}): void {
    const info = this.syntaxInfo(Number(this.hasNdr20), dispatch);
    const entries = [`&${this.descriptor}`, routines ?? 0, ...this.procedures(), thunks ?? 0, ...info];
    this.file.add(initializer(`static const MIDL_SERVER_INFO ${this.name}_ServerInfo`, entries));
  }

  private procedures(): [format: string, offsets: string] {
    return this.hasNdr20 ? [this.file.procedureFormat, this.offsets] : ['0', this.ndr64Procedures];
  }

  /** The last fields of either info. A client starts with the first syntax, and a server prefers the last. */
  private syntaxInfo(preferred: number, dispatch: Dispatch = {}): string[] {
    if (!this.hasNdr64) return ['0, 0, 0'];
    const { file, name, hasNdr20 } = this;
    const entry = (syntax: string, table: string | undefined, ...rest: readonly (string | number)[]): string =>
      `{\n    ${[syntax, table ? `( RPC_DISPATCH_TABLE * )&${table}` : 0, ...rest, '0, 0'].join(',\n    ')}\n    }`;
    const { userMarshals, ndr64UserMarshals } = file.routines;
    const entries = [
      entry(syntaxIdentifier(...NDR20), dispatch.ndr20, ...this.procedures(), file.typeFormat, userMarshals ?? 0),
      entry(syntaxIdentifier(...NDR64), dispatch.ndr64, 0, this.ndr64Procedures, 0, ndr64UserMarshals ?? 0),
    ].slice(hasNdr20 ? 0 : 1);
    const info = `${name}_SyntaxInfo`;
    if (!this.hasInfo) file.table('MIDL_SYNTAX_INFO', info, entries);
    this.hasInfo = true;
    const syntax = `( RPC_SYNTAX_IDENTIFIER * )&${info}[${preferred}].TransferSyntax`;
    return [syntax, `${entries.length}`, `( MIDL_SYNTAX_INFO * )${info}`];
  }
}
