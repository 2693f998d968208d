import { Registry } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { checksum } from 'silva-ecs/snapshot';
import { Position, Velocity } from './components.js';
import { Mood, state, tuning } from './settings.js';
import { level } from './styles.js';
import { systems } from './systems.js';

export function populate(registry: Registry, ships: number): Registry {
  for (let n = 0; n < ships; n++) {
    registry
      .spawn()
      .emplace(Position, { x: (n % 50) - 25, y: n / 7, z: 1 })
      .emplace(Velocity, { x: 1, y: n % 5, z: n / 3 });
  }
  for (const each of systems) registry.addSystem(each);
  return registry;
}

/** Changes the settings before each frame. */
export function* frames(): Generator<number> {
  for (let frame = 0; frame < 6; frame++) {
    tuning.pull = 30 + frame;
    level.pull = frame;
    state.mood = frame === 3 ? Mood.Angry : Mood.Calm;
    yield 1 / 60;
  }
}

/** Each system's backend, or else its explanation, and whether the result is that of plain JavaScript. */
export function report(registry: Registry) {
  const plain = populate(new Registry(), registry.alive);
  for (const dt of frames()) plain.update(dt);
  const areNumbers = [...plain.view(Position, Velocity)].every(([, p, v]) => Number.isFinite(p.x + p.y + v.x + v.y));
  return {
    backends: registry.explain().map((each) => (each.backend === 'simd' ? each.backend : JSON.stringify(each))),
    isEqual: areNumbers && checksum(registry) === checksum(plain),
  };
}

export function play() {
  const registry = populate(new Registry({ compiler: simd }), 50);
  for (const dt of frames()) registry.update(dt);
  return report(registry);
}
