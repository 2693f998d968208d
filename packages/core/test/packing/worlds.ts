import { Registry, read, system } from 'silva-ecs';
import { internalsOf } from '../../src/internal.js';
import { Frozen, numbered, Position, randomSource, Velocity } from '../support.js';

export const Move = system('Move', [read(Position), read(Velocity)], () => {});

/** `count` numbered entities, of which a random half have `Velocity` and a random quarter `Frozen`. */
export function scattered(count, options = {}) {
  const registry = new Registry(options);
  const random = randomSource(count);
  const ids = numbered(registry, count);
  for (const e of ids) {
    if (random() < 0.5) registry.emplace(e, Velocity, { x: -e - 1 });
    if (random() < 0.25) registry.emplace(e, Frozen);
  }
  return { registry, ids, random };
}

/** The row of each entity, which no public call shows. */
export function rowsOf(registry, ids) {
  const { entities } = internalsOf(registry).world;
  const rows = new Int32Array(ids.length);
  for (let n = 0; n < ids.length; n++) rows[n] = entities.find(ids[n]);
  return rows;
}

/** Runs an update, and returns how many entities it moved. */
export function movedByUpdate(registry, ids) {
  const before = rowsOf(registry, ids);
  registry.update();
  const after = rowsOf(registry, ids);
  let moved = 0;
  for (let n = 0; n < ids.length; n++) if (after[n] !== before[n]) moved++;
  return moved;
}

/** The entities' components and numbers, as text that does not depend on their order in the registry. */
export function digestOf(registry, ids) {
  const [positions, velocities] = [registry.lookup(Position), registry.lookup(Velocity)];
  return ids.map((e) => [positions.tryGet(e)?.x, velocities.tryGet(e)?.x, +registry.has(e, Frozen)]).join(';');
}
