import { Registry } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { Mood, tuning } from './settings.js';
import { Position, state, systems, Velocity } from './systems.js';

function simulate(compiler: typeof simd | undefined) {
  const registry = new Registry({ compiler });
  const ships = Array.from({ length: 50 }, (_, n) =>
    registry
      .spawn()
      .emplace(Position, { x: n - 25, y: n / 7, z: 1 })
      .emplace(Velocity, { x: 1, y: n % 5, z: n / 3 }),
  );
  for (const each of systems) registry.addSystem(each);
  for (let frame = 0; frame < 6; frame++) {
    tuning.pull = 30 + frame;
    state.mood = frame === 3 ? Mood.Angry : Mood.Calm;
    registry.update(1 / 60);
  }
  const values = ships.flatMap((ship) =>
    [Position, Velocity].flatMap((each) => {
      const { x, y, z } = ship.get(each);
      return [x, y, z];
    }),
  );
  return { values, explained: registry.explain() };
}

/** Each system's backend, or else its explanation, and whether the compiler has changed any result. */
export function play() {
  const plain = simulate(undefined);
  const { values, explained } = simulate(simd);
  return {
    backends: explained.map((each) => (each.backend === 'simd' ? each.backend : JSON.stringify(each))),
    isEqual: values.every((value, n) => Number.isFinite(value) && value === plain.values[n]),
  };
}
