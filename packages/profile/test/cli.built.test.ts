import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { manifest, root } from '../../../scripts/entries.js';
import { run, temporaryFolder } from '../../../test/support/package.ts';

const SCENE = `${root}packages/profile/test/fixtures/scene.js`;
const QUICK = ['--frames', '4', '--warmup', '2'];
const FILES = {
  'typed.ts': `import type { Registry } from 'silva-ecs';
    import { Body } from './parts.js';
    export * from './parts.js';
    export default async (registry: Registry) => {
      registry.createMany(5000, Body);
      registry.addSystem('Tell', (_, { frame, dt }) => console.log('frame', frame, dt));
      setInterval(() => {}, 1000);
    };`,
  'parts.ts': `import { component, f32, system } from 'silva-ecs';
    export const Body = component('Body', { x: f32 });
    export const Zoom = system('Zoom', [Body], (body: { x: number }) => { body.x *= 2; });
    const tuning = { step: 1 };
    export const Add = system('Add', [Body], (body) => { body.x += tuning.step; });`,
  'broken.ts': 'export default (: ',
  'throws.mjs': 'throw new Error("first\\nsecond");',
  'bare.mjs': 'export const a = 1;',
  'empty.mjs': 'export default () => {};',
  'stuck.mjs': 'export default () => new Promise(() => {});',
  'unfilled.mjs': 'export default () => { throw new Error("no level"); };',
  'failing.mjs': 'export default (registry) => registry.addSystem("Boom", () => { throw new Error("bang"); });',
};
let folder = '';

async function silva(args, command = `${root}${manifest.bin.silva}`) {
  const {
    code = 0,
    stdout,
    stderr,
  } = await run(process.execPath, [command, ...args], { cwd: folder, env: { ...process.env, SCENE_TALKS: '1' } }).catch(
    (failure) => failure,
  );
  return { code, stdout, stderr };
}

beforeAll(() => {
  folder = temporaryFolder();
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
});

