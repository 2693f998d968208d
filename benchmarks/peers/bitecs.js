// bitecs, as its introduction advises for speed: components that are objects of typed arrays, and systems that are plain
// functions with an indexed loop over `query`.

import { addComponent, addEntity, createWorld, hasComponent, query, removeComponent, removeEntity } from 'bitecs';
import * as work from '../ecs/workloads.js';
import { columnScope, generate, initialStores, mapValues, overColumns, typedColumns } from './generate.js';
import { addThenRemove, casesOf } from './scenes.js';

// Ids start at 1.
const columns = (schema, capacity) => typedColumns(schema, capacity + 1);
const counter = () => columns({ value: 'i32' }, work.SMALL);

function build(scene) {
  const world = createWorld();
  const components = mapValues(scene.schemas, (schema) => columns(schema, scene.capacity));
  const systems = scene.systems.map(([, terms, run]) =>
    generate(
      { world, query, terms: terms.map((name) => components[name]), ...columnScope(scene, components, terms) },
      `() => {
        const entities = query(world, terms);
        for (let n = 0, count = entities.length; n < count; n++) {
          const entity = entities[n];
          ${overColumns(run, 'entity')}
        }
      }`,
    ),
  );
  const spawners = scene.kinds.map((kind) =>
    generate(
      { world, addEntity, addComponent, ...components },
      `(n) => {
        const entity = addEntity(world);
        ${kind.map((name) => `addComponent(world, entity, ${name}); ${initialStores(scene, name)}`).join('\n')}
        return entity;
      }`,
    ),
  );
  return {
    spawners,
    update(change) {
      change?.();
      for (const system of systems) system();
    },
    destroy: (entity) => removeEntity(world, entity),
    add(entity, name, field, value) {
      addComponent(world, entity, components[name]);
      components[name][field][entity] = value;
    },
    remove: (entity, name) => removeComponent(world, entity, components[name]),
    read: (entity, name, field) =>
      hasComponent(world, entity, components[name]) ? components[name][field][entity] : NaN,
  };
}

export const { bystanders, move, scattered, packed_5, simple_iter, frag_iter, game_frame } = casesOf(build);

export function entity_cycle() {
  const world = createWorld();
  const A = counter();
  const { value } = A;
  const terms = [A];
  const entities = new Int32Array(work.SMALL);
  let total = 0;
  return {
    step() {
      for (let n = 0; n < work.SMALL; n++) {
        const entity = addEntity(world);
        addComponent(world, entity, A);
        value[entity] = n;
        entities[n] = entity;
      }
      const matches = query(world, terms);
      let sum = 0;
      for (let n = 0; n < matches.length; n++) sum += value[matches[n]];
      total += sum;
      for (let n = 0; n < work.SMALL; n++) removeEntity(world, entities[n]);
    },
    checksum: () => total,
  };
}

export function add_remove({ queries = 0 } = {}) {
  const world = createWorld();
  const [A, B] = [counter(), counter()];
  const { value } = B;
  const entities = Array.from({ length: work.SMALL }, () => addEntity(world, A));
  for (let n = 0; n < queries; n++) query(world, [B, counter()]);
  return addThenRemove({
    add() {
      for (let n = 0; n < entities.length; n++) {
        addComponent(world, entities[n], B);
        value[entities[n]] = n;
      }
    },
    remove() {
      for (let n = 0; n < entities.length; n++) removeComponent(world, entities[n], B);
    },
    read: (n) => (hasComponent(world, entities[n], B) ? value[entities[n]] : 0),
  });
}

export function random_read() {
  const world = createWorld();
  const Position = columns({ x: 'f32', y: 'f32', z: 'f32' }, work.READ_COUNT);
  const { x } = Position;
  const created = Array.from({ length: work.READ_COUNT }, (_, n) => {
    const entity = addEntity(world, Position);
    for (const [field, value] of Object.entries(work.positionOf(n))) Position[field][entity] = value;
    return entity;
  });
  const entities = work.shuffled(created);
  let total = 0;
  return {
    step() {
      let sum = 0;
      for (let n = 0; n < entities.length; n++) {
        const entity = entities[n];
        if (hasComponent(world, entity, Position)) sum += x[entity];
      }
      total += sum;
    },
    checksum: () => total,
  };
}
