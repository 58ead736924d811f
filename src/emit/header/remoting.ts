/** The parts of the header that stubs and proxies need, and the routines that their users must supply. */
import { hasAttr, typeArg, versionOf } from '../../model/attributes';
import { cName, isObject, localOf } from '../../model/interfaces';
import type { Program } from '../../model/program';
import { bindingOf, boundParams, implicitHandle } from '../../ndr/binding';
import {
  isAsync,
  isSerialized,
  notificationOf,
  type SerializedType,
  serialization,
  serializedTypes,
} from '../../ndr/configured';
import { usesNdr64 } from '../../options';
import type { Interface, Method, Param, PipeType, Type, Typedef } from '../../syntax/tree';
import { innermost, namedType } from '../../syntax/tree';
import { attributeComment, type CPrinter, conventionOf, parameterList } from '../c-types';
import { ReachedTypes } from './reached-types';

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

/** The type of the table of manager routines that `/use_epv` asks for. */
export function epvName(program: Program, iface: Interface): string {
  return `${interfaceStem(program, iface)}_${program.options.oldNames ? 'SERVER_EPV' : 'epv_t'}`;
}

export function asyncHandleName(method: Method): string {
  return `${method.name}_AsyncHandle`;
}

function isRemote(iface: Interface, method: Method): boolean {
  return !hasAttr(iface, 'local') && !hasAttr(method, 'local') && !iface.home.library;
}

/** The routines of an `[async]` call's pipe return a status, so it has a type of its own. */
function withAsyncPipe({ types, files }: Program, param: Param): Param {
  const { type: pointer, inner } = types.of(param.type);
  if (pointer.kind !== 'pointer' || inner?.type.kind !== 'pipe') return param;
  // In `typedef pipe long A, *B`, B leads to the pipe without passing its name.
  const typedefs = files
    .flatMap(({ outline }) => outline)
    .filter((it): it is Typedef => it.kind === 'typedef' && innermost(it.type) === inner.type);
  if (typedefs.length === 0) return param;
  return { ...param, type: { ...pointer, target: namedType({ ...typedefs[0], name: `ASYNC_${pipeName(typedefs)}` }) } };
}

/** The name of the struct for the pipe of one `typedef`, whose declarators may all be pointers. */
function pipeName(declarators: readonly Typedef[]): string {
  return declarators.find(({ type }) => type.kind === 'pipe')?.name ?? `__MIDL_${declarators[0].name}`;
}

/** A declarator's type with `named` in place of `pipe`. Nothing if it does not lead there. */
function withPipe(type: Type, pipe: Type, named: Type): Type | undefined {
  if (type === pipe) return named;
  if (type.kind !== 'pointer' && type.kind !== 'array') return undefined;
  const inner = withPipe(type.kind === 'pointer' ? type.target : type.element, pipe, named);
  return inner && (type.kind === 'pointer' ? { ...type, target: inner } : { ...type, element: inner });
}

/** An RPC procedure under `name`, with the handles that its stubs add. For a pointer to it, `name` starts with `*`. */
export function procedureHead(program: Program, c: CPrinter, iface: Interface, method: Method, name: string): string {
  const remote = isRemote(iface, method);
  const declared = remote ? boundParams(program, method, bindingOf(program, iface, method)) : method.type.params;
  const async = remote && isAsync(program, iface, method);
  const params = c.params(method, async ? declared.map((param) => withAsyncPipe(program, param)) : declared);
  if (async) params.unshift(`/* [in] */ PRPC_ASYNC_STATE ${asyncHandleName(method)}`);
  const called = [conventionOf(method.type) ?? (c.isWidl ? '__cdecl' : []), name].flat().join(' ');
  const call = (name.startsWith('*') ? `( ${called} )` : called) + parameterList(params, INDENT);
  return async ? `void ${call}` : c.declare(method.type.returns, call);
}

/** A method as a function that takes `This`. */
export function objectRoutine(c: CPrinter, iface: Interface, method: Method, name: string): string {
  const params = parameterList([`${c.thisPrefix(method, iface)}${iface.name} * This`, ...c.params(method)], INDENT);
  const call = `${conventionOf(method.type) ?? 'STDMETHODCALLTYPE'} ${name}${params}`;
  return attributeComment(method) + c.declare(method.type.returns, call);
}