describe('silva profile', () => {
  it('has help and a version', async () => {
    expect(await silva(['--version'])).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: '' });
    expect(await silva(['profile', '--help'])).toMatchObject({ code: 0, stdout: expect.stringContaining('--workers') });
  });

  it('prints a table for each count of workers, checks the projection and writes the files', async () => {
    const files = ['--trace', 'trace.json', '--html', 'page.html'];
    const { code, stdout } = await silva(['profile', SCENE, '--workers', '0,1', ...QUICK, ...files]);
    expect(code).toBe(0);
    expect(stdout.match(/^Push +simd +20,000/gm)).toHaveLength(2);
    expect(stdout).toMatch(/^Projection check: 2 threads were projected at .* an error of [+-][\d.]+%\.$/m);
    const { traceEvents } = JSON.parse(readFileSync(join(folder, 'trace.json'), 'utf8'));
    expect(traceEvents.filter(({ cat }) => cat === 'frame')).toHaveLength(4);
    expect(readFileSync(join(folder, 'page.html'), 'utf8')).toContain('worker 1');
  });

  it('keeps what a scene prints out of the JSON, and runs its systems in the order written', async () => {
    const { stdout, stderr } = await silva(['profile', SCENE, '--json', '--no-simd', '--workers=0,1', ...QUICK]);
    const { runs, projectionChecks } = JSON.parse(stdout);
    const systems = ['Push', 'Churn'].map((name) => ({ name, backend: 'js', entities: 20_000, placement: 'split' }));
    expect(runs).toMatchObject([0, 1].map((workers) => ({ workers, frames: 4, systems })));
    const [{ projectedMs, measuredMs, error }] = projectionChecks;
    expect([projectedMs, measuredMs]).toEqual([runs[0].projection[0].frameMs, runs[1].frameMs.p50]);
    expect(error).toBeCloseTo((projectedMs - measuredMs) / measuredMs);
    expect(stderr).toMatch(/^(the scene was imported\n)+$/);
  });

  it('takes a TypeScript scene to workers, warms up first, and ends despite its timer', async () => {
    const { code, stdout, stderr } = await silva([
      'profile',
      'typed.ts',
      '--json',
      '--workers',
      '1',
      '--dt',
      '1/4',
      ...QUICK,
    ]);
    expect(code).toBe(0);
    expect(JSON.parse(stdout).runs[0].systems).toMatchObject([
      { name: 'Tell', runs: 4 },
      { name: 'Zoom', backend: 'simd', placement: 'split' },
      { name: 'Add', backend: 'simd', placement: 'split' },
    ]);
    expect(stderr).toMatch(/frame 5 0.25\n$/);
  });

  it('folds lesser advice away, unless asked for all', async () => {
    const args = ['profile', SCENE, '--workers', '0', ...QUICK];
    const [folded, all] = await Promise.all([silva(args), silva([...args, '--all-advice'])]);
    expect(folded.stdout).toContain('--all-advice shows 1 lesser note.');
    expect(folded.stdout).not.toContain('cannot share');
    expect(all.stdout).toMatch(/no saving +Push and Churn cannot share a stage/);
  });

  it('shows progress where stderr is a terminal', async () => {
    writeFileSync(join(folder, 'terminal.cjs'), 'process.stderr.isTTY = true;');
    const { stderr } = await silva(
      [`${root}${manifest.bin.silva}`, 'profile', SCENE, '--workers', '0', ...QUICK],
      '--require=./terminal.cjs',
    );
    expect(stderr).toMatch(/\r0 workers: warming up \[.*\r0 workers: recording \[/s);
  });

  it('asks for esbuild where a TypeScript scene needs it and it is missing', async () => {
    const copy = temporaryFolder();
    for (const name of ['dist', 'package.json']) cpSync(`${root}${name}`, join(copy, name), { recursive: true });
    mkdirSync(join(copy, 'node_modules'));
    for (const name of Object.keys(manifest.dependencies))
      symlinkSync(`${root}node_modules/${name}`, join(copy, 'node_modules', name), 'junction');
    const { code, stderr } = await silva(['profile', 'typed.ts'], join(copy, manifest.bin.silva));
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^silva: .*npm install --save-dev esbuild\.\n$/)]);
  });

  it.each([
    ['', 2, 'Name a command'],
    ['run', 2, 'no command "run"'],
    ['profile', 2, 'Name a scene'],
    ['profile a b', 2, 'one too many'],
    ['profile a --fast', 2, 'no option --fast'],
    ['profile a --frames', 2, '--frames needs a value'],
    ['profile a --html --json', 2, '--html needs a value'],
    ['profile a --json=no', 2, 'takes no value'],
    ['profile a --frames 0', 2, 'at least 1'],
    ['profile a --workers 1,-1', 2, 'from 0 to 256'],
    ['profile a --dt 1/0', 2, '--dt takes seconds'],
    ['profile a --trace nowhere/t.json', 2, 'folder is missing'],
    ['profile empty.mjs --html empty.mjs', 2, 'it is the scene'],
    ['profile missing.js', 1, 'does not exist'],
    ['profile .', 1, 'is not a file'],
    ['profile broken.ts', 1, 'does not compile: broken.ts:1:'],
    ['profile throws.mjs', 1, 'failed to load: first second'],
    ['profile bare.mjs', 1, 'must export by default'],
    ['profile empty.mjs', 1, 'has no systems'],
    ['profile stuck.mjs', 1, 'never happens'],
    ['profile unfilled.mjs', 1, 'no level'],
    ['profile failing.mjs --json --html unwanted.html', 1, 'Boom'],
  ])('answers "silva %s" with one line and the exit code %i', async (line, expected, words) => {
    const { code, stdout, stderr } = await silva(line.split(' ').filter(Boolean));
    expect({ code, stdout }).toEqual({ code: expected, stdout: '' });
    expect(stderr).toMatch(/^silva: .*\n$/);
    expect(stderr).toContain(words);
    expect(existsSync(join(folder, 'unwanted.html'))).toBe(false);
  });
});
