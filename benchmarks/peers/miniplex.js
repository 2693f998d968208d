// miniplex, with queries that are made once, as its README advises. The README also advises `for…of`, but an indexed
// loop over `entities` measures faster. Entities are plain objects, so f32 fields are doubles.

import { World } from 'miniplex';
import * as work from '../ecs/workloads.js';
import { generate, mapValues, overObjects } from './generate.js';
import { addThenRemove, casesOf } from './scenes.js';

/** Object literals would share their hidden class with the schemas, whose strings make V8 box every number stored. */
function classFor(schema, name) {
  const fields = Object.keys(schema);
  return generate(
    {},
    `class ${name} { constructor(${fields}) { ${fields.map((field) => `this.${field} = ${field}`)}; } }`,
  );
}

function build(scene) {
  const world = new World();
  const classes = mapValues(scene.schemas, classFor);
  const construct = (name) =>
    `new ${name}(${Object.keys(scene.schemas[name]).map((field) => scene.initial(name, field))})`;
  const systems = scene.systems.map(([, terms, run]) =>
    generate(
      { query: world.with(...terms).connect() },
      `() => {
        const { entities } = query;
        for (let n = 0, count = entities.length; n < count; n++) {
          const { ${terms.map((name, n) => `${name}: ${'ab'[n]}`)} } = entities[n];
          ${overObjects(run)}
        }
      }`,
    ),
  );
  return {
    spawners: scene.kinds.map((kind) =>
      generate({ world, ...classes }, `(n) => world.add({ ${kind.map((name) => `${name}: ${construct(name)}`)} })`),
    ),
    update(change) {
      change?.();
      for (const system of systems) system();
    },
    destroy: (entity) => world.remove(entity),
    add: (entity, name, field, value) => world.addComponent(entity, name, { [field]: value }),
    remove: (entity, name) => world.removeComponent(entity, name),
    read: (entity, name, field) => entity[name][field],
  };
}

export const { bystanders, move, scattered, packed_5, simple_iter, frag_iter, game_frame } = casesOf(build);

export function entity_cycle() {
  const world = new World();
  const query = world.with('A').connect();
  const entities = new Array(work.SMALL).fill(null);
  let total = 0;
  return {
    step() {
      for (let n = 0; n < work.SMALL; n++) entities[n] = world.add({ A: { value: n } });
      let sum = 0;
      const matches = query.entities;
      for (let n = 0; n < matches.length; n++) sum += matches[n].A.value;
      total += sum;
      for (let n = 0; n < work.SMALL; n++) world.remove(entities[n]);
    },
    checksum: () => total,
  };
}

export function add_remove({ queries = 0 } = {}) {
  const world = new World();
  const entities = Array.from({ length: work.SMALL }, () => world.add({ A: { value: 0 } }));
  for (let n = 0; n < queries; n++) world.with('B', `Extra${n}`).connect();
  return addThenRemove({
    add() {
      for (let n = 0; n < entities.length; n++) world.addComponent(entities[n], 'B', { value: n });
    },
    remove() {
      for (let n = 0; n < entities.length; n++) world.removeComponent(entities[n], 'B');
    },
    read: (n) => entities[n].B?.value ?? 0,
  });
}

export function random_read() {
  const world = new World();
  const created = Array.from({ length: work.READ_COUNT }, (_, n) => world.add({ Position: work.positionOf(n) }));
  const entities = work.shuffled(created);
  let total = 0;
  return {
    step() {
      let sum = 0;
      for (let n = 0; n < entities.length; n++) {
        const entity = entities[n];
        // A removed entity keeps its components, so only the world can say that it is alive.
        if (world.has(entity) && entity.Position) sum += entity.Position.x;
      }
      total += sum;
    },
    checksum: () => total,
  };
}