export type SerializerRoutine = 'AlignSize' | 'Encode' | 'Decode' | 'Free';

export function serializerRoutines({ encodes, decodes }: SerializedType): SerializerRoutine[] {
  return [...(encodes ? (['AlignSize', 'Encode'] as const) : []), ...(decodes ? (['Decode', 'Free'] as const) : [])];
}

export function serializerHead(c: CPrinter, typedef: Typedef, routine: SerializerRoutine): string {
  const object = c.declare(namedType(typedef), '* _pType');
  const params = parameterList(['handle_t _MidlEsHandle', object], INDENT);
  return `${routine === 'AlignSize' ? 'size_t' : 'void'} ${typedef.name}_${routine}${params}`;
}

export class RemotingWriter {
  constructor(
    private readonly program: Program,
    private readonly c: CPrinter,
  ) {}

  /** The includes that serializing stubs need. */
  includes(interfaces: readonly Interface[]): string {
    const { program } = this;
    const serializes = (iface: Interface): boolean =>
      !isObject(iface) &&
      (serializedTypes(program, iface).length > 0 ||
        iface.methods.some((method) => isSerialized(serialization(program, iface, method))));
    return interfaces.some(serializes) ? '#include "midles.h"\n\n' : '';
  }

  /** The prototype of an RPC procedure, once for each name that `/prefix` gives it. */
  procedure(iface: Interface, method: Method): string {
    const { program, c } = this;
    const { client, server, switch: other } = program.options.prefixes;
    let text = '';
    for (const prefix of new Set(isRemote(iface, method) ? [client, server, other || server] : [''])) {
      const head = procedureHead(program, c, iface, method, prefix + cName(method));
      text += `${c.prefix(method)}${method.declspec ?? ''}${head};\n\n`;
    }
    return text;
  }

  /** What closes an RPC interface: its serializing routines, its table of managers, and its handles. */
  interfaceHandles(iface: Interface): string {
    const { program, c } = this;
    let text = '';
    for (const type of serializedTypes(program, iface)) {
      for (const routine of serializerRoutines(type)) text += `${serializerHead(c, type.typedef, routine)};\n\n`;
    }
    const managers = iface.methods.filter((method) => isRemote(iface, method) && !hasAttr(method, 'callback'));
    if (program.options.useEpv && managers.length > 0) {
      const members = managers.map(
        (method) => `${INDENT}${procedureHead(program, c, iface, method, `*${cName(method)}`)};\n`,
      );
      text += `typedef struct _${epvName(program, iface)}\n${INDENT}{\n${members.join('')}${INDENT}} ${epvName(program, iface)};\n\n`;
    }
    const implicit = implicitHandle(program, iface);
    if (implicit) text += `extern ${c.declare(implicit.type, implicit.name)};\n\n`;
    return `${text}extern RPC_IF_HANDLE ${ifspecName(program, iface, 'client')};\nextern RPC_IF_HANDLE ${ifspecName(program, iface, 'server')};\n`;
  }

  pipe(declarators: readonly Typedef[], pipe: PipeType): string {
    const name = pipeName(declarators);
    const buffer = (levels: string): string => this.c.declare(pipe.element, `${levels}buf`);
    const record = (prefix: string, returns: string): string => `typedef struct ${prefix}pipe_${name}
    {
    ${returns} (__RPC_USER * pull) (char * state, ${buffer('* ')}, ULONG esize, ULONG * ecount);
    ${returns} (__RPC_USER * push) (char * state, ${buffer('* ')}, ULONG ecount);
    ${returns} (__RPC_USER * alloc) (char * state, ULONG bsize, ${buffer('* * ')}, ULONG * bcount);
    char * state;
    } ${prefix}${name};\n\n`;
    let text = record('ASYNC_', 'RPC_STATUS') + record('', 'void');
    for (const other of declarators) {
      if (other.name === name) continue;
      const named = namedType({ ...other, name });
      text += `typedef ${this.c.declare(withPipe(other.type, pipe, named) ?? named, other.name)};\n\n`;
      if (other.type === pipe) text += `typedef ASYNC_${name} ASYNC_${other.name};\n\n`;
    }
    return text;
  }

