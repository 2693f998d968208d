// The programs in bitecs, tuned by hand: typed arrays held as constants, settings read once a frame, helpers written
// out, and systems over the same entities joined into one loop.

// biome-ignore-all lint/complexity/useMathMinMax: a comparison is faster where it nearly always goes one way.

import { addComponent, addEntity, createWorld, query, removeEntity } from 'bitecs';
import * as work from '../programs/workloads.js';

const { DT, weigh } = work;

// Ids start at 1.
export const floats = (capacity) => new Float32Array(capacity + 1);
export const vectors = (capacity) => ({ x: floats(capacity), y: floats(capacity) });

export function total(entities, weight) {
  let sum = 0;
  for (const entity of entities) sum += weight(entity);
  return sum;
}

export function addMover(world, Position, Velocity, { x, y, vx, vy }) {
  const entity = addEntity(world, Position, Velocity);
  [Position.x[entity], Position.y[entity], Velocity.x[entity], Velocity.y[entity]] = [x, y, vx, vy];
  return entity;
}

export function steer() {
  const world = createWorld();
  const [Position, Velocity] = [vectors(work.STEERERS), vectors(work.STEERERS)];
  const [{ x: px, y: py }, { x: vx, y: vy }] = [Position, Velocity];
  const terms = [Position, Velocity];
  const settings = work.steerSettings();
  for (const values of work.steerers()) addMover(world, Position, Velocity, values);

  function run(entities, goalX, goalY, speed, agility, most) {
    for (let n = 0, count = entities.length; n < count; n++) {
      const e = entities[n];
      const x = px[e];
      const y = py[e];
      const oldX = vx[e];
      const oldY = vy[e];
      const dx = goalX - x;
      const dy = goalY - y;
      const distance = Math.sqrt(dx * dx + dy * dy);
      const scale = speed / (distance > 1 ? distance : 1);
      const forceX = (dx * scale - oldX) * agility;
      const forceY = (dy * scale - oldY) * agility;
      const newX = Math.fround(oldX + Math.min(Math.max(forceX, -most), most) * DT);
      const newY = Math.fround(oldY + Math.min(Math.max(forceY, -most), most) * DT);
      vx[e] = newX;
      vy[e] = newY;
      px[e] = x + newX * DT;
      py[e] = y + newY * DT;
    }
  }
  let frame = 0;
  return {
    step() {
      work.moveGoal(settings, frame++);
      run(query(world, terms), settings.goal.x, settings.goal.y, settings.speed, settings.agility, settings.maxForce);
    },
    checksum: () => total(query(world, terms), (e) => weigh(px[e], py[e], vx[e], vy[e])),
  };
}

export function chase() {
  const world = createWorld();
  const capacity = work.CHASERS + work.TARGETS;
  const [Position, Velocity, Chaser] = [vectors(capacity), vectors(capacity), { target: new Int32Array(capacity + 1) }];
  const [{ x: px, y: py }, { x: vx, y: vy }, { target }] = [Position, Velocity, Chaser];
  const terms = [Position, Velocity, Chaser];
  const settings = work.chaseSettings();
  const ids = work.targets().map(({ x, y }) => {
    const entity = addEntity(world, Position);
    [px[entity], py[entity]] = [x, y];
    return entity;
  });
  for (const values of work.chasers()) {
    const entity = addMover(world, Position, Velocity, values);
    addComponent(world, entity, Chaser);
    target[entity] = ids[values.target];
  }

  // It trusts that a target is alive, where ours checks.
  function run(entities, speed, agility) {
    for (let n = 0, count = entities.length; n < count; n++) {
      const e = entities[n];
      const goal = target[e];
      const x = px[e];
      const y = py[e];
      const oldX = vx[e];
      const oldY = vy[e];
      const dx = px[goal] - x;
      const dy = py[goal] - y;
      const distance = Math.sqrt(dx * dx + dy * dy);
      const scale = speed / (distance > 1 ? distance : 1);
      const newX = Math.fround(oldX + (dx * scale - oldX) * agility * DT);
      const newY = Math.fround(oldY + (dy * scale - oldY) * agility * DT);
      vx[e] = newX;
      vy[e] = newY;
      px[e] = x + newX * DT;
      py[e] = y + newY * DT;
    }
  }
  return {
    step: () => run(query(world, terms), settings.speed, settings.agility),
    checksum: () => total(query(world, terms), (e) => weigh(px[e], py[e], vx[e], vy[e])),
  };
}

export function bullets() {
  const world = createWorld();
  const capacity = work.BULLETS * 2;
  const [Position, Velocity] = [vectors(capacity), vectors(capacity)];
  const Gun = { aimX: floats(capacity), aimY: floats(capacity), range: floats(capacity) };
  const [Life, Damage] = [{ left: floats(capacity) }, { points: new Int32Array(capacity + 1) }];
  const [{ x: px, y: py }, { x: vx, y: vy }] = [Position, Velocity];
  const [{ aimX, aimY, range }, { left }, { points }] = [Gun, Life, Damage];
  const [gunTerms, bulletTerms] = [[Gun], [Life]];
  const settings = work.bulletSettings();
  const spent = new Int32Array(capacity);
  for (const gun of work.guns()) {
    const e = addEntity(world, Position, Gun);
    [px[e], py[e], aimX[e], aimY[e], range[e]] = [gun.x, gun.y, gun.aimX, gun.aimY, gun.range];
  }

  function fly(entities) {
    let ended = 0;
    for (let n = 0, count = entities.length; n < count; n++) {
      const e = entities[n];
      px[e] += vx[e] * DT;
      py[e] += vy[e] * DT;
      left[e] -= DT;
      if (left[e] <= 0) spent[ended++] = e;
    }
    return ended;
  }
  function fire(entities, speed, damage) {
    for (let n = 0, count = entities.length; n < count; n++) {
      const gun = entities[n];
      const e = addEntity(world);
      addComponent(world, e, Position);
      addComponent(world, e, Velocity);
      addComponent(world, e, Life);
      addComponent(world, e, Damage);
      px[e] = px[gun];
      py[e] = py[gun];
      vx[e] = aimX[gun] * speed;
      vy[e] = aimY[gun] * speed;
      left[e] = range[gun];
      points[e] = damage;
    }
  }
  function step() {
    const ended = fly(query(world, bulletTerms));
    for (let n = 0; n < ended; n++) removeEntity(world, spent[n]);
    fire(query(world, gunTerms), settings.speed, settings.damage);
  }
  for (let frame = 0; frame < work.FILLING_FRAMES; frame++) step();
  return {
    step,
    checksum: () => total(query(world, bulletTerms), (e) => weigh(px[e], py[e], vx[e], vy[e], left[e], points[e])),
  };
}
