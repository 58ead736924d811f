import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { neverGiven } from '../../scripts/messages/never-given';
import { givenCodes, messagesPage } from '../../scripts/messages/page';
import { catalogue } from '../../src/diagnostics/messages';
import { ROOT } from '../support/environment';

const families = readdirSync(join(ROOT, 'src/diagnostics/messages'))
  .map((name) => name.replace(/\.ts$/, ''))
  .filter((name) => name !== 'index');

test.each(families)('every message of %s is in the catalogue and has a case in its test', async (name) => {
  const [messages] = Object.values(await import(`../../src/diagnostics/messages/${name}.ts`));
  expect(Object.values(catalogue)).toContain(messages);
  const path = join(ROOT, `tests/messages/${name}.test.ts`);
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
  expect(Object.keys(messages).filter((id) => !new RegExp(`\\b${id}\\b`).test(text))).toEqual([]);
});

test('docs/messages.md is current (npm run docs:messages)', () => {
  expect(readFileSync(join(ROOT, 'docs/messages.md'), 'utf8') === messagesPage()).toBe(true);
});

test("each number of Microsoft's list is given, or has a reason why not", () => {
  const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);
  const listed = [
    ...range(2000, 2324),
    ...range(2329, 2361),
    ...range(2363, 2375),
    ...range(2377, 2393),
    ...range(2395, 2418),
    2461,
    2465,
    9008,
  ];
  const known = new Set([...givenCodes(), ...neverGiven.flatMap(([, codes]) => codes)]);
  expect(listed.filter((code) => !known.has(code))).toEqual([]);
});

test('each of our own numbers has one meaning', () => {
  const own = Object.values(catalogue).flatMap((family) =>
    Object.values(family)
      .map(({ code }) => code)
      .filter((code) => code >= 7000),
  );
  expect(own.filter((code, i) => own.indexOf(code) !== i)).toEqual([]);
});
