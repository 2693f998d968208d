import { createRoot } from 'react-dom/client';
import { Registry, system } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { RegistryProvider } from 'silva-ecs/react';
import { simd } from 'silva-ecs/simd';
import { Mass, Probe } from './components.ts';
import { Hud } from './hud.jsx';
import { Script } from './scripts.mjs';
import { COUNT, tuning } from './settings.ts';
import { count, counter, Move, stamp, Tune } from './systems.ts';

const VERSION = 'old';

function makeWorld(base) {
  const registry = new Registry({ compiler: simd });
  const last = registry.createMany(COUNT, Probe, Mass).at(-1);
  for (const each of [Move, Tune, stamp('Stamp', base), Script]) registry.addSystem(each);
  registry.addSystem(
    system('Inline', [Probe], (p) => {
      p.inline = 5;
    }),
  );
  registry.addSystem('Count', count);
  return { registry, last };
}

function frameOf({ registry, last }) {
  registry.update();
  const { moved, tuned, made, inline, scripted } = registry.get(last, Probe);
  return { moved, tuned, made, inline, scripted };
}

const worlds = [makeWorld(100), makeWorld(200)];
const [{ registry, last }, second] = worlds;
const seen = [];
second.registry.addSystem('Begin', () => seen.push(`<${VERSION}`), { before: Move });
second.registry.addSystem('End', () => seen.push(`${VERSION}>`), { phase: 'late' });

const pools = await Promise.all([
  startWorkers(registry, { workers: 1 }),
  startWorkers(second.registry, {
    workers: 1,
    createWorker: () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }),
  }),
]);

createRoot(document.getElementById('hud')).render(
  <RegistryProvider registry={registry}>
    <Hud player={last} />
  </RegistryProvider>,
);

window.game = {
  registry,
  async playUntil(mark) {
    seen.length = 0;
    while (seen.at(-1) !== mark) await second.registry.updateAsync();
    return seen.join('');
  },
  workers: pools.map(({ size }) => size),
  frame: () => worlds.map(frameOf),
  newWorld: () => frameOf(makeWorld(300)),
  calls: () => counter.calls,
  setPull: (pull) => {
    tuning.pull = pull;
  },
  placements: () =>
    worlds.map((world) =>
      Object.fromEntries(world.registry.explain().map((s) => [s.name, `${s.backend} ${s.placement}`])),
    ),
};
