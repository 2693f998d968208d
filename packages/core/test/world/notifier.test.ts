import { Registry } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { ChildOf, Frozen, Health, numbered, Position, Velocity } from '../support.js';

/** Connects to the three sinks of `Position`, and logs each call with the `x` that it could read. */
function listen(registry) {
  const log = [];
  for (const sink of ['onConstruct', 'onUpdate', 'onDestroy']) {
    registry[sink](Position).connect((given, e) => log.push(`${sink} ${e} ${given.get(e, Position).x}`));
  }
  return log;
}

describe('lifecycle listeners', () => {
  it.each([
    ['emplace', (registry) => registry.emplace(1, Position, { x: 2 }), ['onConstruct 1 2']],
    ['getOrEmplace', (registry) => [0, 1].map((e) => registry.getOrEmplace(e, Position)), ['onConstruct 1 0']],
    ['createMany', (registry) => registry.createMany(2, Position), ['onConstruct 2 0', 'onConstruct 3 0']],
    ['instantiate', (registry) => registry.instantiate(0), ['onConstruct 2 1']],
    ['copy', (registry) => [1, 1].map((e) => registry.copy(0, e)), ['onConstruct 1 1', 'onUpdate 1 1']],
    ['replace', (registry) => registry.replace(0, Position, { x: 2 }), ['onUpdate 0 2']],
    ['patch', (registry) => registry.patch(0, Position, { x: 2 }), ['onUpdate 0 2']],
    [
      'emplaceOrReplace',
      (registry) => [0, 1].map((e) => registry.emplaceOrReplace(e, Position)),
      ['onUpdate 0 0', 'onConstruct 1 0'],
    ],
    ['remove', (registry) => [0, 0, 1].map((e) => registry.remove(e, Position)), ['onDestroy 0 1']],
    ['destroy', (registry) => [0, 1].map((e) => registry.destroy(e)), ['onDestroy 0 1']],
    ['clear', (registry) => registry.clear(), ['onDestroy 0 1']],
    ['an assignment', (registry) => registry.get(0, Position).x++, []],
    ['a loop', (registry) => registry.view(Position).each((p) => p.x++), []],
    ['another component', (registry) => registry.handle(0).emplace(Velocity).remove(Velocity), []],
    ['pack and clone', (registry) => [registry.pack(), registry.clone().clear()], []],
  ])('hear what is due from %s', (_, act, expected) => {
    const registry = new Registry();
    registry.spawn().emplace(Position, { x: 1 });
    registry.create();
    const log = listen(registry);
    act(registry);
    expect(log).toEqual(expected);
  });

  it('hear only while they are connected', () => {
    const registry = new Registry();
    const heard = [];
    const cycle = (x) => registry.spawn().emplace(Position, { x }).destroy();
    const hear = (_, e) => heard.push(registry.get(e, Position).x);
    numbered(registry, 1);
    for (const x of [1, 3]) {
      const connections = [registry.onConstruct(Position).connect(hear), registry.onDestroy(Position).connect(hear)];
      cycle(x);
      for (const connection of connections) connection.release();
      cycle(x + 1);
    }
    expect(heard).toEqual([1, 1, 3, 3]);
  });

  it('are not told of a new component that an earlier listener has taken away', () => {
    const registry = new Registry();
    const log = listen(registry);
    registry.onConstruct(Frozen).connect((_, e) => e === 0 && registry.destroy(1));
    registry.createMany(2, Frozen, Position);
    expect(log).toEqual(['onDestroy 1 0', 'onConstruct 0 0']);
  });
});

