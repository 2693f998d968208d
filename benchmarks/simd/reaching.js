import { component, entity, f32, f64, helper, i32, lookup, read, singleton } from 'silva-ecs';
import { COLUMNS, ROWS, TILE, tiles } from './tile-map.js';

// Scenes whose systems loop, or reach beyond their own row. They have the form of those in scenes.js.

const Position = component('Position', { x: f32, y: f32 });
const Velocity = component('Velocity', { x: f32, y: f32 });
const Mass = component('Mass', { value: f32 });
const Speed = component('Speed', { value: f32 });
const Spring = component('Spring', { stretch: f32, rate: f32, substeps: i32 });
const Follower = component('Follower', { leader: entity, x: f32, y: f32 });
const Centre = singleton('Centre', { x: f64, y: f64, mass: f64 });
const Nearest = singleton('Nearest', { entity, squared: f64 });

const pointer = { x: 400, y: 300 };

function isSolid(x, y) {
  const column = Math.floor(x / TILE);
  const row = Math.floor(y / TILE);
  return column < 0 || column >= COLUMNS || row < 0 || row >= ROWS || tiles[row * COLUMNS + column] !== 0;
}
helper(isSolid, () => [TILE, COLUMNS, ROWS, tiles]);

const place = (any) => [Position, { x: any(0, 800), y: any(0, 600) }];
const velocity = (any) => [Velocity, { x: any(-90, 90), y: any(-90, 90) }];

/** `result` is a singleton that the system writes. It is set to `start` before each frame, and counts in the checksum. */
export const reachingScenes = {
  tile_collision: {
    terms: [Position, Velocity],
    values: (any) => [place(any), velocity(any)],
    uses: () => [isSolid],
    run: (p, v, { dt }) => {
      const x = p.x + v.x * dt;
      if (isSolid(x, p.y)) v.x = -v.x;
      else p.x = x;
      const y = p.y + v.y * dt;
      if (isSolid(p.x, y)) v.y = -v.y;
      else p.y = y;
    },
  },
  centre_of_mass: {
    terms: [read(Position), read(Mass), Centre],
    values: (any) => [place(any), [Mass, { value: any(1, 9) }]],
    result: Centre,
    start: { x: 0, y: 0, mass: 0 },
    run: (p, mass, centre) => {
      centre.x += p.x * mass.value;
      centre.y += p.y * mass.value;
      centre.mass += mass.value;
    },
  },
  uneven_loop: {
    terms: [Spring],
    // Most rows go round a few times, and one in twenty up to a hundred.
    values: (any) => [[Spring, { stretch: any(-9, 9), substeps: any(0, 1) < 0.05 ? any(20, 100) : any(1, 4) }]],
    run: (spring, { dt }) => {
      const step = dt / spring.substeps;
      let { stretch, rate } = spring;
      for (let n = 0; n < spring.substeps; n++) {
        rate -= stretch * 40 * step;
        stretch += rate * step;
      }
      spring.stretch = stretch;
      spring.rate = rate;
    },
  },
  nearest_so_far: {
    terms: [read(Position), Nearest],
    values: (any) => [place(any)],
    result: Nearest,
    start: { squared: Infinity },
    uses: () => [pointer],
    run: (p, nearest, ctx) => {
      const squared = (p.x - pointer.x) ** 2 + (p.y - pointer.y) ** 2;
      if (squared >= nearest.squared) return;
      nearest.squared = squared;
      nearest.entity = ctx.entity;
    },
  },
  hypot: {
    terms: [Speed, read(Velocity)],
    values: (any) => [[Speed], velocity(any)],
    run: (speed, v) => {
      speed.value = Math.hypot(v.x, v.y);
    },
  },
  lookup: {
    terms: [Follower, lookup(Position)],
    // Each follows one that was made before it, or itself.
    values: (any, made) => [place(any), [Follower, { leader: made[Math.floor(any(0, made.length))] }]],
    run: (follower, positions, { dt }) => {
      const leader = positions.get(follower.leader);
      follower.x += (leader.x - follower.x) * dt;
      follower.y += (leader.y - follower.y) * dt;
    },
  },
};
