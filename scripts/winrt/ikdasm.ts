/** What a metadata file means, as Mono's `ikdasm` reads it: an opinion that shares no code with ours. */
import { execFileSync } from 'node:child_process';

/** The lines of each type. Attributes, properties and events are sorted, since midl.exe writes them in no fixed order. */
export type Listing = Map<string, string[]>;

interface Item {
  head: string;
  readonly inner: Item[];
}

/** Without comments, assembly names and layout. */
function parse(text: string): Item[] {
  const open: Item[][] = [[]];
  for (const raw of text.split(/\r?\n/)) {
    const line = raw
      .replace(/\/\/.*/, '')
      .replace(/\[(?!in\]|out\]|opt\]|\d)[\w.']+\]/g, '')
      .trim();
    const items = open[open.length - 1];
    const last = items.at(-1);
    if (line === '{' && last) open.push(last.inner);
    else if (line === '}') open.pop();
    else if (line.startsWith('.') && !line.startsWith('.ctor')) items.push({ head: line, inner: [] });
    else if (line !== '' && last) last.head += ` ${line}`;
  }
  return open[0];
}

/** A `.custom` belongs to the field, parameter or interface before it, or else to what holds it. */
function linesOf({ head, inner }: Item): string[] {
  const entries = [{ head, attributes: [] as string[], rest: [] as string[] }];
  for (const item of inner) {
    if (item.head.startsWith('.custom')) entries[entries.length - 1].attributes.push(item.head);
    else entries.push({ head: item.head, attributes: [], rest: item.inner.length > 0 ? linesOf(item).slice(1) : [] });
  }
  const text = ({ head, attributes, rest }: (typeof entries)[number]): string =>
    [head, ...attributes.sort(), ...rest].join(' | ').replace(/\s+/g, ' ');
  const [own, ...members] = entries;
  const isUnordered = (line: string): boolean => /^\.(?:property|event|addon|removeon|get|set)\b/.test(line);
  const lines = members.map(text);
  return [
    own.head.replace(/\s+/g, ' '),
    ...own.attributes.map((it) => it.replace(/\s+/g, ' ')).sort(),
    ...lines.filter((it) => !isUnordered(it)),
    ...lines.filter(isUnordered).sort(),
  ];
}

export function listMetadata(path: string): Listing {
  const text = execFileSync('ikdasm', [path], { encoding: 'utf8', maxBuffer: 1 << 30 });
  const types = parse(text).filter(({ head }) => head.startsWith('.class'));
  return new Map(types.map((it) => [/windowsruntime (?:sealed )?(\S+)/.exec(it.head)?.[1] ?? it.head, linesOf(it)]));
}

export function differences(theirs: Listing, ours: Listing): string[] {
  return [...new Set([...theirs.keys(), ...ours.keys()])].flatMap((name) => {
    const [a, b] = [theirs.get(name), ours.get(name)];
    if (!a || !b) return `${name}: only in ${a ? 'theirs' : 'ours'}`;
    const only = [
      ...a.filter((it) => !b.includes(it)).map((it) => `${name}: - ${it}`),
      ...b.filter((it) => !a.includes(it)).map((it) => `${name}: + ${it}`),
    ];
    return only.length === 0 && a.join() !== b.join() ? `${name}: the members are in another order` : only;
  });
}
