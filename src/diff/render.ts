/** A comparison as the command prints it. */
import type { Finding, Place, VersionVerdict } from '../api';
import type { Comparison } from './diff';

export const diffFormats = ['text', 'json'] as const;
export type DiffFormat = (typeof diffFormats)[number];

const FORMAT_VERSION = 1;

export function renderComparison({ mayShip, findings, versions }: Comparison, format: DiffFormat): string {
  if (format === 'json') {
    return `${JSON.stringify({ formatVersion: FORMAT_VERSION, mayShip, findings, versions }, undefined, 2)}\n`;
  }
  const blocking = findings.filter((finding) => finding.blocking).length;
  const counted = (count: number): string => `${count} ${count === 1 ? 'change' : 'changes'}`;
  const summary = mayShip
    ? `May ship: ${findings.length === 0 ? 'no changes' : `${counted(findings.length)}, none blocking`}.`
    : `May not ship: ${counted(findings.length)}, ${blocking} blocking.`;
  const verdicts = versions.filter((it) => it.needs !== 'none' || it.old !== it.new || findings.length > 0);
  return [...findings.map(findingText), ...verdicts.map(verdictText), summary]
    .map((line) => `${printable(line)}\n`)
    .join('');
}

/** A name from a type library may hold anything. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '?');
}

function placeText({ file, line, column }: Place): string {
  return line === undefined ? file : `${file}:${line}:${column}`;
}

function findingText(finding: Finding): string {
  const { rule, blocking, message, hint } = finding;
  const head = `${placeText(finding.new)}: ${blocking ? 'error' : 'note'}: ${message} [${rule}, ${finding.class}]`;
  return `${head}\n  old: ${placeText(finding.old)}${hint ? `\n  hint: ${hint}` : ''}`;
}

function verdictText(verdict: VersionVerdict): string {
  const { kind, name, needs, sufficient, oldClientsBind, newClientsBind } = verdict;
  const need = needs === 'none' ? 'needs no new version' : `needs a new ${needs} version`;
  const met = sufficient
    ? needs === 'none'
      ? ''
      : ', and has one'
    : needs === 'none'
      ? ', but has a lower one'
      : ', and lacks one';
  const head = `${kind === 'rpc' ? 'Interface' : 'Library'} ${name} ${verdict.old} -> ${verdict.new}: ${need}${met}.`;
  if (kind === 'library') return head;
  const outcome = (binds: boolean, isSafe: boolean): string =>
    !binds ? 'cannot bind' : isSafe ? 'can bind' : 'can bind, and their calls may fail';
  return [
    head,
    `  Old clients, new server: ${outcome(oldClientsBind, needs !== 'major')}.`,
    `  New clients, old server: ${outcome(newClientsBind, needs === 'none')}.`,
  ].join('\n');
}
