/** Runs the commands of each example's README. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, ROOT, run, wine } from '../support/tools';
import { copyOf, generate, withServer } from './programs';

function follow(example) {
  const dir = copyOf(join(ROOT, 'examples', example));
  const commands = /```sh\n(.*?)\n```/s.exec(readFileSync(join(dir, 'README.md'), 'utf8'))[1].split('\n');
  const outputs = commands.map((line) => {
    const [program, ...args] = line.split(' ');
    if (program === 'midlc') return generate(args, dir);
    return program === 'wine' ? wine(args[0], args.slice(1), dir) : run(program, args, { cwd: dir });
  });
  return { dir, last: outputs.at(-1) };
}

describeWith(['gcc', 'wine'], 'examples', () => {
  test('com-server', () => {
    expect(follow('com-server').last).toBe('The total is 42.\n');
  });

  test('rpc-service', async () => {
    const { dir } = follow('rpc-service');
    const output = await withServer(['server.exe'], dir, () => wine('client.exe', [], dir));
    expect(output).toBe('1: Water the plants\n2: Oil the gate\n');
  });
});
