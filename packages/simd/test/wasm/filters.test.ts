import {
  added,
  anyOf,
  array,
  changed,
  component,
  type Entity,
  f32,
  has,
  i32,
  optional,
  type Registry,
  read,
  system,
  u8,
  without,
} from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { onBoth } from '../support/pair.js';

const Count = component('Count', { n: i32, small: u8 });
const Heat = component('Heat', { degrees: f32, history: array(f32, 2) });
const [Even, Third, Early] = ['Even', 'Third', 'Early'].map((name) => component(name));

/** More than a page, and not a whole number of groups. */
const ROWS = 4096 + 203;
const rows = (test: (row: number) => boolean): number[] => [...Array(ROWS).keys()].filter(test);

function populate(registry: Registry): Entity[] {
  const entities = [...registry.createMany(ROWS, Count)];
  entities.forEach((id, row) => {
    if (row % 2 === 0) registry.emplace(id, Even);
    if (row % 3 === 0) registry.emplace(id, Third);
    if (row >= 70 && row < 300) registry.emplace(id, Early);
    if (row < 1000 && row % 5 !== 0) registry.emplace(id, Heat, { degrees: row });
  });
  return entities;
}

const hasHeat = (row: number): boolean => row < 1000 && row % 5 !== 0;
const counted = (registry: Registry, entities: Entity[], times = 1): number[] =>
  rows((row) => registry.get(entities[row], Count).n === times);
const increment = (count) => {
  count.n++;
  count.small--;
};

describe('a kernel visits just the rows that match', () => {
  it.each([
    ['no filter', [], () => true],
    ['a tag', [Even], (row) => row % 2 === 0],
    ['a second component', [read(Heat)], hasHeat],
    ['has', [has(Even, Third)], (row) => row % 6 === 0],
    ['has, for a run that starts and ends inside words', [has(Early)], (row) => row >= 70 && row < 300],
    ['without', [without(Even, Heat)], (row) => row % 2 === 1 && !hasHeat(row)],
    ['anyOf', [anyOf(Third, Heat)], (row) => row % 3 === 0 || hasHeat(row)],
    ['optional', [optional(read(Heat))], () => true],
  ])('%s', (_, terms, matches) => {
    const visited = onBoth([system('Visit', [Count, ...terms], increment)], (registry) => {
      const entities = populate(registry);
      registry.update();
      return counted(registry, entities);
    });
    expect(visited).toEqual(rows(matches));
  });

  it.each([
    ['added', added(Heat), [5, 4200]],
    ['changed', changed(Heat), [5, 7, 4200]],
  ])('%s', (_, term, expected) => {
    const visited = onBoth([system('Visit', [Count, term], increment)], (registry) => {
      const entities = populate(registry);
      registry.update();
      for (const id of entities) registry.get(id, Count).n = 0;
      for (const row of [5, 4200]) registry.emplace(entities[row], Heat);
      registry.get(entities[7], Heat).degrees = 1;
      registry.update();
      return counted(registry, entities);
    });
    expect(visited).toEqual(expected);
  });

  it('and tells which have an optional component, on a page with none too', () => {
    const Warm = system('Warm', [Count, optional(Heat)], (count, heat) => {
      if (!heat) return;
      heat.degrees += 1;
      count.n = 1;
    });
    const visited = onBoth([Warm], (registry) => {
      const entities = populate(registry);
      registry.update();
      return counted(registry, entities);
    });
    expect(visited).toEqual(rows(hasHeat));
  });

  it('after the heap has grown, and after packing', () => {
    const visited = onBoth([system('Visit', [Count, Third], increment)], (registry) => {
      const entities = populate(registry);
      registry.update();
      registry.destroyMany(registry.createMany(50_000, Heat));
      registry.pack();
      registry.update();
      return counted(registry, entities, 2);
    });
    expect(visited).toEqual(rows((row) => row % 3 === 0));
  });
});

describe('a kernel marks as changed', () => {
  const changedRows = (terms, run): number[] =>
    onBoth([system('Write', terms, run)], (registry) => {
      const entities = populate(registry);
      const watcher = registry.view(changed(Heat));
      watcher.each(() => {});
      registry.update();
      const seen = new Set<Entity>();
      watcher.each((id) => seen.add(id));
      return rows((row) => seen.has(entities[row]));
    });

  it('only the lanes that stored', () => {
    const marked = changedRows([Heat], (heat) => {
      if (heat.degrees % 7 === 0) heat.degrees = -1;
    });
    expect(marked).toEqual(rows((row) => hasHeat(row) && row % 7 === 0));
  });

  it('a row that was assigned the value that it had', () => {
    const marked = changedRows([Heat, Even], (heat) => {
      heat.degrees += 0;
    });
    expect(marked).toEqual(rows((row) => hasHeat(row) && row % 2 === 0));
  });

  it('nothing of a writable component that it only read', () => {
    const marked = changedRows([Heat, Count], (heat, count) => {
      count.n = heat.degrees;
    });
    expect(marked).toEqual([]);
  });

  it('the rows that reached an array', () => {
    const marked = changedRows([Heat], (heat) => {
      if (heat.degrees < 10) heat.history[1] = 4;
    });
    expect(marked).toEqual([1, 2, 3, 4, 6, 7, 8, 9]);
  });

  it('an optional component only where it is', () => {
    const marked = changedRows([Count, optional(Heat)], (_, heat) => {
      if (heat) heat.degrees = 0;
    });
    expect(marked).toEqual(rows(hasHeat));
  });

  it('what a later kernel then filters by, and not for itself', () => {
    const Cool = system('Cool', [Heat, changed(Heat)], (heat) => {
      if (heat.degrees > 996) heat.degrees -= 0.5;
    });
    const Notice = system('Notice', [Count, changed(Heat)], increment);
    const twice = onBoth([Notice, Cool], (registry) => {
      const entities = populate(registry);
      for (let frame = 0; frame < 3; frame++) registry.update();
      return counted(registry, entities, 2);
    });
    expect(twice).toEqual([997, 998, 999]);
  });
});
