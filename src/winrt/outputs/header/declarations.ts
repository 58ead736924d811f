/** The declarations of an ABI header: forward ones, enums, structs, vtables and the names of classes. */
import type { Program } from '../../../model/program';
import { stemOf } from '../../../source/paths';
import type { Pos } from '../../../source/positions';
import type { Interface } from '../../../syntax/tree';
import type { Model } from '../../model/model';
import {
  arityOf,
  type Definition,
  type EnumDefinition,
  type Enumerator,
  hasMethods,
  type NamedType,
  namespaceOf,
  type StructDefinition,
  typeOf,
} from '../../model/types';
import type { Placeholder } from '../../syntax/tree';
import { contractMacro, ifAvailable, inlineDeprecation } from './availability';
import { Contents, isReferenced } from './contents';
import { globalName, Spelling, safeName } from './spelling';
import { IF_CPP, inNamespaces, nameConstant, usingNamespace, VtableWriter } from './vtables';

export class AbiWriter {
  private readonly program: Program;
  private readonly spelling: Spelling;
  private readonly contents: Contents;
  private readonly vtables: VtableWriter;
  private readonly written = new Set<string>();
  private importedBack: boolean | undefined;

  constructor(
    private readonly model: Model,
    private readonly isPrefixed: boolean,
  ) {
    this.program = model.program;
    this.spelling = new Spelling(model, isPrefixed);
    this.contents = new Contents(model, this.spelling);
    this.vtables = new VtableWriter(model, this.spelling);
  }

  /** Stand-ins for the interfaces that have an IID here. */
  interfaces(): Interface[] {
    const own = this.model.definitions
      .filter(hasMethods)
      .filter((it) => it.genericParams.length === 0 && !globalName(it.name));
    const all = [...own.map((it) => ({ type: typeOf(it), pos: it.pos })), ...this.contents.instances.values()];
    return all.map(({ type, pos }) => this.asClassic(type, pos));
  }

  private asClassic(type: NamedType, pos: Pos): Interface {
    const uuid = { name: 'uuid', args: [{ kind: 'guid', text: this.model.iidOf(type, pos), pos }], pos } as const;
    const home = { file: this.program.main.path, origin: 'source', container: undefined, library: undefined } as const;
    const attrs = [{ name: 'object', args: [], pos }, uuid];
    return {
      kind: 'interface',
      name: this.spelling.cName(type),
      attrs,
      base: undefined,
      body: [],
      methods: [],
      home,
      pos,
    };
  }

  /** For declarations that follow one another. */
  text(run: readonly Placeholder[]): string {
    const { model, contents } = this;
    const parts = run[0] === model.placeholders[0] ? [this.forwardDeclarations(), this.referenced('others')] : [];
    const add = (write: () => string): unknown => parts.push(model.diagnostics.attempt(write) ?? '');
    // In C, an enum must be complete before a function takes it.
    const definitions = run.flatMap((it) => model.definitionsAt(it));
    for (const it of definitions) if (it.kind === 'enum' || it.kind === 'struct') add(() => this.valueType(it));
    if (run.at(-1) === model.placeholders.at(-1))
      for (const { type, pos } of contents.instances.values()) add(() => this.vtables.write(type, pos));
    for (const it of definitions) add(() => this.definition(it));
    return parts.join('');
  }

  private definition(definition: Definition): string {
    const { name, pos } = definition;
    if (hasMethods(definition))
      return definition.genericParams.length > 0 || globalName(name)
        ? ''
        : ifAvailable(definition, this.vtables.write(typeOf(definition), pos));
    if (definition.kind === 'class')
      return `${ifAvailable(definition, guarded(`RUNTIMECLASS_${name.replaceAll('.', '_')}_DEFINED`, nameConstant('RuntimeClass', name)))}\n`;
    if (definition.kind !== 'contract') return '';
    const macro = contractMacro(name);
    return `#ifndef ${macro}\n#define ${macro} 0x${(definition.versions[0]?.number ?? 0).toString(16)}\n#endif\n\n`;
  }

