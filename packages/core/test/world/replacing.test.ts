import { changed, component, type Entity, event, object, Registry, singleton, string } from 'silva-ecs';
import { checksum, fromJSON, toJSON } from 'silva-ecs/snapshot';
import { beforeEach, describe, expect, it } from 'vitest';
import { runOnce } from '../support/systems.ts';
import { ChildOf, Everything, expectError, expectRefusal, Frozen, Gravity, Health, sample } from '../support.ts';

let registry: Registry;
let log: unknown[];
beforeEach(() => {
  registry = new Registry();
  log = [];
});

/** Every way to take `hp` from 10 to 3. */
const WRITES: Record<string, (e: Entity) => void> = {
  replace: (e) => registry.replace(e, Health, { hp: 3 }),
  emplaceOrReplace: (e) => registry.emplaceOrReplace(e, Health, { hp: 3 }),
  patch: (e) => registry.patch(e, Health, { hp: 3 }),
  'patch by a function': (e) => registry.patch(e, Health, (health) => Object.assign(health, { hp: 3 })),
  copy: (e) => registry.copy(new Registry().spawn().emplace(Health, { hp: 3 }), e),
  'commands.emplaceOrReplace': (e) =>
    runOnce(registry, ({ commands }) => commands.emplaceOrReplace(e, Health, { hp: 3 })),
  'commands.patch': (e) => runOnce(registry, ({ commands }) => commands.patch(e, Health, { hp: 3 })),
  'commands.increment': (e) => runOnce(registry, ({ commands }) => commands.increment(e, Health, { hp: -7 })),
};
const note = (_: Registry, e: Entity): number => log.push(registry.get(e, Health).hp);
const LOSSES = [
  (_: Registry, e: Entity) => registry.destroy(e),
  (_: Registry, e: Entity) => registry.remove(e, Health),
];

describe.each(Object.entries(WRITES))('%s', (_, write) => {
  it('tells onReplace of the old value and onUpdate of the new, although a listener moves the row', () => {
    const [gap, e] = registry.createMany(2, Health);
    registry.onReplace(Health).connect(note);
    registry.onReplace(Health).connect(() => {
      registry.destroy(gap);
      registry.pack();
    });
    registry.onUpdate(Health).connect(note);
    write(e);
    expect(log).toEqual([10, 3]);
  });

  it('writes although an onReplace listener throws', () => {
    const e = registry.create(Health);
    registry.onReplace(Health).connect(() => {
      throw new Error('listener');
    });
    expect(() => write(e)).toThrow('listener');
    expect(registry.get(e, Health).hp).toBe(3);
  });

  it.each(['onReplace', 'onUpdate'] as const)(
    'tells nobody more once a listener of %s takes the component away',
    (sink) => {
      for (const lose of LOSSES) {
        registry = new Registry();
        registry[sink](Health).connect(lose);
        registry.onUpdate(Health).connect(note);
        registry[sink](Health).connect(note);
        write(registry.create(Health));
        expect([log, registry.count(Health)]).toEqual([[], 0]);
      }
    },
  );
});

describe('listeners', () => {
  it('of onReplace hear nothing of an emplace, an assignment or a refused call', () => {
    for (const C of [Health, ChildOf]) registry.onReplace(C).connect(() => log.push(C.name));
    const hero = registry.spawn(ChildOf).emplaceOrReplace(Health);
    const dead = registry.spawn().destroy();
    hero.get(Health).hp = 1;
    expectError(() => hero.replace(Health, { hp: 'x' as never }), 'INVALID_VALUE');
    expectError(() => hero.replace(ChildOf, { target: dead }), 'ENTITY_DEAD');
    expectError(() => hero.patch(ChildOf, { target: dead }), 'ENTITY_DEAD');
    expect(log).toEqual([]);
  });

  it.each(LOSSES)('of onConstruct are skipped once an earlier one takes the component away (%#)', (lose) => {
    registry.onConstruct(Health).connect(lose);
    registry.onConstruct(Health).connect(note);
    registry.spawn().emplace(Health);
    registry.createMany(2, Health, Frozen);
    runOnce(registry, ({ commands }) => commands.emplace(commands.create(), Health));
    expect(log).toEqual([]);
  });

  it('of onConstruct hear once of a component that an earlier one removes and adds again', () => {
    registry.onConstruct(Health).once((_, e) => {
      registry.remove(e, Health);
      registry.emplace(e, Health, { hp: 1 });
    });
    registry.onConstruct(Health).connect(note);
    registry.create(Health);
    expect(log).toEqual([1]);
  });
});

