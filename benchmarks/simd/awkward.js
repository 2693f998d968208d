import { component, entity, f32, f64, i32, lookup, read, singleton } from 'silva-ecs';

// Scenes that suit a kernel badly. Each must be no slower with the compiler than without, whether or not it compiles.
// They have the form of those in reaching.js, and `entities` where that is not the usual number.

const Value = component('Value', { a: f32, b: f32, out: f32 });
const Rounds = component('Rounds', { count: i32 });
const Link = component('Link', { other: entity });
const Mark = component('Mark', { value: f32 });
const Running = singleton('Running', { value: f64 });

const heights = Float32Array.from({ length: 512 * 512 }, (_, n) => n % 97);
const kinds = Array.from({ length: 5000 }, (_, n) => ({ speed: n % 13 }));

const value = (any) => [Value, { a: any(0.1, 9), b: any(0.1, 3) }];
const onValues = (run, more) => ({ terms: [Value], values: (any) => [value(any)], run, ...more });

export const awkwardScenes = {
  sines: onValues((v) => {
    v.out = Math.sin(v.a) + Math.cos(v.b) + Math.atan2(v.a, v.b);
  }),
  one_sine: onValues((v) => {
    v.out = Math.sin(v.a);
  }),
  powers: onValues((v) => {
    v.out = v.a ** v.b;
  }),
  exponentials: onValues((v) => {
    v.out = Math.exp(-v.a) + Math.log(v.b);
  }),
  rare_functions: onValues((v) => {
    v.out = Math.tanh(v.a) + Math.cbrt(v.b);
  }),
  one_match: onValues(
    (v, { dt }) => {
      v.out = v.a * dt;
    },
    { entities: 1 },
  ),
  scattered_matches: {
    terms: [Value, read(Mark)],
    values: (any) => (any(0, 1) < 0.02 ? [value(any), [Mark, { value: 2 }]] : [value(any)]),
    unpacked: true,
    run: (v, mark) => {
      v.out = Math.sqrt(v.a * v.a + v.b * v.b) / mark.value;
    },
  },
  one_lane: onValues(
    (v, running) => {
      running.value = running.value * 0.5 + v.a;
      v.out = running.value;
    },
    { terms: [Value, Running], result: Running, start: { value: 0 } },
  ),
  large_typed_table: onValues(
    (v) => {
      v.out = heights[Math.floor(v.a * 20_000)];
    },
    { entities: 20, uses: () => [heights] },
  ),
  large_object_table: onValues(
    (v) => {
      v.out = kinds[Math.floor(v.a * 500)].speed;
    },
    { entities: 200, uses: () => [kinds] },
  ),
  wild_trip_counts: {
    terms: [Value, read(Rounds)],
    values: (any) => [value(any), [Rounds, { count: any(0, 1) < 0.02 ? 500 : 1 }]],
    entities: 20_000,
    run: (v, rounds) => {
      let x = v.a;
      for (let n = 0; n < rounds.count; n++) x = x > 4 ? x * 0.5 : x + v.b;
      v.out = x;
    },
  },
  command_from_each: onValues(
    (v, ctx) => {
      ctx.commands.emplaceOrReplace(ctx.entity, Mark, { value: v.a });
    },
    { entities: 20_000, uses: () => [Mark] },
  ),
  mostly_deferred: onValues(
    (v, ctx) => {
      v.out = v.a * v.b;
      if (v.a < 1) return;
      ctx.commands.remove(ctx.entity, Mark);
      v.out = Number.parseInt('12', 10);
    },
    { entities: 20_000, uses: () => [Mark] },
  ),
  distinct_lookups: {
    terms: [Value, read(Link), lookup(Mark)],
    values: (any, made) => [value(any), [Mark, { value: any(0, 1) }], [Link, { other: made.at(-1) }]],
    run: (v, link, marks) => {
      v.out = marks.get(link.other).value;
    },
  },
};
