import fc from 'fast-check';
import {
  added,
  changed,
  component,
  entityIndex,
  f32,
  has,
  NULL_ENTITY,
  Registry,
  read,
  relation,
  string,
  system,
  without,
} from 'silva-ecs';
import { checksum, restore, snapshot } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import { internalsOf, MAX_VERSION, SLOT_VERSION } from '../../../core/src/internal.ts';
import {
  ALL,
  ChildOf,
  churn,
  codecs,
  contentsOf,
  dice,
  expectError,
  expectRefusal,
  hex,
  Likes,
  Player,
  Position,
  Rules,
  Sprite,
  sampleWorld,
  Unit,
  Velocity,
} from '../support.ts';

const save = (registry, options = {}) => snapshot(registry, { codecs, ...options });
function load(bytes, registry = new Registry(), options = {}) {
  restore(registry, bytes, ALL, { codecs, ...options });
  return registry;
}

describe('restore', () => {
  it('brings back every field type, the singletons, the relations and the clock', () => {
    const source = sampleWorld();
    const registry = load(save(source));
    const [hero, , , pet] = source.entities();
    expect(contentsOf(registry)).toEqual(contentsOf(source));
    expect(JSON.stringify(registry.singleton(Rules))).toBe(JSON.stringify(source.singleton(Rules)));
    expect([registry.frame, registry.fixedAlpha]).toEqual([3, source.fixedAlpha]);
    expect(registry.related(hero, ChildOf)).toEqual([pet]);
    registry.destroy(hero);
    expect(registry.valid(pet)).toBe(false);
  });

  it('goes on exactly as the original does, whatever the registry held before', () => {
    const property = fc.property(fc.nat(), fc.nat(60), fc.nat(60), (seed, steps, otherSteps) => {
      const [original, other] = [
        churn(sampleWorld(), dice(seed), steps),
        churn(new Registry(), dice(~seed), otherSteps),
      ];
      expect(hex(save(load(save(original), other)))).toBe(hex(save(original)));
      for (const registry of [original, other]) churn(registry, dice(seed + 1), 30);
      expect(contentsOf(other)).toEqual(contentsOf(original));
      expect(hex(save(other))).toBe(hex(save(original)));
    });
    fc.assert(property, { seed: 6, numRuns: 60 });
  });

  it('recycles in the same order when relations were first used in another', () => {
    const PartOf = relation('PartOf', { onTargetDestroyed: 'destroy' });
    const original = new Registry();
    const { id: root } = original.spawn();
    original.spawn().emplace(PartOf, { target: root });
    original.spawn().emplace(ChildOf, { target: root });
    const copy = new Registry();
    restore(copy, snapshot(original), [ChildOf, PartOf]);
    for (const registry of [original, copy]) registry.destroy(root);
    expect(copy.createMany(3)).toEqual(original.createMany(3));
  });

  it('takes any view of the bytes', () => {
    const bytes = save(sampleWorld());
    const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
    shared.set(bytes);
    const odd = Buffer.concat([Buffer.of(1), bytes]).subarray(1);
    for (const input of [bytes.buffer, new DataView(bytes.buffer), shared, odd])
      expect(hex(save(load(input)))).toBe(hex(bytes));
  });

  it('empties a registry, resets its singletons and frees its pages', () => {
    const registry = sampleWorld();
    registry.createMany(20_000, Position);
    load(snapshot(new Registry()), registry);
    expect([registry.alive, registry.capacity(), registry.capacity(Position)]).toEqual([0, 0, 0]);
    expect(registry.singleton(Rules)).toMatchObject({ gravity: 9.8, title: '', leader: NULL_ENTITY });
    expect(registry.create()).toBe(0);
  });

  it('keeps a slot that is out of versions out of use', () => {
    const source = new Registry();
    source.destroy(source.create());
    internalsOf(source).world.entities.slots[SLOT_VERSION] = MAX_VERSION;
    source.destroy(source.create());
    const registry = load(save(source));
    expect(hex(save(registry))).toBe(hex(save(source)));
    expect(registry.create()).toBe(1);
  });

  it('keeps a sort in force against automatic packing', () => {
    const [source, registry] = [new Registry(), new Registry()];
    for (const each of [source, registry]) each.addSystem(system('Touch', [Position, read(Velocity)], () => {}));
    for (const [n, id] of source.createMany(2000, Position).entries()) {
      source.replace(id, Position, { x: -n });
      if (n % 2) source.emplace(id, Velocity);
    }
    source.sort(Position, (a, b) => a.x - b.x);
    load(save(source), registry).update();
    expect(registry.entities()).toEqual(source.entities());
    registry.createMany(1, Position);
    registry.update();
    expect(registry.entities().slice(0, 2000)).not.toEqual(source.entities());
  });

  it('never hands out an id that a field of a partial snapshot still holds', () => {
    const source = new Registry();
    const [early, kept, late] = source.createMany(3);
    source.emplace(kept, Unit, { friends: [early, late] });
    source.emplace(kept, Likes, { target: early });
    const registry = load(save(source, { entities: [kept] }));
    expect(registry.createMany(3).map(entityIndex)).toEqual([0, 2, 3]);
    expect([...registry.get(kept, Unit).friends]).toEqual([early, late]);
    expect([registry.valid(early), registry.valid(late)]).toEqual([false, false]);
    expect(registry.get(kept, Likes).target).toBe(NULL_ENTITY);
  });

  it('leaves what keep names on the entities that survive', () => {
    const registry = sampleWorld();
    const [hero] = registry.entities();
    const { image } = registry.get(hero, Sprite);
    const bytes = snapshot(registry, { except: [Sprite] });
    registry.sort(Position, (a, b) => b.x - a.x);
    registry.spawn().emplace(Sprite, { image });
    registry.singleton(Rules).gravity = 1;
    restore(registry, bytes, ALL, { keep: [Sprite, Rules] });
    expect(registry.get(hero, Sprite).image).toBe(image);
    expect([registry.count(Sprite), registry.singleton(Rules).gravity]).toEqual([2, 1]);
    restore(registry, bytes, ALL);
    expect(registry.count(Sprite)).toBe(0);
  });

  it('changes nothing when memory runs out', () => {
    const source = new Registry();
    source.createMany(100_000, Position);
    const registry = load(save(sampleWorld()), new Registry({ maxBytes: 2 ** 21 }));
    expectRefusal(registry, () => load(save(source), registry), 'OUT_OF_MEMORY');
  });

  it('refuses definitions that clash with the registry, and a missing codec', () => {
    const registry = sampleWorld();
    const bytes = save(registry);
    expectRefusal(registry, () => restore(registry, bytes, [component('Position', { x: f32 })]), 'SCHEMA_CONFLICT');
    expectRefusal(registry, () => restore(registry, bytes, ALL), 'CODEC_MISSING', /Sprite\.image/);
    expectRefusal(registry, () => restore(registry, bytes), 'INVALID_ARGUMENT', /definitions/);
    expectRefusal(registry, () => restore(registry, 'save.bin', ALL), 'INVALID_ARGUMENT', /Uint8Array/);
  });

  it('is refused inside a loop, an update and a destroy listener', () => {
    const registry = sampleWorld();
    const bytes = save(registry);
    const messages = new Set();
    const attempt = () => messages.add(expectError(() => load(bytes, registry), 'REGISTRY_BUSY').message);
    registry.view(Player).each(attempt);
    registry.addSystem('Load', attempt);
    registry.update();
    registry.onDestroy(Player).connect(attempt);
    registry.clear(Player);
    expect(messages.size).toBe(3);
  });

  it('takes any string as a name', () => {
    const Odd = component('__proto__', { ['__proto__']: f32, constructor: string(4), '"\ud800': f32 });
    const [source, registry] = [new Registry(), new Registry()];
    source.spawn().emplace(Odd, { ['__proto__']: 2, constructor: '\ufeff' });
    restore(registry, snapshot(source), [Odd], { migrate: {} });
    expect(contentsOf(registry)).toEqual(contentsOf(source));
    expect(checksum(registry)).toBe(checksum(source));
  });
});

