import { anyOf, changed, component, has, Registry, u16, without } from 'silva-ecs';
import { describe, expect, it } from 'vitest';

describe.each([3, 31, 32, 33, 65, 1000])('a registry with %i components', (count) => {
  const all = Array.from({ length: count }, (_, n) => component(`C${n}`, { v: u16 }));
  const [first, middle, last] = [all[0], all[count >> 1], all[count - 1]];

  /** One entity for each component, and a last one with them all. */
  function populate() {
    const registry = new Registry();
    const ids = all.map((C, v) => registry.spawn().emplace(C, { v }).id);
    return [registry, ids, registry.createMany(1, ...all)[0]];
  }

  it('keeps them apart', () => {
    const [registry, ids, full] = populate();
    expect(ids.map((e, n) => registry.get(e, all[n]).v)).toEqual(all.map((_, n) => n));
    expect(ids.flatMap((e) => registry.componentsOf(e).map((C) => C.name))).toEqual(all.map((C) => C.name));
    expect(registry.componentsOf(full).map((C) => C.name)).toEqual(all.map((C) => C.name));
  });

  it('filters across them', () => {
    const [registry, ids, full] = populate();
    expect(registry.view(has(...all)).entities()).toEqual([full]);
    expect(registry.view(anyOf(first, last)).entities()).toEqual([ids[0], ids.at(-1), full]);
    expect(registry.view(anyOf(...all), without(first, last)).entities()).toEqual(ids.slice(1, -1));
    expect(registry.view(without(...all.slice(0, -1))).entities()).toEqual([ids.at(-1)]);
  });

  it('tracks each by itself', () => {
    const [registry, , full] = populate();
    const views = [first, middle, last].map((C) => registry.view(changed(C)));
    for (const view of views) view.entities();
    registry.get(full, last).v = 1;
    expect(views.map((view) => view.entities())).toEqual([[], [], [full]]);
  });

  it.each([false, true])('takes all from a destroyed entity (with a listener: %s)', (listens) => {
    const [registry, ids, full] = populate();
    const heard = [];
    if (listens) registry.onDestroy(last).connect((_, e) => heard.push(e));
    registry.destroyMany([full, ids[0], ids.at(-1)]);
    expect(all.map((C) => registry.count(C))).toEqual(all.map((C) => +(C !== first && C !== last)));
    expect(heard).toEqual(listens ? [full, ids.at(-1)] : []);
    expect(registry.createMany(3)).toEqual(registry.orphans());
  });
});
