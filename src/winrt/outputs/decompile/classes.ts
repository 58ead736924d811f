/** A class in MIDL 3, with the members of its own interfaces inside it wherever compiling that gives them back. */
import { defaultClassAttributes } from '../../model/classes';
import { findSystem, Target } from '../../model/system-attributes';
import {
  type ClassDefinition,
  type Definition,
  type Factory,
  hasMethods,
  type Implementation,
  type InterfaceDefinition,
  type Method,
  namespaceOf,
  sameVersion,
  shortName,
  type Version,
} from '../../model/types';
import { bracketed, quoted } from './attributes';
import type { MemberPrinter } from './members';

/** What the compiler's own attributes may stand on, of those that a class may have. */
const FOR_INTERFACES = /^(?:deprecated|experimental|internal|feature|from_contract)\b/;

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && `    ${line}`);
}

export function attributeLines(attributes: readonly string[]): string[] {
  return attributes.map((it) => `[${it}]`);
}

export class ClassPrinter {
  /** The interfaces that `lines` has taken in. */
  readonly folded = new Set<string>();
  private readonly blocks: string[] = [];

  constructor(
    private readonly definition: ClassDefinition,
    private readonly printer: MemberPrinter,
    private readonly own: (name: string) => Definition | undefined,
    private readonly find: (name: string) => Definition | undefined,
  ) {}

  lines(): string[] {
    const { definition, printer } = this;
    const { name, base, interfaces, factories, isSealed, versions } = definition;
    const defaults = defaultClassAttributes(definition);
    const usual = printer.attributes.attributes(defaults);
    const stated = printer.attributes.all(definition);
    // MIDL 3 cannot leave out those attributes, nor a default interface.
    const hasDefaults = defaults.every((it) => definition.attributes.some((own) => own.type.name === it.type.name));
    const isModern =
      hasDefaults &&
      versions.length === 1 &&
      (interfaces.some((it) => it.isDefault) || (isSealed && interfaces.length === 0));
    if (!isModern) {
      const body = interfaces.map((it) => `${this.marks(it)}interface ${printer.type(it)};`);
      const head = `${isSealed || factories.some((it) => it.kind === 'composable') ? '' : 'unsealed '}runtimeclass ${shortName(name)}${base ? ` : ${printer.type({ type: base })}` : ''}`;
      return [
        ...attributeLines([...stated, ...factories.map((it) => this.factoryAttribute(it))]),
        head,
        '{',
        ...indented(body),
        '}',
      ];
    }
    const apart = factories.filter((it) => it.kind !== 'static' && !this.foldFactory(it));
    // A class's own interfaces come first, so only those before the first other can be folded.
    const firstListed = interfaces.findIndex((it) => !this.foldImplementation(it));
    const listed = firstListed < 0 ? [] : interfaces.slice(firstListed);
    apart.push(...factories.filter((it) => it.kind === 'static' && !this.foldFactory(it)));
    const bases = [
      ...(base ? [printer.type({ type: base })] : []),
      ...listed.map((it) => this.marks(it) + printer.type(it)),
    ];
    const isStatic =
      interfaces.length === 0 &&
      !base &&
      isSealed &&
      factories.length > 0 &&
      factories.every((it) => it.kind === 'static');
    const isClassic = apart.length > 0 && this.blocks.length === 0;
    const attributes = [
      ...stated.filter((it) => isClassic || !usual.includes(it)),
      ...apart.map((it) => this.factoryAttribute(it)),
    ];
    const head = `${isStatic ? 'static ' : isSealed ? '' : 'unsealed '}runtimeclass ${shortName(name)}${bases.length > 0 ? ` : ${bases.join(', ')}` : ''}`;
    return [...attributeLines(attributes), head, '{', ...indented(this.blocks), '}'];
  }

  private marks(it: Implementation): string {
    const marks = Object.entries({ default: it.isDefault, protected: it.isProtected, overridable: it.isOverridable });
    return bracketed([...marks.flatMap(([text, isSet]) => (isSet ? text : [])), ...this.printer.attributes.all(it)]);
  }

  private factoryAttribute({ kind, type, isProtected, version }: Factory): string {
    const access = kind === 'composable' ? [isProtected ? 'protected' : 'public'] : [];
    return `${kind}(${[...(type ? [this.printer.type({ type })] : []), ...access, this.printer.attributes.version(version)].join(', ')})`;
  }

