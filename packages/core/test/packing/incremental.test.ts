import fc from 'fast-check';
import { added, array, changed, component, f64, Registry, read, system, without } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import {
  ascending,
  Everything,
  Frozen,
  fieldsOf,
  Likes,
  PAGE,
  Position,
  randomSource,
  runsOf,
  sample,
  Velocity,
} from '../support.js';
import { digestOf, Move, movedByUpdate, rowsOf, scattered } from './worlds.js';

const MOST_MOVES = 8192;
/** Packing leaves alone a window of 32 pages that has fewer than this many runs too many. */
const SLACK = 64;

/** Updates until `calm` updates in a row have moved nobody, and returns how many entities each moved. */
function settle(registry, ids, calm = 1) {
  const moves = [];
  while (moves.length < calm || moves.slice(-calm).some((count) => count > 0)) {
    expect(moves.push(movedByUpdate(registry, ids))).toBeLessThan(200);
  }
  return moves;
}

describe('automatic packing', () => {
  it("turns a system's scattered matches into runs, a bounded amount an update, and then rests", () => {
    const { registry, ids } = scattered(6 * PAGE);
    const [digest, view] = [digestOf(registry, ids), registry.view(read(Position), read(Velocity))];
    expect(runsOf(view)).toBeGreaterThan(PAGE);
    registry.addSystem(Move);
    const moves = settle(registry, ids, 10);
    expect(moves.filter((count) => count > 0).length).toBeGreaterThan(1);
    expect(Math.max(...moves)).toBeLessThanOrEqual(MOST_MOVES);
    expect(runsOf(view)).toBeLessThan(SLACK);
    expect(digestOf(registry, ids)).toBe(digest);
  });

  it('reaches every part of a world of more than 32 pages', () => {
    const registry = new Registry();
    const ids = registry.createMany(67 * PAGE + 5, Position);
    const movers = ids.filter((e) => e % 13 === 0);
    for (const e of movers) registry.emplace(e, Velocity, { x: e });
    registry.addSystem(Move);
    expect(Math.max(...settle(registry, ids, 3))).toBeLessThanOrEqual(MOST_MOVES);
    expect(runsOf(registry.view(read(Velocity)))).toBeLessThan(3 * SLACK);
    expect(movers.filter((e) => registry.get(e, Velocity).x !== e)).toEqual([]);
    expect([registry.view(Position).count(), registry.view(Velocity).count()]).toEqual([ids.length, movers.length]);
  });

  it('goes on while a world grows past 32 pages and shrinks again', () => {
    const { registry, ids } = scattered(PAGE);
    const digest = digestOf(registry, ids);
    registry.addSystem(Move);
    settle(registry, ids);
    const filler = registry.createMany(33 * PAGE, Position);
    for (const e of filler.slice(-3000)) if (e % 2) registry.emplace(e, Velocity);
    settle(registry, filler.slice(-3000), 2);
    expect(runsOf(registry.view(Velocity))).toBeLessThan(SLACK);
    registry.destroyMany(filler);
    settle(registry, ids);
    expect([digestOf(registry, ids), registry.capacity()]).toEqual([digest, PAGE]);
  });

  it('closes the gaps that destroyed entities leave, and new entities take the rows after', () => {
    const { registry, ids } = scattered(4 * PAGE);
    const kept = ids.filter((e) => e % 5 === 0);
    registry.destroyMany(ids.filter((e) => e % 5 !== 0));
    const digest = digestOf(registry, kept);
    registry.addSystem(Move);
    settle(registry, kept);
    expect([registry.capacity(), registry.capacity(Velocity)]).toEqual([PAGE, PAGE]);
    expect([...rowsOf(registry, registry.createMany(2))]).toEqual([kept.length, kept.length + 1]);
    expect(digestOf(registry, kept)).toBe(digest);
  });

  it('moves about as many rows as were disturbed, and none for a handful', () => {
    const { registry, ids } = scattered(4 * PAGE);
    registry.addSystem(Move);
    settle(registry, ids);
    const movers = registry.view(Velocity).entities();
    for (let n = 0; n < 5; n++) registry.remove(movers[n * 10], Velocity);
    expect(movedByUpdate(registry, ids)).toBe(0);
    for (let n = 5; n < 200; n++) registry.remove(movers[n * 10], Velocity);
    expect(settle(registry, ids)).toEqual([400, 0]);
  });

  it('holds back under churn that would undo it every frame', () => {
    const { registry, ids, random } = scattered(PAGE / 2);
    registry.addSystem(Move);
    const moves = Array.from({ length: 60 }, () => {
      for (const e of ids) if (random() < 0.5 && !registry.remove(e, Velocity)) registry.emplace(e, Velocity);
      return movedByUpdate(registry, ids);
    });
    expect(moves[0]).toBeGreaterThan(0);
    expect(moves.slice(30).filter((count) => count > 0).length).toBeLessThan(3);
  });

  it('serves a system that is added after the world has settled', () => {
    const { registry, ids } = scattered(PAGE);
    registry.addSystem(Move);
    settle(registry, ids);
    expect(runsOf(registry.view(Frozen))).toBeGreaterThan(SLACK);
    registry.addSystem(system('Thaw', [Frozen], () => {}));
    settle(registry, ids);
    expect([runsOf(registry.view(Frozen)), runsOf(registry.view(Velocity))]).toEqual([2, 1]);
  });

  it.each([
    ['with autoPack: false', { autoPack: false }, (registry) => [registry.addSystem(Move), registry.group(Frozen)]],
    ['without a system or group', {}, (registry) => registry.view(Velocity).count()],
    ['after pack', {}, (registry) => [registry.addSystem(Move), registry.pack()]],
    ['once its system is removed', {}, (registry) => [registry.addSystem(Move), registry.removeSystem(Move)]],
  ])('moves nothing %s', (_, options, prepare) => {
    const { registry, ids } = scattered(PAGE, options);
    prepare(registry);
    expect(settle(registry, ids, 3)).toEqual([0, 0, 0]);
  });

  it('waits for a sorted order to lapse', () => {
    const { registry, ids } = scattered(PAGE);
    registry.addSystem(Move);
    registry.sort(Position, (a, b) => b.x - a.x);
    registry.emplaceOrReplace(ids[0], Velocity);
    registry.remove(ids[0], Velocity);
    expect(settle(registry, ids, 2)).toEqual([0, 0]);
    registry.remove(ids[0], Position);
    expect(movedByUpdate(registry, ids)).toBeGreaterThan(0);
  });

  it('gives the same order on every run, whatever is read meanwhile, and in a clone made halfway', () => {
    const churn = (registry, frame) => {
      const random = randomSource(frame);
      registry.destroyMany(registry.entities().filter(() => random() < 0.05));
      for (const e of registry.createMany(300, Position)) if (random() < 0.5) registry.emplace(e, Velocity);
      registry.update();
      return registry.entities().join();
    };
    const [plain, watched] = [scattered(2 * PAGE).registry, scattered(2 * PAGE).registry];
    const runs = [plain, watched];
    for (const registry of runs) registry.addSystem(Move);
    watched.reserve(9 * PAGE, Velocity);
    for (let frame = 0; frame < 30; frame++) {
      if (frame === 10) runs[runs.push(plain.clone()) - 1].addSystem(Move);
      watched.view(changed(Position), without(Frozen)).each(() => {});
      expect(new Set(runs.map((registry) => churn(registry, frame))).size).toBe(1);
    }
  });

  it('keeps every field, relation, change stamp and live reference with its entity', () => {
    const { registry, ids } = scattered(3 * PAGE);
    const chosen = ids.filter((e) => e % 37 === 1);
    const views = [changed(Position), added(Everything)].map((term) => registry.view(term));
    const observer = registry.observe(Velocity);
    for (const e of chosen.slice(0, 100)) registry.emplace(e, Everything, sample(e));
    for (const view of views) view.entities();
    for (const e of chosen.slice(100)) registry.emplace(e, Everything, sample(e));
    for (const e of chosen)
      registry
        .handle(e)
        .emplace(Likes, { target: e - 1 })
        .get(Position).y = 1;
    const kept = chosen.map((e) => registry.get(e, Everything));
    registry.addSystem(Move);
    expect(settle(registry, chosen)[0]).toBeGreaterThan(50);
    expect(kept.map((all) => fieldsOf(Everything, all))).toEqual(chosen.map(sample));
    expect(chosen.map((e) => registry.related(e - 1, Likes)[0])).toEqual(chosen);
    expect(chosen.map((e) => registry.get(e, Likes).target + 1)).toEqual(chosen);
    expect(views.map((view) => ascending(view.entities()))).toEqual([chosen, chosen.slice(100)]);
    expect([observer.entered(), observer.exited()]).toEqual([[], []]);
  });

  it('is not held back by the cost of packing a larger world that is gone', () => {
    const { registry, ids } = scattered(16 * PAGE);
    registry.addSystem(Move);
    settle(registry, ids);
    registry.destroyMany(ids.slice(300));
    registry.pack();
    registry.clear(Velocity);
    for (const e of registry.entities().filter((_, row) => row % 2 === 0)) registry.emplace(e, Velocity);
    const view = registry.view(read(Velocity));
    expect(runsOf(view)).toBeGreaterThan(SLACK);
    for (let frame = 0; frame < 5000; frame++) registry.update();
    expect(runsOf(view)).toBeLessThan(SLACK);
  });

  it('gives way, and the update goes on, when it would pass maxBytes', () => {
    const { registry, ids } = scattered(2 * PAGE, { maxBytes: 1_000_000 });
    const Large = component('Large', { cells: array(f64, 16) });
    for (const e of ids.slice(-1000)) registry.emplace(e, Large);
    registry.addSystem(Move);
    const digest = digestOf(registry, ids);
    expect(settle(registry, ids, 3)).toEqual([0, 0, 0]);
    expect([digestOf(registry, ids), registry.capacity(Large), registry.frame]).toEqual([digest, PAGE, 3]);
  });

  it('converges and loses nothing, for any mix of components, gaps and systems', () => {
    const parts = [0, 1, 2, 3].map((n) => component(`Part${n}`, { v: f64 }));
    const share = fc.constantFrom(0, 0.002, 0.3, 0.5, 0.99, 1);
    const sizes = fc.constantFrom(70, 700, PAGE, PAGE + 1, 5 * PAGE - 31);
    const shares = fc.array(share, { minLength: 5, maxLength: 5 });
    const property = fc.property(sizes, shares, fc.subarray(parts, { minLength: 1 }), (size, odds, used) => {
      const [registry, random] = [new Registry(), randomSource(size)];
      registry.destroyMany(registry.createMany(size).filter(() => random() < odds[4]));
      const ids = registry.entities();
      const holders = parts.map((C, n) => {
        const list = ids.filter(() => random() < odds[n]);
        for (const e of list) registry.emplace(e, C, { v: e });
        return list;
      });
      for (const C of used) registry.addSystem(system(C.name, [read(C)], () => {}));
      expect(Math.max(...settle(registry, ids))).toBeLessThanOrEqual(MOST_MOVES);
      expect(runsOf(registry.view(used[0]))).toBeLessThan(SLACK);
      parts.forEach((C, n) => {
        const found = [];
        registry.view(C).each(({ v }, e) => found.push(v === e ? e : -1));
        expect([ascending(found).join(), registry.count(C)]).toEqual([holders[n].join(), holders[n].length]);
      });
      expect(new Set(rowsOf(registry, [...ids, ...registry.createMany(100)])).size).toBe(ids.length + 100);
    });
    fc.assert(property, { seed: Number(process.env.MODEL_SEED ?? 1), numRuns: 20 * (process.env.MODEL_SCALE ?? 1) });
  });
});
