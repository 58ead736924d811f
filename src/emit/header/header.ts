/** The C and C++ header: the file's frame, and its statements in source order. */
import { asyncInterface } from '../../model/async';
import { guidOf } from '../../model/attributes';
import { earlyUses } from '../../model/early-uses';
import { baseChain, cName, isObject, resolveInterface } from '../../model/interfaces';
import { headerOrder } from '../../model/library-order';
import type { Program } from '../../model/program';
import { headerName } from '../../outputs';
import { normalize, withoutExtension } from '../../source/paths';
import { identifierOf } from '../../syntax/invented-names';
import type {
  Attributed,
  Coclass,
  Dispinterface,
  Interface,
  Method,
  Statement,
  TagStatement,
  Type,
  TypedefStatement,
  Variable,
} from '../../syntax/tree';
import { namedType } from '../../syntax/tree';
import { attributeComment, CPrinter, cKeyword, conventionOf, parameterList } from '../c-types';
import { guidConstant } from '../guids';
import { banner, guidList, TextBuilder, uuidofDeclaration } from '../text';
import { annotationFallbacks } from './annotations';
import { ComClassWriter } from './com-class';
import { RemotingWriter } from './remoting';

const VERSION_STAMP = `
#ifndef __REQUIRED_RPCNDR_H_VERSION__
#define __REQUIRED_RPCNDR_H_VERSION__ 475
#endif
`;

const RPC_INCLUDES = `
#include "rpc.h"
#include "rpcndr.h"

#ifndef __RPCNDR_H_VERSION__
#error this stub requires an updated version of <rpcndr.h>
#endif /* __RPCNDR_H_VERSION__ */

`;

const COM_INCLUDES = `#ifndef COM_NO_WINDOWS_H
#include "windows.h"
#include "ole2.h"
#endif /*COM_NO_WINDOWS_H*/

`;

/** As widl's, so that a header serves where there is no Windows: there the includer defines the few types that it needs. */
const PORTABLE_INCLUDES = `
#ifdef _WIN32${VERSION_STAMP}#include <rpc.h>
#include <rpcndr.h>
#endif

#ifndef COM_NO_WINDOWS_H
#include <windows.h>
#include <ole2.h>
#endif

`;

/** A guess that is mostly too high. */
const BYTES_PER_STATEMENT = 1024;

export function emitHeader(program: Program): Uint8Array {
  return new HeaderWriter(program).write();
}

class HeaderWriter {
  private readonly out: TextBuilder;
  private readonly c: CPrinter;
  private readonly classes: ComClassWriter;
  private readonly remoting: RemotingWriter;
  /** The file's interfaces, with their asynchronous twins. */
  private readonly interfaces: Interface[] = [];
  /** The classes still to be written, each with those that derive from it and stood before it. */
  private readonly unwritten = new Map<Interface, Interface[]>();

  constructor(private readonly program: Program) {
    this.out = new TextBuilder(program.sources, BYTES_PER_STATEMENT * program.statements.length);
    this.c = new CPrinter(program);
    this.remoting = new RemotingWriter(program, this.c);
    for (const statement of program.statements) {
      if (statement.kind !== 'interface') continue;
      const twin = asyncInterface(statement);
      this.interfaces.push(...(twin ? [statement, twin] : [statement]));
    }
    for (const iface of this.interfaces) if (isObject(iface)) this.unwritten.set(iface, []);
    this.classes = new ComClassWriter(program, this.c, this.out, this.interfaces);
  }

  write(): Uint8Array {
    const { out, program, c } = this;
    const guard = `__${identifierOf(withoutExtension(headerName(program.options, program.stem)))}_h__`;
    const forwards = this.forwardDeclarations();
    const usesCom = forwards !== '' || program.statements.some((statement) => statement.kind === 'library');
    const stamp = program.options.versionStamp ? VERSION_STAMP : '';
    const includes = c.isWidl ? PORTABLE_INCLUDES : stamp + RPC_INCLUDES + (usesCom ? COM_INCLUDES : '');
    out.add(banner(program, 'The interfaces and types') + includes + this.remoting.includes(this.interfaces));
    out.add(
      `#ifndef ${guard}\n#define ${guard}\n\n#if defined(_MSC_VER) && (_MSC_VER >= 1020)\n#pragma once\n#endif\n\n`,
    );
    out.add(`/* Forward Declarations */\n\n${forwards}`);
    if (program.importedHeaders.length > 0) out.add('/* header files for imported files */\n');
    for (const header of program.importedHeaders) out.add(`#include "${header}"\n`);
    for (const item of program.acf.prologue)
      out.add(item.kind === 'quote' ? `${item.text}\n` : `#include "${normalize(item.path)}"\n`);
    out.add('\n#ifdef __cplusplus\nextern "C"{\n#endif\n\n');
    const fallbacks = out.reserve();
    this.topLevel();
    out.add(
      `\n/* Additional Prototypes for ALL interfaces */\n\n${this.remoting.additionalPrototypes(this.interfaces)}`,
    );
    const [define, restore] = annotationFallbacks(this.c.annotations);
    fallbacks(define);
    out.add(`/* end of Additional Prototypes */\n\n${restore}#ifdef __cplusplus\n}\n#endif\n\n#endif\n`);
    return out.toBytes();
  }

