import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { differences } from '../../scripts/typelibs/oleaut';
import { ByteReader } from '../../src/typelib/bytes';
import { typelibResources } from '../../src/typelib/pe';
import { compileOk } from '../support/compile';
import { TOOLS } from '../support/environment';
import { describeWith, scratch } from '../support/tools';
import { decompile, dumpFiles } from './support';

describeWith(['wine', 'gcc', 'wineDlls'], "every type library in Wine's own DLLs", () => {
  test('reads the same through oleaut32 after decompile and compile', () => {
    const dir = scratch();
    const pairs = [];
    for (const name of readdirSync(TOOLS.wineDlls.path).filter((it) => /\.(dll|exe|ocx|tlb)$/.test(it))) {
      const bytes = readFileSync(join(TOOLS.wineDlls.path, name));
      for (const number of typelibResources(new ByteReader(bytes, name)).keys()) {
        const { text, codes } = decompile({ [name]: bytes }, `${name}\\${number}`);
        expect(codes, name).toEqual([]);
        const ours = join(dir, `${name}-${number}.tlb`);
        writeFileSync(ours, compileOk({ [`${name}.idl`]: text }).tlb);
        pairs.push([join(TOOLS.wineDlls.path, name, String(number)), ours]);
      }
    }
    expect(pairs.length).toBeGreaterThan(45);
    const dumps = dumpFiles(pairs.flat());
    for (const [i, [original]] of pairs.entries()) {
      expect(dumps[2 * i], original).toMatch(/^library .*\ntype /);
      expect(differences(dumps[2 * i], dumps[2 * i + 1]), original).toEqual([]);
    }
  });
});
