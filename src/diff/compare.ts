/** Compares two surfaces: RPC, then COM, then all that the library's version speaks for. */
import { InterfaceComparer } from './compare-com';
import { compareRpc } from './compare-rpc';
import { TypeComparer } from './compare-types';
import { type Contract, Findings, type Site, stepBetween, topSite, versionText, within } from './findings';
import { type Matching, match } from './matching';
import {
  ancestry,
  type Coclass,
  type Exposed,
  type Identified,
  type Implemented,
  type Surface,
  sameIdentity,
} from './surface';

/** What clients of a coclass rely on it to have, and to lack. */
const CLASS_ABILITIES = ['aggregatable', 'appobject', 'control', 'predeclid'];
const CLASS_RESTRICTIONS = ['noncreatable', 'licensed'];

export function compareSurfaces(before: Surface, after: Surface, accepted: readonly string[]): Findings {
  return new SurfaceComparer(before, after, accepted).run();
}

function own<T extends Exposed>(items: readonly T[]): T[] {
  return items.filter((item) => item.exposure !== 'imported');
}

/** What NEW only imports still counts as there, but not as added. */
function matchIdentified<T extends Identified>(before: readonly T[], after: readonly T[]): Matching<T> {
  const matching = match(
    own(before),
    after,
    ({ guid, name }) => `${guid} ${name}`,
    ({ guid }) => guid,
    ({ name }) => name,
    ({ name }) => name.toLowerCase(),
  );
  const wasImported = new Set(before.map(({ name }) => name));
  return { ...matching, added: own(matching.added).filter(({ name }) => !wasImported.has(name)) };
}

class SurfaceComparer {
  private readonly findings: Findings;
  private readonly comparers: Readonly<Record<Exposed['exposure'], TypeComparer | undefined>>;
  private readonly library: TypeComparer;
  /** The place of the library, or of the file, for what one side lacks. */
  private readonly root: Site;

  constructor(
    private readonly before: Surface,
    private readonly after: Surface,
    accepted: readonly string[],
  ) {
    const [a, b] = [before.library, after.library];
    const step = a && b ? stepBetween(a.version, b.version) : 'none';
    const comparer = (kind: Contract['class']): TypeComparer =>
      new TypeComparer(this.findings, {
        class: kind,
        declared: step === 'lower' ? 'none' : step,
        isRpc: false,
        tally: { needs: 'none' },
      });
    this.findings = new Findings(before, after, accepted);
    this.library = comparer('binary');
    this.comparers = {
      library: this.library,
      header: comparer('binary'),
      private: comparer('source'),
      imported: undefined,
    };
    const nextMajor = a && b && versionText({ major: a.version.major + 1, minor: 0 });
    this.root = topSite(a, b, nextMajor && `undo the change, or give the library version(${nextMajor})`);
  }

  run(): Findings {
    const { before, after, findings } = this;
    const passed = compareRpc(findings, before.rpcInterfaces, after.rpcInterfaces);
    const interfaces = new InterfaceComparer(findings, this.library.contract.tally);
    interfaces.compare([...this.identities(before.interfaces, after.interfaces, 'interface', 'IID'), ...passed]);
    for (const [a, b] of this.identities(before.coclasses, after.coclasses, 'coclass', 'CLSID')) this.coclasses(a, b);
    this.functions();
    this.types();
    for (const comparer of Object.values(this.comparers)) {
      comparer?.finish();
      interfaces.compare(comparer?.reached ?? []);
    }
    this.libraries();
    return findings;
  }

  private comparerOf({ exposure }: Exposed): TypeComparer {
    return this.comparers[exposure] ?? this.library;
  }

  private siteOf(a: Exposed | undefined, b: Exposed | undefined): Site {
    return within(this.root, (a ?? b)?.name ?? '', a, b);
  }

  /** Reports what came, went or changed its GUID, and returns the other pairs. */
  private identities<T extends Identified>(
    before: readonly T[],
    after: readonly T[],
    kind: 'interface' | 'coclass',
    guidName: string,
  ): (readonly [T, T])[] {
    const { pairs, removed, added } = matchIdentified(before, after);
    for (const a of removed) this.comparerOf(a).report(`${kind}-removed`, this.siteOf(a, undefined), 'was removed');
    for (const b of added) this.comparerOf(b).report(`${kind}-added`, this.siteOf(undefined, b), 'was added');
    return pairs.filter(([a, b]) => {
      const site = this.siteOf(a, b);
      if (a.guid && a.guid !== b.guid) {
        const text = `changed its ${guidName} from ${a.guid} to ${b.guid ?? 'none'}, so existing clients cannot find it`;
        const hint = kind === 'interface' ? `keep ${a.name} as it was, beside a new interface` : site.hint;
        this.comparerOf(a).report('guid-changed', { ...site, hint }, text);
        return false;
      }
      if (a.exposure === 'library' && b.exposure !== 'library' && this.after.library) {
        this.library.report('removed-from-library', site, 'is no longer in the type library');
      }
      return true;
    });
  }