  private forwardDeclarations(): string {
    const { scope, main } = this.program;
    const texts = new Map<string, string>();
    const add = (name: string, isClass: boolean): void => {
      const typedef = isClass
        ? `\n#ifdef __cplusplus\ntypedef class ${name} ${name};\n#else\ntypedef struct ${name} ${name};\n#endif /* __cplusplus */\n`
        : `typedef interface ${name} ${name};\n`;
      texts.set(
        name,
        `#ifndef __${name}_FWD_DEFINED__\n#define __${name}_FWD_DEFINED__\n${typedef}\n#endif \t/* __${name}_FWD_DEFINED__ */\n\n`,
      );
    };
    for (const item of main.outline) {
      const found = item.kind === 'forward' ? (scope.lookup(item.name) ?? item) : item;
      if (found.kind === 'forward') add(found.name, found.keyword === 'coclass');
      else if (found.kind === 'coclass' || found.kind === 'dispinterface') add(found.name, found.kind === 'coclass');
      else if (found.kind === 'interface' && isObject(found)) {
        add(found.name, false);
        const twin = found === item ? asyncInterface(found) : undefined;
        if (twin) add(twin.name, false);
      }
    }
    return [...texts.values()].join('');
  }

  /** A typedef that is used early is declared once more, before the statement that uses it. */
  private topLevel(): void {
    const { main, sources } = this.program;
    const early = earlyUses(this.program);
    let next = 0;
    for (let i = 0; i < main.statements.length; i++) {
      const following = main.statements.at(i + 1);
      for (; next < early.length && (!following || sources.compare(early[next].use.pos, following.pos) < 0); next++) {
        const { typedef, ahead } = early[next];
        if (ahead) this.out.add(`typedef ${this.c.declare(ahead, typedef.name)};\n\n`);
      }
      this.statement(main.statements[i]);
    }
  }

  private statements(statements: readonly Statement[]): void {
    for (let i = 0; i < statements.length; i++) this.statement(statements[i]);
  }

  private statement(statement: Statement): void {
    const { out, c } = this;
    switch (statement.kind) {
      case 'quote':
        out.add(`${statement.text}\n`);
        break;
      case 'typedefs':
        out.add(this.typedefs(statement) + this.uuidofTag(statement.specifier));
        break;
      case 'tagStatement':
        out.add(this.tagStatement(statement));
        break;
      case 'variable':
        out.add(this.variable(statement));
        break;
      case 'method':
        out.add(this.prototype(statement));
        break;
      case 'declareGuid':
        out.add(`EXTERN_GUID(${statement.name}, ${guidList(statement.guid, ', ')});\n`);
        break;
      case 'interface':
        if (isObject(statement)) this.objectInterface(statement);
        else {
          this.guarded(statement, () => {
            this.statements(statement.body);
            out.add(`\n${this.remoting.interfaceHandles(statement)}`);
          });
        }
        break;
      case 'dispinterface':
        this.dispinterface(statement);
        break;
      case 'coclass':
        this.coclass(statement);
        break;
      case 'library':
        this.guarded(statement, () => {
          const { ahead, rest } = headerOrder(this.program, statement);
          this.statements(ahead);
          out.add(this.guidDeclaration(statement));
          this.statements(rest);
        });
        break;
      case 'module':
        // widl leaves a module out, and projects declare its functions by other means.
        if (c.isWidl) break;
        this.guarded(statement, () => {
          out.add(this.guidDeclaration(statement));
          this.statements(statement.body);
        });
        break;
      default:
        break;
    }
  }

  private guarded(block: Attributed & { readonly kind: string; readonly name: string }, writeBody: () => void): void {
    const { kind, name } = block;
    const guard = `__${name}_${kind.toUpperCase()}_DEFINED__`;
    this.out.add(
      `\n#ifndef ${guard}\n#define ${guard}\n\n/* ${kind} ${name} */\n${attributeComment(block).trimEnd()}\n\n`,
    );
    writeBody();
    this.out.add(`#endif \t/* ${guard} */\n\n`);
  }

  private guidDeclaration(statement: Statement): string {
    const constant = guidConstant(statement);
    if (!constant) return '';
    const { guidsInHeader, mktyplib203 } = this.program.options;
    if (!guidsInHeader && !mktyplib203) return `\nEXTERN_C const ${constant.type} ${constant.name};\n\n`;
    return `\nDEFINE_GUID(${constant.name},${guidList(constant.guid, ',')});\n\n`;
  }

