/** Compiles `src/kernel/` to `generated/kernel.js`, unless that is up to date. All else in the build needs it. */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(__dirname, '..');
const [wasm, script] = ['kernel.wasm', 'kernel.js'].map((name) => join(root, 'generated', name));

/** Memory is never freed, and its first 8 MB are there from the start, since growing is slow. */
const OPTIONS = '-O3 --runtime stub --noAssert --initialMemory 128 --use abort='.split(' ');
// A profiler then shows the functions' names.
if (process.env.MIDLC_PROFILE !== undefined) OPTIONS.push('--debug');

const sources = readdirSync(join(root, 'src/kernel')).map((name) => `src/kernel/${name}`);
const hash = createHash('sha256').update(OPTIONS.join(' '));
for (const path of [...sources.sort(), 'src/lexer/tokens.ts', 'src/lexer/protocol.ts', 'scripts/build-kernel.ts'])
  hash.update(readFileSync(join(root, path)));
const stamp = `// ${hash.digest('hex')}\n`;

if (!existsSync(script) || !readFileSync(script, 'latin1').startsWith(stamp)) {
  mkdirSync(join(root, 'generated'), { recursive: true });
  // The compiler's own command starts Node again with source maps, which doubles its time.
  const run =
    "const { error } = await (await import('assemblyscript/asc')).main(process.argv.slice(1), process); if (error) process.exit(1);";
  execFileSync(
    process.execPath,
    ['--input-type=module', '-e', run, 'src/kernel/index.ts', '--outFile', wasm, ...OPTIONS],
    { cwd: root, stdio: 'inherit' },
  );
  writeFileSync(
    script,
    `${stamp}exports.kernelBytes = () => require('node:buffer').Buffer.from('${readFileSync(wasm, 'base64')}', 'base64');\n`,
  );
}
