import { array, component, entity, f32, i32, lookup, read, singleton, system } from 'silva-ecs';

export const WIDTH = 1600;
export const HEIGHT = 900;

const CELL = 10;
const COLUMNS = WIDTH / CELL;
const ROWS = HEIGHT / CELL;
/** A cell remembers this many of its boids, which bounds the cost of steering however tight the flock. */
const SEATS = 2;

export const Position = component('Position', { x: f32, y: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32 });
/** Apart from Velocity, because a system that looks up what it writes cannot be split between threads. */
export const Steering = component('Steering', { x: f32, y: f32 });

export const Grid = singleton('Grid', {
  counts: array(i32, COLUMNS * ROWS),
  seats: array(entity, COLUMNS * ROWS * SEATS),
  /** The boids in the average cell. */
  mean: f32,
});

// A compiled function cannot see a module's constants, so what the vector systems need is in singletons.
export const Sky = singleton(
  'Sky',
  { width: f32, height: f32, slowest: f32, fastest: f32 },
  { width: WIDTH, height: HEIGHT, slowest: 45, fastest: 110 },
);
/** What the boids flee. It follows the pointer. */
export const Hawk = singleton('Hawk', { x: f32, y: f32, reach: f32 }, { x: WIDTH / 2, y: HEIGHT / 2, reach: 110 });

/** With no entity terms, it runs once a frame. */
export const ClearGrid = system('ClearGrid', [Grid], (grid) => {
  const { counts } = grid;
  let total = 0;
  for (let cell = 0; cell < counts.length; cell++) total += counts[cell];
  grid.mean = Math.max(total / counts.length, 1);
  counts.fill(0);
});

/** It writes a singleton, so it runs on one thread. */
export const FillGrid = system('FillGrid', [read(Position), Grid], (p, grid, ctx) => {
  const cell = (Math.floor(p.y / CELL) % ROWS) * COLUMNS + (Math.floor(p.x / CELL) % COLUMNS);
  const seat = grid.counts[cell]++;
  if (seat < SEATS) grid.seats[cell * SEATS + seat] = ctx.entity;
});

/** The heavy one. Each boid looks up its neighbours in the four nearest cells, on every thread at once. */
export const Steer = system(
  'Steer',
  [Steering, read(Position), read(Velocity), read(Grid), lookup(Position), lookup(Velocity)],
  (steering, { x, y }, v, { counts, seats, mean }, positions, velocities) => {
    const left = Math.floor(x / CELL - 0.5);
    const top = Math.floor(y / CELL - 0.5);
    let seen = 0;
    let headingX = 0;
    let headingY = 0;
    let awayX = 0;
    let awayY = 0;
    let crowd = 0;
    let crowdX = 0;
    let crowdY = 0;
    for (let corner = 0; corner < 4; corner++) {
      const right = corner & 1;
      const below = corner >> 1;
      const cell = ((top + below + ROWS) % ROWS) * COLUMNS + ((left + right + COLUMNS) % COLUMNS);
      const count = counts[cell];
      crowd += count;
      crowdX += right ? count : -count;
      crowdY += below ? count : -count;
      for (let seat = 0; seat < count && seat < SEATS; seat++) {
        const other = seats[cell * SEATS + seat];
        const there = positions.get(other);
        const heading = velocities.get(other);
        const dx = x - there.x;
        const dy = y - there.y;
        const push = 1 / (dx * dx + dy * dy + 1);
        awayX += dx * push;
        awayY += dy * push;
        headingX += heading.x;
        headingY += heading.y;
        seen++;
      }
    }
    // Towards the fuller cells where the flock is thin, and away from them where it is thick.
    const cohesion = (Math.max(1 - crowd / (mean * 12), -2) * 110) / crowd;
    steering.x = (headingX / seen - v.x) * 7 + awayX * 120 + crowdX * cohesion;
    steering.y = (headingY / seen - v.y) * 7 + awayY * 120 + crowdY * cohesion;
  },
);

/** Adds the hawk and the edges of the sky to the steering, and keeps the speed in bounds. Branches become lane masks. */
export const Accelerate = system(
  'Accelerate',
  [Velocity, read(Steering), read(Position), read(Hawk), read(Sky)],
  (v, steering, p, hawk, sky, { dt }) => {
    const dx = p.x - hawk.x;
    const dy = p.y - hawk.y;
    const distance = Math.sqrt(dx * dx + dy * dy) + 1;
    const fear = distance < hawk.reach ? (1400 * (1 - distance / hawk.reach)) / distance : 0;
    // A pull to the middle that is felt only near the edges.
    const across = (2 * p.x) / sky.width - 1;
    const down = (2 * p.y) / sky.height - 1;
    const outside = across * across + down * down;
    const pull = outside * outside * 70;
    const x = v.x + (steering.x + dx * fear - across * pull) * dt;
    const y = v.y + (steering.y + dy * fear - down * pull) * dt;
    const speed = Math.sqrt(x * x + y * y) + 0.001;
    const scale = Math.min(Math.max(speed + 25 * dt, sky.slowest), sky.fastest) / speed;
    v.x = x * scale;
    v.y = y * scale;
  },
  { precision: 'f32' },
);

export const Move = system(
  'Move',
  [Position, read(Velocity), read(Sky)],
  (p, v, sky, { dt }) => {
    const x = p.x + v.x * dt;
    const y = p.y + v.y * dt;
    p.x = x < 0 ? x + sky.width : x >= sky.width ? x - sky.width : x;
    p.y = y < 0 ? y + sky.height : y >= sky.height ? y - sky.height : y;
  },
  { precision: 'f32' },
);

export const systems = [ClearGrid, FillGrid, Steer, Accelerate, Move];
