// @oasys/oecs, as its README shows: scheduled systems that loop over each archetype's typed columns, `add_components`
// for one move between archetypes, and `initial_capacity` near the size of an archetype.

import { ECS, SCHEDULE } from '@oasys/oecs';
import * as work from '../ecs/workloads.js';
import { fieldsOf, generate, initialObject, mapValues, overColumns } from './generate.js';
import { addThenRemove, casesOf } from './scenes.js';

const COUNTER = { value: 'i32' };

function build(scene) {
  const world = new ECS({ initial_capacity: Math.ceil(scene.capacity / scene.kinds.length) });
  const components = mapValues(scene.schemas, (schema) => world.register_component(schema));
  for (const [, terms, run] of scene.systems) {
    const statements = overColumns(run, 'row');
    const columns = fieldsOf(scene, terms)
      .filter(({ column }) => statements.includes(`${column}[`))
      .map(({ name, field, column }) =>
        statements.match(`${column}\\[row\\] [-+*]?= `)
          ? `${column} = archetype.get_column_mut(${name}, '${field}', tick)`
          : `${column} = archetype.get_column(${name}, '${field}')`,
      );
    const system = generate(
      components,
      `(() => {
        let tick = 0;
        const loop = (archetype) => {
          const ${columns};
          for (let row = 0, count = archetype.entity_count; row < count; row++) ${statements}
        };
        return (query, ctx) => {
          tick = ctx.world_tick;
          query.for_each(loop);
        };
      })()`,
    );
    const select = (builder) => builder.every(...terms.map((name) => components[name]));
    world.add_systems(SCHEDULE.UPDATE, world.register_system(system, select));
  }
  world.startup();
  return {
    spawners: scene.kinds.map((kind) =>
      generate(
        { world, ...components },
        `(n) => {
          const entity = world.create_entity();
          world.add_components(entity, [${kind.map((name) => `{ def: ${name}, values: ${initialObject(scene, name)} }`)}]);
          return entity;
        }`,
      ),
    ),
    update(change) {
      if (change) {
        change();
        world.flush();
      }
      world.update(work.DT);
    },
    destroy: (entity) => world.destroy_entity_deferred(entity),
    add: (entity, name, field, value) => world.add_component(entity, components[name], { [field]: value }),
    remove: (entity, name) => world.remove_component(entity, components[name]),
    read: (entity, name, field) =>
      world.has_component(entity, components[name]) ? world.get_field(entity, components[name], field) : NaN,
  };
}

export const { bystanders, move, scattered, packed_5, simple_iter, frag_iter, game_frame } = casesOf(build);

export function entity_cycle() {
  const world = new ECS();
  const A = world.register_component(COUNTER);
  const query = world.query(A);
  const entities = new Int32Array(work.SMALL);
  let total = 0;
  const addUp = (archetype) => {
    const value = archetype.get_column(A, 'value');
    let sum = 0;
    for (let row = 0, count = archetype.entity_count; row < count; row++) sum += value[row];
    total += sum;
  };
  return {
    step() {
      for (let n = 0; n < work.SMALL; n++) {
        const entity = world.create_entity();
        world.add_component(entity, A, { value: n });
        entities[n] = entity;
      }
      query.for_each(addUp);
      for (let n = 0; n < work.SMALL; n++) world.destroy_entity_deferred(entities[n]);
      world.flush();
    },
    checksum: () => total,
  };
}

/** With `batch`, the whole archetype moves in one call, which only works because every entity of it takes part. */
export function add_remove({ queries = 0, batch = false } = {}) {
  const world = new ECS();
  const [A, B] = [world.register_component(COUNTER), world.register_component(COUNTER)];
  for (let n = 0; n < queries; n++) world.query(B, world.register_component(COUNTER));
  const entities = Array.from({ length: work.SMALL }, () => world.create_entity());
  for (const entity of entities) world.add_component(entity, A, { value: 0 });
  const read = (n) => (world.has_component(entities[n], B) ? world.get_field(entities[n], B, 'value') : 0);
  if (batch) {
    const [without, withB] = [world.query(A).not(B), world.query(A, B)];
    const add = () => {
      world.batch_add_component(without.archetypes[0], B);
      const value = withB.archetypes[0].get_column_mut(B, 'value', 0);
      for (let n = 0; n < entities.length; n++) value[n] = n;
    };
    return addThenRemove({ add, remove: () => world.batch_remove_component(withB.archetypes[0], B), read });
  }
  return addThenRemove({
    add() {
      for (let n = 0; n < entities.length; n++) world.add_component(entities[n], B, { value: n });
    },
    remove() {
      for (let n = 0; n < entities.length; n++) world.remove_component(entities[n], B);
    },
    read,
  });
}

export function random_read() {
  const world = new ECS({ initial_capacity: work.READ_COUNT });
  const Position = world.register_component({ x: 'f32', y: 'f32', z: 'f32' });
  const created = Array.from({ length: work.READ_COUNT }, (_, n) => {
    const entity = world.create_entity();
    world.add_component(entity, Position, work.positionOf(n));
    return entity;
  });
  const entities = work.shuffled(created);
  let total = 0;
  return {
    step() {
      let sum = 0;
      for (let n = 0; n < entities.length; n++) {
        const entity = entities[n];
        if (world.has_component(entity, Position)) sum += world.get_field(entity, Position, 'x');
      }
      total += sum;
    },
    checksum: () => total,
  };
}
