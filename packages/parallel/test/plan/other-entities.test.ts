import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { root } from '../../../../scripts/entries.js';
import { run } from '../../../../test/support/package.ts';
import { ChildOf, Global } from '../fixtures/other-entities.js';
import { play, start } from '../fixtures/other-entities-world.js';
import { fixture, METHODS } from '../support.js';

const DECLARED = 'other-entities-declared.js';

// Without a declared scope, a pool warns that Aim reads NULL_ENTITY.
vi.spyOn(console, 'warn').mockImplementation(() => {});

async function playRegistered(scene, options) {
  const flags = [
    '--import',
    'silva-ecs/register',
    fileURLToPath(fixture('other-entities-main.js')),
    scene,
    JSON.stringify(options),
  ];
  return JSON.parse((await run(process.execPath, flags, { cwd: root })).stdout);
}

// For each scene: the systems that never compile, and those that run whole with and without the compiler.
describe.each([
  ['crowd', [], ['Tally'], ['Weigh', 'Tally']],
  ['wide', ['Spell'], [], ['Measure']],
  ['deep', ['Spell'], [], ['Measure']],
])(
  'the %s scene equals plain JavaScript on one thread, also after a restore,',
  (scene, scripted, uncut, uncutInScript) => {
    let expected = {};
    beforeAll(async () => {
      const { frames } = await play(scene, {});
      expect(new Set(frames).size).toBe(frames.length);
      expected = { frames, replayed: frames.slice(2), grew: true, pinned: [] };
    });

    it('compiled, with no workers, by updateAsync', async () => {
      const outcome = await play(scene, { compiled: true, workers: 0, awaited: true });
      expect(outcome).toMatchObject(expected);
    });

    it('compiled, with one worker, by update, with scopes declared by hand', async () => {
      const outcome = await play(scene, { compiled: true, workers: 1, file: DECLARED });
      expect(outcome).toMatchObject({ ...expected, scripted, uncut });
    });

    it('compiled, with three workers, by updateAsync, through silva-ecs/register', async () => {
      const outcome = await playRegistered(scene, { compiled: true, workers: 3, awaited: true });
      expect(outcome).toMatchObject({ ...expected, scripted, uncut, usedWorkers: true });
    });

    it('not compiled, with one worker, by updateAsync, with scopes declared by hand', async () => {
      const outcome = await play(scene, { workers: 1, awaited: true, file: DECLARED });
      expect(outcome).toMatchObject({ ...expected, uncut: uncutInScript, usedWorkers: true });
    });

    it('not compiled, with three workers, by update, with no declared scope', async () => {
      expect(await play(scene, { workers: 3 })).toMatchObject({ ...expected, uncut: uncutInScript });
    });
  },
);

it.each(METHODS)('fails %s on a cycle, which it spells out, and goes on once that is mended', async (_, step) => {
  const { registry, nodes, pool } = await start('wide', { compiled: true, workers: 1, file: DECLARED });
  onTestFinished(() => pool.stop());
  const plain = await start('wide', {});
  const [top, child] = nodes;
  const failures = [];
  for (const [each, advance] of [
    [registry, step],
    [plain.registry, METHODS[0][1]],
  ]) {
    await advance(each);
    each.emplace(top, ChildOf, { target: child });
    failures.push(await advance(each).catch(({ code, message }) => ({ code, message })));
    each.remove(top, ChildOf);
    await advance(each);
  }
  expect(failures[0]).toEqual(failures[1]);
  expect(failures[0].message).toMatch(/Place .*ChildOf has a cycle: (entity \w+) -> entity \w+ -> \1\./);
  const globalsOf = (each) => JSON.stringify(nodes.map((node) => each.get(node, Global)));
  expect(globalsOf(registry) === globalsOf(plain.registry)).toBe(true);
});
