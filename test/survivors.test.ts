import { startWorkers } from 'silva-ecs/parallel';
import { simd } from 'silva-ecs/simd';
import { checksum, restore, snapshot } from 'silva-ecs/snapshot';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { loadGame } from '../benchmarks/survivors/load.js';

/** Long enough for shots, a nova, kills, reinforcements and a gem. */
const STEPS = 330;

describe("the survivors' simulation", () => {
  let game: Awaited<ReturnType<typeof loadGame>>;
  let plain: ReturnType<typeof start>;

  function start(options = {}) {
    const registry = game.createWorld({ seed: 1, ...options });
    game.startRun(registry);
    return registry;
  }

  function play(registry, steps) {
    for (let step = 0; step < steps; step++) {
      game.steerAutomatically(registry);
      registry.update(game.STEP);
    }
    return registry;
  }

  beforeAll(async () => {
    game = await loadGame({ plugin: true });
    plain = play(start(), STEPS);
  });

  it('kills enemies, replaces them and collects gems', () => {
    const { level, gems } = plain.singleton(game.Progress);
    expect(plain.singleton(game.Score).kills).toBeGreaterThan(200);
    expect(plain.count(game.Enemy)).toBeGreaterThan(19_900);
    expect(level + gems).toBeGreaterThan(1);
  });

  it('keeps the turret on the player, pointing at the nearest enemy', () => {
    const placeOf = (entity) => plain.value(entity, game.Position);
    const [[player], [turret]] = [game.Player, game.Turret].map((kind) => plain.view(kind).entities());
    expect(placeOf(turret)).toEqual({ ...placeOf(player), y: 1 });

    const registry = start({ compiler: simd });
    registry.removeSystem('Reinforce');
    registry.removeSystem('Fire');
    for (const place of [{ z: 25 }, { x: -15 }]) {
      registry.spawn(game.Enemy, game.Body).emplace(game.Position, place);
    }
    for (let step = 0; step < 30; step++) registry.update(game.STEP);
    const [[, aim]] = registry.view(game.Turret);
    expect(aim.angle).toBeCloseTo(-Math.PI / 2);
  });

  it('replaces an enemy that has been left far behind with one that is near', () => {
    const registry = play(start({ compiler: simd }), 1);
    const enemy = registry.view(game.Enemy).first();
    registry.patch(enemy, game.Position, { x: 1000 });
    play(registry, 2);
    expect(registry.valid(enemy)).toBe(false);
    expect(registry.count(game.Enemy)).toBe(game.HORDE_SIZE);
  });

  it('compiles every system but the exclusive one, with the same result', () => {
    const registry = play(start({ compiler: simd }), STEPS);
    const uncompiled = registry.explain().filter(({ backend }) => backend !== 'simd');
    expect(uncompiled.map(({ name }) => name)).toEqual(['Reinforce']);
    expect(checksum(registry)).toBe(checksum(plain));
  });

  it('has the same result with workers, also when it goes on from a save', async () => {
    const registry = start({ compiler: simd });
    const pool = await startWorkers(registry, { workers: 2 });
    onTestFinished(() => pool.stop());
    expect(pool.size).toBe(2);
    const saved = snapshot(play(registry, STEPS - 60));
    expect(checksum(play(registry, 60))).toBe(checksum(plain));
    restore(registry, saved, game);
    expect(checksum(play(registry, 60))).toBe(checksum(plain));
  });
});
