/** RPC interfaces: what goes on the wire, and the version that its changes need. */
import { TypeComparer } from './compare-types';
import { type Contract, type Findings, type Site, stepBetween, topSite, versionText, within } from './findings';
import { align, match } from './matching';
import type { ComInterface, Procedure, RpcInterface } from './surface';

/** Returns the COM interfaces that the procedures pass. */
export function compareRpc(
  findings: Findings,
  before: readonly RpcInterface[],
  after: readonly RpcInterface[],
): [ComInterface, ComInterface][] {
  // A file may keep several major versions of one interface.
  const { pairs, removed, added } = match(
    before.filter((iface) => iface.exposure !== 'imported'),
    after,
    ({ guid, version, name }) => `${guid} ${version.major} ${name}`,
    ({ guid, version }) => guid && `${guid} ${version.major}`,
    ({ guid }) => guid,
    ({ name }) => name,
  );
  for (const iface of removed.filter(isUsed)) {
    const contract: Contract = { class: 'wire', declared: 'none', isRpc: true, tally: { needs: 'none' } };
    findings.add(contract, 'interface-removed', topSite(iface, undefined), 'was removed, so its clients cannot bind');
  }
  for (const iface of added.filter((it) => it.exposure !== 'imported' && isUsed(it))) {
    const contract: Contract = { class: 'wire', declared: 'none', isRpc: false, tally: { needs: 'none' } };
    findings.add(contract, 'interface-added', topSite(undefined, iface), 'was added');
  }
  return pairs.filter(([a]) => isUsed(a)).flatMap(([a, b]) => compareInterface(findings, a, b));
}

/** One that only holds types has no clients. */
function isUsed(iface: RpcInterface): boolean {
  return iface.procedures().length + iface.serialized().length > 0;
}

function compareInterface(findings: Findings, a: RpcInterface, b: RpcInterface): [ComInterface, ComInterface][] {
  const step = stepBetween(a.version, b.version);
  const declared = step === 'lower' ? 'none' : step;
  const contract: Contract = { class: 'wire', declared, isRpc: true, tally: { needs: 'none' } };
  const types = new TypeComparer(findings, contract);
  const nextMajor = versionText({ major: a.version.major + 1, minor: 0 });
  const site = topSite(a, b, `undo the change, or give ${b.name} version(${nextMajor})`);
  types.names(a, b, site, false);
  if (a.guid !== b.guid) {
    types.report('guid-changed', site, `changed its uuid from ${a.guid ?? 'none'} to ${b.guid ?? 'none'}`);
  }
  const endpoints = new Set(b.endpoints());
  for (const endpoint of a.endpoints().filter((it) => !endpoints.has(it))) {
    types.report('endpoint-removed', site, `no longer has the endpoint ${endpoint}`);
  }
  compareProcedures(types, a, b, site, false);
  compareProcedures(types, a, b, site, true);
  const serialized = match(a.serialized(), b.serialized(), ({ name }) => name);
  for (const [x, y] of serialized.pairs) types.typed(x, y, within(site, x.name, x, y));
  for (const type of serialized.removed) {
    types.report('serialized-type-removed', within(site, type.name, type, undefined), 'can no longer be serialized');
  }
  types.finish();
  findings.judgeVersion(contract, site, a.version, b.version, a.guid === b.guid);
  return types.reached;
}

/** Callbacks are numbered apart from the other procedures. */
function compareProcedures(
  types: TypeComparer,
  a: RpcInterface,
  b: RpcInterface,
  site: Site,
  callbacks: boolean,
): void {
  const [before, after] = [a, b].map((iface) => iface.procedures().filter((it) => it.isCallback === callbacks));
  const at = (x: Procedure | undefined, y: Procedure | undefined): Site =>
    within(site, `${a.name}.${(x ?? y)?.name}`, x, y);
  const noun = callbacks ? 'callback' : 'operation';
  const { pairs, removed, added, moved } = align(before, after, ({ name }) => name);
  for (const x of removed)
    types.report('procedure-removed', at(x, undefined), `(${noun} ${before.indexOf(x)}) was removed`);
  for (const [x, y] of moved) {
    types.report('procedure-moved', at(x, y), `moved from ${noun} ${before.indexOf(x)} to ${after.indexOf(y)}`);
  }
  const kept = new Set(pairs.map(([, y]) => y));
  const oldNames = new Set(a.procedures().map(({ name }) => name));
  const all = b.procedures();
  // Microsoft's rule has a new callback follow the existing procedures too.
  const last = all.findLastIndex((it) => kept.has(it) || (callbacks && oldNames.has(it.name)));
  const nextMinor = versionText({ ...a.version, minor: a.version.minor + 1 });
  for (const y of added) {
    const here = { ...at(undefined, y), hint: `give ${b.name} version(${nextMinor})` };
    if (all.indexOf(y) < last) {
      const hint = `move it to the end of ${b.name}, and give that version(${nextMinor})`;
      types.report('procedure-inserted', { ...here, hint }, `was inserted before ${all[last].name}`);
    } else if (callbacks) {
      types.report('callback-added', here, 'was added; if an existing procedure calls it, that needs a major version');
    } else types.report('procedure-added', here, `was added as operation ${after.indexOf(y)}`);
  }
  for (const [x, y] of pairs) {
    types.names(x, y, at(x, y), false);
    types.signatures(x.signature(), y.signature(), at(x, y));
  }
}
