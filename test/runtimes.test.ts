import { join } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { root } from '../scripts/entries.js';
import { KERNELS_ON_WORKERS } from './browser/fixtures/kernels.js';
import { run, temporaryFolder } from './support/package.ts';
import { describeWith, findProgram } from './support/programs.ts';

const program = `${root}test/browser/fixtures/kernels-print.js`;
const folder = temporaryFolder();
/** A bundler that is not told of the runtime takes the entry for browsers. */
const PLATFORMS = ['node', 'browser'] as const;
const bundleFor = (platform) => join(folder, `${platform}.mjs`);
const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };

beforeAll(async () => {
  for (const platform of PLATFORMS)
    await build({
      entryPoints: [program],
      bundle: true,
      minify: true,
      format: 'esm',
      platform,
      outfile: bundleFor(platform),
      logLevel: 'error',
    });
});

function testOwnWorkers(path, args, platforms) {
  it.each([['unbundled', program], ...platforms.map((each) => [`bundled for ${each}`, bundleFor(each)])])(
    'run kernels with the result of JavaScript, %s',
    async (_, file) => {
      const { stdout } = await run(path, [...args, file], { env, timeout: 50_000 });
      expect(JSON.parse(stdout)).toEqual(KERNELS_ON_WORKERS);
    },
  );
}

describe("the library's own workers in Node", () => testOwnWorkers(process.execPath, [], ['node']));

describeWith(findProgram('BUN_PATH', 'bun'), "the library's own workers in Bun", (path) => {
  testOwnWorkers(path, ['--no-install'], PLATFORMS);

  it('are the advice for a module that is missing', async () => {
    const script = `import { Registry } from 'silva-ecs';
      import { startWorkers } from 'silva-ecs/parallel';
      await startWorkers(new Registry(), { workers: 1, module: 'absent.js' }).catch((error) => console.log(error.message));`;
    const { stdout } = await run(path, ['--no-install', '-e', script], { cwd: root, env, timeout: 50_000 });
    expect(stdout).toMatch(/Cannot find module.*leave out the option module/);
  });
});

// With no permissions.
describeWith(findProgram('DENO_PATH', 'deno'), "the library's own workers in Deno", (path) =>
  testOwnWorkers(path, ['run', '--no-lock'], PLATFORMS),
);
