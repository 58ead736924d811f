/** The attributes of one place, to its versions and the attributes that metadata will have. */
import { fail } from '../../diagnostics/diagnostic';
import { frontEndMessages } from '../../diagnostics/messages/front-end';
import { winRtMessages } from '../../diagnostics/messages/winrt';
import { didYouMean } from '../../diagnostics/spelling';
import type { Pos } from '../../source/positions';
import type { Attribute, Expr } from '../../syntax/tree';
import type { CustomAttribute } from '../../winmd/metadata';
import { LONGEST_NAME } from '../syntax/tree';
import { INERT_ATTRIBUTES, STANDARD_ATTRIBUTES, targetNames } from './attribute-table';
import { type CustomAttributes, usageOf } from './custom-attributes';
import { dottedVersion, entryOf, nameOfExpr, type Resolver, type Site } from './resolver';
import {
  argument,
  ENUM_WORDS,
  enumArgument,
  type SystemEnum,
  systemAttribute,
  Target,
  versionArguments,
} from './system-attributes';
import { type Annotated, isIdentifier, MINOR_BITS, shortName, type Version } from './types';

const MOST_MAJOR = 0xffff;
const MOST_VERSION = 0xffffffff;

/** The attributes without arguments that metadata has as they are. */
export const MARKERS: Readonly<Record<string, string>> = {
  experimental: 'Experimental',
  internal: 'Internal',
  default_overload: 'DefaultOverload',
  remote_async: 'RemoteAsync',
  allowmultiple: 'AllowMultiple',
};

export function badArguments(attr: Attribute): never {
  const expected = entryOf(STANDARD_ATTRIBUTES, attr.name)?.takes ?? 'no arguments';
  return fail(winRtMessages.attributeArguments, attr, { name: attr.name, expected });
}

/** The index of the word that `arg` is among those of the enum. */
export function wordIndex(attr: Attribute, arg: Expr | undefined, type: SystemEnum): number {
  const index = (ENUM_WORDS[type] as readonly string[]).indexOf(shortName(nameOfExpr(arg)?.name ?? '?'));
  return index < 0 ? badArguments(attr) : index;
}

export class Annotations {
  constructor(
    private readonly resolver: Resolver,
    readonly custom: CustomAttributes,
  ) {}

  /** Reports what is wrong, and leaves it out. `target` may have several bits, of which one must suit. */
  read(attrs: readonly Attribute[], target: number, site: Site, pos: Pos): Annotated {
    const { diagnostics } = this.resolver.program;
    const [versions, attributes]: [Version[], CustomAttribute[]] = [[], []];
    const seen = new Set<string>();
    for (const attr of attrs) {
      if (INERT_ATTRIBUTES.has(attr.name)) continue;
      diagnostics.attempt(() => {
        const standard = entryOf(STANDARD_ATTRIBUTES, attr.name);
        const head = standard ? undefined : this.custom.headOf(attr, site);
        const { targets, isRepeatable } = standard ?? this.custom.shapeOf(head?.name ?? '');
        // To metadata, an attribute is a class.
        if (!(targets & (head && target === Target.Attribute ? Target.Class : target))) {
          const hint = `it stands on ${targetNames(targets).join(', ')}`;
          fail(winRtMessages.misplacedAttribute, attr, { name: attr.name, what: targetNames(target)[0], hint });
        }
        const key = head?.name ?? attr.name;
        if (seen.has(key) && !isRepeatable) {
          // Macros often bring the same marker twice.
          if (attr.args.length === 0) return;
          fail(winRtMessages.repeatedAttribute, attr, { name: attr.name });
        }
        seen.add(key);
        if (standard && (standard.takes === undefined) !== (attr.args.length === 0) && attr.name !== 'activatable')
          badArguments(attr);
        if (head) attributes.push(this.custom.apply(attr, head, site));
        else if (isVersioning(attr)) versions.push(this.versionOf(attr, site));
        else attributes.push(...this.encode(attr, site));
      });
    }
    return { pos, versions, attributes };
  }

  /** Where the attribute may stand. */
  targetsOf(attr: Attribute, site: Site): number {
    if (INERT_ATTRIBUTES.has(attr.name)) return Target.All;
    const targets = (): number => this.custom.shapeOf(this.custom.headOf(attr, site).name).targets;
    return (
      entryOf(STANDARD_ATTRIBUTES, attr.name)?.targets ??
      this.resolver.program.diagnostics.attempt(targets) ??
      Target.All
    );
  }

  versionOf(attr: Attribute, site: Site): Version {
    const version = this.version(attr, attr.args, site, attr.name !== 'version');
    return (version.contract !== undefined) === (attr.name === 'contract') ? version : badArguments(attr);
  }

