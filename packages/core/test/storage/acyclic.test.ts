import { type Entity, NULL_ENTITY, Registry, relation, system } from 'silva-ecs';
import { ContinuousLoader, fromJSON, restore, snapshot, toJSON } from 'silva-ecs/snapshot';
import { beforeEach, describe, expect, it } from 'vitest';
import { failureOf, runOnce } from '../support/systems.ts';
import { expectError, expectRefusal } from '../support.ts';

const Under = relation('Under', { acyclic: true });
const Loose = relation('Under');

/** Entities of which each points at the one before, and the first at none. */
function chainIn(home: Registry, length: number, link = Under): Entity[] {
  const ids = home.createMany(length, link);
  for (let n = 1; n < length; n++) home.patch(ids[n], link, { target: ids[n - 1] });
  return ids;
}

let registry: Registry;
beforeEach(() => {
  registry = new Registry();
});

const inFrame = (run: () => void): void => {
  try {
    run();
  } catch (error) {
    throw (error as Error).cause;
  }
};
const SETTERS: Record<string, (e: Entity, target: Entity) => void> = {
  replace: (e, target) => registry.replace(e, Under, { target }),
  patch: (e, target) => registry.patch(e, Under, { target }),
  'a reference': (e, target) => Object.assign(registry.get(e, Under), { target }),
  each: (e, target) => registry.view(Under).each((under, own) => own === e && Object.assign(under, { target })),
  'a system': (e, target) => {
    registry.addSystem(system('Set', [Under], (under, ctx) => ctx.entity === e && Object.assign(under, { target })));
    try {
      inFrame(() => registry.update());
    } finally {
      registry.removeSystem('Set');
    }
  },
  'commands.patch': (e, target) =>
    inFrame(() => runOnce(registry, ({ commands }) => commands.patch(e, Under, { target }))),
  'commands.emplaceOrReplace': (e, target) =>
    inFrame(() => runOnce(registry, ({ commands }) => commands.emplaceOrReplace(e, Under, { target }))),
};

describe('an acyclic relation', () => {
  it.each(Object.entries(SETTERS))('refuses a cycle through %s, and allows any other target', (_, set) => {
    const [root, middle, leaf] = chainIn(registry, 3);
    expectError(() => set(root, leaf), 'RELATION_CYCLE', 'entity 0v0 -> entity 2v0 -> entity 1v0 -> entity 0v0');
    expectError(() => set(leaf, leaf), 'RELATION_CYCLE');
    expect([root, leaf].map((e) => registry.get(e, Under).target)).toEqual([NULL_ENTITY, middle]);
    set(leaf, root);
    expect(registry.related(root, Under)).toEqual([middle, leaf]);
  });

  it('refuses one through emplace and copy, leaving all as it was', () => {
    const [root, middle, leaf] = chainIn(registry, 3);
    registry.remove(root, Under);
    expectRefusal(registry, () => registry.emplace(root, Under, { target: middle }), 'RELATION_CYCLE');
    expectRefusal(registry, () => registry.copy(leaf, root), 'RELATION_CYCLE');
    const close = ({ commands }) => commands.emplace(root, Under, { target: leaf });
    expect(failureOf(() => runOnce(registry, close)).cause).toMatchObject({ code: 'RELATION_CYCLE' });
  });

  it('is the same component as one that allows cycles, and stays acyclic, also in a clone', () => {
    const [first, second] = chainIn(registry, 2, Loose);
    registry.patch(first, Loose, { target: second });
    const [root, leaf] = chainIn(registry, 2);
    registry.patch(root, Loose, { target: first });
    for (const each of [registry, registry.clone()])
      expectError(() => each.patch(root, Loose, { target: leaf }), 'RELATION_CYCLE');
    expectError(() => relation('R', { acyclic: 'yes' as never }), 'INVALID_SCHEMA');
  });

  it('is saved like any other, and a file with a cycle is refused', () => {
    const remote = new Registry();
    const [root, , leaf] = chainIn(remote, 3, Loose);
    chainIn(registry, 3);
    expect(snapshot(registry)).toEqual(snapshot(remote));
    remote.patch(root, Loose, { target: leaf });
    expectRefusal(registry, () => restore(registry, snapshot(remote), [Under]), 'RELATION_CYCLE');
    expectRefusal(registry, () => fromJSON(registry, toJSON(remote), [Under]), 'RELATION_CYCLE');
    expectRefusal(registry, () => new ContinuousLoader(registry, [Under]).load(snapshot(remote)), 'RELATION_CYCLE');
  });

  it('lets a loader turn a tree over, but not close a cycle through a local entity', () => {
    const remote = new Registry();
    const loader = new ContinuousLoader(registry, [Under]);
    const [first, second] = chainIn(remote, 2);
    loader.load(snapshot(remote));
    remote.remove(second, Under);
    remote.patch(first, Under, { target: second });
    loader.load(snapshot(remote));
    expect(registry.related(loader.map(second), Under)).toEqual([loader.map(first)]);

    remote.remove(first, Under);
    loader.load(snapshot(remote));
    const local = registry.spawn().emplace(Under, { target: loader.map(first) });
    registry.emplace(loader.map(second), Under, { target: local });
    remote.emplace(first, Under, { target: second });
    expectRefusal(registry, () => loader.load(snapshot(remote)), 'RELATION_CYCLE');
  });
});