  /** The generated halves of an object interface's `[call_as]` methods. */
  callAsStubs(iface: Interface): string {
    const { methods } = iface;
    let text = '';
    for (let i = 0; i < methods.length; i++) {
      const method = methods[i];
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
    return `${objectRoutine(this.c, iface, method, name)};\n\n`;
  }

  /** The routines that the user supplies, for all interfaces. */
  additionalPrototypes(interfaces: readonly Interface[]): string {
    const { program } = this;
    const reached = new ReachedTypes(program);
    let own = '';
    for (const iface of interfaces) {
      if (hasAttr(iface, 'local') || iface.home.library) continue;
      const isRpc = !isObject(iface);
      if (isRpc) {
        for (const { typedef } of serializedTypes(program, iface)) reached.reach(namedType(typedef));
        const handle = implicitHandle(program, iface);
        if (handle) reached.reach(handle.type);
      }
      const { methods } = iface;
      for (let i = 0; i < methods.length; i++) {
        const method = methods[i];
        if (hasAttr(method, 'local')) continue;
        reached.reach(method.type);
        // A type that travels as another can still bind the call.
        const binding = isRpc ? bindingOf(program, iface, method) : undefined;
        if (binding?.kind === 'explicit' && binding.handle.kind === 'generic') reached.all.add(binding.handle.typedef);
        if (program.acf.attrs(method).length > 0) own += this.methodRoutines(iface, method);
      }
    }
    let routines = '';
    for (const item of reached.all)
      if (item.kind === 'typedef' && program.acf.attrs(item).length > 0) routines += this.typeRoutines(item);
    return routines + own;
  }

  private methodRoutines(iface: Interface, method: Method): string {
    const notify = notificationOf(this.program, iface, method);
    const text = notify
      ? `void ${notify.routine}( ${notify.withFlag ? 'boolean __MIDL_NotifyFlag' : 'void'} );\n\n`
      : '';
    const local = isObject(iface) ? localOf(iface, method) : undefined;
    if (!local) return text;
    const name = `${iface.name}_${cName(local)}`;
    return text + this.objectRoutine(iface, local, `${name}_Proxy`) + this.objectRoutine(iface, method, `${name}_Stub`);
  }

  private typeRoutines(typedef: Typedef): string {
    const { acf } = this.program;
    const { name } = typedef;
    const named = (attr: string): string | undefined => {
      const type = typeArg(acf.attr(typedef, attr));
      return type && this.c.declare(type, '');
    };
    const user = acf.attr(typedef, 'wire_marshal') ? name : named('user_marshal');
    const userType = typeArg(acf.attr(typedef, 'user_marshal'));
    // Routines are named after the IDL's `long`, which C has as `LONG`.
    const stem = userType?.kind === 'base' ? userType.name : user;
    const transmitted = named('transmit_as');
    const local = named('represent_as');
    const routines: [returns: string, name: string, params: string][] = [];
    const { options } = this.program;
    for (const suffix of !user ? [] : usesNdr64(options) ? ['', '64'] : ['']) {
      const sal = (name: string): string => (options.sal ? `__RPC__${name} ` : '');
      const [flags, value] = [`${sal('in')}ULONG *`, `${sal('in')}${user} *`];
      const buffer = (direction: string): string => `${sal(`${direction}_xcount(0)`)}unsigned char *`;
      routines.push(
        ['ULONG', `${stem}_UserSize${suffix}`, `${flags}, ULONG, ${value}`],
        ['unsigned char *', `${stem}_UserMarshal${suffix}`, `${flags}, ${buffer('inout')}, ${value}`],
        ['unsigned char *', `${stem}_UserUnmarshal${suffix}`, `${flags}, ${buffer('in')}, ${sal('out')}${user} *`],
        ['void', `${stem}_UserFree${suffix}`, `${flags}, ${value}`],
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