  /** `VERSION`, `VERSION, PLATFORM` or `CONTRACT, VERSION`. With `isMajor` or a contract, a small integer is a major version. */
  version(attr: Attribute, args: readonly Expr[], site: Site, isMajor: boolean): Version {
    if (args.length === 0 || args.length > 2) badArguments(attr);
    const name = args.length === 2 ? nameOfExpr(args[0]) : undefined;
    if (name && !this.resolver.program.scope.lookup(name.name)) {
      const contract = this.resolver.head(name, site, 'contract').name;
      return { contract, number: this.versionNumber(attr, args[1], true), platform: undefined };
    }
    const platform = args.length === 2 ? wordIndex(attr, args[1], 'Platform') : undefined;
    return { contract: undefined, number: this.versionNumber(attr, args[0], isMajor), platform };
  }

  private versionNumber(attr: Attribute, expr: Expr, isMajor: boolean): number {
    if (expr.kind === 'number' && expr.text.includes('.')) return dottedVersion(expr) ?? badArguments(attr);
    const number = Number(this.resolver.integer(expr));
    if (number < 0 || number > MOST_VERSION) badArguments(attr);
    return isMajor && number <= MOST_MAJOR ? (number << MINOR_BITS) >>> 0 : number;
  }

  string(attr: Attribute): string {
    const value = attr.args.length > 0 ? this.resolver.evaluate(attr.args[0]) : undefined;
    return value?.kind === 'string' ? value.value : badArguments(attr);
  }

  /** The argument of an attribute such as `method_name`, which becomes a name in C. */
  identifier(attr: Attribute | undefined, allowsDots = false): string | undefined {
    return this.resolver.program.diagnostics.attempt(() => {
      const text = attr && this.string(attr);
      const parts = allowsDots ? text?.split('.') : [text ?? ''];
      const isName = parts?.every(isIdentifier) && (text?.length ?? 0) <= LONGEST_NAME;
      return !attr || isName ? text : badArguments(attr);
    });
  }

  /** Nothing for one that the model has a field for, which its owner reads. */
  private encode(attr: Attribute, site: Site): CustomAttribute[] {
    const { name, args } = attr;
    const word = (type: SystemEnum, at = 0): CustomAttribute['args'][number] =>
      enumArgument(type, wordIndex(attr, args[at], type));
    switch (name) {
      case 'threading':
        return [systemAttribute('Threading', word('ThreadingModel'))];
      case 'marshaling_behavior':
        return [systemAttribute('MarshalingBehavior', word('MarshalingType'))];
      case 'deprecated': {
        const version = versionArguments(this.version(attr, args.slice(2), site, true));
        return [
          systemAttribute('Deprecated', argument('String', this.string(attr)), word('DeprecationType', 1), ...version),
        ];
      }
      case 'fastabi':
        return [systemAttribute('FastAbi', ...versionArguments(this.version(attr, args, site, false)))];
      case 'from_contract':
        return [this.previousContract(attr, site)];
      case 'feature':
        return this.feature(attr);
      case 'range':
        if (args.length !== 2) badArguments(attr);
        return [
          systemAttribute(
            'Range',
            ...args.map((it) => argument('Int32', Number(BigInt.asIntN(32, this.resolver.integer(it))))),
          ),
        ];
      case 'attributeusage':
        return [systemAttribute('AttributeUsage', enumArgument('AttributeTargets', usageOf({ attrs: [attr] }) ?? 0))];
      case 'attributename':
        return this.resolver.program.options.attributeNames
          ? [systemAttribute('AttributeName', argument('String', this.string(attr)))]
          : [];
      default:
        return name in MARKERS ? [systemAttribute(MARKERS[name])] : [];
    }
  }

  private previousContract(attr: Attribute, site: Site): CustomAttribute {
    const [first, range, ...next] = attr.args;
    if (range?.kind !== 'list' || range.items.length !== 2 || next.length > 1) badArguments(attr);
    const contract = (expr: Expr): CustomAttribute['args'][number] =>
      argument('String', this.resolver.head(nameOfExpr(expr) ?? badArguments(attr), site, 'contract').name);
    const bounds = range.items.map((it) => argument('UInt32', this.versionNumber(attr, it, true)));
    return systemAttribute('PreviousContractVersion', contract(first), ...bounds, ...next.map(contract));
  }

  private feature(attr: Attribute): CustomAttribute[] {
    const { features } = this.resolver.names;
    const { name } = nameOfExpr(attr.args[0]) ?? badArguments(attr);
    const found = features.get(shortName(name));
    if (!found) fail(frontEndMessages.undefinedSymbol, attr.args[0], { name, hint: didYouMean(name, features.keys()) });
    const [stage, isValid] = found.value.kind === 'list' ? found.value.items : [];
    const index = (ENUM_WORDS.FeatureStage as readonly string[]).indexOf(nameOfExpr(stage)?.name ?? '');
    if (index < 0 || !isValid) {
      fail(frontEndMessages.constantExpected, found.value, {
        expected: `one of ${ENUM_WORDS.FeatureStage.join(', ')}, and TRUE or FALSE,`,
      });
    }
    return [
      systemAttribute(
        'Feature',
        enumArgument('FeatureStage', index),
        argument('Boolean', this.resolver.integer(isValid) !== 0n),
      ),
    ];
  }
}

export function isVersioning({ name }: Attribute): boolean {
  return name === 'version' || name === 'contract' || name === 'contractversion';
}
