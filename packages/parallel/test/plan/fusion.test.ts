import { Registry } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { simd } from 'silva-ecs/simd';
import { checksum } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import { A, B, C, Seen, settings, systems } from '../fixtures/fusable.js';

const module = new URL('../fixtures/fusable.js', import.meta.url);

async function play({ compiler = undefined, workers = 0, update = 'update' }) {
  const registry = new Registry({ compiler });
  const gates = { Mix: () => registry.frame % 3 !== 1, Halve: () => registry.frame !== 2 };
  for (const each of systems) registry.addSystem(each, { runIf: gates[each.name] });
  for (const kinds of [[A, B], [A], [A, B, C], [B, C], [A, B]]) registry.createMany(7001, ...kinds);
  const history = [];
  registry.events.sink(Seen).connect(({ value }) => history.push(value));
  const pool = workers ? await startWorkers(registry, { module, workers }) : undefined;
  for (let frame = 0; frame < 8; frame++) {
    settings.checks = frame === 4 || frame === 5 ? 'on' : 'off';
    await registry[update](1);
    history.push(checksum(registry));
  }
  const backends = new Set(registry.explain().map(({ backend }) => backend));
  await pool?.stop();
  return { history, backends: [...backends] };
}

describe('kernels that run page by page', () => {
  it.each([
    [0, 'update'],
    [1, 'update'],
    [3, 'updateAsync'],
  ])('equal JavaScript with %i workers under %s', async (workers, update) => {
    const { history } = await play({});
    expect(history.length).toBeGreaterThan(100);
    expect(await play({ compiler: simd, workers, update })).toEqual({ history, backends: ['simd'] });
  });
});
