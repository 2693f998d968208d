import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { changed, component, f32, Registry } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { contentsOf, Gravity, Health, Mesh, numbered, PAGE, Position, randomSource, Velocity } from '../support.js';

describe('reserve', () => {
  it('allocates ahead, so that filling and emptying the room takes and frees nothing', () => {
    const registry = new Registry();
    registry.reserve(10_000, Position);
    const reserved = registry.memory();
    const capacities = () => [registry.capacity(), registry.capacity(Position), registry.capacity(Velocity)];
    expect([registry.alive, ...capacities()]).toEqual([0, 3 * PAGE, 3 * PAGE, 0]);
    numbered(registry, 10_000);
    expect(registry.memory().total).toBe(reserved.total);
    registry.clear();
    registry.reserve(1, Position);
    expect(capacities()).toEqual([3 * PAGE, 3 * PAGE, 0]);
    registry.shrinkToFit();
    expect(capacities()).toEqual([0, 0, 0]);
  });
});

describe('shrinkToFit', () => {
  function sparse() {
    const registry = new Registry();
    registry.view(changed(Position));
    registry.destroyMany(numbered(registry, 4 * PAGE).filter((e) => e % 1000 !== 0));
    return registry;
  }

  it('gathers scattered entities into fewer pages, and frees their change stamps too', () => {
    const registry = sparse();
    const [contents, before] = [contentsOf(registry), registry.memory()];
    registry.shrinkToFit();
    expect([registry.capacity(), registry.capacity(Position)]).toEqual([PAGE, PAGE]);
    expect(registry.memory().components.Position).toBe(before.components.Position / 4);
    expect(contentsOf(registry)).toEqual(contents);
  });

  it('keeps a sorted order, and dead ids dead', () => {
    const registry = sparse();
    registry.spawn().emplace(Health);
    registry.sort(Position, (a, b) => b.x - a.x);
    const order = registry.entities();
    registry.shrinkToFit();
    expect(registry.entities()).toEqual(order);
    registry.createMany(5 * PAGE);
    expect([1, 4 * PAGE - 1].map((e) => registry.valid(e))).toEqual([false, false]);
  });

  it('gives back the slots that were reserved and never used', () => {
    const registry = new Registry();
    registry.reserve(100_000);
    const ids = numbered(registry, 10);
    registry.shrinkToFit();
    expect(registry.memory().entities).toBeLessThan(50_000);
    ids.push(...registry.createMany(5000, Position));
    expect(registry.view(Position).entities()).toEqual(ids);
  });
});

describe('memory', () => {
  it('reports bytes by component, which add up, and drops a page with its last member', () => {
    const registry = new Registry();
    const [e] = numbered(registry, PAGE + 1);
    registry.emplace(e, Velocity);
    registry.singleton(Gravity);
    const { total, entities, components, heap } = registry.memory();
    expect(components.Position).toBe(2 * components.Velocity);
    expect(components.Velocity).toBeGreaterThanOrEqual(PAGE * 8);
    expect(total - entities - components.Position - components.Velocity - components.Gravity).toBeLessThan(64);
    expect(heap).toBeGreaterThanOrEqual(total);
    registry.remove(e, Velocity);
    expect(registry.memory()).toMatchObject({ total: total - components.Velocity, components: { Velocity: 0 } });
  });

  it('is the field bytes and at most 40 more an entity', () => {
    const registry = new Registry();
    for (let n = 0; n < 200_000; n++) registry.spawn().emplace(Position).emplace(Velocity);
    expect(registry.memory().total / 200_000).toBeLessThan(16 + 40);
  });

  it('grows by under 64 MB for 500 rare components in a packed world of 1,000,000', () => {
    const registry = new Registry();
    const ids = registry.createMany(1_000_000, Position);
    const [before, random] = [registry.memory().total, randomSource(1)];
    for (let n = 0; n < 500; n++) {
      const Rare = component(`Rare${n}`, { v: f32 });
      while (registry.count(Rare) < 100) registry.emplaceOrReplace(ids[Math.floor(random() * ids.length)], Rare);
    }
    registry.pack();
    expect(registry.memory().total - before).toBeLessThan(64e6);
  });
});

describe('the value of an object field', () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');

  it.each([
    ['remove', (handle) => handle.remove(Mesh)],
    ['replace', (handle) => handle.replace(Mesh)],
    ['destroy', (handle) => handle.destroy()],
    ['clear', (handle) => handle.registry.clear()],
  ])('is released by %s', async (_, end) => {
    const handle = new Registry().spawn().emplace(Mesh, { mesh: {} });
    const weak = new WeakRef(handle.get(Mesh).mesh);
    const isHeld = async () => {
      await new Promise((resolve) => setTimeout(resolve));
      collect();
      return weak.deref() !== undefined;
    };
    expect(await isHeld()).toBe(true);
    end(handle);
    expect([await isHeld(), handle.registry.count(Mesh) <= 1]).toEqual([false, true]);
  });
});
