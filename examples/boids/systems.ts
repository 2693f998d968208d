import { array, chunkSystem, component, entity, f32, i32, lookup, read, singleton, system } from 'silva-ecs';

export const WIDTH = 1600;
export const HEIGHT = 900;

const CELL = 10;
// The grid has a border of empty cells, so that every boid has four cells around it.
const COLUMNS = WIDTH / CELL + 3;
const ROWS = HEIGHT / CELL + 3;

export const Position = component('Position', { x: f32, y: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32 });
/** Apart from Velocity, because a system that looks up what it writes cannot be split between threads. */
export const Steering = component('Steering', { x: f32, y: f32 });

export const Grid = singleton('Grid', {
  counts: array(i32, COLUMNS * ROWS),
  /** One boid of each cell stands for the rest, which bounds the cost of steering however tight the flock. */
  leaders: array(entity, COLUMNS * ROWS),
  /** The boids in the average cell. */
  mean: f32,
});

const SLOWEST = 45;
const FASTEST = 110;

const wrap = (value: number, size: number): number => (value < 0 ? value + size : value >= size ? value - size : value);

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

/** It writes a singleton, so it runs on one thread. As a chunk system it fetches the grid's arrays once a chunk. */
export const FillGrid = chunkSystem('FillGrid', [read(Position), Grid], ({ x, y }, grid, { start, end, entities }) => {
  const { counts, leaders } = grid;
  for (let row = start; row < end; row++) {
    const cell = ((y[row] / CELL + 1) | 0) * COLUMNS + ((x[row] / CELL + 1) | 0);
    counts[cell]++;
    leaders[cell] = entities[row];
  }
});

/** The heavy one. Each boid looks up the leaders of the four nearest cells, on every thread at once. */
export const Steer = system(
  'Steer',
  [Steering, read(Position), read(Velocity), read(Grid), lookup(Velocity)],
  (steering, p, v, { counts, leaders, mean }, velocities) => {
    const column = p.x / CELL + 0.5;
    const row = p.y / CELL + 0.5;
    const first = (row | 0) * COLUMNS + (column | 0);
    const across = column - (column | 0);
    const down = row - (row | 0);
    let crowd = 0.001;
    let slopeX = 0;
    let slopeY = 0;
    let headingX = 0;
    let headingY = 0;
    for (let corner = 0; corner < 4; corner++) {
      const right = corner & 1;
      const below = corner >> 1;
      const cell = first + below * COLUMNS + right;
      const count = counts[cell];
      if (count === 0) continue;
      // Nearer cells weigh more, so the grid leaves no mark on the flock.
      const nearX = right ? across : 1 - across;
      const nearY = below ? down : 1 - down;
      const weight = count * nearX * nearY;
      const heading = velocities.get(leaders[cell]);
      crowd += weight;
      slopeX += (right * 2 - 1) * count * nearY;
      slopeY += (below * 2 - 1) * count * nearX;
      headingX += heading.x * weight;
      headingY += heading.y * weight;
    }
    // Cohesion where the flock is thin, and separation where it is thick. Alignment is the first term below.
    const attraction = (Math.max(1 - crowd / (mean * 0.5), -5) * 45) / crowd;
    steering.x = (headingX / crowd - v.x) * 7 + slopeX * attraction;
    steering.y = (headingY / crowd - v.y) * 7 + slopeY * attraction;
  },
);

/** Adds the hawk, the edges, the wind and some whim to the steering, and bounds the speed. Branches become masks. */
export const Accelerate = system(
  'Accelerate',
  [Velocity, read(Steering), read(Position), read(Hawk)],
  (v, steering, p, hawk, ctx) => {
    const { dt } = ctx;
    const dx = p.x - hawk.x;
    const dy = p.y - hawk.y;
    const distance = Math.sqrt(dx * dx + dy * dy) + 1;
    const fear = distance < hawk.reach ? (1400 * (1 - distance / hawk.reach)) / distance : 0;
    // A pull to the middle that is felt only near the edges.
    const across = (2 * p.x) / WIDTH - 1;
    const down = (2 * p.y) / HEIGHT - 1;
    const outside = across * across + down * down;
    const pull = outside * outside * 70;
    // Two eddies that turn against each other.
    const windX = -2 * down * across * (1 - across * across) * 70;
    const windY = (3 * across * across - 1) * (1 - down * down) * 22;
    const x = v.x + (steering.x + dx * fear - across * pull + windX + (ctx.random() - 0.5) * 300) * dt;
    const y = v.y + (steering.y + dy * fear - down * pull + windY + (ctx.random() - 0.5) * 300) * dt;
    const speed = Math.sqrt(x * x + y * y) + 0.001;
    const scale = Math.min(Math.max(speed + 25 * dt, SLOWEST), FASTEST) / speed;
    v.x = x * scale;
    v.y = y * scale;
  },
  { precision: 'f32' },
);

export const Move = system(
  'Move',
  [Position, read(Velocity)],
  (p, v, { dt }) => {
    p.x = wrap(p.x + v.x * dt, WIDTH);
    p.y = wrap(p.y + v.y * dt, HEIGHT);
  },
  { precision: 'f32' },
);

export const systems = [ClearGrid, FillGrid, Steer, Accelerate, Move];
