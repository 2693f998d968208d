import fc from 'fast-check';
import { changed, component, f32, NULL_ENTITY, Registry } from 'silva-ecs';
import { ContinuousLoader, snapshot } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import {
  ALL,
  ChildOf,
  churn,
  codecs,
  contentsOf,
  dice,
  expectRefusal,
  Likes,
  Player,
  Position,
  Rules,
  sampleWorld,
  Unit,
  Velocity,
} from '../support.ts';

function link(local = new Registry(), remote = new Registry()) {
  local.createMany(3, Player);
  const loader = new ContinuousLoader(local, ALL, { codecs });
  return { remote, local, loader, send: (options = {}) => loader.load(snapshot(remote, { codecs, ...options })) };
}

describe('ContinuousLoader', () => {
  it('mirrors two churning registries in one, beside its own entities', () => {
    const property = fc.property(fc.nat(), (seed) => {
      const [roll, local] = [dice(seed), new Registry()];
      const links = [link(local), link(local)];
      const own = contentsOf(local);
      for (let round = 0; round < 6; round++) {
        for (const { remote, loader, send } of links) {
          churn(remote, roll, 12);
          send();
          loader.shrink();
          send();
          loader.shrink();
          const mirror = new Map(contentsOf(local));
          for (const [id, components] of contentsOf(remote)) {
            for (const values of [components.ChildOf, components.Likes]) values?.fill(loader.map(values[0]));
            components.Unit?.splice(
              4,
              2,
              loader.map(components.Unit[4]),
              components.Unit[5].map((each) => loader.map(each)),
            );
            expect(mirror.get(loader.map(id))).toEqual(components);
          }
        }
        expect(local.alive).toBe(own.length + links[0].remote.alive + links[1].remote.alive);
      }
      expect(contentsOf(local).slice(0, own.length)).toEqual(own);
    });
    fc.assert(property, { seed: 6, numRuns: 8 });
  });

  it('rewrites forward references, in arrays, relations and singletons too', () => {
    const { remote, local, loader, send } = link(new Registry(), sampleWorld());
    send();
    const [hero, reborn, foe, pet] = remote.entities().map((id) => loader.map(id));
    expect([local.get(hero, Unit).foe, ...local.get(hero, Unit).friends]).toEqual([foe, pet, NULL_ENTITY]);
    expect([local.related(hero, ChildOf), local.related(reborn, Likes)]).toEqual([[pet], [pet]]);
    expect([local.singleton(Rules).leader, local.frame]).toEqual([reborn, 0]);
    expect([loader.map(999), loader.contains(999), loader.map(NULL_ENTITY)]).toEqual([NULL_ENTITY, false, NULL_ENTITY]);
  });

  it('removes what the remote entity lost, and not what was added here or what a snapshot left out', () => {
    const { remote, local, loader, send } = link();
    const [id, other] = remote.createMany(2, Position, Velocity);
    const namesOf = (each) =>
      local
        .componentsOf(loader.map(each))
        .map(({ name }) => name)
        .sort();
    send();
    local.emplace(loader.map(id), Player);
    remote.clear(Velocity);
    send({ only: [Position] });
    send({ except: [Velocity] });
    expect(namesOf(id)).toEqual(['Player', 'Position', 'Velocity']);
    send({ entities: [id] });
    expect([namesOf(id), namesOf(other)]).toEqual([
      ['Player', 'Position'],
      ['Position', 'Velocity'],
    ]);
  });

  it('follows references from one partial snapshot into an earlier one', () => {
    const { remote, local, loader, send } = link();
    const [parent, child] = remote.createMany(2);
    remote.emplace(child, ChildOf, { target: parent });
    send({ entities: [child] });
    expect(local.get(loader.map(child), ChildOf).target).toBe(NULL_ENTITY);
    send({ entities: [parent] });
    send({ entities: [child] });
    expect(local.related(loader.map(parent), ChildOf)).toEqual([loader.map(child)]);
  });

  it('gives a recycled slot a new entity, and spares a child that changed parents', () => {
    const { remote, local, loader, send } = link();
    const [first, child] = remote.createMany(2, Position);
    remote.emplace(child, ChildOf, { target: first });
    send();
    const [oldParent, localChild] = [loader.map(first), loader.map(child)];
    remote.remove(child, ChildOf);
    remote.destroy(first);
    const second = remote.create();
    remote.emplace(child, ChildOf, { target: second });
    send();
    expect([local.valid(oldParent), loader.contains(first), local.orphan(loader.map(second))]).toEqual([
      false,
      false,
      true,
    ]);
    expect(local.related(loader.map(second), ChildOf)).toEqual([localChild]);
  });

  it.each([
    ['its relation', () => ({ only: [Position] })],
    ['the child', (newcomer) => ({ entities: [newcomer] })],
  ])('spares the child of a recycled slot when the snapshot leaves out %s', (_, optionsFor) => {
    const { remote, local, loader, send } = link();
    const [first, second, child] = remote.createMany(3, Position);
    remote.emplace(child, ChildOf, { target: first });
    send();
    const [localChild, updated] = [loader.map(child), []];
    local.onUpdate(ChildOf).connect((_, id) => updated.push(id));
    remote.replace(child, ChildOf, { target: second });
    remote.destroy(first);
    send(optionsFor(remote.create()));
    expect([loader.map(child), local.get(localChild, ChildOf).target]).toEqual([localChild, NULL_ENTITY]);
    expect(updated).toEqual([localChild]);
  });

  it('makes a counterpart again after it was destroyed here', () => {
    const { remote, local, loader, send } = link();
    const [id] = remote.createMany(1, Position);
    send();
    local.destroy(loader.map(id));
    expect(loader.contains(id)).toBe(false);
    send();
    send();
    expect([local.has(loader.map(id), Position), local.alive]).toEqual([true, 4]);
  });

  it('shrinks away what no load had since the last shrink, but not its children that were sent', () => {
    const { remote, local, loader, send } = link();
    const [parent, child, other] = remote.createMany(3);
    remote.emplace(child, ChildOf, { target: parent });
    send();
    loader.shrink();
    send({ entities: [child] });
    send({ entities: [other] });
    loader.shrink();
    expect([parent, child, other].map((id) => loader.contains(id))).toEqual([false, true, true]);
    loader.shrink();
    expect([loader.size, local.alive]).toEqual([0, 3]);
  });

  it('remembers one entity a slot, however often the slots are recycled', () => {
    const { remote, local, loader, send } = link();
    for (let round = 0; round < 200; round++) {
      remote.clear();
      remote.createMany(10, Position);
      send();
    }
    expect([loader.size, local.alive]).toEqual([10, 13]);
  });

  it('destroys the entities that have no components', () => {
    const { remote, local, loader, send } = link();
    const [bare, clothed] = [remote.create(), remote.spawn().emplace(Position)];
    send();
    loader.orphans();
    expect([loader.contains(bare), loader.contains(clothed), local.alive]).toEqual([false, true, 4]);
  });

  it('tells listeners and change tracking of real changes only, once all the values are there', () => {
    const { remote, local, loader, send } = link();
    const [a, b] = remote.createMany(2, Position, Velocity);
    const [heard, view] = [[], local.view(changed(Position))];
    for (const moment of ['onConstruct', 'onUpdate', 'onDestroy']) {
      local[moment](Position).connect(() => heard.push([moment, local.count(Velocity)]));
    }
    send();
    view.entities();
    send();
    expect(view.entities()).toEqual([]);
    remote.get(b, Position).x = 1;
    remote.remove(a, Position);
    send();
    expect(view.entities()).toEqual([loader.map(b)]);
    expect(heard).toEqual(['onConstruct', 'onConstruct', 'onDestroy', 'onUpdate'].map((moment) => [moment, 2]));
  });

  it('brings what a component requires, and leaves it there', () => {
    const { remote, local, loader, send } = link();
    local.requires(Position, Velocity);
    const [id] = remote.createMany(1, Position);
    send();
    send();
    expect(local.has(loader.map(id), Position, Velocity)).toBe(true);
  });

  it('migrates, and removes a renamed component that was lost', () => {
    const [remote, local] = [new Registry(), new Registry()];
    const Spot = component('Spot', { x: f32 });
    const loader = new ContinuousLoader(local, [Position], { migrate: { Spot: { to: Position } } });
    const id = remote.spawn().emplace(Spot, { x: 3 });
    loader.load(snapshot(remote));
    expect(local.get(loader.map(id), Position).x).toBe(3);
    id.remove(Spot);
    loader.load(snapshot(remote, { only: [Spot] }));
    expect(local.count(Position)).toBe(0);
  });

  it('changes nothing when a load is refused', () => {
    const { remote, local, loader, send } = link(new Registry({ maxBytes: 2 ** 21 }));
    const [id] = remote.createMany(1, Position);
    send();
    remote.get(id, Position).x = 1;
    expectRefusal(local, () => loader.load(snapshot(remote).subarray(0, 100)), 'SNAPSHOT_CORRUPT');
    remote.createMany(100_000, Position);
    expectRefusal(local, send, 'OUT_OF_MEMORY');
    remote.emplace(id, component('Stranger'));
    expectRefusal(local, send, 'SCHEMA_MISMATCH', /Stranger/);
    expect(loader.size).toBe(1);
  });
});
