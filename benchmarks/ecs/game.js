import { randomIntegers } from './workloads.js';

// game_frame: `count` slots, each holding an entity of one of 20 kinds. A step replaces 1% of them, chosen at random,
// with new entities of random kinds, and then runs the 25 systems in order.
// Checksum: for each slot in order, the sum of every field of its components, in the order listed here.

export const GAME_COUNT = 100_000;
/** Exactly 25 of our pages, so that no room is left over for a frame's new entities. */
export const FULL_PAGES_COUNT = 102_400;
export const LARGE_COUNT = 500_000;

export const SCHEMAS = {
  Position: { x: 'f32', y: 'f32' },
  Velocity: { x: 'f32', y: 'f32' },
  Force: { x: 'f32', y: 'f32' },
  Drag: { rate: 'f32' },
  Spin: { angle: 'f32', rate: 'f32' },
  Goal: { x: 'f32', y: 'f32' },
  Health: { now: 'i32', most: 'i32' },
  Poison: { damage: 'i32' },
  Shield: { charge: 'f32' },
  Age: { seconds: 'f32' },
  Sprite: { frame: 'i32', alpha: 'f32' },
  Bounds: { left: 'f32', top: 'f32', right: 'f32', bottom: 'f32' },
  Weapon: { cooldown: 'f32', shots: 'i32' },
  Light: { radius: 'f32', phase: 'f32' },
};

export const KINDS = [
  'Position Sprite',
  'Position Sprite Bounds',
  'Position Light',
  'Position Light Sprite Age',
  'Position Velocity Age',
  'Position Velocity Age Sprite',
  'Position Velocity Age Sprite Drag',
  'Position Velocity Force Age Spin',
  'Position Velocity Bounds Age',
  'Position Velocity Bounds Light Age',
  'Position Velocity Spin Bounds Health',
  'Position Velocity Goal Health Sprite',
  'Position Velocity Goal Health Poison Sprite',
  'Position Velocity Force Goal Health Weapon Bounds',
  'Position Velocity Force Drag Health Shield Weapon',
  'Position Health Weapon Spin',
  'Position Health Shield Bounds',
  'Position Spin Sprite Light',
  'Position Velocity Force Drag Bounds',
  'Position Goal Velocity Drag Spin Shield',
].map((names) => names.split(' '));

/** The value of every field of a new entity in `slot`. */
export const initialValue = (slot) => 1 + (slot % 50);

// Each system writes its first component, as `a`, and reads any second, as `b`. The libraries that need another form
// rewrite the function's text, so that each system is code of its own there too.
// biome-ignore format: a table reads better than 25 blocks.
export const SYSTEMS = [
  ['Gravity', ['Force'], (a) => { a.y -= 9.8; }],
  ['Seek', ['Force', 'Goal'], (a, b) => { a.x += b.x * 0.25; a.y += b.y * 0.25; }],
  ['Accelerate', ['Velocity', 'Force'], (a, b, { dt }) => { a.x += b.x * dt; a.y += b.y * dt; }],
  ['ClearForce', ['Force'], (a) => { a.x = 0; a.y = 0; }],
  ['Brake', ['Velocity', 'Drag'], (a, b, { dt }) => { const k = 1 - b.rate * dt * 0.01; a.x *= k; a.y *= k; }],
  ['Steer', ['Velocity', 'Goal'], (a, b, { dt }) => { a.x += (b.x - a.x) * dt; a.y += (b.y - a.y) * dt; }],
  ['LimitSpeed', ['Velocity'], (a) => { const s = Math.sqrt(a.x * a.x + a.y * a.y); if (s > 40) { a.x *= 40 / s; a.y *= 40 / s; } }],
  ['Move', ['Position', 'Velocity'], (a, b, { dt }) => { a.x += b.x * dt; a.y += b.y * dt; }],
  ['Wrap', ['Position'], (a) => { if (a.x > 60) a.x -= 120; if (a.y > 60) a.y -= 120; }],
  ['Bounce', ['Velocity', 'Position'], (a, b) => { if (b.y < -60 && a.y < 0) a.y = -a.y; }],
  ['Turn', ['Spin'], (a, { dt }) => { a.angle += a.rate * dt; if (a.angle > Math.PI) a.angle -= 2 * Math.PI; }],
  ['Wander', ['Goal', 'Position'], (a, b, { dt }) => { a.x -= b.y * dt; a.y += b.x * dt; }],
  ['Box', ['Bounds', 'Position'], (a, b) => { a.left = b.x - 1; a.right = b.x + 1; a.top = b.y - 1; a.bottom = b.y + 1; }],
  ['Sicken', ['Health', 'Poison'], (a, b) => { a.now = Math.max(0, a.now - b.damage); }],
  ['Recover', ['Poison'], (a) => { if (a.damage > 0) a.damage -= 1; }],
  ['Heal', ['Health'], (a) => { if (a.now < a.most) a.now += 1; }],
  ['Recharge', ['Shield'], (a, { dt }) => { a.charge = Math.min(100, a.charge + 5 * dt); }],
  ['Drain', ['Shield', 'Velocity'], (a, b, { dt }) => { a.charge -= Math.abs(b.x) * dt; }],
  ['Grow', ['Age'], (a, { dt }) => { a.seconds += dt; }],
  ['Fade', ['Sprite', 'Age'], (a, b) => { a.alpha = Math.max(0, 1 - b.seconds * 0.015625); }],
  ['Animate', ['Sprite'], (a) => { a.frame = (a.frame + 1) & 7; }],
  ['Reload', ['Weapon'], (a, { dt }) => { a.cooldown -= dt; if (a.cooldown <= 0) { a.cooldown = 0.5; a.shots += 1; } }],
  ['Flicker', ['Light'], (a, { dt }) => { a.phase += dt; if (a.phase > 1) a.phase -= 1; a.radius = 4 + a.phase; }],
  ['Dim', ['Light', 'Age'], (a, b) => { a.radius *= 1 / (1 + b.seconds); }],
  ['Blink', ['Sprite', 'Health'], (a, b) => { a.alpha = b.now * 4 < b.most ? 0.5 : 1; }],
];

/** A system's statements, with each `a.field` and `b.field` replaced by `access('a' or 'b', field)`. They use `dt`. */
export function bodyOf(run, access) {
  const text = String(run);
  return text.slice(text.indexOf('=>') + 2).replace(/\b([ab])\.(\w+)/g, (_, which, field) => access(which, field));
}

/** Fills the slots through `spawn(slot, kind)`, and returns a function that does one step's churn. */
export function populate(count, spawn, destroy) {
  const random = randomIntegers(3);
  const kinds = Array.from({ length: count }, () => random(KINDS.length));
  const entities = kinds.map((kind, slot) => spawn(slot, kind));
  const churn = () => {
    for (let n = 0; n < count / 100; n++) {
      const slot = random(count);
      destroy(entities[slot]);
      kinds[slot] = random(KINDS.length);
      entities[slot] = spawn(slot, kinds[slot]);
    }
  };
  /** `read(entity, component, field)` gives one value. */
  const checksum = (read) => {
    let sum = 0;
    entities.forEach((entity, slot) => {
      for (const name of KINDS[kinds[slot]]) for (const field in SCHEMAS[name]) sum += read(entity, name, field);
    });
    return sum;
  };
  return { churn, checksum };
}
