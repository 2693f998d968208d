import { system } from 'silva-ecs';
import { Probe } from './components.ts';
import { COUNT, LIVES, scale, TOP_SPEED, tuning } from './settings.ts';

const BONUS = 0;

export const counter = { calls: 0 };

export const Move = system('Move', [Probe], (p) => {
  p.moved = scale(TOP_SPEED) + BONUS;
});

export const Tune = system('Tune', [Probe], (p) => {
  p.tuned = tuning.pull + tuning.drag + Math.min(0, COUNT, LIVES);
});

export function stamp(name: string, base: number) {
  return system(name, [Probe], (p) => {
    p.made = base + 1;
  });
}

export function count(): void {
  counter.calls += 1;
}
