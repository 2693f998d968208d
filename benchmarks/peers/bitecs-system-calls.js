// bitecs has no commands or events, so its systems queue plain objects and apply them after the loop, as its users do.
// Strings and objects are in plain arrays, and an array field is a typed array for each entity.

import { addComponent, addEntity, createWorld, entityExists, query } from 'bitecs';
import { ACTORS, LABELS, nameOf, PARENTS } from '../everyday/system-work.js';

// Ids start at 1.
const CAPACITY = ACTORS + PARENTS + 1;
const sum = (list, measure) => list.reduce((total, each) => total + measure(each), 0);

function scene() {
  const world = createWorld();
  const Actor = { n: new Int32Array(CAPACITY) };
  const actors = Array.from({ length: ACTORS }, (_, n) => {
    const actor = addEntity(world, Actor);
    Actor.n[actor] = n;
    return actor;
  });
  const terms = [Actor];
  return { world, n: Actor.n, actors, matches: () => query(world, terms) };
}

/** A step that queues what `record` returns for each actor, and then passes each item to `apply`. */
function queued(matches, record, apply) {
  const queue = [];
  let frame = 0;
  return () => {
    const entities = matches();
    for (let at = 0; at < entities.length; at++) queue.push(record(entities[at], frame));
    for (let at = 0; at < queue.length; at++) apply(queue[at]);
    queue.length = 0;
    frame++;
  };
}

/** As `queued`, for items that give a live `entity` the component and that `store` then writes. */
function commanded({ world, matches }, Component, record, store) {
  return queued(matches, record, (item) => {
    if (!entityExists(world, item.entity)) return;
    addComponent(world, item.entity, Component);
    store(item);
  });
}

export function event_heard() {
  const { n, matches } = scene();
  const heard = new Float64Array(1);
  const listen = ({ damage }) => {
    heard[0] += damage;
  };
  return { step: queued(matches, (target) => ({ target, damage: n[target] * 0.5 }), listen), checksum: () => heard[0] };
}

export function command_numbers() {
  const stage = scene();
  const Push = { x: new Float32Array(CAPACITY), y: new Float32Array(CAPACITY) };
  const record = (entity, frame) => ({ entity, x: stage.n[entity] * 0.5, y: frame });
  const step = commanded(stage, Push, record, ({ entity, x, y }) => {
    Push.x[entity] = x;
    Push.y[entity] = y;
  });
  return { step, checksum: () => sum(stage.actors, (actor) => Push.x[actor] + Push.y[actor]) };
}

export function command_string() {
  const stage = scene();
  const Label = { text: new Array(CAPACITY).fill(''), size: new Float32Array(CAPACITY) };
  const record = (entity, frame) => ({ entity, text: LABELS[(stage.n[entity] + frame) & 3], size: stage.n[entity] });
  const step = commanded(stage, Label, record, ({ entity, text, size }) => {
    Label.text[entity] = text;
    Label.size[entity] = size;
  });
  return { step, checksum: () => sum(stage.actors, (actor) => Label.text[actor].length * Label.size[actor]) };
}

export function command_array() {
  const stage = scene();
  const Tint = { rgba: Array.from({ length: CAPACITY }, () => new Float32Array(4)) };
  const record = (entity, frame) => ({ entity, rgba: [stage.n[entity], 0.5, frame, 1] });
  const step = commanded(stage, Tint, record, ({ entity, rgba }) => {
    for (let at = 0; at < 4; at++) Tint.rgba[entity][at] = rgba[at];
  });
  return { step, checksum: () => sum(stage.actors, (actor) => sum(Tint.rgba[actor], Number)) };
}

// A plain field, with no index from a leader back to its followers.
export function command_relation() {
  const stage = scene();
  const leaders = Array.from({ length: PARENTS }, () => addEntity(stage.world));
  const Follows = { target: new Int32Array(CAPACITY) };
  const record = (entity, frame) => ({ entity, target: leaders[(stage.n[entity] + frame) % PARENTS] });
  const step = commanded(stage, Follows, record, ({ entity, target }) => {
    if (entityExists(stage.world, target)) Follows.target[entity] = target;
  });
  return { step, checksum: () => sum(stage.actors, (e) => leaders.indexOf(Follows.target[e]) * stage.n[e]) };
}

export function array_element() {
  const { n, actors, matches } = scene();
  const values = Array.from({ length: CAPACITY }, () => new Float32Array(4));
  return {
    step() {
      const entities = matches();
      for (let at = 0; at < entities.length; at++) values[entities[at]][n[entities[at]] & 3] += 1;
    },
    checksum: () => sum(actors, (actor) => values[actor][1]),
  };
}

export function object_field() {
  const { n, actors, matches } = scene();
  const meshes = Array.from({ length: CAPACITY }, () => ({ x: 0 }));
  return {
    step() {
      const entities = matches();
      for (let at = 0; at < entities.length; at++) meshes[entities[at]].x = n[entities[at]];
    },
    checksum: () => sum(actors, (actor) => meshes[actor].x),
  };
}

export function unchanged_string() {
  const { n, actors, matches } = scene();
  const names = Array.from({ length: CAPACITY }, (_, actor) => nameOf(n[actor]));
  const widths = new Int32Array(CAPACITY);
  return {
    step() {
      const entities = matches();
      for (let at = 0; at < entities.length; at++) widths[entities[at]] = names[entities[at]].length + n[entities[at]];
    },
    checksum: () => sum(actors, (actor) => widths[actor]),
  };
}

export function for_of() {
  const { n, actors, matches } = scene();
  return {
    step() {
      for (const actor of matches()) n[actor] += 1;
    },
    checksum: () => sum(actors, (actor) => n[actor]),
  };
}
