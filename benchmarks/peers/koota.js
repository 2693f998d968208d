// koota, as its README advises for "performance-critical operations": queries made ahead by `createQuery`, and
// `useStores` with a callback that is created once. Its stores are plain arrays, so f32 fields are doubles.

import { createQuery, createWorld, getStore, trait } from 'koota';
import * as work from '../ecs/workloads.js';
import { fieldsOf, generate, initialObject, mapValues, overColumns } from './generate.js';
import { addThenRemove, casesOf } from './scenes.js';

const counter = () => trait({ value: 0 });

function build(scene) {
  const world = createWorld();
  const traits = mapValues(scene.schemas, (schema) => trait(mapValues(schema, () => 0)));
  const systems = scene.systems.map(([, terms, run]) => ({
    query: createQuery(...terms.map((name) => traits[name])),
    loop: generate(
      {},
      `(stores, entities) => {
        const ${fieldsOf(scene, terms).map(({ column, term, field }) => `${column} = stores[${term}].${field}`)};
        for (let n = 0, count = entities.length; n < count; n++) {
          const id = entities[n].id();
          ${overColumns(run, 'id')}
        }
      }`,
    ),
  }));
  return {
    spawners: scene.kinds.map((kind) =>
      generate(
        { world, ...traits },
        `(n) => world.spawn(${kind.map((name) => `${name}(${initialObject(scene, name)})`)})`,
      ),
    ),
    update(change) {
      change?.();
      for (const { query, loop } of systems) world.query(query).useStores(loop);
    },
    destroy: (entity) => entity.destroy(),
    add: (entity, name, field, value) => entity.add(traits[name]({ [field]: value })),
    remove: (entity, name) => entity.remove(traits[name]),
    read: (entity, name, field) => (entity.has(traits[name]) ? getStore(world, traits[name])[field][entity.id()] : NaN),
  };
}

export const { bystanders, move, scattered, packed_5, simple_iter, frag_iter, game_frame } = casesOf(build);

export function entity_cycle() {
  const world = createWorld();
  const A = counter();
  const query = createQuery(A);
  const entities = new Int32Array(work.SMALL);
  let total = 0;
  const addUp = ([{ value }], matches) => {
    let sum = 0;
    for (let n = 0; n < matches.length; n++) sum += value[matches[n].id()];
    total += sum;
  };
  return {
    step() {
      for (let n = 0; n < work.SMALL; n++) entities[n] = world.spawn(A({ value: n }));
      world.query(query).useStores(addUp);
      for (let n = 0; n < work.SMALL; n++) entities[n].destroy();
    },
    checksum: () => total,
  };
}

export function add_remove({ queries = 0 } = {}) {
  const world = createWorld();
  const [A, B] = [counter(), counter()];
  const entities = Array.from({ length: work.SMALL }, () => world.spawn(A));
  for (let n = 0; n < queries; n++) world.query(createQuery(B, counter()));
  return addThenRemove({
    add() {
      for (let n = 0; n < entities.length; n++) entities[n].add(B({ value: n }));
    },
    remove() {
      for (let n = 0; n < entities.length; n++) entities[n].remove(B);
    },
    read: (n) => entities[n].get(B)?.value ?? 0,
  });
}

export function random_read() {
  const world = createWorld();
  const Position = trait({ x: 0, y: 0, z: 0 });
  const created = Array.from({ length: work.READ_COUNT }, (_, n) => world.spawn(Position(work.positionOf(n))));
  const entities = work.shuffled(created);
  // `entity.get` would copy all three fields into a new object.
  const { x } = getStore(world, Position);
  let total = 0;
  return {
    step() {
      let sum = 0;
      for (let n = 0; n < entities.length; n++) {
        const entity = entities[n];
        if (entity.has(Position)) sum += x[entity.id()];
      }
      total += sum;
    },
    checksum: () => total,
  };
}
