/** The parts of the header that stubs and proxies need, and the routines that their users must supply. */
import { findAttr, hasAttr, nameArg, typeArg, versionOf } from '../../model/attributes';
import { cName, isObject, localOf } from '../../model/interfaces';
import type { Program } from '../../model/program';
import type { Interface, Method, PipeType, TagDefinition, Type, Typedef } from '../../syntax/tree';
import { attributeComment, type CPrinter, conventionOf, parameterList } from '../c-types';

const INDENT = '    ';

/** `name_v1_0`, the start of an RPC interface's generated names. */
export function interfaceStem(program: Program, iface: Interface): string {
  const { major, minor } = versionOf(iface);
  return program.options.oldNames ? iface.name : `${iface.name}_v${major}_${minor}`;
}

export function ifspecName(program: Program, iface: Interface, side: 'client' | 'server'): string {
  const { oldNames, prefixes } = program.options;
  const suffix =
    side === 'client' ? (oldNames ? 'ClientIfHandle' : 'c_ifspec') : oldNames ? 'ServerIfHandle' : 's_ifspec';
  return `${prefixes[side]}${interfaceStem(program, iface)}_${suffix}`;
}

export class RemotingWriter {
  constructor(
    private readonly program: Program,
    private readonly c: CPrinter,
  ) {}

  /** The prototype of an RPC procedure, once for each name that `/prefix` gives it. */
  procedure(iface: Interface, method: Method): string {
    const { acf, options } = this.program;
    const params = this.c.params(method);
    const explicit = acf.attr(method, 'explicit_handle') ?? acf.attr(iface, 'explicit_handle');
    if (explicit && !this.hasHandle(method)) params.unshift('/* [in] */ handle_t IDL_handle');
    if (acf.attr(method, 'async')) params.unshift(`/* [in] */ PRPC_ASYNC_STATE ${method.name}_AsyncHandle`);
    const { client, server } = options.prefixes;
    const prefixes =
      hasAttr(iface, 'local') || hasAttr(method, 'local') ? [''] : [client, server, options.prefixes.switch || server];
    let text = '';
    for (const prefix of new Set(prefixes)) {
      const convention = conventionOf(method.type);
      const call = `${convention ? `${convention} ` : ''}${prefix}${cName(method)}${parameterList(params, INDENT)}`;
      const declaration = acf.attr(method, 'async') ? `void ${call}` : this.c.declare(method.type.returns, call);
      text += `${this.c.prefix(method)}${method.declspec ?? ''}${declaration};\n\n`;
    }
    return text;
  }

  private hasHandle(method: Method): boolean {
    const { scope } = this.program;
    return method.type.params.some((param) => {
      let found = hasAttr(param, 'context_handle');
      const visit = (typedef: Typedef): void => {
        found ||= hasAttr(typedef, 'handle') || hasAttr(typedef, 'context_handle');
      };
      let type = scope.strip(param.type, visit);
      if (type.kind === 'pointer') type = scope.strip(type.target, visit);
      return found || (type.kind === 'base' && type.name === 'handle_t');
    });
  }

  /** What closes an RPC interface: its implicit handle and interface handles. */
  interfaceHandles(iface: Interface): string {
    const { program, c } = this;
    const implicit = program.acf.attr(iface, 'implicit_handle');
    const [type, name] = [typeArg(implicit), implicit?.args[1]];
    const handle = type && name?.kind === 'name' ? `extern ${c.declare(type, name.name)};\n\n` : '';
    return `${handle}extern RPC_IF_HANDLE ${ifspecName(program, iface, 'client')};\nextern RPC_IF_HANDLE ${ifspecName(program, iface, 'server')};\n`;
  }

  pipe(name: string, { element }: PipeType): string {
    const buffer = (levels: string): string => this.c.declare(element, `${levels}buf`);
    return `typedef struct pipe_${name}
    {
    void (__RPC_USER * pull) (char * state, ${buffer('* ')}, ULONG esize, ULONG * ecount);
    void (__RPC_USER * push) (char * state, ${buffer('* ')}, ULONG ecount);
    void (__RPC_USER * alloc) (char * state, ULONG bsize, ${buffer('* * ')}, ULONG * bcount);
    char * state;
    } ${name};\n\n`;
  }

  /** The generated halves of an object interface's `[call_as]` methods. */
  callAsStubs(iface: Interface): string {
    let text = '';
    for (const method of iface.methods) {
      if (!hasAttr(method, 'call_as')) continue;
      const name = `${iface.name}_${cName(method)}`;
      const stubParams = [
        'IRpcStubBuffer *This',
        'IRpcChannelBuffer *_pRpcChannelBuffer',
        'PRPC_MESSAGE _pRpcMessage',
        'DWORD *_pdwStubPhase',
      ];
      text += `${this.objectRoutine(iface, method, `${name}_Proxy`)}void __RPC_STUB ${name}_Stub${parameterList(stubParams, INDENT)};\n\n`;
    }
    return text;
  }

