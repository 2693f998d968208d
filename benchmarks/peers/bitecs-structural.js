// bitecs on the work of ../everyday/structural-work.js. It adds components and then stores straight into their arrays.

import { addComponent, addEntity, createWorld, hasComponent, observe, onAdd, onRemove, removeEntity } from 'bitecs';
import { COUNT, MESHES, RESIDENTS } from '../everyday/structural-work.js';

export { bystanders } from './bitecs.js';

// Ids start at 1, and one is the prototype's.
const CAPACITY = COUNT + RESIDENTS + 2;
const pair = () => ({ x: new Float32Array(CAPACITY), y: new Float32Array(CAPACITY) });
const Position = pair();
const Velocity = pair();
const Sprite = { mesh: new Array(CAPACITY).fill(undefined), layer: new Int32Array(CAPACITY) };
const ChildOf = { target: new Int32Array(CAPACITY) };

export function cycle({ feature }) {
  const world = createWorld();
  const Second = { object: Sprite, relation: ChildOf }[feature] ?? Velocity;
  const residents = Array.from({ length: RESIDENTS }, () => addEntity(world, Position, Second));
  const prototype = addEntity(world, Position, Velocity);
  Position.x[prototype] = Velocity.x[prototype] = 3;
  Position.y[prototype] = Velocity.y[prototype] = 4;
  const entities = new Int32Array(COUNT);
  const [entered, exited, marked] = [[], [], []];
  let counted = 0;
  const count = () => {
    counted++;
  };
  const drain = (list) => {
    counted += list.splice(0).length;
  };
  const begin = (x, y) => {
    const entity = addEntity(world);
    addComponent(world, entity, Position);
    Position.x[entity] = x;
    Position.y[entity] = y;
    addComponent(world, entity, Second);
    return entity;
  };
  const makers = {
    plain(n) {
      const entity = begin(n, 1);
      Velocity.x[entity] = 2;
      Velocity.y[entity] = n;
      return entity;
    },
    object(n) {
      const entity = begin(n, 1);
      Sprite.mesh[entity] = MESHES[n % MESHES.length];
      Sprite.layer[entity] = n;
      return entity;
    },
    relation(n) {
      const entity = begin(n, 1);
      ChildOf.target[entity] = residents[n % RESIDENTS];
      return entity;
    },
    tracking(n) {
      const entity = makers.plain(n);
      marked.push(entity);
      return entity;
    },
    prototype() {
      const entity = begin(Position.x[prototype], Position.y[prototype]);
      Velocity.x[entity] = Velocity.x[prototype];
      Velocity.y[entity] = Velocity.y[prototype];
      return entity;
    },
  };
  const make = makers[feature] ?? makers.plain;
  if (feature === 'listeners') for (const hook of [onAdd(Velocity), onRemove(Velocity)]) observe(world, hook, count);
  if (feature === 'observer') {
    observe(world, onAdd(Position, Velocity), (entity) => entered.push(entity));
    observe(world, onRemove(Position, Velocity), (entity) => exited.push(entity));
  }
  const create = () => {
    for (let n = 0; n < COUNT; n++) entities[n] = make(n);
    drain(entered);
    drain(marked);
  };
  const destroy = () => {
    for (let n = 0; n < COUNT; n++) removeEntity(world, entities[n]);
    if (Second === Sprite) for (let n = 0; n < COUNT; n++) Sprite.mesh[entities[n]] = undefined;
    drain(exited);
  };
  const weigh = (entity) => {
    const own = Position.x[entity] + Position.y[entity];
    if (Second === Sprite) return own + Sprite.mesh[entity].triangles + Sprite.layer[entity];
    return (
      own + (Second === ChildOf ? residents.indexOf(ChildOf.target[entity]) : Velocity.x[entity] + Velocity.y[entity])
    );
  };
  return {
    step() {
      create();
      destroy();
    },
    checksum() {
      create();
      const sum = entities.reduce((total, entity) => total + weigh(entity), 0);
      destroy();
      // A registered query would make every later change dearer, so the survivors are counted in a way that leaves none.
      return (
        sum +
        counted +
        [...residents, prototype, ...entities].filter((entity) => hasComponent(world, entity, Position)).length
      );
    },
  };
}

export function patch() {
  const world = createWorld();
  const entities = Array.from({ length: COUNT }, () => addEntity(world, Position));
  for (const entity of entities) Position.y[entity] = 1;
  return {
    step() {
      for (let n = 0; n < COUNT; n++) if (hasComponent(world, entities[n], Position)) Position.x[entities[n]] = n;
    },
    checksum: () => entities.reduce((sum, entity) => sum + Position.x[entity] + Position.y[entity], 0),
  };
}
