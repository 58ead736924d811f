/** Collects findings, and decides which of them stop a release. */
import type { Finding, VersionVerdict } from '../api';
import type { Version } from '../model/attributes';
import { NO_POS, type Pos } from '../source/positions';
import { type RuleId, rules } from './rules';
import type { Named, Surface } from './surface';

export type Step = VersionVerdict['needs'];

/** What a set of changes is judged by. */
export interface Contract {
  /** With `source`, nothing that was built depends on it. */
  readonly class: Finding['class'];
  /** The step that NEW's version takes. */
  readonly declared: Step;
  /** An RPC interface: it answers for itself, and an addition needs a new minor version. */
  readonly isRpc: boolean;
  /** The greatest step that its findings call for. Contracts may share one. */
  readonly tally: { needs: Step };
}

/** One thing on both sides. */
export interface Site {
  readonly subject: string;
  readonly old: Pos;
  readonly new: Pos;
  /** The parameter or result through which it was first reached. */
  readonly via: string | undefined;
  /** What to do if it is blocking. */
  readonly hint: string | undefined;
}

export function topSite(before: Named | undefined, after: Named | undefined, hint?: string): Site {
  const subject = before?.name ?? after?.name ?? '';
  return { subject, old: before?.pos ?? NO_POS, new: after?.pos ?? NO_POS, via: undefined, hint };
}

/** A part of `outer`, which also stands in for it on a side that lacks it. */
export function within(outer: Site, subject: string, before: Named | undefined, after: Named | undefined): Site {
  return { ...outer, subject, old: before?.pos ?? outer.old, new: after?.pos ?? outer.new };
}

export function stepBetween(before: Version, after: Version): Step | 'lower' {
  if (after.major !== before.major) return after.major > before.major ? 'major' : 'lower';
  return after.minor === before.minor ? 'none' : after.minor > before.minor ? 'minor' : 'lower';
}

export function versionText({ major, minor }: Version): string {
  return `${major}.${minor}`;
}

function covers(declared: Step, needs: Step): boolean {
  return needs === 'none' || declared === needs || declared === 'major';
}

/** A new type or constant grows a library, but sends nothing. */
function stepFor(rule: RuleId, { isRpc }: Contract): Step {
  const { effect } = rules[rule];
  if (effect === 'breaks') return 'major';
  return effect === 'extends' || (rule === 'declaration-added' && !isRpc) ? 'minor' : 'none';
}

export class Findings {
  readonly all: Finding[] = [];
  readonly versions: VersionVerdict[] = [];
  /** Whether names that differ only in letter case are the same. */
  readonly foldsCase: boolean;
  private readonly seen = new Set<string>();
  /** The first contract that each subject broke, or the first for which it was blocking. */
  private readonly broken = new Map<string, { contract: Contract; blocking: boolean }>();

  constructor(
    private readonly before: Surface,
    private readonly after: Surface,
    /** The subjects whose changes the user has judged harmless. */
    private readonly accepted: readonly string[],
  ) {
    this.foldsCase = before.foldsCase || after.foldsCase;
  }

  /** `text` follows the subject in the message. */
  add(contract: Contract, stated: RuleId, site: Site, text: string): void {
    const { subject, via, hint } = site;
    const isBreak = rules[stated].effect === 'breaks';
    const rule = contract.class === 'source' && isBreak ? 'declaration-changed' : stated;
    const { effect } = rules[rule];
    const isAccepted = this.accepted.includes(subject);
    const needs = isAccepted ? 'none' : stepFor(rule, contract);
    if (needs === 'major' || contract.tally.needs === 'none') contract.tally.needs = needs;
    const blocking = (needs === 'major' || contract.isRpc) && !covers(contract.declared, needs);
    if (this.isRepeat(contract, rule, subject, text, isBreak, blocking)) return;
    this.all.push({
      rule,
      class: effect === 'respells' ? 'source' : contract.class,
      blocking,
      subject,
      message: `${subject} ${text}${via && isBreak ? `; reached from ${via}` : ''}${isAccepted ? ' (accepted)' : ''}`,
      ...(blocking && hint ? { hint } : {}),
      old: this.before.placeOf(site.old),
      new: this.after.placeOf(site.new),
    });
  }

  /** Reports a lowered version, and records the verdict. Call it after the contract's other findings. */
  judgeVersion(contract: Contract, site: Site, before: Version, after: Version, sameGuid: boolean): void {
    const { needs } = contract.tally;
    const step = stepBetween(before, after);
    const [old, now] = [versionText(before), versionText(after)];
    if (step === 'lower') {
      const own = { ...contract, tally: { needs } };
      this.add(own, 'version-lowered', { ...site, hint: undefined }, `went from version ${old} back to ${now}`);
    }
    const binds = sameGuid && before.major === after.major;
    this.versions.push({
      kind: contract.isRpc ? 'rpc' : 'library',
      name: site.subject,
      old,
      new: now,
      needs,
      sufficient: step !== 'lower' && covers(step, needs),
      oldClientsBind: binds && before.minor <= after.minor,
      newClientsBind: binds && after.minor <= before.minor,
    });
  }

  /** One change shows in memory, on the wire and among the named types. The first and gravest report stands. */
  private isRepeat(
    contract: Contract,
    rule: RuleId,
    subject: string,
    text: string,
    isBreak: boolean,
    blocking: boolean,
  ): boolean {
    const earlier = this.broken.get(subject);
    const isCovered = earlier !== undefined && (earlier.blocking || !blocking);
    if (isCovered && earlier.contract !== contract && !contract.isRpc) return true;
    if (isBreak && !isCovered) this.broken.set(subject, { contract, blocking });
    if (contract.isRpc && rules[rule].effect !== 'respells') return false;
    const key = `${rule} ${subject} ${text} ${blocking}`;
    if (this.seen.has(key)) return true;
    this.seen.add(key);
    return false;
  }
}