  private coclasses(a: Coclass, b: Coclass): void {
    const comparer = this.comparerOf(a);
    const site = this.siteOf(a, b);
    comparer.names(a, b, site, false);
    const only = (names: readonly string[], has: Coclass, lacks: Coclass): string[] =>
      names.filter((name) => has.attributes.includes(name) && !lacks.attributes.includes(name));
    for (const name of only(CLASS_ABILITIES, a, b))
      comparer.report('attribute-changed', site, `is no longer [${name}]`);
    for (const name of only(CLASS_RESTRICTIONS, b, a)) comparer.report('attribute-changed', site, `is now [${name}]`);

    const [before, after] = [a.members(), b.members()];
    const label = ({ iface, isSource }: Implemented): string => `${isSource ? '[source] ' : ''}${iface.name}`;
    // An object has the bases of its interfaces, but a connection point serves one IID.
    const serves = (y: Implemented, x: Implemented): boolean =>
      x.isSource === y.isSource && (x.isSource ? [y.iface] : ancestry(y.iface)).some((it) => sameIdentity(it, x.iface));
    for (const x of before) {
      const isServed = after.some((y) => serves(y, x));
      const successor = after.find((y) => y.isDefault && y.isSource === x.isSource);
      if (!isServed)
        comparer.report('coclass-interface-removed', { ...site, old: x.pos }, `no longer lists ${label(x)}`);
      else if (x.isDefault && !(successor && serves(successor, x))) {
        const text = `changed its default from ${label(x)} to ${successor ? label(successor) : 'none'}`;
        comparer.report('default-interface-changed', { ...site, old: x.pos, new: successor?.pos ?? site.new }, text);
      }
      const same = after.find((y) => sameIdentity(x.iface, y.iface));
      if (same) comparer.reached.push([x.iface, same.iface]);
    }
    for (const y of after.filter(
      (it) => !before.some((x) => x.isSource === it.isSource && sameIdentity(x.iface, it.iface)),
    )) {
      comparer.report('coclass-interface-added', { ...site, new: y.pos }, `now lists ${label(y)}`);
    }
  }

  private functions(): void {
    const { pairs, removed, added } = match(
      own(this.before.functions),
      this.after.functions,
      ({ module, accessor, name }) => `${module} ${accessor} ${name}`,
      ({ accessor, name }) => `${accessor} ${name}`.toLowerCase(),
      ({ dll, entry }) => `${dll} ${entry}`,
    );
    for (const a of removed) this.comparerOf(a).report('function-removed', this.siteOf(a, undefined), 'was removed');
    for (const b of own(added)) this.comparerOf(b).report('function-added', this.siteOf(undefined, b), 'was added');
    for (const [a, b] of pairs) {
      const comparer = this.comparerOf(a);
      const site = this.siteOf(a, b);
      comparer.names(a, b, site, false);
      if (a.entry !== b.entry)
        comparer.report('entry-changed', site, `changed its entry from ${a.entry} to ${b.entry}`);
      if (a.dll && a.dll !== b.dll)
        comparer.report('entry-changed', site, `moved from ${a.dll} to ${b.dll || 'no DLL'}`);
      comparer.signatures(a.signature(), b.signature(), site);
    }
  }

  /** Whatever an interface reaches has been judged already, and is not reported again. */
  private types(): void {
    const { before, after } = this;
    TypeComparer.constants(before.constants, after.constants, this.root, ({ exposure }) => this.comparers[exposure]);
    const { pairs, removed, added } = matchIdentified(before.types, after.types);
    for (const a of removed) {
      const rule = a.guid && a.exposure === 'library' ? 'removed-from-library' : 'declaration-removed';
      this.comparerOf(a).report(rule, this.siteOf(a, undefined), 'was removed');
    }
    for (const b of added) this.comparerOf(b).report('declaration-added', this.siteOf(undefined, b), 'was added');
    for (const [a, b] of pairs) {
      this.comparerOf(a).names(a, b, this.siteOf(a, b), false);
      this.comparerOf(a).typed(a.typed(), b.typed(), this.siteOf(a, b));
    }
  }

  private libraries(): void {
    const { library, root: site } = this;
    const [a, b] = [this.before.library, this.after.library];
    if (a && !b) library.report('removed-from-library', site, 'is no longer a type library');
    if (!a || !b) return;
    library.names(a, b, site, false);
    if (a.guid !== b.guid) library.report('guid-changed', site, `changed its LIBID from ${a.guid} to ${b.guid}`);
    if (a.lcid !== b.lcid && b.lcid !== 0) {
      library.report(
        'locale-changed',
        site,
        `changed its lcid from 0x${a.lcid.toString(16)} to 0x${b.lcid.toString(16)}`,
      );
    }
    if (library.contract.tally.needs === 'minor' && stepBetween(a.version, b.version) === 'none') {
      const next = versionText({ ...a.version, minor: a.version.minor + 1 });
      library.report('library-version-unchanged', site, `has grown, so its version should be ${next}`);
    }
    this.findings.judgeVersion(library.contract, site, a.version, b.version, a.guid === b.guid);
  }
}
