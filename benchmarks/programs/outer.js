// What it costs to read a system's outer values at each of its turns. There is one entity, so a run is all overhead.

import { component, f64, Registry, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { expectCompiled } from '../harness/compiled.js';
import { garbagePerStep } from '../harness/garbage.js';

const ROUNDS = 41;
const RUNS_A_ROUND = 10_000;

const Sum = component('Sum', { value: f64 });

const DRAG = 0.98;
const LIMIT = 500;
let gust = 0.5;
const weights = new Float32Array([0.25, 0.75]);
const settings = {
  gravity: 9.8,
  bounce: 0.6,
  paused: false,
  wind: { x: 1.5, y: 2.5 },
  arena: { size: { x: 80, y: 60 } },
};

const WithDozen = system(
  'WithDozen',
  [Sum],
  (sum) => {
    if (settings.paused) return;
    const { gravity, bounce, wind, arena } = settings;
    const push = (wind.x * weights[0] + wind.y * weights[1]) * gust + gravity * bounce;
    sum.value = Math.min(sum.value * DRAG + push + arena.size.x / arena.size.y, LIMIT);
  },
  { uses: () => [settings, weights, gust, DRAG, LIMIT] },
);

// No scope is declared, so that there is none to read.
const WithNone = system('WithNone', [Sum], (sum) => {
  sum.value = Math.min(sum.value * 0.98 + 8.3, 500);
});

function stepOf(subject) {
  const registry = new Registry({ compiler: simd });
  registry.spawn().emplace(Sum);
  registry.addSystem(subject);
  return { registry, step: () => registry.update(1) };
}

function microseconds(step) {
  const start = performance.now();
  for (let run = 0; run < RUNS_A_ROUND; run++) step();
  return ((performance.now() - start) * 1000) / RUNS_A_ROUND;
}

/** The collection that starts a sample can discard optimised code, so a sample is of many runs. */
function bytes(step) {
  return garbagePerStep(() => microseconds(step)) / RUNS_A_ROUND;
}

export function outerValues() {
  const [dozen, none] = [WithDozen, WithNone].map(stepOf);
  const differences = Array.from({ length: ROUNDS }, (_, round) => {
    gust = settings.wind.x = round / 7;
    return microseconds(dozen.step) - microseconds(none.step);
  }).sort((a, b) => a - b);
  const garbage = bytes(dozen.step) - bytes(none.step);
  for (const { registry } of [dozen, none]) expectCompiled(registry);
  return {
    'us that a dozen add to a run': { value: differences[ROUNDS >> 1], atMost: 1 },
    // The smallest object has 16 bytes, so less than one a run is the measuring's own noise.
    'bytes of garbage that they add to a run': { value: Math.max(0, Math.round(garbage)), atMost: 0 },
  };
}