describe('what is attached during a restore', () => {
  /** A snapshot, after which one entity was altered, one destroyed and one created. */
  function diverged() {
    const registry = new Registry();
    const [same, altered, destroyed] = registry.createMany(3, Position);
    const bytes = snapshot(registry);
    registry.replace(altered, Position, { x: 5 });
    registry.destroy(destroyed);
    const { id: created } = registry.spawn().emplace(Position, { x: 9 });
    return { registry, bytes, same, altered, destroyed, created };
  }

  it('views, systems and references follow the new contents', () => {
    const { registry, bytes, same, altered, destroyed, created } = diverged();
    const view = registry.view(Position);
    const [kept, lost, rules] = [
      registry.get(altered, Position),
      registry.get(created, Position),
      registry.singleton(Rules),
    ];
    registry.addSystem(system('Rise', [Position, read(Rules)], (position, { gravity }) => (position.y += gravity)));
    rules.gravity = 1;
    registry.sort(Position, (a, b) => b.x - a.x);
    registry.update();
    load(bytes, registry).update();
    expect(view.entities()).toEqual([same, altered, destroyed]);
    expect([kept.x, kept.y, rules.gravity]).toEqual([0, Math.fround(9.8), 9.8]);
    expectError(() => lost.x, 'ENTITY_DEAD');
  });

  it('change tracking sees everything as added and changed, once', () => {
    const { registry, bytes } = diverged();
    const views = [registry.view(added(Position)), registry.view(changed(Position))];
    for (const view of views) view.entities();
    load(bytes, registry);
    for (const view of views) expect([view.entities(), view.entities()]).toEqual([registry.entities(), []]);
  });

  it('observers see just the differences', () => {
    const { registry, bytes, destroyed, created } = diverged();
    const observers = [registry.observe(has(Position)), registry.observe(without(Velocity))];
    const bare = registry.observe(without(Position));
    load(bytes, registry);
    for (const observer of observers) expect([observer.entered(), observer.exited()]).toEqual([[destroyed], [created]]);
    expect([bare.entered(), bare.exited()]).toEqual([[], []]);
  });

  it.each([false, true])('listeners hear the differences if notify is set (%s), and stay connected', (notify) => {
    const { registry, bytes, same, altered, destroyed, created } = diverged();
    const heard = [];
    for (const moment of ['onConstruct', 'onUpdate', 'onDestroy']) {
      registry[moment](Position).connect((_, id) => heard.push([moment, id, registry.get(id, Position).x]));
    }
    load(bytes, registry, { notify }).replace(same, Position, { x: 1 });
    const differences = [
      ['onDestroy', created, 9],
      ['onUpdate', altered, 0],
      ['onConstruct', destroyed, 0],
    ];
    expect(heard).toEqual([...(notify ? differences : []), ['onUpdate', same, 1]]);
  });

  it("finishes before it throws a listener's error", () => {
    const { registry, bytes } = diverged();
    registry.onDestroy(Position).connect(() => {
      registry.clear(Velocity);
      registry.shrinkToFit();
      throw new Error('from a listener');
    });
    expect(() => load(bytes, registry, { notify: true })).toThrow('from a listener');
    expect(hex(snapshot(registry))).toBe(hex(bytes));
  });
});
