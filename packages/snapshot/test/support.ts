import { readFileSync } from 'node:fs';
import {
  array,
  bool,
  component,
  entity,
  enumOf,
  f32,
  f64,
  i8,
  i16,
  i32,
  i64,
  object,
  Registry,
  relation,
  SilvaError,
  singleton,
  string,
  u8,
  u16,
  u32,
  u64,
} from 'silva-ecs';
import { snapshot } from 'silva-ecs/snapshot';
import { expect } from 'vitest';

export const Position = component('Position', { x: f32, y: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32 });
export const Player = component('Player');
export const Numbers = component('Numbers', { f32, f64, i8, u8, i16, u16, i32, u32, i64, u64 });
export const Unit = component('Unit', {
  awake: bool,
  mood: enumOf('calm', 'angry', 'fled'),
  name: string(12),
  path: array(i16, 3),
  foe: entity,
  friends: array(entity, 2),
});
export const Sprite = component('Sprite', { image: object(), layer: u8 });
export const ChildOf = relation('ChildOf', { onTargetDestroyed: 'destroy' });
export const Likes = relation('Likes');
export const Rules = singleton('Rules', { gravity: f64, title: string(16), leader: entity }, { gravity: 9.8 });
export const ALL = [Position, Velocity, Player, Numbers, Unit, Sprite, ChildOf, Likes, Rules];

export const codecs = {
  Sprite: { image: { encode: (url) => ({ href: url.href }), decode: ({ href }) => new URL(href) } },
};

export const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

/** The world of the version 1 fixtures: every field type, a recycled slot, free slots, a gap in the rows and a clock. */
export function sampleWorld() {
  const registry = new Registry({ seed: 7 });
  const [hero, gone, foe, gap, pet, lost] = registry.createMany(6);
  registry.destroy(gone);
  const reborn = registry.create();
  registry.create();
  registry.destroyMany([lost, gap]);
  registry.emplace(hero, Player);
  registry.emplace(hero, Position, { x: 0.1, y: -2.5 });
  registry.emplace(hero, Sprite, { image: new URL('file:///héro.png'), layer: 2 });
  registry.emplace(hero, Unit, {
    awake: true,
    mood: 'angry',
    name: 'Zoë 🌲',
    path: [1, -2, 3],
    foe,
    friends: [pet, lost],
  });
  registry.emplace(foe, Position, { x: Infinity, y: -0 });
  registry.emplace(foe, Unit, { mood: 'fled', foe: hero });
  registry.emplace(foe, Sprite);
  registry.emplace(pet, ChildOf, { target: hero });
  registry.emplace(pet, Likes, { target: reborn });
  registry.emplace(reborn, Numbers, {
    f32: NaN,
    f64: -Infinity,
    i8: -128,
    u8: 255,
    i16: -32768,
    u16: 65535,
    i32: -(2 ** 31),
    u32: 2 ** 32 - 1,
    i64: -(2n ** 63n),
    u64: 2n ** 64n - 1n,
  });
  Object.assign(registry.singleton(Rules), { title: 'Glade', leader: reborn });
  for (let frame = 0; frame < 3; frame++) registry.update(0.01);
  return registry;
}

/** What turns the first fixture into the second. */
export function moveOn(registry) {
  const [hero, reborn, foe] = registry.entities();
  registry.get(hero, Unit).path[1] = 20;
  registry.get(hero, Unit).name = 'Zoë';
  registry.destroy(foe);
  registry.spawn().emplace(Velocity, { x: 4 }).emplace(Position, { y: 8 });
  registry.remove(reborn, Numbers);
  registry.update(0.01);
  return registry;
}

/** Every entity in order with all its values, read through the public calls. */
export function contentsOf(registry) {
  const valuesOf = (id, each) => {
    const values = registry.get(id, each);
    return each.fields.map(({ name }) => (ArrayBuffer.isView(values[name]) ? [...values[name]] : values[name]));
  };
  return registry
    .entities()
    .map((id) => [id, Object.fromEntries(registry.componentsOf(id).map((each) => [each.name, valuesOf(id, each)]))]);
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof SilvaError) return error;
    throw error;
  }
  throw new Error('Nothing was thrown.');
}

export function expectError(action, code, message = /./) {
  const error = errorOf(action);
  expect(error.code, error.message).toBe(code);
  expect(error.message).toMatch(message);
  return error;
}

export const hex = (bytes) => Buffer.from(bytes).toString('hex');

/** Expects a call to be refused, and to leave a registry as it was. */
export function expectRefusal(registry, action, code, message = /./) {
  const state = () => [hex(snapshot(registry, { codecs })), registry.components().length, registry.memory().total];
  const before = state();
  const error = expectError(action, code, message);
  expect(state()).toEqual(before);
  return error;
}

/** Gives edited bytes their length and integrity check, as docs/snapshot-format.md says and with none of the library. */
export function reseal(bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const lanes = [1, 2, 3, 4];
  for (let at = 32, n = 0; at + 4 <= bytes.length; at += 4, n = (n + 1) % 4) {
    const product = Math.imul(lanes[n] ^ view.getInt32(at, true), 0x9e3779b1);
    lanes[n] = Math.imul(product ^ (product >>> 15), 0x85ebca77);
  }
  view.setUint32(12, bytes.length, true);
  for (const [n, lane] of lanes.entries()) view.setInt32(16 + n * 4, lane, true);
  return bytes;
}

/** Seeded whole numbers below a limit. */
export function dice(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** Random changes of every kind, which depend only on the dice and on the registry's order. */
export function churn(registry, roll, steps) {
  for (let step = 0; step < steps; step++) {
    const ids = registry.entities();
    const pick = () => ids[roll(ids.length)];
    const actions = [
      () => registry.createMany(1 + roll(40), ...[Position, Velocity, Player, Unit].filter(() => roll(2))),
      () => registry.destroy(pick()),
      () => registry.destroyMany(ids.filter(() => roll(8) === 0)),
      () => registry.emplaceOrReplace(pick(), Position, { x: roll(99) / 7, y: roll(9) ? roll(99) : NaN }),
      () =>
        registry.emplaceOrReplace(pick(), Numbers, { i8: roll(99), f64: 1 / roll(9), u64: BigInt(roll(99)) << 50n }),
      () =>
        registry.emplaceOrReplace(pick(), Unit, { name: 'aé'.repeat(roll(5)), foe: pick(), friends: [pick(), pick()] }),
      () => registry.emplaceOrReplace(pick(), Sprite, { image: new URL(`file:///${roll(200)}.png`) }),
      () => registry.emplaceOrReplace(pick(), roll(2) ? ChildOf : Likes, { target: pick() }),
      () => registry.remove(pick(), ALL[roll(ALL.length - 1)]),
      () => Object.assign(registry.singleton(Rules), { title: 'x'.repeat(roll(9)), leader: pick() }),
      () => (roll(2) ? registry.pack() : registry.sort(Position, (a, b) => b.x - a.x)),
      () => registry.update(0.01),
    ];
    actions[ids.length === 0 ? 0 : roll(actions.length)]();
  }
  return registry;
}
