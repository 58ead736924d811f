import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, pathWith, ROOT, run, scratch, wineEnv } from '../support/tools';

describeWith(['wine', 'gcc'], 'the tutorial', () => {
  test('prints what it says, from an empty folder', () => {
    const [dir, bin] = [scratch(), scratch()];
    symlinkSync(join(ROOT, 'bin/midlc.js'), join(bin, 'midlc'));
    const env = { ...wineEnv(), PATH: pathWith(bin), INCLUDE: '', LC_ALL: 'C' };
    const blocks = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8').matchAll(
      /(?:Save this as `(.*)`:\n\n)?```(\w+)\n([\s\S]*?)```/g,
    );
    const outputs = [];
    const promised = [];
    let printed = '';
    for (const [, name, language, text] of blocks) {
      if (name) writeFileSync(join(dir, name), text);
      else if (language === 'sh') printed = run('sh', ['-ec', text], { cwd: dir, env }).replaceAll('\r', '');
      else {
        outputs.push(printed);
        promised.push(text);
      }
    }
    expect(promised).toContain('The total is 42.\n');
    expect(outputs).toEqual(promised);
  });
});
