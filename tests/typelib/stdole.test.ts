import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtins } from '#builtins';
import { nodeHost } from '../../src/cli/node-host';
import { bytesOf } from '../../src/typelib/finder';
import { TOOLS } from '../support/environment';
import { describeWith, ROOT } from '../support/tools';
import { dump, dumpFiles, read, tlbOf } from './support';

const source = (name) => nodeHost.readFile(join(ROOT, 'base/libraries', name));

/** For x64, as Wine's are. */
const compiled = (stem) =>
  tlbOf(
    { 'a.idl': source(`${stem}.tlb.idl`), 'stdole.inc': source('stdole.inc') },
    { mktyplib203: true, dialect: 'mktyplib' },
  );

/**
 * Ours follow Windows where Wine's own differ from it: in which types are hidden or restricted, the alignment of
 * dispinterfaces, the events of `StdFont`, and the entry points and optional parameters of `StdFunctions`.
 */
const comparable = (text) =>
  text
    .replace(/^(type .* flags=)(\w+)/gm, (_, head, flags) => head + (flags & ~0x210))
    .replace(/^(type .*(?:Disp" |kind=[45] ).*) align=\d/gm, '$1')
    .replace('  impl flags=0x3 type=stdole2.FontEvents#40\n', '')
    .replace('Event Interface for the Font Object', 'Event interface for the Font object')
    .replace(/^( {2}func name="(?:Load|Save)Picture".*) opt=\d(.*) entry=.*/gm, '$1$2')
    .replace(/default=vt\d+/g, 'default=')
    .split('\n');

describeWith(['wine', 'gcc', 'wineDlls'], 'the built-in libraries', () => {
  test.each(['stdole2', 'stdole32'])("%s has the types of oleaut32's, in their order", (stem) => {
    const [ours] = dump({ 'ours.tlb': compiled(stem) });
    const [theirs] = dumpFiles([join(TOOLS.wineDlls.path, `${stem}.tlb`)]);
    expect(ours.match(/^type /gm)).toHaveLength(stem === 'stdole2' ? 42 : 6);
    expect(comparable(ours)).toEqual(comparable(theirs));
  });
});

test.each(['stdole2', 'stdole32'])('the build embeds %s', (stem) => {
  const embedded = read(bytesOf(builtins.libraries[`${stem}.tlb`]));
  const identities = ({ types }) => types.map(({ name, guid, kind }) => [name, guid, kind]);
  expect(identities(embedded)).toEqual(identities(read(compiled(stem))));
});
