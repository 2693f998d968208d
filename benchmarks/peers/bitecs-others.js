// The programs in which entities see each other, in bitecs, tuned by hand as those of bitecs-programs.js are.

import { addComponent, addEntity, createWorld, query } from 'bitecs';
import * as work from '../programs/workloads.js';
import { addMover, floats, total, vectors } from './bitecs-programs.js';

const { DT, weigh } = work;

export function nbody() {
  const world = createWorld();
  const [Position, Velocity, Mass] = [vectors(work.BODIES), vectors(work.BODIES), { value: floats(work.BODIES) }];
  const [{ x: px, y: py }, { x: vx, y: vy }, { value: mass }] = [Position, Velocity, Mass];
  const terms = [Position, Velocity, Mass];
  const settings = work.gravitySettings();
  for (const values of work.bodies()) {
    const entity = addMover(world, Position, Velocity, values);
    addComponent(world, entity, Mass);
    mass[entity] = values.mass;
  }

  function run(entities, strength, softening) {
    const count = entities.length;
    for (let n = 0; n < count; n++) {
      const e = entities[n];
      const x = px[e];
      const y = py[e];
      let ax = 0;
      let ay = 0;
      for (let k = 0; k < count; k++) {
        if (k === n) continue;
        const other = entities[k];
        const dx = px[other] - x;
        const dy = py[other] - y;
        const squared = dx * dx + dy * dy + softening;
        const pull = mass[other] / (squared * Math.sqrt(squared));
        ax += dx * pull;
        ay += dy * pull;
      }
      vx[e] += ax * strength * DT;
      vy[e] += ay * strength * DT;
    }
    for (let n = 0; n < count; n++) {
      const e = entities[n];
      px[e] += vx[e] * DT;
      py[e] += vy[e] * DT;
    }
  }
  return {
    step: () => run(query(world, terms), settings.strength, settings.softening),
    checksum: () => total(query(world, terms), (e) => weigh(px[e], py[e], vx[e], vy[e])),
  };
}

// A counting-sort grid that knows the world's bounds, with the fields copied, and the boids visited, in cell order.
export function flock() {
  const world = createWorld();
  const [Position, Velocity] = [vectors(work.BOIDS), vectors(work.BOIDS)];
  const [{ x: px, y: py }, { x: vx, y: vy }] = [Position, Velocity];
  const terms = [Position, Velocity];
  const settings = work.flockSettings();
  for (const values of work.boids()) addMover(world, Position, Velocity, values);
  // A border of empty cells spares the search any clamping.
  const side = Math.floor(settings.size / settings.sight) + 3;
  const starts = new Int32Array(side * side + 2);
  const [cells, owners] = [new Int32Array(work.BOIDS), new Int32Array(work.BOIDS)];
  const [qx, qy, wx, wy] = [0, 1, 2, 3].map(() => floats(work.BOIDS));

  function sort(entities, scale) {
    const count = entities.length;
    starts.fill(0);
    for (let n = 0; n < count; n++) {
      const e = entities[n];
      const cell = (((py[e] * scale) | 0) + 1) * side + ((px[e] * scale) | 0) + 1;
      cells[n] = cell;
      starts[cell + 2]++;
    }
    for (let cell = 3; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    for (let n = 0; n < count; n++) {
      const e = entities[n];
      const at = starts[cells[n] + 1]++;
      owners[at] = e;
      qx[at] = px[e];
      qy[at] = py[e];
      wx[at] = vx[e];
      wy[at] = vy[e];
    }
  }

  function run(boids, scale, limit, alignment, avoidance, size) {
    for (let n = 0; n < boids; n++) {
      const x = qx[n];
      const y = qy[n];
      const cell = (((y * scale) | 0) + 1) * side + ((x * scale) | 0) + 1;
      let count = 0;
      let headingX = 0;
      let headingY = 0;
      let awayX = 0;
      let awayY = 0;
      for (let middle = cell - side; middle <= cell + side; middle += side) {
        for (let k = starts[middle - 1], end = starts[middle + 2]; k < end; k++) {
          const dx = x - qx[k];
          const dy = y - qy[k];
          const squared = dx * dx + dy * dy;
          if (squared > limit || k === n) continue;
          const closeness = 1 / (squared + 1);
          count++;
          headingX += wx[k];
          headingY += wy[k];
          awayX += dx * closeness;
          awayY += dy * closeness;
        }
      }
      const e = owners[n];
      if (count > 0) {
        vx[e] += ((headingX / count - wx[n]) * alignment + awayX * avoidance) * DT;
        vy[e] += ((headingY / count - wy[n]) * alignment + awayY * avoidance) * DT;
      }
      const newX = x + vx[e] * DT;
      const newY = y + vy[e] * DT;
      px[e] = newX < 0 ? newX + size : newX >= size ? newX - size : newX;
      py[e] = newY < 0 ? newY + size : newY >= size ? newY - size : newY;
    }
  }
  return {
    step() {
      const { sight, alignment, avoidance, size } = settings;
      const entities = query(world, terms);
      sort(entities, 1 / sight);
      run(entities.length, 1 / sight, sight * sight, alignment, avoidance, size);
    },
    checksum: () => total(query(world, terms), (e) => weigh(px[e], py[e], vx[e], vy[e])),
  };
}

// One pass. It trusts that parents were created before their children, and never reparents.
export function tree() {
  const world = createWorld();
  const [Local, Global] = [0, 1].map(() => ({
    ...vectors(work.NODES),
    cos: floats(work.NODES),
    sin: floats(work.NODES),
  }));
  const ChildOf = { target: new Int32Array(work.NODES + 1) };
  const [{ x: lx, y: ly, cos: lc, sin: ls }, { x: gx, y: gy, cos: gc, sin: gs }, { target }] = [Local, Global, ChildOf];
  const terms = [Local, Global];
  const ids = [];
  const roots = [];
  for (const { parent, x, y, cos, sin } of work.nodes()) {
    const e = addEntity(world, Local, Global, ChildOf);
    [lx[e], ly[e], lc[e], ls[e], target[e]] = [x, y, cos, sin, ids[parent] ?? 0];
    if (parent < 0) roots.push(e);
    ids.push(e);
  }
  // No entity has the id 0, so it can hold the identity for the roots.
  gc[0] = 1;

  function run(entities) {
    for (let n = 0, count = entities.length; n < count; n++) {
      const e = entities[n];
      const above = target[e];
      const cos = gc[above];
      const sin = gs[above];
      const x = lx[e];
      const y = ly[e];
      const c = lc[e];
      const s = ls[e];
      gx[e] = gx[above] + x * cos - y * sin;
      gy[e] = gy[above] + x * sin + y * cos;
      gc[e] = c * cos - s * sin;
      gs[e] = c * sin + s * cos;
    }
  }
  return {
    step() {
      for (const root of roots) lx[root] += DT;
      run(query(world, terms));
    },
    checksum: () => total(query(world, terms), (e) => weigh(gx[e], gy[e], gc[e], gs[e])),
  };
}
