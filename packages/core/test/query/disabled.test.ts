import {
  added,
  anyOf,
  component,
  Disabled,
  has,
  nearby,
  optional,
  others,
  parent,
  Registry,
  read,
  system,
} from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { ChildOf, Frozen, numbered, PAGE, Position } from '../support.js';

describe('Disabled', () => {
  it('hides its holders from views, groups and observers that were made before its first use', () => {
    const registry = new Registry();
    const [off, on] = numbered(registry, 2);
    const views = [registry.view(Position), registry.group(Position), registry.view()];
    const observer = registry.observe(Position);
    registry.emplace(off, Disabled);
    for (const view of views) {
      expect([view.entities(), view.count(), view.first(), view.contains(off)]).toEqual([[on], 1, on, false]);
    }
    expect(observer.exited()).toEqual([off]);
    registry.remove(off, Disabled);
    expect([observer.entered(), views[0].count()]).toEqual([[off], 2]);
  });

  it('does not hide them from terms that name it, or from calls by id', () => {
    const registry = new Registry();
    const [off, on] = numbered(registry, 2);
    registry.emplace(off, Disabled);
    for (const term of [Disabled, read(Disabled), has(Disabled), anyOf(Frozen, Disabled), added(Disabled)]) {
      expect(registry.view(Position, term).entities()).toEqual([off]);
    }
    expect(registry.view(Position, optional(Disabled)).entities()).toEqual([off, on]);
    expect([registry.count(Position), registry.entities(), registry.lookup(Position).has(off)]).toEqual([
      2,
      [off, on],
      true,
    ]);
  });

  it('is unregistered until it is used, and leaves a tag of the plain name alone', () => {
    const registry = new Registry();
    const Own = component('Disabled');
    const ids = registry.createMany(2, Position, Own);
    expect(registry.group(Position).entities()).toEqual(ids);
    expect(registry.components()).toEqual([Position, Own]);
    registry.emplace(ids[0], component('silva-ecs.Disabled'));
    expect(registry.clone().view(Position).entities()).toEqual([ids[1]]);
  });

  it('is skipped and counted out by systems, also on a full page', () => {
    const registry = new Registry({ autoPack: false });
    const ids = registry.createMany(PAGE, Position);
    const Sleep = system('Sleep', [Position], (p, ctx) => {
      p.x += 1;
      if (ctx.entity === 7) ctx.commands.emplace(ctx.entity, Disabled);
    });
    let visits = 0;
    registry.addSystem(Sleep);
    registry.addConstrainedSystem([Position], () => visits++);
    for (let frame = 0; frame < 3; frame++) registry.update();
    expect([ids[7], ids[8]].map((e) => registry.get(e, Position).x)).toEqual([1, 3]);
    expect(visits).toBe(3 * (PAGE - 1));
  });

  it('is skipped by others and nearby, whose terms speak only for themselves', () => {
    const registry = new Registry();
    const [a, b, c] = registry.createMany(3, Position);
    const seen = [];
    const terms = [read(Position), others(Position), nearby(Position, { cell: 1 }), others(Position, Disabled)];
    const Look = system('Look', terms, (p, all, near, sleepers, ctx) => {
      seen.push([ctx.entity, ...[all, near.within(p, 1), sleepers].map((list) => Array.from(list, ([e]) => e))]);
    });
    registry.addSystem(Look);
    const index = registry.nearby(Position, { cell: 1 });
    registry.update();
    registry.emplace(a, Disabled);
    seen.length = 0;
    registry.update();
    expect(seen).toEqual([
      [b, [c], [c], [a]],
      [c, [b], [b], [a]],
    ]);
    index.refresh();
    expect(index.nearest({ x: 0, y: 0, z: 0 })).toBe(b);
  });

  it('leaves a parent readable to its children', () => {
    const registry = new Registry();
    const root = registry.spawn().emplace(Position, { x: 5 });
    const child = registry.spawn().emplace(Position).emplace(ChildOf, { target: root.id });
    const Follow = system('Follow', [Position, parent(ChildOf, Position)], (p, above) => {
      p.x = (above ?? p).x + 1;
    });
    registry.addSystem(Follow);
    registry.update();
    root.emplace(Disabled);
    registry.update();
    expect([root.get(Position).x, child.get(Position).x]).toEqual([6, 7]);
  });

  it('has its holders packed apart', () => {
    const registry = new Registry();
    const ids = registry.createMany(1000, Position);
    const group = registry.group(Position);
    for (const e of ids) if (e % 2) registry.emplace(e, Disabled);
    registry.update();
    let chunks = 0;
    group.chunks(() => chunks++);
    expect([chunks, group.count()]).toEqual([1, 500]);
  });
});
