import { read, system } from 'silva-ecs';
import { randomIntegers } from '../ecs/workloads.js';
import { DT, movingWorld, Position, spawn, Velocity } from './world.js';

const COUNT = 20_000;
const ONE_IN = 10;
const [SETTLING_FRAMES, FRAMES] = [500, 1500];
// Three million entities come and go, so a leak of one byte for each is ten times this; compiled code and caches are not.
const JAVASCRIPT_NOISE_KB = 300;

/** Each makes a function that replaces about one entity in ONE_IN. */
const WAYS = {
  'between frames'(registry, random) {
    const entities = Float64Array.from(registry.entities());
    return () => {
      for (let n = 0; n < COUNT / ONE_IN; n++) {
        const slot = random(COUNT);
        registry.destroy(entities[slot]);
        entities[slot] = spawn(registry);
      }
    };
  },
  'inside each': (registry, random) => () =>
    registry.view(read(Position)).each((_, entity) => {
      if (random(ONE_IN) > 0) return;
      registry.destroy(entity);
      spawn(registry);
    }),
  'inside for-of': (registry, random) => () => {
    for (const [entity] of registry.view(read(Position))) {
      if (random(ONE_IN) > 0) continue;
      registry.destroy(entity);
      spawn(registry);
    }
  },
  'by commands'(registry) {
    const replace = (_, ctx) => {
      if (ctx.random() * ONE_IN >= 1) return;
      ctx.commands.destroy(ctx.entity);
      const entity = ctx.commands.create();
      ctx.commands.emplace(entity, Position);
      ctx.commands.emplace(entity, Velocity);
    };
    registry.addSystem(system('Replace', [read(Position)], replace));
    return () => {};
  },
};

export function heapGrowth() {
  const figures = {};
  for (const [way, prepare] of Object.entries(WAYS)) {
    const registry = movingWorld(COUNT);
    const churn = prepare(registry, randomIntegers(5));
    const first = Float64Array.from(registry.entities());
    const sizesAfter = (frames) => {
      for (let frame = 0; frame < frames; frame++) {
        churn();
        registry.update(DT);
      }
      globalThis.gc();
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      return { heap: registry.memory().heap, javascript: heapUsed + arrayBuffers };
    };
    const before = sizesAfter(SETTLING_FRAMES);
    const after = sizesAfter(FRAMES);
    if (registry.alive !== COUNT || first.some((entity) => registry.valid(entity))) {
      throw new Error(`the churn ${way} did not replace every entity`);
    }
    figures[`${way}: kB that the registry's heap grew`] = { value: (after.heap - before.heap) / 1e3, atMost: 0 };
    figures[`${way}: kB that JavaScript's heap grew`] = {
      value: (after.javascript - before.javascript) / 1e3,
      atMost: JAVASCRIPT_NOISE_KB,
    };
  }
  return figures;
}
