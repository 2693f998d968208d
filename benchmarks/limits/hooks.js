// What mounted React hooks add to a frame in which their values do not change.

import { createElement as h } from 'react';
import { component, f32, Registry, system } from 'silva-ecs';
import { RegistryProvider, useComponent } from 'silva-ecs/react';
import { simd } from 'silva-ecs/simd';

const ROUNDS = 41;
const FRAMES_A_ROUND = 50;

const Health = component('Health', { points: f32, most: f32 }, { points: 100, most: 100 });
const Heal = system('Heal', [Health], (health) => {
  health.points = Math.min(health.points + 1, health.most);
});

/** Enough of a page for React to mount components that render nothing. */
function emptyPage() {
  const ignore = () => {};
  const node = { nodeType: 1, nodeName: 'DIV', tagName: 'DIV', addEventListener: ignore, removeEventListener: ignore };
  globalThis.window ??= { HTMLIFrameElement: class {} };
  globalThis.navigator ??= { userAgent: '' };
  return { ...node, ownerDocument: { ...node, nodeType: 9, defaultView: globalThis.window } };
}

async function worldWith(entities, hooks) {
  const page = emptyPage();
  const [{ createRoot }, { flushSync }] = await Promise.all([import('react-dom/client'), import('react-dom')]);
  const registry = new Registry({ compiler: simd });
  const ids = registry.createMany(entities, Health);
  registry.addSystem(Heal);
  const seen = new Set();
  const Bar = ({ id }) => void seen.add(useComponent(id, Health));
  const bars = ids.slice(0, hooks).map((id) => h(Bar, { key: id, id }));
  flushSync(() => createRoot(page).render(h(RegistryProvider, { registry }, bars)));
  for (const id of ids.slice(0, hooks)) registry.patch(id, Health, { points: 50 });
  registry.update();
  await new Promise((done) => setTimeout(done));
  if (seen.size !== hooks * 2) throw new Error('The hooks do not follow the registry.');
  return () => {
    const start = performance.now();
    for (let frame = 0; frame < FRAMES_A_ROUND; frame++) registry.update();
    return (performance.now() - start) / FRAMES_A_ROUND;
  };
}

async function compare(entities, hooks, combine) {
  const [watched, alone] = [await worldWith(entities, hooks), await worldWith(entities, 0)];
  // The first round heals the watched entities, and after it nothing changes.
  return Array.from({ length: ROUNDS }, () => combine(watched(), alone())).sort((a, b) => a - b)[ROUNDS >> 1];
}

export async function hookCosts() {
  return {
    'ms that 1,000 hooks add to a frame': { value: await compare(1000, 1000, (a, b) => a - b), atMost: 0.1 },
    'time of a system over 100,000 with one hook, over that with none': await compare(100_000, 1, (a, b) => a / b),
  };
}