  private objectRoutine(iface: Interface, method: Method, name: string): string {
    const params = parameterList([`${iface.name} * This`, ...this.c.params(method)], INDENT);
    return `${attributeComment(method)}${this.c.declare(method.type.returns, `${conventionOf(method.type) ?? 'STDMETHODCALLTYPE'} ${name}${params}`)};\n\n`;
  }

  /** The routines that the user supplies, for all interfaces. */
  additionalPrototypes(interfaces: readonly Interface[]): string {
    const reached = new Set<Typedef | TagDefinition>();
    let callAs = '';
    for (const iface of interfaces) {
      if (hasAttr(iface, 'local') || iface.home.library) continue;
      for (const method of iface.methods) {
        if (hasAttr(method, 'local')) continue;
        this.reach(method.type, reached);
        const local = isObject(iface) && nameArg(findAttr(method, 'call_as')) ? localOf(iface, method) : undefined;
        if (!local) continue;
        const name = `${iface.name}_${cName(local)}`;
        callAs += this.objectRoutine(iface, local, `${name}_Proxy`) + this.objectRoutine(iface, method, `${name}_Stub`);
      }
    }
    const routines = [...reached].map((item) => (item.kind === 'typedef' ? this.typeRoutines(item) : ''));
    return routines.join('') + callAs;
  }

  private reach(start: Type, reached: Set<Typedef | TagDefinition>): void {
    const { scope } = this.program;
    const work = [start];
    for (let type = work.pop(); type; type = work.pop()) {
      if (type.kind === 'pointer') work.push(type.target);
      else if (type.kind === 'array' || type.kind === 'pipe') work.push(type.element);
      else if (type.kind === 'function') work.push(type.returns, ...type.params.map((param) => param.type));
      else if (type.kind !== 'base') {
        const next =
          type.kind === 'tag'
            ? scope.findDefinition(type)
            : type.kind === 'named'
              ? scope.findType(type)
              : scope.lookup('LPSAFEARRAY');
        if (!next || (next.kind !== 'typedef' && next.kind !== 'struct' && next.kind !== 'union') || reached.has(next))
          continue;
        reached.add(next);
        if (next.kind !== 'typedef') work.push(...next.fields.map((field) => field.type));
        else if (!hasAttr(next, 'wire_marshal')) work.push(typeArg(findAttr(next, 'transmit_as')) ?? next.type);
      }
    }
  }

  private typeRoutines(typedef: Typedef): string {
    const { acf } = this.program;
    const { name } = typedef;
    const named = (attr: string): string | undefined => {
      const type = typeArg(acf.attr(typedef, attr));
      return type && this.c.declare(type, '');
    };
    const user = acf.attr(typedef, 'wire_marshal') ? name : named('user_marshal');
    const transmitted = named('transmit_as');
    const local = named('represent_as');
    const routines: [returns: string, name: string, params: string][] = [];
    if (user) {
      routines.push(
        ['ULONG', `${user}_UserSize`, `ULONG *, ULONG, ${user} *`],
        ['unsigned char *', `${user}_UserMarshal`, `ULONG *, unsigned char *, ${user} *`],
        ['unsigned char *', `${user}_UserUnmarshal`, `ULONG *, unsigned char *, ${user} *`],
        ['void', `${user}_UserFree`, `ULONG *, ${user} *`],
      );
    }
    if (transmitted) {
      routines.push(
        ['void', `${name}_to_xmit`, `${name} *, ${transmitted} * *`],
        ['void', `${name}_from_xmit`, `${transmitted} *, ${name} *`],
        ['void', `${name}_free_inst`, `${name} *`],
        ['void', `${name}_free_xmit`, `${transmitted} *`],
      );
    }
    if (local) {
      routines.push(
        ['void', `${name}_from_local`, `${local} *, ${name} * *`],
        ['void', `${name}_to_local`, `${name} *, ${local} *`],
        ['void', `${name}_free_inst`, `${name} *`],
        ['void', `${name}_free_local`, `${local} *`],
      );
    }
    if (hasAttr(typedef, 'handle'))
      routines.push(['handle_t', `${name}_bind`, name], ['void', `${name}_unbind`, `${name}, handle_t`]);
    if (hasAttr(typedef, 'context_handle')) routines.push(['void', `${name}_rundown`, name]);
    const text = routines
      .map(([returns, routine, params]) => `${returns} __RPC_USER ${routine}( ${params} );\n`)
      .join('');
    return text && `${text}\n`;
  }
}
