import { NULL_ENTITY, optional, Registry, read, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { ChildOf, expectError, expectRefusal, Frozen, Likes, Position } from '../support.js';

const retargets = {
  replace: (source, target) => source.replace(Likes, { target }),
  emplaceOrReplace: (source, target) => source.emplaceOrReplace(Likes, { target }),
  'patch with values': (source, target) => source.patch(Likes, { target }),
  'patch with a function': (source, target) => source.patch(Likes, (likes) => Object.assign(likes, { target })),
  'a live reference': (source, target) => Object.assign(source.get(Likes), { target }),
  each: ({ registry }, target) => registry.view(Likes).each((likes) => Object.assign(likes, { target })),
  'an optional term': ({ registry }, target) =>
    registry.view(optional(Likes)).each((likes) => likes && Object.assign(likes, { target })),
  'for…of': ({ registry }, target) => {
    for (const [, likes] of registry.view(Likes)) likes.target = target;
  },
};

function triangle() {
  const registry = new Registry();
  const [from, to] = registry.createMany(2);
  return { registry, from, to, source: registry.spawn().emplace(Likes, { target: from }) };
}

function chain(registry, length) {
  const ids = registry.createMany(length);
  for (let n = 1; n < length; n++) registry.emplace(ids[n], ChildOf, { target: ids[n - 1] });
  return ids;
}

describe('related', () => {
  it('lists the sources of one relation by index, as a new array', () => {
    const registry = new Registry();
    const [target, a, b, c] = registry.createMany(4);
    for (const e of [c, a]) registry.emplace(e, Likes, { target });
    registry.emplace(b, ChildOf, { target });
    registry.related(target, Likes).pop();
    expect([registry.related(target, Likes), registry.related(target, ChildOf)]).toEqual([[a, c], [b]]);
    expect(registry.related(a, Likes)).toEqual([]);
    expectError(() => registry.related(target, Position), 'INVALID_ARGUMENT', 'Position', 'relation()');
  });

  it.each(Object.entries(retargets))('follows a target written by %s, which must be alive', (_, retarget) => {
    const { registry, from, to, source } = triangle();
    const lists = () => [registry.related(from, Likes), registry.related(to, Likes)];
    const dead = registry.spawn().destroy().id;
    expectRefusal(registry, () => retarget(source, dead), 'ENTITY_DEAD', 'Likes.target', 'entity 3v0');
    expect(lists()).toEqual([[source.id], []]);
    retarget(source, to);
    expect(lists()).toEqual([[], [source.id]]);
    retarget(source, NULL_ENTITY);
    expect(lists()).toEqual([[], []]);
  });

  it('follows a target written by a system', () => {
    const { registry, from, to, source } = triangle();
    registry.addSystem(system('Turn', [Likes], (likes) => Object.assign(likes, { target: to })));
    registry.update();
    expect([registry.related(from, Likes), registry.related(to, Likes)]).toEqual([[], [source.id]]);
  });

  it.each([
    ['remove', (source) => source.remove(Likes)],
    ['destroy', (source) => source.destroy()],
    ['clear', (source) => source.registry.clear(Likes)],
    ['a replace with no target', (source) => source.replace(Likes)],
  ])('forgets a source after %s', (_, end) => {
    const { registry, from, source } = triangle();
    end(source);
    expect(registry.related(from, Likes)).toEqual([]);
  });

  it('includes copies, and ignores a write through the reference of an entity that has gone', () => {
    const { registry, from, to, source } = triangle();
    const copies = registry.instantiateMany(2, source);
    expect(registry.related(from, Likes)).toEqual([source.id, ...copies]);
    registry.view(Likes).each((likes, e) => {
      registry.destroy(e);
      likes.target = to;
    });
    expect([registry.related(from, Likes), registry.related(to, Likes)]).toEqual([[], []]);
  });

  it('is protected from an emplace with a dead target, and from writable chunks', () => {
    const { registry, from, to } = triangle();
    expectRefusal(registry, () => registry.emplace(to, ChildOf, { target: 99 }), 'ENTITY_DEAD', 'ChildOf.target');
    for (const term of [Likes, optional(Likes)]) {
      expectError(() => registry.view(term).chunks(() => {}), 'READ_ONLY', 'read(Likes)');
    }
    const targets = [];
    registry.view(read(Likes)).chunks((likes, { start }) => targets.push(likes.target[start]));
    expect(targets).toEqual([from]);
  });

  it('does not take the new owner of a slot for the old target', () => {
    const { registry, from, source } = triangle();
    registry.destroy(from);
    const heir = registry.create();
    source.emplace(Likes, { target: heir });
    expect([registry.related(from, Likes), registry.related(heir, Likes)]).toEqual([[], [source.id]]);
  });
});

describe('destroying a target', () => {
  it("drops the relation under 'remove', after telling its listeners, and keeps the rest", () => {
    const { registry, from, source } = triangle();
    const heard = [];
    source.emplace(Frozen);
    registry.onDestroy(Likes).connect((_, e) => heard.push([e, registry.valid(registry.get(e, Likes).target)]));
    registry.destroy(from);
    expect([source.componentsOf(), heard]).toEqual([[Frozen], [[source.id, true]]]);
  });

  it('takes the descendants of the middle generation, and cleans every index', () => {
    const registry = new Registry();
    const [parent, middle, child] = chain(registry, 3);
    const sibling = registry.spawn().emplace(ChildOf, { target: parent }).emplace(Likes, { target: child });
    registry.emplace(child, Likes, { target: parent });
    registry.destroy(middle);
    expect(registry.entities()).toEqual([parent, sibling.id]);
    expect([registry.related(parent, ChildOf), registry.related(parent, Likes)]).toEqual([[sibling.id], []]);
    expect([registry.count(ChildOf), registry.count(Likes)]).toEqual([1, 0]);
  });

  it('announces parents before children, while all are readable', () => {
    const registry = new Registry();
    const ids = chain(registry, 3);
    const heard = [];
    for (const e of ids) registry.emplace(e, Frozen);
    registry.onDestroy(Frozen).connect((_, e) => heard.push([e, registry.count(Frozen)]));
    registry.destroy(ids[0]);
    expect(heard).toEqual(ids.map((e) => [e, 3]));
  });

  it.each([false, true])('ends a chain 100,000 deep (with a listener: %s)', (listens) => {
    const registry = new Registry();
    let heard = 0;
    if (listens) registry.onDestroy(ChildOf).connect(() => heard++);
    registry.destroy(chain(registry, 100_000)[0]);
    expect([registry.alive, registry.count(ChildOf), heard]).toEqual([0, 0, listens ? 99_999 : 0]);
  });

  it.each([1, 2, 5])('ends a cycle of %i', (length) => {
    const registry = new Registry();
    const ids = chain(registry, length);
    registry.emplace(ids[0], ChildOf, { target: ids.at(-1) });
    const bystander = registry.create();
    registry.destroy(ids[length >> 1]);
    expect([registry.entities(), registry.count(ChildOf)]).toEqual([[bystander], 0]);
  });

  it('spares the children that its listener gives another parent, and takes those that it adds', () => {
    const registry = new Registry();
    const [parent, child] = chain(registry, 2);
    const guardian = registry.create();
    registry.emplace(parent, Frozen);
    registry.onDestroy(Frozen).connect(() => {
      registry.replace(child, ChildOf, { target: guardian });
      registry.spawn().emplace(ChildOf, { target: parent });
    });
    registry.destroy(parent);
    expect([registry.entities(), registry.related(guardian, ChildOf)]).toEqual([[child, guardian], [child]]);
  });
});
