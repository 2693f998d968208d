import { added, anyOf, changed, component, i32, Registry, read, system, without } from 'silva-ecs';
import { applyDiff, diff, fromJSON, restore, snapshot, toJSON } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import { Bonus, definitions, Health, Score, watchedWorld, withWatchers } from '../fixtures/watchers.js';
import { dice, hex } from '../support.ts';

const STEP = 1 / 60;
const Armour = component('Armour', { plates: i32 });
const ALL = [Health, Score, Armour];
const fixed = { phase: 'fixed' };
const hitPoints = (registry) => registry.entities().map((id) => registry.get(id, Health).hp);

function stepped(registry) {
  registry.update(STEP);
  return registry;
}

function restored(registry, bytes, options = {}) {
  restore(registry, bytes, ALL, options);
  return registry;
}

/** Readers of every kind, which share terms and run on different ticks. Each notes in `log` whom it sees. */
function watch(registry, log) {
  const note = (name) => (id) => void log.push(`${registry.tick} ${name} ${id}`);
  const every = (period) => ({ ...fixed, runIf: () => registry.tick % period === 0 });
  const constrained = (name, terms, options) =>
    registry.addSystem(
      system(name, terms, (...args) => note(name)(args.at(-1).entity)),
      options,
    );
  constrained('Slow', [changed(Health)], every(5));
  registry.addSystem(Bonus, fixed);
  constrained('Both', [changed(Health), added(Armour)], every(3));
  constrained('Either', [anyOf(added(Health), changed(Armour))], every(6));
  constrained('Armed', [added(Armour), without(Score)], every(2));
  registry.addConstrainedSystem([changed(Armour)], note('Each'), { name: 'Each', ...every(4) });
  const views = [registry.view(changed(Health)), registry.view(changed(Health))];
  const observer = registry.observe(changed(Armour));
  const look = () => {
    observer.entered().forEach(note('Observed'));
    views[0].entities().forEach(note('First'));
    if (registry.tick % 2) views[1].entities().forEach(note('Second'));
    registry.view(added(Armour)).entities().forEach(note('Anew'));
  };
  registry.addSystem('Views', look, fixed);
  return registry;
}

/** Plays until a tick, with changes between the steps that depend on the seed and the tick alone. */
function play(registry, seed, until, log) {
  log.length = 0;
  while (registry.tick < until) {
    stepped(registry);
    const roll = dice(seed * 1000 + registry.tick);
    for (let n = 0; n < 5; n++) {
      const id = registry.entities()[roll(registry.alive)];
      const actions = [
        () => registry.createMany(1 + roll(30), ...ALL.filter((each) => each !== Armour && roll(3))),
        () => registry.emplaceOrReplace(id, Health, { hp: roll(99) }),
        () => registry.emplaceOrReplace(id, Armour, { plates: roll(9) }),
        () => registry.remove(id, ALL[roll(3)]),
        () => registry.destroy(id),
        () => registry.pack(),
      ];
      actions[registry.alive === 0 ? 0 : roll(actions.length)]();
    }
  }
  return { seen: [...log], end: hex(snapshot(registry)) };
}

describe('what fixed systems see through added and changed', () => {
  it.each([
    ['a rollback', ({ original, bytes }) => restored(original, bytes)],
    ['two rollbacks in a row', ({ original, bytes }) => restored(restored(original, bytes), bytes)],
    ['a restore into a new registry', ({ bytes, log }) => restored(watch(new Registry(), log), bytes)],
    ['a restore that comes before the systems', ({ bytes, log }) => watch(restored(new Registry(), bytes), log)],
    ['a clone', ({ copy, log }) => watch(copy, log)],
  ])('is neither repeated nor lost by %s', (_, resume) => {
    for (let seed = 1; seed <= 30; seed++) {
      const log = [];
      const original = watch(new Registry(), log);
      play(original, seed, seed % 15, log);
      const [bytes, copy] = [snapshot(original), original.clone()];
      const expected = play(original, seed, 25, log);
      const last = snapshot(original);
      expect(hex(applyDiff(bytes, diff(bytes, last)))).toBe(hex(last));
      const resumed = resume({ original, bytes, copy, log });
      expect(hex(snapshot(resumed))).toBe(hex(bytes));
      expect(play(resumed, seed, 25, log)).toEqual(expected);
    }
  });

  it('includes what arrives between a restore and adding the system, of a component that nobody had', () => {
    const registry = restored(new Registry(), snapshot(stepped(withWatchers())));
    registry.createMany(2, Health);
    expect(hitPoints(stepped(stepped(withWatchers(registry))))).toEqual([5, 5]);
  });

  it('includes, for an observer, an entity that comes back after its exit, and no other', () => {
    const [registry, log] = [new Registry(), []];
    const observer = registry.observe(added(Health));
    registry.addSystem('Meshes', () => void log.push([observer.exited(), observer.entered()]), fixed);
    const [kept, lost] = registry.createMany(2, Health);
    const bytes = snapshot(stepped(registry));
    registry.destroy(lost);
    stepped(stepped(restored(stepped(registry), bytes)));
    expect(log).toEqual([
      [[], [kept, lost]],
      [[lost], []],
      [[], [lost]],
      [[], []],
    ]);
  });

  it('outlasts replaceSystem and a new field', () => {
    const Wider = component('Health', { hp: i32, max: i32 });
    const bonus = () =>
      system('Bonus', [Wider, added(Wider)], (health) => {
        health.hp += 5;
      });
    const registry = new Registry();
    registry.addSystem(bonus(), fixed);
    restore(registry, snapshot(watchedWorld()), [Wider, Score]);
    registry.replaceSystem(bonus());
    stepped(registry);
    expect(registry.entities().map((id) => registry.get(id, Wider).hp)).toEqual([5, 1, 5, 25]);
  });

  it('is kept for the entities of a partial snapshot', () => {
    const bytes = snapshot(watchedWorld(), { entities: [0, 3] });
    expect(hitPoints(stepped(restored(withWatchers(), bytes)))).toEqual([5, 25]);
  });

  it.each([
    ['a component that is kept', (world) => restored(world, snapshot(world), { keep: [Health] })],
    ['a scene', (world) => fromJSON(world, toJSON(world), definitions)],
    ['a system that is removed and added', (world) => world.removeSystem(Bonus) && world.addSystem(Bonus, fixed)],
  ])('is everything for %s', (_, act) => {
    const registry = watchedWorld();
    act(registry);
    expect(hitPoints(stepped(registry))).toEqual([10, 6, 10, 25]);
  });

  it('is not carried on for a system that the first step lacks', () => {
    const registry = restored(new Registry(), snapshot(watchedWorld()));
    registry.addSystem(Bonus, fixed);
    const text = Buffer.from(snapshot(stepped(registry))).toString('latin1');
    expect([text.includes('Bonus'), text.includes('Tally')]).toEqual([true, false]);
  });

  it('does not keep the other phases from seeing everything once', () => {
    const [registry, seen] = [watchedWorld(), []];
    registry.addSystem(system('Draw', [read(Health), added(Health)], (_, ctx) => void seen.push(ctx.entity)));
    const bytes = snapshot(stepped(registry));
    stepped(stepped(restored(registry, bytes)));
    expect(seen).toEqual([0, 1, 2, 3, 0, 1, 2, 3]);
  });
});
