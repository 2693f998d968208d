import { anyOf, changed, Registry, without } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { ChildOf, Frozen, numbered, Position, Velocity } from '../support.js';

const drain = (observer) => [observer.entered(), observer.exited()];

describe('an observer', () => {
  it('reports who began and who ceased to match since it was made, once', () => {
    const registry = new Registry();
    const [frozen, stripped, destroyed, untouched] = numbered(registry, 4);
    const thawed = registry.spawn().emplace(Position).emplace(Frozen);
    const observer = registry.observe(Position, without(Frozen));
    expect(drain(observer)).toEqual([[], []]);
    const born = registry.spawn().emplace(Position);
    thawed.remove(Frozen);
    registry.emplace(frozen, Frozen);
    registry.remove(stripped, Position);
    registry.destroy(destroyed);
    registry.handle(untouched).emplace(Velocity).replace(Position);
    registry.pack();
    expect(drain(observer)).toEqual([
      [born.id, thawed.id],
      [frozen, stripped, destroyed],
    ]);
    expect(drain(observer)).toEqual([[], []]);
  });

  it('leaves out an entity that came and went, or went and came back', () => {
    const registry = new Registry();
    const [returner] = numbered(registry, 1);
    const excluded = registry.spawn().emplace(Frozen).emplace(Position);
    const observer = registry.observe(Position, without(Frozen));
    registry.spawn().emplace(Position).destroy();
    registry.createMany(2, Position, Frozen);
    excluded.destroy();
    registry.remove(returner, Position);
    registry.emplace(returner, Position);
    expect(drain(observer)).toEqual([[], []]);
  });

  it('reports an exit only for an entry, and an entry after every exit', () => {
    const registry = new Registry();
    const observer = registry.observe(Position);
    const handle = registry.spawn().emplace(Position);
    expect(observer.exited()).toEqual([]);
    handle.remove(Position);
    expect(drain(observer)).toEqual([[], []]);
    handle.emplace(Position);
    expect(observer.entered()).toEqual([handle.id]);
    handle.remove(Position);
    expect(observer.exited()).toEqual([handle.id]);
    handle.emplace(Position);
    expect(observer.entered()).toEqual([handle.id]);
  });

  it.each([
    ['any terms', Position],
    ['changed', changed(Position)],
  ])('with %s reports the exit of one that lived between two calls of exited', (_, term) => {
    const registry = new Registry();
    const observer = registry.observe(term);
    for (let frame = 0; frame < 3; frame++) {
      const ids = numbered(registry, 1);
      expect(observer.entered()).toEqual(ids);
      registry.destroyMany(ids);
      expect(observer.exited()).toEqual(ids);
    }
  });

  it.each([
    [2000, 10, 20_000],
    [10, 10_000, 100_000],
    [1100, 100, 100],
  ])('after %i calls of entered alone, with %i entities each, still owes %i exits', (calls, each, owed) => {
    const registry = new Registry();
    const observer = registry.observe(Position);
    for (let call = 0; call < calls; call++) {
      const ids = registry.createMany(each, Position);
      observer.entered();
      registry.destroyMany(ids);
    }
    expect(observer.exited()).toHaveLength(owed);
  });

  it('sees bare entities, cascades, clear and the reuse of a slot', () => {
    const registry = new Registry();
    const [all, either] = [registry.observe(), registry.observe(anyOf(ChildOf, Frozen))];
    const parent = registry.create();
    const child = registry.spawn().emplace(ChildOf, { target: parent }).id;
    expect([drain(all)[0], drain(either)[0]]).toEqual([[parent, child], [child]]);
    registry.destroy(parent);
    const [heir] = registry.createMany(1, Frozen);
    expect(drain(all)).toEqual([[heir], [parent, child]]);
    expect(drain(either)).toEqual([[heir], [child]]);
    registry.clear();
    expect([all.exited(), either.exited()]).toEqual([[heir], [heir]]);
  });

  it('with changed reports as entered whoever has changed since the last call', () => {
    const registry = new Registry();
    const ids = numbered(registry, 3);
    const observer = registry.observe(changed(Position));
    registry.get(ids[1], Position).x++;
    registry.destroy(ids[2]);
    expect(drain(observer)).toEqual([[ids[1]], [ids[2]]]);
    expect(drain(observer)).toEqual([[], []]);
  });

  it('reports nothing once disposed, and leaves others of the same terms working', () => {
    const registry = new Registry();
    const [gone, kept] = [registry.observe(Position), registry.observe(Position)];
    const ids = numbered(registry, 1);
    gone.dispose();
    gone.dispose();
    ids.push(registry.spawn().emplace(Position).id);
    expect([gone.entered(), kept.entered()]).toEqual([[], ids]);
  });
});
