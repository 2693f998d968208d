import fc from 'fast-check';
import { changed, chunkSystem, component, f32, object, parent, Registry, read, relation, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { ChildOf, checkForest, forests, Global, Local } from '../support/forest.ts';

const Deepen = system('Deepen', [Global, parent(ChildOf, Global)], (global, above) => {
  global.x = above ? above.x + 1 : 0;
});

function link(registry, size, parentOf) {
  const nodes = registry.createMany(size, Global);
  nodes.forEach((node, n) => {
    if (parentOf(n) in nodes) registry.emplace(node, ChildOf, { target: nodes[parentOf(n)] });
  });
  return nodes;
}

describe('parent', () => {
  it.each([
    ['a system', false],
    ['a view', true],
  ])('gives %s the result of visiting parents first', (_, asView) => {
    fc.assert(
      fc.property(forests, (forest) => checkForest(forest, undefined, asView)),
      { seed: 19, numRuns: 8, endOnFailure: true },
    );
  });

  it.each([
    ['deep', (n) => n + 1, 99_999],
    ['wide', (n) => (n < 99_999 ? 99_999 : -1), 1],
  ])('settles a tree that is 100,000 %s in one frame', (_, parentOf, depth) => {
    const registry = new Registry();
    const nodes = link(registry, 100_000, parentOf);
    registry.addSystem(Deepen);
    registry.update();
    expect(registry.get(nodes[0], Global).x).toBe(depth);
  });

  it('spells out a cycle, and works again once it is broken', () => {
    const registry = new Registry();
    const nodes = link(registry, 4, (n) => [1, 2, 3, 1][n]);
    registry.addSystem(Deepen);
    const message = 'ChildOf has a cycle: entity 1v0 -> entity 2v0 -> entity 3v0 -> entity 1v0';
    for (let frame = 0; frame < 2; frame++) expect(() => registry.update()).toThrow(message);
    expect(() => registry.view(...Deepen.terms).entities()).toThrow(message);
    registry.remove(nodes[3], ChildOf);
    registry.update();
    expect(nodes.map((node) => registry.get(node, Global).x)).toEqual([3, 2, 1, 0]);
  });

  it('keeps the order of rows, and allows a cycle, where the component is only read', () => {
    const registry = new Registry();
    const nodes = link(registry, 3, (n) => (n + 1) % 3);
    const seen = [];
    for (const node of nodes) registry.get(node, Global).x = node * 10;
    registry.addSystem(system('Look', [parent(ChildOf, Global)], (above, ctx) => seen.push([ctx.entity, above?.x])));
    registry.create();
    registry.update();
    expect(seen).toEqual([
      [0, 10],
      [1, 20],
      [2, 0],
      [3, undefined],
    ]);
  });

  it('follows a target that an earlier system of the frame has changed', () => {
    const registry = new Registry();
    const nodes = link(registry, 3, (n) => (n > 0 ? 0 : -1));
    const adopt = (childOf, ctx) => {
      if (ctx.frame === 1 && ctx.entity === nodes[1]) childOf.target = nodes[2];
    };
    registry.addSystem(system('Adopt', [ChildOf], adopt));
    registry.addSystem(Deepen);
    const depths = [0, 1].map(() => {
      registry.update();
      return registry.get(nodes[1], Global).x;
    });
    expect(depths).toEqual([1, 2]);
    expect(registry.explain()[1].waitsFor).toEqual([{ name: 'Adopt', reason: 'Adopt writes ChildOf' }]);
  });

  it('works with changed, and with object fields', () => {
    const Named = component('Named', { path: object(), size: f32 });
    const registry = new Registry();
    const nodes = link(registry, 5000, (n) => (n % 2 ? -1 : 4999 - n));
    for (const node of nodes) registry.emplace(node, Named);
    for (const node of nodes) registry.emplace(node, Local);
    const name = (named, above, ctx) => {
      named.path = `${above?.path ?? ctx.frame}/${ctx.entity}`;
    };
    registry.addSystem(system('Name', [Named, parent(ChildOf, Named), changed(Local)], name));
    registry.update();
    for (const n of [2, 4997]) registry.patch(nodes[n], Local, { x: 1 });
    registry.update();
    expect([0, 2].map((n) => registry.get(nodes[n], Named).path)).toEqual(['0/4999/0', '1/4997/2']);
  });

  it('is read-only', () => {
    const registry = new Registry();
    link(registry, 2, (n) => n - 1);
    const write = (_, above) => above && Object.assign(above, { x: 1 });
    expect(() => registry.view(Global, parent(ChildOf, Global)).each(write)).toThrow('read-only');
    registry.addSystem(system('Write', [Global, parent(ChildOf, Global)], write));
    expect(() => registry.update()).toThrow('read-only');
  });

  it('refuses what it cannot do', () => {
    const Follows = relation('Follows');
    expect(() => parent(Local, Global)).toThrow('Local is none');
    expect(() => chunkSystem('C', [read(Local), parent(ChildOf, Global)], () => {})).toThrow('chunks cannot have it');
    expect(() => system('S', [Global, parent(ChildOf, Global), parent(Follows, Global)], () => {})).toThrow(
      'ChildOf and Follows',
    );
  });
});
