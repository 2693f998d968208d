import fc from 'fast-check';
import { component, Disabled, i32, lookup, Registry, system, without } from 'silva-ecs';
import { expect, it } from 'vitest';
import { Frozen, PAGE, Position } from '../support.js';

const Visits = component('Visits', { count: i32 });
const PAGES = 4;

it('visits exactly the matches while pages become full, partly full and empty', () => {
  const change = fc.tuple(fc.nat(PAGES - 1), fc.constantFrom('page', 'row', Frozen, Disabled));
  const frames = fc.array(fc.array(change, { maxLength: 3 }), { minLength: 6, maxLength: 6 });
  const property = fc.property(frames, (changes) => {
    const registry = new Registry({ autoPack: false });
    const ids = registry.createMany(PAGES * PAGE, Position, Visits);
    const toggle = (e, C) => registry.remove(e, C) || registry.emplace(e, C);
    const visit = (visits) => {
      visits.count++;
    };
    registry.addSystem(system('Plain', [Visits, without(Frozen)], visit));
    registry.addSystem(system('Looking', [Visits, without(Frozen), lookup(Position)], visit));
    for (const list of changes) {
      for (const [page, what] of list) {
        if (what === 'page') for (const e of ids.slice(page * PAGE, (page + 1) * PAGE)) toggle(e, Visits);
        else toggle(ids[page * PAGE + 40], what === 'row' ? Visits : what);
      }
      const holders = ids.filter((e) => registry.has(e, Visits));
      for (const e of holders) registry.get(e, Visits).count = 0;
      registry.update();
      const due = (e) => (registry.has(e, Frozen) || registry.has(e, Disabled) ? 0 : 2);
      expect(holders.filter((e) => registry.get(e, Visits).count !== due(e))).toEqual([]);
    }
  });
  fc.assert(property, { seed: Number(process.env.MODEL_SEED ?? 1), numRuns: 10 * (process.env.MODEL_SCALE ?? 1) });
});
