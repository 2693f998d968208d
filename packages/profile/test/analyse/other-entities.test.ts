import { nearby, others, parent, relation, system } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';
import { Position, run, stoppedClock, Velocity, world } from '../support.ts';

const ChildOf = relation('ChildOf');

function profile(registry, frames = 1) {
  const profiler = new Profiler(registry);
  run(registry, frames);
  return profiler;
}

describe('a system that sees other entities', () => {
  const kindsOf = (profiler) => profiler.report().advice.map(({ kind }) => kind);

  function tree(parentOf, visit, size = 12_000, options = {}) {
    const registry = world([system('Place', [Position, parent(ChildOf, Position)], visit)], size, options);
    const nodes = registry.entities();
    for (let n = 1; n < size; n++) registry.emplace(nodes[n], ChildOf, { target: nodes[parentOf(n)] });
    return registry;
  }

  it('is not told to use read() for what it only finds', () => {
    const Look = system('Look', [others(Position), Velocity, nearby(Position, { cell: 1 })], (all, v) => {
      v.x = all.count;
    });
    const Peek = system('Peek', [others(Position), Velocity], (all, v) => all.count + v.x);
    const adviceOn = (each) => profile(world([each], 50, { compiler: simd })).report().advice;
    expect(adviceOn(Look)).toEqual([]);
    expect(adviceOn(Peek).map(({ message }) => message)).toEqual([expect.stringContaining('read(Velocity)')]);
  });

  it('conflicts with a writer of what it finds', () => {
    const Count = system('Count', [Velocity, others(Position)], (v, all) => (v.x = all.count));
    const Wrap = system('Wrap', [Position], (p) => (p.x %= 9));
    const [{ message }] = profile(world([Count, Wrap], 50, { compiler: simd })).report().advice;
    expect(message).toBe('Count and Wrap cannot share a stage because Count reads Position, which Wrap writes.');
  });

  it("is not sparse in a chain, and counts its parent's bytes", () => {
    const follow = (p, above) => (p.x = above ? above.x + 1 : 0);
    const profiler = profile(tree((n) => n - 1, follow, 2000, { compiler: simd }));
    const [{ entities, density, bytesPerSecond, entitiesPerSecond }] = profiler.report().systems;
    expect({ entities, density }).toEqual({ entities: 2000, density: 1 });
    expect(bytesPerSecond / entitiesPerSecond).toBeCloseTo(16);
    expect(kindsOf(profiler)).toEqual([]);
  });

  it('is projected to gain from more cores in a wide tree, and not in a chain', () => {
    const pass = stoppedClock();
    const speedupOf = (parentOf) => profile(tree(parentOf, () => pass(0.001))).report().projection[0].speedup;
    expect(speedupOf(() => 0)).toBeGreaterThan(1.2);
    expect(speedupOf((n) => n - 1)).toBeCloseTo(1);
  });
});
