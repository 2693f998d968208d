import { addComponent, addEntity, createWorld, query } from 'bitecs';
import { createSnapshotDeserializer, createSnapshotSerializer } from 'bitecs/serialization';
import { AXES, positionOf, velocityOf, weigh } from '../snapshot/world.js';

/** The serializer copies what is left of its buffer on every call, so it gets one that just fits, and not its 100 MB. */
const BYTES_AN_ENTITY = 48;

function empty(count) {
  const vectors = () => Object.fromEntries(AXES.map((axis) => [axis, new Float32Array(count + 1)]));
  return { world: createWorld(), components: [vectors(), vectors()] };
}

function serializerOf(count) {
  const { world, components } = empty(count);
  for (let n = 0; n < count; n++) {
    const entity = addEntity(world);
    [positionOf(n), velocityOf(n)].forEach((values, which) => {
      addComponent(world, entity, components[which]);
      for (const axis of AXES) components[which][axis][entity] = values[axis];
    });
  }
  return createSnapshotSerializer(world, components, new ArrayBuffer(count * BYTES_AN_ENTITY));
}

function sumOf({ world, components }) {
  let sum = 0;
  for (const entity of query(world, components)) {
    sum += weigh(...components.map(({ x, y, z }) => ({ x: x[entity], y: y[entity], z: z[entity] })));
  }
  return sum;
}

function loaded(count, bytes) {
  const target = empty(count);
  createSnapshotDeserializer(target.world, target.components)(bytes);
  return target;
}

export function save(count) {
  const serialize = serializerOf(count);
  let bytes;
  return { step: () => (bytes = serialize()), checksum: () => sumOf(loaded(count, bytes)) };
}

export function load(count) {
  const bytes = serializerOf(count)();
  let target;
  return { step: () => (target = loaded(count, bytes)), checksum: () => sumOf(target) };
}

export function reload(count) {
  const bytes = serializerOf(count)();
  const target = empty(count);
  const deserialize = createSnapshotDeserializer(target.world, target.components);
  return { step: () => deserialize(bytes), checksum: () => sumOf(target) };
}