  private forwardDeclarations(): string {
    const { spelling, contents } = this;
    const types = [...contents.types.values()]
      .filter(({ type }) => !globalName(type.name))
      .map(({ type }) => this.forward(type));
    const instances = [...contents.instances.values()].map(({ type }) => {
      const name = spelling.cName(type);
      const namespaces = spelling.namespaces(type.name);
      const typedef = inNamespaces(
        namespaces,
        `    typedef ${spelling.ownName(type.name)}${spelling.typeArguments(type)} ${name}_t;`,
      );
      const cpp = `${typedef}#ifndef ${name}\n#define ${name} ${['', ...namespaces].join('::')}::${name}_t\n#endif\n`;
      return guarded(`__${name}_FWD_DEFINED__`, either(cpp, `typedef interface ${name} ${name};\n`));
    });
    // An instance may name an enum, and a struct may hold an instance.
    return `${types.join('')}${this.referenced('enums')}${instances.join('')}\n`;
  }

  private forward(type: NamedType): string {
    const { spelling, model } = this;
    const [name, own, namespaces] = [spelling.cName(type), spelling.ownName(type.name), spelling.namespaces(type.name)];
    const cpp = (text: string): string => inNamespaces(namespaces, `    ${text}`);
    const guard = `__${name}_FWD_DEFINED__`;
    const arity = arityOf(type.name);
    if (arity > 0)
      return `${IF_CPP}\n${cpp(`template <${Array(arity).fill('class').join(', ')}> struct ${own};`)}#endif\n`;
    const definition = model.find(type.name);
    if (definition?.kind === 'class') return `${IF_CPP}\n${cpp(`class ${own};`)}#endif\n`;
    if (!type.isValueType)
      return guarded(
        guard,
        either(
          `${cpp(`interface ${own};`)}#define ${name} ${spelling.cppName(type)}\n`,
          `typedef interface ${name} ${name};\n`,
        ),
      );
    if (definition?.kind !== 'enum')
      return guarded(guard, either(cpp(`struct ${own};`), `typedef struct ${name} ${name};\n`));
    // Another tool's header may define the enum without a fixed type, which such a declaration would contradict.
    const isEarly = !isReferenced(model, type.name) && (type.assembly === undefined || this.isImportedBack());
    const head = this.enumHead(definition, inlineDeprecation(definition));
    return isEarly ? guarded(guard, either(cpp(`${head};`), `typedef enum ${name} ${name};\n`)) : '';
  }

  /** Then this header may be read in the middle of one that it includes. */
  private isImportedBack(): boolean {
    const { files, stem } = this.program;
    this.importedBack ??= files.some((file) =>
      file.outline.some((it) => it.kind === 'import' && stemOf(it.path).toLowerCase() === stem.toLowerCase()),
    );
    return this.importedBack;
  }

  /** The header of a type's namespace defines it, as for midl.exe. Where there is none, this one does. */
  private referenced(which: 'enums' | 'others'): string {
    const { model, contents } = this;
    const definitions = [...contents.types.values()].filter(
      ({ type }) =>
        type.isValueType &&
        isReferenced(model, type.name) &&
        (model.find(type.name)?.kind === 'enum') === (which === 'enums'),
    );
    return definitions
      .map(({ type, pos }) => model.diagnostics.attempt(() => this.valueType(model.definitionOf(type, pos))) ?? '')
      .join('');
  }

  /** With those that it holds before it. */
  private valueType(definition: Definition): string {
    const { name, kind } = definition;
    const isReferencedType = isReferenced(this.model, name);
    const isElsewhere = globalName(name) || (!isReferencedType && definition.assembly !== undefined);
    if ((kind !== 'enum' && kind !== 'struct') || isElsewhere || this.written.has(name)) return '';
    this.written.add(name);
    const fields = kind === 'struct' ? definition.fields : [];
    const held = fields.map(({ type, pos }) =>
      type.kind === 'named' && type.isValueType && !globalName(type.name)
        ? this.valueType(this.model.definitionOf(type, pos))
        : '',
    );
    const cName = this.spelling.cName(typeOf(definition));
    const short =
      this.program.options.dialect === 'widl'
        ? usingNamespace(name, `#define ${this.spelling.ownName(name)} ${cName}\n`)
        : '';
    const [cpp, c] = kind === 'enum' ? this.enumeration(definition, cName) : this.struct(definition, cName);
    const text = guarded(`__${cName}_DEFINED__`, either(cpp, c + short));
    return `${held.join('')}${isReferencedType ? this.includedOr(text, namespaceOf(name)) : ifAvailable(definition, text)}\n`;
  }