  /** The interface, if it is the class's alone and has what a synthesized one of that version would have. */
  private foldable(name: string | undefined, version: Version): InterfaceDefinition | undefined {
    const { definition, printer } = this;
    const found = name === undefined ? undefined : this.own(name);
    if (
      !hasMethods(found) ||
      found.kind !== 'interface' ||
      found.exclusiveTo !== definition.name ||
      this.folded.has(found.name)
    )
      return undefined;
    if (found.requires.length > 0 || found.versions.length !== 1 || !sameVersion(found.versions[0], version))
      return undefined;
    const inherited = definition.attributes.filter((it) => {
      const usage = findSystem(this.find(it.type.name)?.attributes ?? [], 'AttributeUsage')?.args[0]?.value;
      return (
        FOR_INTERFACES.test(printer.attributes.attributes([it])[0]) || Number(usage ?? Target.None) & Target.Interface
      );
    });
    const hasSame =
      String(printer.attributes.attributes(found.attributes)) === String(printer.attributes.attributes(inherited));
    const hasPlainMembers = found.methods.every(
      (it) =>
        it.versions.length === 0 && !findSystem(it.attributes, 'Feature') && !findSystem(it.attributes, 'Experimental'),
    );
    return hasSame && hasPlainMembers ? found : undefined;
  }

  private addBlock(
    naming: string,
    found: InterfaceDefinition,
    lines: readonly string[],
    marks = this.laterVersion(found.versions[0]),
  ): true {
    const name = namespaceOf(found.name) === namespaceOf(this.definition.name) ? shortName(found.name) : found.name;
    const attributes = [...marks, `${naming}(${quoted(name)}, ${found.guid})`];
    this.add([...attributeLines(attributes), '{', ...indented(lines), '}']);
    this.folded.add(found.name);
    return true;
  }

  private add(lines: readonly string[]): void {
    this.blocks.push(...(this.blocks.length > 0 ? [''] : []), ...lines);
  }

  private laterVersion(version: Version): string[] {
    return sameVersion(version, this.definition.versions[0]) ? [] : this.printer.attributes.versions([version]);
  }

  private foldImplementation(it: Implementation): boolean {
    const [first] = this.definition.versions;
    const found = this.foldable(it.type.name, it.versions[0] ?? first);
    const isPlain = it.attributes.length === 0 && it.versions.length < 2;
    if (!found || !isPlain || Number(it.isDefault) + Number(it.isProtected) + Number(it.isOverridable) > 1)
      return false;
    const part = it.isProtected ? 'protected' : it.isOverridable ? 'overridable' : undefined;
    const marks = [
      ...this.printer.attributes.versions(it.versions),
      ...(it.isDefault && (it !== this.definition.interfaces[0] || it.versions.length > 0) ? ['default'] : []),
    ];
    return this.addBlock(
      `${part ?? 'interface'}_name`,
      found,
      this.printer.members(found, part ? `${part} ` : ''),
      marks,
    );
  }

  private foldFactory({ kind, type, isProtected, version }: Factory): boolean {
    const { name, isSealed } = this.definition;
    if (kind !== 'static' && isSealed !== (kind === 'activatable')) return false;
    if (!type) {
      this.add([`${bracketed(this.laterVersion(version))}${shortName(name)}();`]);
      return true;
    }
    const found = this.foldable(type.name, version);
    if (!found) return false;
    if (kind === 'static') return this.addBlock('static_name', found, this.printer.members(found, 'static '));
    const constructors = found.methods.map((it) => this.constructorOf(it, found, kind === 'composable', isProtected));
    const isFoldable = constructors.every((it) => it !== undefined) && (constructors.length > 0 || !isProtected);
    return isFoldable && this.addBlock('constructor_name', found, constructors);
  }

  private constructorOf(
    method: Method,
    owner: InterfaceDefinition,
    isComposable: boolean,
    isProtected: boolean,
  ): string | undefined {
    const { printer, definition } = this;
    const params = isComposable ? method.params.slice(0, -2) : method.params;
    const composition = printer.parameters(method.params.slice(params.length));
    const isUsual = isComposable
      ? composition === 'Object baseInterface, out Object innerInterface'
      : params.length > 0;
    if (!isUsual || method.role || method.overload !== undefined || method.result?.type.name !== definition.name)
      return undefined;
    const named =
      method.name === 'CreateInstance' && owner.methods[0] === method ? [] : [`method_name(${quoted(method.name)})`];
    const attributes = [...printer.ownAttributes(method, owner), ...named, ...printer.resultName(method, 'value')];
    return `${bracketed(attributes)}${isProtected ? 'protected ' : ''}${shortName(definition.name)}(${printer.parameters(params)});`;
  }
}
