import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { root } from '../scripts/entries.js';
import { tsc } from '../scripts/types.js';
import { samplesOf } from './support/markdown.ts';
import { copyOfProject, installPackage, run } from './support/package.ts';
import { describeWith, findProgram } from './support/programs.ts';

const samples = samplesOf(join(root, 'README.md'));
const [{ name, code }] = samples;
const PRINTED = '{ x: 1, y: 0 } simd\n';
/** A pool that has no workers warns of it, so an empty `stderr` shows that they started. */
const SUCCESS = { stdout: PRINTED, stderr: '' };

async function gitUrl() {
  const cwd = copyOfProject();
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  await run('git', ['init', '-q'], { cwd });
  await run('git', ['add', '.'], { cwd });
  await run('git', [...identity, 'commit', '-qm', 'Test'], { cwd });
  return `git+${pathToFileURL(cwd)}`;
}

async function projectWith(source?: string, ...others: string[]) {
  const cwd = await installPackage(source, ...others);
  writeFileSync(join(cwd, name), code);
  return cwd;
}

function runIn(cwd, args, node = process.execPath) {
  const { FORCE_COLOR: _, ...env } = process.env;
  return run(node, args, { cwd, env: { ...env, NO_COLOR: '1' } });
}

function runBundle(cwd) {
  const options = { bundle: true, minify: true, format: 'esm', platform: 'node' } as const;
  const { warnings } = buildSync({ ...options, absWorkingDir: cwd, entryPoints: [name], outfile: 'bundle.js' });
  expect(warnings).toEqual([]);
  return runIn(cwd, ['bundle.js']);
}

describe("the README's program, from the tarball", () => {
  let cwd = '';
  beforeAll(async () => {
    cwd = await projectWith(undefined, 'tsx@4');
  });

  it('is one file, which shows what it prints', () => {
    expect(samples).toHaveLength(1);
    expect(code).toContain(`// ${PRINTED}`);
  });

  it('runs under tsx', async () => {
    expect(await runIn(cwd, ['node_modules/tsx/dist/cli.mjs', name])).toEqual(SUCCESS);
  });

  it('runs under vitest', async () => {
    writeFileSync(join(cwd, 'main.test.js'), `test('runs', () => import('./${name}'));`);
    const vitest = [join(root, 'node_modules/vitest/vitest.mjs'), 'run', '--globals', '--disableConsoleIntercept'];
    expect(await runIn(cwd, vitest)).toEqual({ ...SUCCESS, stdout: expect.stringContaining(PRINTED) });
  });

  it('compiles with the settings of tsc --init, and runs', async () => {
    await runIn(cwd, [tsc, '--init']);
    await runIn(cwd, [tsc, '--outDir', 'out']);
    expect(await runIn(cwd, ['out/main.js'])).toEqual(SUCCESS);
  });

  it('runs as an esbuild bundle', async () => {
    expect(await runBundle(cwd)).toEqual(SUCCESS);
  });

  const newerNode = process.features.typescript ? { path: process.execPath } : findProgram('NEWER_NODE_PATH');
  describeWith(newerNode, 'in a Node that strips types', (node) => {
    it('runs as it is', async () => {
      expect(await runIn(cwd, ['--disable-warning=ExperimentalWarning', name], node)).toEqual(SUCCESS);
    });
  });
});

it("the README's program runs from a git URL", { timeout: 300_000 }, async () => {
  expect(await runBundle(await projectWith(await gitUrl()))).toEqual(SUCCESS);
});
