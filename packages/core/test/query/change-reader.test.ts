import { added, changed, optional, Registry, read, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { Everything, Frozen, loops, numbered, PAGE, Path, Position, sample, Velocity } from '../support.js';

/** Three entities, and a view that has already run over them. */
function watching(...terms) {
  const registry = new Registry();
  const ids = numbered(registry, 3, Velocity, Path, Everything);
  const view = registry.view(...terms);
  expect(view.entities()).toEqual(ids);
  return { registry, ids, view };
}

const atOne = (view, act) => view.each((value, e) => e === 1 && act(value));

describe('changed', () => {
  it.each([
    ['replace', (registry) => registry.replace(1, Position)],
    ['patch', (registry) => registry.patch(1, Position, { y: 1 })],
    ['a patch function', (registry) => registry.patch(1, Position, () => {})],
    ['copy', (registry) => registry.copy(0, 1)],
    ['a new emplace', (registry) => [registry.remove(1, Position), registry.emplace(1, Position)]],
    ['an assignment of the same value', (registry) => Object.assign(registry.get(1, Position), { y: 0 })],
    ['each', (registry) => atOne(registry.view(Position), (p) => p.y++)],
    ['an optional term', (registry) => atOne(registry.view(optional(Position)), (p) => p.y++)],
    ['for…of', (registry) => [...registry.view(Position)][1][1].y++],
    [
      'a system',
      (registry) => [registry.addSystem(system('S', [Position], (p) => p.x === 1 && p.y++)), registry.update()],
    ],
  ])('matches, once, exactly the entity written by %s', (_, write) => {
    const { registry, view } = watching(changed(Position));
    write(registry);
    expect([view.entities(), view.entities()]).toEqual([[1], []]);
  });

  it.each(Object.keys(sample()))('sees an assignment to the %s field', (field) => {
    const { registry, view } = watching(changed(Everything));
    const assign = (all) => Object.assign(all, { [field]: sample()[field] });
    assign(registry.get(2, Everything));
    atOne(registry.view(Everything), assign);
    expect(view.entities()).toEqual([1, 2]);
  });

  it.each([
    ['a write to another component', (registry) => registry.view(Position, Velocity).each((p, v) => (v.x = p.x))],
    ['another component coming and going', (registry) => registry.handle(1).emplace(Frozen).remove(Velocity)],
    ['reading', (registry) => [JSON.stringify(registry.get(1, Position)), [...registry.view(Position)]]],
    ['read-only chunks', (registry) => registry.view(read(Position)).chunks(() => {})],
    ['a refused write', (registry) => expect(() => registry.patch(1, Position, { x: 1, y: '' })).toThrow()],
    ['moving rows', (registry) => [registry.sort(Position, (a, b) => b.x - a.x), registry.shrinkToFit()]],
    ['a write before a removal', (registry) => [registry.get(1, Position).x++, registry.remove(1, Position)]],
  ])('ignores %s', (_, act) => {
    const { registry, view } = watching(changed(Position));
    act(registry);
    expect(view.entities()).toEqual([]);
  });

  it('counts every row that chunks hand out writable, and no other', () => {
    const { registry, view } = watching(changed(Position));
    const more = registry.createMany(PAGE, Position);
    const handed = [...more.slice(20, 70), more.at(-1)];
    for (const e of handed) registry.emplace(e, Frozen);
    view.entities();
    registry.view(Position, Frozen).chunks(() => {});
    expect(view.entities()).toEqual(handed);
  });

  it('counts taking an array from a writable reference, but not from a read-only one', () => {
    const { registry, view } = watching(changed(Path));
    const take = (path) => path.points;
    registry.view(read(Path)).each(take);
    take(registry.lookup(Path).get(0));
    expect(view.entities()).toEqual([]);
    take(registry.get(2, Path));
    atOne(registry.view(Path), take);
    expect(view.entities()).toEqual([1, 2]);
  });

  it('needs all of its terms', () => {
    const { registry, view } = watching(changed(Position), changed(Velocity));
    for (const e of [0, 1]) registry.get(e, Position).x++;
    for (const e of [1, 2]) registry.get(e, Velocity).x++;
    expect(view.entities()).toEqual([1]);
  });
});

describe('added', () => {
  it('matches a component given since the last run, however, and not one that was only written', () => {
    const { registry, view } = watching(added(Position));
    registry.replace(0, Position);
    registry.view(Position).each((p) => p.x++);
    registry.remove(2, Position);
    registry.emplace(2, Position);
    const fresh = [...registry.createMany(2, Position), registry.instantiate(0)];
    registry.spawn().emplace(Position).remove(Position);
    expect([view.entities(), view.entities()]).toEqual([[2, ...fresh], []]);
  });
});

describe('a view of changes', () => {
  const runs = { ...loops, entities: (view) => view.entities(), sorted: (view) => view.sorted(() => 0) };

  it.each(Object.entries(runs))('is run by %s, and not by count, first or contains', (_, run) => {
    const { registry, view } = watching(changed(Position));
    const look = () => [view.count(), view.first(), view.contains(1), view.contains(0)];
    registry.get(1, Position).x++;
    expect([look(), look()]).toEqual([0, 1].map(() => [1, 1, true, false]));
    run(view, () => {});
    expect(look()).toEqual([0, undefined, false, false]);
  });

  it('keeps its own place, apart from other views of the same terms', () => {
    const { registry, ids, view } = watching(changed(Position));
    const slow = registry.view(changed(Position));
    expect(slow.entities()).toEqual(ids);
    for (const e of [0, 2]) {
      registry.get(e, Position).x++;
      expect(view.entities()).toEqual([e]);
    }
    expect(slow.entities()).toEqual([0, 2]);
  });

  it.each([
    ['each', (view) => view.each((p) => p.y++)],
    ['chunks', (view) => view.chunks(() => {})],
    [
      'for…of',
      (view) => {
        for (const [, p] of view) p.y++;
      },
    ],
    [
      'a for…of that breaks',
      (view) => {
        for (const [, p] of view) if (++p.y) break;
      },
    ],
  ])('does not see what it wrote in %s, though others do', (_, write) => {
    const { registry, view } = watching(Position, changed(Position));
    const other = registry.view(changed(Position));
    registry.get(1, Position).x++;
    other.entities();
    write(view);
    expect([view.entities(), other.entities()]).toEqual([[], [1]]);
  });

  it.each(Object.entries(loops))('sees next time what the body of %s did to an entity already passed', (_, loop) => {
    const { registry, view } = watching(Position, changed(Position));
    for (const e of [0, 2]) registry.get(e, Position).x++;
    loop(view, (e) => e === 2 && registry.get(0, Position).x++);
    expect(view.entities()).toEqual([0]);
  });

  it('sees what an enclosing loop has written so far', () => {
    const { registry, ids, view } = watching(changed(Position));
    const seen = [];
    registry.view(Position).each((p) => [p.y++, seen.push(view.entities())]);
    expect([seen, view.entities()]).toEqual([ids.map((e) => [e]), []]);
  });

  it.each(['each', 'chunks'])('keeps its changes when the body of %s throws', (kind) => {
    const { registry, view } = watching(changed(Position));
    for (const e of [0, 2]) registry.get(e, Position).x++;
    expect(() => view[kind](() => JSON.parse('{'))).toThrow(SyntaxError);
    expect(view.entities()).toEqual([0, 2]);
  });

  it.each(['count', 'first', 'contains'])('does not see its own writes after a %s inside its loop', (look) => {
    const { registry, ids, view } = watching(Position, changed(Position));
    const other = registry.view(changed(Position));
    for (const e of ids) registry.get(e, Position).y++;
    other.entities();
    view.each((p, e) => [p.y++, view[look](e)]);
    expect([view.entities(), other.entities()]).toEqual([[], ids]);
  });

  it('hides from a per-entity system, alone, what it writes to the entity that it is given', () => {
    const { registry, ids, view } = watching(changed(Position));
    const visited = [];
    registry.addConstrainedSystem([changed(Position)], (_, handle) => {
      visited.push(handle.id);
      handle.get(Position).y++;
    });
    for (let frame = 0; frame < 3; frame++) registry.update();
    expect([visited.splice(0), view.entities()]).toEqual([ids, ids]);
    registry.patch(1, Position, { y: 0 });
    for (let frame = 0; frame < 3; frame++) registry.update();
    expect(visited).toEqual([1]);
  });

  it('is what starts the tracking, and its memory', () => {
    const registry = new Registry();
    numbered(registry, 3, Velocity);
    const before = registry.memory().components;
    registry.view(changed(Position));
    registry.view(Position, Velocity).each((p, v) => [p.x++, v.x++]);
    expect(registry.memory().components.Position).toBeGreaterThan(before.Position);
    expect(registry.memory().components.Velocity).toBe(before.Velocity);
  });
});
