import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { root } from '../scripts/entries.js';
import { samplesOf } from './support/markdown.ts';
import { copyOfProject, installPackage, run } from './support/package.ts';

async function gitUrl() {
  const cwd = copyOfProject();
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  await run('git', ['init', '-q'], { cwd });
  await run('git', ['add', '.'], { cwd });
  await run('git', [...identity, 'commit', '-qm', 'Test'], { cwd });
  return `git+${pathToFileURL(cwd)}`;
}

describe.each([
  ['a tarball', () => installPackage()],
  ['a git URL', async () => installPackage(await gitUrl())],
])('installed from %s', (_, install) => {
  it("runs the README's example with workers and SIMD", { timeout: 300_000 }, async () => {
    const cwd = await install();
    for (const { name, code } of samplesOf(join(root, 'README.md'))) {
      // One worker is asked for by number, so that a machine with one core has one too.
      const checked = code
        .replace('import.meta.url) }', 'import.meta.url), workers: 1 }')
        .replace('await pool.stop();', 'console.log(pool.size, registry.explain()[0].placement); await pool.stop();');
      writeFileSync(join(cwd, name.replace(/ts$/, 'js')), transformSync(checked, { loader: 'ts' }).code);
    }
    const { stdout } = await run(process.execPath, ['--import', 'silva-ecs/register', 'main.js'], {
      cwd,
      env: { ...process.env, NO_COLOR: '1' },
    });
    expect(stdout).toBe('{ x: 1, y: 0 } simd\n1 split\n');
  });
});
