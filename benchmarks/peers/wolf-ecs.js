// wolf-ecs, with the manual loop over a query's archetypes that its README calls "more performant", and no deferring.
// The inner loop is a function of its own, which measures faster still.

import { ECS, types } from 'wolf-ecs/wolf-ecs.js';
import * as work from '../ecs/workloads.js';
import { columnScope, generate, initialStores, mapValues, overColumns } from './generate.js';
import { addThenRemove, casesOf } from './scenes.js';

/** It has no call that asks whether an entity has a component, but a query's archetypes know their members. */
function matches(query, entity) {
  for (let n = 0; n < query.a.length; n++) if (query.a[n].has(entity)) return true;
  return false;
}

function build(scene) {
  const ecs = new ECS(scene.capacity);
  const components = mapValues(scene.schemas, (schema) =>
    ecs.defineComponent(mapValues(schema, (type) => types[type])),
  );
  const systems = scene.systems.map(([, terms, run]) =>
    generate(
      { query: ecs.createQuery(...terms.map((name) => components[name])), ...columnScope(scene, components, terms) },
      `(() => {
        const loop = (entities) => {
          for (let n = 0, count = entities.length; n < count; n++) {
            const entity = entities[n];
            ${overColumns(run, 'entity')}
          }
        };
        return () => {
          for (let k = 0; k < query.a.length; k++) loop(query.a[k].e);
        };
      })()`,
    ),
  );
  const spawners = scene.kinds.map((kind) =>
    generate(
      { ecs, ...components },
      `(n) => {
        const entity = ecs.createEntity();
        ${kind.map((name) => `ecs.addComponent(entity, ${name}); ${initialStores(scene, name)}`).join('\n')}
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
    destroy: (entity) => ecs.destroyEntity(entity),
    add(entity, name, field, value) {
      ecs.addComponent(entity, components[name]);
      components[name][field][entity] = value;
    },
    remove: (entity, name) => ecs.removeComponent(entity, components[name]),
    read: (entity, name, field) => components[name][field][entity],
  };
}

export const { bystanders, move, scattered, packed_5, simple_iter, frag_iter, game_frame } = casesOf(build);

export function entity_cycle() {
  const ecs = new ECS(work.SMALL);
  const A = ecs.defineComponent({ value: types.i32 });
  const { value } = A;
  const query = ecs.createQuery(A);
  const entities = new Int32Array(work.SMALL);
  let total = 0;
  return {
    step() {
      for (let n = 0; n < work.SMALL; n++) {
        const entity = ecs.createEntity();
        ecs.addComponent(entity, A);
        value[entity] = n;
        entities[n] = entity;
      }
      let sum = 0;
      for (let k = 0; k < query.a.length; k++) {
        const members = query.a[k].e;
        for (let n = 0; n < members.length; n++) sum += value[members[n]];
      }
      total += sum;
      for (let n = 0; n < work.SMALL; n++) ecs.destroyEntity(entities[n]);
    },
    checksum: () => total,
  };
}

export function add_remove({ queries = 0 } = {}) {
  const ecs = new ECS(work.SMALL);
  const counter = () => ecs.defineComponent({ value: types.i32 });
  const [A, B] = [counter(), counter()];
  const { value } = B;
  for (let n = 0; n < queries; n++) ecs.createQuery(B, counter());
  // For the checksum. A query costs nothing here once the archetypes exist.
  const withB = ecs.createQuery(B);
  const entities = Array.from({ length: work.SMALL }, () => ecs.createEntity());
  for (const entity of entities) ecs.addComponent(entity, A);
  return addThenRemove({
    add() {
      for (let n = 0; n < entities.length; n++) {
        ecs.addComponent(entities[n], B);
        value[entities[n]] = n;
      }
    },
    remove() {
      for (let n = 0; n < entities.length; n++) ecs.removeComponent(entities[n], B);
    },
    read: (n) => (matches(withB, entities[n]) ? value[entities[n]] : 0),
  });
}

export function random_read() {
  const ecs = new ECS(work.READ_COUNT);
  const Position = ecs.defineComponent({ x: types.f32, y: types.f32, z: types.f32 });
  const { x } = Position;
  const placed = ecs.createQuery(Position);
  const created = Array.from({ length: work.READ_COUNT }, (_, n) => {
    const entity = ecs.createEntity();
    ecs.addComponent(entity, Position);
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
        if (matches(placed, entity)) sum += x[entity];
      }
      total += sum;
    },
    checksum: () => total,
  };
}