describe('a destroy listener', () => {
  function dying() {
    const registry = new Registry();
    const handle = registry.spawn().emplace(Position, { x: 1 }).emplace(Velocity, { x: 2 }).emplace(Health);
    const heard = [];
    for (const C of [Position, Velocity, Health]) registry.onDestroy(C).connect(() => heard.push(C.name));
    return { registry, handle, heard };
  }

  it("reads the dying entity's other components, those already announced too", () => {
    const { registry, handle } = dying();
    let seen = null;
    registry.onDestroy(Velocity).connect(() => {
      seen = [handle.valid(), handle.get(Position).x, handle.get(Velocity).x, handle.get(Health).hp];
    });
    handle.destroy();
    expect(seen).toEqual([true, 1, 2, 10]);
  });

  it.each([
    ['removes an earlier component', (handle) => handle.remove(Position)],
    ['removes its own component', (handle) => handle.remove(Velocity)],
    ['removes a later component', (handle) => handle.remove(Health)],
    ['adds a component', (handle) => handle.emplace(Frozen)],
    ['destroys the entity again', (handle) => handle.destroy()],
    ['clears the registry', (handle) => handle.registry.clear()],
    ['packs the registry', (handle) => handle.registry.pack()],
  ])('that %s leaves each listener fired once, and the views right', (_, act) => {
    const { registry, handle, heard } = dying();
    registry.onDestroy(Velocity).connect(() => act(handle));
    handle.destroy();
    expect(heard).toEqual(['Position', 'Velocity', 'Health']);
    expect([Position, Velocity, Health, Frozen].flatMap((C) => registry.view(C).entities())).toEqual([]);
    expect([registry.alive, registry.spawn().orphan()]).toEqual([0, true]);
  });

  it('that destroys the entity during a remove takes effect when the remove ends', () => {
    const { registry, handle, heard } = dying();
    let later = null;
    registry.onDestroy(Velocity).connect(() => handle.destroy());
    registry.onDestroy(Velocity).connect(() => {
      later = handle.get(Velocity).x;
    });
    expect(handle.remove(Velocity)).toBe(true);
    expect([later, handle.valid(), heard]).toEqual([2, false, ['Velocity', 'Position', 'Health']]);
  });
});

describe('a listener that throws', () => {
  const fault = new Error('listener');
  const fail = () => {
    throw fault;
  };

  it.each([
    ['onConstruct', 'emplace', (registry) => registry.spawn().emplace(Position), [4, 4]],
    ['onConstruct', 'createMany', (registry) => registry.createMany(3, Position), [6, 6]],
    ['onUpdate', 'replace', (registry) => registry.replace(0, Position), [3, 3]],
    ['onUpdate', 'copy', (registry) => registry.copy(0, 1), [3, 3]],
    ['onDestroy', 'remove', (registry) => registry.remove(0, Position), [3, 2]],
    ['onDestroy', 'a cascade', (registry) => registry.destroy(0), [1, 1]],
    ['onDestroy', 'destroyMany', (registry) => registry.destroyMany([1, 2]), [1, 1]],
    ['onDestroy', 'clear(Position)', (registry) => registry.clear(Position), [3, 0]],
    ['onDestroy', 'clear()', (registry) => registry.clear(), [0, 0]],
  ])('in %s lets %s finish its work, and then the error comes out', (sink, _, act, [alive, holders]) => {
    const registry = new Registry();
    numbered(registry, 3);
    registry.emplace(2, ChildOf, { target: 0 });
    const connection = registry[sink](Position).connect(fail);
    expect(() => act(registry)).toThrow(fault);
    expect([registry.alive, registry.count(Position), registry.view(Position).count()]).toEqual([
      alive,
      holders,
      holders,
    ]);
    connection.release();
    registry.clear();
    expect([registry.alive, registry.count(Position), registry.count(ChildOf)]).toEqual([0, 0, 0]);
  });

  it("does not keep the other components' listeners from running", () => {
    const registry = new Registry();
    registry.onDestroy(Frozen).connect(fail);
    const log = listen(registry);
    expect(() => registry.spawn().emplace(Frozen).emplace(Position).destroy()).toThrow(fault);
    expect(log).toEqual(['onConstruct 0 0', 'onDestroy 0 0']);
  });
});
