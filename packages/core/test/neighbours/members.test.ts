import fc from 'fast-check';
import { component, Disabled, f32, has, others, Registry, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';

const Position = component('Position', { x: f32 });
const Member = component('Member');

const indexOf = (id: number) => id % 2 ** 24;

describe('the members of an index', () => {
  it.each([0, 0.05, 0.4, 0.6, 1])('are in the order of their indices when %d of the entities match', (share) => {
    const check = (seed: number) => {
      const registry = new Registry({ seed });
      const members = new Map<number, number>();
      let seen: number[][] = [];
      registry.addSystem('Churn', (_, { random, frame }) => {
        for (const id of [...registry.entities()]) {
          const roll = random();
          if (roll < 0.2) registry.destroy(id);
          else if (roll < 0.22 && !registry.has(id, Disabled)) registry.emplace(id, Disabled);
          if (roll < 0.22) members.delete(id);
        }
        for (let x = frame % 2 ? 100 : Math.floor(random() * 6000); x > 0; x--) {
          const made = registry.spawn().emplace(Position, { x });
          if (random() < share) members.set(made.emplace(Member).id, x);
        }
      });
      registry.addSystem(
        system('List', [others(Position, has(Member))], (all) => {
          seen = [];
          for (const [id, { x }] of all) seen.push([id, x]);
        }),
      );
      for (let frame = 0; frame < 5; frame++) {
        registry.update();
        expect(seen).toEqual([...members].sort(([a], [b]) => indexOf(a) - indexOf(b)));
        if (frame === 2) registry.pack();
      }
    };
    fc.assert(fc.property(fc.nat(), check), { seed: 5, numRuns: 4, endOnFailure: true });
  });
});
