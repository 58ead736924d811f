/** What is particular to each kind of declaration. */
import { attempted } from '../../diagnostics/diagnostic';
import { asyncInterface } from '../../model/async';
import { guidOf, hasAttr, versionOf } from '../../model/attributes';
import { dispidsOf } from '../../model/dispids';
import { baseChain, cName, isObject, localOf, methodNumbers, resolveInterface } from '../../model/interfaces';
import type { Program } from '../../model/program';
import { bindingOf, boundParams } from '../../ndr/binding';
import type * as Tree from '../../syntax/tree';
import { lcidOf } from '../../typelib/assemble/library';
import { flagsOf, IMPL_FLAGS } from '../../typelib/flags';
import { impliedImplFlags } from '../../typelib/implied';
import { IID_IDISPATCH, ImplFlag } from '../../typelib/library';
import type { Document, Json, TypeWriter, Variables } from './types';

export type Declared =
  Tree.TypeDeclaration | Tree.TagDefinition | Tree.Variable | Tree.Method | Tree.Module | Tree.Library;

export class DeclarationWriter {
  constructor(
    private readonly program: Program,
    private readonly document: Document,
    private readonly types: TypeWriter,
  ) {}

  body(declaration: Declared): Json {
    const { types } = this;
    const { home } = declaration;
    switch (declaration.kind) {
      case 'typedef':
        return { type: types.type(declaration.type, home) };
      case 'variable':
        return {
          type: types.type(declaration.type, home),
          value: this.valueOf(declaration),
          storage: declaration.storage,
        };
      case 'enum':
        return {
          ...tagHead(declaration),
          size: 4,
          align: 4,
          members: declaration.members.map((it) => this.enumerator(it)),
        };
      case 'struct':
      case 'union':
        return this.record(declaration);
      case 'method':
        return types.signature(declaration.type, home);
      case 'interface':
        return isObject(declaration) || home.library ? this.comInterface(declaration) : this.rpcInterface(declaration);
      case 'dispinterface':
        return this.dispinterface(declaration);
      case 'coclass':
        return this.coclass(declaration);
      case 'module':
        return { methods: declaration.methods.map((method) => this.method(method, {})) };
      case 'library':
        return this.library(declaration);
      case 'forward':
        return { keyword: declaration.keyword };
    }
  }

  private library(block: Tree.Library): Json {
    const members = block.body.flatMap((it) => {
      const isBlock =
        it.kind === 'interface' || it.kind === 'dispinterface' || it.kind === 'coclass' || it.kind === 'module';
      const found = it.kind === 'forward' ? this.program.scope.lookup(it.name, it.home) : isBlock ? it : undefined;
      return found && found.kind !== 'enumerator' && found.kind !== 'variable' ? this.document.idOf(found) : [];
    });
    return {
      version: versionOf(block),
      lcid: lcidOf(this.program, block),
      importlibs: block.body.flatMap((it) => (it.kind === 'importlib' ? it.path : [])),
      members: [...new Set(members)],
    };
  }

  private valueOf(declaration: Tree.Variable): Json | undefined {
    const known = attempted(() => this.program.constants.valueOf(declaration));
    if (known) return this.types.value(known);
    return declaration.value && this.types.expression(declaration.value, declaration.home);
  }

  private enumerator(member: Tree.Enumerator): Json {
    const { name, attrs, pos, home } = member;
    return {
      name,
      value: attempted(() => Number(this.program.constants.valueOf(member).value)),
      attributes: this.types.attributes(attrs, home),
      ...this.document.origin(pos, home, ','),
    };
  }

  private field(field: Tree.Field, facts: Json, home: Tree.Home, siblings: Variables = []): Json {
    return {
      name: field.name || undefined,
      type: this.types.type(field.type, home),
      ...facts,
      attributes: this.types.attributes(field.attrs, home, siblings),
      ...this.document.origin(field.pos, home, ';'),
    };
  }

  private record(definition: Tree.StructDefinition | Tree.UnionDefinition): Json {
    const { fields, home } = definition;
    const layout = attempted(() => this.program.layout.record(definition));
    const encapsulated = definition.kind === 'union' ? definition.encapsulated : undefined;
    return {
      ...tagHead(definition),
      size: layout?.size,
      align: layout?.align,
      discriminant: encapsulated && this.field(encapsulated.discriminant, { offset: 0 }, home),
      unionName: encapsulated?.unionName,
      fields: fields.map((field, i) =>
        this.field(field, { offset: layout?.fields[i].offset, bits: layout?.fields[i].bits }, home, fields),
      ),
    };
  }

  private method(method: Tree.Method, facts: Json, params = this.program.acf.params(method)): Json {
    const { name, type, pos, home } = method;
    return {
      name,
      cName: cName(method),
      ...facts,
      ...this.types.signature(type, home, params),
      attributes: this.types.attributes(this.program.acf.attrs(method), home, params),
      ...this.document.origin(pos, home, ';'),
    };
  }

  private comInterface(iface: Tree.Interface): Json {
    const { program, document } = this;
    const chain = baseChain(program, iface);
    const base = chain.at(-2);
    const slots = methodNumbers(program, iface);
    const isDispatchable = chain.some((link) => link !== iface && guidOf(link) === IID_IDISPATCH);
    const dispids = dispidsOf(program, iface);
    const twin = asyncInterface(iface);
    return {
      object: true,
      base: base && document.idOf(base),
      slots: slots.size,
      async: twin && document.idOf(twin),
      methods: iface.methods.map((method) => {
        const dispid = isDispatchable || hasAttr(method, 'id') ? dispids.get(method) : undefined;
        const local = localOf(iface, method);
        return this.method(method, { slot: slots.get(method), remotes: local && slots.get(local), dispid });
      }),
    };
  }

  private rpcInterface(iface: Tree.Interface): Json {
    const { program } = this;
    const opnums = methodNumbers(program, iface);
    const methods = iface.methods.map((method) => {
      const opnum = opnums.get(method);
      if (opnum === undefined) return this.method(method, {});
      return this.method(method, { opnum }, boundParams(program, method, bindingOf(program, iface, method)));
    });
    return { object: false, version: versionOf(iface), methods };
  }

  private dispinterface(iface: Tree.Dispinterface): Json {
    const { wraps, properties, methods, home } = iface;
    const dispids = dispidsOf(this.program, iface);
    return {
      wraps: wraps && this.document.idOf(resolveInterface(this.program, wraps)),
      properties: properties.map((property) => this.field(property, { dispid: dispids.get(property) }, home)),
      methods: methods.map((method) => this.method(method, { dispid: dispids.get(method) })),
    };
  }

  private coclass({ members, home }: Tree.Coclass): Json {
    const flags = impliedImplFlags(members.map(({ attrs }) => flagsOf(attrs, IMPL_FLAGS)));
    const interfaces = members.map(({ type, attrs, pos }, i) => ({
      type: this.types.type(type, home),
      default: (flags[i] & ImplFlag.Default) !== 0,
      source: (flags[i] & ImplFlag.Source) !== 0,
      attributes: this.types.attributes(attrs, home),
      ...this.document.origin(pos, home, ';'),
    }));
    return { interfaces };
  }
}

function tagHead({ anonymous, name, typedefName }: Tree.TagDefinition): Json {
  return { tag: anonymous ? undefined : name, typedefName };
}
