// What both sides of each program start from. Nothing here is timed.

import { numbers } from '../harness/numbers.js';

export const DT = 1 / 60;

function listOf(length, make) {
  const any = numbers();
  return Array.from({ length }, () => make(any));
}

const moving = (any) => ({ x: any(0, 800), y: any(0, 600), vx: any(-90, 90), vy: any(-90, 90) });

export const STEERERS = 200_000;
export const steerers = () => listOf(STEERERS, moving);
export const steerSettings = () => ({ goal: { x: 400, y: 300 }, speed: 90, agility: 2, maxForce: 120 });

/** The goal goes round in a circle, as if it followed a pointer, so the settings change before every frame. */
export function moveGoal({ goal }, frame) {
  goal.x = 400 + 250 * Math.cos(frame / 50);
  goal.y = 300 + 250 * Math.sin(frame / 50);
}

export const CHASERS = 100_000;
export const TARGETS = 1000;
export const targets = () => listOf(TARGETS, (any) => ({ x: any(0, 800), y: any(0, 600) }));
export const chasers = () => listOf(CHASERS, (any) => ({ ...moving(any), target: Math.floor(any(0, TARGETS)) }));
export const chaseSettings = () => ({ speed: 90, agility: 2 });

export const GUNS = 1000;
export const BULLETS = 30_000;
/** Until the longest-lived of the first bullets has gone. */
export const FILLING_FRAMES = 45;
export const bulletSettings = () => ({ speed: 300, damage: 7 });

/** Each gun fires every frame. Its bullets last from 20 to 40 frames, so those that end together lie scattered. */
export const guns = () =>
  listOf(GUNS, (any) => {
    const angle = any(0, 2 * Math.PI);
    return { x: any(0, 800), y: any(0, 600), aimX: Math.cos(angle), aimY: Math.sin(angle) };
  }).map((gun, n) => ({ ...gun, range: (19.5 + ((n * 8) % 21)) * DT }));

export const BODIES = 2000;
export const bodies = () => listOf(BODIES, (any) => ({ ...moving(any), mass: any(1, 10) }));
export const gravitySettings = () => ({ strength: 500, softening: 25 });

export const BOIDS = 20_000;
/** At this size a boid has 16 others in sight. */
export const flockSettings = () => ({ size: 1000, sight: 16, alignment: 0.5, avoidance: 400 });
export const boids = () => listOf(BOIDS, (any) => ({ ...moving(any), x: any(0, 1000), y: any(0, 1000) }));

export const NODES = 100_000;
export const TREES = 100;

/** Each node hangs from any earlier one of its tree. A rotation is kept as its cosine and sine. */
export function nodes() {
  const size = NODES / TREES;
  let made = 0;
  return listOf(NODES, (any) => {
    const [n, angle] = [made++, any(-1, 1)];
    const parent = n % size === 0 ? -1 : n - 1 - Math.floor(any(0, n % size));
    return { parent, x: any(-9, 9), y: any(-9, 9), cos: Math.cos(angle), sin: Math.sin(angle) };
  });
}

/** Whole numbers add exactly, so a checksum made of these does not depend on the order of the entities. */
export const weigh = (...values) =>
  values.reduce((sum, value, n) => sum + (n + 1) * Math.round(Math.abs(value) * 4096), 0);
