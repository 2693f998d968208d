// piecs, with prefabricated archetypes for creation and for `transformEntity`, which its documentation calls faster than
// adding and removing. It stores no values, so they are in typed arrays indexed by entity.

import { buildQuery, createEntitySystem, World } from 'piecs/dist/index.mjs';
import * as work from '../ecs/workloads.js';
import { columnScope, generate, initialStores, mapValues, overColumns, typedColumns } from './generate.js';
import { addThenRemove, casesOf } from './scenes.js';

const every = (...ids) => buildQuery((query) => query.every(...ids));

function build(scene) {
  const world = new World();
  const ids = mapValues(scene.schemas, () => world.createComponentId());
  const components = mapValues(scene.schemas, (schema) => typedColumns(schema, scene.capacity));
  for (const [, terms, run] of scene.systems) {
    const loop = generate(
      columnScope(scene, components, terms),
      `(entities) => {
        for (let n = 0, count = entities.length; n < count; n++) {
          const entity = entities[n];
          ${overColumns(run, 'entity')}
        }
      }`,
    );
    world.registerSystem(createEntitySystem(loop, every(...terms.map((name) => ids[name]))));
  }
  const spawners = scene.kinds.map((kind) =>
    generate(
      { world, prefab: world.prefabricate(kind.map((name) => ids[name])), ...components },
      `(n) => {
        const entity = world.createEntity(prefab);
        ${kind.map((name) => initialStores(scene, name)).join('\n')}
        return entity;
      }`,
    ),
  );
  world.initialize();
  return {
    spawners,
    update(change) {
      change?.();
      world.update();
    },
    destroy: (entity) => world.deleteEntity(entity),
    add(entity, name, field, value) {
      world.addComponent(entity, ids[name]);
      components[name][field][entity] = value;
    },
    remove: (entity, name) => world.removeComponent(entity, ids[name]),
    read: (entity, name, field) => (world.hasComponent(entity, ids[name]) ? components[name][field][entity] : NaN),
  };
}

export const { bystanders, move, scattered, packed_5, simple_iter, frag_iter, game_frame } = casesOf(build);

export function entity_cycle() {
  const world = new World();
  const A = world.createComponentId();
  const prefab = world.prefabricate([A]);
  const value = new Int32Array(work.SMALL);
  const entities = new Int32Array(work.SMALL);
  let total = 0;
  const addUp = (matches) => {
    let sum = 0;
    for (let n = 0; n < matches.length; n++) sum += value[matches[n]];
    total += sum;
  };
  world.registerSystem(createEntitySystem(addUp, every(A))).initialize();
  return {
    step() {
      for (let n = 0; n < work.SMALL; n++) {
        const entity = world.createEntity(prefab);
        value[entity] = n;
        entities[n] = entity;
      }
      world.update();
      for (let n = 0; n < work.SMALL; n++) world.deleteEntity(entities[n]);
    },
    checksum: () => total,
  };
}

export function add_remove({ queries = 0 } = {}) {
  const world = new World();
  const [A, B] = [world.createComponentId(), world.createComponentId()];
  const [without, withB] = [world.prefabricate([A]), world.prefabricate([A, B])];
  const value = new Int32Array(work.SMALL);
  for (let n = 0; n < queries; n++)
    world.registerSystem(createEntitySystem(() => {}, every(B, world.createComponentId())));
  world.initialize();
  const entities = Array.from({ length: work.SMALL }, () => world.createEntity(without));
  return addThenRemove({
    add() {
      for (let n = 0; n < entities.length; n++) {
        world.transformEntity(entities[n], withB);
        value[entities[n]] = n;
      }
    },
    remove() {
      for (let n = 0; n < entities.length; n++) world.transformEntity(entities[n], without);
    },
    read: (n) => (world.hasComponent(entities[n], B) ? value[entities[n]] : 0),
  });
}

export function random_read() {
  const world = new World();
  const Position = world.createComponentId();
  const prefab = world.prefabricate([Position]);
  const columns = typedColumns({ x: 'f32', y: 'f32', z: 'f32' }, work.READ_COUNT);
  const { x } = columns;
  world.initialize();
  const created = Array.from({ length: work.READ_COUNT }, (_, n) => {
    const entity = world.createEntity(prefab);
    for (const [field, value] of Object.entries(work.positionOf(n))) columns[field][entity] = value;
    return entity;
  });
  const entities = work.shuffled(created);
  let total = 0;
  return {
    step() {
      let sum = 0;
      for (let n = 0; n < entities.length; n++) {
        const entity = entities[n];
        if (world.hasComponent(entity, Position)) sum += x[entity];
      }
      total += sum;
    },
    checksum: () => total,
  };
}
