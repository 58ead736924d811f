/** Versions and attributes as MIDL 3 writes them. */
import type { Argument, CustomAttribute } from '../../../winmd/metadata';
import { MARKERS } from '../../model/annotations';
import {
  ENUM_WORDS,
  findSystem,
  type SystemEnum,
  systemName,
  TARGET_WORDS,
  Target,
  versionOfArguments,
} from '../../model/system-attributes';
import {
  type Annotated,
  type Definition,
  isIdentifier,
  type Version,
  versionText,
  withoutArity,
} from '../../model/types';

/** Leaves out the type that is being printed. */
export class Unprintable extends Error {}

/** Above this, a version is one of Windows, which reads better in hexadecimal. */
const MOST_PLAIN_VERSION = 0xffffff;

/** Metadata from midl.exe has its escapes still. Only what would end the literal gets one here. */
export function quoted(text: string): string {
  const escaped = (it: string): string =>
    /\p{Cc}/u.test(it) ? `\\${it.charCodeAt(0).toString(8).padStart(3, '0')}` : `\\${it}`;
  return `"${text.replace(/\\\P{Cc}|["\\\p{Cc}]/gu, (it) => (it.length > 1 ? it : escaped(it)))}"`;
}

export function bracketed(attributes: readonly string[]): string {
  return attributes.length === 0 ? '' : `[${attributes.join(', ')}] `;
}

function word(type: SystemEnum, arg: Argument | undefined): string {
  const found = ENUM_WORDS[type][Number(arg?.value)];
  if (!found) throw new Unprintable(`${arg?.value} is no value of ${type}`);
  return found;
}

function dotted(value: unknown): string {
  const name = withoutArity(String(value).split(',')[0]);
  if (!name.split('.').every(isIdentifier)) throw new Unprintable(`${JSON.stringify(name)} is not a name`);
  return name;
}

export class AttributePrinter {
  /** The `feature_name` declarations that what has been printed needs. */
  readonly features = new Set<string>();

  constructor(private readonly find: (name: string) => Definition | undefined) {}

  /** With `isMajor`, a plain integer would be read as a major version. */
  version({ contract, number, platform }: Version, isMajor = false): string {
    const isDotted = contract !== undefined || isMajor || (number > 0xffff && number <= MOST_PLAIN_VERSION);
    const text = isDotted
      ? versionText(number)
      : number > MOST_PLAIN_VERSION
        ? `0x${number.toString(16).padStart(8, '0')}`
        : `${number}`;
    if (contract !== undefined) return `${dotted(contract)}, ${text}`;
    return platform === undefined
      ? text
      : `${text}, ${word('Platform', { type: { kind: 'primitive', name: 'Int32' }, value: platform })}`;
  }

  versions(versions: readonly Version[]): string[] {
    return versions.map((it) => `${it.contract === undefined ? 'version' : 'contract'}(${this.version(it)})`);
  }

  all({ versions, attributes }: Pick<Annotated, 'versions' | 'attributes'>): string[] {
    return [...this.versions(versions), ...this.attributes(attributes)];
  }

  /** In an order of their own, since that of a file is arbitrary. */
  attributes(attributes: readonly CustomAttribute[]): string[] {
    return attributes.map((it) => this.standard(it) ?? this.custom(it)).sort();
  }

  private standard(attribute: CustomAttribute): string | undefined {
    const [name, { args }] = [systemName(attribute), attribute];
    const number = (i: number): number => Number(args[i]?.value);
    switch (name) {
      case 'Threading':
        return `threading(${word('ThreadingModel', args[0])})`;
      case 'MarshalingBehavior':
        return `marshaling_behavior(${word('MarshalingType', args[0])})`;
      case 'Deprecated':
        return `deprecated(${quoted(String(args[0]?.value))}, ${word('DeprecationType', args[1])}, ${this.version(versionOfArguments(args.slice(2)), true)})`;
      case 'FastAbi':
        return `fastabi(${this.version(versionOfArguments(args))})`;
      case 'PreviousContractVersion':
        return `from_contract(${[dotted(args[0]?.value), `range(${versionText(number(1))}, ${versionText(number(2))})`, ...args.slice(3).map((it) => dotted(it.value))].join(', ')})`;
      case 'Feature': {
        const [stage, isValid] = [word('FeatureStage', args[0]), args[1]?.value === true];
        const feature = `Feature_${stage}${isValid ? '_InAllBranches' : ''}`;
        this.features.add(`feature_name ${feature} = { ${stage}, ${isValid ? 'TRUE' : 'FALSE'} };`);
        return `feature(${feature})`;
      }
      case 'Range':
        return `range(${number(0)}, ${number(1)})`;
      case 'AttributeUsage': {
        const targets = Object.entries(TARGET_WORDS).filter(([, bit]) =>
          number(0) === Target.All ? bit === Target.All : bit !== Target.All && number(0) & bit,
        );
        return `attributeusage(${targets.map(([text]) => text).join(', ')})`;
      }
      case 'AttributeName':
        return `attributename(${quoted(String(args[0]?.value))})`;
      default:
        return Object.keys(MARKERS).find((it) => MARKERS[it] === name);
    }
  }

  /** The short names are for Windows' own attributes: another's may mean something else to whoever compiles this. */
  private custom({ type, args, named }: CustomAttribute): string {
    const definition = this.find(type.name);
    const short =
      type.name.startsWith('Windows.') && findSystem(definition?.attributes ?? [], 'AttributeName')?.args[0]?.value;
    const name = dotted(short || type.name.replace(/Attribute$/, ''));
    const order =
      definition?.kind === 'attribute' ? definition.fields.map((it) => it.name) : named.map((it) => it.name);
    const fields = named.toSorted((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
    if ((args.length > 0 && named.length > 0) || fields.some((it, i) => it.name !== order[i])) {
      throw new Unprintable(`MIDL cannot give [${name}] only some of its fields`);
    }
    const values = [...args, ...fields].map((it) => this.value(it));
    return values.length === 0 ? name : `${name}(${values.join(', ')})`;
  }

  private value({ type, value }: Argument): string {
    if (type.kind === 'named' && type.isValueType) {
      const definition = this.find(type.name);
      return (
        (definition?.kind === 'enum' && definition.members.find((it) => (it.value | 0) === value)?.name) ||
        String(value)
      );
    }
    if (type.kind === 'named') return dotted(value);
    if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
    if (value === null || (typeof value === 'number' && !Number.isFinite(value)))
      throw new Unprintable(`MIDL has no constant ${value}`);
    if (typeof value === 'string') return quoted(value);
    const isFloat = type.kind === 'primitive' && (type.name === 'Single' || type.name === 'Double');
    return isFloat && /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
  }
}
