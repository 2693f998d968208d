import { type Entity, type Handle, type Infer, Registry } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import {
  Dust,
  HEIGHT,
  Hit,
  Kick,
  Life,
  Position,
  Progress,
  Rock,
  Ship,
  Spark,
  Spin,
  Velocity,
  WIDTH,
} from './components.js';
import { systems } from './systems.js';

type Point = Infer<typeof Position>;

const LARGEST_ROCK = 60;
const SMALLEST_ROCK = 15;
const DUST = 3000;

/** A registry with the game's systems and rules, and rocks adrift. */
export function createWorld(seed: number): Registry {
  const registry = new Registry({ compiler: simd, seed });
  for (const system of systems) registry.addSystem(system, { phase: 'fixed' });
  registry.addSystem('NextWave', nextWave, { phase: 'fixed', runIf: () => registry.count(Rock) === 0 });
  registry.events.sink(Hit).connect(({ rock, by }) => strike(registry, rock, by));
  spawnDust(registry);
  return registry;
}

export function startGame(registry: Registry): void {
  registry.clear();
  Object.assign(registry.singleton(Progress), { score: 0, lives: 3, wave: 0 });
  spawnDust(registry);
  spawnShip(registry);
}

function spawnBody(registry: Registry, at: Point): Handle {
  return registry.spawn().emplace(Position, at).emplace(Velocity);
}

function spawnDust(registry: Registry): void {
  for (let n = 0; n < DUST; n++) {
    const at = { x: (n * 7919.13) % WIDTH, y: (n * n * 31.71) % HEIGHT };
    spawnBody(registry, at).emplace(Dust).emplace(Kick, { least: 1, most: 9 });
  }
}

function spawnShip(registry: Registry): void {
  spawnBody(registry, { x: WIDTH / 2, y: HEIGHT / 2 })
    .emplace(Ship)
    .emplace(Spin, { angle: -Math.PI / 2 });
}

function spawnRock(registry: Registry, at: Point, radius: number): void {
  const least = 95 - radius;
  spawnBody(registry, at)
    .emplace(Rock, { radius })
    .emplace(Spin)
    .emplace(Kick, { least, most: least * 2 });
}

function nextWave(registry: Registry): void {
  const rocks = 4 + ++registry.singleton(Progress).wave;
  for (let n = 0; n < rocks; n++) {
    const angle = (n / rocks) * 2 * Math.PI;
    const at = { x: WIDTH * (0.5 + 0.42 * Math.cos(angle)), y: HEIGHT * (0.5 + 0.42 * Math.sin(angle)) };
    spawnRock(registry, at, LARGEST_ROCK);
  }
  registry.view(Ship).each((ship) => {
    ship.shield = 3;
  });
}

function explode(registry: Registry, body: Entity, sparks: number, hue: number): void {
  for (let n = 0; n < sparks; n++) {
    spawnBody(registry, registry.get(body, Position))
      .emplace(Spark, { hue: hue + (n % 36) })
      .emplace(Life, { left: 0.4 + n / sparks })
      .emplace(Kick, { least: 20, most: 340 });
  }
  registry.destroy(body);
}

function strike(registry: Registry, rock: Entity, by: Entity): void {
  // An earlier hit of the same step may have used up either of them.
  if (!registry.valid(rock) || !registry.valid(by)) return;
  const progress = registry.singleton(Progress);
  const { radius } = registry.get(rock, Rock);

  if (radius > SMALLEST_ROCK) {
    for (let half = 0; half < 2; half++) spawnRock(registry, registry.get(rock, Position), radius / 2);
  }
  explode(registry, rock, radius * 3, 10);

  if (registry.has(by, Ship)) {
    explode(registry, by, 300, 170);
    if (--progress.lives > 0) spawnShip(registry);
  } else {
    registry.destroy(by);
    progress.score += 1500 / radius;
  }
}
