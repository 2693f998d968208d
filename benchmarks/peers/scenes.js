// The cases that consist of systems, described once for all peers. A peer supplies `build(scene)`.
//
// A scene has   schemas    { Component: { field: 'f32' or 'i32' } }
//               kinds      lists of components that entities are created with
//               initial    (component, field) => source of its first value, in terms of a spawner's argument `n`
//               systems    [name, components, function], as in ../ecs/game.js
//               capacity   the most entities alive at once
//
// `build` gives spawners   for each kind, n => entity
//               update     runs its argument, if any, where structural changes are allowed, and then the systems
//               fill       optional: wraps the creation of the first entities
//               destroy(entity), add(entity, component, field, value), remove(entity, component),
//               read(entity, component, field)

import * as game from '../ecs/game.js';
import * as work from '../ecs/workloads.js';

const VECTOR = { x: 'f32', y: 'f32', z: 'f32' };
const LETTERS = [...'ABCDE'];
const CAST = 80;
const REHEARSALS = 2000;

const range = (count) => Array.from({ length: count }, (_, n) => n);
const counters = (names) => Object.fromEntries(names.map((name) => [name, { value: 'i32' }]));
const fill = (stage, create) => (stage.fill ? stage.fill(create) : create());

const advance = (a, b, { dt }) => {
  a.x += b.x * dt;
  a.y += b.y * dt;
  a.z += b.z * dt;
};
// Integer arithmetic throughout, which also wraps in the peers that store plain numbers.
const bump = (a) => {
  a.value = (Math.imul(a.value, 3) + 1) | 0;
};
const swap = (a, b) => {
  const held = a.value;
  a.value = b.value;
  b.value = held;
};

/**
 * Builds a scene and runs its systems on a few entities, which then go. V8 can take thousands of calls to replace the
 * makeshift code that it enters a long loop with, and a peer is owed the code that a long game would end with.
 */
async function rehearsed(build, scene) {
  const stage = await build(scene);
  const cast = fill(stage, () => range(CAST).map((n) => stage.spawners[n % scene.kinds.length](n)));
  for (let frame = 0; frame < REHEARSALS; frame++) await stage.update();
  await stage.update(() => {
    for (const entity of cast.reverse()) stage.destroy(entity);
  });
  return stage;
}

/** `members` lists each entity as [kind, n]. The checksum is the sum of all fields, times their component's `weight`. */
async function steady(build, scene, members, weight = () => 1) {
  const stage = await rehearsed(build, { ...scene, capacity: members.length });
  const entities = fill(stage, () => members.map(([kind, n]) => stage.spawners[kind](n)));
  const totalOf = (entity, kind) => {
    let sum = 0;
    for (const name of scene.kinds[kind]) {
      for (const field in scene.schemas[name]) sum += weight(name) * stage.read(entity, name, field);
    }
    return sum;
  };
  const kinds = Uint8Array.from(members, ([kind]) => kind);
  return {
    step: () => stage.update(),
    checksum: () => entities.reduce((sum, entity, n) => sum + totalOf(entity, kinds[n]), 0),
  };
}

function movers(build, moving) {
  const scene = {
    schemas: { Position: VECTOR, Velocity: VECTOR },
    kinds: [['Position'], ['Position', 'Velocity']],
    initial: (name, field) => `work.${name.toLowerCase()}Of(n).${field}`,
    systems: [['Move', ['Position', 'Velocity'], advance]],
  };
  const members = moving.map((moves, n) => [moves ? 1 : 0, n]);
  return steady(build, scene, members, (name) => (name === 'Position' ? 1 : 0));
}

const evenly = (kinds, each) => kinds.flatMap((_, kind) => range(each).map((n) => [kind, n]));

function packed(build) {
  const kinds = [LETTERS];
  const systems = LETTERS.map((name) => [`Bump${name}`, [name], bump]);
  return steady(build, { schemas: counters(LETTERS), kinds, initial: () => 'n', systems }, evenly(kinds, work.SMALL));
}

function simple(build) {
  const weight = (name) => LETTERS.indexOf(name) + 1;
  const kinds = ['AB', 'ABC', 'ABCD', 'ABCE'].map((names) => [...names]);
  const systems = ['AB', 'CD', 'CE'].map((names) => [`Swap${names}`, [...names], swap]);
  const scene = { schemas: counters(LETTERS), kinds, initial: weight, systems };
  return steady(build, scene, evenly(kinds, work.SMALL), weight);
}

function fragmented(build) {
  const names = range(work.KINDS).map((n) => `Kind${n}`);
  const kinds = names.map((name) => [name, 'Data']);
  const systems = ['Data', names.at(-1)].map((name) => [`Bump${name}`, [name], bump]);
  const scene = { schemas: counters(['Data', ...names]), kinds, initial: () => 'n', systems };
  return steady(build, scene, evenly(kinds, work.PER_KIND));
}

async function gameFrame(build, { count = game.GAME_COUNT } = {}) {
  const { spawners, destroy, update, read, ...stage } = await rehearsed(build, {
    schemas: game.SCHEMAS,
    kinds: game.KINDS,
    initial: () => 'n',
    systems: game.SYSTEMS,
    capacity: count,
  });
  const world = fill(stage, () =>
    game.populate(count, (slot, kind) => spawners[kind](game.initialValue(slot)), destroy),
  );
  return { step: () => update(world.churn), checksum: () => world.checksum(read) };
}

/** The same frames as `bystanders` in ../ecs/silva.js. */
async function bystanders(build) {
  const names = range(work.BYSTANDERS).map((n) => `Other${n}`);
  const stage = await build({
    schemas: Object.fromEntries(names.map((name, n) => [name, { [`f${n}`]: n % 2 ? 'f32' : 'i32' }])),
    kinds: [names, []],
    initial: () => 0,
    systems: names.map((name, n) => [`Count${name}`, [name], `(a) => { a.f${n} += 1; }`]),
    capacity: 300,
  });
  const [spawnFull, spawnEmpty] = stage.spawners;
  const entities = fill(stage, () => range(200).map(spawnFull));
  for (let frame = 0; frame < work.BYSTANDER_FRAMES; frame++) {
    await stage.update(() =>
      names.forEach((name, n) => {
        const entity = spawnEmpty(0);
        stage.add(entity, name, `f${n}`, stage.read(entities[frame % 200], name, `f${n}`));
        if (frame % 2) stage.remove(entity, name);
        stage.destroy(entity);
      }),
    );
  }
}

export const casesOf = (build) => ({
  bystanders: () => bystanders(build),
  move: () => movers(build, new Array(work.MOVE_COUNT).fill(true)),
  scattered: () => movers(build, work.scatteredMovers()),
  packed_5: () => packed(build),
  simple_iter: () => simple(build),
  frag_iter: () => fragmented(build),
  game_frame: (options) => gameFrame(build, options),
});

/**
 * add_remove, from a peer's two loops. `read(n)` gives the nth entity's B, or 0 if it has none; the checksum uses no
 * query, which would stay alive and slow the steps that follow.
 */
export function addThenRemove({ add, remove, read }) {
  const total = () => range(work.SMALL).reduce((sum, n) => sum + read(n), 0);
  return {
    step() {
      add();
      remove();
    },
    checksum() {
      add();
      const added = total();
      remove();
      return added + total();
    },
  };
}