  /** `enum E;` only brings the type into a library, and C++ refuses it. Nor has a body without a tag such a name. */
  private tagStatement(statement: TagStatement): string {
    const { type } = statement;
    const named = type.definition ? undefined : this.program.scope.findDefinition(type);
    if (named && (named.kind === 'enum' || named.anonymous)) return '';
    return `${attributeComment(statement)}${this.c.declare(type, '')};\n\n${this.uuidofTag(type)}`;
  }

  private uuidofTag(type: Type): string {
    const definition = type.kind === 'tag' && !this.c.isWidl ? type.definition : undefined;
    const guid = definition && guidOf(definition);
    return guid ? uuidofDeclaration(`${cKeyword(definition)} ${definition.name}`, guid) : '';
  }

  private typedefs(statement: TypedefStatement): string {
    const { specifier, declarators } = statement;
    if (specifier.kind === 'pipe') return this.remoting.pipe(declarators, specifier);
    let text = this.c.declareAll(declarators);
    // `LONG` stands for `long` everywhere but in its own definition.
    if (specifier.kind === 'base')
      text = text.replace(/^(U?)LONG(?= .*\b\1LONG\b)/, (_, u) => (u ? 'unsigned long' : 'long'));
    return `typedef ${this.c.prefix(statement)}${text};\n\n`;
  }

  private variable(variable: Variable): string {
    const { type, value, storage, home } = variable;
    const { c } = this;
    const name = c.constantName(variable);
    if (!value) return `${storage ?? 'extern'} ${c.declare(type, name)};\n\n`;
    // midl.exe makes variables of a module's constants. `static` lets several C files include them.
    if (home.container?.kind === 'module' || value.kind === 'list') {
      const widened = value.kind === 'string' && this.pointsToWide(variable) ? { ...value, wide: true } : value;
      const cast =
        value.kind === 'string' && this.program.types.of(type).type.kind === 'pointer'
          ? `( ${c.declare(type, '')} )`
          : '';
      return `${attributeComment(variable)}static ${c.declare(type, name)}\t=\t${cast}${c.initializer(variable, widened)};\n\n`;
    }
    return `#define\t${name}\t( ${c.initializer(variable, value)} )\n\n`;
  }

  private pointsToWide({ type }: Variable): boolean {
    const { types, layout } = this.program;
    const pointer = types.of(type).type;
    return pointer.kind === 'pointer' && layout.of(pointer.target).size === 2;
  }

  private prototype(method: Method): string {
    const { container } = method.home;
    if (container?.kind === 'interface') return this.remoting.procedure(container, method);
    const convention = conventionOf(method.type) ?? (container && !method.type.variadic ? '__stdcall' : undefined);
    const call = `${convention ? `${convention} ` : ''}${cName(method)}${parameterList(this.c.params(method), '    ')}`;
    return `${this.c.prefix(method)}${container ? 'extern ' : ''}${method.declspec ?? ''}${this.c.declare(method.type.returns, call)};\n\n`;
  }

  /** C++ needs a base before the classes that derive from it. Those wait, but their types keep their place. */
  private objectInterface(iface: Interface): void {
    const base = baseChain(this.program, iface).at(-2);
    const waiting = base && this.unwritten.get(base);
    if (waiting) {
      this.declarations(iface.body);
      waiting.push(iface);
    } else this.comClass(iface, iface.body);
    const twin = asyncInterface(iface);
    if (twin) this.objectInterface(twin);
  }

  /** The body of a class, without its methods. */
  private declarations(body: readonly Statement[]): void {
    for (let i = 0; i < body.length; i++) if (body[i].kind !== 'method') this.statement(body[i]);
  }

  private comClass(iface: Interface, body: readonly Statement[]): void {
    this.guarded(iface, () => {
      this.declarations(body);
      this.out.add(this.guidDeclaration(iface));
      this.classes.write(iface, iface);
      this.out.add(this.remoting.callAsStubs(iface));
    });
    const waiting = this.unwritten.get(iface) ?? [];
    this.unwritten.delete(iface);
    for (const derived of waiting) this.comClass(derived, []);
  }

  private dispinterface(node: Dispinterface): void {
    const { home, pos } = node;
    const name = namedType({ name: 'IDispatch', home, pos });
    this.guarded(node, () => {
      this.out.add(this.guidDeclaration(node));
      this.classes.write(node, resolveInterface(this.program, name));
    });
  }

  private coclass(node: Coclass): void {
    const guid = guidOf(node);
    const declaration = `class ${guid ? `DECLSPEC_UUID("${guid}")\n` : ''}${node.name};\n`;
    this.out.add(
      `${this.guidDeclaration(node)}#ifdef __cplusplus\n\n${declaration}${uuidofDeclaration(node.name, guid)}#endif\n`,
    );
  }
}
