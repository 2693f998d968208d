// becsy, in its `perf` build, which drops the run-time checks, with the `sparse` storage that its changelog calls faster.
// It allows changes to entities only inside systems, and its frames are asynchronous.

import { System, Type, World } from '@lastolivegames/becsy/lib/perf.js';
import * as work from '../ecs/workloads.js';
import { generate, initialObject, mapValues, overObjects } from './generate.js';
import { casesOf } from './scenes.js';

const TYPES = { f32: Type.float32, i32: Type.int32 };

const define = (schema, name) =>
  generate({ schema: mapValues(schema, (type) => TYPES[type]) }, `class ${name} { static schema = schema; }`);
const counter = (name) => define({ value: 'i32' }, name);

/** What is removed stays in limbo until the end of the next frame, so there must be room for `churn` a few times over. */
const createWorld = (defs, { capacity, churn = 0, components = 2 }) =>
  World.create({
    defs,
    defaultComponentStorage: 'sparse',
    maxEntities: capacity + 3 * churn,
    maxLimboComponents: 1 + 4 * churn * (components + 1),
    maxShapeChangesPerFrame: (capacity + 4 * churn) * (components + 1),
  });

function built(world, create) {
  let result;
  world.build((system) => {
    result = create(system);
  });
  return result;
}

async function build(scene) {
  const types = mapValues(scene.schemas, define);
  const director = { system: undefined, change: undefined };
  class Direct extends System {
    access = this.query((query) => query.usingAll.write);
    initialize() {
      director.system = this;
    }
    execute() {
      director.change?.();
    }
  }
  const systems = [Direct];
  for (const [name, terms, run] of scene.systems) {
    const statements = overObjects(run);
    const access = terms.map((_, n) => (statements.match(`\\b${'ab'[n]}\\.\\w+ [-+*]?= `) ? 'write' : 'read'));
    const source = `class ${name} extends System {
      order = this.schedule((schedule) => schedule.after(...earlier));
      matches = this.query((query) => query.current${terms.map((term, n) => `.with(${term}).${access[n]}`).join('')});
      execute() {
        const entities = this.matches.current;
        for (let n = 0, count = entities.length; n < count; n++) {
          const ${terms.map((term, n) => `${'ab'[n]} = entities[n].${access[n]}(${term})`)};
          ${statements}
        }
      }
    }`;
    systems.push(generate({ System, earlier: [...systems], ...types }, source));
  }
  const world = await createWorld([Object.values(types), systems], {
    capacity: scene.capacity,
    churn: work.SMALL,
    components: Math.max(...scene.kinds.map((kind) => kind.length)),
  });
  return {
    spawners: scene.kinds.map((kind) =>
      generate(
        { system: director.system, ...types },
        `(n) => system.createEntity(${kind.map((name) => `${name}, ${initialObject(scene, name)}`)}).hold()`,
      ),
    ),
    fill: (create) => built(world, create),
    update(change) {
      director.change = change;
      return world.execute();
    },
    destroy: (entity) => entity.delete(),
    add: (entity, name, field, value) => entity.add(types[name], { [field]: value }),
    remove: (entity, name) => entity.remove(types[name]),
    read: (entity, name, field) => (entity.has(types[name]) ? entity.read(types[name])[field] : NaN),
  };
}

export const { bystanders, move, scattered, packed_5, simple_iter, frag_iter, game_frame } = casesOf(build);

export async function entity_cycle() {
  const A = counter('A');
  let total = 0;
  class Create extends System {
    access = this.query((query) => query.using(A).write);
    execute() {
      for (let n = 0; n < work.SMALL; n++) this.createEntity(A, { value: n });
    }
  }
  class Consume extends System {
    order = this.schedule((schedule) => schedule.after(Create));
    matches = this.query((query) => query.current.with(A).write);
    execute() {
      const entities = this.matches.current;
      let sum = 0;
      for (let n = 0; n < entities.length; n++) sum += entities[n].read(A).value;
      total += sum;
      for (let n = 0; n < entities.length; n++) entities[n].delete();
    }
  }
  const world = await createWorld([A, Create, Consume], { capacity: work.SMALL, churn: work.SMALL });
  return { step: () => world.execute(), checksum: () => total };
}

export async function add_remove({ queries = 0 } = {}) {
  const [A, B] = [counter('A'), counter('B')];
  const extras = Array.from({ length: queries }, (_, n) => counter(`Extra${n}`));
  const entities = [];
  let checking = false;
  let total = 0;
  const addUp = () => {
    for (const entity of entities) if (entity.has(B)) total += entity.read(B).value;
  };
  class Toggle extends System {
    access = this.query((query) => query.using(B).write);
    others = extras.map((Extra) => this.query((query) => query.current.with(B, Extra)));
    execute() {
      for (let n = 0; n < entities.length; n++) entities[n].add(B, { value: n });
      if (checking) addUp();
      for (let n = 0; n < entities.length; n++) entities[n].remove(B);
      if (checking) addUp();
    }
  }
  const world = await createWorld([A, B, extras, Toggle], { capacity: work.SMALL, churn: work.SMALL });
  world.build((system) => {
    for (let n = 0; n < work.SMALL; n++) entities.push(system.createEntity(A).hold());
  });
  return {
    step: () => world.execute(),
    async checksum() {
      checking = true;
      await world.execute();
      checking = false;
      return total;
    },
  };
}

export async function random_read() {
  const Position = define({ x: 'f32', y: 'f32', z: 'f32' }, 'Position');
  let total = 0;
  class Read extends System {
    access = this.query((query) => query.using(Position).read);
    execute() {
      let sum = 0;
      for (let n = 0; n < entities.length; n++) {
        const entity = entities[n];
        if (entity.has(Position)) sum += entity.read(Position).x;
      }
      total += sum;
    }
  }
  const world = await createWorld([Position, Read], { capacity: work.READ_COUNT });
  const created = built(world, (system) =>
    Array.from({ length: work.READ_COUNT }, (_, n) => system.createEntity(Position, work.positionOf(n)).hold()),
  );
  const entities = work.shuffled(created);
  return { step: () => world.execute(), checksum: () => total };
}
