import { component, f32, i32, Registry, read, system } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { simd } from 'silva-ecs/simd';
import * as game from './game.js';
import { Move, MoveF32, Position, Velocity } from './silva-systems.js';
import * as work from './workloads.js';

const counter = (name) => component(name, { value: i32 });
const [A, B, C, D, E] = [...'ABCDE'].map(counter);
const sum = (list, measure) => list.reduce((total, each) => total + measure(each), 0);

function total(registry, Counter) {
  return sum(registry.view(Counter).entities(), (entity) => registry.get(entity, Counter).value);
}

function bump(Counter) {
  return system(`Bump${Counter.name}`, [Counter], (c) => {
    c.value = c.value * 3 + 1;
  });
}

export function bystanders() {
  for (const compiler of [simd, undefined]) {
    const registry = new Registry({ compiler });
    const components = Array.from({ length: work.BYSTANDERS }, (_, n) =>
      component(`Other${n}`, { [`f${n}`]: n % 2 ? f32 : i32 }),
    );
    const entities = registry.createMany(200, ...components);
    const views = components.map((Other, n) => {
      const run = (other) => {
        other[`f${n}`] += 1;
      };
      registry.addSystem(
        system(`Other${n}`, [Other], work.CAN_GENERATE_CODE ? new Function('other', `other.f${n} += 1;`) : run),
      );
      return () => registry.view(Other).each(run);
    });
    for (let frame = 0; frame < work.BYSTANDER_FRAMES; frame++) {
      registry.update(work.DT);
      components.forEach((Other, n) => {
        const entity = registry.create();
        views[n]();
        registry.emplace(entity, Other, { [`f${n}`]: registry.get(entities[frame % 200], Other)[`f${n}`] });
        if (frame % 2) registry.remove(entity, Other);
        registry.destroy(entity);
      });
    }
  }
}

/** `by` is 'f32' or 'simd' for a compiled system, 'system' for a plain one, or a kind of loop over a view. */
async function movers(moving, { by, workers = 0 }) {
  const registry = new Registry({ compiler: by === 'f32' || by === 'simd' ? simd : undefined });
  registry.reserve(moving.length, Position, Velocity);
  const entities = moving.map((moves, n) => {
    const entity = registry.create();
    registry.emplace(entity, Position, work.positionOf(n));
    if (moves) registry.emplace(entity, Velocity, work.velocityOf(n));
    return entity;
  });
  const loops = {
    each: (dt) =>
      registry.view(Position, read(Velocity)).each((p, v) => {
        p.x += v.x * dt;
        p.y += v.y * dt;
        p.z += v.z * dt;
      }),
    'for-of': (dt) => {
      for (const [, p, v] of registry.view(Position, read(Velocity))) {
        p.x += v.x * dt;
        p.y += v.y * dt;
        p.z += v.z * dt;
      }
    },
  };
  const frame = loops[by] ?? ((dt) => registry.update(dt));
  if (!loops[by]) registry.addSystem(by === 'f32' ? MoveF32 : Move);
  const pool = workers
    ? await startWorkers(registry, { module: new URL('./silva-systems.js', import.meta.url), workers })
    : undefined;
  return {
    step: () => frame(work.DT),
    checksum: () =>
      sum(entities, (entity) => {
        const { x, y, z } = registry.get(entity, Position);
        return x + y + z;
      }),
    dispose: () => pool?.stop(),
  };
}

export const move = ({ count = work.MOVE_COUNT, ...options }) => movers(new Array(count).fill(true), options);
export const scattered = (options) => movers(work.scatteredMovers(), options);

export function packed_5() {
  const registry = new Registry({ compiler: simd });
  const all = [A, B, C, D, E];
  for (let n = 0; n < work.SMALL; n++) {
    const entity = registry.create();
    for (const Counter of all) registry.emplace(entity, Counter, { value: n });
  }
  for (const Counter of all) registry.addSystem(bump(Counter));
  return { step: () => registry.update(), checksum: () => sum(all, (Counter) => total(registry, Counter)) };
}

export function simple_iter() {
  const registry = new Registry({ compiler: simd });
  const all = [A, B, C, D, E];
  const weight = (Counter) => all.indexOf(Counter) + 1;
  for (const kind of [
    [A, B],
    [A, B, C],
    [A, B, C, D],
    [A, B, C, E],
  ]) {
    for (let n = 0; n < work.SMALL; n++) {
      const entity = registry.create();
      for (const Counter of kind) registry.emplace(entity, Counter, { value: weight(Counter) });
    }
  }
  for (const [First, Second] of [
    [A, B],
    [C, D],
    [C, E],
  ]) {
    registry.addSystem(
      system(`Swap${First.name}${Second.name}`, [First, Second], (first, second) => {
        const held = first.value;
        first.value = second.value;
        second.value = held;
      }),
    );
  }
  return {
    step: () => registry.update(),
    checksum: () => sum(all, (Counter) => weight(Counter) * total(registry, Counter)),
  };
}

