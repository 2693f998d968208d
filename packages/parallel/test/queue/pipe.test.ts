import { Registry } from 'silva-ecs';
import { expect, it } from 'vitest';
import { Bulk, Gate, Serial, Ship } from '../fixtures/host-systems.js';
import { fixture, ignoreScopeWarnings, METHODS, poolFor } from '../support.ts';

ignoreScopeWarnings();

const ROWS = 4000;

it.each(METHODS)('%s delivers, whole and in order, more events than the work queue holds', async (_, frame) => {
  // A small heap has the smallest work queue, of 16 MiB. The events come to 32 MB.
  const registry = new Registry({ maxBytes: 2 ** 24 });
  for (let n = 0; n < ROWS; n++) registry.spawn().emplace(Serial, { n });
  registry.addSystem(Ship);
  const heard: number[] = [];
  registry.events.sink(Bulk).connect(({ n, load }) => heard.push(load.every((value) => value === n) ? n : -1));
  await poolFor(registry, { module: fixture('host-systems.js'), workers: 2 });
  for (let round = 0; round < 2; round++) {
    registry.singleton(Gate).flags[0] = 0;
    await frame(registry);
    expect(heard.splice(0)).toEqual(Array.from({ length: ROWS }, (_, n) => n));
  }
});
