/** The surface of an IDL or ODL file. */
import { attempted } from '../../diagnostics/diagnostic';
import { findAttr, guidOf, hasAttr, versionOf } from '../../model/attributes';
import { dispidsOf } from '../../model/dispids';
import { localOf, resolveInterface, vtableMethods } from '../../model/interfaces';
import type { Program } from '../../model/program';
import { serializedTypes } from '../../ndr/configured';
import type * as Tree from '../../syntax/tree';
import { lcidOf } from '../../typelib/assemble/library';
import { flagsOf, IMPL_FLAGS, INVOKE_KINDS } from '../../typelib/flags';
import { impliedImplFlags } from '../../typelib/implied';
import { ImplFlag } from '../../typelib/library';
import { placeFinder } from '../places';
import {
  accessorsOf,
  type Callable,
  type Coclass,
  type ComInterface,
  cached,
  dispatchedMethods,
  type ExportedFunction,
  type Identified,
  type Method,
  type NamedShape,
  once,
  opaqueInterface,
  type RpcInterface,
  type Surface,
} from '../surface';
import { constantOf, type IdlContext } from './context';
import { type Declared, Exposures, isCom, isRpc } from './exposure';
import { MemoryShapes } from './memory';
import { expressionText } from './spelling';
import { WireShapes } from './wire';

type Outlined = Tree.ParsedFile['outline'][number];

export function idlSurface(program: Program): Surface {
  return new IdlSurface(program).build();
}

function accessorOf(method: Tree.Method): string {
  return method.attrs.find(({ name }) => Object.hasOwn(INVOKE_KINDS, name))?.name ?? '';
}

class IdlSurface implements IdlContext {
  private readonly memory = new MemoryShapes(this);
  private readonly wire = new WireShapes(this);
  private readonly interfaces = new Map<Declared, ComInterface>();
  private readonly exposures: Exposures;

  constructor(readonly program: Program) {
    this.exposures = new Exposures(program);
  }

  build(): Surface {
    const { program } = this;
    const all = program.files.toReversed().flatMap((file) => file.outline);
    const ofKind = <Kind extends Outlined['kind']>(...kinds: Kind[]): (Outlined & { kind: Kind })[] =>
      all.filter((it): it is Outlined & { kind: Kind } => kinds.includes(it.kind as Kind));
    const interfaces = ofKind('interface', 'dispinterface');
    const block = program.statements.find((it) => it.kind === 'library');
    return {
      library: block && {
        name: block.name,
        pos: block.pos,
        guid: guidOf(block),
        version: versionOf(block),
        lcid: lcidOf(program, block),
      },
      rpcInterfaces: ofKind('interface')
        .filter(isRpc)
        .map((it) => this.rpcInterface(it)),
      interfaces: interfaces.filter((it) => it.kind === 'dispinterface' || isCom(it)).map((it) => this.interfaceOf(it)),
      coclasses: ofKind('coclass').map((it) => this.coclass(it)),
      functions: program.statements.flatMap((it) => (it.kind === 'method' ? this.exported(it) : [])),
      types: ofKind('typedef', 'struct', 'union').flatMap((it) => this.namedShape(it)),
      constants: ofKind('variable', 'enumerator')
        .filter((it) => it.kind === 'enumerator' || it.value)
        .map((it) => ({ ...constantOf(program, it), exposure: this.exposures.of(it) })),
      foldsCase: false,
      placeOf: placeFinder(program.main.path, program.sources),
    };
  }

  interfaceOf(declaration: Tree.Interface | Tree.Dispinterface | Tree.Coclass | Tree.Forward): ComInterface {
    const { diagnostics } = this.program;
    return cached(this.interfaces, declaration, () => {
      const { name, pos, home, attrs } = declaration;
      if (declaration.kind === 'forward' || declaration.kind === 'coclass')
        return opaqueInterface(name, guidOf(declaration), pos);
      const base = declaration.kind === 'interface' ? declaration.base : undefined;
      const methods = (): Method[] =>
        declaration.kind === 'interface' ? this.vtable(declaration) : this.dispatchMembers(declaration);
      const attributes = attrs.map((attr) => attr.name);
      return {
        ...this.identity(declaration),
        kind: declaration.kind,
        opaque: home.origin === 'builtin',
        attributes: attributes.includes('dual') ? [...attributes, 'oleautomation'] : attributes,
        asyncGuid: guidOf(declaration, 'async_uuid'),
        base: () => base && diagnostics.attempt(() => this.interfaceOf(resolveInterface(this.program, base))),
        methods: once(() => diagnostics.attempt(methods) ?? []),
      };
    });
  }

  private identity(declaration: Declared): Identified {
    const { name, pos } = declaration;
    return { name, pos, guid: guidOf(declaration), exposure: this.exposures.of(declaration) };
  }

