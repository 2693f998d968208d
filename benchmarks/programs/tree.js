import { component, f32, parent, read, relation, system } from 'silva-ecs';
import { total } from './motion.js';
import { DT, nodes, weigh } from './workloads.js';

const transform = { x: f32, y: f32, cos: f32, sin: f32 };
const Local = component('Local', transform);
const Global = component('Global', transform);
const ChildOf = relation('ChildOf');

const IDENTITY = { x: 0, y: 0, cos: 1, sin: 0 };

const place = (options) =>
  system(
    'Place',
    [Global, read(Local), parent(ChildOf, Global)],
    (global, local, above) => {
      const { x, y, cos, sin } = above ?? IDENTITY;
      global.x = x + local.x * cos - local.y * sin;
      global.y = y + local.x * sin + local.y * cos;
      global.cos = local.cos * cos - local.sin * sin;
      global.sin = local.cos * sin + local.sin * cos;
    },
    { ...options, uses: () => [IDENTITY] },
  );

export const systems = (options) => [place(options)];

export function populate(registry) {
  const ids = [];
  const roots = [];
  for (const { parent: above, ...local } of nodes()) {
    const node = registry.spawn().emplace(Local, local).emplace(Global);
    if (above < 0) roots.push(node.get(Local));
    else node.emplace(ChildOf, { target: ids[above] });
    ids.push(node.id);
  }
  return {
    step() {
      for (const root of roots) root.x += DT;
      registry.update(DT);
    },
    checksum: () => total(registry.view(read(Global)), ({ x, y, cos, sin }) => weigh(x, y, cos, sin)),
  };
}