describe('value', () => {
  it('is a plain copy of every field, and no change', () => {
    const hero = registry.spawn().emplace(Everything, sample() as never);
    const changes = registry.view(changed(Everything));
    changes.entities();
    const copy = hero.value(Everything);
    expect(copy).toStrictEqual(sample());
    copy.list[0] = copy.f32 = 99;
    expect([{ ...registry.value(hero, Everything) }, changes.count()]).toEqual([sample(), 0]);
    expect(registry.value(Gravity)).toStrictEqual({ g: 9.8 });
  });

  it('keeps a field of any name', () => {
    const Odd = component('Odd', { ['__proto__']: string(4) });
    expect(Object.entries(registry.spawn(Odd).value(Odd))).toEqual([['__proto__', '']]);
  });

  it('refuses what get refuses', () => {
    expectError(() => registry.spawn().value(Health), 'COMPONENT_MISSING');
    expectError(() => registry.spawn(Health).destroy().value(Health), 'ENTITY_DEAD');
    expectError(() => registry.value(Health as never), 'INVALID_ARGUMENT');
  });
});

describe('a default that is made by a function', () => {
  const items = object((): number[] => []);
  const Bag = component('Bag', { items });

  it('is made anew on every path that takes it', () => {
    registry.requires(Frozen, Bag);
    const given = [1];
    registry.createMany(3, Bag);
    registry.createMany(2, Frozen);
    registry.spawn().emplace(Bag).replace(Bag);
    registry.spawn().emplace(Frozen);
    registry.spawn().emplace(Bag, { items: given });
    runOnce(registry, ({ commands }) => {
      for (let n = 0; n < 2; n++) commands.emplace(commands.create(), Bag);
      for (let n = 0; n < 2; n++) commands.create(Bag);
    });
    const lists = registry.entities().map((e) => registry.get(e, Bag).items);
    expect([new Set(lists).size, lists.flat(), lists.includes(given)]).toEqual([12, [1], true]);
  });

  it('serves singletons, events and scenes, and is no part of the identity', () => {
    const [Stock, Found] = [singleton('Stock', { items }), event('Found', { items })];
    const codecs = { Stock: { items: { encode: (list: unknown) => list, decode: (list: unknown) => list } } };
    const before = checksum(registry, { codecs });
    expect(registry.singleton(Stock).items).not.toBe(new Registry().singleton(Stock).items);
    expect(checksum(registry, { codecs })).toBe(before);
    registry.events.sink(Found).connect((found) => log.push(found.items));
    runOnce(registry, ({ emit }) => emit(Found));
    const entities = [0, 1].map((id) => ({ id, components: { Bag: {} } }));
    fromJSON(registry, { ...toJSON(new Registry()), entities }, [Bag, Stock]);
    const Plain = component('Bag', { items: object() });
    log.push(registry.singleton(Stock).items, ...registry.entities().map((e) => registry.get(e, Plain).items));
    expect([log, new Set(log).size]).toEqual([[[], [], [], []], 4]);
  });

  it('is not made for reserve or requires, and changes nothing if its function throws', () => {
    let calls = 0;
    const Flaky = component('Flaky', {
      value: object(() => {
        if (++calls === 2) throw new Error('maker');
      }),
    });
    registry.reserve(9, Flaky);
    registry.requires(Frozen, Flaky);
    expect(() => registry.createMany(3, Frozen)).toThrow('maker');
    expect([calls, registry.alive]).toEqual([2, 0]);
    expectRefusal(registry, () => object([] as never), 'INVALID_SCHEMA', '() => []');
  });
});
