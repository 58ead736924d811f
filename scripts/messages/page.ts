/** The text of docs/messages.md. */
import type { Message } from '../../src/diagnostics/diagnostic';
import { catalogue } from '../../src/diagnostics/messages';
import { neverGiven } from './never-given';

const INTRODUCTION = `# Messages

<!-- Generated from src/diagnostics/messages/ by \`npm run docs:messages\`. -->

Every error and warning of midlc. A number below 7000 is the one that Microsoft's list of compiler errors gives the same
fault; several messages may share one. A warning shows from its level up, and the default is \`/W1\`.
[Diagnostics](diagnostics.md) covers the formats, warning control, and which rules each output brings into force.
`;

function row({ code, level, text }: Message): string {
  const escaped = text.replace(/[\\*_|<[]/g, '\\$&').replace(/\{(\w+)\}/g, '*$1*');
  return `| MIDL${code} | ${level === 'error' ? level : `warning, /W${level}`} | ${escaped} |\n`;
}

export function givenCodes(): Set<number> {
  return new Set(Object.values(catalogue).flatMap((family) => Object.values(family).map((message) => message.code)));
}

export function messagesPage(): string {
  let page = INTRODUCTION;
  for (const [title, family] of Object.entries(catalogue)) {
    const messages = Object.values(family).toSorted((a, b) => a.code - b.code);
    page += `\n## ${title}\n\n| Number | Kind | Text |\n| --- | --- | --- |\n${messages.map(row).join('')}`;
  }
  page += "\n## Microsoft's numbers that midlc never gives\n\n| Numbers | Why |\n| --- | --- |\n";
  const given = givenCodes();
  for (const [reason, codes] of neverGiven) {
    const left = codes.filter((code) => !given.has(code));
    if (left.length > 0) page += `| ${left.join(', ')} | ${reason} |\n`;
  }
  return page;
}
