import { component, f32, Registry, read } from 'silva-ecs';
import { applyDiff, ContinuousLoader, diff, restore, snapshot } from 'silva-ecs/snapshot';
import { positionOf, velocityOf, weigh } from './world.js';

const Position = component('Position', { x: f32, y: f32, z: f32 });
const Velocity = component('Velocity', { x: f32, y: f32, z: f32 });
const DEFINITIONS = [Position, Velocity];

const spawn = (registry, n) => registry.spawn().emplace(Position, positionOf(n)).emplace(Velocity, velocityOf(n));

function populated(count) {
  const registry = new Registry();
  for (let n = 0; n < count; n++) spawn(registry, n);
  return registry;
}

function sumOf(registry) {
  let sum = 0;
  registry.view(read(Position), read(Velocity)).each((position, velocity) => {
    sum += weigh(position, velocity);
  });
  return sum;
}

function loaded(bytes) {
  const registry = new Registry();
  restore(registry, bytes, DEFINITIONS);
  return registry;
}

export function save(count) {
  const registry = populated(count);
  let bytes;
  return { step: () => (bytes = snapshot(registry)), checksum: () => sumOf(loaded(bytes)) };
}

export function load(count) {
  const bytes = snapshot(populated(count));
  let registry;
  return { step: () => (registry = loaded(bytes)), checksum: () => sumOf(registry) };
}

export function reload(count) {
  const bytes = snapshot(populated(count));
  const registry = new Registry();
  return { step: () => restore(registry, bytes, DEFINITIONS), checksum: () => sumOf(registry) };
}

export function reloadContinuously(count) {
  const bytes = snapshot(populated(count));
  const registry = new Registry();
  const loader = new ContinuousLoader(registry, DEFINITIONS);
  return { step: () => loader.load(bytes), checksum: () => sumOf(registry) };
}

/** Snapshots from before and after every value of 1% of the entities changed, and a share died and as many were born. */
function changed(count, turnover) {
  const registry = populated(count);
  const older = snapshot(registry);
  const entities = registry.entities();
  // A stride that is prime to the count reaches scattered entities, none twice.
  const pick = (n) => entities[(n * 7919) % count];
  for (let n = 0; n < count / 100; n++) {
    registry.replace(pick(n), Position, positionOf(count + n));
    registry.replace(pick(n), Velocity, velocityOf(count + n));
  }
  // Born first, so that they take neither the rows nor the slots of the dead, which would make the patch smaller.
  for (let n = 0; n < count * turnover; n++) spawn(registry, 2 * count + n);
  for (let n = 0; n < count * turnover; n++) registry.destroy(pick(count / 100 + n));
  return [older, snapshot(registry)];
}

export function patch(count) {
  const [older, newer] = changed(count, 0.01);
  let result;
  return { step: () => (result = applyDiff(older, diff(older, newer))), checksum: () => sumOf(loaded(result)) };
}

export function patchSizes(count) {
  const percent = (turnover) => {
    const [older, newer] = changed(count, turnover);
    const bytes = diff(older, newer);
    if (Buffer.compare(applyDiff(older, bytes), newer) !== 0) throw new Error('The patch gives another snapshot.');
    return (100 * bytes.length) / newer.length;
  };
  return {
    'snapshot, bytes an entity': snapshot(populated(count)).length / count,
    'patch for 1% changed, % of the snapshot': percent(0),
    'the same with 1% created and 1% destroyed': percent(0.01),
  };
}