export function frag_iter() {
  const registry = new Registry({ compiler: simd });
  const Data = counter('Data');
  const kinds = Array.from({ length: work.KINDS }, (_, n) => counter(`Kind${n}`));
  for (const Kind of kinds) {
    for (let n = 0; n < work.PER_KIND; n++) registry.spawn().emplace(Kind, { value: n }).emplace(Data, { value: n });
  }
  registry.addSystem(bump(Data));
  registry.addSystem(bump(kinds.at(-1)));
  return {
    step: () => registry.update(),
    checksum: () => sum([Data, ...kinds], (Counter) => total(registry, Counter)),
  };
}

export function entity_cycle({ by = 'calls' } = {}) {
  const registry = new Registry();
  const view = registry.view(read(A));
  const entities = new Float64Array(work.SMALL);
  const tally = { sum: 0 };
  const add = (a) => {
    tally.sum += a.value;
  };
  const oneByOne = () => {
    for (let n = 0; n < work.SMALL; n++) {
      const entity = registry.create();
      registry.emplace(entity, A, { value: n });
      entities[n] = entity;
    }
    view.each(add);
    for (let n = 0; n < work.SMALL; n++) registry.destroy(entities[n]);
  };
  const spawn = by === 'spawner' && registry.spawner(A);
  const spawned = new Array(work.SMALL).fill(0);
  const bySpawner = () => {
    for (let n = 0; n < work.SMALL; n++) spawned[n] = spawn({ value: n });
    view.each(add);
    registry.destroyMany(spawned);
  };
  const inBulk = () => {
    const created = registry.createMany(work.SMALL, A);
    let n = 0;
    registry.view(A).chunks(({ value }, { start, end }) => {
      for (let row = start; row < end; row++) value[row] = n++;
    });
    view.each(add);
    registry.destroyMany(created);
  };
  return { step: { calls: oneByOne, spawner: bySpawner, bulk: inBulk }[by], checksum: () => tally.sum };
}

export function add_remove({ queries = 0 } = {}) {
  const registry = new Registry();
  const entities = registry.createMany(work.SMALL, A);
  for (let n = 0; n < queries; n++) registry.addSystem(system(`Query${n}`, [B, counter(`Extra${n}`)], () => {}));
  registry.update();
  const add = () => {
    for (let n = 0; n < entities.length; n++) registry.emplace(entities[n], B, { value: n });
  };
  const remove = () => {
    for (let n = 0; n < entities.length; n++) registry.remove(entities[n], B);
  };
  return {
    step() {
      add();
      remove();
    },
    checksum() {
      add();
      const result = total(registry, B);
      remove();
      return result + total(registry, B);
    },
  };
}

export function random_read({ by = 'lookup' } = {}) {
  const registry = new Registry();
  const created = Array.from(
    { length: work.READ_COUNT },
    (_, n) => registry.spawn().emplace(Position, work.positionOf(n)).id,
  );
  const entities = work.shuffled(created);
  let result = 0;
  const steps = {
    lookup() {
      let x = 0;
      const positions = registry.lookup(Position);
      for (let n = 0; n < entities.length; n++) x += positions.get(entities[n]).x;
      result += x;
    },
    get() {
      let x = 0;
      for (let n = 0; n < entities.length; n++) x += registry.get(entities[n], Position).x;
      result += x;
    },
  };
  return { step: steps[by], checksum: () => result };
}

export function game_frame({
  count = game.GAME_COUNT,
  precision,
  bySpawner = true,
  autoPack,
  churn = true,
  pack,
} = {}) {
  const registry = new Registry({ compiler: simd, autoPack });
  const types = { f32, i32 };
  const components = {};
  for (const [name, schema] of Object.entries(game.SCHEMAS)) {
    components[name] = component(
      name,
      Object.fromEntries(Object.entries(schema).map(([field, type]) => [field, types[type]])),
    );
  }
  for (const [name, [written, ...others], run] of game.SYSTEMS) {
    registry.addSystem(
      system(name, [components[written], ...others.map((other) => read(components[other]))], run, { precision }),
    );
  }
  // One function a kind, as a game would write them.
  const spawners = game.KINDS.map((kind) => {
    const held = kind.map((name) => components[name]);
    const values = kind.map((name) => `{ ${Object.keys(game.SCHEMAS[name]).map((field) => `${field}: value`)} }`);
    if (bySpawner) return new Function('spawn', `return (value) => spawn(${values});`)(registry.spawner(...held));
    const emplaces = kind.map((name, n) => `registry.emplace(entity, ${name}, ${values[n]});`);
    const source = `return (value) => { const entity = registry.create(); ${emplaces.join(' ')} return entity; };`;
    return new Function('registry', ...kind, source)(registry, ...held);
  });
  const world = game.populate(
    count,
    (slot, kind) => spawners[kind](game.initialValue(slot)),
    (entity) => registry.destroy(entity),
  );
  return {
    step() {
      if (churn) world.churn();
      if (pack) {
        registry.pack();
        pack = false;
      }
      registry.update(work.DT);
    },
    checksum: () => world.checksum((entity, name, field) => registry.get(entity, components[name])[field]),
  };
}
