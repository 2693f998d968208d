import { Registry, type RegistryOptions } from 'silva-ecs';
import { Controls, Enemy, Focus, Progress, Score } from './components.js';
import { Chase, Die, reinforce, Separate, Straggle } from './horde.js';
import { Collect } from './loot.js';
import { Attach, Bounce, Expire, Fade, Move } from './motion.js';
import { Advance, Follow, Suffer, spawnPlayer, Walk } from './player.js';
import { HORDE_SIZE, STEP } from './settings.js';
import { Aim, Blast, Detonate, Fire, Orbit, Pierce, Slice } from './weapons.js';

// All that writes a position comes before all that searches, so the index of enemies is built once a step.
const MOVING = [Walk, Chase, Bounce, Orbit, Move, Attach, Follow];
const SEARCHING = [Separate, Aim, Pierce, Slice, Blast, Suffer, Collect];
const RULES = [Fire, Detonate, Die, Straggle, Advance, Fade, Expire];

/** A registry with the game's systems. Its first step brings the horde. */
export function createWorld(options: RegistryOptions): Registry {
  const registry = new Registry({ ...options, fixedStep: STEP });
  registry.addSystem('Reinforce', reinforce, { phase: 'fixed', runIf: () => registry.count(Enemy) < HORDE_SIZE });
  for (const system of [...MOVING, ...SEARCHING, ...RULES]) registry.addSystem(system, { phase: 'fixed' });
  return registry;
}

export function startRun(registry: Registry): void {
  registry.clear();
  Object.assign(registry.singleton(Focus), { x: 0, z: 0 });
  Object.assign(registry.singleton(Score), { points: 0, kills: 0 });
  Object.assign(registry.singleton(Progress), { level: 1, gems: 0, seconds: 0 });
  registry.singleton(Controls).nova = false;
  spawnPlayer(registry);
}
