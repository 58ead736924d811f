import { execSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram, ROOT, TOOLS, wineEnvironment } from './environment';

/** Builds the command and starts Wine once. MIDLC_WINEPREFIX names a prefix to keep, which saves ten seconds a run. */
export default function setup(project) {
  execSync('npm run --silent build', { cwd: ROOT, stdio: 'inherit' });
  const scratchRoot = mkdtempSync(join(tmpdir(), 'midlc-test-'));
  project.provide('scratchRoot', scratchRoot);

  const missing = Object.values(TOOLS).filter(
    (tool) => !(tool.path ? existsSync(tool.path) : findProgram(tool.program)),
  );
  if (missing.length > 0) {
    console.log(
      `Some tests will be skipped. To run them: apt-get install ${missing.map((it) => it.packages).join(' ')}`,
    );
  }

  const env = wineEnvironment(scratchRoot);
  const hasWine = findProgram('wine') !== undefined;
  if (hasWine) {
    // Wine's own services would otherwise start with a test's program, and hold its output open.
    mkdirSync(env.WINEPREFIX, { recursive: true });
    spawnSync('wineserver', ['-p600'], { env, stdio: 'ignore' });
    spawnSync('wine', ['cmd', '/c', 'exit'], { env, stdio: 'ignore' });
  }
  return () => {
    if (hasWine && !process.env.MIDLC_WINEPREFIX) {
      spawnSync('wineserver', ['-k'], { env, stdio: 'ignore' });
      spawnSync('wineserver', ['-w'], { env, stdio: 'ignore' });
    }
    rmSync(scratchRoot, { recursive: true, force: true });
  };
}
