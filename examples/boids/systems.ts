import { component, f32, nearby, read, singleton, system } from 'silva-ecs';

export const WIDTH = 1600;
export const HEIGHT = 900;

export const Position = component('Position', { x: f32, y: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32 });

/** How far a boid sees. It shrinks as the flock grows, so that a boid has about as many neighbours in any flock. */
export const Sight = singleton('Sight', { radius: f32 });

const SLOWEST = 45;
const FASTEST = 110;
const ALIGNMENT = 4;
/** The distance that a boid likes to keep, as a share of its sight. */
const ELBOW_ROOM = 0.9;

const wrap = (value: number, size: number): number => (value < 0 ? value + size : value >= size ? value - size : value);

/** What the boids flee. It follows the pointer. */
export const Hawk = singleton('Hawk', { x: f32, y: f32, reach: f32 }, { x: WIDTH / 2, y: HEIGHT / 2, reach: 110 });

/** The heavy one. Neighbours are seen as they were when it began, so it writes Velocity on every thread at once. */
export const Steer = system(
  'Steer',
  [Velocity, read(Position), read(Sight), nearby(Position, { cell: 4 }, Velocity)],
  (v, p, { radius }, flock, { dt }) => {
    let crowd = 0.001;
    let x = 0;
    let y = 0;
    for (const [, q, w] of flock.within(p, radius)) {
      const dx = q.x - p.x;
      const dy = q.y - p.y;
      const distance = Math.sqrt(dx * dx + dy * dy) + 0.001;
      // Separation from a close neighbour, and cohesion with a far one.
      const attraction = ((distance / radius - ELBOW_ROOM) * 900) / distance;
      crowd++;
      x += dx * attraction + (w.x - v.x) * ALIGNMENT;
      y += dy * attraction + (w.y - v.y) * ALIGNMENT;
    }
    // A plain mean would not push back harder in a crush.
    v.x += (x / Math.sqrt(crowd)) * dt;
    v.y += (y / Math.sqrt(crowd)) * dt;
  },
  { precision: 'f32' },
);

/** Adds the hawk, the edges, the wind and some whim, and bounds the speed. Branches become masks. */
export const Accelerate = system(
  'Accelerate',
  [Velocity, read(Position), read(Hawk)],
  (v, p, hawk, ctx) => {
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
    const x = v.x + (dx * fear - across * pull + windX + (ctx.random() - 0.5) * 300) * dt;
    const y = v.y + (dy * fear - down * pull + windY + (ctx.random() - 0.5) * 300) * dt;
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

export const systems = [Steer, Accelerate, Move];
