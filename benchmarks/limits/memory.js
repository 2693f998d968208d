import { setTimeout as pause } from 'node:timers/promises';
import { component, f32 } from 'silva-ecs';
import { randomIntegers } from '../ecs/workloads.js';
import { DT, FIELD_BYTES, movingWorld } from './world.js';

const MB = 1e6;
const WORLD = 1_000_000;
const [RARE_COMPONENTS, HOLDERS] = [500, 100];

/** The registry's own count, and two that do not take its word. */
async function usage(registry) {
  // Memory goes back to the system a moment after it is collected.
  for (let n = 0; n < 3; n++) await pause(50, globalThis.gc());
  const { heapUsed, rss } = process.memoryUsage();
  return { counted: registry?.memory().total ?? 0, javascript: heapUsed, resident: rss };
}

export async function bytesAnEntity(count) {
  // What the code and the optimising compiler take is no cost of an entity.
  movingWorld(50_000).update(DT);
  const before = await usage();
  const registry = movingWorld(count);
  registry.update(DT);
  const after = await usage(registry);
  const overhead = (bytes) => ({ value: bytes / registry.alive - FIELD_BYTES, atMost: 40 });
  return {
    'bytes of fields': FIELD_BYTES,
    'bytes more, by memory() and the JavaScript heap': overhead(after.counted + after.javascript - before.javascript),
    'bytes more, by resident memory': overhead(after.resident - before.resident),
  };
}

export async function rareComponents() {
  const registry = movingWorld(WORLD);
  const entities = Float64Array.from(registry.entities());
  const random = randomIntegers(4);
  const before = await usage(registry);
  const added = (now) => (now.counted - before.counted + now.javascript - before.javascript) / MB;
  const components = Array.from({ length: RARE_COMPONENTS }, (_, n) => component(`Rare${n}`, { x: f32, y: f32 }));
  for (const Rare of components) {
    while (registry.count(Rare) < HOLDERS) registry.emplaceOrReplace(entities[random(WORLD)], Rare, { x: 1 });
  }
  const scattered = await usage(registry);
  const start = performance.now();
  registry.pack();
  const ms = performance.now() - start;
  const packed = await usage(registry);
  if (components.some((Rare) => registry.count(Rare) !== HOLDERS)) throw new Error('packing lost a component');
  return {
    'MB added, scattered': added(scattered),
    'MB added, once packed': { value: added(packed), atMost: 64 },
    'MB of resident memory added, once packed': (packed.resident - before.resident) / MB,
    'ms to pack': ms,
  };
}