  private namedShape(declaration: Tree.Typedef | Tree.StructDefinition | Tree.UnionDefinition): NamedShape[] {
    const { name, home, pos } = declaration;
    if (declaration.kind !== 'typedef' && (declaration.anonymous || declaration.typedefName)) return [];
    const type: Tree.Type =
      declaration.kind === 'typedef'
        ? declaration.type
        : { kind: 'tag', keyword: declaration.kind, name, definition: declaration, qualifiers: 0, home, pos };
    // The declarators of one typedef share its attributes, and the GUID is that of the type itself.
    const guid = type.kind === 'pointer' ? undefined : guidOf(declaration);
    return [{ ...this.identity(declaration), guid, typed: () => this.memory.typed(declaration, type, home) }];
  }

  private callable(method: Tree.Method, convention?: string): Callable {
    const { name, pos, type, home } = method;
    return {
      name,
      pos,
      accessor: accessorOf(method),
      signature: () => this.memory.signature(type, method, home, convention),
    };
  }

  private method(method: Tree.Method, slot: number, dispid: Method['dispid'], remote: Tree.Method | undefined): Method {
    return {
      ...this.callable(method),
      owner: method.home.container?.name ?? '',
      slot,
      dispid,
      restricted: hasAttr(method, 'restricted'),
      vararg: hasAttr(method, 'vararg'),
      remote: remote && once(() => this.wire.signature(remote)),
    };
  }

  private vtable(iface: Tree.Interface): Method[] {
    const twins = new Map(iface.methods.map((method) => [localOf(iface, method), method]));
    const dispids = dispidsOf(this.program, iface);
    return vtableMethods(iface).map((method, slot) => {
      const sent = twins.get(method) ?? (hasAttr(method, 'local') ? undefined : method);
      const remote = hasAttr(iface, 'local') ? undefined : sent;
      return this.method(method, slot, this.dispid(method, dispids, iface.home), remote);
    });
  }

  private dispatchMembers(iface: Tree.Dispinterface): Method[] {
    const { wraps, properties, methods, name, home } = iface;
    if (wraps) return dispatchedMethods(this.interfaceOf(resolveInterface(this.program, wraps)));
    const dispids = dispidsOf(this.program, iface);
    const accessors = properties.flatMap((property) => {
      const dispid = this.dispid(property, dispids, home);
      const common = {
        owner: name,
        slot: 0,
        dispid,
        restricted: hasAttr(property, 'restricted'),
        vararg: false,
        remote: undefined,
      };
      return accessorsOf(this.memory.typed(property, property.type, home), common, hasAttr(property, 'readonly'));
    });
    return [
      ...accessors,
      ...methods.map((method) => this.method(method, 0, this.dispid(method, dispids, home), undefined)),
    ];
  }

  private dispid(
    member: Tree.Attributed,
    known: ReadonlyMap<Tree.Attributed, number>,
    home: Tree.Home,
  ): number | string {
    return known.get(member) ?? this.argument(member, 'id', home) ?? '';
  }

  private argument(node: Tree.Attributed, name: string, home: Tree.Home): string | undefined {
    const arg = findAttr(node, name)?.args[0];
    return arg && expressionText(this.program, arg, home);
  }

  private coclass(coclass: Tree.Coclass): Coclass {
    const { types } = this.program;
    const members = (): ReturnType<Coclass['members']> => {
      const flags = impliedImplFlags(coclass.members.map(({ attrs }) => flagsOf(attrs, IMPL_FLAGS)));
      return coclass.members.map(({ type, pos }, i) => {
        const block = attempted(() => types.of(type))?.block;
        const iface = block ? this.interfaceOf(block) : opaqueInterface(type.name, undefined, pos);
        return {
          iface,
          pos,
          isSource: (flags[i] & ImplFlag.Source) !== 0,
          isDefault: (flags[i] & ImplFlag.Default) !== 0,
        };
      });
    };
    const attributes = coclass.attrs.flatMap(({ name }) => (name === 'appobject' ? [name, 'predeclid'] : name));
    return { ...this.identity(coclass), attributes, members };
  }

  private exported(method: Tree.Method): ExportedFunction[] {
    const { home, name } = method;
    const { container } = home;
    const isPlain = container?.kind === 'interface' ? !isCom(container) && hasAttr(container, 'local') : true;
    if (!isPlain) return [];
    const module = container?.kind === 'module' ? container : undefined;
    return [
      {
        ...this.callable(method, module ? 'stdcall' : 'cdecl'),
        exposure: this.exposures.of(method),
        module: module?.name ?? '',
        dll: (module && this.argument(module, 'dllname', home)?.toLowerCase()) ?? '',
        entry: this.argument(method, 'entry', home) ?? JSON.stringify(name),
      },
    ];
  }

  private rpcInterface(iface: Tree.Interface): RpcInterface {
    const { program, wire } = this;
    const remote = iface.methods.filter((method) => !hasAttr(method, 'local'));
    return {
      ...this.identity(iface),
      version: versionOf(iface),
      endpoints: () => findAttr(iface, 'endpoint')?.args.map((arg) => expressionText(program, arg, iface.home)) ?? [],
      procedures: once(() =>
        remote.map((method) => ({
          ...this.callable(method),
          signature: () => wire.signature(method),
          isCallback: hasAttr(method, 'callback'),
        })),
      ),
      serialized: once(() => serializedTypes(program, iface).map(({ typedef }) => wire.serialized(typedef))),
    };
  }
}
