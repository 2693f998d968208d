import fc from 'fast-check';
import { array, component, f32, f64, Registry, singleton, u8 } from 'silva-ecs';
import { applyDiff, diff, snapshot } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import { churn, codecs, dice, expectError, hex, moveOn, Position, sampleWorld, Unit, Velocity } from '../support.ts';

const save = (registry, options = {}) => snapshot(registry, { codecs, ...options });

/** The size of a patch that is shown to work. */
function patchSize(older, newer) {
  const patch = diff(older, newer);
  expect(Buffer.compare(applyDiff(older, patch), newer)).toBe(0);
  return patch.length;
}

function crowd(count) {
  const registry = new Registry();
  const spawn = (n) =>
    registry
      .spawn()
      .emplace(Position, { x: Math.sin(n), y: Math.cos(n) })
      .emplace(Velocity, { x: 1 / (n + 3), y: n / 7 }).id;
  return { registry, spawn, ids: Array.from({ length: count }, (_, n) => spawn(n)) };
}

describe('diff', () => {
  it('gives the newer bytes back after any changes, in either direction, whole or partial', () => {
    const property = fc.property(fc.nat(), fc.nat(40), fc.nat(20), (seed, before, between) => {
      const roll = dice(seed);
      const registry = churn(new Registry(), roll, before);
      const some = () => save(registry, { entities: registry.entities().filter(() => roll(3)), except: [Velocity] });
      const files = [save(registry), some(), save(churn(registry, roll, between)), some()];
      for (const older of files) for (const newer of files) patchSize(older, newer);
    });
    fc.assert(property, { seed: 6, numRuns: 80 });
  });

  it('spans a change of schema', () => {
    const other = new Registry();
    other.createMany(3, component('Position', { x: f64 }));
    expect(patchSize(save(sampleWorld()), save(other))).toBeGreaterThan(64);
  });

  it('is 72 bytes when nothing changed', () => {
    const bytes = save(crowd(1000).registry);
    expect(patchSize(bytes, bytes)).toBe(72);
  });

  it('carries one element of a large array, and one string among many, in a few bytes', () => {
    const Grid = singleton('Grid', { cells: array(f32, 50_000), flags: array(u8, 999) });
    const registry = new Registry();
    const ids = registry.createMany(2000, Unit);
    for (const id of ids) registry.get(id, Unit).name = `unit ${id}`;
    const grid = registry.singleton(Grid);
    const older = save(registry);
    grid.cells[31_000] = 0.3;
    grid.flags[998] = 1;
    registry.get(ids[5], Unit).name = 'a longer one';
    expect(patchSize(older, save(registry))).toBeLessThan(200);
  });

  it.each([true, false])('stays under 3% for 1% changed, created and destroyed (rows reused: %s)', (reuse) => {
    const { registry, spawn, ids } = crowd(20_000);
    const older = save(registry);
    for (let n = 0; n < ids.length; n += 100) {
      registry.replace(ids[n], Position, { x: n / 3, y: n / 9 });
      registry.replace(ids[n], Velocity, { x: n / 11, y: n / 13 });
    }
    expect(patchSize(older, save(registry)) / older.length).toBeLessThan(0.012);
    const doomed = ids.filter((id) => id % 100 === 50);
    if (reuse) registry.destroyMany(doomed);
    for (const id of doomed) spawn(id + 0.5);
    if (!reuse) registry.destroyMany(doomed);
    expect(patchSize(older, save(registry)) / older.length).toBeLessThan(0.03);
  });

  it('does not send again the values of rows that only moved', () => {
    const { registry, ids } = crowd(20_000);
    registry.destroyMany(ids.filter((id) => id % 200 === 0));
    const older = save(registry);
    registry.pack();
    expect(patchSize(older, save(registry)) / older.length).toBeLessThan(0.01);
  });
});

describe('applyDiff', () => {
  const [older, newer] = [save(sampleWorld()), save(moveOn(sampleWorld()))];
  const patch = diff(older, newer);

  it('refuses another base, even one of the same length', () => {
    const registry = sampleWorld();
    registry.get(0, Position).x++;
    for (const base of [newer, save(registry)]) expectError(() => applyDiff(base, patch), 'PATCH_MISMATCH');
  });

  it('says when its arguments are the wrong way round', () => {
    expectError(() => applyDiff(patch, older), 'SNAPSHOT_CORRUPT', /it is a patch/);
    expectError(() => applyDiff(older, newer), 'PATCH_CORRUPT', /it is a snapshot/);
  });

  it('leaves its arguments as they were', () => {
    const before = [hex(older), hex(patch)];
    applyDiff(older, patch).fill(0);
    expect([hex(older), hex(patch)]).toEqual(before);
  });
});
