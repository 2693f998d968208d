// Under `npm run demo`, save a change to `tuning` and the running game takes it up.

/** The length of a fixed step, in seconds. */
export const STEP = 1 / 60;
export const HORDE_SIZE = 20_000;

export const BREEDS = {
  crawler: { radius: 0.45, speed: 3.6, swerve: 0.15, health: 1, bite: 5, points: 1 },
  runner: { radius: 0.35, speed: 7, swerve: 0.7, health: 0.6, bite: 4, points: 2 },
  brute: { radius: 0.95, speed: 2.8, swerve: 0, health: 14, bite: 20, points: 20 },
};
export const LARGEST_ENEMY = BREEDS.brute.radius;

export const PLAYER_HEALTH = 100;
export const PLAYER_RADIUS = 0.8;
export const MOST_BLADES = 8;

export const tuning = {
  player: { speed: 10, grip: 10 },
  horde: { grip: 4, push: 45, patience: 2.5, toughensIn: 40, arrivesAt: 105, leavesAt: 140 },
  turret: { range: 32, turnRate: 14, reload: 0.07, spread: 0.085 },
  bullet: { speed: 42, radius: 0.3, damage: 1, hits: 4, lifetime: 0.8 },
  blade: { orbit: 4.2, turnRate: 4, radius: 1.1, damage: 45 },
  nova: { recharge: 6, speed: 32, reach: 22, width: 2, damage: 14, knockback: 260 },
  pickup: { gemChance: 0.07, heartChance: 0.002, magnet: 9, speed: 26, lifetime: 20, healing: 20 },
};

export const gemsToLeave = (level: number): number => 10 + 8 * level * level;
export const bladesAt = (level: number): number => Math.min(level + 1, MOST_BLADES);
