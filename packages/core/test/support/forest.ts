import fc from 'fast-check';
import {
  type Compiler,
  changed,
  component,
  f32,
  f64,
  i32,
  NULL_ENTITY,
  optional,
  parent,
  Registry,
  read,
  relation,
  system,
} from 'silva-ecs';
import { expect } from 'vitest';

export const ChildOf = relation('ChildOf');
export const Local = component('Local', { x: f32, turn: i32 });
export const Global = component('Global', { x: f64, turn: i32 });
const Boost = component('Boost', { by: i32 });

export const Place = system(
  'Place',
  [Global, read(Local), parent(ChildOf, Global), optional(Boost)],
  (global, local, above, boost) => {
    if (local.turn === 3) return;
    global.x = local.x + (above ? above.x * 0.5 + (above.turn & 7) : 0);
    global.turn = (above?.turn ?? 1) * 3 + local.turn + (boost ? ++boost.by : 0);
  },
);

/** `size` nodes, in rows that have nothing to do with their depth. `reach` is how far back a parent may be. */
export const forests = fc.record({
  size: fc.oneof(fc.integer({ min: 0, max: 80 }), fc.constantFrom(4096, 9000)),
  reach: fc.constantFrom(1, 3, 50, 1e6),
  scatter: fc.boolean(),
  seed: fc.integer({ min: 1, max: 1e9 }),
});

export function plant(registry: Registry, { size, reach, scatter, seed }) {
  let state = seed;
  const below = (bound) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return (state >>> 8) % bound;
  };
  const nodes = [...registry.createMany(size)];
  for (let n = size - 1; scatter && n > 0; n--) {
    const other = below(n + 1);
    [nodes[n], nodes[other]] = [nodes[other], nodes[n]];
  }
  const adopt = (n) => {
    const target = n === 0 || below(60) === 0 ? NULL_ENTITY : nodes[n - 1 - below(Math.min(reach, n))];
    if (registry.valid(nodes[n]) && (target === NULL_ENTITY || registry.valid(target)))
      registry.emplaceOrReplace(nodes[n], ChildOf, { target });
  };
  nodes.forEach((node, n) => {
    if (below(40) > 0) registry.emplace(node, Local, { x: below(100) / 8, turn: below(9) });
    if (below(40) > 0) registry.emplace(node, Global, { x: n });
    if (below(5) === 0) registry.emplace(node, Boost);
    if (below(70) > 0) adopt(n);
  });
  const disturb = (frame) => {
    for (let n = 0; n < Math.ceil(size / 100); n++) adopt(below(size));
    const victim = nodes[below(size || 1)];
    if (frame % 2 === 1 && registry.valid(victim)) registry.destroy(victim);
  };
  return { nodes, disturb };
}

/** What `Place` must leave, worked out down the list in which parents were made first. */
function byBruteForce(registry: Registry, nodes) {
  const globals = new Map(nodes.map((node) => [node, registry.tryGet(node, Global)?.toJSON()]));
  const written = [];
  for (const node of nodes) {
    const [local, boost] = [registry.tryGet(node, Local), registry.tryGet(node, Boost)];
    const above = globals.get(registry.tryGet(node, ChildOf)?.target);
    if (!local || !globals.get(node) || local.turn === 3) continue;
    const x = local.x + (above ? above.x * 0.5 + (above.turn & 7) : 0);
    globals.set(node, { x, turn: ((above?.turn ?? 1) * 3 + local.turn + (boost ? boost.by + 1 : 0)) | 0 });
    written.push(node);
  }
  return { globals: [...globals.values()], written: written.sort() };
}

export function checkForest(forest, compiler?: Compiler, asView = false) {
  const registry = new Registry({ compiler, maxBytes: 2 ** 25 });
  const { nodes, disturb } = plant(registry, forest);
  const news = registry.view(changed(Global));
  if (!asView) registry.addSystem(Place);
  for (let frame = 0; frame < 3; frame++) {
    const expected = byBruteForce(registry, nodes);
    news.entities();
    if (asView) registry.view(...Place.terms).each(Place.run);
    else registry.update();
    const globals = nodes.map((node) => registry.tryGet(node, Global)?.toJSON());
    expect(JSON.stringify({ globals, written: news.entities().sort() })).toBe(JSON.stringify(expected));
    disturb(frame);
  }
  for (const plan of registry.explain()) expect(plan.backend, plan.reason).toBe(compiler ? 'simd' : 'js');
}
