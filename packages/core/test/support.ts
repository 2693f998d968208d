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
  relation,
  SilvaError,
  singleton,
  string,
  u8,
  u16,
  u32,
  u64,
} from 'silva-ecs';
import { expect } from 'vitest';

export const PAGE = 4096;

export const Position = component('Position', { x: f32, y: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32 });
export const Health = component('Health', { hp: i32, max: i32 }, { hp: 10, max: 10 });
export const Frozen = component('Frozen');
export const Mesh = component('Mesh', { mesh: object() });
export const Path = component('Path', { points: array(f32, 3) });
export const ChildOf = relation('ChildOf', { onTargetDestroyed: 'destroy' });
export const Likes = relation('Likes');
export const Gravity = singleton('Gravity', { g: f64 }, { g: 9.8 });

export const Everything = component('Everything', {
  f32,
  f64,
  i8,
  u8,
  i16,
  u16,
  i32,
  u32,
  i64,
  u64,
  bool,
  entity,
  mode: enumOf('idle', 'run'),
  text: string(8),
  list: array(i16, 2),
  thing: object(),
});

/** A value for every field of `Everything`, none of them the default, as it reads back. */
export const sample = (n = 1) => ({
  f32: n + 0.5,
  f64: n + 0.1,
  i8: -1 - (n % 100),
  u8: 1 + (n % 200),
  i16: -n,
  u16: n,
  i32: -n,
  u32: n,
  i64: BigInt(-n),
  u64: BigInt(n),
  bool: true,
  entity: n,
  mode: 'run',
  text: `é${n}`,
  list: Int16Array.of(n, -n),
  thing: { n },
});

/** The fields of a reference, as a plain object. */
export function fieldsOf(definition, reference) {
  const copy = (value) => (ArrayBuffer.isView(value) ? value.slice() : value);
  return Object.fromEntries(definition.fields.map(({ name }) => [name, copy(reference[name])]));
}

/** All that a program can read of a registry's entities, in order. Taking it counts as no change. */
export function contentsOf(registry) {
  return registry
    .entities()
    .map((e) => [e, registry.componentsOf(e).map((C) => [C.name, fieldsOf(C, registry.lookup(C).get(e))])]);
}

export function expectError(action, code, ...mentions) {
  let error = null;
  try {
    action();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(SilvaError);
  expect(error.code).toBe(code);
  for (const text of mentions) expect(error.message).toContain(text);
}

export const ascending = (ids) => [...ids].sort((a, b) => a - b);

/** How many runs of neighbouring rows a view's matches form. */
export function runsOf(view) {
  let runs = 0;
  view.chunks(() => runs++);
  return runs;
}

/** The three kinds of loop, each reduced to calling back with the entity. */
export const loops = {
  each: (view, visit) => view.each((...args) => visit(args.at(-1))),
  'for…of': (view, visit) => {
    for (const [e] of view) visit(e);
  },
  chunks: (view, visit) =>
    view.chunks((...args) => {
      const { start, end, entities } = args.at(-1);
      for (let row = start; row < end; row++) visit(entities[row]);
    }),
};

/** Checks that `action` throws, and leaves the entities, their data and the memory in use as they were. */
export function expectRefusal(registry, action, code, ...mentions) {
  const state = () => [contentsOf(registry), registry.memory().total];
  const before = state();
  expectError(action, code, ...mentions);
  expect(state()).toEqual(before);
}

/** `count` new entities with a `Position` whose `x` counts from 0. */
export function numbered(registry, count, ...others) {
  const ids = registry.createMany(count, Position, ...others);
  for (let n = 0; n < count; n++) registry.get(ids[n], Position).x = n;
  return ids;
}

const Ballast = component('Ballast', { bytes: array(u8, 1024) });

/** Makes the heap larger, and leaves the entities as they are. */
export function growHeap(registry) {
  const { heap } = registry.memory();
  for (let pages = 1; registry.memory().heap === heap; pages++) registry.reserve(pages * PAGE, Ballast);
}

/** A repeatable source of numbers from 0 up to 1. */
export function randomSource(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}