  /** The header of the namespace, if the C compiler finds one that serves; else our own definition. */
  private includedOr(definition: string, namespace: string): string {
    const lower = namespace.toLowerCase();
    if (lower === this.program.stem.toLowerCase()) return definition;
    if (!namespace.startsWith('Windows.'))
      return `#if __has_include("${namespace}.h")\n#include "${namespace}.h"\n#else\n${definition}#endif\n`;
    // The system's headers have the prefix, so without it they declare other names.
    if (!this.isPrefixed) return definition;
    // MinGW's hold only some types of their namespace, so they count only if they were included before.
    const include = `#if __has_include("${lower}.h") && !defined(__MINGW32__)\n#include "${lower}.h"\n`;
    return `${include}#elif !defined(__${lower.replaceAll('.', '_')}_h__)\n${definition}#endif\n`;
  }

  private enumHead({ name, isFlags }: EnumDefinition, attribute: string): string {
    return `enum ${this.program.options.enumClass ? 'class ' : ''}${attribute}${this.spelling.ownName(name)} : ${isFlags ? 'unsigned int' : 'int'}`;
  }

  private enumeration(definition: EnumDefinition, cName: string): [cpp: string, c: string] {
    const { name, members, isFlags } = definition;
    const own = this.spelling.ownName(name);
    const enumerator = (it: Enumerator, text: string): string =>
      ifAvailable(it, `    ${text} = ${isFlags ? `0x${it.value.toString(16)}` : it.value},\n`);
    const cppBody = members.map((it) =>
      enumerator(
        it,
        `    ${this.program.options.enumClass ? safeName(it.name) : `${own}_${it.name}`}${inlineDeprecation(it)}`,
      ),
    );
    const cBody = members.map((it) => enumerator(it, `${own}_${it.name}`));
    const operators = isFlags ? `\n    DEFINE_ENUM_FLAG_OPERATORS(${own})` : '';
    // g++ takes an enum's attributes only from its first declaration, and the input's own are declared ahead.
    const head = this.enumHead(definition, isReferenced(this.model, name) ? inlineDeprecation(definition) : '');
    const cpp = `    ${head}\n    {\n${cppBody.join('')}    };${operators}`;
    // C has no empty enum.
    const c = `enum ${cName}\n{\n${cBody.join('') || `    ${cName}_unused\n`}};\n`;
    const typedef = guarded(`__${cName}_FWD_DEFINED__`, `typedef enum ${cName} ${cName};\n`);
    return [inNamespaces(this.spelling.namespaces(name), cpp), c + typedef];
  }

  private struct(definition: StructDefinition, cName: string): [cpp: string, c: string] {
    const { name, fields, pos } = definition;
    const { spelling } = this;
    const body = (language: 'c' | 'c++', indent: string): string =>
      fields
        .map((it) => `${indent}${spelling.type(it.type, language, it.pos || pos)} ${safeName(it.name)};\n`)
        .join('');
    const cpp = `    struct ${inlineDeprecation(definition)}${spelling.ownName(name)}\n    {\n${body('c++', '        ')}    };`;
    return [inNamespaces(spelling.namespaces(name), cpp), `struct ${cName}\n{\n${body('c', '    ')}};\n`];
  }
}

function guarded(macro: string, text: string): string {
  return `#ifndef ${macro}\n#define ${macro}\n${text}#endif\n`;
}

function either(cpp: string, c: string): string {
  return `${IF_CPP}\n${cpp}#else\n${c}#endif\n`;
}
