import { changed, component, f64, i32, Registry, read, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { failureOf } from '../support/systems.ts';

const fixed = { phase: 'fixed' };
const Mark = component('Mark');
const Cell = component('Cell', { ttl: i32, luck: f64 });

/** Ways to cut time into updates, in steps. Each is repeated, and adds up to a divisor of 24. */
const SLICINGS = [[1 / 3], [2], [8], [0, 0.25, 4.5, 0.25, 1]];

function run(registry, slices, ticks) {
  for (let n = 0; registry.tick < ticks; n++) registry.update(slices[n % slices.length] / 60);
  expect(registry.tick).toBe(ticks);
  return registry;
}

describe('tick', () => {
  it('counts the steps that came before, in every phase', () => {
    const [registry, seen] = [new Registry({ fixedStep: 1 }), []];
    for (const phase of ['fixed', 'late']) {
      registry.addSystem(
        system(phase, [], ({ tick }) => void seen.push(`${phase} ${tick}`)),
        { phase },
      );
    }
    registry.addSystem('Exclusive', (_, { tick }) => expect(tick).toBe(registry.tick), fixed);
    for (const dt of [0.5, 2, 0.5]) registry.update(dt);
    expect(seen).toEqual(['late 0', 'fixed 0', 'fixed 1', 'late 2', 'fixed 2', 'late 3']);
    expect([registry.tick, registry.clone().tick]).toEqual([3, 3]);
  });

  it('counts steps that have no systems, and not those that are dropped', () => {
    const registry = new Registry({ fixedStep: 1, maxFixedSteps: 4 });
    for (const dt of [2, 100]) registry.update(dt);
    expect(registry.tick).toBe(6);
  });

  it('counts a step that fails, and none after it', () => {
    const registry = new Registry({ fixedStep: 1 });
    registry.addSystem('Fail', (_, { tick }) => expect(tick).not.toBe(1), fixed);
    failureOf(() => registry.update(5));
    expect(registry.tick).toBe(2);
    registry.update(1);
    expect(registry.tick).toBe(3);
  });
});

describe('the fixed phase', () => {
  it('draws the numbers of the first release at one step an update', () => {
    const [registry, drawn] = [new Registry({ seed: 7 }), []];
    registry.createMany(1, Mark);
    registry.update(1 / 60);
    for (const phase of ['fixed', 'update']) {
      const draw = (...args) => void drawn.push(args.at(-1).random() * 2 ** 32);
      registry.addSystem(system(`Draw ${phase}`, [Mark], draw), { phase });
    }
    run(registry, [1], 3);
    expect(drawn).toEqual([870303783, 2711575481, 377625774, 2029694847]);
  });

  it('leaves the other phases new numbers in a frame without a step', () => {
    const [registry, drawn] = [new Registry(), new Set()];
    registry.addSystem('Draw', (_, { random }) => void drawn.add(random()));
    for (let frame = 0; frame < 5; frame++) registry.update(0);
    expect(drawn.size).toBe(5);
  });

  // The larger world has two windows to pack, which take turns.
  it.each([
    [3000, SLICINGS],
    [140_000, [[8]]],
  ])('gives %i churning entities the same ids, order and values however time is cut', (count, slicings) => {
    const Think = system('Think', [Cell, Mark], (cell, ctx) => {
      cell.luck += ctx.random();
    });
    const Renew = system('Renew', [Cell], (cell, { commands, entity, random }) => {
      if (--cell.ttl > 0) return;
      commands.destroy(entity);
      const next = commands.create();
      commands.emplace(next, Cell, { ttl: 5 + Math.floor(random() * 50), luck: cell.luck });
      if (random() < 0.5) commands.emplace(next, Mark);
    });
    const outcome = (slices, autoPack = true) => {
      const registry = new Registry({ autoPack });
      registry.createMany(count, Cell).forEach((id, n) => {
        registry.get(id, Cell).ttl = n % 50;
        if (n % 2) registry.emplace(id, Mark);
      });
      for (const each of [Think, Renew]) registry.addSystem(each, fixed);
      registry.addSystem(system('Draw', [read(Cell), changed(Mark)], () => {}));
      let hash = 0;
      for (const id of run(registry, slices, 24).entities())
        hash = (hash * 31 + (id % 65_521) + registry.get(id, Cell).luck) % 1_000_003;
      return hash;
    };
    const expected = outcome([1]);
    expect(outcome([1], false)).not.toBe(expected);
    for (const slices of slicings) expect(outcome(slices)).toBe(expected);
  });

  it.each([[[1]], ...SLICINGS.map((slices) => [slices])])(
    'follows a new schedule from the next step, cut as %j',
    (slices) => {
      const [registry, log] = [new Registry(), []];
      const note = (name) => system(name, [], (ctx) => ctx.tick < 5 && void log.push(`${name}${ctx.tick}`));
      const direct = (_, { tick }) => {
        if (tick === 1) registry.addSystem(note('b'), { ...fixed, before: 'a' });
        if (tick === 3) registry.removeSystem('b');
      };
      registry.addSystem(note('a'), fixed);
      registry.addSystem('Direct', direct, fixed);
      run(registry, slices, 24);
      expect(log.join(' ')).toBe('a0 a1 b2 a2 b3 a3 a4');
    },
  );
});
