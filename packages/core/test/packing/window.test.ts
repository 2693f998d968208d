import fc from 'fast-check';
import { Registry, read, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { Frozen, PAGE, Position, randomSource, runsOf, Velocity } from '../support.js';
import { Move, movedByUpdate, rowsOf } from './worlds.js';

const WINDOW = 32 * PAGE;

/** A packed world in which every 40th entity moves. `replace` puts a new entity, of either kind, in place of some. */
function world(size) {
  const registry = new Registry();
  const ids = registry.createMany(size, Position);
  const speeds = new Int32Array(size);
  for (let n = 0; n < size; n += 40) {
    speeds[n] = n + 1;
    registry.emplace(ids[n], Velocity, { x: speeds[n] });
  }
  registry.addSystem(Move);
  for (let turn = 0; turn < 4; turn++) registry.update();
  return { registry, ids, speeds };
}

function replace({ registry, ids, speeds }, count, seed) {
  const random = randomSource(seed);
  const [still, moving] = [registry.spawner(Position), registry.spawner(Position, Velocity)];
  for (let n = 0; n < count; n++) {
    const slot = Math.floor(random() * ids.length);
    registry.destroy(ids[slot]);
    speeds[slot] = random() < 0.1 ? slot + 1 : 0;
    ids[slot] = speeds[slot] ? moving({}, { x: speeds[slot] }) : still();
  }
}

function expectIntact({ registry, ids, speeds }) {
  const velocities = registry.lookup(Velocity);
  expect(ids.filter((e, n) => (velocities.tryGet(e)?.x ?? 0) !== speeds[n])).toEqual([]);
  expect(registry.view(Position).count()).toBe(ids.length);
  expect(registry.view(Velocity).count()).toBe(speeds.filter(Boolean).length);
}

const lastRow = ({ registry, ids }) => rowsOf(registry, ids).reduce((a, b) => Math.max(a, b));

describe('a world of several windows', () => {
  it('has its new entities spread over the gaps of all windows by one update', () => {
    const game = world(2 * WINDOW + 3 * PAGE);
    replace(game, 5000, 1);
    expect(lastRow(game)).toBeGreaterThan(game.ids.length + PAGE);
    expect(movedByUpdate(game.registry, game.ids)).toBeLessThan(6000);
    expect(lastRow(game)).toBe(game.ids.length - 1);
    expect([runsOf(game.registry.view(read(Velocity))), game.registry.capacity()]).toEqual([3, game.ids.length]);
    expectIntact(game);
  });

  it('moves nobody to another window while gaps are many', () => {
    const { registry, ids } = world(WINDOW + PAGE);
    registry.destroyMany(ids.slice(0, 4 * PAGE));
    for (let turn = 0; turn < 3; turn++) registry.update();
    expect(rowsOf(registry, ids.slice(WINDOW)).every((row) => row >= WINDOW)).toBe(true);
  });

  it('reaches every window when there are more than a turn looks at', () => {
    const registry = new Registry();
    const ids = registry.createMany(9 * WINDOW + PAGE);
    for (let first = 0; first < ids.length; first += WINDOW)
      for (let n = 0; n < 100; n++) registry.emplace(ids[first + n * 3], Frozen);
    registry.addSystem(system('Thaw', [Frozen], () => {}));
    registry.update();
    expect(runsOf(registry.view(Frozen))).toBeGreaterThan(100);
    registry.update();
    expect(runsOf(registry.view(Frozen))).toBe(10);
  });

  it('loses nothing under any churn, and a clone made between any two calls has the same rows', () => {
    const sizes = fc.constantFrom(WINDOW - 900, WINDOW, WINDOW + 1, WINDOW + PAGE + 77);
    const churns = fc.array(fc.constantFrom(0, 70, 2000, 9000), { minLength: 3, maxLength: 3 });
    const property = fc.property(sizes, churns, (size, counts) => {
      const game = world(size);
      replace(game, counts[0], size);
      const copy = { registry: game.registry.clone(), ids: [...game.ids], speeds: game.speeds.slice() };
      copy.registry.addSystem(Move);
      for (const each of [game, copy]) {
        counts.forEach((count, turn) => {
          replace(each, count, turn + 1);
          expect(movedByUpdate(each.registry, each.ids)).toBeLessThanOrEqual(8192);
        });
      }
      const rows = rowsOf(game.registry, game.ids);
      expect(rowsOf(copy.registry, game.ids).findIndex((row, n) => row !== rows[n])).toBe(-1);
      expectIntact(game);
    });
    fc.assert(property, { seed: Number(process.env.MODEL_SEED ?? 1), numRuns: 4 * (process.env.MODEL_SCALE ?? 1) });
  });
});
