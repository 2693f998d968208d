import { describe, expect, it } from 'vitest';
import {
  array,
  component,
  type Entity,
  f32,
  f64,
  i16,
  object,
  Registry,
  relation,
  string,
  u8,
} from '../../src/index.js';

const refusal = (code: string): Error => expect.objectContaining({ code });

describe("a user's function that changes the registry in the middle of a call", () => {
  it('is run once, and its value follows the entity to its new row', () => {
    const registry = new Registry();
    const Rank = component('Rank', { value: f32 });
    let calls = 0;
    const reverse = (): number => {
      registry.sort(Rank, (a, b) => b.value - a.value);
      return ++calls;
    };
    const Bag = component('Bag', { size: f32, items: object(reverse) });
    const [first, second] = [1, 2].map((value) => registry.spawn().emplace(Rank, { value }).id);
    registry.emplace(second, Bag, { size: 2, items: 0 });
    registry.emplace(first, Bag, { size: 1 });
    expect([first, second].map((entity) => registry.value(entity, Bag))).toEqual([
      { size: 1, items: 1 },
      { size: 2, items: 0 },
    ]);
  });

  it('cannot make a patch land on the entity that took the row', () => {
    const registry = new Registry();
    const Rank = component('Rank', { value: f32 });
    const [victim] = registry.createMany(2, Rank);
    let heir = victim;
    const values = {
      get value() {
        registry.destroy(victim);
        heir = registry.create(Rank);
        return 7;
      },
    };
    expect(() => registry.patch(victim, Rank, values)).toThrow(refusal('ENTITY_DEAD'));
    expect(registry.get(heir, Rank).value).toBe(0);
  });

  it("does not give a dying source to the entity that takes its target's slot", () => {
    const registry = new Registry();
    const ChildOf = relation('ChildOf', { onTargetDestroyed: 'destroy' });
    const parent = registry.create();
    const child = registry.spawn().emplace(ChildOf, { target: parent });
    let [heir, adopted] = [parent, parent];
    let seen: Entity[] = [];
    registry.onDestroy(ChildOf).once(() => {
      registry.destroy(parent);
      heir = registry.create();
      adopted = registry.spawn().emplace(ChildOf, { target: heir }).id;
      seen = registry.related(heir, ChildOf);
    });
    child.destroy();
    expect([seen, registry.related(heir, ChildOf)]).toEqual([[adopted], [adopted]]);
    registry.destroyMany([heir]);
    expect(registry.alive).toBe(0);
  });

  it('is heard when it connects a listener to a component that has had its turn', () => {
    const registry = new Registry();
    const tags = Array.from({ length: 70 }, (_, n) => component(`Tag${n}`));
    registry.register(...tags);
    const heard: number[] = [];
    for (const n of [69, 31, 32, 63, 5]) registry.onDestroy(tags[n]).connect(() => heard.push(n));
    registry.onDestroy(tags[63]).connect(() => registry.onDestroy(tags[1]).connect(() => heard.push(1)));
    registry.destroy(registry.create(...[69, 63, 32, 31, 1].map((n) => tags[n])));
    expect(heard).toEqual([31, 32, 63, 69, 1]);
  });
});

it('instantiates fields of every width, within a registry and from another', () => {
  const Mixed = component('Mixed', { a: u8, b: i16, c: f32, d: f64, e: array(u8, 3), f: string(5), g: object() });
  const values = { a: 1, b: -2, c: 3, d: 0.1, e: Uint8Array.of(4, 5, 6), f: 'seven', g: {} };
  const [prefabs, registry] = [new Registry(), new Registry()];
  prefabs.createMany(4099);
  const neighbour = registry.create(Mixed);
  const copy = registry.instantiate(prefabs.spawn().emplace(Mixed, values));
  for (const entity of [copy, registry.instantiate(copy)]) expect(registry.value(entity, Mixed)).toEqual(values);
  expect(registry.value(neighbour, Mixed)).toEqual(registry.value(registry.create(Mixed), Mixed));
});

it('can still destroy every entity after nested listeners have overflowed the stack', () => {
  const Link = component('Link', { next: f64 });
  const registry = new Registry();
  const chain = registry.createMany(20_000, Link);
  for (const [n, entity] of chain.entries()) registry.patch(entity, Link, { next: chain[n + 1] ?? -1 });
  const destroyNext = (_, entity) => {
    const next = registry.get(entity, Link).next as Entity;
    if (registry.valid(next)) registry.destroy(next);
  };
  registry.onDestroy(Link).connect(destroyNext);
  expect(() => registry.destroy(chain[0])).toThrow(RangeError);
  registry.onDestroy(Link).disconnect(destroyNext);
  registry.clear();
  expect([registry.alive, registry.count(Link)]).toEqual([0, 0]);
});
